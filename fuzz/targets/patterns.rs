//! M patterns: each line is selected either by a pattern or by its inverse, and a line that a
//! pattern covers also contains it.

#![no_main]

use mcharset::SearchOptions;
use mcharset_fuzz::{Case, ONE_THREAD, PROFILES, SAMPLE, line_set, search};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let mut options = SearchOptions::default();
    (options.profile, options.ignore_case) = (case.name(PROFILES), case.flag());
    (options.encoding, options.threads) = (Some("UTF-8".into()), ONE_THREAD);
    options.patterns = vec![case.line()];

    let lines = [SAMPLE.as_bytes(), case.data, b"\n"].concat();
    let Ok((count, covered)) = search(&options, &lines[..]) else { return };
    if case.flag() {
        options.contains = true;
        assert!(search(&options, &lines[..]).unwrap().0 >= count);
    } else {
        options.invert = true;
        let (_, others) = search(&options, &lines[..]).unwrap();
        assert_eq!(line_set(&[covered, others].concat()), line_set(&lines));
    }
});
