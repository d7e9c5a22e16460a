//! The two ways to open an input: as lines to be compared, or as the source of a conversion.
//!
//! They differ in how much they wait for and in what they refuse. Lines cannot be found in the
//! wrong encoding, so `open_lines` waits for a whole line and refuses what it cannot read. A
//! conversion does as it is told with any bytes, as iconv does, so `open_source` only warns
//! of a doubtful encoding. Both refuse an export that cannot be read.

use std::time::Duration;

use super::detection::detect_for_reading;
use super::doubts::about_start;
use super::line_format::read_line_format;

use crate::diagnostic::{Concern, Error, ErrorKind, ExportProblem, Result, Setting};
use crate::encoding::{Bom, Encoding};
use crate::export::{Export, Format, Recognition, is_carrier, recognise};
use crate::lines::{LineFormat, LineOptions};
use crate::stream::{Input, Pool, Reporter};

/// How long a pipe's first line is held back, to see whether the next makes it an export's header.
/// A program writes the two lines together, and someone who is typing should hardly notice the
/// wait.
const WAIT_FOR_HEADER: Duration = Duration::from_millis(400);

pub(crate) struct Opener<'a> {
    /// The threads that detection reads with.
    pub(crate) pool: &'a Pool,
    pub(crate) reporter: &'a Reporter,
}

/// Whether an input that is opened as lines is to be read as an export.
#[derive(Clone, Copy)]
pub(crate) enum ExportChoice {
    /// As the user's format says.
    As(Format),
    /// It is read as text, with a warning if it has the header of an export of globals.
    TextWithWarning,
    /// It must hold nodes. If it has no known header, its first line shows the format.
    Nodes,
}

/// An input whose BOM, and whose header if it is an export, have been read.
pub(crate) struct OpenedLines {
    pub(crate) format: LineFormat,
    pub(crate) export: Option<Export>,
}

/// What the user says about the source of a conversion.
pub(crate) struct SourceOptions<'a> {
    /// With none, a BOM decides, and otherwise UTF-8 is assumed.
    pub(crate) encoding: Option<&'a Encoding>,
    /// Whether the encoding is to be detected.
    pub(crate) detects: bool,
    pub(crate) format: Format,
}

/// The source of a conversion, whose BOM, and whose header if it is an export, have been read.
pub(crate) struct OpenedSource {
    /// The encoding of its text, or of an export's strings.
    pub(crate) encoding: Encoding,
    /// What detection found, if it was asked for.
    pub(crate) detected: Option<Encoding>,
    pub(crate) has_bom: bool,
    pub(crate) contents: Contents,
}

pub(crate) enum Contents {
    /// It has no bytes, or only a BOM.
    Empty,
    Text {
        /// Set if a pipe was too slow to show whether its first lines are an export's header.
        may_be_export: bool,
    },
    Export(Box<Export>),
}

impl Opener<'_> {
    /// Opens `input` for `sort`, `match` or `--load`.
    pub(crate) fn open_lines(
        &self,
        input: &mut Input,
        options: &LineOptions,
        choice: ExportChoice,
    ) -> Result<OpenedLines> {
        let mut options = options.clone();
        if options.detects {
            let detected = detect_for_reading(input, options.named_by, self.pool, self.reporter);
            options.encoding = Some(detected.map_err(as_read_error)?);
            options.detects = false;
        }
        let format = read_line_format(input, &options, self.reporter)?;
        let export = match choice {
            ExportChoice::As(chosen) => Export::open(input, &format, chosen, self.reporter)?,
            ExportChoice::TextWithWarning => {
                let head = input.peeked();
                if recognise(&format.encoding, head, false, Format::Auto).has_nodes() {
                    let warning = Concern::ExportSearchedAsText.about(input.name());
                    self.reporter.warn(warning);
                }
                None
            }
            ExportChoice::Nodes => Export::open_nodes(input, &format, self.reporter)?,
        };
        Ok(OpenedLines { format, export })
    }

    /// Opens `input` for `translate` or `check`.
    pub(crate) fn open_source(
        &self,
        input: &mut Input,
        options: &SourceOptions,
    ) -> Result<OpenedSource> {
        let mut detected = None;
        if options.detects {
            let found = detect_for_reading(input, Setting::From, self.pool, self.reporter)?;
            detected = Some(found);
        }
        let named = detected.as_ref().or(options.encoding);
        let (encoding, bom_length) = Encoding::of_input(named, input.peek(Bom::is_decided)?);
        let is_empty = input.peek(|head| head.len() > bom_length)?.len() == bom_length;

        let name = input.name().to_owned();
        let recognise_start = |head: &[u8], has_ended: bool| match options.format {
            Format::Text => Recognition::Text,
            format => recognise(&encoding, &head[bom_length..], has_ended, format),
        };
        let patience = (options.format == Format::Auto).then_some(WAIT_FOR_HEADER);
        let (head, has_ended) = input.peek_within(patience, |head| {
            recognise_start(head, false) != Recognition::Undecided
        })?;
        let recognition = recognise_start(head, has_ended);
        let is_export = recognition.report(&name, self.reporter)?.is_some();
        if let Some(doubt) = about_start(named, head, recognition.has_nodes()) {
            self.reporter.warn(doubt.in_file(&name));
        }

        let contents = if is_empty {
            Contents::Empty
        } else if is_export {
            let export = self.open_source_export(input, &encoding, options.format)?;
            Contents::Export(Box::new(export))
        } else {
            input.skip(bom_length);
            let may_be_export = recognition == Recognition::Undecided;
            Contents::Text { may_be_export }
        };
        Ok(OpenedSource {
            encoding,
            detected,
            has_bom: bom_length > 0,
            contents,
        })
    }

    /// Opens an input that has been recognised as an export whose strings are in `from`.
    fn open_source_export(
        &self,
        input: &mut Input,
        from: &Encoding,
        format: Format,
    ) -> Result<Export> {
        // GT.M writes its quotes and commas in ASCII even around strings in EBCDIC or ISO-2022-JP.
        // The lines of such a file are read as Latin-1, which takes every byte as it is.
        let head = input.peeked();
        let lines_are_in_from =
            from.is_utf8() || from.ascii_is_searchable() || is_carrier(from, head);
        let line_encoding = if lines_are_in_from {
            Some(from.clone())
        } else {
            Encoding::named("ISO-8859-1")
        };
        let mut options = LineOptions::without_profile(line_encoding);
        options.named_by = Setting::From;
        // This recognises the export again, and this time takes its header off.
        let opened = self.open_lines(input, &options, ExportChoice::As(format))?;
        let Some(mut export) = opened.export else {
            return Err(Error::data(ExportProblem::BrokenHeader).in_file(input.name()));
        };
        if !lines_are_in_from {
            export.read_strings_in(export.lines.in_encoding(from.clone()));
        }
        if export.header.is_marked && !from.is_unicode() {
            let named = from.name().to_owned();
            let warning = Concern::MarkedAsUtf8 { named }.about(input.name());
            self.reporter.warn(warning);
        }
        Ok(export)
    }
}

/// A data error ends the program with status 1, which for `match` says that nothing matched and for
/// `sort` that the order is wrong. So an input whose encoding cannot be detected counts as
/// unreadable.
fn as_read_error(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Data => error.with_kind(ErrorKind::Read),
        _ => error,
    }
}
