//! Warns when the lines or fields of an input are evidently not what a command takes them for.
//!
//! Most checks judge a sample: the input's first lines, gathered while it streams. So a slow pipe
//! is never waited for, and the sample is the same however the input was cut into chunks.

mod csv;
mod fields;
mod records;
mod sample;

pub(crate) use csv::CsvWatch;
pub(crate) use fields::about_fields;
pub(crate) use sample::{Sample, Sampler};
