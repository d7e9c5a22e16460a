//! Selects the lines that M patterns match, and prints their own bytes.

mod context;
mod nodes;
mod options;
mod patterns;
mod printer;
mod scan;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};
use std::ops::Range;
use std::sync::OnceLock;

pub use options::SearchOptions;
pub(crate) use options::{OutputForm, Printing};
pub(crate) use patterns::read_patterns;

use crate::diagnostic::{Error, ExportProblem, NodeJob, Result, Warning};
use crate::encoding::Buffer;
use crate::export::Format;
use crate::input::{CsvWatch, ExportChoice, OpenedLines, Opener, Sample, Sampler, about_fields};
use crate::lines::{LineChunk, LineOptions, Separator, TextBuffers};
use crate::m::Limits;
use crate::pattern::{Filter, Lanes, Pattern};
use crate::profile::{CodeOptions, EncodingOrProfile, LineCode, Profile, Runner};
use crate::stream::{Flow, Input, LineLimit, Pool, Reporter};
use context::Context;
use printer::Printer;

/// Selects lines as its [`SearchOptions`] say.
///
/// ```
/// let mut options = mcharset::SearchOptions::default();
/// options.patterns = vec![r#"3N1"-"4N"#.into()];
/// let mut found = Vec::new();
/// let count = mcharset::Searcher::new(&options)?.search("phones", &b"555-0100\nnone\n"[..], &mut found)?;
/// assert_eq!((count, &found[..]), (1, &b"555-0100\n"[..]));
/// # Ok::<(), mcharset::Error>(())
/// ```
pub struct Searcher {
    pattern: Pattern,
    filter: Option<Filter>,
    /// Made once there is enough text to repay that.
    lanes: OnceLock<Option<Lanes>>,
    /// Takes the place of the pattern, which then matches everything.
    expression: Option<LineCode>,
    piece: Option<(Separator, usize)>,
    inverts: bool,
    runs_code: bool,
    format: Option<Format>,
    lines: LineOptions,
    pool: Pool,
    reporter: Reporter,
}

/// A selected line, with its line end.
struct Selected {
    range: Range<usize>,
    /// Where what is printed for it ends.
    printed_end: usize,
}

#[derive(Default)]
struct Scratch {
    text: TextBuffers,
    /// Runs of whole lines that match, and then those that are selected.
    runs: Vec<Range<usize>>,
    /// Kept only where context or a limit needs the lines told apart.
    selected: Vec<Selected>,
    count: u64,
    printed: Buffer,
    runner: Runner,
    /// What stopped the selection.
    failure: Option<Error>,
}

impl Searcher {
    /// Fails on an unknown name, or a faulty profile or pattern.
    pub fn new(options: &SearchOptions) -> Result<Self, Error> {
        Self::with_pool(
            options,
            Pool::new(options.threads),
            Reporter::default(),
            Limits::default(),
        )
    }

    pub(crate) fn with_pool(
        options: &SearchOptions,
        pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let code = CodeOptions::new(&options.routines, limits.on_threads(pool.asked), &reporter);
        let profile = Profile::load_and_report(options.profile.as_deref(), &reporter)?;
        let mut lines = EncodingOrProfile::line_options(
            options.encoding.as_deref(),
            &profile,
            options.zero_terminated,
            &reporter,
        )?;
        let piece = options
            .piece
            .as_ref()
            .map(|(typed, number)| Ok((lines.separator(typed)?, number.get())))
            .transpose()?;
        let runtime = profile.runtime(&code);
        let expression = options
            .expression
            .as_deref()
            .map(|source| runtime.line_code(source))
            .transpose()?;
        let pattern = patterns::compile(options, &profile, &runtime, &lines, &reporter)?;

        Ok(Self {
            filter: pattern.filter(),
            lanes: OnceLock::new(),
            runs_code: expression.is_some() || profile.charset.algorefs().next().is_some(),
            pattern,
            expression,
            piece,
            inverts: options.invert,
            format: options.format,
            lines,
            pool,
            reporter,
        })
    }

    /// Writes the selected lines of `input`, which messages call `name`, and returns how many they are.
    pub fn search(
        &self,
        name: &str,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<u64, Error> {
        let count = self
            .begin(&Printing::default(), &mut output)
            .add(&mut Input::from_reader(name, input))?;
        output.flush().map(|()| count).map_err(Error::write)
    }

    /// Whether the expression or the profile may call M code.
    pub(crate) fn runs_code(&self) -> bool {
        self.runs_code
    }

    pub(crate) fn to_regex(&self) -> String {
        self.pattern.to_regex()
    }

    pub(crate) fn begin<'a>(
        &'a self,
        printing: &'a Printing,
        sink: &'a mut (dyn Write + Send),
    ) -> Search<'a> {
        Search {
            searcher: self,
            printing,
            sink,
            has_printed: false,
            has_noted: false,
            has_doubted: false,
        }
    }

    /// Finding places in a line takes several words of memory for each of its characters.
    fn line_limit(&self, printing: &Printing) -> LineLimit {
        let only_selects =
            matches!(printing.form, OutputForm::Line | OutputForm::Nothing) && !printing.has_colors;
        match only_selects {
            false => LineLimit::for_copies(96),
            true if self.expression.is_some() || !self.pattern.has_automaton() => {
                LineLimit::for_copies(24)
            }
            true => LineLimit::default(),
        }
    }

    /// Where in a line's text the part that is tested lies.
    #[inline]
    fn tested(&self, text: &[u8]) -> Range<usize> {
        let Some((separator, number)) = &self.piece else {
            return 0..text.len();
        };
        let start = separator.skip(text, 0, number - 1);
        start..separator.next(text, start).start
    }

    #[inline]
    fn is_match(&self, text: &[u8]) -> bool {
        self.pattern.is_match(&text[self.tested(text)])
    }
}

