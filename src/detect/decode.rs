//! Decodes a few bytes to the text that is scored or shown.

use crate::encoding::{Encoding, Kernel, NEL, Shift, Step};

/// `bytes` as text. Each byte that is not valid becomes a U+FFFD of its own, so that faults cost
/// the same in every encoding. EBCDIC's NEL becomes a line feed.
pub(super) fn decode_lossily(encoding: &Encoding, bytes: &[u8]) -> String {
    let is_ebcdic = encoding.is_ebcdic();
    let mut text = String::with_capacity(bytes.len());
    for (range, step) in encoding
        .decoder(Kernel::PLAIN, Shift::default())
        .steps(bytes)
    {
        match step {
            Step::Character(NEL, _) if is_ebcdic => text.push('\n'),
            Step::Character(character, _) => text.push(character),
            Step::Invalid(_) | Step::Incomplete => {
                text.extend(range.map(|_| char::REPLACEMENT_CHARACTER));
            }
            Step::Escape(_) => {}
        }
    }
    text
}
