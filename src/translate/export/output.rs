//! Joins the converted inputs into one export, with one header, and no filler that would stop a
//! loader.

use std::sync::{Mutex, PoisonError};

use super::converter::{ExportConverter, PartPlans, Source};
use super::limits::OutgrownParts;
use super::plain::PlainPath;
use super::work::ChunkWork;
use crate::diagnostic::{Concern, Error, ExportProblem, FilePosition, Result, Warning};
use crate::encoding::text;
use crate::export::{Collision, CollisionLog, Export, ExportWriter, Format, LoggedReference};
use crate::lines::{LineChunk, LineFormat, TextBuffers};
use crate::stream::{Flow, Input, LineLimit};
use crate::translate::job::Job;
use crate::translate::options::UnmappablePolicy;
use crate::translate::plan::Plan;
use crate::translate::policy::Losses;
use crate::translate::wrong_encoding::WrongEncodingWarner;

/// Of a run of blank lines and end marks, about this many bytes are kept.
const MOST_FILLER_BYTES: usize = 4096;

/// How many times its length a record may need in memory. A control code takes one byte of a
/// string, and a whole piece of its own while that is quoted.
const COPIES_OF_RECORD: u64 = 56;

/// The one export that all the inputs make.
pub(in crate::translate) struct ExportOutput {
    writer: ExportWriter,
    /// Blank lines and end marks that are held back, as it is not yet known whether a node follows.
    held_fillers: Vec<u8>,
    /// Whether the last routine so far lacks the empty line that ends it.
    is_in_routine: bool,
    collisions: CollisionLog,
    inputs: Vec<PastInput>,
    /// For each global that is to be skipped, whether it has been seen.
    has_seen_skipped: Vec<bool>,
}

/// What is kept of an input, to show its references if they collide.
struct PastInput {
    name: String,
    strings: LineFormat,
}

/// A node of a collision. They sort as they stand in the inputs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CollidingNode {
    input: usize,
    line: u64,
    reference: String,
}

impl ExportOutput {
    /// An output that is like `first`, the first input, wherever the options are silent.
    pub(in crate::translate) fn new(job: &Job, plan: &Plan, first: &Export) -> Result<Self> {
        let asked_kind = job.options.to_format.and_then(Format::kind);
        let ending = match &plan.newlines {
            Some(newlines) => newlines.ending,
            None if first.lines.usually_ends_in_crlf() => "\r\n",
            None => "\n",
        };
        Ok(Self {
            writer: ExportWriter::new(asked_kind.unwrap_or(first.kind), &plan.to, ending)?,
            held_fillers: Vec::new(),
            is_in_routine: false,
            collisions: CollisionLog::default(),
            inputs: Vec::new(),
            has_seen_skipped: vec![false; job.options.skip_globals.len()],
        })
    }

    /// Converts the rest of `input`, which has been opened as `export`.
    pub(in crate::translate) fn append(
        &mut self,
        job: &mut Job,
        plan: &Plan,
        export: &Export,
        input: &mut Input,
        losses: &mut Losses,
    ) -> Result<()> {
        let name = input.name().to_owned();
        let is_first = self.inputs.is_empty();
        if is_first && lacks_header_for_loading(export, input)? {
            job.reporter.warn(Concern::ExportLacksHeader.about(&name));
        }
        let source = Source {
            export,
            name: &name,
            index: self.inputs.len() as u32,
        };
        self.inputs.push(PastInput {
            name: name.clone(),
            strings: export.strings.clone(),
        });
        if export.has_nodes() != self.writer.nodes().is_some() {
            let problem = ExportProblem::MixedKinds {
                input: export.kind,
                output: self.writer.kind,
            };
            return Err(Error::usage(problem).in_file(&name));
        }

        // The threads share a copy of the writer, while `self` changes as their chunks are
        // committed.
        let writer = self.writer.clone();
        let plans = PartPlans::new(plan, writer.spelling.mode, job.is_survey());
        let converter = ExportConverter::new(source, &writer, &plans, job.options);
        if is_first {
            self.write_header(job, &converter, losses)?;
        } else {
            job.reporter.warn(Concern::HeaderLeftOut.about(&name));
            self.held_fillers.clear();
            if self.is_in_routine {
                self.write(job, &writer.spelling.ending)?;
            }
        }
        self.write_body(job, plan, &converter, input, losses)
    }

    fn write(&self, job: &mut Job, text: &[u8]) -> Result<()> {
        job.sink.write(&self.writer.spelling.carried(text))
    }

    fn write_header(
        &self,
        job: &mut Job,
        converter: &ExportConverter,
        losses: &mut Losses,
    ) -> Result<()> {
        let mut work = ChunkWork::default();
        let result = converter.convert_header(&mut work);
        *losses += work.take_losses();
        tell_auditor(job, converter, &work)?;
        result?;
        self.write(job, &work.text.output)
    }

