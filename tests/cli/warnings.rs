//! An evident misread, an idle option and a slip in a profile each draw a note, and sound use draws none.

use crate::support::{Folder, run};

/// Each is a command, its input, and part of the note that it must draw.
fn assert_notes(cases: &[(&str, &[u8], &str)]) {
    for (job, input, note) in cases {
        run(&format!("mcharset {job} >/dev/null; (( $? < 2 ))"), input)
            .exits(0)
            .says(&[note]);
    }
}

#[test]
fn an_evident_misread_draws_a_warning_that_names_the_cure() {
    let cards = |blank: &str| {
        (0..40)
            .map(|number| format!("NAME{}{blank:9}{:04}{blank:6}", number % 7, number * 37))
            .collect::<String>()
    };
    let ebcdic = run(
        "mcharset translate -t IBM037",
        "PEAR0003FIG 0001LIME0002".repeat(50),
    )
    .exits(0)
    .stdout;
    let packed = b"\xD7\xC5\xC1\xD9\x00\x01\x25\x3C\xC6\xC9\xC7\x40\x00\x00\x15\x1C".repeat(20);
    assert_notes(&[
        ("sort -t, -k2,2n", b"\"a\",\"30\"\n\"b\",\"4\"\n", "--csv"),
        (
            "sort -t';' -k2,2",
            b"Abel;x\n\"Zola; fils\";y\n",
            "<stdin>:2:",
        ),
        ("match -t, -k2 1.N", b"\"Zola, fils\",5\n", "--csv"),
        (
            "sort --header 1",
            b"name,note\nAbel,\"first\nsecond\"\n",
            "<stdin>:2:",
        ),
        ("sort -t, -k2,2n", b"a;10\nb;9\n", "try -t ';'"),
        ("match -t'^' -k2 1.N", b"a\t10\nb\t9\n", r"try -t '\t'"),
        ("sort -k2", b"a,10\nb,9\n", "try -t ,"),
        ("sort -t, -k3", b"a,10\nb,9\n", "field 3"),
        ("sort", cards("").as_bytes(), "--from-records 24"),
        ("sort -E IBM037", &ebcdic, "--from-records"),
        ("match -E IBM037 .E", &ebcdic, "--from-records"),
        ("sort -E IBM037", &packed, "fixed records"),
        ("sort", b"02134\n94105\n00501\n", "-p ASCII"),
        (
            "sort -t'|' -k2,2",
            b"a|1.50\nb|2.25\n",
            "1.50 is not a canonic number",
        ),
        ("sort -n", b"1.234,5\n3\n", "--decimal"),
        ("sort -n", b"3,75\n3.8\n", r#"$TRANSLATE(X,",",".")"#),
        ("sort -n", b"1,250\n0,125\n", "for a decimal comma"),
        ("sort -t';' -k2,2n -k1,1", b"a.b;3,75\n", "that field alone"),
        ("sort -n", b"1,234,567\n20\n", "--grouping"),
        ("sort -n", b"$5\n$10\n", "takes each for 0"),
        (
            "sort --header 1 - <(printf 'id\\n3\\n')",
            b"id\n2\n",
            "first input's header",
        ),
        (
            "translate --newline lf",
            b"id,note\r\n1,a\rb\rc\rd\r\n",
            "3 lone CRs",
        ),
        (
            "translate --fallback cp1252",
            b"ok\nRen\xC3\xA9e G\xFCnther\n",
            "<stdin>:2: a line mixes",
        ),
        (
            "translate --fallback cp1252",
            b"x\n1:00 ZWR\n^A=\"Ren\xC3\xA9e G\xFCnther\"\n",
            "--repair",
        ),
        (
            "translate -f cp1252",
            &[&b"caf\xE9\n".repeat(50)[..], "Renée\n".as_bytes()].concat(),
            "--fallback CP1252",
        ),
        (
            "translate -f IBM037",
            b"This is plain text already.\n",
            "-f UTF-8",
        ),
        (
            "translate -f UTF-16BE",
            b"l\0i\0t\0t\0l\0e\0 \0e\0n\0d\0\n\0",
            "-f UTF-16LE",
        ),
        ("translate --format zwr", b"^A=1\n", "--add-header"),
    ]);
}

#[test]
fn the_workarounds_that_warnings_name_work() {
    run(
        r#"mcharset sort -n --expr '$TRANSLATE(X,",.",".")'"#,
        "1.000,5\n3,75\n3,5\n",
    )
    .prints("3,5\n3,75\n1.000,5\n")
    .quietly();
    run(
        r#"mcharset sort -n --expr '$TRANSLATE(X,",")'"#,
        "1,000\n20\n",
    )
    .prints("20\n1,000\n")
    .quietly();
    let mixed = b"\xC3\x81ngel \xE2\x80\x9Cs\xC3\xAD\xE2\x80\x9D, G\xFCnther \x93CAF\xC9\x94\n";
    for more in ["", "--expr X"] {
        run(
            &format!("mcharset translate --fallback cp1252 --repair {more}"),
            mixed,
        )
        .prints("Ángel “sí”, Günther “CAFÉ”\n");
    }
}

#[test]
fn an_option_with_no_effect_or_another_meaning_draws_a_note() {
    assert_notes(&[
        ("sort -h", b"2G\n10K\n", "--human-numeric-sort"),
        ("sort -rh /dev/null", b"", "--human-numeric-sort"),
        ("sort -R .", b"a\n", "shuf"),
        ("match -R . 1A", b"a\n", "use -r"),
        ("match -t'|' -k1 -k2 1N", b"a|1\n", "-k takes one value"),
        (
            "translate -f latin1 --from cp1252",
            b"a\n",
            "only the last counts: 'cp1252'",
        ),
        ("sort -r -k1,1n", b"1\n", "-r reverses no key"),
        ("sort -f -k1,1r", b"a\n", "-f has no effect"),
        ("sort -n --locale sv", b"1\n", "--locale has no effect"),
        ("sort -t,", b"a,b\n", "-t has no effect"),
        ("sort -k2,1", b"a b\n", "empty in every line"),
        ("sort -c -S1M", b"a\n", "-S has no effect"),
        ("sort -j1 --parallel 2", b"a\n", "--parallel has no effect"),
        ("sort -j 1000", b"a\n", "taken as -j"),
        ("sort --force", b"a\n", "--force has no effect"),
        ("sort --locale dk", b"a\n", "--locale da"),
        ("sort --locale sv-u-co-phonebk", b"a\n", "co-phonebk"),
        ("sort --locale fr-u-kb", b"a\n", "kb"),
        ("sort --locale en-u-kv-symbol", b"a\n", "ka-shifted"),
        ("sort --locale ca_ES@valencia", b"a\n", "valencia"),
        ("match -cl 1A", b"a\n", "-c has no effect with -l"),
        ("match -o -C1 1A", b"a\n", "with -o"),
        ("match -ov 1A", b"1\n", "-o prints nothing"),
        ("match --to-regex 1A f", b"", "FILE has no effect"),
        ("translate -l -f latin1", b"", "nothing is converted"),
        ("translate -f latin1//TRANSLIT", b"a\n", "after FROM"),
        (
            "translate -t ascii//TRANSLIT --unmappable skip",
            b"a\n",
            "//TRANSLIT has no effect",
        ),
        ("translate -c --delete a-z", b"a\n", "--keep"),
        ("translate --unmappable translit", b"a\n", "without -t"),
        ("translate -t latin1 --bom keep", b"a\n", "--bom keep"),
        ("translate -t utf-16 --bom strip", b"a\n", "UTF-16LE"),
        ("translate --map 0-9 '[#*10]'", b"a\n", "[#*10]"),
        ("translate --delete '[=e=]'", b"a\n", "[=e=]"),
        (
            "translate --map a b --map a c",
            b"a\n",
            "--map has no effect",
        ),
        (
            "check --skip-global A",
            b"a\n",
            "--skip-global has no effect",
        ),
        (
            "translate --max-steps 5",
            b"a\n",
            "--max-steps has no effect",
        ),
        ("eval --max-steps 5 1", b"", "--max-steps has no effect"),
        ("profile table M --codes 300-400", b"", "selects nothing"),
    ]);
}

#[test]
fn sound_input_and_options_draw_nothing() {
    for (job, input) in [
        ("sort -t, -k1,1n", "1,\"Zola, fils\"\n2,\"a \"\"b\"\"\"\n"),
        ("sort -t, -k2,2", "\"a\",x\n\"b\",y\n"),
        ("sort -t, -k2,2", "a,5\" disk\nb,3\" disk\n"),
        (
            "sort",
            "\"So it goes\non,\" he said, and\n\"then it\nstops\", she said.\n",
        ),
        ("sort", "{\n\"a\": \"b\",\n\"c\": [\"d\",\"e\"]\n}\n"),
        ("sort", "It has a semicolon \";\".\nNo more.\n\"\"\"\n"),
        ("sort", "a\tpear\nb\t\"\nc\t\"\n"),
        (
            "sort",
            "one line with no end, which is not a set of records",
        ),
        ("sort", "10\n9\n-.5\nagent 007\n"),
        ("sort", "007\n010\n"),
        ("sort -p M", "007\n10\n"),
        ("sort --numbers-first", "007\n10\n"),
        ("sort -n", "12,Smith\n3,45\n"),
        ("sort -t, -k1n", "1,20\n2,30\n"),
        ("sort -r -k1,1n -k2", "1 a\n"),
        ("sort -k1,1 -k2 -p M -p M", "a b\n"),
        ("sort --locale de_DE.UTF-8@euro", "a\n"),
        ("sort --locale zh-u-co-pinyin", "a\n"),
        ("sort --locale haw", "a\n"),
        ("match -t^ -k3 .E", "a^b\nc^d^e\n"),
        ("translate --newline lf", "old\rMacintosh\rlines\r\n"),
        ("translate -c -t ascii//TRANSLIT", "a\n"),
        ("translate --delete aeiou --map a-z A-Z", "xyz\n"),
        ("translate --map '[*]' '(+)'", "[*]\n"),
    ] {
        run(&format!("mcharset {job}"), input).exits(0).quietly();
    }
    run(
        "mcharset translate -s --fallback cp1252 | mcharset translate",
        b"\x93CAF\xC9\x94\n",
    )
    .prints("“CAFÉ”\n");
    run("mcharset translate -f cp1252", b"\x93CAF\xC9\x94\n")
        .prints("“CAFÉ”\n")
        .quietly();
    run("mcharset sort -h </dev/null", "").exits(0).quietly();
}

#[test]
fn a_slip_in_a_profile_draws_a_note_and_keeps_its_meaning() {
    for (body, note) in [
        (
            "[codes]\n0x80 = \"U+0106\"",
            "p.toml:5:8: U+0106 is read as those 6 characters",
        ),
        ("[codes]\n0x80 = '\\u0106'", "U+0106"),
        ("[codes]\n0x80 = \"Ćć\"\n0x81 = \"x\"", "code 0x81"),
        ("[patcodes]\nU = [\"U+0100-U+017F\"]", "U+0100"),
        ("[collation.weights]\n\"0xE9\" = [5]", "U+00E9"),
    ] {
        let folder = Folder::new().with(
            "p.toml",
            format!("format = 1\nname = \"YA\"\nencoding = \"cp1252\"\n{body}\n"),
        );
        for job in ["translate -f", "sort -p", "eval 1 -p", "profile check"] {
            folder
                .run(&format!("mcharset {job} p.toml"), "a\n")
                .exits(0)
                .says(&[note]);
        }
    }
    let folder = Folder::new().with(
        "p.toml",
        "format = 1\nname = \"YA\"\nencoding = \"cp1252\"\n[codes]\n0x80 = \"U+0106\"\n",
    );
    folder
        .run("mcharset translate -f p.toml", b"\x80\x81")
        .prints("U+");
}

#[test]
fn no_message_lets_a_control_or_direction_character_through() {
    let name = "a\x1B[45m\u{202E}\u{9B}\nb";
    let profile = "format = 1\nname = \"YA\"\nencoding = \"latin1\"\nencoding-note = \"n\\u001b[45m\\u202e\"\n";
    let folder = Folder::new()
        .with(name, b"caf\xE9\n")
        .with("note.toml", profile)
        .with("odd.toml", "format = 1\nname = \"YAB\\u001b\"\n")
        .with(
            "zwr",
            "x UTF-8\n1:00 ZWR\n^A(\"é\u{202E}\")=1\n^A(\"e\u{202E}\")=2\n",
        );
    for job in [
        "translate a*",
        "check a*",
        "check --json a*",
        "detect a*",
        "detect --json a*",
        "sort -c a* a*x",
        "match -c 1N a*/x",
        "translate -f note.toml",
        "translate -f YAB",
        "profile check odd.toml",
        "check -t ascii zwr",
        "translate -t ascii zwr -o out",
        "translate --bom a*",
        "sort \"--$(echo a*)\"",
        "run -c 'set $ecode=\",U\"_$char(27,8238)_\",\"'",
        "eval '@($char(27,8238))'",
    ] {
        let shown = folder
            .run(&format!("MCHARSET_PATH=. mcharset {job} 2>&1"), "")
            .text();
        assert!(
            !shown.is_empty() && !shown.contains(['\x1B', '\u{202E}', '\u{9B}']),
            "{job}: {shown:?}"
        );
    }
}
