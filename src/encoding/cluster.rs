//! Which characters belong with the one before them, as an accent does with its letter. A letter
//! and all that belongs with it are a *cluster*.

use std::ops::Range;

use icu_normalizer::properties::{
    CanonicalCombiningClassMapBorrowed, CanonicalDecompositionBorrowed, Decomposed,
};
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

use super::utf8;

/// No lower character joins the one before it, so most Latin text needs no lookup.
const FIRST_ACCENT: char = '\u{300}';

/// The first byte of [`FIRST_ACCENT`] in UTF-8.
const FIRST_ACCENT_LEAD: u8 = 0xCC;

/// No lower character is a singleton.
const FIRST_SINGLETON: char = '\u{340}';

/// This is more accents than any composed letter has. It bounds the work for each character.
const MOST_ACCENTS: usize = 30;

/// Returns whether `character` may belong with the one before it. This errs towards yes: it is
/// false only where every normal form leaves a boundary before the character.
#[inline]
pub(crate) fn joins_previous(character: char) -> bool {
    if character < FIRST_ACCENT {
        return false;
    }
    // What counts is the start of the decomposition: a half-width voicing mark becomes an accent.
    let nfkd = DecomposingNormalizerBorrowed::new_nfkd();
    let first = nfkd.normalize_iter([character].into_iter()).next();
    first.is_some_and(|first| may_be_composing_vowel(first) || is_accent(first))
}

fn is_accent(character: char) -> bool {
    CanonicalCombiningClassMapBorrowed::new().get_u8(character) != 0
}

/// Some scripts have vowels that compose with the letter before, though they are not accents.
fn may_be_composing_vowel(character: char) -> bool {
    matches!(
        character,
        '\u{900}'..='\u{DFF}' // Devanagari to Sinhala
            | '\u{102E}' // Myanmar
            | '\u{1160}'..='\u{11FF}' // Hangul's vowels and final consonants
            | '\u{1B35}' // Balinese
            | '\u{11000}'..='\u{16FFF}' // Brahmi and the scripts after it
    )
}

/// Returns whether Unicode's normal forms would swap `character` for one other character, as they
/// do the ohm sign and the compatibility ideographs. Legacy encodings and people's names keep the
/// two apart.
#[inline]
pub(crate) fn is_singleton(character: char) -> bool {
    if character < FIRST_SINGLETON {
        return false;
    }
    let decomposed = CanonicalDecompositionBorrowed::new().decompose(character);
    matches!(decomposed, Decomposed::Singleton(_))
}

/// Returns the range of the cluster around the offset `at` in valid `text`, and its composed form,
/// if that has fewer characters. For `e` and U+0301 it is `é`.
pub(crate) fn composed_around(text: &[u8], at: usize) -> Option<(Range<usize>, String)> {
    let (character, length) = utf8::first(&text[at..]);
    let next_byte = text.get(at + length);
    let accent_may_follow = next_byte.is_some_and(|&byte| byte >= FIRST_ACCENT_LEAD);
    if !joins_previous(character) && !accent_may_follow {
        return None;
    }

    let start = cluster_start(text, at)?;
    let (_, letter_length) = utf8::first(&text[start..]);
    let mut end = start + letter_length;
    let mut accents = 0;
    while end < text.len() && accents < MOST_ACCENTS {
        let (next, length) = utf8::first(&text[end..]);
        if !joins_previous(next) {
            break;
        }
        end += length;
        accents += 1;
    }
    if accents == 0 {
        return None;
    }

    let cluster = str::from_utf8(&text[start..end]).ok()?;
    let composed = ComposingNormalizerBorrowed::new_nfc().normalize(cluster);
    if composed.chars().count() > accents {
        return None;
    }
    Some((start..end, composed.into_owned()))
}

/// Returns the offset of the letter that the character at `at` is or belongs with, if that is near.
fn cluster_start(text: &[u8], at: usize) -> Option<usize> {
    let starts = (0..=at)
        .rev()
        .filter(|&start| !utf8::is_continuation(text[start]));
    starts.take(MOST_ACCENTS).find(|&start| {
        let (character, _) = utf8::first(&text[start..]);
        !joins_previous(character)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_composes_with_what_precedes_it_is_said_to_join() {
        let nfc = ComposingNormalizerBorrowed::new_nfc();
        let nfd = DecomposingNormalizerBorrowed::new_nfd();
        for text in ('\0'..='\u{2FFFF}')
            .map(String::from)
            .filter(|text| nfc.is_normalized(text))
        {
            assert!(
                nfd.normalize(&text).chars().skip(1).all(joins_previous),
                "{text:?}"
            );
        }
    }
}
