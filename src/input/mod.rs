//! Opens an input: the one place that works out, from its first bytes, what an input is.
//!
//! Every command hands its inputs to an [`Opener`], which takes these steps and sends a warning
//! wherever the input is evidently not what the command takes it for:
//!
//! 1. `container`: is it compressed, or an archive?
//! 2. `detection` and the BOM: which encoding is it in?
//! 3. `line_format`: how do its lines end?
//! 4. `export`, a layer below: is it an export, and of which format?
//!
//! `inspect` has the checks that need more than the first bytes, and so run while lines stream.

mod container;
mod detection;
mod doubts;
mod inspect;
mod line_format;
mod open;

pub(crate) use container::container;
pub(crate) use detection::detect;
pub(crate) use doubts::{about_binary, about_start, reads_far_better};
pub(crate) use inspect::{CsvWatch, Sample, Sampler, about_fields};
pub(crate) use open::{Contents, ExportChoice, OpenedLines, Opener, SourceOptions};
