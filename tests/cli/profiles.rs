use crate::support::Folder;

const NORDIC: &str = "format = 1\nname = \"YNORDIC\"\nextends = \"DOS\"\n[codes]\n0x9B = \"ø£Ø\"\n255 = \"\"\n";

#[test]
fn a_profile_file_works_as_an_encoding() {
    let folder = Folder::new().with("site/nordic.toml", NORDIC);
    folder.run("mcharset translate -f site/nordic.toml", b"\x9B\x9D\x82").prints("øØé");
    folder.run("MCHARSET_PATH=none:site mcharset translate -t ynordic", "ø").prints(b"\x9B");
    folder.run("mcharset translate -f site/nordic.toml", b"\xFF").exits(1).says(&["YNORDIC"]);
}

#[test]
fn a_profile_loads_however_an_editor_saved_it() {
    let windows = format!("\u{FEFF}{}\x1A", NORDIC.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [windows.into_bytes(), utf16, NORDIC.replace('\n', "\r").into_bytes()] {
        Folder::new().with("Y.TOML", content).run("mcharset translate -f Y.TOML", b"\x9B").prints("ø");
    }
}

#[test]
fn faults_are_shown_where_they_stand() {
    let faults = [
        ("format = 1\nname = \"Y\"\nextend = \"M\"", "y.toml:3:1: unknown key 'extend'; did you mean 'extends'?"),
        ("format = 2\nnovelty = true", "y.toml:1:10: format 2 needs a newer mcharset"),
        ("name = \"Y\"", "'format' is missing"),
        ("format = 1\nname = Y", "y.toml:2:8:"),
        ("format = 1\nname = \"Y\"\nextends = \"DECC\"", "y.toml:3:11: unknown profile 'DECC'; did you mean 'DEC'?"),
        ("format = 1\nname = \"Y\"\nextends = \"y.toml\"", "circle: Y extends Y"),
    ];
    for (profile, message) in faults {
        Folder::new().with("y.toml", profile).run("mcharset translate -f y.toml", "").exits(2).says(&[message, "^"]);
    }
}
