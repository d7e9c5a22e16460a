//! `--repair` on Debian's word lists, and `--normalize` against ICU's uconv.

use proptest::prelude::*;

use crate::seeded;
use crate::support::Folder;

/// Prints the words of four languages that are not plain ASCII.
const LISTS: &str = "cat /usr/share/dict/{american-english,french,ngerman,spanish} \
    | LC_ALL=C grep -P '[\\x80-\\xFF]'";

/// Letters and marks that normal forms compose, decompose or reorder.
const UNSTABLE_TEXT: &str = "[ae \u{300}-\u{36F}À-ÿ\
    \u{1100}-\u{1112}\u{1161}-\u{1175}\u{11A8}-\u{11C2}가-갛\
    か\u{3099}ｶﾞﬁ²\u{9C7}\u{9BE}]{1,400}";

#[test]
fn correct_words_are_left_alone_in_any_case_and_between_any_quotes() {
    let folder = Folder::new();
    folder
        .run(
            &format!("{LISTS} >words; mcharset translate --upper words | cat words - >both"),
            "",
        )
        .exits(0);
    for (before, after) in [
        ("", ""),
        ("“", "”"),
        ("„", "“"),
        ("«\u{A0}", "\u{A0}»"),
        ("", "’s"),
        ("", "…"),
    ] {
        let line = format!(
            "LC_ALL=C sed 's/.*/{before}\\0{after}/' both >f; \
             mcharset translate --repair f | cmp - f"
        );
        folder.run(&line, "").prints("").quietly();
    }
}

#[test]
fn garbled_words_are_restored() {
    let folder = Folder::new();
    folder.run(&format!("{LISTS} >words"), "").exits(0);
    for garble in [
        "-f cp1252",
        "-f latin1",
        "-f cp1252 | mcharset translate -sf cp1252",
    ] {
        let line = format!(
            "<words mcharset translate -s {garble} | mcharset translate -s --repair | cmp - words"
        );
        folder.run(&line, "").prints("");
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn normal_forms_are_icus(text in UNSTABLE_TEXT) {
        let folder = Folder::new().with("f", text);
        for form in ["nfc", "nfd", "nfkc", "nfkd"] {
            let theirs = format!("uconv -f utf8 -t utf8 -x {form} f");
            let line = format!("mcharset translate --normalize {form} f | cmp - <({theirs})");
            folder.run(&line, "").prints("");
        }
    }
}
