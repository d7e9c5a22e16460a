//! Text in many languages, from the gettext catalogues that the system's programs install.

use std::collections::HashSet;
use std::path::Path;

const FOLDER: &str = "/usr/share/locale";

/// A language's messages, none twice.
#[derive(Default)]
pub struct Messages {
    /// From half of the programs: what the letters are counted in, and the detector is tuned on.
    pub tuning: Vec<String>,
    /// From the other programs.
    pub held_out: Vec<String>,
    /// The names of countries, languages and currencies, which are also held out.
    pub names: Vec<String>,
}

pub fn read(language: &str) -> Messages {
    // English is what the other catalogues translate.
    let (folder, side) = if language == "en" {
        ("fr", 0)
    } else {
        (language, 1)
    };
    let entries = Path::new(FOLDER)
        .join(folder)
        .join("LC_MESSAGES")
        .read_dir()
        .into_iter()
        .flatten()
        .flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    let (mut messages, mut seen) = (Messages::default(), HashSet::new());
    for path in paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let program: String = name.chars().take_while(char::is_ascii_alphabetic).collect();
        let part = match &*name {
            "iso_3166-1" | "iso_639-2" | "iso_4217" => &mut messages.names,
            _ if program == "iso" => continue,
            _ if program.bytes().map(usize::from).sum::<usize>() % 2 == 0 => &mut messages.tuning,
            _ => &mut messages.held_out,
        };
        let pairs = std::fs::read(&path)
            .ok()
            .and_then(|bytes| parse(&bytes))
            .unwrap_or_default();
        let translated = pairs
            .into_iter()
            .filter(|pair| !pair[0].is_empty() && pair[0] != pair[1]);
        part.extend(
            translated
                .map(|pair| pair[side].clone())
                .filter(|message| seen.insert(message.clone())),
        );
    }
    messages
}

/// Each message and its translation, from a little-endian `.mo` file in UTF-8.
fn parse(bytes: &[u8]) -> Option<Vec<[String; 2]>> {
    let number = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let string = |table: usize, index: usize| {
        let (length, start) = (number(table + 8 * index)?, number(table + 8 * index + 4)?);
        let first_form = str::from_utf8(bytes.get(start..start + length)?)
            .ok()?
            .split('\0')
            .next()?;
        Some(first_form.rsplit('\x04').next()?.trim().to_owned())
    };
    number(0).filter(|&magic| magic == 0x9504_12DE)?;
    let (originals, translations) = (number(12)?, number(16)?);
    (0..number(8)?)
        .map(|index| Some([string(originals, index)?, string(translations, index)?]))
        .collect()
}
