use crate::support::Folder;

const NORDIC: &str =
    "format = 1\nname = \"YNORDIC\"\nextends = \"DOS\"\n[codes]\n0x9B = \"ø£Ø\"\n255 = \"\"\n";

#[test]
fn a_profile_file_works_as_an_encoding() {
    let folder = Folder::new().with("site/nordic.toml", NORDIC);
    folder
        .run("mcharset translate -f site/nordic.toml", b"\x9B\x9D\x82")
        .prints("øØé");
    folder
        .run("MCHARSET_PATH=none:site mcharset translate -t ynordic", "ø")
        .prints(b"\x9B");
    folder
        .run("mcharset translate -f site/nordic.toml", b"\xFF")
        .exits(1)
        .says(&["YNORDIC"]);
}

#[test]
fn a_profile_loads_however_an_editor_saved_it() {
    let windows = format!("\u{FEFF}{}\x1A", NORDIC.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [
        windows.into_bytes(),
        utf16,
        NORDIC.replace('\n', "\r").into_bytes(),
    ] {
        Folder::new()
            .with("Y.TOML", content)
            .run("mcharset translate -f Y.TOML", b"\x9B")
            .prints("ø");
    }
}

#[test]
fn faults_are_shown_where_they_stand() {
    let faults = [
        (
            "format = 1\nname = \"Y\"\nextend = \"M\"",
            "y.toml:3:1: unknown key 'extend'; did you mean 'extends'?",
        ),
        (
            "format = 2\nnovelty = true",
            "y.toml:1:10: format 2 needs a newer mcharset",
        ),
        ("name = \"Y\"", "'format' is missing"),
        ("format = 1\nname = Y", "y.toml:2:8:"),
        (
            "format = 1\nname = \"Y\"\nextends = \"DECC\"",
            "y.toml:3:11: unknown profile 'DECC'; did you mean 'DEC'?",
        ),
        (
            "format = 1\nname = \"Y\"\nextends = \"y.toml\"",
            "circle: Y extends Y",
        ),
    ];
    let after_the_name = [
        (
            "[collation]\nnumber-first = true",
            "y.toml:4:1: unknown key 'number-first'; did you mean 'numbers-first'?",
        ),
        (
            "[collation]\nlevels = ['leter']",
            "y.toml:4:11: this is one of",
        ),
        ("[collation]\nbackward = [2]", "has 1 level"),
        (
            "[collation.weights]\na = [1, 2]",
            "y.toml:4:9: this collation has only 1 level",
        ),
        ("[collation]\nalgorithm = 'KEY^Y'", "$$LABEL^ROUTINE"),
        ("[patcodes]\nVOWEL = ['a']", "y.toml:4:1: a pattern code is"),
        (
            "[patcodes]\nV = ['z-a']",
            "y.toml:4:6: the range z-a runs backwards",
        ),
        ("[patcodes]\nV = [true]", "y.toml:4:6:"),
        (
            "[collation.after]\nz = ['x', 'y']\nx = ['w']",
            "'y' has this place already",
        ),
        ("[output.DOS]\nae = 'x'", "one character"),
    ];
    let faults = faults.map(|(profile, message)| (profile.to_owned(), message));
    let faults = faults.into_iter().chain(
        after_the_name.map(|(rest, message)| (format!("format = 1\nname = 'Y'\n{rest}"), message)),
    );
    for (profile, message) in faults {
        Folder::new()
            .with("y.toml", profile)
            .run("mcharset profile check y.toml", "")
            .exits(2)
            .says(&[message, "^"]);
    }
}

#[test]
fn a_copy_of_a_built_in_profile_behaves_the_same() {
    let line = r#"for name in $(mcharset list profiles | cut -d' ' -f1); do
        mcharset profile show $name | sed 's/^name = .*/name = "YCOPY"/; /^aliases/d' >y.toml
        cmp <(mcharset profile table $name) <(mcharset profile table y.toml) && echo same
    done"#;
    Folder::new()
        .run(line, "")
        .prints("same\n".repeat(13))
        .quietly();
}

#[test]
fn a_new_profile_is_sound_with_or_without_its_examples() {
    let folder = Folder::new();
    folder
        .run(
            "mcharset profile new YSITE --extends DEC -o y.toml && mcharset profile check y.toml",
            "",
        )
        .prints("y.toml: YSITE is sound\n");
    folder
        .run(r"sed -E 's/^# (\[[a-zA-Z.]+\]$|[^ ]+ = )/\1/' y.toml >all.toml && mcharset sort -p all.toml", "ö\nå\nz\n")
        .prints("z\nå\nö\n");
    folder
        .run("mcharset profile new -o y.toml", "")
        .exits(2)
        .says(&["exists"]);
}

#[test]
fn conversion_and_case_tables_drive_translate() {
    let profile = "format = 1\nname = 'YT'\ncase.upper = { i = 'İ' }\noutput.cp437 = { 'œ' = 'oe' }\ninput.DEC = { '¤' = '€' }";
    let folder = Folder::new().with("y.toml", profile);
    folder
        .run("mcharset translate -f y.toml -t DOS", "œé")
        .prints(b"oe\x82");
    folder
        .run("mcharset translate -f DEC -t y.toml", b"\xA8")
        .prints("€");
    folder
        .run("mcharset translate -f y.toml --upper", "iœ")
        .prints("İŒ");
    folder
        .run("mcharset sort -p y.toml -f", "i\nj\n")
        .prints("j\ni\n");
}
