use crate::support::{Folder, Run, run};

fn sort(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    run(&format!("mcharset sort {arguments}"), input)
}

/// The words, given in order, come back to it from the reverse.
#[track_caller]
fn orders(arguments: &str, words: &str) {
    let line = |word: &str| format!("{word}\n");
    sort(
        arguments,
        words.split(' ').rev().map(line).collect::<String>(),
    )
    .prints(words.split(' ').map(line).collect::<String>())
    .quietly();
}

#[test]
fn each_profile_has_its_order() {
    orders(
        "-p M",
        " -10 -.5 0 .25 3 20 999999999999999999 1000000000000000000000 ! -0 0.25 1.0 1E3 9999999999999999999 B a",
    );
    orders("", "9 10 Z a é \u{FF21} 😀");
    orders("-p utf-16", "9 10 a 😀 \u{FF21}");
    orders("-p ASCII", "-1 10 9 Z _ a é");
    orders(
        "-p ISO-8859-USA",
        "10 9 a-z æon aeon Aeon dz ðe ea role rôle Role straße strasse Z þ [ €",
    );
    orders("-p ISO-8859-1-USA/M", "9 10 a É f");
    orders(
        "-p FRENCH",
        "élève élevé Élevé oeuf Oeuf œuf pèche pêche péché Ž ǯ",
    );
    orders("-p NOCASE", "10 9 a B c ä Äb");
    orders("-p JIS90", r"[ \ ] ｱ あ ア 亜 一 é");
    orders("-p DOS", "2 z Ç é á");
    orders("-p DEC", "Ö Œ Ø");
    orders("-p MACINTOSH", "Ä é À");
    orders("-p EBCDIC", "7 a A 1a");
    orders("--locale sv_SE.UTF-8", "a B z å ö");
    orders("--locale de --numbers-first", "9 10 a ä z");
    orders("-p ASCII --numbers-first", "9 10 a");
}

#[test]
fn keys_work_as_in_gnu_sort() {
    sort("-t ^ -k2,2nr -k1,1", "y^9\nx^9\nz^10").prints("z^10\nx^9\ny^9\n");
    sort("-t '§§' -k2", "a§§2\nb§§1\n").prints("b§§1\na§§2\n");
    sort(r"-t '\t' -k1.2,1.2", "éb\t\nza\t\n").prints("za\t\néb\t\n");
    sort("-k2b", "x   b\nx a\n").prints("x a\nx   b\n");
    sort("-fu", "b\nÉ\nB\né\n").prints("b\nÉ\n");
    sort("-sr -k1,1", "a 1\nb 1\na 2\n").prints("b 1\na 1\na 2\n");
    sort("-n", " 10x\nnone\n-1.50\n").prints("-1.50\nnone\n 10x\n");
    sort("-z", "b\n\0a\nz\0").prints("a\nz\0b\n\0");
    for key in ["0", "1.0", "1,x", "2g", ""] {
        sort(&format!("-k '{key}'"), "").exits(2).says(&["-k"]);
    }
}

#[test]
fn lines_come_out_as_the_bytes_that_went_in() {
    sort("-p FRENCH -E cp1252", b"z\n\x9Cuf\n")
        .prints(b"\x9Cuf\nz\n")
        .quietly();
    sort("", "\u{FEFF}10\r\n9\r\n8")
        .prints("\u{FEFF}8\r\n9\r\n10\r\n")
        .quietly();
    sort("", b"\xFE\xFF\x0A\x0A\0\n\0a")
        .prints(b"\xFE\xFF\0a\0\n\x0A\x0A\0\n")
        .quietly();
    sort("-E IBM1047", b"\x81\x15\xC1\x25\xF1")
        .prints(b"\xF1\x15\xC1\x25\x81\x15")
        .quietly();
    sort("-E cp932 -t ^ -k2", b"\x83\x5Ea^2\nx^1\n").prints(b"x^1\n\x83\x5Ea^2\n");
    sort("-p JIS90 -t '~' -k2", b"a~2\xB1\nb~1\n").prints(b"b~1\na~2\xB1\n");
    sort("-p ISO-8859-USA", "ez\ne\u{301}a\n").prints("e\u{301}a\nez\n");
    sort("-p JIS90", "亜\n\u{212B}\nき\nか\u{3099}\n").prints("\u{212B}\nか\u{3099}\nき\n亜\n");
    sort("", "b\r\na\r\n\x1A").prints("a\r\nb\r\n\x1A");
    sort("", "").prints("");
}

