//! Text in many languages, from the gettext catalogues that the system's programs install.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

const FOLDER: &str = "/usr/share/locale";

/// A language's messages, none twice.
#[derive(Default)]
pub struct Messages {
    /// These come from half of the programs. Letters are counted and the detector is tuned on them.
    pub tuning: Vec<String>,
    /// These come from the other programs, and are only used for measuring.
    pub held_out: Vec<String>,
    /// The names of countries, languages and currencies, which are also held out.
    pub names: Vec<String>,
}

/// A message of a catalogue.
struct Translation {
    english: String,
    translated: String,
}

pub fn read(language: &str) -> Messages {
    // English has no catalogues of its own. It is what the others translate.
    let is_english = language == "en";
    let catalogue_language = if is_english { "fr" } else { language };

    let mut messages = Messages::default();
    let mut seen = HashSet::new();
    for path in catalogue_paths(catalogue_language) {
        let Some(part) = messages.part_for(&path) else {
            continue;
        };
        let Some(translations) = std::fs::read(&path).ok().and_then(|bytes| parse(&bytes)) else {
            continue;
        };
        for Translation {
            english,
            translated,
        } in translations
        {
            // The empty message holds the catalogue's own header.
            if english.is_empty() || english == translated {
                continue;
            }
            let message = if is_english { english } else { translated };
            if seen.insert(message.clone()) {
                part.push(message);
            }
        }
    }
    messages
}

/// Returns the sorted paths of a language's catalogues. A system may have none.
fn catalogue_paths(language: &str) -> Vec<PathBuf> {
    let folder = Path::new(FOLDER).join(language).join("LC_MESSAGES");
    let Ok(entries) = folder.read_dir() else {
        return Vec::new();
    };
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

impl Messages {
    /// Returns the part that a catalogue's messages go in, or `None` if they are not used.
    fn part_for(&mut self, catalogue: &Path) -> Option<&mut Vec<String>> {
        let name = catalogue.file_stem()?.to_string_lossy();
        if matches!(&*name, "iso_3166-1" | "iso_639-2" | "iso_4217") {
            return Some(&mut self.names);
        }

        // Only the leading letters count, so that all versions of a program fall on one side.
        let program: String = name.chars().take_while(char::is_ascii_alphabetic).collect();
        let checksum: usize = program.bytes().map(usize::from).sum();
        if program == "iso" {
            None
        } else if checksum.is_multiple_of(2) {
            Some(&mut self.tuning)
        } else {
            Some(&mut self.held_out)
        }
    }
}

/// Reads a little-endian `.mo` file in UTF-8. Returns `None` for any other file.
///
/// The header gives the number of messages and the offsets of two tables, one of originals and
/// one of translations. A row of either is a string's length and then its offset, in 32 bits each.
fn parse(bytes: &[u8]) -> Option<Vec<Translation>> {
    const MAGIC: usize = 0x9504_12DE;
    const COUNT_AT: usize = 8;
    const ORIGINALS_AT: usize = 12;
    const TRANSLATIONS_AT: usize = 16;
    const ROW_SIZE: usize = 8;

    if number_at(bytes, 0)? != MAGIC {
        return None;
    }
    let originals = number_at(bytes, ORIGINALS_AT)?;
    let translations = number_at(bytes, TRANSLATIONS_AT)?;

    let mut messages = Vec::new();
    for index in 0..number_at(bytes, COUNT_AT)? {
        messages.push(Translation {
            english: string_of_row(bytes, originals + ROW_SIZE * index)?,
            translated: string_of_row(bytes, translations + ROW_SIZE * index)?,
        });
    }
    Some(messages)
}

fn number_at(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}

fn string_of_row(bytes: &[u8], row: usize) -> Option<String> {
    let length = number_at(bytes, row)?;
    let start = number_at(bytes, row + size_of::<u32>())?;
    let whole = str::from_utf8(bytes.get(start..start + length)?).ok()?;

    // A string is `context EOT singular NUL plural`, of which only the singular is always there.
    let before_plurals = whole.split('\0').next()?;
    let singular = before_plurals.rsplit('\x04').next()?;
    Some(singular.trim().to_owned())
}
