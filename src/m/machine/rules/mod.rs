//! A character set's rules while code runs. A rule is a table in a profile, or an *algoref*, which
//! names an M function.

mod algorefs;
mod conversion;
mod generated;
mod library;

pub(super) use generated::{Row, published_rows, row};
