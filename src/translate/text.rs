//! Runs an input that is text, and not an export, through the pipeline.
//!
//! The threads convert chunks with no knowledge of what came before. Whatever depends on that, such
//! as a line number or a warning that is given once, is left to the `ChunkCommitter`.

use std::time::Duration;

use super::converter::Converter;
use super::fault::{BYTES_AHEAD, Fault};
use super::finding::Finding;
use super::job::Job;
use super::newline::LineEndCounts;
use super::plan::Plan;
use super::policy::Losses;
use super::workspace::TextWorkspace;
use super::wrong_encoding::WrongEncodingWarner;
use crate::diagnostic::{Concern, Error, ExportProblem, FilePosition, Result};
use crate::encoding::{Encoding, Extent, LineEnds, Shift, sniff};
use crate::export::{Format, Recognition, recognise};
use crate::lines;
use crate::stream::{Chunk, Flow, Input, LineLimit, UncutBytes};

/// A chunk whose mark is the shift that is in force at its start.
type TextChunk<'a> = Chunk<'a, Shift>;

/// Converts `input` and appends it to the job's output. `may_be_export` says that it is a slow
/// pipe, which was taken for text before enough of it had come to be sure.
pub(super) fn append_text(
    job: &mut Job,
    plan: &Plan,
    from: &Encoding,
    input: &mut Input,
    may_be_export: bool,
    losses: &mut Losses,
) -> Result<()> {
    let is_survey = job.is_survey();
    let pool = job.pool_for(plan.line_limit(job.options));
    let name = input.name().to_owned();
    let converter = converter_for(plan, from, input, is_survey)?;
    let mut warner = WrongEncodingWarner::new(plan, from, &name, job.reporter);
    if sniff::not_text(input.peeked()).is_some() {
        warner.keep_quiet();
    }

    let mut shift = Shift::default();
    let cut = |uncut: UncutBytes| {
        let length = converter.chunk_length(shift, &uncut);
        let shift_at_start = shift;
        shift = from.shift_after(shift, &uncut.bytes[..length]);
        (length, shift_at_start)
    };
    let convert = |chunk: &TextChunk, workspace: &mut TextWorkspace| {
        // The commit refuses such a chunk, and converting it might use up the memory first.
        if converter.is_overlong(chunk.bytes, pool.line_limit) {
            return;
        }
        converter.convert_chunk(chunk.bytes, chunk.mark, workspace);
        if is_survey {
            converter.survey_chunk(chunk.bytes, chunk.mark, workspace);
        }
    };
    let mut committer = ChunkCommitter {
        job,
        converter: &converter,
        name: &name,
        line_limit: pool.line_limit,
        losses,
        undecided_head: may_be_export.then(Vec::new),
        warner,
        before: Extent::default(),
        line_ends: LineEndCounts::default(),
        has_warned_of_split_record: false,
    };
    let commit = |chunk: &TextChunk, workspace: &mut TextWorkspace| {
        committer.commit(chunk, workspace)?;
        Ok(Flow::Continue(()))
    };
    let result = pool.stream(input, TextWorkspace::default, cut, convert, commit);
    committer.give_last_warnings();
    result
}

/// Makes the converter for `input`, whose start shows whether its lines end in CR alone.
fn converter_for<'p>(
    plan: &'p Plan,
    from: &'p Encoding,
    input: &mut Input,
    is_survey: bool,
) -> Result<Converter<'p>> {
    let mut converter = Converter::new(plan, from);
    // Where only the place of a fault depends on the line ends, a pipe is not waited for.
    let patience = if plan.needs_whole_lines() || is_survey {
        None
    } else {
        Some(Duration::ZERO)
    };
    if plan.from_records.is_none() && lines::end_in_returns(input, from, patience)? {
        converter.line_ends = LineEnds::only(from.encode_character('\r'));
    }
    Ok(converter)
}

/// Takes the converted chunks of one input in order, writes them, and reports what was found.
struct ChunkCommitter<'a, 'j> {
    job: &'a mut Job<'j>,
    converter: &'a Converter<'a>,
    name: &'a str,
    line_limit: LineLimit,
    losses: &'a mut Losses,
    /// All the input so far, for as long as it might yet turn out to be an export's header.
    undecided_head: Option<Vec<u8>>,
    warner: WrongEncodingWarner<'a>,
    /// The extent of the chunks that have been committed.
    before: Extent,
    line_ends: LineEndCounts,
    has_warned_of_split_record: bool,
}

