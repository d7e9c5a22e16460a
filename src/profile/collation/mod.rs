//! Reads a profile's `[collation]`.
//!
//! Strings are compared one *level* at a time, such as letters, then accents, then case. A text
//! sorts as a list of *elements*, each of which has a *weight* for each level, or none where that
//! level ignores it. A text of several characters that is weighed as one is a *contraction*, and a
//! text with several elements is an *expansion*.

mod followers;
mod settings;
mod weights;

use super::items::Table;
use crate::charset::{Charset, Collation};
use crate::diagnostic::{ProfileProblem, Result};

const KEYS: &[&str] = &[
    "numbers-first",
    "algorithm",
    "levels",
    "backward",
    "ignore",
    "weights",
    "after",
];

/// Applies the file's collation to `charset`, which holds the inherited one.
pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    let Some(item) = top.get("collation") else {
        return Ok(());
    };
    let table = item.table()?;
    table.allow_only(KEYS)?;
    settings::read(table, &mut charset.collation)?;
    if let Some(item) = table.get("ignore") {
        weights::read_ignored(item, charset)?;
    }
    // These two are read in the file's order, as an entry may refer to the weights of earlier ones.
    for section in table.items() {
        match section.key() {
            "weights" => weights::read(section.table()?, charset)?,
            "after" => followers::read(section.table()?, charset)?,
            _ => {}
        }
    }
    let limit = Collation::MOST_CONTRACTIONS;
    if charset.collation.weights.contractions().count() > limit {
        return Err(table.error(ProfileProblem::TooManyContractions { limit }));
    }
    Ok(())
}
