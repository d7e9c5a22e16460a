//! The groups of arguments that several commands take, and the parsers of their values.

mod code;
mod conversion;
mod destination;
mod input;
mod running;
mod tables;
mod values;

pub(super) use code::CodeArguments;
pub(super) use conversion::ConversionArguments;
pub(super) use destination::DestinationArguments;
pub(super) use input::{LineInputArguments, or_standard_input};
pub(super) use running::{Reporting, RunningArguments};
pub(super) use tables::TableArguments;
pub(super) use values::{FormatValue, one_of, parse_separator, parse_size};
