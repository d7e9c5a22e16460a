//! What the property tests share: fixed seeds, and awkward text in many encodings.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::buffer::Buffer;
use super::definition::Encoding;
use super::east_asian::ShiftWriter;
use super::kernel::Kernel;

/// This has at least one of each kind of codec. UTF-8 is listed twice, to be drawn more often.
pub(crate) const ENCODINGS: &[&str] = &[
    "UTF-8",
    "UTF-8",
    "UTF-16LE",
    "UTF-16BE",
    "UTF-16",
    "UTF-32LE",
    "UTF-32BE",
    "UCS-2",
    "ASCII",
    "ISO-8859-1",
    "CP1252",
    "KOI8-R",
    "IBM437",
    "IBM037",
    "TIS-620",
    "DIN_66003",
    "CP1258",
    "CP1255",
    "ISO_6937",
    "SHIFT_JIS",
    "CP932",
    "EUC-JP",
    "ISO-2022-JP",
    "GBK",
    "GB18030",
    "BIG5",
    "CP949",
];

/// What random text is made of. Each piece is hard for some codec, kernel or repair.
const PIECES: &[&str] = &[
    "a",
    "e",
    "Z",
    " ",
    "^",
    "0",
    "\\~",
    "\0",
    "\x1B",
    "plain ASCII that fills a good part of one vector",
    "é",
    "ÿß",
    "Ã©â€™",
    "Ä",
    "€’",
    "Жук",
    "ไทย",
    "e\u{301}",
    "\u{5E9}\u{5BC}\u{5C1}",
    "亜あ",
    "ｱｲ",
    "タソ表",
    "¥‾",
    "丂",
    "中文",
    "한글",
    "😀",
    "\u{FEFF}",
    "\u{85}",
    "\r",
];

/// Runs `cases` from a fixed seed. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more or
/// other cases.
pub(crate) fn seeded(cases: u32) -> Config {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1995),
        failure_persistence: None,
        ..Config::default()
    };
    proptest::test_runner::contextualize_config(config)
}

/// Draws one of the kernels that this CPU can run.
pub(crate) fn kernels() -> impl Strategy<Value = Kernel> {
    select(
        Kernel::available()
            .into_iter()
            .map(|(_, kernel)| kernel)
            .collect::<Vec<_>>(),
    )
}

/// Draws text from a few pieces, so that each kernel gets long runs that suit it.
pub(crate) fn text() -> impl Strategy<Value = String> {
    let line_ends = select(vec![&[][..], &["\n"], &["\r\n", "\n"]]);
    (prop::collection::vec(select(PIECES), 1..7), line_ends).prop_flat_map(|(pieces, line_ends)| {
        prop::collection::vec(select([&pieces[..], line_ends].concat()), 0..250)
            .prop_map(|pieces| pieces.concat())
    })
}

/// Encodes `text` with the plain code, and leaves out the characters that the encoding lacks.
pub(crate) fn encode(encoding: &Encoding, text: &str) -> Vec<u8> {
    let mut bytes = Buffer::default();
    for character in text.chars() {
        if let Some(encoded) = encoding.encode_character(character) {
            bytes.push(&encoded);
        }
    }
    if encoding.is_stateful() {
        ShiftWriter::default().convert(&bytes).to_vec()
    } else {
        bytes.to_vec()
    }
}

/// Draws bytes for [`damaged`] to insert, each with its place: none, one or two, or dozens.
pub(crate) fn damage() -> impl Strategy<Value = Vec<(prop::sample::Index, u8)>> {
    prop_oneof![2 => Just(0), 2 => 1..3usize, 1 => 20..90usize]
        .prop_flat_map(|count| prop::collection::vec(any::<(prop::sample::Index, u8)>(), count))
}

pub(crate) fn damaged(mut bytes: Vec<u8>, damage: &[(prop::sample::Index, u8)]) -> Vec<u8> {
    for (place, byte) in damage {
        bytes.insert(place.index(bytes.len() + 1), *byte);
    }
    bytes
}
