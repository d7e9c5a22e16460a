//! `match` on open pipes, mapped files and patterns that are hard to run.

use std::io::Write;

use crate::support::{Folder, run};

#[test]
fn some_options_stop_reading_early() {
    for (option, expected) in [("-q", ""), ("-l", "<stdin>\n"), ("-m1", "1\n")] {
        let folder = Folder::new();
        let mut child = folder.spawn(&["match", option, "1N"]);
        // The pipe stays open, so the command ends only if it stops reading.
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"1\n").unwrap();
        assert_eq!(
            child.wait_with_output().unwrap().stdout,
            expected.as_bytes()
        );
    }
}

#[test]
fn hard_patterns_finish_on_long_lines() {
    let folder = Folder::new().with("f", "ab".repeat(150_000) + "\n");
    let nested = format!("{}1L{}1.40000L", "1.(".repeat(40), ")".repeat(40));
    for (pattern, count) in [
        (".(1.(1.A,1N),1P)1N", 0),
        ("300000L", 1),
        ("100000(1.A,1N)", 1),
        (r#"150000"ab""#, 1),
        (r#".(1L,1"a".(1"b",1"a")1N)90000L"#, 1),
        (r#".E1"a"31E"#, 1),
        (&nested, 1),
    ] {
        for option in ["", "--contains"] {
            let line = format!("mcharset match -c {option} '{pattern}' f");
            folder.run(&line, "").wrote(format!("{count}\n"));
        }
    }
}

#[test]
fn a_mapped_file_gives_what_a_pipe_gives() {
    let mut rng = fastrand::Rng::with_seed(4);
    let line = |_| {
        // A few lines are very long, so that they cross the ends of chunks.
        let longest = if rng.u16(..2000) == 0 { 700_000 } else { 30 };
        format!("{}{}\n", "é".repeat(rng.usize(..longest)), rng.u16(..))
    };
    let folder = Folder::new().with(
        "data",
        format!("\u{FEFF}{}77", (0..60_000).map(line).collect::<String>()),
    );
    for flags in ["-j1 -n", "-j3 -n -C1", "-v -c"] {
        let search = format!(r#"mcharset match {flags} '.E1"77"'"#);
        let line =
            format!("{search} data >mapped && cat data | {search} | cmp - mapped && echo same");
        folder.run(&line, "").prints("same\n");
    }
}

#[test]
fn a_file_that_shrinks_is_an_error() {
    // The search waits on a full pipe while the file is emptied.
    let script = "{ mcharset match -j2 .E data; echo $? >status; } \
        | { head -c1 >/dev/null; : >data; cat >/dev/null; }; cat status";
    let line = format!("({script}) 2>said; grep -c 'data.*shrank' said");
    let folder = Folder::new().with("data", "a line\n".repeat(1 << 20));
    folder.run(&line, "").prints("2\n1\n");
}

#[test]
fn a_pattern_that_nests_too_deeply_is_explained() {
    let pattern = format!("{}1N{}", "1(".repeat(200), ")".repeat(200));
    run(&format!("mcharset match '{pattern}'"), "")
        .exits(2)
        .says(&["100 deep"]);
}
