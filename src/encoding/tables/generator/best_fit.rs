//! Reads glibc's language-neutral transliterations from its locale sources.

use std::collections::BTreeMap;
use std::fs;

/// The files that a locale such as en_US draws on. The first file to name a character decides.
const SOURCES: &[&str] = &[
    "combining",
    "neutral",
    "circle",
    "cjk_compat",
    "compat",
    "font",
    "fraction",
    "narrow",
    "small",
    "wide",
];

/// Reads characters in the sources' notation, in which `"<U0028><U0043><U0029>"` is `(C)`.
fn characters(symbols: &str) -> String {
    let mut text = String::new();
    for symbol in symbols.split("<U").skip(1) {
        if let Some(digits) = symbol.split('>').next()
            && let Ok(code_point) = u32::from_str_radix(digits, 16)
            && let Some(character) = char::from_u32(code_point)
        {
            text.push(character);
        }
    }
    text
}

/// Returns a line for each character: the character, then each candidate after a tab, best first.
pub fn table() -> String {
    let mut table: BTreeMap<String, String> = BTreeMap::new();
    for source in SOURCES {
        let path = format!("/usr/share/i18n/locales/translit_{source}");
        let rules = fs::read_to_string(path).expect("the locales package is installed");
        // A rule is a character, a space, and its candidates with semicolons between them.
        for rule in rules.lines().filter(|line| line.starts_with("<U")) {
            let fields: Vec<&str> = rule.split_whitespace().collect();
            let [original, candidates, ..] = fields[..] else {
                continue;
            };
            let candidates: Vec<String> = candidates.split(';').map(characters).collect();
            // A line separator's candidate is a line feed, which would split a line in two.
            let candidates = candidates.join("\t").replace('\n', " ");
            table.entry(characters(original)).or_insert(candidates);
        }
    }
    table
        .iter()
        .map(|(original, candidates)| format!("{original}\t{candidates}\n"))
        .collect()
}
