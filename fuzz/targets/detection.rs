//! Any bytes, with the encoding left to be found: by `auto`, or as sort and match read lines.

#![no_main]

use mcharset::{SearchOptions, SortOptions, TranslateOptions};
use mcharset_fuzz::{Case, ENCODINGS, ONE_THREAD, PROFILES, Trickle, search, sort, translate};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    if !case.flag() {
        let mut options = TranslateOptions::default();
        options.from = Some("auto".into());
        options.threads = ONE_THREAD;
        if let Ok(output) = translate(&options, case.data) {
            String::from_utf8(output).unwrap();
        }
        return;
    }
    let mut sorting = SortOptions::default();
    sorting.encoding = case.name(ENCODINGS);
    sorting.profile = case.name(PROFILES);
    sorting.zero_terminated = case.flag();
    sorting.threads = ONE_THREAD;
    let _ = sort(&sorting, case.data);

    let mut searching = SearchOptions::default();
    searching.encoding = sorting.encoding;
    searching.profile = sorting.profile;
    searching.zero_terminated = sorting.zero_terminated;
    searching.threads = ONE_THREAD;
    searching.patterns = vec![case.one_of(&[".E", "1.A.E", r#".E1"e".E"#]).into()];
    let _ = search(
        &searching,
        Trickle {
            bytes: case.data,
            step: case.one_of(&[4096, 3, 16]),
        },
    );
});
