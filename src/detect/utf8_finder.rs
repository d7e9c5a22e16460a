//! Finds the UTF-8 among text in a legacy encoding.
//!
//! A *run* here is a whole stretch of bytes outside ASCII. A run can be valid UTF-8 by chance, as
//! the end of `“CAFÉ”` in windows-1252 is, so validity alone proves nothing. The word around it
//! must also read better as UTF-8.

use std::ops::Range;

use super::compare::advantage;
use crate::encoding::{Encoding, utf8};

/// By how many bits a word must read better as UTF-8 than in a Latin code page to leave no doubt.
/// Few bytes of such text are outside ASCII, so a valid run is rare to begin with.
const SURE_ADVANTAGE_IN_LATIN: f32 = 10.0;

/// The same for any other encoding. There whole words are outside ASCII, and more are valid by
/// chance.
const SURE_ADVANTAGE_ELSEWHERE: f32 = 30.0;

/// Outside Latin code pages, a run of fewer bytes is too often valid by chance to be sure of.
const SHORTEST_SURE_RUN_ELSEWHERE: usize = 6;

/// Among a million Japanese names in CP932, a hundred are valid UTF-8, and a few of those even read
/// better so. But they then read as characters of any script. So a run of fewer bytes than this
/// must be of characters that the legacy encoding has too.
const SHORTEST_SURE_FOREIGN_RUN: usize = 16;

/// The advantage that a run needs in a Latin code page once its line is known to hold UTF-8. The
/// two readings of a rare character can cost about the same, and chance seldom makes a valid run,
/// so the doubt goes to UTF-8.
const LIKELY_ADVANTAGE_IN_LATIN: f32 = -4.0;

/// How many ASCII letters and digits on each side of a run are weighed with it.
const CONTEXT_LENGTH: usize = 8;

/// Only about this many bytes of a run are weighed, which bounds the time that a long one takes.
const LONGEST_WEIGHED: usize = 96;

/// The first code point after the blocks Latin Extended-A and B.
const END_OF_LATIN: char = '\u{250}';

/// Finds the UTF-8 in text that is otherwise in one legacy encoding, which must extend ASCII.
#[derive(Clone)]
pub(crate) struct Utf8Finder {
    legacy: Encoding,
    is_latin: bool,
}

impl Utf8Finder {
    pub(crate) fn new(legacy: &Encoding) -> Self {
        Self {
            legacy: legacy.clone(),
            is_latin: is_latin_code_page(legacy),
        }
    }

    /// The runs that are worth giving to [`Self::is_sure`]. Finding them is cheap, and that is not.
    pub(crate) fn candidates<'b>(
        &self,
        bytes: &'b [u8],
    ) -> impl Iterator<Item = Range<usize>> + use<'b> {
        let shortest = if self.is_latin {
            0
        } else {
            SHORTEST_SURE_RUN_ELSEWHERE
        };
        valid_runs(bytes).filter(move |run| run.len() >= shortest)
    }

    /// Whether `run`, which is one of the [`Self::candidates`] of `bytes`, is UTF-8 beyond doubt.
    pub(crate) fn is_sure(&self, bytes: &[u8], run: &Range<usize>) -> bool {
        if self.is_latin {
            return self.advantage_of_utf8(bytes, run) > SURE_ADVANTAGE_IN_LATIN;
        }
        let is_native =
            str::from_utf8(&bytes[run.clone()]).is_ok_and(|text| self.legacy.has_all(text));
        if !is_native && run.len() < SHORTEST_SURE_FOREIGN_RUN {
            return false;
        }
        self.advantage_of_utf8(bytes, run) > SURE_ADVANTAGE_ELSEWHERE
    }

    /// Whether any run of `bytes` is UTF-8 beyond doubt.
    pub(crate) fn finds_any(&self, bytes: &[u8]) -> bool {
        self.candidates(bytes).any(|run| self.is_sure(bytes, &run))
    }

    /// The runs of `line` to read as UTF-8. There are none unless one is beyond doubt, and then
    /// each of the others goes by its likelier reading.
    pub(crate) fn utf8_runs(&self, line: &[u8]) -> Vec<Range<usize>> {
        if !self.finds_any(line) {
            return Vec::new();
        }
        valid_runs(line)
            .filter(|run| self.is_likely(line, run))
            .collect()
    }

    /// Whether `run` is likelier to be UTF-8 than not, in a `line` that is known to hold some.
    fn is_likely(&self, line: &[u8], run: &Range<usize>) -> bool {
        if !self.is_latin {
            return self.advantage_of_utf8(line, run) > 0.0;
        }
        // Weighing is slow, and most runs need none: in a Latin code page these bytes read as `Â`,
        // `Ã` and `â€` or their like, which end only a few words in capitals.
        let has_usual_lead = matches!(line[run.clone()], [0xC2 | 0xC3, ..] | [0xE2, 0x80, ..]);
        let follows_capital = line[..run.start].last().is_some_and(u8::is_ascii_uppercase);
        if has_usual_lead && !follows_capital {
            return true;
        }
        self.advantage_of_utf8(line, run) > LIKELY_ADVANTAGE_IN_LATIN
    }

    /// How many bits cheaper the word around `run` is as UTF-8 than in the legacy encoding.
    fn advantage_of_utf8(&self, bytes: &[u8], run: &Range<usize>) -> f32 {
        let start = run.start - context_length(bytes[..run.start].iter().rev());
        let end = if run.len() > LONGEST_WEIGHED {
            utf8::boundary_from(&bytes[..run.end], run.start + LONGEST_WEIGHED)
        } else {
            run.end + context_length(bytes[run.end..].iter())
        };
        advantage(&bytes[start..end], &Encoding::utf8(), &self.legacy)
    }
}

/// Whether `encoding` has one byte to a character, and at least half of its letters outside ASCII
/// are Latin.
fn is_latin_code_page(encoding: &Encoding) -> bool {
    let Some(characters) = encoding.byte_characters() else {
        return false;
    };
    let upper_half = characters[0x80..].iter().flatten();
    let letters = upper_half.filter(|character| character.is_alphabetic());
    let latin_letters = letters.clone().filter(|&&letter| letter < END_OF_LATIN);
    2 * latin_letters.count() >= letters.count()
}

/// How many of the bytes that lead `outwards` from a run are weighed as part of its word.
fn context_length<'b>(outwards: impl Iterator<Item = &'b u8>) -> usize {
    outwards
        .take(CONTEXT_LENGTH)
        .take_while(|byte| byte.is_ascii_alphanumeric())
        .count()
}

/// The runs of `bytes` that are valid UTF-8.
fn valid_runs(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    let runs = std::iter::from_fn(move || {
        let start = end + encoding_rs::Encoding::ascii_valid_up_to(&bytes[end..]);
        if start == bytes.len() {
            return None;
        }
        let run = bytes[start..].iter().take_while(|byte| !byte.is_ascii());
        end = start + run.count();
        Some(start..end)
    });
    // A lone byte, which most runs of a Latin code page are, is never valid.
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
