//! Reads some bytes in each candidate encoding, and orders the texts by how likely they are.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::candidates::{GBK, KNOWN, Known};
use super::letters::is_letter;
use super::{cost, signs};
use crate::encoding::{Encoding, Kernel, NEL, Shift, Step};

/// What a text loses when chardetng knows its encoding and prefers another.
const PASSED_OVER: f32 = 4.0;

/// An encoding that gives the same text is worth naming if it is within so many bits.
const WORTH_NAMING: f32 = 8.0;

/// Prose costs about 5 bits a byte, and codes and East Asian text more.
const MOST_BITS_A_BYTE: f32 = 8.5;
const MOST_BITS_A_LETTER: f32 = 6.3;

/// What a short text may cost beyond that, for its encoding and a rare word.
const OVERHEAD: f32 = 40.0;

/// A text that some of the candidates give.
pub(super) struct Reading {
    /// The commonest of them.
    pub(super) encoding: Encoding,
    pub(super) equivalents: Vec<&'static str>,
    pub(super) text: String,
    pub(super) cost: f32,
}

impl Reading {
    /// Whether it could be text at all, for a sample of `length` bytes. The best reading of noise,
    /// or of an encoding that is not a candidate, is still nonsense.
    pub(super) fn makes_sense(&self, length: usize) -> bool {
        let characters: Vec<char> = self.text.chars().collect();
        let beyond_ascii = || characters.iter().filter(|character| !character.is_ascii());
        let is_in_an_alphabet = 2 * beyond_ascii()
            .filter(|&&character| is_letter(character))
            .count()
            > length;
        let most_bits = if is_in_an_alphabet {
            MOST_BITS_A_LETTER
        } else {
            MOST_BITS_A_BYTE
        };
        let misfits = characters
            .array_windows()
            .filter(|&&[before, sign, after]| signs::is_misfit(before, sign, after));
        // Keys and hashes are costly too, but read the same in every candidate.
        let is_mostly_ascii = 5 * beyond_ascii().count() < characters.len();
        (is_mostly_ascii || self.cost <= most_bits * length as f32 + OVERHEAD)
            && misfits.count() <= 2 + beyond_ascii().count() / 8
    }
}

/// `bytes` as text, with U+FFFD for each byte that is not valid.
pub(super) fn read(encoding: &Encoding, bytes: &[u8]) -> String {
    let (mut text, is_ebcdic) = (String::with_capacity(bytes.len()), encoding.is_ebcdic());
    for (range, step) in encoding
        .decoder(Kernel::PLAIN, Shift::default())
        .steps(bytes)
    {
        match step {
            Step::Character(NEL, _) if is_ebcdic => text.push('\n'),
            Step::Character(character, _) => text.push(character),
            Step::Invalid(_) | Step::Incomplete => {
                text.extend(range.map(|_| char::REPLACEMENT_CHARACTER))
            }
            Step::Escape(_) => {}
        }
    }
    text
}

/// GB18030 stands for GBK too, but for byte 80, which is the euro sign in GBK and is invalid in GB18030.
fn as_gbk_if_better(known: &'static Known, text: String, bytes: &[u8]) -> (&'static Known, String) {
    let faults = |text: &str| text.matches(char::REPLACEMENT_CHARACTER).count();
    if known.name == "GB18030"
        && bytes.contains(&0x80)
        && let Some(gbk) = GBK.as_ref()
    {
        let as_gbk = read(&gbk.encoding, bytes);
        if faults(&as_gbk) < faults(&text) {
            return (gbk, as_gbk);
        }
    }
    (known, text)
}

/// The readings of `bytes` by the candidates that are `eligible`, the likeliest first.
pub(super) fn rank(bytes: &[u8], eligible: impl Fn(&Encoding) -> bool) -> Vec<Reading> {
    let mut groups: Vec<(String, Vec<&Known>)> = Vec::new();
    for known in KNOWN.iter().filter(|known| eligible(&known.encoding)) {
        let text = read(&known.encoding, bytes);
        let (known, text) = as_gbk_if_better(known, text, bytes);
        match groups.iter_mut().find(|(other, _)| *other == text) {
            Some((_, members)) => members.push(known),
            None => groups.push((text, vec![known])),
        }
    }
    let favourites = favourites_of_chardetng(bytes);
    let judge = |(text, members): (String, Vec<&Known>)| {
        let is_favourite = |known: &&Known| {
            favourites
                .iter()
                .any(|favourite| favourite.name() == known.name)
        };
        let is_passed_over = members.iter().any(|known| known.is_known_to_chardetng)
            && !members.iter().any(is_favourite);
        let costs = cost::of(&text);
        let least = members
            .iter()
            .map(|known| known.cost(&costs))
            .reduce(f32::min)?;
        let commonest = members
            .iter()
            .min_by(|one, other| one.rarity.total_cmp(&other.rarity))?;
        let others = members.iter().filter(|known| {
            known.name != commonest.name && known.cost(&costs) - least < WORTH_NAMING
        });
        let equivalents = others.map(|known| known.name).collect();
        let cost = least + if is_passed_over { PASSED_OVER } else { 0.0 };
        Some(Reading {
            encoding: commonest.encoding.clone(),
            equivalents,
            text,
            cost,
        })
    };
    let mut readings: Vec<Reading> = groups.into_iter().filter_map(judge).collect();
    readings.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    readings
}

/// chardetng's guess, and the encodings that extend it, which the web knows by the same name.
fn favourites_of_chardetng(bytes: &[u8]) -> Vec<Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let guess = Encoding::named(detector.guess(None, Utf8Detection::Allow).name());
    guess
        .into_iter()
        .flat_map(|guess| guess.wider().chain([guess.clone()]).collect::<Vec<_>>())
        .collect()
}
