use std::io::Write;

use crate::support::{Folder, Run, run};

fn search(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    run(&format!("mcharset match {arguments}"), input)
}

/// The pattern selects the first words and not the second.
#[track_caller]
fn selects(options: &str, pattern: &str, yes: &str, no: &str) {
    let lines = |words: &str| {
        words
            .split(' ')
            .map(|word| format!("{word}\n"))
            .collect::<String>()
    };
    Folder::new()
        .with("p", pattern)
        .run(
            &format!("mcharset match {options} -f p"),
            lines(no) + &lines(yes),
        )
        .prints(lines(yes))
        .quietly();
}

#[test]
fn the_whole_grammar() {
    selects("", r#"2N1"/"1.2n"#, "12/3 12/34", "12/345 x12/3 1/3");
    selects("", "1U.2LN1.P", "A! Éb1?!", "Abcd! a!");
    selects("", r#"1.(1"a"1N,2(1U,1"-"))"#, "a1 A-a2", "a A");
    selects("", r#"1"""a""""#, "\"a\"", "a");
    selects("", "1.'NP", "aé", "a1 a-");
    selects("", r#"1'"ab""#, "aa bb", "ab a abc");
    selects(
        "",
        r#"1.["xy"][$C(49):$CHAR(51)]["é":""]"#,
        "x1y3 éЖ",
        "4 z",
    );
    selects("-p ISO-8859-USA", r#"1["b":"d"]"#, "b Ç d", "a D ð");
    selects("-p FRENCH", r#"1["e":"f"]"#, "e Ě f", "d F 😀");
    selects("-i", r#"1"é"1U"#, "Éa éA", "ea");
}

#[test]
fn classes_come_from_the_profile() {
    selects("", "1A", "ж 亜 ²", "1 _");
    selects("-p M", "1.ACNP", "a1!", "é");
    selects("-p ISO-8859-USA", "1P", "µ ª ½", "é €");
    selects("-p ISO-8859-USA", "1I", "é ½", "a €");
    selects("-p DEC", "1L", "œ ÿ", "þ Œ");
    selects(
        "-p JIS90",
        r#"1ｶ1全1zhwkataz1ZFWCHARZ1"¥""#,
        r"ｱ亜ｲあ\ ｱ亜ｲあ¥",
        "亜ｱｲあ¥",
    );
    let folder = Folder::new().with(
        "y.toml",
        "format = 1\nname = 'Y'\npatcodes = { YVOWELY = ['aeiou'], U = ['_'] }",
    );
    folder
        .run("mcharset match -p y.toml 1.yvowely1A", "ae_\nbe_\n")
        .prints("ae_\n");
}

#[test]
fn lines_are_read_in_any_encoding_and_printed_as_they_were() {
    search("2N", "\u{FEFF}12\r\n3\r\n45").prints("12\r\n45\r\n");
    search("-E cp932 -t ^ -k 2 1U", b"\x83\x5EA\n\x83\x5E^A\n").prints(b"\x83\x5E^A\n");
    search("-n -E IBM037 1N", b"\xC1\x15\xF1\x25").prints(b"\xF2\x7A\xF1\x25");
    search("--contains -o 1.U", b"\xFF\xFEa\0\xC9\0b\0").prints(b"\xC9\0\n\0");
    search("--contains -o '1\"é\"1N'", "xe\u{301}1y\n").prints("e\u{301}1\n");
    search("-p ISO-8859-USA 1U1L", b"\xC9a\n")
        .prints(b"\xC9a\n")
        .says(&["-E"]);
    search("1L1E1L", b"a\xFFb\n")
        .prints(b"a\xFFb\n")
        .says(&["-E"]);
    search("-z '1L1C1L'", "a\nb\0c\0").prints("a\nb\0");
}

#[test]
fn greps_options() {
    let folder = Folder::new()
        .with("a", "1\nx\n2\n")
        .with("d/b", "y\n")
        .with("d/e/c", "3\n")
        .with("d/z.gz", b"\x1F\x8B\x08");
    let prints = |arguments: &str, expected: &str| {
        folder
            .run(&format!("mcharset match {arguments}"), "")
            .prints(expected)
    };
    prints("-vn 1N a", "2:x\n");
    prints("-c 1N a d/b", "a:2\nd/b:0\n");
    prints("-l 1N a d/b", "a\n");
    prints("-L 1N a d/b", "d/b\n");
    prints("-m1 -H 1N a", "a:1\n");
    prints("-h -e 1L -e '1\"2\"' a d/b", "x\n2\ny\n");
    prints("-r 1E d", "d/b:y\nd/e/c:3\n").says(&["z.gz: skipped"]);
    prints("-q 1N missing a", "");
    prints("--color=always --contains 1L a", "\x1B[1;31mx\x1B[0m\n");
    folder
        .run("mcharset match 1N missing d a", "")
        .exits(2)
        .wrote("a:1\na:2\n")
        .says(&["missing: No such", "d: Is a directory"]);
    folder.run("mcharset match 1P a", "").exits(1).quietly();
}

#[test]
fn context_and_numbers_hold_across_chunks() {
    let expected = "99999-99999\n100000:100000\n100001-100001\n100002-100002\n--\n199999-199999\n200000:200000\n";
    run("seq 200000 | mcharset match -n -B1 -A2 '1N5\"0\"'", "").prints(expected);
}

#[test]
fn some_options_stop_reading_early() {
    for (option, expected) in [("-q", ""), ("-l", "<stdin>\n"), ("-m1", "1\n")] {
        let folder = Folder::new();
        let mut child = folder.spawn(&["match", option, "1N"]);
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"1\n").unwrap();
        assert_eq!(
            child.wait_with_output().unwrap().stdout,
            expected.as_bytes()
        );
    }
}

#[test]
fn json_has_the_captures() {
    let expected =
        r#"{"path":"<stdin>","line":2,"text":"ab\"12","captures":{"word":"ab","digit":"2"}}"#;
    search("--json '.L(word)1P.(1N(digit))'", "\nab\"12\n").prints(format!("{expected}\n"));
    assert!(
        search("--json .E", b"a\xFF\n")
            .text()
            .contains(r#""text":"a�","captures":{},"bytes":"61ff""#)
    );
}

#[test]
fn bad_patterns_are_explained() {
    search("1A3.1N", "")
        .exits(2)
        .says(&["M10", "1A3.1N\n", "  ^^^"]);
    search(r"'^\d+$'", "")
        .exits(2)
        .says(&["regular expression"]);
    search("3N1-4N", "").exits(2).says(&["shell"]);
    search("word", "").exits(2).says(&["--contains"]);
    search(&format!("'{}1N{}'", "1(".repeat(200), ")".repeat(200)), "")
        .exits(2)
        .says(&["100 deep"]);
    search("1W", "w\n").exits(1).says(&["no pattern code W"]);
}

#[test]
fn hard_patterns_finish_on_long_lines() {
    let folder = Folder::new().with("f", "ab".repeat(150_000) + "\n");
    let patterns = [
        ".(1.(1.A,1N),1P)1N",
        "300000L",
        "100000(1.A,1N)",
        "150000\"ab\"",
        ".(1L,1\"a\".(1\"b\",1\"a\")1N)90000L",
        ".E1\"a\"31E",
        &format!("{}1L{}1.40000L", "1.(".repeat(40), ")".repeat(40)),
    ];
    for (index, pattern) in patterns.iter().enumerate() {
        for option in ["", "--contains"] {
            folder
                .run(&format!("mcharset match -c {option} '{pattern}' f"), "")
                .wrote(if index == 0 { "0\n" } else { "1\n" });
        }
    }
}

#[test]
fn a_mapped_file_gives_what_a_pipe_gives() {
    let mut rng = fastrand::Rng::with_seed(4);
    let line = |_| {
        let longest = if rng.u16(..2000) == 0 { 700_000 } else { 30 };
        format!("{}{}\n", "é".repeat(rng.usize(..longest)), rng.u16(..))
    };
    let folder = Folder::new().with(
        "data",
        format!("\u{FEFF}{}77", (0..60_000).map(line).collect::<String>()),
    );
    for flags in ["-j1 -n", "-j3 -n -C1", "-v -c"] {
        let search = format!("mcharset match {flags} '.E1\"77\"'");
        folder
            .run(
                &format!(
                    "{search} data >mapped && cat data | {search} | cmp - mapped && echo same"
                ),
                "",
            )
            .prints("same\n");
    }
}

#[test]
fn a_file_that_shrinks_is_an_error() {
    // The search waits on a full pipe while the file is emptied.
    let script = "{ mcharset match -j2 .E data; echo $? >status; } | { head -c1 >/dev/null; : >data; cat >/dev/null; }; cat status";
    let run = Folder::new().with("data", "a line\n".repeat(1 << 20)).run(
        &format!("({script}) 2>said; grep -c 'data.*shrank' said"),
        "",
    );
    run.prints("2\n1\n");
}
