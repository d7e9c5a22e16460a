//! Says where in an export a fault is. A survey notes it and goes on, and a conversion stops.

use super::chunk::ExportConverter;
use super::work::{Place, Work};
use crate::diagnostic::{Error, ExportProblem, NodePlace, Result};
use crate::encoding::{Extent, LineEnds, Shift};
use crate::translate::fault::{Fault, FaultKind, Finding};

impl ExportConverter<'_> {
    /// Deals with the faults of a string, whose places in the line `source` gives.
    pub(super) fn settle_all(
        &self,
        result: Result<(), Fault>,
        source: impl Fn(usize) -> usize,
        place: Place,
        node: Option<&NodePlace>,
        work: &mut Work,
    ) -> Result<()> {
        let mut faults = std::mem::take(&mut work.strings.faults)
            .into_iter()
            .chain(result.err());
        let mut before = (0, 0);
        faults.try_for_each(|fault| {
            self.settle_after(
                &mut before,
                Fault {
                    at: source(fault.at),
                    ..fault
                },
                place,
                node,
                work,
            )
        })
    }

    /// Deals with a line that cannot be converted as a whole, because of this `problem`.
    pub(super) fn refuse(
        &self,
        at: usize,
        problem: ExportProblem,
        place: Place,
        work: &mut Work,
    ) -> Result<()> {
        self.settle_after(
            &mut (0, 0),
            Fault {
                at,
                kind: FaultKind::Failed(Error::data(problem)),
            },
            place,
            None,
            work,
        )
    }

    /// `before` is a place in the line with its column, so that many faults in one line cost no more than the line.
    fn settle_after(
        &self,
        before: &mut (usize, u64),
        fault: Fault,
        place: Place,
        node: Option<&NodePlace>,
        work: &mut Work,
    ) -> Result<()> {
        let (from, plan, at) = (
            &self.export.strings.encoding,
            &self.plans.values,
            fault.at.min(place.line.len()),
        );
        let (start, columns) = if before.0 <= at { *before } else { (0, 0) };
        let between = from.measure(
            plan.kernel,
            LineEnds::Never,
            Shift::default(),
            &place.line[start..at],
            &mut work.chunk.decoded,
        );
        *before = (at, columns + between.columns);
        let extent = Extent {
            lines: place.number - 1,
            columns: before.1,
        };
        let finding = Finding::new(
            extent,
            place.offset.map(|offset| offset + at as u64),
            fault.kind,
        );
        if !self.surveys {
            return Err(finding.into_error(self.name, plan, from, false, node.cloned()));
        }
        work.findings.push(finding);
        Ok(())
    }
}
