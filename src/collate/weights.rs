//! The plain statement of what each piece of text weighs. `levels` tabulates it.

use icu_normalizer::DecomposingNormalizerBorrowed;
use icu_normalizer::properties::CanonicalCombiningClassMapBorrowed;

use crate::charset::{Charset, Element, LevelKind, Numbering, Weight};
use crate::encoding::{cluster, text};

/// The elements of `text`, taking the longest contraction at each place.
pub(crate) fn elements(charset: &Charset, text: &[u8]) -> Vec<Element> {
    let (mut rest, mut found) = (text, Vec::new());
    while !rest.is_empty() {
        let (unit, length) = text::first(rest);
        let (length, elements) = match charset.collation.weights.longest_contraction(rest) {
            Some((length, given)) => (length, given.clone()),
            None => (length, of_unit(charset, unit)),
        };
        found.extend(elements);
        rest = &rest[length..];
    }
    found
}

pub(super) fn of_unit(charset: &Charset, unit: u32) -> Vec<Element> {
    let (codes, levels) = (&charset.codes, &charset.collation.levels);
    let alike = |value: u32| vec![Some(Weight::new(value)); levels.len()];
    let code = |unit: u32| codes.code(unit).unwrap_or(Weight::LACKING + unit);
    let Some(character) = char::from_u32(unit) else {
        return vec![alike(code(unit))];
    };
    if let Some(given) = charset
        .collation
        .weights
        .get(character.encode_utf8(&mut [0; 4]))
    {
        return given.clone();
    }
    if codes.numbering == Numbering::Utf16 && unit > 0xFFFF {
        return character
            .encode_utf16(&mut [0; 2])
            .iter()
            .map(|&half| alike(half.into()))
            .collect();
    }
    let splits_accents = levels
        .iter()
        .any(|level| matches!(level.kind, LevelKind::Letter | LevelKind::Accent));
    if splits_accents && codes.has(unit) && !cluster::is_singleton(character) {
        let pieces: Vec<char> = DecomposingNormalizerBorrowed::new_nfd()
            .normalize_iter([character].into_iter())
            .collect();
        if pieces != [character] {
            return pieces
                .into_iter()
                .flat_map(|piece| of_unit(charset, piece.into()))
                .collect();
        }
    }
    let is_accent =
        splits_accents && CanonicalCombiningClassMapBorrowed::new().get_u8(character) != 0;
    let weigh = |kind: LevelKind| match kind {
        LevelKind::Code => Some(code(unit)),
        LevelKind::Caseless => Some(code(charset.to_upper(unit))),
        LevelKind::Letter => (!is_accent).then(|| code(charset.to_lower(unit))),
        LevelKind::Accent => Some(if is_accent { unit } else { 0 }),
        LevelKind::Case => (!is_accent).then(|| case_weight(charset, unit)),
    };
    vec![
        levels
            .iter()
            .map(|level| weigh(level.kind).map(Weight::new))
            .collect(),
    ]
}

/// Zero for a small letter, and one for its capital. A second capital of the same letter, as the
/// kelvin sign is of `k`, weighs more, or nothing would tell it from the first.
fn case_weight(charset: &Charset, unit: u32) -> u32 {
    let small = charset.to_lower(unit);
    let usual_capital = charset.to_upper(small);
    if small == unit {
        0
    } else if usual_capital == unit || usual_capital == small {
        1
    } else {
        unit
    }
}

/// The weights of `elements` at one level, in the order that they are compared.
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

pub(super) fn show_unit(unit: u32) -> String {
    text::as_bad_byte(unit).map_or(unit.to_string(), |byte| format!("\\x{byte:02X}"))
}
