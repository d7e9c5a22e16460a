//! Finds where glibc's Japanese, Chinese and Korean encodings differ from those of encoding_rs.

use std::collections::BTreeMap;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, SHIFT_JIS};

use crate::probe::{self, ICONV};
use crate::ranges::{self, Mapping};
use crate::web;

/// Returns the nearest encoding that encoding_rs has, if `name` is East Asian. This must agree
/// with `EastAsian::named` in the library.
pub fn base_of(name: &str) -> Option<&'static Encoding> {
    match name {
        "SHIFT_JIS" | "CP932" => Some(SHIFT_JIS),
        "EUC-JP" => Some(EUC_JP),
        "GB2312" | "GBK" => Some(GBK),
        "GB18030" => Some(GB18030),
        "BIG5" => Some(BIG5),
        "EUC-KR" | "CP949" => Some(EUC_KR),
        _ => None,
    }
}

/// Returns the corrections that turn `base` into glibc's encoding `name`.
pub fn mapping(name: &str, base: &'static Encoding) -> Mapping {
    let codes = probe::multi_byte_codes(name);
    let mut glibc_decoding = ICONV.decode_each(name, &codes);
    let mut web_decoding = BTreeMap::new();
    for &code in &codes {
        if let Some(character) = web::decode(base, code) {
            web_decoding.insert(code, character);
        }
    }
    let decoding = ranges::difference(&web_decoding, &glibc_decoding);

    // The probe separates its questions with these two, so it cannot ask about them.
    glibc_decoding.extend([(0x00, '\0'), (0x0A, '\n')]);
    let glibc_encoding = ICONV
        .encode_each(name, char::MAX, '\0')
        .expect("NUL separates");
    let mut web_encoding = BTreeMap::new();
    for character in '\0'..=char::MAX {
        let decode_corrected = |code| glibc_decoding.get(&code).copied();
        if let Some(code) = web::encode(base, character, decode_corrected) {
            web_encoding.insert(character, code);
        }
    }
    let encoding = ranges::difference(&web_encoding, &glibc_encoding);

    Mapping { decoding, encoding }
}
