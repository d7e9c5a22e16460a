//! The first input of a sort, which gives the output its header and its format. Each later input
//! must be like it, because lines are written as they were read.

use crate::diagnostic::{Concern, Error, InputDifference, Result, SortProblem};
use crate::export::Export;
use crate::lines::LineFormat;
use crate::stream::{Input, Reporter};

pub(super) struct FirstInput {
    name: String,
    pub(super) format: LineFormat,
    /// Set if the input is an export.
    pub(super) export: Option<Export>,
    /// The lines that stay in place. Unless it is empty, it ends with a line end.
    pub(super) header: Vec<u8>,
}

impl FirstInput {
    /// Takes `header_lines` off the front of `input`. An export has lost its header already.
    pub(super) fn new(
        input: &mut Input,
        format: &LineFormat,
        export: Option<&Export>,
        header_lines: usize,
    ) -> Result<Self> {
        let mut header = match export {
            Some(export) => export.header.bytes.clone(),
            None => format.take_lines(input, header_lines)?,
        };
        let last_line = format.lines(&header).last();
        if last_line.is_some_and(|line| line.end == line.content.end) {
            header.extend(&format.usual_ending);
        }
        Ok(Self {
            name: input.name().to_owned(),
            format: format.clone(),
            export: export.cloned(),
            header,
        })
    }

    /// Refuses a `later` input whose lines cannot share a file with this one's.
    pub(super) fn require_alike(
        &self,
        later: &Input,
        format: &LineFormat,
        export: Option<&Export>,
    ) -> Result<()> {
        let Some(difference) = self.difference(format, export) else {
            return Ok(());
        };
        Err(Error::usage(SortProblem::CannotMix {
            first: self.name.clone(),
            later: later.name().to_owned(),
            difference,
        }))
    }

    fn difference(&self, format: &LineFormat, export: Option<&Export>) -> Option<InputDifference> {
        // One letter tells apart the families that cannot mix: ASCII, EBCDIC, and each byte order
        // of UTF-16 and UTF-32.
        let letter = |format: &LineFormat| format.encoding.encode_character('A');
        if letter(&self.format) != letter(format) || self.format.terminator != format.terminator {
            return Some(InputDifference::EncodingOrLineEnds);
        }
        match (&self.export, export) {
            (None, None) => None,
            (Some(first), Some(later)) if can_follow(first, later) => None,
            (Some(_), Some(_)) => Some(InputDifference::FormatOrMode),
            (Some(_), None) | (None, Some(_)) => Some(InputDifference::OnlyOneIsExport),
        }
    }

    /// Warns if a `later` input begins with the same header, which will be sorted among the lines.
    pub(super) fn warn_if_header_repeats(
        &self,
        later: &mut Input,
        reporter: &Reporter,
    ) -> Result<()> {
        if self.header.is_empty() {
            return Ok(());
        }
        let head = later.peek(|head| head.len() >= self.header.len())?;
        if head.starts_with(&self.header) {
            reporter.warn(Concern::RepeatedHeader.about(later.name()));
        }
        Ok(())
    }
}

/// Whether the nodes of `later` can go under the header of `first`. An export with no header does
/// not say whether it is in UTF-8 mode, so it suits either mode.
fn can_follow(first: &Export, later: &Export) -> bool {
    first.kind == later.kind
        && (later.header.count == 0 || later.header.is_marked == first.header.is_marked)
}