#[test]
fn input_that_is_not_utf8_is_read_or_explained() {
    sort("-p ISO-8859-USA", b"f\n\xE9\n\xC3\xA0\n")
        .prints(b"\xC3\xA0\n\xE9\nf\n")
        .says(&["ISO-8859-1", "-E"]);
    sort("", b"b\0\n\0a\0\n\0")
        .prints(b"a\0\n\0b\0\n\0")
        .says(&["UTF-16LE"]);
    sort("", "b\ra\r").prints("a\rb\r").says(&["CR"]);
    sort("", b"\xC2\x25\xC1\x25")
        .exits(2)
        .says(&["EBCDIC", "-E"]);
    sort("-p EBCDIC", b"\xC1\x25\x81\x25").prints(b"\x81\x25\xC1\x25");
    sort("", b"\x1F\x8B\x08\0\n").exits(2).says(&["gzip"]);
    sort("-E latin1", b"\xFF\xFEa\0")
        .exits(2)
        .says(&["BOM of UTF-16LE"]);
    run(
        r"(printf 'b\0\n'; sleep .2; printf '\0a\0\n\0') | mcharset sort",
        "",
    )
    .prints(b"a\0\n\0b\0\n\0");
    Folder::new()
        .with("a", "a\n")
        .with("b", b"\xFF\xFEb\0")
        .run("mcharset sort a b", "")
        .exits(2)
        .says(&["differ in encoding"]);
}

#[test]
fn unique_keeps_lines_that_differ_only_in_bad_bytes() {
    for arguments in [
        "",
        "-p NOCASE",
        "-p FRENCH",
        "--locale fr",
        "-E ascii",
        "-p ISO-8859-USA",
    ] {
        let kept = sort(&format!("-u {arguments}"), b"\xFE\n\xE9\n\xFE\n\xC3\xA9\n")
            .exits(0)
            .stdout;
        assert_eq!(kept.len(), 7, "{arguments}");
    }
}

#[test]
fn a_header_stays_in_place() {
    sort("--header 2", "z\ny\nb\na\n").prints("z\ny\na\nb\n");
    sort("--header 5", "z\ny").prints("z\ny\n");
    sort("--header 1 -c", "z\nb\na\n")
        .exits(1)
        .says(&["<stdin>:3:"]);
}

#[test]
fn order_is_checked() {
    sort("-c", "1\n2\n2\n10\n").prints("").quietly();
    sort("-cu", "1\n2\n2\n")
        .exits(1)
        .says(&["<stdin>:3: a repeated key: 2"]);
    sort("-C", "b\na\n").exits(1).quietly();
    run("(seq 200000; echo 5) | mcharset sort -c", "")
        .exits(1)
        .says(&["<stdin>:200001: out of order: 5"]);
}

#[test]
fn merging_needs_sorted_inputs() {
    let folder = Folder::new()
        .with("a", "2\nx\n")
        .with("b", "10\ny")
        .with("c", "b\na\n");
    folder
        .run("mcharset sort -m a b", "")
        .prints("2\n10\nx\ny\n");
    folder
        .run("mcharset sort -m a c", "")
        .exits(1)
        .wrote("")
        .says(&["c:2: out of order", "-m"]);
}

