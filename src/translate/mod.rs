//! Conversion between encodings, with edits to characters and line ends on the way.
//!
//! A [`Translator`] resolves its options into a `Plan`, once. For each output it begins a
//! `Translation`, which opens each input and hands it to `text` or to `export`. Those run it
//! through the pipeline, whose threads convert its chunks with a `Converter`. The stages of that
//! are described in `converter`.
//!
//! A *fault* is something in the data that cannot be converted, such as an invalid byte. A policy
//! may write a *stand-in* for it, and otherwise the conversion stops there. A *survey* is a run
//! that writes nothing, and lists every fault instead of stopping at the first. `locate` finds
//! where an unmappable character came from, and `trace` does that for a line that M code changed.

mod auditor;
mod char_map;
mod char_rules;
mod clues;
mod clusters;
mod conflicts;
mod converter;
mod cut;
mod evidence;
mod examine;
mod export;
mod fallback;
mod fault;
mod finding;
mod job;
mod linewise;
mod locate;
mod newline;
mod normalize;
mod options;
mod plan;
mod policy;
mod records;
mod resolve;
mod sink;
mod stages;
mod survey;
#[cfg(test)]
mod tests;
mod text;
mod trace;
mod translation;
mod translator;
mod workspace;
mod wrong_encoding;

pub(crate) use auditor::{Auditor, GlobalTally};
pub(crate) use fault::FaultKind;
pub(crate) use finding::Finding;
pub use options::{
    BomPolicy, Case, InvalidPolicy, Newline, Normalization, TranslateOptions, UnmappablePolicy,
};
pub use policy::Losses;
pub(crate) use translation::Translation;
pub use translator::Translator;