impl ChunkCommitter<'_, '_> {
    fn commit(&mut self, chunk: &TextChunk, workspace: &mut TextWorkspace) -> Result<()> {
        if self.converter.is_overlong(chunk.bytes, self.line_limit) {
            return Err(self.line_limit.error(self.name, chunk.offset));
        }
        self.refuse_late_header(chunk)?;
        self.job.sink.write(&workspace.output)?;
        *self.losses += workspace.losses;
        self.warner.scan(self.converter.plan.kernel, chunk.bytes);
        self.line_ends.add(workspace.edits.line_ends);
        self.warn_of_mixed_line(chunk, workspace);
        self.tell_auditor(chunk, workspace)?;
        self.warn_of_split_record(workspace);
        self.before = self.before.then(workspace.extent);
        match workspace.fault.take() {
            Some(fault) => Err(self.stop_at(fault, chunk)),
            None => Ok(()),
        }
    }

    /// Fails if the input turns out to be an export, which converting as text would damage.
    fn refuse_late_header(&mut self, chunk: &TextChunk) -> Result<()> {
        let Some(head) = &mut self.undecided_head else {
            return Ok(());
        };
        head.extend_from_slice(chunk.bytes);
        match recognise(self.converter.from, head, chunk.is_last, Format::Auto) {
            Recognition::Undecided => {}
            Recognition::Text | Recognition::Headless => self.undecided_head = None,
            Recognition::Export(..) | Recognition::Declined(_) => {
                return Err(Error::data(ExportProblem::HeaderTooLate).in_file(self.name));
            }
        }
        Ok(())
    }

    fn warn_of_mixed_line(&mut self, chunk: &TextChunk, workspace: &mut TextWorkspace) {
        let Some(start) = workspace.first_mixed_line else {
            return;
        };
        let earlier = &chunk.bytes[..start];
        let spare = &mut workspace.decoded;
        let extent = self.converter.measure(0, chunk.mark, earlier, spare);
        let line = self.before.lines + extent.lines + 1;
        self.warner
            .warn_of_mixed_line(Some(FilePosition::line(line)));
    }

    fn tell_auditor(&mut self, chunk: &TextChunk, workspace: &mut TextWorkspace) -> Result<()> {
        let Some(auditor) = &mut self.job.auditor else {
            return Ok(());
        };
        let findings: Vec<Finding> = workspace
            .surveyed_faults
            .drain(..)
            .map(|(extent, fault)| place(fault, self.before.then(extent), chunk))
            .collect();
        auditor.take_findings(&findings, &self.converter.plan.tried(self.converter.from))
    }

    fn warn_of_split_record(&mut self, workspace: &TextWorkspace) {
        if let Some(index) = workspace.first_split_record
            && !self.has_warned_of_split_record
        {
            self.has_warned_of_split_record = true;
            let record = self.before.lines + index + 1;
            let concern = Concern::RecordHasLineEnd { record };
            self.job.reporter.warn(concern.about(self.name));
        }
    }

    /// Makes the error for `fault`. `before` must already reach up to it.
    fn stop_at(&mut self, fault: Fault, chunk: &TextChunk) -> Error {
        // Edits and repairs run ahead of the fault, so their counts would be too high.
        self.losses.deleted = 0;
        self.losses.repaired = 0;
        let is_at_end = chunk.is_last && fault.at + BYTES_AHEAD > chunk.bytes.len();
        let Converter { plan, from, .. } = self.converter;
        place(fault, self.before, chunk).into_error(self.name, plan, from, is_at_end, None)
    }

    /// Gives the warnings that depend on all that was read, whether or not the conversion failed.
    fn give_last_warnings(mut self) {
        self.warner.warn_if_due();
        if let Some(concern) = self.line_ends.concern() {
            self.job.reporter.warn(concern.about(self.name));
        }
    }
}

/// Places a `fault` of `chunk` in the input, given the extent of all the input `before` it.
fn place(fault: Fault, before: Extent, chunk: &TextChunk) -> Finding {
    Finding::new(before, Some(chunk.offset + fault.at as u64), fault.kind)
}
