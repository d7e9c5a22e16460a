//! Signs of UTF-8 that was read as windows-1252 or Latin-1, and encoded again.

use std::sync::LazyLock;

use crate::encoding::{Encoding, Step, utf8};

/// Whether the UTF-8 `text` holds characters that are hardly anything else.
pub(super) fn is_in(text: &[u8]) -> bool {
    // Every lead byte reads as a letter whose own UTF-8 begins with C3.
    let mut starts =
        memchr::memchr_iter(0xC3, text).filter(|&at| text.get(at + 2).is_some_and(|next| !next.is_ascii()));
    starts.any(|at| {
        let Some((character, rest)) = undone(&text[at..]) else { return false };
        // `IRMÃ”` and `groß“` are honest: a word's last letter, and a closing mark.
        let may_end_a_word =
            text[..at].last().is_some_and(u8::is_ascii_uppercase) && !rest.first().is_some_and(u8::is_ascii_alphabetic);
        match character {
            '\u{A0}'..='\u{17F}' if !may_end_a_word => {
                character < 'Ā' || rest.first().is_some_and(u8::is_ascii_lowercase)
            }
            '\u{2010}'..='\u{2122}' | '\u{FEFF}' => true,
            _ => undone(rest).is_some(),
        }
    })
}

/// The character whose bytes were misread as the start of `text`, and what follows it.
fn undone(mut text: &[u8]) -> Option<(char, &[u8])> {
    static WINDOWS: LazyLock<Option<Encoding>> = LazyLock::new(|| Encoding::named("CP1252"));
    let mut bytes = [0; 4];
    for length in 1..=bytes.len() {
        let (misread, size) = (!text.is_empty()).then(|| utf8::first(text))?;
        bytes[length - 1] =
            u8::try_from(misread).ok().or_else(|| Some(WINDOWS.as_ref()?.encode_character(misread)?[0]))?;
        text = &text[size..];
        match utf8::step(&bytes[..length]) {
            Step::Character(character, 2..) => return Some((character, text)),
            Step::Incomplete => {}
            _ => break,
        }
    }
    None
}
