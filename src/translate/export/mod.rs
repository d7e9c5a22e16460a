//! Converts exports: each string is unquoted, converted and quoted again for the target's mode.

mod bulk;
mod chunk;
mod faults;
mod nodes;
mod routines;
mod strings;
mod target;
#[cfg(test)]
mod tests;
mod work;

use std::sync::{Mutex, PoisonError};

use super::plan::Plan;
use super::suspicion::Suspicion;
use super::{Finding, Losses, Translation, Translator, UnmappablePolicy};
use crate::charset::Codes;
use crate::diagnostic::{Concern, Error, ExportProblem, Place, Result, Setting, Warning};
use crate::encoding::{Encoding, text};
use crate::export::{Collision, CollisionLog, Export, ExportKind, Format, Header, is_carrier};
use crate::lines::{LineChunk, LineFormat, LineOptions, TextBuffers};
use crate::stream::{Flow, Input, LineLimit};
use bulk::Bulk;
use chunk::{ExportConverter, Plans};
use target::Target;
use work::{Outsized, Work};

/// More blank lines than this at the end of an export are not kept.
const MOST_FILLERS: usize = 4096;

/// The one export that all the inputs make.
pub(super) struct ExportWriter {
    target: Target,
    /// Blank lines and end marks that may turn out to be the last lines. GT.M stops loading at one.
    fillers: Vec<u8>,
    /// Whether the last routine lacks the empty line that ends it.
    is_open: bool,
    log: CollisionLog,
    /// Each input's name, and how its strings are read.
    inputs: Vec<(String, LineFormat)>,
    /// For each global that is to be skipped, whether it has been seen.
    skipped: Vec<bool>,
}

