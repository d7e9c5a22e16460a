//! What the text report and the JSON report of `mcharset check` have in common.

use std::io::{self, BufWriter};
use std::path::Path;

use crate::audit::{Advice, Listener, Summary};
use crate::cli::wording;
use crate::stream::Output;

/// A larger buffer makes fewer system calls when findings are many. It delays none of them, as it
/// is flushed after each batch.
const BUFFER_SIZE: usize = 64 << 10;

/// The report on one input. As a [`Listener`] it prints each finding when it is made.
pub(super) trait Report: Listener {
    /// Prints the counts of the findings and the advice, and flushes the output.
    fn finish(&mut self, summary: &Summary, advice: &Advice) -> io::Result<()>;
}

pub(super) fn buffered(output: &mut Output) -> BufWriter<&mut Output> {
    BufWriter::with_capacity(BUFFER_SIZE, output)
}

/// The command that `advice` gives for the file at `path`, or for standard input if that is `None`.
pub(super) fn mending_command(advice: &Advice, path: Option<&Path>) -> Option<String> {
    let options = advice.options.as_ref()?;
    Some(wording::translate_command(options, path))
}