    fn write_body(
        &mut self,
        job: &mut Job,
        plan: &Plan,
        converter: &ExportConverter,
        input: &mut Input,
        losses: &mut Losses,
    ) -> Result<()> {
        let Source { export, name, .. } = converter.source;
        let reporter = job.reporter;
        let pool = job.pool_for(LineLimit::for_copies(COPIES_OF_RECORD));
        let mut warner = WrongEncodingWarner::new(plan, &export.strings.encoding, name, reporter);
        if plan.from.is_none() && export.has_nodes() && !export.holds_characters() {
            warner.expect_no_utf8();
        }
        // Only the threads see unquoted strings, so they look for clues to a wrong encoding.
        // This tells them what is still being looked for.
        let wanted_clues = Mutex::new(warner.wanted_clues());
        let wanted_clues = || wanted_clues.lock().unwrap_or_else(PoisonError::into_inner);
        let mut outgrown = OutgrownParts::default();
        let mut changed_lists = 0;

        let plain_path = PlainPath::new(converter);
        let convert = |lines: &LineChunk, work: &mut ChunkWork| {
            work.begin(*wanted_clues());
            let result = match &plain_path {
                Some(plain_path) => plain_path.convert_chunk(lines, work),
                None => converter.convert_chunk(lines, work),
            };
            work.failure = result.err();
        };
        let commit = |_: &LineChunk, work: &mut ChunkWork| {
            self.write_chunk(job, converter.keeps_inner_fillers, work)?;
            *losses += work.take_losses();
            changed_lists += work.strings.changed_lists;
            outgrown.add(&work.outgrown);
            for &index in &work.skipped {
                self.has_seen_skipped[index] = true;
            }
            if work.strings.workspace.first_mixed_line.take().is_some() {
                warner.warn_of_mixed_line(None);
            }
            warner.add_clues(work.strings.clues);
            *wanted_clues() = warner.wanted_clues();
            tell_auditor(job, converter, work)?;
            self.collisions.add(&work.references)?;
            match work.failure.take() {
                Some(failure) => Err(failure),
                None => Ok(Flow::Continue(())),
            }
        };
        let result = export.stream(&pool, reporter, input, ChunkWork::default, convert, commit);

        warner.warn_if_due();
        if self.is_in_routine && result.is_ok() {
            reporter.warn(Concern::LastRoutineMayBeCut.about(name));
        }
        for warning in outgrown.warnings() {
            reporter.warn(warning.in_file(name));
        }
        if changed_lists > 0 && !job.is_survey() {
            let count = changed_lists;
            reporter.warn(Concern::ListsConverted { count }.about(name));
        }
        result
    }

    /// Writes a converted chunk up to its final fillers, which are held back in their turn.
    fn write_chunk(&mut self, job: &mut Job, keeps_fillers: bool, work: &ChunkWork) -> Result<()> {
        let (body, fillers) = work.text.output.split_at(work.body_length);
        if !body.is_empty() {
            if keeps_fillers {
                self.write(job, &self.held_fillers)?;
            }
            self.held_fillers.clear();
            self.is_in_routine = work.is_in_routine;
            self.write(job, body)?;
        }
        if self.held_fillers.len() < MOST_FILLER_BYTES {
            self.held_fillers.extend_from_slice(fillers);
        }
        Ok(())
    }

    /// Ends the export. It fails if two nodes of the inputs have become one.
    pub(in crate::translate) fn finish(self, job: &mut Job) -> Result<()> {
        self.write(job, &self.held_fillers)?;
        for (name, has_seen) in job.options.skip_globals.iter().zip(&self.has_seen_skipped) {
            if !has_seen {
                let name = name.clone();
                job.reporter
                    .warn(Warning::new(Concern::NoSuchGlobal { name }));
            }
        }
        self.report_collisions(job)
    }

    /// Tells a survey of every collision. A conversion fails, and names the first in input order.
    fn report_collisions(&self, job: &mut Job) -> Result<()> {
        let mut first: Option<(CollidingNode, CollidingNode)> = None;
        let mut count = 0;
        self.collisions.search(|Collision { earlier, later }| {
            let earlier = self.colliding_node(earlier);
            let later = self.colliding_node(later);
            if let Some(auditor) = &mut job.auditor {
                let earlier = (earlier.line, earlier.reference);
                return auditor.take_collision(earlier, (later.line, later.reference));
            }
            count += 1;
            if first.as_ref().is_none_or(|(first, _)| later < *first) {
                first = Some((later, earlier));
            }
            Ok(())
        })?;
        let Some((later, earlier)) = first else {
            return Ok(());
        };
        let is_lossy = matches!(
            job.options.unmappable,
            UnmappablePolicy::Skip | UnmappablePolicy::Replace | UnmappablePolicy::Transliterate
        );
        let problem = ExportProblem::Collision {
            node: later.reference,
            earlier: earlier.reference,
            earlier_path: self.inputs[earlier.input].name.clone(),
            earlier_line: earlier.line,
            count,
            is_lossy,
        };
        Err(Error::data(problem)
            .in_file(&self.inputs[later.input].name)
            .at(FilePosition::position(later.line, 1)))
    }

    fn colliding_node(&self, logged: LoggedReference) -> CollidingNode {
        let input = logged.input as usize;
        let mut buffers = TextBuffers::default();
        let strings = &self.inputs[input].strings;
        CollidingNode {
            input,
            line: logged.line,
            reference: text::show(strings.text(logged.reference, &mut buffers)),
        }
    }
}

/// Whether a loader would take the first nodes of `export` for its two lines of header.
fn lacks_header_for_loading(export: &Export, input: &mut Input) -> Result<bool> {
    if !export.has_nodes() || export.header.count >= 2 {
        return Ok(false);
    }
    // ZWRITE's listing of local variables, whose names have no caret, is not meant to be loaded.
    Ok(export.is_carried || input.peek(|head| !head.is_empty())?.starts_with(b"^"))
}

/// In a survey, hands on the faults and the counts that `work` holds.
fn tell_auditor(job: &mut Job, converter: &ExportConverter, work: &ChunkWork) -> Result<()> {
    let Some(auditor) = &mut job.auditor else {
        return Ok(());
    };
    let from = &converter.source.export.strings.encoding;
    auditor.take_findings(&work.findings, &converter.plans.values.tried(from))?;
    for tally in &work.tallies {
        auditor.take_tally(tally);
    }
    Ok(())
}
