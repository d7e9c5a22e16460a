//! Puts errors, warnings and remedies into words. The layers below `cli` spell no flag and write no
//! sentence, so all of theirs are here.
//!
//! `diagnostics` builds a whole message, and the other files have the sentences of one subject
//! each. They paste names and data into sentences as they are. [`Message`] escapes each line when
//! it is shown, so no control code from a file or a user can reach a terminal.

mod advice;
mod code;
mod concerns;
mod conversion;
mod diagnostics;
mod exports;
mod files;
mod losses;
mod message;
mod nested;
mod options;
mod phrases;
mod profiles;
mod remedies;
mod shell;
mod sort;

pub(super) use advice::remark;
pub(super) use diagnostics::{error, warning};
pub(super) use files::{container, obstacle};
pub(super) use losses::losses;
pub(super) use message::Message;
pub(super) use phrases::{OUT_OF_MEMORY, PLANNED};
pub(super) use shell::translate_command;
