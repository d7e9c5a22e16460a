//! Lines that are not valid UTF-8, and yet hold some: UTF-8 that is damaged, or that shares a line
//! with a legacy encoding.

use super::compare::Utf8Finder;
use crate::encoding::Encoding;

/// Whether even these `excerpts`, from lines that are not valid UTF-8, are so but for a few bytes.
pub(super) fn is_mostly_utf8(excerpts: &[Vec<u8>]) -> bool {
    let mut good = 0;
    let mut bad = 0;
    for piece in excerpts.iter().flat_map(|excerpt| excerpt.utf8_chunks()) {
        good += piece
            .valid()
            .bytes()
            .filter(|byte| !byte.is_ascii())
            .count();
        bad += usize::from(!piece.invalid().is_empty());
    }
    bad > 0 && good >= 4 * bad
}

/// Whether the bad bytes of text that is mostly UTF-8 are what is left of characters that were
/// cut, as by a field of fixed width. No other encoding would then read them right.
pub(super) fn has_cut_characters(excerpts: &[Vec<u8>]) -> bool {
    let mut begins_a_character = [false; 256];
    for piece in excerpts.iter().flat_map(|excerpt| excerpt.utf8_chunks()) {
        piece
            .valid()
            .bytes()
            .filter(|&byte| byte >= 0xC2)
            .for_each(|lead| begins_a_character[usize::from(lead)] = true);
    }
    let runs = excerpts
        .iter()
        .flat_map(|excerpt| excerpt.split(u8::is_ascii));
    runs.filter(|run| str::from_utf8(run).is_err()).any(|run| {
        run.utf8_chunks().any(|piece| match piece.invalid() {
            _ if !piece.valid().is_empty() => true,
            &[lone] => begins_a_character[usize::from(lone)],
            _ => true,
        })
    })
}

/// The `excerpts` without their UTF-8, if they have any beside text in the `legacy` encoding.
pub(super) fn without_utf8(excerpts: &[Vec<u8>], legacy: &Encoding) -> Option<Vec<Vec<u8>>> {
    let finder = Utf8Finder::new(legacy);
    let mut has_utf8 = false;
    let mut rests = Vec::new();
    for excerpt in excerpts {
        let mut rest = excerpt.clone();
        for run in finder.utf8_runs(excerpt).into_iter().rev() {
            has_utf8 = true;
            rest.drain(run);
        }
        // An excerpt is only part of its line, so it may have nothing but UTF-8.
        if str::from_utf8(&rest).is_err() {
            rests.push(rest);
        }
    }
    (has_utf8 && !rests.is_empty()).then_some(rests)
}
