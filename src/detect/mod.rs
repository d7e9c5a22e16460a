//! Tells an input's encoding, its line ends and the length of its records from its bytes.
//!
//! # The steps
//!
//! 1. The first block settles the [`family`]: UTF-16 or UTF-32, EBCDIC, or bytes that extend ASCII.
//! 2. A [`survey`] passes over the whole input once, in bounded memory. It keeps a few counts, one
//!    line of valid UTF-8, and a [`sample`] of the lines that are not UTF-8.
//! 3. The [`verdict`] turns the survey into a [`Detection`]. A BOM or valid UTF-8 usually decides
//!    it ([`unicode`]). Otherwise the sample is scored ([`legacy`]).
//!
//! # Scoring
//!
//! A *reading* is the text that some bytes give in one encoding. Its *cost* is about how many bits
//! it would take to write that text down, knowing what text is usually like. The cheapest reading
//! is the likeliest, and each bit of difference doubles the odds. Every cost and nearly every
//! threshold in this module is in those bits.
//!
//! | Part of a reading's cost | Where |
//! |---|---|
//! | Each letter, by its language and its place in its word | [`languages`], summed in [`cost`] |
//! | Capitals in unusual places | [`capitals`] |
//! | Each other character, by its neighbours; most of all an invalid byte | [`signs`] |
//! | How rare the encoding is, and whether it is made for the language | [`candidates`] |
//! | A penalty if chardetng knows the encoding and prefers another | [`ranking`] |
//!
//! A reading is costed in every language at once, and pays for the language that suits it best.
//! For example, the bytes `4D 81 6C 6C 65 72` read as `Müller` in IBM850, which is cheap in German.
//! In MACINTOSH they read as `MÅller`, which pays for a small letter after two capitals, and in
//! CP1252 the byte 81 is invalid, which costs more still.
//!
//! The cheapest reading is trusted only if it leads the next by a clear margin ([`shortlist`]) and
//! is cheap enough to be text at all ([`ranking::Reading::is_plausible`]).
//!
//! # Changing a cost
//!
//! The costs of letters are counted from message catalogues. The other costs in the table above
//! were tuned on the same catalogues, and only the accuracy of the whole is measured. After
//! changing one, run `cargo bench --profile dev --bench detect` and compare with `docs/detect.md`.

mod binary;
mod candidates;
mod capitals;
mod compare;
mod cost;
mod decode;
mod detection;
mod detector;
mod family;
mod languages;
mod layout;
mod legacy;
mod letters;
mod line_ends;
mod mixture;
mod preview;
mod ranking;
mod records;
mod sample;
mod shortlist;
mod signs;
mod survey;
#[cfg(test)]
mod tests;
mod unicode;
mod utf8_evidence;
mod utf8_finder;
mod verdict;
mod zwr;

pub(crate) use binary::may_be_binary;
pub(crate) use compare::advantage;
pub(crate) use detection::{Candidate, Confidence, Detection};
pub(crate) use detector::{Detector, best_guess};
pub(crate) use line_ends::LineEndStyle;
pub(crate) use records::record_length;
pub(crate) use utf8_finder::Utf8Finder;
