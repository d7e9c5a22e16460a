//! Reads some bytes in each candidate encoding, and orders the texts by how likely they are.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::candidates::{CANDIDATES, CandidateEncoding, GBK};
use super::decode::decode_lossily;
use super::letters::is_letter;
use super::{cost, signs};
use crate::encoding::Encoding;

/// What a text pays when chardetng knows its encoding and prefers another. It is less than the lead
/// that a reading needs to be trusted, so chardetng alone never makes an answer.
const PASSED_OVER_COST: f32 = 4.0;

/// An encoding that gives the same text as another is named beside it if it is within so many bits
/// of the cheapest. That leaves out those that are very rare, or are made for other languages.
const EQUIVALENT_MARGIN: f32 = 8.0;

/// The most bits that a byte of text may cost on average. Prose costs about 5, and codes and East
/// Asian text more.
const MOST_BITS_PER_BYTE: f32 = 8.5;

/// The same where most bytes are letters outside ASCII, as in Russian. The limit is lower because
/// such a code page makes letters of nearly any bytes.
const MOST_BITS_PER_ALPHABETIC_BYTE: f32 = 6.3;

/// What a text may cost beyond those limits, which lets a short one pay for its encoding and a rare
/// word.
const SHORT_TEXT_ALLOWANCE: f32 = 40.0;

/// Text may have this many misfit signs, and one more for every so many characters outside ASCII.
const FREE_MISFITS: usize = 2;
const CHARACTERS_PER_MISFIT: usize = 8;

/// The byte that is the euro sign in GBK, and is invalid in GB18030.
const GBK_EURO: u8 = 0x80;

/// The text that one or more candidates make of some bytes.
pub(super) struct Reading {
    /// The commonest of the encodings that give this text.
    pub(super) encoding: Encoding,
    /// The other likely encodings that give it.
    pub(super) equivalents: Vec<&'static str>,
    pub(super) text: String,
    /// In bits, for the text and its encoding together.
    pub(super) cost: f32,
}

impl Reading {
    /// Whether some of the bytes are not valid in this encoding.
    pub(super) fn has_faults(&self) -> bool {
        self.text.contains(char::REPLACEMENT_CHARACTER)
    }

    /// Whether this reading of `byte_count` bytes could be text at all. The best reading of noise,
    /// or of an encoding that is not a candidate, is still nonsense.
    pub(super) fn is_plausible(&self, byte_count: usize) -> bool {
        let characters: Vec<char> = self.text.chars().collect();
        let non_ascii = characters.iter().filter(|character| !character.is_ascii());
        let non_ascii_count = non_ascii.clone().count();
        let non_ascii_letters = non_ascii.filter(|&&character| is_letter(character)).count();

        // Keys and hashes are costly too, but they are ASCII and read the same in every candidate.
        // So the limit is not applied where more than four fifths of the text is ASCII.
        let is_mostly_ascii = 5 * non_ascii_count < characters.len();
        let most_bits_per_byte = if 2 * non_ascii_letters > byte_count {
            MOST_BITS_PER_ALPHABETIC_BYTE
        } else {
            MOST_BITS_PER_BYTE
        };
        let most_bits = most_bits_per_byte * byte_count as f32 + SHORT_TEXT_ALLOWANCE;
        if !is_mostly_ascii && self.cost > most_bits {
            return false;
        }

        let misfits = characters
            .array_windows()
            .filter(|&&[before, sign, after]| signs::is_misfit(before, sign, after));
        misfits.count() <= FREE_MISFITS + non_ascii_count / CHARACTERS_PER_MISFIT
    }
}

/// The readings of `bytes` by the candidates that `is_eligible` accepts, the likeliest first. No
/// two have the same text.
pub(super) fn rank(bytes: &[u8], is_eligible: impl Fn(&Encoding) -> bool) -> Vec<Reading> {
    let groups = group_by_text(bytes, is_eligible);
    let favourites = favourites_of_chardetng(bytes);
    let mut readings: Vec<Reading> = groups
        .into_iter()
        .map(|group| group.score(&favourites))
        .collect();
    readings.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    readings
}

/// The candidates that give one text. They are scored as one, because they are not rivals: the
/// input converts alike whichever of them it was written in.
struct SameText {
    text: String,
    /// There is always at least one.
    candidates: Vec<&'static CandidateEncoding>,
}

impl SameText {
    /// `favourites` are the encodings that chardetng chose.
    fn score(self, favourites: &[Encoding]) -> Reading {
        let Self { text, candidates } = self;
        let text_costs = cost::by_language(&text);
        let least_cost = candidates
            .iter()
            .map(|candidate| candidate.cost(&text_costs))
            .fold(f32::INFINITY, f32::min);
        let commonest = candidates
            .iter()
            .min_by(|one, other| one.rarity.total_cmp(&other.rarity))
            .expect("a text comes from at least one candidate");
        let equivalents = candidates
            .iter()
            .filter(|candidate| candidate.name != commonest.name)
            .filter(|candidate| candidate.cost(&text_costs) - least_cost < EQUIVALENT_MARGIN)
            .map(|candidate| candidate.name)
            .collect();

        let mut cost = least_cost;
        if is_passed_over(&candidates, favourites) {
            cost += PASSED_OVER_COST;
        }
        Reading {
            encoding: commonest.encoding.clone(),
            equivalents,
            text,
            cost,
        }
    }
}

fn group_by_text(bytes: &[u8], is_eligible: impl Fn(&Encoding) -> bool) -> Vec<SameText> {
    let mut groups: Vec<SameText> = Vec::new();
    for candidate in CANDIDATES.iter() {
        if !is_eligible(&candidate.encoding) {
            continue;
        }
        let (candidate, text) = decode_in(candidate, bytes);
        match groups.iter_mut().find(|group| group.text == text) {
            Some(group) => group.candidates.push(candidate),
            None => groups.push(SameText {
                text,
                candidates: vec![candidate],
            }),
        }
    }
    groups
}

/// The text of `bytes` in `candidate`, with the candidate that gave it. That is another only for
/// GB18030, which stands for GBK too, unless GBK's euro sign makes GBK read with fewer faults.
fn decode_in(
    candidate: &'static CandidateEncoding,
    bytes: &[u8],
) -> (&'static CandidateEncoding, String) {
    let text = decode_lossily(&candidate.encoding, bytes);
    if candidate.name == "GB18030" && bytes.contains(&GBK_EURO) {
        let faults = |text: &str| text.matches(char::REPLACEMENT_CHARACTER).count();
        let text_in_gbk = decode_lossily(&GBK.encoding, bytes);
        if faults(&text_in_gbk) < faults(&text) {
            return (&GBK, text_in_gbk);
        }
    }
    (candidate, text)
}

/// Whether chardetng could have chosen one of `candidates`, and chose none of them.
fn is_passed_over(candidates: &[&CandidateEncoding], favourites: &[Encoding]) -> bool {
    let is_favourite = |name: &str| favourites.iter().any(|favourite| favourite.name() == name);
    candidates.iter().any(|each| each.is_known_to_chardetng)
        && !candidates.iter().any(|each| is_favourite(each.name))
}

/// chardetng's guess, and the encodings that extend it, which the web knows by the same name.
fn favourites_of_chardetng(bytes: &[u8]) -> Vec<Encoding> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let name = detector.guess(None, Utf8Detection::Allow).name();
    match Encoding::named(name) {
        Some(guess) => guess.wider().chain([guess.clone()]).collect(),
        None => Vec::new(),
    }
}
