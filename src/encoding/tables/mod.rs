//! The tables that the program in `generator/` takes from glibc.
//!
//! | File | Each line holds |
//! |---|---|
//! | `names.txt` | `single`, `multi` or `absent`, and then an encoding's names, between spaces |
//! | `mappings.txt` | An encoding's main name and the two parts of its [`Mapping`], between tabs |
//! | `best_fit.txt` | A character and then what may be written in its place, between tabs |
//!
//! They are text so that a change can be read. Only the mappings in use are parsed.

mod ranges;

pub(super) use ranges::RangeMap;

pub(super) static NAMES: &str = include_str!("names.txt");
pub(super) static BEST_FIT: &str = include_str!("best_fit.txt");
static MAPPINGS: &str = include_str!("mappings.txt");

/// One encoding's tables. A *code* is a character's bytes, read as one big-endian number.
pub(super) struct Mapping {
    /// This maps codes to code points. A single-byte encoding lists all of its codes, and an East
    /// Asian one lists only where glibc differs from encoding_rs.
    pub(super) decoding: RangeMap,
    /// This maps code points to codes. A single-byte encoding lists only where it differs from the
    /// inverse of its decoding, and an East Asian one where glibc differs from encoding_rs.
    pub(super) encoding: RangeMap,
}

/// Returns the tables of the encoding whose main name is `name`, if it has any.
pub(super) fn mapping(name: &str) -> Option<Mapping> {
    let parts = MAPPINGS
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix('\t'))?;
    let (decoding, encoding) = parts.split_once('\t').expect("a mapping has two parts");
    Some(Mapping {
        decoding: RangeMap::parse(decoding),
        encoding: RangeMap::parse(encoding),
    })
}
