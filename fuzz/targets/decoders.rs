//! Any bytes in any encoding: the size of reads changes nothing, and what is written is valid.

#![no_main]

use std::num::NonZeroUsize;

use mcharset::{BomPolicy, Format, Newline, Normalization, TranslateOptions};
use mcharset_fuzz::{Case, ENCODINGS, Trickle, translate};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let mut options = case.conversion();
    let step = case.one_of(&[7, 1, 2, 3, 33]);
    options.format = Format::Text;
    options.bom = case
        .maybe(&[BomPolicy::Keep, BomPolicy::Add])
        .unwrap_or_default();
    options.newline = case.maybe(&[Newline::Lf, Newline::CrLf, Newline::Nel]);
    options.normalization =
        case.maybe(&[Normalization::Nfc, Normalization::Nfd, Normalization::Nfkc]);
    options.repair = case.flag();
    options.fallback = case.name(ENCODINGS);
    options.from_records = NonZeroUsize::new(case.one_of(&[0, 4, 7]));
    options.to_records = NonZeroUsize::new(case.one_of(&[0, 16, 33]));

    let whole = translate(&options, case.data);
    assert_eq!(
        whole,
        translate(
            &options,
            Trickle {
                bytes: case.data,
                step
            }
        )
    );

    // As in iconv, an escape in the text goes into ISO-2022-JP as it is, and is then read as a
    // shift. So that output need not be valid.
    let is_readable = options.to.as_ref().is_none_or(|to| to != "ISO-2022-JP");
    if is_readable && let Ok(output) = whole {
        let mut back = TranslateOptions::default();
        back.from = options.to.or(Some("UTF-8".into()));
        back.format = Format::Text;
        String::from_utf8(translate(&back, &output[..]).unwrap()).unwrap();
    }
});
