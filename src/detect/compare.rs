//! Weighs two readings of the same bytes against each other, which is far cheaper than ranking all.
//!
//! Its main use is to find UTF-8 among text in a legacy encoding. Bytes can be valid UTF-8 by
//! chance, as the end of `“CAFÉ”` in windows-1252 is, so validity alone proves nothing.

use std::ops::Range;

use super::cost;
use super::ranking::read;
use crate::encoding::Encoding;

/// By how many bits a word must read better as UTF-8 to leave no doubt. In a Latin page a valid run
/// is rare to begin with. Where whole words are outside ASCII, short ones are often valid by chance,
/// so a run must also be of some length.
const SURE_IN_LATIN: f32 = 10.0;
const SURE_ELSEWHERE: f32 = 30.0;
const SHORTEST_SURE_ELSEWHERE: usize = 6;

/// Among a million Japanese names in CP932, a hundred are valid UTF-8, and a few of those even read
/// better so. But they then read as characters of any script. So a run that is shorter than this
/// must be of characters that the legacy encoding has too.
const SHORTEST_FOREIGN: usize = 16;

/// How many ASCII letters on each side of a run are weighed with it, and how much of a long run.
const CONTEXT: usize = 8;
const LONGEST_WEIGHED: usize = 96;

/// How many bits cheaper `bytes` are as text in `one` encoding than in the `other`.
pub(crate) fn advantage(bytes: &[u8], one: &Encoding, other: &Encoding) -> f32 {
    let cost_in = |encoding: &Encoding| cost::least(&cost::of(&read(encoding, bytes)));
    cost_in(other) - cost_in(one)
}

/// Finds the UTF-8 in text that is otherwise in one legacy encoding, which must extend ASCII.
#[derive(Clone)]
pub(crate) struct Utf8Finder {
    legacy: Encoding,
    is_latin: bool,
}

impl Utf8Finder {
    pub(crate) fn new(legacy: &Encoding) -> Self {
        let is_latin = legacy.byte_characters().is_some_and(|page| {
            let letters = || {
                page[0x80..]
                    .iter()
                    .flatten()
                    .filter(|character| character.is_alphabetic())
            };
            2 * letters().filter(|&&letter| letter < '\u{250}').count() >= letters().count()
        });
        Self {
            legacy: legacy.clone(),
            is_latin,
        }
    }

    /// The runs that might be UTF-8 beyond doubt. Finding them is cheap, and weighing them is not.
    pub(crate) fn candidates<'b>(
        &self,
        bytes: &'b [u8],
    ) -> impl Iterator<Item = Range<usize>> + use<'b> {
        let shortest = if self.is_latin {
            0
        } else {
            SHORTEST_SURE_ELSEWHERE
        };
        valid_runs(bytes).filter(move |run| run.len() >= shortest)
    }

    /// Whether this one of the [`Self::candidates`] is UTF-8 beyond doubt.
    pub(crate) fn is_sure(&self, bytes: &[u8], run: &Range<usize>) -> bool {
        if self.is_latin {
            return self.advantage(bytes, run) > SURE_IN_LATIN;
        }
        let is_native =
            str::from_utf8(&bytes[run.clone()]).is_ok_and(|text| self.legacy.has_all(text));
        (is_native || run.len() >= SHORTEST_FOREIGN) && self.advantage(bytes, run) > SURE_ELSEWHERE
    }

    pub(crate) fn finds_any(&self, bytes: &[u8]) -> bool {
        self.candidates(bytes).any(|run| self.is_sure(bytes, &run))
    }

    /// The runs of `line` to read as UTF-8. There are none unless one is beyond doubt, and then each
    /// of the others goes by its likelier reading.
    pub(crate) fn utf8_runs(&self, line: &[u8]) -> Vec<Range<usize>> {
        if !self.finds_any(line) {
            return Vec::new();
        }
        // In a Latin page the two readings of a rare character can cost about the same, and chance
        // seldom makes a valid run, so the doubt goes to UTF-8.
        let needed = if self.is_latin { -4.0 } else { 0.0 };
        let is_utf8 = |run: &Range<usize>| {
            // Weighing is slow, and most runs need none: in a Latin page these bytes read as `Â`, `Ã` and
            // `â€` or their like, which end only a few words in capitals.
            let follows_capital = line[..run.start].last().is_some_and(u8::is_ascii_uppercase);
            let is_usual = matches!(line[run.clone()], [0xC2 | 0xC3, ..] | [0xE2, 0x80, ..]);
            self.is_latin && is_usual && !follows_capital || self.advantage(line, run) > needed
        };
        valid_runs(line).filter(is_utf8).collect()
    }

    /// Of UTF-8 over the legacy encoding, for the word around `run`.
    fn advantage(&self, bytes: &[u8], run: &Range<usize>) -> f32 {
        let is_letter = |byte: &&u8| byte.is_ascii_alphanumeric();
        let start = run.start
            - bytes[..run.start]
                .iter()
                .rev()
                .take(CONTEXT)
                .take_while(is_letter)
                .count();
        let end = if run.len() > LONGEST_WEIGHED {
            crate::encoding::utf8::boundary_from(&bytes[..run.end], run.start + LONGEST_WEIGHED)
        } else {
            run.end
                + bytes[run.end..]
                    .iter()
                    .take(CONTEXT)
                    .take_while(is_letter)
                    .count()
        };
        advantage(&bytes[start..end], &Encoding::utf8(), &self.legacy)
    }
}

/// The whole runs of bytes past ASCII that are valid UTF-8.
fn valid_runs(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    let runs = std::iter::from_fn(move || {
        let start = end + encoding_rs::Encoding::ascii_valid_up_to(&bytes[end..]);
        end = start
            + bytes[start..]
                .iter()
                .take_while(|byte| !byte.is_ascii())
                .count();
        (start < end).then_some(start..end)
    });
    runs.filter(|run| run.len() > 1 && str::from_utf8(&bytes[run.clone()]).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::encoding::testing::encode;

    #[test]
    fn utf8_is_found_among_legacy_text_and_chance_is_not_taken_for_it() {
        for (name, legacy_text, utf8_words) in [
            (
                "CP1252",
                "“CAFÉ” Müller “IRMÃ’s” Fuß… É»",
                &[
                    "Renée",
                    "Ángel",
                    "Košice",
                    "5 €",
                    "Жук",
                    "O’Brien",
                    "日本",
                    "à",
                ][..],
            ),
            ("IBM850", "Müller ├─┤ │Ärger", &["Renée", "Größe"]),
            ("CP1251", "Ні, Её Сёмга", &["Привет", "Иванов"]),
            ("IBM866", "раз род сок том тамбов", &["Привет"]),
            (
                "CP932",
                "日本語 ﾃｽﾄ ﾄｳｷｮｳ 邇大洞 譚南麻 莉問屋 蠅取草 邊上高 闊千万",
                &["東京都", "こんにちは"],
            ),
            ("GBK", "联通 学习 模式 台湾", &["北京市"]),
        ] {
            let legacy = Encoding::named(name).unwrap();
            let finder = Utf8Finder::new(&legacy);
            let sound = encode(&legacy, legacy_text);
            assert!(!finder.finds_any(&sound), "{name}");
            for word in utf8_words {
                assert!(
                    finder.finds_any(&[&sound, &b" "[..], word.as_bytes()].concat()),
                    "{name}: {word}"
                );
            }
        }
    }
}
