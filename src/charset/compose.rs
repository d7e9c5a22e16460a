//! Composes text: a letter and its accents become the one character that they are equivalent to.
//!
//! This is Unicode's normal form NFC, with two exceptions. A *singleton*, which NFC would swap for
//! one other character as it does the ohm sign for omega, stays as it is. So does a character of
//! the profile that NFC would take apart into pieces that the profile lacks.

use std::ops::Range;
use std::sync::LazyLock;

use icu_normalizer::ComposingNormalizerBorrowed;

use super::codes::CodeTable;
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Buffer, Kernel, cluster};

const NFC: ComposingNormalizerBorrowed = ComposingNormalizerBorrowed::new_nfc();

/// The first bytes in UTF-8 of every character that composing can change or move. They begin the
/// combining accents and Greek (CC to CE), rare Cyrillic (D2), Hebrew to kana (D6 to E3), and some
/// later blocks. Western and Russian letters, the common ideographs and most of Hangul have none of
/// them, so a search for these bytes skips most text.
static COMPOSING_LEADS: LazyLock<ByteSet> = LazyLock::new(|| {
    ByteSet::new(|byte| matches!(byte, 0xCC..=0xCE | 0xD2 | 0xD6..=0xE3 | 0xEA | 0xEF | 0xF0))
});

/// Returns the next stretch of `text`, from the offset `from` on, that composing might change.
///
/// ASCII never joins what comes before it. So a stretch that begins at one ASCII character and ends
/// before the next can be composed without looking at the rest.
#[inline]
fn next_stretch(kernel: Kernel, text: &[u8], from: usize) -> Option<Range<usize>> {
    let found = from + kernel.find_in_set(*COMPOSING_LEADS, &text[from..])?;
    let start = match text[from..found].iter().rposition(u8::is_ascii) {
        Some(last_ascii) => from + last_ascii,
        None => from,
    };
    let end = match text[found..].iter().position(u8::is_ascii) {
        Some(next_ascii) => found + next_ascii,
        None => text.len(),
    };
    Some(start..end)
}

impl CodeTable {
    /// Puts the composed form of `text` in `composed`, and returns true. If `text` is in NFC
    /// already it copies nothing, and returns false.
    pub(crate) fn compose(&self, kernel: Kernel, text: &[u8], composed: &mut Buffer) -> bool {
        composed.clear();
        // `composed` stands for `text[..copied]`, and `text[copied..searched]` needs no change.
        let mut copied = 0;
        let mut searched = 0;
        while let Some(stretch) = next_stretch(kernel, text, searched) {
            searched = stretch.end;
            let (_, unnormalized) = NFC.split_normalized_utf8(&text[stretch.clone()]);
            if unnormalized.is_empty() {
                continue;
            }
            composed.push(&text[copied..stretch.start]);
            copied = stretch.end;
            for chunk in text[stretch].utf8_chunks() {
                self.push_composed(chunk.valid(), composed);
                composed.push(chunk.invalid());
            }
        }

        if copied == 0 {
            return false;
        }
        composed.push(&text[copied..]);
        true
    }

    /// Returns the composed form of `text`.
    pub(crate) fn composed(&self, text: &str) -> String {
        let mut composed = Buffer::default();
        let is_changed = self.compose(Kernel::PLAIN, text.as_bytes(), &mut composed);
        if is_changed {
            String::from_utf8_lossy(&composed).into_owned()
        } else {
            text.to_owned()
        }
    }

    /// Appends `text`, with NFC applied between the characters that must stay as they are.
    fn push_composed(&self, text: &str, composed: &mut Buffer) {
        let must_stay =
            |character| cluster::is_singleton(character) || self.is_lost_by_nfc(character);
        let mut start = 0;
        for (at, staying) in text.match_indices(must_stay) {
            composed.push(NFC.normalize(&text[start..at]).as_bytes());
            composed.push(staying.as_bytes());
            start = at + staying.len();
        }
        composed.push(NFC.normalize(&text[start..]).as_bytes());
    }

    /// NFC takes a few letters apart, and a set may have such a letter and lack its parts.
    fn is_lost_by_nfc(&self, character: char) -> bool {
        if self.is_unicode() || !self.has(character.into()) {
            return false;
        }
        NFC.normalize_iter(std::iter::once(character))
            .any(|part| !self.has(part.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lead_bytes_find_all_that_composing_changes() {
        let codes = CodeTable::default();
        let mut composed = Buffer::default();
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
                COMPOSING_LEADS.has(character.to_string().as_bytes()[0])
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
            assert_eq!(
                CodeTable::default().composed(&text),
                format!("é{singleton}é")
            );
        }
    }
}
