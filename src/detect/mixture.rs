//! Examines lines that are not valid UTF-8, and yet hold some: UTF-8 that is damaged, or that
//! shares a line with a legacy encoding. Every function here takes excerpts of such lines.

use std::str::Utf8Chunk;

use super::utf8_finder::Utf8Finder;
use crate::encoding::Encoding;

/// Text is mostly UTF-8 if it has at least this many valid bytes outside ASCII for each invalid
/// sequence.
const VALID_BYTES_PER_FAULT: usize = 4;

/// The lowest byte that begins a UTF-8 character outside ASCII.
const FIRST_LEAD_BYTE: u8 = 0xC2;

/// Each valid stretch of the `excerpts`, with the invalid sequence that follows it.
fn utf8_chunks(excerpts: &[Vec<u8>]) -> impl Iterator<Item = Utf8Chunk<'_>> {
    excerpts.iter().flat_map(|excerpt| excerpt.utf8_chunks())
}

/// Whether the `excerpts` are UTF-8 but for a few bytes.
pub(super) fn is_mostly_utf8(excerpts: &[Vec<u8>]) -> bool {
    let mut valid_bytes = 0;
    let mut faults = 0;
    for chunk in utf8_chunks(excerpts) {
        let non_ascii = chunk.valid().bytes().filter(|byte| !byte.is_ascii());
        valid_bytes += non_ascii.count();
        if !chunk.invalid().is_empty() {
            faults += 1;
        }
    }
    faults > 0 && valid_bytes >= VALID_BYTES_PER_FAULT * faults
}

/// Whether the invalid bytes of text that is mostly UTF-8 are what is left of characters that were
/// cut, as by a field of fixed width. No other encoding would then read them right.
pub(super) fn has_cut_characters(excerpts: &[Vec<u8>]) -> bool {
    let mut is_used_lead = [false; 256];
    for byte in utf8_chunks(excerpts).flat_map(|chunk| chunk.valid().bytes()) {
        if byte >= FIRST_LEAD_BYTE {
            is_used_lead[usize::from(byte)] = true;
        }
    }
    // A legacy letter is a lone byte among ASCII. A cut character touches whole ones, or has two
    // or more bytes left, or is a byte that begins whole characters elsewhere in the text.
    let shows_cut = |chunk: Utf8Chunk| match chunk.invalid() {
        &[lone] if chunk.valid().is_empty() => is_used_lead[usize::from(lone)],
        _ => true,
    };
    let non_ascii_runs = excerpts
        .iter()
        .flat_map(|excerpt| excerpt.split(u8::is_ascii));
    non_ascii_runs
        .filter(|run| str::from_utf8(run).is_err())
        .any(|run| run.utf8_chunks().any(shows_cut))
}

/// The `excerpts` without their UTF-8, if they have both that and text in the `legacy` encoding.
pub(super) fn without_utf8(excerpts: &[Vec<u8>], legacy: &Encoding) -> Option<Vec<Vec<u8>>> {
    let finder = Utf8Finder::new(legacy);
    let mut has_utf8 = false;
    let mut remainders = Vec::new();
    for excerpt in excerpts {
        let mut remainder = excerpt.clone();
        // The last run goes first, so that the others keep their places.
        for run in finder.utf8_runs(excerpt).into_iter().rev() {
            has_utf8 = true;
            remainder.drain(run);
        }
        // An excerpt is only part of its line, so it may have nothing but UTF-8.
        if str::from_utf8(&remainder).is_err() {
            remainders.push(remainder);
        }
    }
    if has_utf8 && !remainders.is_empty() {
        Some(remainders)
    } else {
        None
    }
}
