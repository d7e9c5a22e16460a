//! M source: an expression of the line, and the routine `CASE`, which it may call.

#![no_main]

use mcharset::SortOptions;
use mcharset_fuzz::{Case, ONE_THREAD, PROFILES, sort, write_file};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let mut options = SortOptions::default();
    options.profile = case.name(PROFILES);
    options.expression = Some(case.line());
    options.threads = ONE_THREAD;
    let routine = write_file("CASE.m", case.data);
    options.routines.push(routine.parent().unwrap().into());
    let _ = sort(&options, &b"DOE,Jane^555-0100^-1.50\n"[..]);
});
