//! glibc's language-neutral transliterations, from its locale sources.

use std::collections::BTreeMap;
use std::fs;

/// What a locale such as en_US draws on. The first file to name a character decides.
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

fn characters(symbols: &str) -> String {
    let digits = symbols
        .split("<U")
        .skip(1)
        .filter_map(|symbol| symbol.split('>').next());
    digits
        .filter_map(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?))
        .collect()
}

/// A line for each character: the character, then each candidate after a tab, best first.
pub fn table() -> String {
    let mut table: BTreeMap<String, String> = BTreeMap::new();
    for source in SOURCES {
        let path = format!("/usr/share/i18n/locales/translit_{source}");
        for line in fs::read_to_string(path)
            .expect("the locales package is installed")
            .lines()
        {
            let mut fields = line.split_whitespace();
            if let (true, Some(from), Some(to)) =
                (line.starts_with("<U"), fields.next(), fields.next())
            {
                let candidates: Vec<String> = to.split(';').map(characters).collect();
                // A line separator's candidate is a line feed, which would make new lines of old.
                table
                    .entry(characters(from))
                    .or_insert(candidates.join("\t").replace('\n', " "));
            }
        }
    }
    table
        .iter()
        .map(|(from, candidates)| format!("{from}\t{candidates}\n"))
        .collect()
}
