//! Reads the tables of glibc's single-byte encodings.

use std::collections::BTreeMap;

use encoding_rs::MACINTOSH;

use crate::probe::ICONV;
use crate::ranges::{self, Mapping};
use crate::web;

/// The character of each code. A code is a character's bytes, read as one big-endian number.
type Decoding = BTreeMap<u32, char>;

/// Encodings of single bytes in which a letter and an accent may form one character.
const COMBINING: &[&str] = &[
    "CP1255",
    "CP1258",
    "TCVN5712-1",
    "ISO_6937",
    "ISO_6937-2",
    "T.61-8BIT",
    "ANSI_X3.110",
];

/// Returns the whole decoding table, and where encoding differs from its inverse. Returns `None`
/// if `name` turns out not to be a single-byte encoding.
pub fn mapping(name: &str) -> Option<Mapping> {
    if name == "MACINTOSH" {
        return Some(apple_mapping());
    }

    let mut decoding = decode_each_byte(name)?;
    // Not every encoding has NUL or a line feed, so each character is tried as the separator.
    let mut encoding = decoding
        .values()
        .find_map(|&separator| ICONV.encode_each(name, '\u{FFFF}', separator))?;
    if COMBINING.contains(&name) {
        decoding.extend(combinations(name));
    }
    if ("CP1250"..="CP1258").contains(&name) {
        add_c1_controls(&mut decoding, &mut encoding);
    }

    // The highest code comes first, so a character that has several ends up with its lowest.
    let mut inverse = BTreeMap::new();
    for (&code, &character) in decoding.iter().rev() {
        inverse.insert(character, code);
    }
    Some(Mapping {
        decoding: ranges::difference(&Decoding::new(), &decoding),
        encoding: ranges::difference(&inverse, &encoding),
    })
}

/// glibc differs from Apple's own table in two bytes, and encoding_rs has Apple's.
fn apple_mapping() -> Mapping {
    let decoding: Decoding = (0..=0xFF)
        .filter_map(|code| Some((code, web::decode(MACINTOSH, code)?)))
        .collect();
    Mapping {
        decoding: ranges::difference(&Decoding::new(), &decoding),
        encoding: String::new(),
    }
}

/// Maps the unassigned bytes from 80 to 9F to the C1 control codes, both ways, as Windows does.
fn add_c1_controls(decoding: &mut Decoding, encoding: &mut BTreeMap<char, u32>) {
    for control in '\u{80}'..='\u{9F}' {
        let code = u32::from(control);
        let character = *decoding.entry(code).or_insert(control);
        if character == control {
            encoding.insert(control, code);
        }
    }
}

/// Returns each byte's character, or `None` if the encoding is not one character to a byte.
fn decode_each_byte(name: &str) -> Option<Decoding> {
    let mut table = Decoding::new();
    for byte in 0..=u8::MAX {
        let output = ICONV.run(&["-f", name, "-t", "UTF-8"], &[byte]);
        if output.status.success() {
            let text = String::from_utf8(output.stdout).ok()?;
            let character = text.parse().ok()?;
            table.insert(byte.into(), character);
            continue;
        }
        // A byte that waits for another is a lead byte, unless it is an accent that combines.
        let is_incomplete = String::from_utf8_lossy(&output.stderr).contains("incomplete");
        if is_incomplete && !COMBINING.contains(&name) {
            return None;
        }
    }
    Some(table)
}

/// Returns the codes of two and of three bytes that decode as one character.
fn combinations(name: &str) -> Decoding {
    // The probe cannot ask about NUL or the line feed.
    let first_bytes = (0x01..=0xFF).filter(|&byte| byte != 0x0A);
    let mut table = decode_with_another_byte(name, first_bytes);
    let triples = decode_with_another_byte(name, table.keys().copied());
    table.extend(triples);
    table
}

/// Tries each of `prefixes` with each byte from 20 to FF after it.
fn decode_with_another_byte(name: &str, prefixes: impl Iterator<Item = u32>) -> Decoding {
    let mut codes = Vec::new();
    for prefix in prefixes {
        codes.extend((0x20..=0xFF).map(|byte| (prefix << u8::BITS) | byte));
    }
    ICONV.decode_each(name, &codes)
}
