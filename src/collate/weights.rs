//! Says what each piece of text weighs under a profile. This is the plain and slow statement of the
//! rules: `levels` caches its answers, and the tests compare keys with it.
//!
//! An *element* has a weight, or none, for each level. A *unit* is a code point or the stand-in for
//! a bad byte.

use icu_normalizer::DecomposingNormalizerBorrowed;
use icu_normalizer::properties::CanonicalCombiningClassMapBorrowed;

use crate::charset::{Charset, Element, LevelKind, Numbering, Weight};
use crate::encoding::{cluster, text};

/// At a level of accents, every character that is not an accent has this weight.
const NO_ACCENT: u32 = 0;

/// The weights at a level of case.
const SMALL_OR_CASELESS: u32 = 0;
const CAPITAL: u32 = 1;

/// Returns the elements of `text`, taking the longest contraction at each place.
pub(crate) fn elements(charset: &Charset, text: &[u8]) -> Vec<Element> {
    let mut elements = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        if let Some((length, given)) = charset.collation.weights.longest_contraction(rest) {
            elements.extend_from_slice(given);
            rest = &rest[length..];
        } else {
            let (unit, length) = text::first(rest);
            elements.extend(of_unit(charset, unit));
            rest = &rest[length..];
        }
    }
    elements
}

/// Returns the elements of a unit that is not part of a contraction.
pub(super) fn of_unit(charset: &Charset, unit: u32) -> Vec<Element> {
    let collation = &charset.collation;
    let at_every_level = |value: u32| vec![Some(Weight::new(value)); collation.levels.len()];

    let Some(character) = char::from_u32(unit) else {
        return vec![at_every_level(code_weight(charset, unit))];
    };
    if let Some(given) = collation.weights.get(character.encode_utf8(&mut [0; 4])) {
        return given.clone();
    }

    // Where the codes are those of UTF-16, a character past U+FFFF collates as its two surrogates.
    if charset.codes.numbering == Numbering::Utf16 && character.len_utf16() == 2 {
        let mut surrogates = [0; 2];
        character.encode_utf16(&mut surrogates);
        return surrogates.map(|half| at_every_level(half.into())).into();
    }

    let splits_accents = collation
        .levels
        .iter()
        .any(|level| matches!(level.kind, LevelKind::Letter | LevelKind::Accent));
    if splits_accents && let Some(parts) = letter_and_accents(charset, character) {
        let elements_of = |part: char| of_unit(charset, part.into());
        return parts.into_iter().flat_map(elements_of).collect();
    }

    let combining_classes = CanonicalCombiningClassMapBorrowed::new();
    let is_accent = splits_accents && combining_classes.get_u8(character) != 0;
    let element = collation
        .levels
        .iter()
        .map(|level| weight_by_kind(charset, level.kind, unit, is_accent))
        .collect();
    vec![element]
}

/// Returns the characters that `character` decomposes into, or `None` if it is weighed whole.
///
/// One that the profile lacks stays whole, so that it follows all that the profile has. So does one
/// that would only be swapped for another, as the ohm sign would for omega, so that the two differ.
fn letter_and_accents(charset: &Charset, character: char) -> Option<Vec<char>> {
    if !charset.codes.has(character.into()) || cluster::is_singleton(character) {
        return None;
    }
    let parts: Vec<char> = DecomposingNormalizerBorrowed::new_nfd()
        .normalize_iter(std::iter::once(character))
        .collect();
    if parts == [character] {
        return None;
    }
    Some(parts)
}

/// Returns the weight of a unit that the profile gives none, or `None` if the level ignores it.
fn weight_by_kind(
    charset: &Charset,
    kind: LevelKind,
    unit: u32,
    is_accent: bool,
) -> Option<Weight> {
    let value = match kind {
        LevelKind::Code => code_weight(charset, unit),
        LevelKind::Caseless => code_weight(charset, charset.to_upper(unit)),
        LevelKind::Letter | LevelKind::Case if is_accent => return None,
        LevelKind::Letter => code_weight(charset, charset.to_lower(unit)),
        LevelKind::Case => case_weight(charset, unit),
        LevelKind::Accent if is_accent => unit,
        LevelKind::Accent => NO_ACCENT,
    };
    Some(Weight::new(value))
}

/// A unit that the profile lacks follows all that it has, in the order of code points.
fn code_weight(charset: &Charset, unit: u32) -> u32 {
    charset.codes.code(unit).unwrap_or(Weight::LACKING + unit)
}

fn case_weight(charset: &Charset, unit: u32) -> u32 {
    let small = charset.to_lower(unit);
    let usual_capital = charset.to_upper(small);
    if small == unit {
        SMALL_OR_CASELESS
    } else if usual_capital == unit || usual_capital == small {
        CAPITAL
    } else {
        // This is a second capital of the same letter, as the kelvin sign is of `k`. It weighs
        // more, or nothing would tell it from the first.
        unit
    }
}

/// Returns the weights of `elements` at one level, in the order in which they are compared.
pub(super) fn at_level(charset: &Charset, elements: &[Element], level: usize) -> Vec<Weight> {
    let mut weights: Vec<Weight> = elements
        .iter()
        .filter_map(|element| element[level])
        .collect();
    if charset.collation.levels[level].is_backward {
        weights.reverse();
    }
    weights
}
