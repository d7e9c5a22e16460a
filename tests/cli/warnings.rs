//! Warnings about computed inputs and about profiles, and the escaping of every message.

use crate::support::{Folder, run};

/// Asserts that `job` ends with status 0 or 1, and that its warning holds `part`.
#[track_caller]
fn assert_warns(job: &str, input: &[u8], part: &str) {
    let line = format!("mcharset {job} >/dev/null; (( $? < 2 ))");
    run(&line, input).exits(0).says(&[part]);
}

#[test]
fn fixed_records_that_are_read_as_lines_draw_a_warning() {
    let card = |number| format!("NAME{:<10}{:04}{:6}", number % 7, number * 37, "");
    let cards: String = (0..40).map(card).collect();
    assert_warns("sort", cards.as_bytes(), "--from-records 24");

    let records = "PEAR0003FIG 0001LIME0002".repeat(50);
    let ebcdic = run("mcharset translate -t IBM037", records).exits(0).stdout;
    assert_warns("sort -E IBM037", &ebcdic, "--from-records");
    assert_warns("match -E IBM037 .E", &ebcdic, "--from-records");

    // Each record is four letters of EBCDIC and a packed decimal number.
    let packed = b"\xD7\xC5\xC1\xD9\x00\x01\x25\x3C\xC6\xC9\xC7\x40\x00\x00\x15\x1C".repeat(20);
    assert_warns("sort -E IBM037", &packed, "fixed records");
}

#[test]
fn one_line_of_utf8_among_many_others_draws_a_warning() {
    let mixed = [&b"caf\xE9\n".repeat(50)[..], "Renée\n".as_bytes()].concat();
    assert_warns("translate -f cp1252", &mixed, "--fallback CP1252");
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
    let profile = r#"format = 1
name = "YA"
encoding = "latin1"
encoding-note = "n\u001b[45m\u202e"
"#;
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
        r#"sort "--$(echo a*)""#,
        r#"run -c 'set $ecode=",U"_$char(27,8238)_","'"#,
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
