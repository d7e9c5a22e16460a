//! The *best fit* for a character that an encoding lacks, such as `(C)` for `©` in ASCII.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::definition::Encoding;
use super::tables;

/// glibc's candidates for each character, the best first, with tabs between them.
static GLIBC_CANDIDATES: LazyLock<HashMap<char, &'static str>> = LazyLock::new(read_candidates);

fn read_candidates() -> HashMap<char, &'static str> {
    let mut by_character = HashMap::new();
    for line in tables::BEST_FIT.split_terminator('\n') {
        let (original, candidates) = line.split_once('\t').expect("each line has a tab");
        let character = original.parse().expect("each line is for one character");
        by_character.insert(character, candidates);
    }
    by_character
}

/// Returns a letter's spelling in ASCII. An ideograph has none, as each language reads it in its
/// own way.
fn latin_spelling(character: char) -> Option<&'static str> {
    let is_ideograph =
        matches!(character, '\u{3400}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..);
    if !character.is_alphabetic() || is_ideograph {
        return None;
    }
    deunicode::deunicode_char(character)
}

impl Encoding {
    /// Returns the nearest text to `character` that this encoding has: glibc's choice, or else a
    /// letter's Latin spelling.
    pub(crate) fn best_fit(&self, character: char) -> Option<&'static str> {
        if let Some(candidates) = GLIBC_CANDIDATES.get(&character) {
            for candidate in candidates.split('\t') {
                if self.has_all(candidate) {
                    return Some(candidate);
                }
            }
        }
        latin_spelling(character).filter(|spelling| self.has_all(spelling))
    }
}
