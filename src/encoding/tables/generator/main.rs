//! Writes the `.txt` files in the folder above from this machine's glibc:
//! `cargo run --release --example generate-tables`. Needs iconv and the locale sources.

mod best_fit;
mod names;
mod probe;
mod runs;
#[path = "../../east_asian/web.rs"]
mod web;

use std::collections::BTreeMap;
use std::{fs, io, path::Path};

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, MACINTOSH, SHIFT_JIS};
use probe::ICONV;
use rayon::prelude::*;

type Decoding = BTreeMap<u32, char>;

/// Encodings that the library computes without a table of their own.
const COMPUTED: &[&str] = &[
    "UTF-8",
    "UTF-16",
    "UTF-16LE",
    "UTF-16BE",
    "UTF-32",
    "UTF-32LE",
    "UTF-32BE",
    "UCS-2",
    "UCS-2BE",
    "UCS-4",
    "UCS-4LE",
    "UNICODE",
    "ISO-2022-JP",
];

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

fn web_base(name: &str) -> Option<&'static Encoding> {
    Some(match name {
        "SHIFT_JIS" | "CP932" => SHIFT_JIS,
        "EUC-JP" => EUC_JP,
        "GB2312" | "GBK" => GBK,
        "GB18030" => GB18030,
        "BIG5" => BIG5,
        "EUC-KR" | "CP949" => EUC_KR,
        _ => return None,
    })
}

/// Where glibc differs from encoding_rs, decoding and encoding.
fn east_asian(name: &str, base: &'static Encoding) -> [String; 2] {
    let codes = probe::multi_byte_codes(name);
    let mut decoding = ICONV.decode_each(name, &codes);
    let assumed: Decoding = codes
        .iter()
        .filter_map(|&code| Some((code, web::decode(base, code)?)))
        .collect();
    let decode_patches = runs::difference(&assumed, &decoding);
    decoding.extend([(0, '\0'), (0x0A, '\n')]);
    let encode = |character| {
        Some((
            character,
            web::encode(base, character, |code| decoding.get(&code).copied())?,
        ))
    };
    let encoding = ICONV
        .encode_each(name, char::MAX, '\0')
        .expect("NUL separates");
    [
        decode_patches,
        runs::difference(&('\0'..=char::MAX).filter_map(encode).collect(), &encoding),
    ]
}

/// Each byte's character, or nothing for an encoding that is not one character to a byte.
fn single_bytes(name: &str) -> Option<Decoding> {
    let mut table = Decoding::new();
    for byte in 0..=u8::MAX {
        let output = ICONV.run(&["-f", name, "-t", "UTF-8"], &[byte]);
        if output.status.success() {
            table.insert(
                byte.into(),
                String::from_utf8(output.stdout).ok()?.parse().ok()?,
            );
        } else if String::from_utf8_lossy(&output.stderr).contains("incomplete")
            && !COMBINING.contains(&name)
        {
            return None;
        }
    }
    Some(table)
}

fn combinations(name: &str) -> Decoding {
    let extended = |starts: Vec<u32>| -> Decoding {
        let starts = starts.into_iter();
        let codes: Vec<u32> = starts
            .flat_map(|start| (0x20..=0xFF).map(move |byte| start << 8 | byte))
            .collect();
        ICONV.decode_each(name, &codes)
    };
    let mut table = extended((1..=0xFF).filter(|&byte| byte != 0x0A).collect());
    table.extend(extended(table.keys().copied().collect()));
    table
}

/// The whole decoding table, and where encoding differs from its inverse.
fn single_byte(name: &str) -> Option<[String; 2]> {
    if name == "MACINTOSH" {
        let apple: Decoding = (0..=0xFF)
            .filter_map(|code| Some((code, web::decode(MACINTOSH, code)?)))
            .collect();
        return Some([runs::difference(&Decoding::new(), &apple), String::new()]);
    }
    let mut decoding = single_bytes(name)?;
    let mut encoding = decoding
        .values()
        .find_map(|&separator| ICONV.encode_each(name, '\u{FFFF}', separator))?;
    if COMBINING.contains(&name) {
        decoding.extend(combinations(name));
    }
    if ("CP1250".."CP1259").contains(&name) {
        for control in '\u{80}'..='\u{9F}' {
            if *decoding.entry(control.into()).or_insert(control) == control {
                encoding.insert(control, control.into());
            }
        }
    }
    let inverse = decoding
        .iter()
        .rev()
        .map(|(&code, &character)| (character, code))
        .collect();
    Some([
        runs::difference(&Decoding::new(), &decoding),
        runs::difference(&inverse, &encoding),
    ])
}

/// An encoding's line in `names.txt`, and in `mappings.txt` if it has one.
fn lines(names: &[String]) -> (String, String) {
    let name = names[0].as_str();
    let (kind, mapping) = match web_base(name) {
        Some(base) => ("multi", Some(east_asian(name, base))),
        None if COMPUTED.contains(&name) => ("multi", None),
        None => single_byte(name).map_or(("absent", None), |mapping| ("single", Some(mapping))),
    };
    let mapping = mapping.map(|[decode, encode]| format!("{name}\t{decode}\t{encode}\n"));
    (
        format!("{kind} {}\n", names.join(" ")),
        mapping.unwrap_or_default(),
    )
}

fn main() -> io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/encoding/tables");
    let (names, mappings): (String, String) =
        names::read().par_iter().map(|names| lines(names)).unzip();
    fs::write(folder.join("names.txt"), names)?;
    fs::write(folder.join("mappings.txt"), mappings)?;
    fs::write(folder.join("best_fit.txt"), best_fit::table())
}
