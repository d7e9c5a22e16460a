//! Finds everything that would stop a conversion, and says how to mend it. It converts nothing.

mod advice;

mod summary;

use std::io::{self, Read};

use crate::diagnostic::{Error, FileProblem, Result};
use crate::encoding::detect::{Detection, Detector};
use crate::lines::{container, detect};
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter};
use crate::translate::{Auditor, Finding, Tally, TranslateOptions, Translator};
pub(crate) use advice::{Advice, Remark, as_detected};
pub(crate) use summary::{Subject, Summary};

/// Collisions are found in no order, so they are sorted in batches of this many.
const COLLISIONS_HELD: usize = 10_000;

pub(crate) struct Checker {
    translator: Translator,
    pool: Pool,
    reporter: Reporter,
}

/// A node's line and its reference.
pub(crate) type Sighting = (u64, String);

/// Hears of each finding as it is made, so that none is held.
pub(crate) trait Listener: Send {
    /// `tried` names the encodings that the input is read in.
    fn findings(&mut self, findings: &[Finding], tried: &[String]) -> io::Result<()>;

    fn collision(&mut self, earlier: &Sighting, later: &Sighting) -> io::Result<()>;
}

/// The check of one input.
struct Check<'a> {
    listener: &'a mut dyn Listener,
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
    pub(crate) fn new(options: &TranslateOptions, mut pool: Pool, reporter: Reporter, limits: Limits) -> Result<Self> {
        // Each byte of a chunk may be a finding, which is a hundred times its size.
        pool.chunk_size /= 4;
        let translator = Translator::with_pool(options, pool.clone(), reporter.clone(), limits)?;
        Ok(Self { translator, pool, reporter })
    }

    pub(crate) fn translator(&self) -> &Translator {
        &self.translator
    }

    /// Tells `listener` of each finding in `input`, and then sums them up.
    pub(crate) fn check(&self, input: &mut Input, listener: &mut dyn Listener) -> Result<(Summary, Advice)> {
        let name = input.name().to_owned();
        if let Some(container) = container(input)? {
            return Err(Error::data(FileProblem::from(container)).in_file(&name));
        }
        let mut check = Check { listener, summary: Summary::default(), collisions: Vec::new() };
        let (again, mut detector) = (input.twin(), Detector::default());
        let surveyed = match again {
            Some(_) => self.translator.survey(input, &mut check),
            None => self.translator.survey(
                &mut Input::from_reader(&name, Watched(input, &mut detector)).counted_by(&self.reporter),
                &mut check,
            ),
        };
        surveyed.and(check.pass_on_collisions())?;
        let summary = check.summary;
        let detection = match again {
            _ if summary.invalid + summary.unmappable == 0 => Detection::default(),
            Some(mut again) => detect(&mut again, &self.pool)?,
            None => detector.finish(),
        };
        let advice = advice::for_findings(&summary, &detection, self.translator.options(), self.translator.target());
        Ok((summary, advice))
    }
}

impl Check<'_> {
    fn pass_on_collisions(&mut self) -> Result<()> {
        self.collisions.sort_unstable();
        let heard =
            self.collisions.drain(..).try_for_each(|(later, earlier)| self.listener.collision(&earlier, &later));
        heard.map_err(Error::write)
    }
}

impl Auditor for Check<'_> {
    fn find(&mut self, findings: &[Finding], tried: &[String]) -> Result<()> {
        findings.iter().for_each(|finding| self.summary.count(finding));
        self.listener.findings(findings, tried).map_err(Error::write)
    }

    fn tally(&mut self, tally: &Tally) {
        self.summary.tally(tally);
    }

    fn collide(&mut self, earlier: Sighting, later: Sighting) -> Result<()> {
        self.summary.collide(&later.1);
        self.collisions.push((later, earlier));
        if self.collisions.len() < COLLISIONS_HELD { Ok(()) } else { self.pass_on_collisions() }
    }
}