#[test]
fn emitted_keys_order_as_the_sort_does() {
    let folder = Folder::new().with("f", "b 2\nÉ 1\n10\na 2\n\ne 1\n9\nB\n");
    for arguments in [
        "-p ISO-8859-USA/M",
        "-p NOCASE -r",
        "-k2 -s",
        "-k2,2r -k1,1f",
    ] {
        let sorted = folder
            .run(&format!("mcharset sort {arguments} f"), "")
            .stdout;
        folder
            .run(
                &format!("mcharset sort {arguments} --emit-keys f | LC_ALL=C sort | cut -f2-"),
                "",
            )
            .prints(sorted);
    }
}

#[test]
fn spilling_changes_nothing_and_needs_few_descriptors() {
    run("mkdir t; seq 60000 -1 1 | (ulimit -n 12; mcharset sort -S 1b -T t) | cmp - <(seq 60000) && ls -A t", "")
        .prints("");
}

#[test]
fn a_temporary_folder_that_fails_is_named() {
    run("seq 90000 | mcharset sort -S 1K -T missing", "")
        .exits(2)
        .says(&["missing", "-T"]);
    let folder = Folder::new().with("f", "line\n".repeat(90_000));
    folder
        .run(
            "trap '' XFSZ; ulimit -f 100; mcharset sort -S 1K -T . --in-place f",
            "",
        )
        .exits(2)
        .says(&["temporary file in .", "-T"]);
    assert_eq!((folder.names().len(), folder.read("f").len()), (1, 450_000));
}

#[test]
fn files_are_sorted_in_place() {
    let folder = Folder::new().with("f", "b\na\n").with("g", "d\nc\n");
    folder
        .run(
            "mcharset sort --in-place f g && mcharset sort -r f g -o f && cat f g",
            "",
        )
        .prints("d\nc\nb\na\nc\nd\n");
}

#[test]
fn emitted_keys_settle_ties_whatever_ends_the_lines() {
    let line = "mcharset sort -p NOCASE --emit-keys | LC_ALL=C sort | cut -f2-";
    run(line, "b\nB\r\n").prints("B\r\nb\n");
}

#[test]
fn a_locale_is_read_in_every_style() {
    for (locale, words, sorted) in [
        (
            "de@collation=phonebook",
            "Mulde Muffin Müller",
            "Müller Muffin Mulde",
        ),
        ("swe", "ö z å", "z å ö"),
        ("ger-u-co-phonebk", "Muffin Müller", "Müller Muffin"),
        ("sr_RS@latin", "čaj cuk", "cuk čaj"),
        ("de-u-ks-level1", "Müll mull Moll", "Moll Müll mull"),
        (
            "'de@colStrength=primary;colCaseLevel=yes'",
            "Mull müll",
            "müll Mull",
        ),
        ("en-u-ka-shifted", "a-c ab ad", "ab a-c ad"),
        ("en-u-ka-shifted-kv-symbol", "a+c ab", "ab a+c"),
        ("en-u-kn", "a10 a9", "a9 a10"),
    ] {
        let line = format!("tr ' ' '\\n' | mcharset sort -s --locale {locale} | paste -sd' '");
        run(&line, words).prints(format!("{sorted}\n")).quietly();
    }
}

#[test]
fn unique_drops_only_the_same_text_unless_a_strength_is_asked_for() {
    let lines = "はし\nハシ\né\ne\u{301}\ne\nab\na\u{AD}b\n神\n\u{FA19}\n";
    run("mcharset sort -u | wc -l", lines).prints("8\n");
    run("mcharset sort -u --locale ja | wc -l", lines).prints("8\n");
    run(
        "mcharset sort -u --locale ja | mcharset sort -cu --locale ja",
        lines,
    )
    .prints("");
    run("mcharset sort -u --locale ja-u-ks-level1 | wc -l", lines).prints("4\n");
    run(r#"mcharset match -c '1"神"'"#, lines).prints("1\n");
}