/// One output, made of any number of inputs.
pub(crate) struct Search<'a> {
    searcher: &'a Searcher,
    printing: &'a Printing,
    pub(crate) sink: &'a mut (dyn Write + Send),
    has_printed: bool,
    /// Whether it has warned of bad bytes, and of misread lines or fields. Each is said once, however many the inputs.
    has_noted: bool,
    has_doubted: bool,
}

impl Search<'_> {
    /// Returns how many lines were selected.
    pub(crate) fn add(&mut self, input: &mut Input) -> Result<u64> {
        let (searcher, printing, name) = (self.searcher, self.printing, input.name().to_owned());
        let mut remaining = printing.limit.unwrap_or(u64::MAX);
        if remaining == 0 {
            return Ok(0);
        }
        let opener = Opener {
            pool: &searcher.pool,
            reporter: &searcher.reporter,
        };
        let choice = match searcher.format {
            Some(format) => ExportChoice::As(format),
            None => ExportChoice::TextWithWarning,
        };
        let OpenedLines {
            mut format,
            mut export,
        } = opener.open_lines(input, &searcher.lines, choice)?;
        format.is_numbered = printing.form != OutputForm::Nothing
            && (printing.shows_numbers
                || printing.form != OutputForm::Line
                || printing.context.is_some());
        format.is_numbered |= searcher.expression.is_some() || searcher.piece.is_some();
        let head = input.peek(|_| true)?;
        let has_second_line = format.line_at(head, 0).end < head.len();

        if let Some(export) = &mut export {
            export.require_nodes(&name, NodeJob::Match)?;
            export.read_strings_in(export.strings.composed_for(&searcher.lines));
            if export.has_value_lines() && printing.context.is_some() {
                return Err(Error::usage(ExportProblem::ContextInGo));
            }
        }
        let printer = Printer::new(searcher, printing, &format, export.as_ref(), input.label());
        let mut context = printing
            .context
            .map(|sizes| Context::new(&printer, sizes, self.has_printed));
        let (mut total, mut saw_bad_bytes) = (0, false);
        let separator = searcher.piece.as_ref().map(|(separator, _)| separator);
        let judge = |sample: &Sample| {
            let &(_, piece) = searcher.piece.as_ref()?;
            about_fields(sample, separator, &(piece..=piece))
        };
        let mut sampler = Sampler::new(&format, 1, judge);
        let mut csv = separator.map(|_| CsvWatch::new(&format, separator, &name, false));
        // Without fields, only an input that is one line or EBCDIC can draw a warning.
        let is_inspected = export.is_none()
            && !self.has_doubted
            && (separator.is_some() || format.is_ebcdic() || !has_second_line);
        let mut warn = |warning: Option<Warning>| {
            if let Some(warning) = warning
                && !std::mem::replace(&mut self.has_doubted, true)
            {
                searcher.reporter.warn(warning.in_file(&name));
            }
        };
        let work = |lines: &LineChunk, scratch: &mut Scratch| {
            scratch.failure = match &export {
                Some(export) => searcher.select_nodes(export, &name, lines, scratch).err(),
                None => searcher.select(&format, &name, lines, scratch).err(),
            };
            printer.print_selected(lines, scratch);
        };
        let commit = |lines: &LineChunk, scratch: &mut Scratch| {
            if is_inspected {
                warn(
                    csv.as_mut()
                        .and_then(|csv| csv.add(lines.bytes, lines.first_number)),
                );
                warn(sampler.add(lines.bytes));
            }
            let taken = scratch.count.min(remaining);
            (remaining, total, saw_bad_bytes) = (
                remaining - taken,
                total + taken,
                saw_bad_bytes || scratch.text.saw_bad_bytes,
            );
            let selected = &scratch.selected[..scratch.selected.len().min(taken as usize)];
            let printed = match &mut context {
                Some(context) => context.surround(lines, selected, &scratch.printed),
                None if taken < scratch.count => {
                    &scratch.printed[..selected.last().map_or(0, |last| last.printed_end)]
                }
                None => &scratch.printed,
            };
            self.sink.write_all(printed).map_err(Error::write)?;
            if let Some(failure) = scratch.failure.take().filter(|_| remaining > 0) {
                return Err(failure);
            }
            let is_done =
                remaining == 0 && context.as_ref().is_none_or(|context| !context.wants_more());
            Ok(if is_done {
                Flow::Break(())
            } else {
                Flow::Continue(())
            })
        };
        let pool = searcher.pool.with_line_limit(searcher.line_limit(printing));
        let result = match &export {
            Some(export) => export.stream(
                &pool,
                &searcher.reporter,
                input,
                Scratch::default,
                work,
                commit,
            ),
            None => format.stream(&pool, input, Scratch::default, work, commit),
        };
        if is_inspected {
            warn(sampler.finish());
        }
        self.has_printed |= total > 0;
        if saw_bad_bytes && !std::mem::replace(&mut self.has_noted, true) {
            searcher
                .reporter
                .warn(format.bad_bytes_concern().about(&name));
        }
        result.map(|()| total)
    }
}
