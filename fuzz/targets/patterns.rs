//! M patterns: each line is selected either by a pattern or by its inverse, and a line that a
//! pattern covers also contains it.

#![no_main]

use mcharset::SearchOptions;
use mcharset_fuzz::{Case, ONE_THREAD, PROFILES, SAMPLE, line_set, search};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let mut options = SearchOptions::default();
    options.profile = case.name(PROFILES);
    options.ignore_case = case.flag();
    options.encoding = Some("UTF-8".into());
    options.threads = ONE_THREAD;
    options.patterns = vec![case.line()];

    let lines = [SAMPLE.as_bytes(), case.data, b"\n"].concat();
    let Ok(covered) = search(&options, &lines[..]) else {
        return;
    };
    if case.flag() {
        options.contains = true;
        assert!(search(&options, &lines[..]).unwrap().count >= covered.count);
    } else {
        options.invert = true;
        let others = search(&options, &lines[..]).unwrap();
        assert_eq!(
            line_set(&[covered.lines, others.lines].concat()),
            line_set(&lines)
        );
    }
});
