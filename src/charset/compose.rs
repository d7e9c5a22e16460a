//! Reads a letter and its accents as the one character that they are equivalent to.

use std::sync::LazyLock;

use icu_normalizer::ComposingNormalizerBorrowed;

use super::Codes;
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Buffer, Kernel};

const NFC: ComposingNormalizerBorrowed = ComposingNormalizerBorrowed::new_nfc();

/// The first bytes of every character that composing can change or move. Latin letters, Cyrillic,
/// the common ideographs and most of Hangul have none of them.
static SUSPECTS: LazyLock<ByteSet> =
    LazyLock::new(|| ByteSet::new(|byte| matches!(byte, 0xCC..=0xCE | 0xD2 | 0xD6..=0xE3 | 0xEA | 0xEF | 0xF0)));

impl Codes {
    /// Puts `text` in its composed form in `composed`, unless it is so already.
    pub(crate) fn compose(&self, kernel: Kernel, text: &[u8], composed: &mut Buffer) -> bool {
        let (mut copied, mut read) = (0, 0);
        composed.clear();
        while let Some(found) = kernel.find_in_set(*SUSPECTS, &text[read..]) {
            // ASCII never joins what comes before it, so a stretch runs from one to the next.
            let start = text[read..read + found].iter().rposition(u8::is_ascii).map_or(read, |at| read + at);
            read += found + text[read + found..].iter().take_while(|byte| !byte.is_ascii()).count();
            let stretch = &text[start..read];
            if NFC.split_normalized_utf8(stretch).1.is_empty() {
                continue;
            }
            composed.push(&text[copied..start]);
            for piece in stretch.utf8_chunks() {
                self.push_composed(piece.valid(), composed);
                composed.push(piece.invalid());
            }
            copied = read;
        }
        if copied > 0 {
            composed.push(&text[copied..]);
        }
        copied > 0
    }

    pub(crate) fn composed(&self, text: &str) -> String {
        let mut composed = Buffer::default();
        let is_changed = self.compose(Kernel::PLAIN, text.as_bytes(), &mut composed);
        if is_changed { String::from_utf8_lossy(&composed).into_owned() } else { text.to_owned() }
    }

    fn push_composed(&self, text: &str, composed: &mut Buffer) {
        // JIS X 0208 has the ångström sign but not the letter that composing would make of it.
        let would_be_lost = |character: char| {
            !self.is_unicode()
                && self.has(character.into())
                && !NFC.normalize_iter([character].into_iter()).all(|new| self.has(new.into()))
        };
        for piece in text.split_inclusive(would_be_lost) {
            let before = piece.strip_suffix(would_be_lost).unwrap_or(piece);
            composed.push(NFC.normalize(before).as_bytes());
            composed.push(&piece.as_bytes()[before.len()..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_suspects_are_all_that_composing_changes() {
        let (codes, mut composed) = (Codes::default(), Buffer::default());
        let decomposer = icu_normalizer::DecomposingNormalizerBorrowed::new_nfd();
        for character in '\0'..='\u{2FFFF}' {
            let text =
                format!("é{character}\u{323} {} a\u{345}{character}", decomposer.normalize(&character.to_string()));
            assert!(codes.compose(Kernel::best(), text.as_bytes(), &mut composed) || NFC.is_normalized(&text));
            assert!(NFC.is_normalized(&text) || *composed == *NFC.normalize(&text).as_bytes(), "{character:?}");
            assert!(SUSPECTS.has(character.to_string().as_bytes()[0]) || NFC.is_normalized(&character.to_string()));
        }
    }
}
