//! Any bytes as the value of a node, where they may be a `$LIST`: the export converts to UTF-8
//! and back, and M's list functions read them.

#![no_main]

use mcharset::TranslateOptions;
use mcharset_fuzz::{Case, ONE_THREAD, translate};

const READ_ALL: &str = "$LISTVALID(VALUE)_$LISTLENGTH(VALUE)_$LISTGET(VALUE,2)\
    _$LISTGET(VALUE,-1)_$LISTLENGTH($LIST(VALUE,1,-1))";

fn convert(from: &str, to: &str, export: &[u8]) -> Option<Vec<u8>> {
    let mut options = TranslateOptions::default();
    options.from = Some(from.into());
    options.to = Some(to.into());
    options.threads = ONE_THREAD;
    translate(&options, export).ok()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut case = Case::new(input);
    let codes = |piece: &[u8]| {
        piece
            .iter()
            .map(u8::to_string)
            .collect::<Vec<_>>()
            .join(",")
    };
    let value: String = case
        .data
        .chunks(200)
        .map(|piece| format!("$C({})_", codes(piece)))
        .collect();
    let export = format!("Lists\n09:30:00 ZWR\n^A={value}\"\"\n");

    let encoding = case.one_of(&["CP1252", "LATIN1", "IBM437", "CP932"]);
    // The first round may respell the value, as when a wide item fits the encoding.
    // The second must change nothing.
    let round = |export: &[u8]| convert("UTF-8", encoding, &convert(encoding, "UTF-8", export)?);
    if let Some(once) = round(export.as_bytes()) {
        assert_eq!(round(&once).as_ref(), Some(&once));
    }

    let mut options = TranslateOptions::default();
    options.from = case.name(&["M", "UTF-16"]);
    options.expression = Some(READ_ALL.replace("VALUE", &format!("{value}\"\"")));
    let _ = translate(&options, &b"x\n"[..]);
});
