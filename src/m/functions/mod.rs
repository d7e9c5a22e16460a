//! What the intrinsic functions do to their values. Nothing here runs M code or sees a variable.

pub(super) mod bits;
pub(super) mod bytes;
pub(super) mod codes;
pub(super) mod dates;
pub(super) mod lists;
pub(super) mod names;
pub(super) mod numbers;
mod process;
pub(super) mod recoding;
mod strings;
mod translation;
pub(super) mod width;

pub(super) use names::{name_of, quoted};
pub(super) use process::Process;
pub(super) use strings::{
    Characters, Part, Span, justify_end, piece_count, pieces, reverse_characters,
};
pub(super) use translation::Translation;
