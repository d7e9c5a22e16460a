//! Converts ([`Translator`]), sorts ([`Sorter`]) and searches ([`Searcher`]) large text files, in
//! parallel and without losing a byte.
//!
//! ```
//! use mcharset::{TranslateOptions, Translator};
//!
//! let mut options = TranslateOptions::default();
//! options.from = Some("windows-1252".into());
//! let mut utf8 = Vec::new();
//! Translator::new(&options)?.translate("notes.txt", &b"caf\xE9 \x80"[..], &mut utf8)?;
//! assert_eq!(utf8, "café €".as_bytes());
//! # Ok::<(), mcharset::Error>(())
//! ```

#![warn(missing_docs)]

mod audit;
mod charset;
mod cli;
mod collate;
mod detect;
mod diagnostic;
mod encoding;
mod export;
mod input;
mod lines;
mod list;
mod load;
mod m;
mod number;
mod pattern;
mod profile;
mod repair;
mod search;
mod show;
mod sort;
mod stream;
mod translate;

pub use cli::{COMMAND_LINE_ALLOCATOR, run_command_line};
pub use diagnostic::{Error, ErrorKind};
pub use export::Format;
pub use search::{SearchOptions, Searcher};
pub use sort::{SortOptions, Sorter};
pub use stream::ExitingAllocator;
pub use translate::{
    BomPolicy, Case, InvalidPolicy, Losses, Newline, Normalization, TranslateOptions, Translator,
    UnmappablePolicy,
};
