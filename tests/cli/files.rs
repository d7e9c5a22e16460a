//! The modes, links and names of the files that `-o` and `--in-place` write.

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
    assert_eq!(folder.read("f"), "é".as_bytes());
    assert_eq!(folder.read("f.old"), b"\xE9");
}

#[test]
#[cfg(target_os = "linux")]
fn paths_need_not_be_utf8() {
    run(r"printf 'a\377' >$'\xE9'; mcharset translate $'\xE9'", "")
        .exits(1)
        .says(&[r"\xE9:1:2"]);
}