impl Translation<'_> {
    fn open_export(&self, from: &Encoding, input: &mut Input) -> Result<Export> {
        let Translator {
            options,
            pool,
            reporter,
            ..
        } = self.translator;
        let head = input.peek(|_| true)?;
        let has_ascii_layout = from.is_utf8() || from.shows_ascii() || is_carrier(from, head);
        let layout = Some(from.clone())
            .filter(|_| has_ascii_layout)
            .or_else(|| Encoding::named("ISO-8859-1"));
        let mut line_options = LineOptions::new(layout, &Codes::default(), false);
        line_options.named_by = Setting::From;
        let lines = line_options.open(input, pool, reporter)?;
        let export = Export::open(input, &lines, options.format, reporter)?;
        let mut export =
            export.ok_or_else(|| Error::data(ExportProblem::BrokenHeader).in_file(input.name()))?;
        if !has_ascii_layout {
            export.read_strings_in(export.lines.in_encoding(from.clone()));
        }
        if export.header.is_marked && !from.is_unicode() {
            reporter.warn(
                Concern::MarkedAsUtf8 {
                    named: from.name().to_owned(),
                }
                .about(input.name()),
            );
        }
        Ok(export)
    }

    pub(super) fn append_export(
        &mut self,
        plan: &Plan,
        from: &Encoding,
        input: &mut Input,
        losses: &mut Losses,
    ) -> Result<()> {
        let (
            Translator {
                options, reporter, ..
            },
            name,
        ) = (self.translator, input.name().to_owned());
        let export = self.open_export(from, input)?;
        let is_first = self.export.is_none();
        // ZWRITE's listing of local variables is not meant to be loaded.
        let holds_globals =
            export.is_carried || input.peek(|head| !head.is_empty())?.starts_with(b"^");
        if is_first
            && export.kind != ExportKind::Routines
            && export.header.count < 2
            && holds_globals
        {
            reporter.warn(Concern::ExportLacksHeader.about(&name));
        }
        let mut writer = match self.export.take() {
            Some(writer) => writer,
            None => ExportWriter {
                target: Target::new(plan, &export, options.to_format.and_then(Format::kind))?,
                fillers: Vec::new(),
                is_open: false,
                log: CollisionLog::default(),
                inputs: Vec::new(),
                skipped: vec![false; options.skip_globals.len()],
            },
        };
        writer.inputs.push((name.clone(), export.strings.clone()));
        let target = writer.target.clone();
        let plans = Plans::new(plan, &target, self.auditor.is_some());
        let converter = ExportConverter::new(
            &plans,
            options,
            &export,
            &target,
            &name,
            writer.inputs.len() as u32 - 1,
        );
        let result =
            if (export.kind == ExportKind::Routines) != (target.kind == ExportKind::Routines) {
                Err(Error::usage(ExportProblem::MixedKinds {
                    input: export.kind,
                    output: target.kind,
                })
                .in_file(&name))
            } else if is_first {
                self.write_header(&converter, losses)
            } else {
                reporter.warn(Concern::HeaderLeftOut.about(&name));
                writer.fillers.clear();
                self.sink
                    .write(&target.carried(if writer.is_open { &target.ending } else { &[] }))
            };
        let result =
            result.and_then(|()| self.write_body(plan, &converter, &mut writer, input, losses));
        self.export = Some(writer);
        result
    }

    fn write_header(&mut self, converter: &ExportConverter, losses: &mut Losses) -> Result<()> {
        let (mut lines, mut work) = (converter.export.header.lines.clone(), Work::default());
        Header::rewrite(&mut lines, converter.target.kind, converter.target.mode);
        let result = (1..)
            .zip(&lines)
            .try_for_each(|(number, line)| converter.header_line(line, number, &mut work));
        *losses += work.take_losses();
        self.audit(converter, &work.findings)?;
        result.and_then(|()| {
            self.sink
                .write(&converter.target.carried(&work.chunk.output))
        })
    }

    fn audit(&mut self, converter: &ExportConverter, findings: &[Finding]) -> Result<()> {
        let from = || {
            converter
                .plans
                .values
                .tried(&converter.export.strings.encoding)
        };
        self.auditor
            .iter_mut()
            .try_for_each(|auditor| auditor.find(findings, &from()))
    }

    fn write_body(
        &mut self,
        plan: &Plan,
        converter: &ExportConverter,
        writer: &mut ExportWriter,
        input: &mut Input,
        losses: &mut Losses,
    ) -> Result<()> {
        let Translator { reporter, .. } = self.translator;
        // A control code takes one byte of a string, and a piece of its own while that is quoted.
        let pool = &self.pool(LineLimit::for_copies(56));
        let ExportConverter {
            export,
            name,
            target,
            ..
        } = converter;
        let mut suspicion = Suspicion::new(plan, &export.strings.encoding, name, reporter);
        if plan.from.is_none() && export.kind != ExportKind::Routines && !export.holds_characters()
        {
            suspicion.expect_no_utf8();
        }
        let wanted = Mutex::new(suspicion.signs.blank());
        let wanted = || wanted.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut outsized, mut lists) = (Outsized::default(), 0);
        let bulk = Bulk::new(&converter.plans.values, export, target);
        let work = |lines: &LineChunk, work: &mut Work| {
            work.begin(*wanted());
            work.failure = match &bulk {
                Some(bulk) => bulk.convert(converter, lines, work).err(),
                None => converter.convert(lines, work).err(),
            };
        };
        let result = export.stream(pool, reporter, input, Work::default, work, |_, work| {
            let (body, fillers) = work.chunk.output.split_at(work.body_length);
            if !body.is_empty() {
                if converter.keeps_inner_fillers {
                    self.sink.write(&target.carried(&writer.fillers))?;
                }
                writer.fillers.clear();
                writer.is_open = work.is_open;
                self.sink.write(&target.carried(body))?;
            }
            if writer.fillers.len() < MOST_FILLERS {
                writer.fillers.extend_from_slice(fillers);
            }
            *losses += work.take_losses();
            lists += work.strings.lists;
            outsized.add(&work.outsized);
            work.skipped
                .iter()
                .for_each(|&index| writer.skipped[index] = true);
            if work.strings.scratch.first_mixed_line.take().is_some() {
                suspicion.saw_mixed_line(None);
            }
            suspicion.hear(|signs| signs.add(work.strings.signs));
            *wanted() = suspicion.signs.blank();
            self.audit(converter, &work.findings)?;
            self.auditor
                .iter_mut()
                .for_each(|auditor| work.tallies.iter().for_each(|tally| auditor.tally(tally)));
            writer.log.add(&work.sightings)?;
            work.failure.take().map_or(Ok(Flow::Continue(())), Err)
        });
        suspicion.conclude();
        if writer.is_open && result.is_ok() {
            reporter.warn(Concern::LastRoutineMayBeCut.about(name));
        }
        outsized
            .warnings()
            .for_each(|warning| reporter.warn(warning.in_file(name)));
        if lists > 0 && self.auditor.is_none() {
            reporter.warn(Concern::ListsConverted { count: lists }.about(name));
        }
        result
    }

    pub(super) fn finish_export(&mut self, writer: ExportWriter) -> Result<()> {
        let Translator {
            options, reporter, ..
        } = self.translator;
        self.sink.write(&writer.target.carried(&writer.fillers))?;
        for (global, _) in options
            .skip_globals
            .iter()
            .zip(&writer.skipped)
            .filter(|(_, was_seen)| !**was_seen)
        {
            reporter.warn(Warning::new(Concern::NoSuchGlobal {
                name: global.clone(),
            }));
        }
        let (mut first, mut count) = (None, 0);
        writer.log.search(|Collision { earlier, later }| {
            let [earlier, later] = [earlier, later].map(|node| {
                let (_, strings) = &writer.inputs[node.input as usize];
                let reference =
                    text::show(strings.text(node.reference, &mut TextBuffers::default()));
                (node.input as usize, node.line, reference)
            });
            if let Some(auditor) = &mut self.auditor {
                return auditor.collide((earlier.1, earlier.2), (later.1, later.2));
            }
            (first, count) = (
                first.take().into_iter().chain([(later, earlier)]).min(),
                count + 1,
            );
            Ok(())
        })?;
        let Some(((input, line, later), (other, other_line, earlier))) = first else {
            return Ok(());
        };
        let (name, other_name) = (&writer.inputs[input].0, &writer.inputs[other].0);
        let is_lossy = matches!(
            options.unmappable,
            UnmappablePolicy::Skip | UnmappablePolicy::Replace | UnmappablePolicy::Transliterate
        );
        let problem = ExportProblem::Collision {
            node: later,
            earlier,
            earlier_path: other_name.clone(),
            earlier_line: other_line,
            count,
            is_lossy,
        };
        Err(Error::data(problem)
            .in_file(name)
            .at(Place::position(line, 1)))
    }
}
