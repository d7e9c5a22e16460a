//! Writes the `.txt` files in the folder above from the installed glibc. It needs iconv and the
//! locale sources, and is run by `cargo run --release --example generate-tables`.
//!
//! `tables/mod.rs` describes the files.

mod best_fit;
mod east_asian;
mod names;
mod probe;
mod ranges;
mod single_byte;
#[path = "../../east_asian/web.rs"]
mod web;

use std::{fs, io, path::Path};

use ranges::Mapping;
use rayon::prelude::*;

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

/// How the library is to convert one of glibc's encodings.
enum Support {
    SingleByte(Mapping),
    EastAsian(Mapping),
    Computed,
    Absent,
}

impl Support {
    /// Questions iconv about the encoding whose main name is `name`.
    fn of(name: &str) -> Self {
        if let Some(base) = east_asian::base_of(name) {
            Self::EastAsian(east_asian::mapping(name, base))
        } else if COMPUTED.contains(&name) {
            Self::Computed
        } else if let Some(mapping) = single_byte::mapping(name) {
            Self::SingleByte(mapping)
        } else {
            Self::Absent
        }
    }

    /// Returns the word that begins the encoding's line in `names.txt`.
    fn keyword(&self) -> &'static str {
        match self {
            Self::SingleByte(_) => "single",
            Self::EastAsian(_) | Self::Computed => "multi",
            Self::Absent => "absent",
        }
    }
}

fn main() -> io::Result<()> {
    let encodings = names::read();
    let supports: Vec<Support> = encodings
        .par_iter()
        .map(|names| Support::of(&names[0]))
        .collect();

    let mut names_file = String::new();
    let mut mappings_file = String::new();
    for (names, support) in encodings.iter().zip(supports) {
        names_file += &format!("{} {}\n", support.keyword(), names.join(" "));
        if let Support::SingleByte(mapping) | Support::EastAsian(mapping) = support {
            let Mapping { decoding, encoding } = mapping;
            mappings_file += &format!("{}\t{decoding}\t{encoding}\n", names[0]);
        }
    }

    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/encoding/tables");
    fs::write(folder.join("names.txt"), names_file)?;
    fs::write(folder.join("mappings.txt"), mappings_file)?;
    fs::write(folder.join("best_fit.txt"), best_fit::table())
}
