//! Input that is slow, endless or already partly read, and output that closes early.

use std::io::{Read, Write};

use crate::support::{Folder, run};

#[test]
fn a_slow_pipe_gets_each_line_at_once() {
    let folder = Folder::new();
    let mut child = folder.spawn(&["translate", "-t", "latin1"]);
    let mut stdin = child.stdin.take().unwrap();
    let mut stdout = child.stdout.take().unwrap();
    // The first write ends in the middle of a character.
    for (sent, expected) in [(&b"a\n\xC3"[..], b"a\n"), (b"\xA9\n", b"\xE9\n")] {
        stdin.write_all(sent).unwrap();
        let mut line = [0; 2];
        stdout.read_exact(&mut line).unwrap();
        assert_eq!(&line, expected);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_fault_ends_the_run_while_the_pipe_stays_open() {
    let folder = Folder::new();
    let mut child = folder.spawn(&["translate", "-j4", "-o", "/dev/null"]);
    let mut stdin = child.stdin.take().unwrap();
    stdin
        .write_all(&[&b"line\n".repeat(1 << 19)[..], b"\xFF\n"].concat())
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    run("mcharset translate < <(yes) | head -1", "")
        .prints("y\n")
        .quietly();
}

#[test]
fn standard_input_is_read_from_where_it_stands() {
    let body = "line\n".repeat(200_000);
    let folder = Folder::new().with("f", format!("header\n{body}"));
    folder
        .run("(read -r header; mcharset translate; cat) <f", "")
        .prints(body);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_a_line() {
    let line = "head -c 200000000 /dev/zero \
        | (ulimit -d 60000; mcharset translate -j2 -f cp932 -t utf-16le) | wc -c";
    run(line, "").prints("400000000\n");
}
