//! `list`, `completions` and `man`.

use crate::support::{Folder, run};

#[test]
fn lists_give_every_name() {
    let encodings = run("mcharset translate -l", "").exits(0).text();
    assert!(encodings.lines().count() > 240 && encodings.contains(" LATIN1 "));
    run("mcharset list encodings", "").prints(encodings);
    let profiles = run("mcharset list profiles", "").quietly().text();
    assert_eq!(profiles.lines().count(), 13);
}

#[test]
fn bash_loads_the_completions() {
    let line = "mcharset completions bash >c; source c; complete -p mcharset; cat c";
    assert!(run(line, "").exits(0).text().contains("--unmappable"));
}

#[test]
fn the_manual_pages_are_current() {
    let line = concat!(
        "mcharset man pages && diff -r pages '",
        env!("CARGO_MANIFEST_DIR"),
        "/man'"
    );
    let difference = Folder::new().run(line, "").text();
    assert!(
        difference.is_empty(),
        "run 'cargo run -- man man'\n{difference}"
    );
}
