//! `-o` and `--in-place`.

use std::os::unix::fs::PermissionsExt;

use crate::support::{Folder, run};

#[test]
fn the_output_may_be_an_input_and_keeps_its_mode() {
    let folder = Folder::new().with("f", b"\xE9");
    folder
        .run("chmod 640 f && mcharset translate -f latin1 f -o f", "")
        .prints("");
    assert_eq!(folder.read("f"), "é".as_bytes());
    assert_eq!(
        folder.path("f").metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn in_place_follows_links_converts_once_and_keeps_a_backup() {
    let folder = Folder::new().with("f", b"\xE9");
    folder
        .run(
            "ln -s f link && mcharset translate -f latin1 --in-place=.old link f",
            "",
        )
        .prints("");
    assert!(folder.path("link").is_symlink());
    assert_eq!(
        (folder.read("f"), folder.read("f.old")),
        ("é".into(), b"\xE9".into())
    );
}

#[test]
fn a_backup_replaces_nothing() {
    let folder = Folder::new().with("f", b"\xE9").with("f.old", "precious");
    folder
        .run("mcharset translate -f latin1 --in-place=.old f", "")
        .exits(2)
        .says(&["f.old", "exists"]);
    folder
        .run("mcharset translate -f latin1 --in-place .bak f", "")
        .exits(2)
        .says(&["--in-place=.bak"]);
    assert_eq!(
        (folder.read("f"), folder.read("f.old")),
        (b"\xE9".into(), "precious".into())
    );
}

#[test]
fn a_failure_leaves_the_original_and_nothing_else() {
    let folder = Folder::new()
        .with("bad", b"a\r\n\xFF")
        .with("good", "b\r\n");
    folder
        .run(
            "mcharset translate --newline lf --in-place=.old bad good",
            "",
        )
        .exits(1);
    folder.run("mcharset translate bad -o new", "").exits(1);
    folder
        .run("mcharset translate good missing -o bad", "")
        .exits(2);
    assert_eq!(folder.names(), ["bad", "good", "good.old"]);
    assert_eq!(
        (folder.read("bad"), folder.read("good")),
        (b"a\r\n\xFF".into(), "b\n".into())
    );
}

#[test]
fn devices_and_fifos_are_written_directly() {
    run(
        "mkfifo pipe; mcharset translate -o pipe <<<a & cat pipe; test -p pipe",
        "",
    )
    .prints("a\n");
    run(
        "echo old >f; mcharset translate -o /dev/stdout >>f; cat f",
        "new",
    )
    .prints("old\nnew");
}

#[test]
fn a_file_is_not_appended_to_itself() {
    Folder::new()
        .with("f", "a")
        .run("mcharset translate f >>f", "")
        .exits(2)
        .says(&["also the output"]);
}

#[test]
#[cfg(target_os = "linux")]
fn paths_need_not_be_utf8() {
    run(r"printf 'a\377' >$'\xE9'; mcharset translate $'\xE9'", "")
        .exits(1)
        .says(&[r"\xE9:1:2"]);
}
