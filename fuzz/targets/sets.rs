//! The sets of `--map`, `--delete` and `--keep`: what is deleted and what is kept make up the text.

#![no_main]

use mcharset::{Case as LetterCase, Format, TranslateOptions};
use mcharset_fuzz::{Case, SAMPLE, translate};

/// Counts the characters of the output, but not line ends, which no set deletes.
/// Returns `None` if the options are refused.
fn count_characters(options: &TranslateOptions, text: &str) -> Option<usize> {
    let output = String::from_utf8(translate(options, text.as_bytes()).ok()?).unwrap();
    Some(
        output
            .chars()
            .filter(|character| !"\n\r\u{85}".contains(*character))
            .count(),
    )
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let old = case.line();
    let new = case.line();
    let text = SAMPLE.to_owned() + &String::from_utf8_lossy(case.data);

    let mut mapping = case.conversion();
    mapping.map = vec![(old.clone(), new)];
    mapping.case = case.maybe(&[LetterCase::Upper, LetterCase::Lower]);
    let _ = translate(&mapping, text.as_bytes());

    let mut copying = TranslateOptions::default();
    copying.format = Format::Text;
    let mut deleting = copying.clone();
    let mut keeping = copying.clone();
    deleting.delete = vec![old.clone()];
    keeping.keep = vec![old];
    let left = count_characters(&deleting, &text);
    let kept = count_characters(&keeping, &text);
    if let Some(left) = left
        && let Some(kept) = kept
    {
        assert_eq!(Some(left + kept), count_characters(&copying, &text));
    }
});
