//! `mcharset translate`, which converts text and exports between encodings.

mod arguments;
mod iconv_name;
mod notes;
mod options;
mod run;
mod values;

pub(super) use arguments::TranslateArguments;
pub(super) use run::run;
