//! The engine of `check`: runs a conversion without stopping at faults, and advises on what it met.

use super::advice::Advice;
use super::adviser::Adviser;
use super::listener::{FaultRelay, Listener};
use super::recording::Recording;
use super::summary::Summary;
use super::trial::TrialRunner;
use crate::detect::Detection;
use crate::diagnostic::{Error, FileProblem, Result};
use crate::input::{container, detect};
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter, Rereader};
use crate::translate::{TranslateOptions, Translator};

/// A check works on chunks that are smaller than a conversion's by this factor. Each byte of a
/// chunk may become a finding, which is a hundred times its size.
const CHUNK_SIZE_DIVISOR: usize = 4;

/// Checks inputs against one set of `translate` options.
pub(crate) struct Checker {
    translator: Translator,
    pool: Pool,
    reporter: Reporter,
    limits: Limits,
}

impl Checker {
    pub(crate) fn new(
        options: &TranslateOptions,
        mut pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        pool.chunk_size /= CHUNK_SIZE_DIVISOR;
        let translator = Translator::with_pool(options, pool.clone(), reporter.clone(), limits)?;
        Ok(Self {
            translator,
            pool,
            reporter,
            limits,
        })
    }

    pub(crate) fn translator(&self) -> &Translator {
        &self.translator
    }

    /// Tells `listener` of each fault in `input`, and returns their counts and how to get past
    /// them.
    pub(crate) fn check(
        &self,
        input: &mut Input,
        listener: &mut dyn Listener,
    ) -> Result<(Summary, Advice)> {
        let name = input.name().to_owned();
        if let Some(container) = container(input)? {
            return Err(Error::data(FileProblem::from(container)).in_file(&name));
        }
        // Advice needs detection only if there are faults that a wrong encoding could explain. A
        // file is read again for that. A pipe cannot be, so it passes a detector as it is checked.
        let mut found = Detection::default();
        let summary;
        let rereader = if let Some(rereader) = input.rereader() {
            summary = self.find_faults(input, listener)?;
            if summary.has_encoding_faults() {
                found = detect(&mut rereader.open(), &self.pool)?;
            }
            Some(rereader)
        } else {
            let mut recording = Recording::new(input);
            summary = self.find_faults(
                &mut Input::from_reader(&name, &mut recording).counted_by(&self.reporter),
                listener,
            )?;
            let (rereader, detector) = recording.finish();
            if summary.has_encoding_faults() {
                found = detector.finish();
            }
            rereader
        };
        let advice = self.advise(&summary, &found, rereader.as_ref());
        Ok((summary, advice))
    }

    fn find_faults(&self, input: &mut Input, listener: &mut dyn Listener) -> Result<Summary> {
        let mut relay = FaultRelay::new(listener);
        let outcome = self.translator.survey(input, &mut relay);
        // The collisions that were found are passed on even if the conversion then failed.
        let summary = relay.finish();
        outcome?;
        summary
    }

    fn advise(&self, summary: &Summary, found: &Detection, input: Option<&Rereader>) -> Advice {
        let adviser = Adviser {
            found,
            asked: self.translator.options(),
            trials: input.map(|input| TrialRunner::new(input, &self.pool, self.limits)),
        };
        adviser.for_findings(summary, self.translator.target())
    }
}
