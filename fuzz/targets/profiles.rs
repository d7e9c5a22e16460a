//! Profile files, each put to one use if it loads. A sort under any collation keeps every line.

#![no_main]

use mcharset::{
    Case as LetterCase, SearchOptions, SortOptions, TranslateOptions, UnmappablePolicy,
};
use mcharset_fuzz::{Case, ONE_THREAD, SAMPLE, line_set, search, sort, translate, write_file};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let profile = Some(write_file("case.toml", case.data).into_os_string());
    let mut converting = TranslateOptions::default();
    converting.unmappable = UnmappablePolicy::Transliterate;
    converting.threads = ONE_THREAD;
    match case.below(4) {
        0 => {
            let mut options = SortOptions::default();
            options.profile = profile;
            options.ignore_case = case.flag();
            options.threads = ONE_THREAD;
            if let Ok(sorted) = sort(&options, SAMPLE.as_bytes()) {
                assert_eq!(line_set(&sorted), line_set(SAMPLE.as_bytes()));
            }
        }
        1 => {
            let mut options = SearchOptions::default();
            options.profile = profile;
            options.ignore_case = case.flag();
            options.threads = ONE_THREAD;
            options.patterns = vec![r#".(1U,1YVOWELY,1["a":"f"],1"ch").E"#.into()];
            let _ = search(&options, SAMPLE.as_bytes());
        }
        2 => {
            converting.from = profile;
            converting.to = case.name(&["ASCII", "DOS"]);
            let _ = translate(&converting, &(0..=u8::MAX).collect::<Vec<u8>>()[..]);
        }
        _ => {
            converting.to = profile;
            converting.case = case.maybe(&[LetterCase::Upper, LetterCase::Lower]);
            let _ = translate(&converting, SAMPLE.as_bytes());
        }
    }
});
