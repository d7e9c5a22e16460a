//! `translate` on inputs that are too long for one chunk.

use crate::support::{Folder, run};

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
fn a_normal_form_orders_a_run_of_marks_of_any_length() {
    let count = 200_000;
    let text = format!("a{}b", "\u{301}\u{323}".repeat(count));
    let ordered = format!("a{}{}b", "\u{323}".repeat(count), "\u{301}".repeat(count));
    run("cat >f; mcharset translate --normalize nfd f", &text).prints(&ordered);
    run("mcharset translate --normalize nfkd", &text).prints(&ordered);
}

#[test]
fn normal_forms_hold_across_chunks() {
    for (form, expected) in [
        ("nfc", "ệﬁ한"),
        ("nfd", "e\u{323}\u{302}ﬁ\u{1112}\u{1161}\u{11AB}"),
        ("NFKC", "ệfi한"),
    ] {
        let folder = Folder::new().with(
            "f",
            "e\u{302}\u{323}ﬁ\u{1112}\u{1161}\u{11AB}".repeat(100_000),
        );
        folder
            .run(&format!("mcharset translate --normalize {form} f"), "")
            .prints(expected.repeat(100_000));
    }
}
