//! Which characters belong with the one before them, as an accent does with its letter.

use icu_normalizer::properties::{
    CanonicalCombiningClassMapBorrowed, CanonicalDecompositionBorrowed, Decomposed,
};
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

use super::utf8;

/// False only where every normal form leaves a boundary before `character`.
#[inline]
pub(crate) fn joins_previous(character: char) -> bool {
    // Hangul's and the Indic scripts' vowels compose, though they are not accents.
    let joins = |first: char| {
        matches!(u32::from(first), 0x900..=0xDFF | 0x102E | 0x1160..=0x11FF | 0x1B35 | 0x1_1000..=0x1_6FFF)
            || CanonicalCombiningClassMapBorrowed::new().get_u8(first) != 0
    };
    character >= '\u{300}'
        && DecomposingNormalizerBorrowed::new_nfkd()
            .normalize_iter([character].into_iter())
            .next()
            .is_some_and(joins)
}

/// Whether Unicode's normal forms would swap `character` for one other character, as they do the
/// ohm sign and the compatibility ideographs. Legacy encodings and people's names keep the two apart.
#[inline]
pub(crate) fn is_singleton(character: char) -> bool {
    character >= '\u{340}'
        && matches!(
            CanonicalDecompositionBorrowed::new().decompose(character),
            Decomposed::Singleton(_)
        )
}

/// The letter and accents around `at` in valid `text`, and their composed form if that is shorter.
/// More accents than any composed letter has are left out.
pub(crate) fn composed_around(text: &[u8], at: usize) -> Option<(std::ops::Range<usize>, String)> {
    const MOST_ACCENTS: usize = 30;
    let (character, length) = utf8::first(&text[at..]);
    (joins_previous(character) || text.get(at + length).is_some_and(|&next| next >= 0xCC))
        .then_some(())?;
    let starts = (0..=at)
        .rev()
        .filter(|&start| !utf8::is_continuation(text[start]));
    let start = starts
        .take(MOST_ACCENTS)
        .find(|&start| !joins_previous(utf8::first(&text[start..]).0))?;
    let (mut end, mut count) = (start + utf8::first(&text[start..]).1, 1);
    while end < text.len() && count <= MOST_ACCENTS && joins_previous(utf8::first(&text[end..]).0) {
        (end, count) = (end + utf8::first(&text[end..]).1, count + 1);
    }
    let cluster = str::from_utf8(&text[start..end]).ok()?;
    if count == 1 {
        return None;
    }
    let composed = ComposingNormalizerBorrowed::new_nfc().normalize(cluster);
    (composed.chars().count() < count).then(|| (start..end, composed.into_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_composes_with_what_precedes_it_is_said_to_join() {
        let (nfc, nfd) = (
            ComposingNormalizerBorrowed::new_nfc(),
            DecomposingNormalizerBorrowed::new_nfd(),
        );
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
