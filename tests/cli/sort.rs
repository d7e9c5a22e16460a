//! Tests of `sort` that measure its output or compare two runs.

use crate::support::{Folder, run};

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
        let line = format!("mcharset sort -u {arguments}");
        let kept = run(&line, b"\xFE\n\xE9\n\xFE\n\xC3\xA9\n").exits(0).stdout;
        // The three distinct lines, with their line feeds, have seven bytes.
        assert_eq!(kept.len(), 7, "{arguments}");
    }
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
fn a_temporary_file_that_cannot_grow_is_named_and_replaces_nothing() {
    let folder = Folder::new().with("f", "line\n".repeat(90_000));
    let line = "trap '' XFSZ; ulimit -f 100; mcharset sort -S 1K -T . --in-place f";
    folder
        .run(line, "")
        .exits(2)
        .says(&["temporary file in .", "-T"]);
    assert_eq!(folder.names(), ["f"]);
    assert_eq!(folder.read("f").len(), 450_000);
}
