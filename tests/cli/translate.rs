use crate::support::{Folder, Run, run};

fn translate(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    run(&format!("mcharset translate {arguments}"), input)
}

#[test]
fn each_family_of_encodings_converts_both_ways() {
    let samples: &[(&str, &[u8], &str)] = &[
        ("latin1", b"na\xEFve", "naïve"),
        ("Windows_1252", b"\x84\x80\x9C\x8D", "„€œ\u{8D}"),
        ("DOS", b"\x1A\x94\xE6\xDB", "\x1Aöµ█"),
        ("DEC", b"\xD7\xFD", "Œÿ"),
        ("macintosh", b"\xC6\xF0\xDB", "∆\u{F8FF}€"),
        ("IBM037", b"\xBA\xB0\x25", "[^\n"),
        ("IBM500", b"\x4A\x5F", "[^"),
        ("IBM1047", b"\xAD\x5F\x15", "[^\u{85}"),
        ("ISO646-DE", b"{|}~", "äöüß"),
        ("CP1258", b"\xEA\xF2", "ệ"),
        ("SHIFT_JIS", b"\x81\x60\x5C\xB1", "〜¥ｱ"),
        ("JIS90", b"\x7E\x93\xFA", "‾日"),
        ("CP932", b"\x81\x60\x5C\x87\x40", "～\\①"),
        ("EUC-JP", b"\xC6\xFC\x8F\xB0\xA1\x8E\xB1", "日丂ｱ"),
        (
            "ISO-2022-JP",
            b"a\x1B$BF|\x1B(J\\b\x1B(B\n\x1B$BK\\\x1B(B",
            "a日¥b\n本",
        ),
        ("GB2312", b"\xD6\xD0\xA1\xA4", "中・"),
        ("GBK", b"\x81\x40\x80", "丂€"),
        ("GB18030", b"\x94\x39\xFC\x36", "😀"),
        ("BIG5", b"\xA4\xA4", "中"),
        ("EUC-KR", b"\xC7\xD1", "한"),
        ("CP949", b"\x81\x41", "갂"),
        ("UTF-16", b"\xFF\xFEz\0\x3D\xD8\0\xDE", "z😀"),
        ("UTF-16BE", b"\0z\x20\xAC", "z€"),
        ("UTF-32", b"\xFF\xFE\0\0z\0\0\0", "z"),
        ("UCS-2", b"\xAC\x20", "€"),
    ];
    for (encoding, bytes, text) in samples {
        translate(&format!("-f {encoding}"), bytes).prints(text);
        translate(&format!("--to-code={encoding}"), text).prints(bytes);
    }
}

#[test]
fn an_encoder_writes_nothing_outside_its_set() {
    for (encoding, text) in [
        ("latin1", "€"),
        ("SHIFT_JIS", "①"),
        ("GB2312", "丂"),
        ("EUC-KR", "갂"),
        ("UCS-2", "😀"),
        ("ISO-2022-JP", "ｱ"),
    ] {
        translate(&format!("-t {encoding}"), text)
            .exits(1)
            .wrote("")
            .says(&["--unmappable"]);
    }
    translate("-t CP932", "〜～").prints(b"\x81\x60\x81\x60");
}

#[test]
fn a_bom_decides_and_is_not_text() {
    for input in [
        &b"\xEF\xBB\xBFid"[..],
        b"\xFF\xFEi\0d\0",
        b"\xFE\xFF\0i\0d",
        b"\0\0\xFE\xFF\0\0\0i\0\0\0d",
    ] {
        translate("-t ascii", input).prints("id").quietly();
        translate("--bom keep", input).prints("\u{FEFF}id");
    }
    translate("-f utf-16", b"\xFE\xFF\0i").prints("i");
    translate("--bom keep", "id").prints("id");
    translate("--bom add -t utf-16be", "\u{FEFF}i").prints(b"\xFE\xFF\0i");
    translate("--bom add -t latin1", "")
        .exits(2)
        .says(&["--bom"]);
}

#[test]
fn several_files_make_one_output_with_one_bom() {
    let folder = Folder::new()
        .with("a", "\u{FEFF}a")
        .with("b", b"\xFE\xFF\0b");
    folder
        .run("mcharset translate a - b -t utf-16", "-")
        .prints(b"\xFF\xFEa\0-\0b\0");
    folder
        .run("mcharset translate a missing b", "")
        .exits(2)
        .wrote("ab")
        .says(&["missing: No such file"]);
}

#[test]
fn faults_are_located_and_what_precedes_them_is_written() {
    translate("-t latin1", b"one\n\xC3\xA9\xFEz")
        .exits(1)
        .wrote(b"one\n\xE9")
        .says(&["<stdin>:2:2:", "0xFE", "offset 6", "--invalid"]);
    translate("-t latin1", "\u{FEFF}aé€").exits(1).says(&[
        "<stdin>:1:3:",
        "U+20AC",
        "offset 6",
        "CP1252",
        "--unmappable",
    ]);
    translate("-t utf-16le", b"ab\xF0\x9F").exits(1).says(&[
        ":1:3:",
        "0xF0 0x9F",
        "ends in the middle",
    ]);
    translate("-f utf-16le", b"\n\0\0\xD8a\0")
        .exits(1)
        .says(&[":2:1:", "offset 2"]);
    translate(
        "-f IBM1047 -t ascii --newline lf",
        b"\xC1\x15\xC1\x25\xC1\x51",
    )
    .exits(1)
    .says(&[":3:2:", "U+00E9"]);
    translate("-f ascii", b"a\x80").exits(1).says(&["0x80"]);
    translate("-f sjis", b"\x87\x40")
        .exits(1)
        .says(&["0x87 0x40", "-f CP932"]);
    translate("-t ascii --delete a --map b ß", "aaab")
        .exits(1)
        .says(&[":1:4:", "U+00DF"]);
}

