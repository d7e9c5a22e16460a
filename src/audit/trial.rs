//! Runs a conversion that writes nothing, to learn whether it is fit to advise.

use std::io;

use super::listener::NodeAtLine;
use super::summary::Summary;
use crate::diagnostic::{Concern, Error, Result};
use crate::m::Limits;
use crate::stream::{Pool, Reporter, Rereader, WarningLog};
use crate::translate::{Auditor, Finding, GlobalTally, TranslateOptions, Translator};

/// What a conversion would meet.
pub(super) struct Trial {
    /// Its faults. In a text with invalid bytes, only the first few are counted.
    pub(super) summary: Summary,
    /// What it would warn of.
    concerns: Vec<Concern>,
}

impl Trial {
    /// Whether the conversion would give a warning that `is_wanted` accepts.
    pub(super) fn warns(&self, is_wanted: impl Fn(&Concern) -> bool) -> bool {
        self.concerns.iter().any(is_wanted)
    }
}

/// Tries conversions of one input, each from its start.
pub(super) struct TrialRunner<'a> {
    input: &'a Rereader,
    pool: &'a Pool,
    limits: Limits,
}

impl<'a> TrialRunner<'a> {
    pub(super) fn new(input: &'a Rereader, pool: &'a Pool, limits: Limits) -> Self {
        Self {
            input,
            pool,
            limits,
        }
    }

    /// Tries `options`. It fails if the conversion would, for any reason that a summary does not
    /// count.
    pub(super) fn run(&self, options: &TranslateOptions) -> Result<Trial> {
        let log = WarningLog::new();
        let reporter = Reporter::new(log.clone());
        let translator = Translator::with_pool(options, self.pool.clone(), reporter, self.limits)?;
        let mut counter = FaultCounter::default();
        let outcome = translator.survey(&mut self.input.open(), &mut counter);
        if !counter.has_stopped_early {
            outcome?;
        }
        let warnings = log.take().into_iter();
        Ok(Trial {
            summary: counter.summary,
            concerns: warnings.map(|warning| warning.found).collect(),
        })
    }
}

/// Counts the faults of a trial, and stops it once the outcome is known.
#[derive(Default)]
struct FaultCounter {
    summary: Summary,
    /// Whether the trial's error is only this counter's way of stopping it.
    has_stopped_early: bool,
}

impl Auditor for FaultCounter {
    fn take_findings(&mut self, findings: &[Finding], _: &[String]) -> Result<()> {
        // A wrong encoding can have a fault in every word, and one is enough to rule it out. An
        // export is read to its end, to learn which of its globals have faults.
        if self.summary.invalid > 0 && !self.summary.is_of_export() {
            self.has_stopped_early = true;
            // The conversion stops at this error, as any job does when its reader has gone.
            return Err(Error::write(io::ErrorKind::BrokenPipe.into()));
        }
        self.summary.add_findings(findings);
        Ok(())
    }

    fn take_tally(&mut self, tally: &GlobalTally) {
        self.summary.add_nodes(tally);
    }

    fn take_collision(&mut self, _: NodeAtLine, (_, reference): NodeAtLine) -> Result<()> {
        self.summary.add_collision(&reference);
        Ok(())
    }
}
