//! One search in progress, which prints the results of any number of inputs to one output.

use std::io::Write;

use super::chunk::SearchedChunk;
use super::context::ContextLines;
use super::inspection::Inspection;
use super::markup::Markup;
use super::nodes::select_nodes;
use super::options::{OutputForm, Printing};
use super::output::ChunkWriter;
use super::plan::SearchPlan;
use super::printer::Printer;
use super::scan::LineScanner;
use crate::diagnostic::{Error, ExportProblem, NodeJob, Result};
use crate::input::{ExportChoice, OpenedLines, Opener};
use crate::lines::LineChunk;
use crate::stream::{Flow, Input};

pub(crate) struct Search<'a> {
    plan: &'a SearchPlan,
    printing: &'a Printing,
    pub(crate) sink: &'a mut (dyn Write + Send),
    /// Whether any earlier input had a selected line.
    has_selected: bool,
    // Each of these warnings is given once, however many the inputs.
    has_warned_of_bad_bytes: bool,
    has_warned_of_misreading: bool,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        plan: &'a SearchPlan,
        printing: &'a Printing,
        sink: &'a mut (dyn Write + Send),
    ) -> Self {
        Self {
            plan,
            printing,
            sink,
            has_selected: false,
            has_warned_of_bad_bytes: false,
            has_warned_of_misreading: false,
        }
    }

    /// Searches `input`, prints the results, and returns how many lines were selected.
    pub(crate) fn add(&mut self, input: &mut Input) -> Result<u64> {
        let plan = self.plan;
        let printing = self.printing;
        if printing.limit == Some(0) {
            return Ok(0);
        }
        let opened = self.open(input)?;
        let markup = Markup::new(printing, &opened.format, input.raw_name());
        let printer = Printer::new(&plan.selector, &markup, opened.export.as_ref());
        let context = ContextLines::new(&markup, self.has_selected);
        let mut writer = ChunkWriter::new(self.sink, context, printing.limit);
        let mut inspection = if self.has_warned_of_misreading {
            None
        } else {
            Inspection::begin(plan, &opened, input)?
        };

        let mut saw_bad_bytes = false;
        let commit = |lines: &LineChunk, chunk: &mut SearchedChunk| {
            if let Some(inspection) = &mut inspection {
                inspection.add(lines);
            }
            saw_bad_bytes |= chunk.text.saw_bad_bytes;
            writer.write(lines, chunk)
        };
        let result = search_chunks(plan, printing, &opened, &printer, input, commit);

        // The warnings are given even after an error, which they may explain.
        let count = writer.lines_selected();
        self.has_selected |= count > 0;
        if let Some(inspection) = inspection {
            self.has_warned_of_misreading = inspection.finish();
        }
        if saw_bad_bytes && !self.has_warned_of_bad_bytes {
            self.has_warned_of_bad_bytes = true;
            let concern = opened.format.bad_bytes_concern();
            plan.reporter.warn(concern.about(input.name()));
        }
        result?;
        Ok(count)
    }

    /// Works out what `input` is, and refuses an export that cannot be searched as was asked.
    fn open(&self, input: &mut Input) -> Result<OpenedLines> {
        let plan = self.plan;
        let opener = Opener {
            pool: &plan.pool,
            reporter: &plan.reporter,
        };
        let choice = match plan.format {
            Some(format) => ExportChoice::As(format),
            None => ExportChoice::TextWithWarning,
        };
        let mut opened = opener.open_lines(input, &plan.lines, choice)?;
        opened.format.is_numbered = self.needs_line_numbers();
        if let Some(export) = &mut opened.export {
            export.require_nodes(input.name(), NodeJob::Match)?;
            export.read_strings_in(export.strings.composed_for(&plan.lines));
            if export.has_value_lines() && self.printing.context.is_some() {
                return Err(Error::usage(ExportProblem::ContextInGo));
            }
        }
        Ok(opened)
    }

    /// Counting lines takes time, so it is done only if the output or a message may need them.
    fn needs_line_numbers(&self) -> bool {
        let for_output = match self.printing.form {
            OutputForm::Nothing => false,
            OutputForm::Line => self.printing.shows_numbers || self.printing.context.is_some(),
            OutputForm::Pieces | OutputForm::Json | OutputForm::Explanation => true,
        };
        let selector = &self.plan.selector;
        for_output || selector.expression.is_some() || selector.field.is_some()
    }
}

/// Selects and prints the lines of each chunk on any thread, and then has `commit` take the chunks
/// in input order.
fn search_chunks(
    plan: &SearchPlan,
    printing: &Printing,
    opened: &OpenedLines,
    printer: &Printer,
    input: &mut Input,
    commit: impl FnMut(&LineChunk, &mut SearchedChunk) -> Result<Flow> + Send,
) -> Result<()> {
    let name = input.name().to_owned();
    let selector = &plan.selector;
    let format = &opened.format;
    let work = |lines: &LineChunk, chunk: &mut SearchedChunk| {
        let result = match &opened.export {
            Some(export) => select_nodes(selector, export, &name, lines, chunk),
            None => LineScanner { selector, format }.select(&name, lines, chunk),
        };
        chunk.failure = result.err();
        printer.print_selected(lines, chunk);
    };
    let pool = plan.reading_pool(printing);
    let new_chunk = SearchedChunk::default;
    match &opened.export {
        Some(export) => export.stream(&pool, &plan.reporter, input, new_chunk, work, commit),
        None => format.stream(&pool, input, new_chunk, work, commit),
    }
}
