//! Exports that are large or computed, that arrive slowly, or that every command must refuse.

use std::io::{Read, Write};

use crate::support::{Folder, run};

/// Puts the header of a ZWR export in M mode before `nodes`.
fn zwr(nodes: impl AsRef<[u8]>) -> Vec<u8> {
    [b"label\n01-JAN-2020  00:00:00 ZWR\n", nodes.as_ref()].concat()
}

fn utf8_zwr(nodes: impl AsRef<[u8]>) -> Vec<u8> {
    [b"label UTF-8\n01-JAN-2020  00:00:00 ZWR\n", nodes.as_ref()].concat()
}

#[test]
fn a_broken_node_is_located_and_replaces_nothing() {
    for (node, cause) in [
        ("^A(1)=\"open", "3:7: this string has no closing quote"),
        ("^A(1", "truncated"),
        ("^A(1)", "no value"),
        ("^A(1)=$$RUN^EVIL", "expected a string"),
        ("^A(X)=1", "3:4"),
        ("^A=$C(1+1)", "3:8"),
        ("^A=$C(1114112)", "no character"),
        ("^A=\"a\"b\"", "3:7"),
        ("stray text", "is not a node"),
    ] {
        let folder = Folder::new().with("f", utf8_zwr(node));
        for command in [
            "translate --in-place",
            "sort --in-place",
            "match --format zwr 1A",
            "run -c q --load",
        ] {
            folder
                .run(&format!("mcharset {command} f"), "")
                .exits(1)
                .says(&["f:3:", cause]);
        }
        assert_eq!(folder.read("f"), utf8_zwr(node));
    }
}

#[test]
fn nodes_that_would_become_one_are_named_however_far_apart() {
    let filler: String = (0..300_000)
        .map(|number| format!("^B(\"key {number}\")=\"\"\n"))
        .collect();
    let folder = Folder::new().with("f", utf8_zwr(format!("^A(\"e\")=1\n{filler}^A(\"é\")=2\n")));
    let line = "mcharset translate -t ascii//translit f -o new";
    folder
        .run(line, "")
        .exits(1)
        .says(&["f:300004", "^A(\"é\")", "^A(\"e\")", "f:3"]);
    assert_eq!(folder.names(), ["f"]);
}

#[test]
fn a_key_that_outgrows_the_limit_draws_a_warning() {
    let node = [b"^A(\"", &[0xE9; 600][..], b"\")=1\n"].concat();
    run("mcharset translate -f latin1", zwr(node))
        .exits(0)
        .says(&["<stdin>:3", "1205 bytes", "1019"]);
}

#[test]
fn a_header_that_comes_too_slowly_is_an_error_and_not_text() {
    let folder = Folder::new();
    let mut child = folder.spawn(&["translate", "-f", "latin1"]);
    let mut stdin = child.stdin.take().unwrap();
    let mut stdout = child.stdout.take().unwrap();

    // Once the label has come back, the command has settled on treating the input as text.
    let export = zwr("^A=1\n");
    let (label, rest) = export.split_at("label\n".len());
    stdin.write_all(label).unwrap();
    stdout.read_exact(&mut vec![0; label.len()]).unwrap();
    stdin.write_all(rest).unwrap();

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("--format"));
}

#[test]
fn sort_drops_no_node_when_it_spills_and_is_unique() {
    // Each reference has two values. The pairs are shuffled, but each keeps its own order.
    let node = |number: u32| format!("^A({},\"k\")=\"{number}\"\n", number / 2);
    let shuffled: String = (0..10_000)
        .map(|number| number * 7919 % 10_000)
        .flat_map(|half| [node(2 * half), node(2 * half + 1)])
        .collect();
    let ordered = zwr((0..20_000).map(node).collect::<String>());
    run("mcharset sort -u -S 64K", zwr(shuffled)).prints(&ordered);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_nodes_that_might_collide() {
    let node = r#"^A("a key that is long enough to count, number %.0f")=1"#;
    let nodes = format!(r"(printf 'l UTF-8\n1:00 ZWR\n'; seq -f '{node}' 1500000)");
    run(
        &format!("{nodes} | (ulimit -d 60000; mcharset translate -j2 -t ascii//translit) | wc -l"),
        "",
    )
    .prints("1500002\n");
}

#[test]
fn an_item_of_a_list_may_grow_when_it_is_converted() {
    let list = zwr(format!("^A=$C(202,1)_\"{}\"_$C(146)\n", "a".repeat(199)));
    let line =
        "mcharset translate -f cp1252 | mcharset eval --load - '$L($LI(^A))_$E($LI(^A),200)'";
    run(line, list).prints("200’\n");
}
