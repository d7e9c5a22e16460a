//! Finds everything that would stop a conversion, and says how to mend it. It converts nothing.

mod advice;
mod report;
mod summary;

use std::io::{self, BufWriter, Read, Write};

use crate::encoding::detect::{Detection, Detector};
use crate::error::{Error, Result};
use crate::lines::{container, detect};
use crate::m::Limits;
use crate::stream::{Input, Workers};
use crate::translate::{Auditor, Finding, Tally, TranslateOptions, Translator};
pub(crate) use advice::{as_detected, command};
use report::Report;
use summary::Summary;

/// Collisions are found in no order, so they are sorted in batches of this many.
const COLLISIONS_HELD: usize = 10_000;

pub(crate) struct Checker {
    translator: Translator,
    is_json: bool,
    workers: Workers,
}

/// A node's line and its reference.
type Sighting = (u64, String);

/// The check of one input.
struct Check<'a> {
    report: Report<'a>,
    summary: Summary,
    /// Each later node, with the earlier one that it would overwrite.
    collisions: Vec<(Sighting, Sighting)>,
}

/// Shows a detector what is read, for an input that cannot be read again.
struct Watched<'a, 'r>(&'a mut Input<'r>, &'a mut Detector);

impl Read for Watched<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.read(room).inspect(|&length| self.1.feed(&room[..length]))
    }
}

impl Checker {
    pub(crate) fn new(options: &TranslateOptions, is_json: bool, mut workers: Workers, limits: Limits) -> Result<Self> {
        // Each byte of a chunk may be a finding, which is a hundred times its size.
        workers.chunk_size /= 4;
        let translator = Translator::with_workers(options, workers.clone(), limits)?;
        Ok(Self { translator, is_json, workers })
    }

    /// Reports on `input`, and returns whether it is clean.
    pub(crate) fn check(&self, input: &mut Input, output: &mut (dyn Write + Send)) -> Result<bool> {
        if let Some(problem) = container(input)? {
            return Err(Error::data(format!("{}: {problem}", input.name())));
        }
        let (name, path, to) = (input.name().to_owned(), input.path(), self.translator.target());
        let report = Report::new(BufWriter::with_capacity(1 << 16, output), input, to.name(), self.is_json);
        let mut check = Check { report, summary: Summary::default(), collisions: Vec::new() };
        let (again, mut detector) = (input.twin(), Detector::default());
        let surveyed = match again {
            Some(_) => self.translator.survey(input, &mut check),
            None => self.translator.survey(&mut Input::from_reader(&name, Watched(input, &mut detector)), &mut check),
        };
        surveyed.and(check.print_collisions())?;
        let Check { mut report, summary, .. } = check;
        let detection = match again {
            _ if summary.invalid + summary.unmappable == 0 => Detection::default(),
            Some(mut again) => detect(&mut again, &self.workers.unwatched())?,
            None => detector.finish(),
        };
        let advice = advice::for_findings(&summary, &detection, self.translator.options(), to, path.as_deref());
        report.summary(&summary, &advice).map_err(Error::write)?;
        if summary.is_clean() && !self.is_json {
            self.workers.note(&format!("{name}: no invalid bytes, and no characters that {} lacks", to.name()));
        }
        Ok(summary.is_clean())
    }
}

impl Check<'_> {
    fn print_collisions(&mut self) -> Result<()> {
        self.collisions.sort_unstable();
        let printed =
            self.collisions.drain(..).try_for_each(|(later, earlier)| self.report.collision(&earlier, &later));
        printed.map_err(Error::write)
    }
}

impl Auditor for Check<'_> {
    fn find(&mut self, findings: &[Finding], from: &str) -> Result<()> {
        findings.iter().for_each(|finding| self.summary.count(finding));
        self.report.findings(findings, from).map_err(Error::write)
    }

    fn tally(&mut self, tally: &Tally) {
        self.summary.tally(tally);
    }

    fn collide(&mut self, earlier: Sighting, later: Sighting) -> Result<()> {
        self.summary.collide(&later.1);
        self.collisions.push((later, earlier));
        if self.collisions.len() < COLLISIONS_HELD { Ok(()) } else { self.print_collisions() }
    }
}
