//! Stand-ins for the characters that an encoding lacks.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{Encoding, tables};

/// Each character's candidates, between tabs.
static GLIBC: LazyLock<HashMap<char, &'static str>> = LazyLock::new(|| {
    let rows = tables::BEST_FIT
        .split('\n')
        .filter_map(|line| line.split_once('\t'));
    rows.filter_map(|(character, candidates)| Some((character.parse().ok()?, candidates)))
        .collect()
});

/// An ideograph is read differently in each language, so no one spelling fits it.
fn is_ideograph(character: char) -> bool {
    matches!(character, '\u{3400}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..)
}

impl Encoding {
    /// The nearest text that this encoding has: glibc's choice, or else a letter's Latin spelling.
    pub(crate) fn best_fit(&self, character: char) -> Option<&'static str> {
        let candidates = GLIBC
            .get(&character)
            .into_iter()
            .flat_map(|candidates| candidates.split('\t'));
        let spelling = deunicode::deunicode_char(character)
            .filter(|_| character.is_alphabetic() && !is_ideograph(character));
        candidates.chain(spelling).find(|text| self.has_all(text))
    }
}
