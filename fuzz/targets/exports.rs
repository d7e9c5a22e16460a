//! ZWR, GO and routine archives, through each engine that reads them.

#![no_main]

use mcharset::{Case as LetterCase, Format, Newline, SearchOptions, SortOptions};
use mcharset_fuzz::{Case, ENCODINGS, ONE_THREAD, PROFILES, Trickle, search, sort, translate};

fn convert(mut case: Case, format: Format) {
    let mut options = case.conversion();
    options.format = format;
    options.to_format = case.maybe(&[Format::Zwr, Format::Go]);
    options.case = case.maybe(&[LetterCase::Upper]);
    options.newline = case.maybe(&[Newline::Lf, Newline::CrLf]);
    options
        .skip_globals
        .extend(case.maybe(&["A"]).map(String::from));
    options.fallback = case.name(&["CP1252"]);
    options.repair = case.flag();
    let trickle = Trickle {
        bytes: case.data,
        step: case.one_of(&[13, 3, 40]),
    };
    assert_eq!(
        translate(&options, case.data).ok(),
        translate(&options, trickle).ok()
    );
}

fn sort_nodes(mut case: Case, format: Format) {
    let mut options = SortOptions::default();
    options.profile = case.name(PROFILES);
    options.encoding = case.name(ENCODINGS);
    options.reverse = case.flag();
    options.unique = case.flag();
    options.format = format;
    options.threads = ONE_THREAD;
    let _ = sort(&options, case.data);
}

fn match_nodes(mut case: Case, format: Format) {
    let mut options = SearchOptions::default();
    options.profile = case.name(PROFILES);
    options.encoding = case.name(ENCODINGS);
    options.format = Some(format);
    options.threads = ONE_THREAD;
    options.patterns = vec![".E1A.E".into()];
    let _ = search(&options, case.data);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let engine: fn(Case, Format) = case.one_of(&[convert, sort_nodes, match_nodes]);
    let format = case
        .maybe(&[Format::Zwr, Format::Go, Format::Routines])
        .unwrap_or_default();
    engine(case, format);
});
