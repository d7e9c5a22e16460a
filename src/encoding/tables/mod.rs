//! The tables that `generator/` takes from glibc, and the notation they are written in.
//!
//! - `names.txt`: a line for each encoding: `single`, `multi` or `absent`, then its names.
//! - `mappings.txt`: a line for each encoding: its name, decoding runs and encoding runs, between
//!   tabs. A single-byte encoding lists all of its decoding, and encodes as the inverse of that
//!   but for its encoding runs. An East Asian one lists only where glibc differs from encoding_rs.
//! - `best_fit.txt`: a line for each character: itself, then its stand-ins, between tabs.
//!
//! They are text so that a change can be read. Only the lines in use are parsed.

mod runs;

pub(super) use runs::Runs;

pub(super) static NAMES: &str = include_str!("names.txt");
pub(super) static BEST_FIT: &str = include_str!("best_fit.txt");
static MAPPINGS: &str = include_str!("mappings.txt");

/// The decoding and encoding runs of the encoding whose main name is `name`.
pub(super) fn mapping(name: &str) -> Option<(Runs, Runs)> {
    let line = MAPPINGS
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix('\t'))?;
    let (decoding, encoding) = line.split_once('\t')?;
    Some((Runs::parse(decoding)?, Runs::parse(encoding)?))
}
