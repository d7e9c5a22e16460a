//! Key specifications and separators: a sort keeps every line, and sorting again changes nothing.

#![no_main]

use mcharset::{Format, SortOptions};
use mcharset_fuzz::{Case, ONE_THREAD, PROFILES, SAMPLE, line_set, sort};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let mut options = SortOptions::default();
    options.profile = case.name(PROFILES);
    options.reverse = case.flag();
    options.numeric = case.flag();
    options.stable = case.flag();
    options.ignore_case = case.flag();
    options.ignore_leading_blanks = case.flag();
    options.numbers_first = case.flag();
    if case.flag() {
        options.locale = Some(case.line());
    }
    options.keys = case.line().split_whitespace().map(String::from).collect();
    options.separator = Some(case.line()).filter(|separator| !separator.is_empty());
    options.format = Format::Text;
    options.threads = ONE_THREAD;
    // A first line that stays in place keeps the data from passing for a BOM or another encoding.
    options.encoding = Some("UTF-8".into());
    options.header = 1;

    let lines = [SAMPLE.as_bytes(), case.data, b"\n"].concat();
    if let Ok(sorted) = sort(&options, &lines[..]) {
        assert_eq!(line_set(&sorted), line_set(&lines));
        assert_eq!(sort(&options, &sorted[..]).unwrap(), sorted);
    }
});
