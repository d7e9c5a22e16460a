//! Reads a letter and its accents as the one character that they are equivalent to.
//!
//! This is NFC, but that no character is ever swapped for another: see [`cluster::is_singleton`].

use std::sync::LazyLock;

use icu_normalizer::ComposingNormalizerBorrowed;

use super::Codes;
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Buffer, Kernel, cluster};

const NFC: ComposingNormalizerBorrowed = ComposingNormalizerBorrowed::new_nfc();

/// The first bytes of every character that composing can change or move. Latin letters, Cyrillic,
/// the common ideographs and most of Hangul have none of them.
static SUSPECTS: LazyLock<ByteSet> = LazyLock::new(|| {
    ByteSet::new(|byte| matches!(byte, 0xCC..=0xCE | 0xD2 | 0xD6..=0xE3 | 0xEA | 0xEF | 0xF0))
});

impl Codes {
    /// Puts `text` in its composed form in `composed`, unless it is so already.
    pub(crate) fn compose(&self, kernel: Kernel, text: &[u8], composed: &mut Buffer) -> bool {
        let (mut copied, mut read) = (0, 0);
        composed.clear();
        while let Some(found) = kernel.find_in_set(*SUSPECTS, &text[read..]) {
            // ASCII never joins what comes before it, so a stretch runs from one to the next.
            let start = text[read..read + found]
                .iter()
                .rposition(u8::is_ascii)
                .map_or(read, |at| read + at);
            read += found
                + text[read + found..]
                    .iter()
                    .take_while(|byte| !byte.is_ascii())
                    .count();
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
        if is_changed {
            String::from_utf8_lossy(&composed).into_owned()
        } else {
            text.to_owned()
        }
    }

    fn push_composed(&self, text: &str, composed: &mut Buffer) {
        // NFC also takes a few letters apart, and a set may have such a letter and lack its parts.
        let would_be_lost = |character: char| {
            !self.is_unicode()
                && self.has(character.into())
                && !NFC
                    .normalize_iter([character].into_iter())
                    .all(|new| self.has(new.into()))
        };
        let stays = |character: char| cluster::is_singleton(character) || would_be_lost(character);
        for piece in text.split_inclusive(stays) {
            let before = piece.strip_suffix(stays).unwrap_or(piece);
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
        for character in ('\0'..='\u{2FFFF}').filter(|&character| !cluster::is_singleton(character))
        {
            let text = format!(
                "é{character}\u{323} {} a\u{345}{character}",
                decomposer.normalize(&character.to_string())
            );
            assert!(
                codes.compose(Kernel::best(), text.as_bytes(), &mut composed)
                    || NFC.is_normalized(&text)
            );
            assert!(
                NFC.is_normalized(&text) || *composed == *NFC.normalize(&text).as_bytes(),
                "{character:?}"
            );
            assert!(
                SUSPECTS.has(character.to_string().as_bytes()[0])
                    || NFC.is_normalized(&character.to_string())
            );
        }
    }

    #[test]
    fn a_singleton_stays_itself_beside_what_composes() {
        let singletons: Vec<char> = ('\0'..='\u{2FFFF}')
            .filter(|&character| cluster::is_singleton(character))
            .collect();
        assert!(
            ['\u{2126}', '\u{212B}', '\u{FA19}', '\u{2F800}']
                .iter()
                .all(|known| singletons.contains(known))
        );
        for singleton in singletons {
            let text = format!("e\u{301}{singleton}e\u{301}");
            assert_eq!(Codes::default().composed(&text), format!("é{singleton}é"));
        }
    }
}