#[test]
fn the_first_fault_is_reported_whatever_the_threads() {
    let lines = |count| "0123456789\n".repeat(count).into_bytes();
    let folder = Folder::new().with(
        "f",
        [&lines(100_000)[..], b"\xFF", &lines(30_000), b"\xFE"].concat(),
    );
    for threads in [1, 2, 7] {
        folder
            .run(&format!("mcharset translate -j{threads} f"), "")
            .exits(1)
            .wrote(lines(100_000))
            .says(&["f:100001:1: byte 0xFF"]);
    }
}

#[test]
fn policies_get_past_faults_and_count_them() {
    for (policy, output) in [
        ("skip", "ab"),
        ("replace", "a\u{FFFD}b"),
        ("escape", r"a\xE2\x82b"),
    ] {
        translate(&format!("--invalid {policy}"), b"a\xE2\x82b")
            .prints(output)
            .says(&["2 invalid bytes"]);
    }
    let policies = [
        ("skip", "5"),
        ("replace", "5?"),
        ("translit", "5EUR"),
        ("escape", r"5\u{20AC}"),
        ("xml", "5&#8364;"),
    ];
    for (policy, output) in policies {
        translate(&format!("-t ascii --unmappable {policy}"), "5€")
            .prints(output)
            .says(&["1 character that ASCII lacks"]);
    }
    for arguments in ["-c -t ascii", "-t ascii//IGNORE"] {
        translate(arguments, b"a\xFF\xC3\xA9")
            .prints("a")
            .says(&["skipped 1 invalid byte", "skipped 1 character"]);
    }
    translate("-cs", b"a\xFF").prints("a").quietly();
    translate("-t ascii --invalid replace", b"\xFF").prints("?");
    translate("--invalid escape --upper", b"x\xFF").prints(r"X\xFF");
    translate("-t ISO646-DE --unmappable escape", "")
        .exits(2)
        .says(&["lacks"]);
}

#[test]
fn skipping_an_unassigned_code_does_not_leave_its_trail_byte() {
    translate("-c -f SHIFT_JIS", b"a\x87\x5Eb\x81\n").prints("ab\n");
    translate("-c -f ISO-2022-JP", b"\x1B$B$\"\x1B(I123\x1B$(D0!\x1B(Bx")
        .prints("あx")
        .says(&["12 invalid bytes"]);
}

#[test]
fn transliteration_keeps_what_the_target_has() {
    run(
        "LC_ALL=C mcharset translate -t us-ascii//translit",
        "Søren “Æ” … Жук 漢",
    )
    .prints("Soren \"AE\" ... Zhuk ?");
    translate("-t DOS//TRANSLIT", "éÀ").prints(b"\x82A");
}

#[test]
fn edits_work_on_characters() {
    translate("--map 'é^a-c' 'e|1-3'", "é^cab\n")
        .prints("e|312\n")
        .quietly();
    translate("--map xxyz 12", "xyz!")
        .prints("1!")
        .says(&["deleted 2 characters"]);
    translate(r"--delete '\r' --delete -ß", "a-ß\r\n").prints("a\n");
    translate("--keep a-z", "é1a\r\nb\n")
        .prints("a\r\nb\n")
        .says(&["deleted 2"]);
    translate("--upper", "straße é").prints("STRASSE É");
    translate("--lower -t latin1", "ÉA").prints(b"\xE9a");
    translate("--upper -f latin1 -t latin1", b"\xFF\xE9").prints(b"\xFF\xC9");
    translate("--upper -t ascii//translit", "Zoë").prints("ZOE");
    translate("-f cp932 -t cp932 --map ^ '|'", b"^\x83\x5E").prints(b"|\x83\x5E");
    translate("--delete z-a", "").exits(2).says(&["backwards"]);
}

#[test]
fn line_ends_are_rewritten() {
    translate("--newline lf", "a\r\nb\rc\n\u{85}").prints("a\nb\nc\n\u{85}");
    translate("--newline crlf", "a\nb\r\n").prints("a\r\nb\r\n");
    translate("-f IBM037 --newline lf", b"\xC1\x15\xC2\x0D\x25").prints("A\nB\n");
    translate("-t IBM037 --newline nel", "A\n").prints(b"\xC1\x15");
}

#[test]
fn names_are_explained() {
    translate("-f latn1", "")
        .exits(2)
        .says(&["did you mean 'LATIN1'"]);
    translate("-t utf-7", "").exits(2).says(&["not supported"]);
    translate("-t ascii//TRANSIT", "")
        .exits(2)
        .says(&["//TRANSLIT"]);
    translate("-f EBCDIC", b"\x4A")
        .prints("[")
        .says(&["IBM500", "IBM037", "IBM1047"]);
}

#[test]
fn a_normal_form_orders_a_run_of_marks_of_any_length() {
    let count = 200_000;
    let text = format!("a{}b", "\u{301}\u{323}".repeat(count));
    let ordered = format!("a{}{}b", "\u{323}".repeat(count), "\u{301}".repeat(count));
    run("cat >f; mcharset translate --normalize nfd f", &text).prints(&ordered);
    run("mcharset translate --normalize nfkd", &text).prints(&ordered);
}
