//! Converts one character at a time through encoding_rs, whose tables are those of the web.
//!
//! A *code* is a character's bytes read as one big-endian number. The table generator
//! includes this file, so that it corrects exactly what the library computes.

use std::collections::HashMap;
use std::sync::LazyLock;

use encoding_rs::{DecoderResult, EUC_JP, EncoderResult, Encoding};

/// The EUC-JP code of each character of JIS X 0212, which encoding_rs decodes but does not encode.
/// Those codes are 8F and then two bytes from A1 to FE.
static JIS_X_0212: LazyLock<HashMap<char, u32>> = LazyLock::new(|| {
    (0x8F_A1A1..=0x8F_FEFE)
        .filter(|code| code & 0xFF >= 0xA1)
        .filter_map(|code| Some((decode(EUC_JP, code)?, code)))
        .collect()
});

/// Returns the character of `code`, if it is exactly one.
pub fn decode(base: &'static Encoding, code: u32) -> Option<char> {
    // The code 0 keeps one byte.
    let unused_bytes = (code | 1).leading_zeros() / u8::BITS;
    let bytes = &code.to_be_bytes()[unused_bytes as usize..];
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

/// Returns a code for `character` that `decode_corrected` turns back into it.
///
/// The round trip drops the web's silent folds, such as `¥` to the code of `\`, and every code
/// that `base` has but glibc's encoding lacks.
pub fn encode(
    base: &'static Encoding,
    character: char,
    decode_corrected: impl Fn(u32) -> Option<char>,
) -> Option<u32> {
    let round_trips = |code: &u32| decode_corrected(*code) == Some(character);
    let code = encode_unchecked(base, character).filter(round_trips);
    if code.is_none() && base == EUC_JP {
        return JIS_X_0212.get(&character).copied().filter(round_trips);
    }
    code
}

fn encode_unchecked(base: &'static Encoding, character: char) -> Option<u32> {
    let mut bytes = [0; 16];
    let (result, _, written) = base.new_encoder().encode_from_utf8_without_replacement(
        character.encode_utf8(&mut [0; 4]),
        &mut bytes,
        true,
    );
    if result != EncoderResult::InputEmpty {
        return None;
    }
    let code = bytes[..written]
        .iter()
        .fold(0, |code, &byte| (code << u8::BITS) | u32::from(byte));
    Some(code)
}
