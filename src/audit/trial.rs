//! Runs a conversion that writes nothing, to learn whether it is fit to advise.

use super::NodeAtLine;
use super::summary::Summary;
use crate::diagnostic::{Concern, Error, Result};
use crate::m::Limits;
use crate::stream::{Pool, Reporter, Rereader, WarningLog};
use crate::translate::{Auditor, Finding, Tally, TranslateOptions, Translator};

/// What a conversion would meet.
pub(super) struct Trial {
    /// Of a text with invalid bytes, only the first few are counted.
    pub(super) summary: Summary,
    pub(super) concerns: Vec<Concern>,
}

/// Tries conversions of one input.
pub(super) struct Trials<'a> {
    pub(super) input: &'a Rereader,
    pub(super) pool: &'a Pool,
    pub(super) limits: Limits,
}

#[derive(Default)]
struct Counter {
    summary: Summary,
    has_given_up: bool,
}

impl Trials<'_> {
    /// Fails if the conversion would, for another reason than those that a summary counts.
    pub(super) fn run(&self, options: &TranslateOptions) -> Result<Trial> {
        let log = WarningLog::new();
        let translator = Translator::with_pool(
            options,
            self.pool.clone(),
            Reporter::new(log.clone()),
            self.limits,
        )?;
        let mut counter = Counter::default();
        let surveyed = translator.survey(&mut self.input.open(), &mut counter);
        if !counter.has_given_up {
            surveyed?;
        }
        let concerns = log
            .take()
            .into_iter()
            .map(|warning| warning.found)
            .collect();
        Ok(Trial {
            summary: counter.summary,
            concerns,
        })
    }
}

impl Auditor for Counter {
    fn find(&mut self, findings: &[Finding], _: &[String]) -> Result<()> {
        // A wrong encoding can have a fault in every word, and one is enough to rule it out. An
        // export is read to its end, to learn which of its globals have faults.
        if self.summary.invalid > 0 && self.summary.globals.is_empty() {
            self.has_given_up = true;
            // A survey stops at this as any job does when its reader has gone.
            return Err(Error::write(std::io::ErrorKind::BrokenPipe.into()));
        }
        findings
            .iter()
            .for_each(|finding| self.summary.count(finding));
        Ok(())
    }

    fn tally(&mut self, tally: &Tally) {
        self.summary.tally(tally);
    }

    fn collide(&mut self, _: NodeAtLine, later: NodeAtLine) -> Result<()> {
        self.summary.collide(&later.1);
        Ok(())
    }
}
