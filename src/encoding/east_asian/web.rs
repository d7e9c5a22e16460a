//! One character at a time through encoding_rs, whose tables are the web's.
//!
//! A *code* is a character's bytes read as one big-endian number. The table generator
//! includes this file, so that it corrects exactly what the library computes.

use std::collections::HashMap;
use std::sync::LazyLock;

use encoding_rs::{DecoderResult, EUC_JP, EncoderResult, Encoding};

/// encoding_rs decodes JIS X 0212 but does not encode it.
static JIS_X_0212: LazyLock<HashMap<char, u32>> = LazyLock::new(|| {
    (0x8F_A1A1..=0x8F_FEFE)
        .filter(|code| code & 0xFF >= 0xA1)
        .filter_map(|code| Some((decode(EUC_JP, code)?, code)))
        .collect()
});

/// The character of `code`, if it is exactly one.
pub fn decode(base: &'static Encoding, code: u32) -> Option<char> {
    let bytes = &code.to_be_bytes()[(code | 1).leading_zeros() as usize / 8..];
    let mut units = [0; 8];
    let (result, _, written) = base
        .new_decoder_without_bom_handling()
        .decode_to_utf16_without_replacement(bytes, &mut units, true);
    let mut characters = char::decode_utf16(units[..written].iter().copied());
    match (result, characters.next(), characters.next()) {
        (DecoderResult::InputEmpty, Some(Ok(character)), None) => Some(character),
        _ => None,
    }
}

/// A code for `character` that `corrected` decodes back to it. This drops the web's silent
/// folds, and every code that the named encoding lacks.
pub fn encode(
    base: &'static Encoding,
    character: char,
    corrected: impl Fn(u32) -> Option<char>,
) -> Option<u32> {
    let round_trips = |code: &u32| corrected(*code) == Some(character);
    let mut bytes = [0; 16];
    let (result, _, written) = base.new_encoder().encode_from_utf8_without_replacement(
        character.encode_utf8(&mut [0; 4]),
        &mut bytes,
        true,
    );
    let code = bytes[..written]
        .iter()
        .fold(0, |code, &byte| code << 8 | u32::from(byte));
    match (result == EncoderResult::InputEmpty)
        .then_some(code)
        .filter(round_trips)
    {
        None if base == EUC_JP => JIS_X_0212.get(&character).copied().filter(round_trips),
        found => found,
    }
}
