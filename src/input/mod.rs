//! Opens an input for a command.

mod detection;
mod inspect;

pub(crate) use detection::{detect, detect_for_reading, is_auto};
pub(crate) use inspect::{CsvWatch, Sample, Sampler, about_fields};
