//! Every encoding's whole repertoire, both ways, against glibc's iconv.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::probe::{Converter, ICONV, bytes_of, multi_byte_codes};
use crate::support::{BINARY, run};

const OURS: Converter = Converter(&[BINARY, "translate"]);

const EAST_ASIAN: &[&str] = &[
    "SHIFT_JIS",
    "CP932",
    "EUC-JP",
    "GB2312",
    "GBK",
    "GB18030",
    "BIG5",
    "EUC-KR",
    "CP949",
];

/// The single-byte encodings in which two bytes may make one character.
const COMBINING: &[&str] = &[
    "CP1255",
    "CP1258",
    "TCVN5712-1",
    "ISO_6937",
    "ISO_6937-2",
    "T.61-8BIT",
    "ANSI_X3.110",
];

fn is_unicode(name: &str) -> bool {
    ["UTF", "UCS", "UNICODE"]
        .iter()
        .any(|prefix| name.starts_with(prefix))
}

fn names() -> Vec<String> {
    run("mcharset list encodings | cut -d' ' -f1", "")
        .text()
        .lines()
        .map(String::from)
        .collect()
}

fn convert(converter: Converter, from: &str, to: &str, input: &[u8]) -> Vec<u8> {
    converter.run(&["-c", "-f", from, "-t", to], input).stdout
}

#[track_caller]
fn assert_same(from: &str, to: &str, input: &[u8]) {
    let ours = convert(OURS, from, to, input);
    let theirs = convert(ICONV, from, to, input);
    let same = ours
        .iter()
        .zip(&theirs)
        .take_while(|(one, other)| one == other)
        .count();
    assert!(
        ours == theirs && !ours.is_empty(),
        "{from} to {to} differs at byte {same}"
    );
}

/// Tells whether mcharset differs from iconv on this byte by design. See `docs/encodings.md`.
fn is_deliberate(name: &str, byte: u8) -> bool {
    let is_hole = || {
        ICONV
            .run(&["-f", name, "-t", "UTF-8"], &[byte])
            .stdout
            .is_empty()
    };
    match byte {
        0xC6 | 0xF0 => name == "MACINTOSH",
        0x80..=0x9F => name.starts_with("CP125") && is_hole(),
        _ => false,
    }
}

#[test]
fn every_name_of_iconvs_is_known_or_declined() {
    let line = "iconv -l | sed 's,/*$,,' | while read -r name; \
        do mcharset translate -f \"$name\" </dev/null; done; true";
    let complaints = run(line, "").stderr;
    assert_eq!(
        complaints
            .lines()
            .find(|line| !line.contains("not supported")),
        None
    );
}

fn is_single_byte(name: &str) -> bool {
    !is_unicode(name) && !EAST_ASIAN.contains(&name) && name != "ISO-2022-JP"
}

/// Returns each of `bytes` and each pair of them as a code, except for NUL and the line feed.
fn singles_and_pairs(bytes: &[u8]) -> Vec<u32> {
    let singles: Vec<u8> = bytes
        .iter()
        .copied()
        .filter(|&byte| byte != 0 && byte != b'\n')
        .collect();
    let mut codes: Vec<u32> = singles.iter().copied().map(u32::from).collect();
    for &first in &singles {
        for &second in &singles {
            codes.push(u32::from(u16::from_be_bytes([first, second])));
        }
    }
    codes
}

fn assert_same_single_byte_encoding(name: &str) {
    let (deliberate, bytes): (Vec<u8>, Vec<u8>) =
        (0..=255).partition(|&byte| is_deliberate(name, byte));
    if COMBINING.contains(&name) {
        let codes = singles_and_pairs(&bytes);
        assert!(
            OURS.decode_each(name, &codes) == ICONV.decode_each(name, &codes),
            "{name}"
        );
    } else {
        assert_same(name, "UTF-8", &bytes);
    }

    // What either program makes of a byte on which they differ by design is not encoded.
    let excused = [OURS, ICONV]
        .map(|converter| convert(converter, name, "UTF-8", &deliberate))
        .concat();
    let excused = String::from_utf8(excused).unwrap();
    let text: String = ('\0'..='\u{FFFF}')
        .filter(|&character| !excused.contains(character))
        .collect();
    assert_same("UTF-8", name, text.as_bytes());
}

#[test]
fn single_byte_encodings() {
    let mut names = names();
    names.retain(|name| is_single_byte(name));
    assert!(names.len() >= 230);
    names
        .par_iter()
        .for_each(|name| assert_same_single_byte_encoding(name));
}

#[test]
fn east_asian_encodings() {
    EAST_ASIAN.par_iter().for_each(|name| {
        let codes = multi_byte_codes(name);
        let decoding: BTreeMap<u32, char> = ICONV.decode_each(name, &codes);
        assert!(
            OURS.decode_each(name, &codes) == decoding,
            "decoding {name}"
        );
        assert!(
            OURS.encode_each(name, char::MAX, '\0').unwrap()
                == ICONV.encode_each(name, char::MAX, '\0').unwrap(),
            "{name}"
        );
        // Unbroken by separators, the same repertoire goes through the kernels.
        assert_same(
            name,
            "UTF-8",
            &decoding
                .keys()
                .flat_map(|&code| bytes_of(code))
                .collect::<Vec<_>>(),
        );
        assert_same(
            "UTF-8",
            name,
            decoding.values().collect::<String>().as_bytes(),
        );
    });
}

#[test]
fn unicode_forms_and_iso_2022_jp() {
    let text = ('\0'..=char::MAX).collect::<String>() + "a¥b c¥\\‾~日¥\n";
    for name in names()
        .iter()
        .filter(|name| is_unicode(name) || *name == "ISO-2022-JP")
    {
        assert_same("UTF-8", name, text.as_bytes());
        assert_same(
            name,
            "UTF-8",
            &convert(ICONV, "UTF-8", name, text.as_bytes()),
        );
    }
}

#[test]
fn a_real_dictionary() {
    let edict = std::fs::read("/usr/share/edict/edict").unwrap();
    for to in ["UTF-8", "UTF-16BE", "CP932", "ISO-2022-JP"] {
        assert_same("EUC-JP", to, &edict);
        assert_same(to, "EUC-JP", &convert(ICONV, "EUC-JP", to, &edict));
    }
}
