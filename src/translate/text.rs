//! Runs a text through the pipeline.

use std::time::Duration;

use super::converter::Converter;
use super::fault::{Fault, Finding};
use super::job::Job;
use super::newline::RewrittenEnds;
use super::plan::Plan;
use super::policy::Losses;
use super::scratch::Scratch;
use super::suspicion::Suspicion;
use crate::diagnostic::{Concern, Error, ExportProblem, Place, Result};
use crate::encoding::{Encoding, Extent, LineEnds, Shift, sniff};
use crate::export::{Format, Recognition, recognise};
use crate::lines;
use crate::stream::{Chunk, Flow, Input, UncutBytes};

/// The start of a slow pipe, for as long as it might yet turn out to be an export's header.
struct LateHeader(Option<Vec<u8>>);

impl LateHeader {
    fn check(&mut self, name: &str, from: &Encoding, chunk: &Chunk<Shift>) -> Result<()> {
        let Some(head) = &mut self.0 else {
            return Ok(());
        };
        head.extend_from_slice(chunk.bytes);
        match recognise(from, head, chunk.is_last, Format::Auto) {
            Recognition::Undecided => {}
            Recognition::Text | Recognition::Headless => self.0 = None,
            Recognition::Export(..) | Recognition::Declined(_) => {
                return Err(Error::data(ExportProblem::HeaderTooLate).in_file(name));
            }
        }
        Ok(())
    }
}

impl Job<'_> {
    pub(super) fn append_text(
        &mut self,
        plan: &Plan,
        from: &Encoding,
        input: &mut Input,
        may_be_export: bool,
        losses: &mut Losses,
    ) -> Result<()> {
        let reporter = self.reporter;
        let pool = self.pool_for(plan.line_limit(self.options));
        let name = input.name().to_owned();
        let mut converter = Converter::new(plan, from);
        // Where only the place of a fault depends on it, a pipe is not waited for.
        let patience =
            (!plan.needs_whole_lines() && self.auditor.is_none()).then_some(Duration::ZERO);
        if plan.from_records.is_none() && lines::end_in_returns(input, from, patience)? {
            converter.ends = LineEnds::only(from.encode_character('\r'));
        }
        let (surveys, mut late_header) = (
            self.auditor.is_some(),
            LateHeader(may_be_export.then(Vec::new)),
        );
        let (mut suspicion, mut has_split_record) =
            (Suspicion::new(plan, from, &name, reporter), false);
        if sniff::not_text(input.peek(|_| true)?).is_some() {
            suspicion.keep_quiet();
        }
        let (mut shift, mut before) = (Shift::default(), Extent::default());
        let mut line_ends = RewrittenEnds::default();
        let cut = |window: UncutBytes| {
            let length = if window.is_last {
                window.bytes.len()
            } else {
                converter.safe_length(shift, &window)
            };
            let after = from.shift_after(shift, &window.bytes[..length]);
            (length, std::mem::replace(&mut shift, after))
        };
        let work = |chunk: &Chunk<Shift>, scratch: &mut Scratch| {
            converter.convert(
                if converter.is_overlong(chunk.bytes, pool.line_limit) {
                    &[]
                } else {
                    chunk.bytes
                },
                chunk.mark,
                scratch,
            );
            if surveys {
                converter.survey(chunk.bytes, chunk.mark, scratch);
            }
        };
        let result = pool.stream(input, Scratch::default, cut, work, |chunk, scratch| {
            if converter.is_overlong(chunk.bytes, pool.line_limit) {
                return Err(pool.line_limit.error(&name, chunk.offset));
            }
            late_header.check(&name, from, chunk)?;
            self.sink.write(&scratch.output)?;
            *losses += scratch.losses;
            suspicion.look(plan.kernel, chunk.bytes);
            line_ends.add(scratch.edits.line_ends);
            if let Some(start) = scratch.first_mixed_line {
                let lines = converter
                    .measure(0, chunk.mark, &chunk.bytes[..start], &mut scratch.decoded)
                    .lines;
                suspicion.saw_mixed_line(Some(Place::line(before.lines + lines + 1)));
            }
            if let Some(auditor) = &mut self.auditor {
                let place = |(extent, fault): (Extent, Fault)| {
                    Finding::new(
                        before.then(extent),
                        Some(chunk.offset + fault.at as u64),
                        fault.kind,
                    )
                };
                auditor.find(
                    &scratch.findings.drain(..).map(place).collect::<Vec<_>>(),
                    &plan.tried(from),
                )?;
            }
            if let Some(record) = scratch
                .split_record
                .filter(|_| !std::mem::replace(&mut has_split_record, true))
            {
                reporter.warn(
                    Concern::RecordHasLineEnd {
                        record: before.lines + record + 1,
                    }
                    .about(&name),
                );
            }
            before = before.then(scratch.extent);
            let Some(fault) = scratch.fault.take() else {
                return Ok(Flow::Continue(()));
            };
            // Edits run ahead of the fault, so their count would be too high.
            (losses.deleted, losses.repaired) = (0, 0);
            let is_last = chunk.is_last && fault.at + 4 > chunk.bytes.len();
            let finding = Finding::new(before, Some(chunk.offset + fault.at as u64), fault.kind);
            Err(finding.into_error(&name, plan, from, is_last, None))
        });
        suspicion.conclude();
        if let Some(concern) = line_ends.concern() {
            reporter.warn(concern.about(&name));
        }
        result
    }
}
