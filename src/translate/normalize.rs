//! Puts text in a normal form.

use icu_normalizer::{
    ComposingNormalizerBorrowed as Composer, DecomposingNormalizerBorrowed as Decomposer,
};

use super::options::Normalization;

impl Normalization {
    /// Returns valid `text` in this form. The result is held in `normalized`.
    pub(super) fn apply<'a>(self, text: &[u8], normalized: &'a mut String) -> &'a [u8] {
        normalized.clear();
        // Writing to a string cannot fail.
        let _ = match self {
            Self::Nfc => Composer::new_nfc().normalize_utf8_to(text, normalized),
            Self::Nfkc => Composer::new_nfkc().normalize_utf8_to(text, normalized),
            Self::Nfd => Decomposer::new_nfd().normalize_utf8_to(text, normalized),
            Self::Nfkd => Decomposer::new_nfkd().normalize_utf8_to(text, normalized),
        };
        normalized.as_bytes()
    }
}
