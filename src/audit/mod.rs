//! Finds everything that would stop a conversion, and says how to mend it. It converts nothing.

mod advice;

mod recording;
mod summary;
mod trial;

use std::io::{self, Read};

use crate::detect::Detection;
use crate::diagnostic::{Error, FileProblem, Result};
use crate::input::{container, detect};
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter, Rereader};
use crate::translate::{Auditor, Finding, Tally, TranslateOptions, Translator};
use advice::Adviser;
pub(crate) use advice::{Advice, Remark};
use recording::Recording;
pub(crate) use summary::{Subject, Summary};
use trial::Trials;

/// Collisions are found in no order, so they are sorted in batches of this many.
const COLLISIONS_HELD: usize = 10_000;

pub(crate) struct Checker {
    translator: Translator,
    pool: Pool,
    reporter: Reporter,
    limits: Limits,
}

/// A node's line and its reference.
pub(crate) type NodeAtLine = (u64, String);

/// Hears of each finding as it is made, so that none is held.
pub(crate) trait Listener: Send {
    /// `tried` names the encodings that the input is read in.
    fn findings(&mut self, findings: &[Finding], tried: &[String]) -> io::Result<()>;

    fn collision(&mut self, earlier: &NodeAtLine, later: &NodeAtLine) -> io::Result<()>;
}

/// The check of one input.
struct Check<'a> {
    listener: &'a mut dyn Listener,
    summary: Summary,
    /// Each later node, with the earlier one that it would overwrite.
    collisions: Vec<(NodeAtLine, NodeAtLine)>,
}

/// Tells what `input` is, and finds the command that turns it into UTF-8.
pub(crate) fn diagnose(
    input: &mut Input,
    pool: &Pool,
    reporter: &Reporter,
) -> Result<(Detection, Advice)> {
    let (rereader, found) = match input.rereader() {
        Some(rereader) => (Some(rereader), detect(input, pool)?),
        None => {
            let name = input.name().to_owned();
            let mut recording = Recording::new(input);
            let mut block = vec![0; pool.chunk_size];
            while let length @ 1.. = recording
                .read(&mut block)
                .map_err(|cause| Error::read(&name, &cause))?
            {
                reporter.advance(length);
            }
            recording.finish(true)
        }
    };
    let trials = trials(rereader.as_ref(), pool, Limits::default());
    let advice = Adviser {
        found: &found,
        asked: &TranslateOptions::default(),
        trials,
    }
    .for_detection();
    Ok((found, advice))
}

fn trials<'a>(input: Option<&'a Rereader>, pool: &'a Pool, limits: Limits) -> Option<Trials<'a>> {
    input.map(|input| Trials {
        input,
        pool,
        limits,
    })
}

impl Checker {
    pub(crate) fn new(
        options: &TranslateOptions,
        mut pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        // Each byte of a chunk may be a finding, which is a hundred times its size.
        pool.chunk_size /= 4;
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

    /// Tells `listener` of each finding in `input`, and then sums them up.
    pub(crate) fn check(
        &self,
        input: &mut Input,
        listener: &mut dyn Listener,
    ) -> Result<(Summary, Advice)> {
        let name = input.name().to_owned();
        if let Some(container) = container(input)? {
            return Err(Error::data(FileProblem::from(container)).in_file(&name));
        }
        let mut check = Check {
            listener,
            summary: Summary::default(),
            collisions: Vec::new(),
        };
        let (rereader, found) = match input.rereader() {
            Some(rereader) => {
                self.survey(input, &mut check)?;
                let found = if check.needs_detection() {
                    detect(&mut rereader.open(), &self.pool)?
                } else {
                    Detection::default()
                };
                (Some(rereader), found)
            }
            None => {
                let mut recording = Recording::new(input);
                self.survey(
                    &mut Input::from_reader(&name, &mut recording).counted_by(&self.reporter),
                    &mut check,
                )?;
                recording.finish(check.needs_detection())
            }
        };
        let trials = trials(rereader.as_ref(), &self.pool, self.limits);
        let adviser = Adviser {
            found: &found,
            asked: self.translator.options(),
            trials,
        };
        let advice = adviser.for_findings(&check.summary, self.translator.target());
        Ok((check.summary, advice))
    }

    fn survey(&self, input: &mut Input, check: &mut Check) -> Result<()> {
        self.translator
            .survey(input, check)
            .and(check.pass_on_collisions())
    }
}

impl Check<'_> {
    /// Either kind of fault may mean that the encoding is wrong.
    fn needs_detection(&self) -> bool {
        self.summary.invalid + self.summary.unmappable > 0
    }

    fn pass_on_collisions(&mut self) -> Result<()> {
        self.collisions.sort_unstable();
        let heard = self
            .collisions
            .drain(..)
            .try_for_each(|(later, earlier)| self.listener.collision(&earlier, &later));
        heard.map_err(Error::write)
    }
}

impl Auditor for Check<'_> {
    fn find(&mut self, findings: &[Finding], tried: &[String]) -> Result<()> {
        findings
            .iter()
            .for_each(|finding| self.summary.count(finding));
        self.listener
            .findings(findings, tried)
            .map_err(Error::write)
    }

    fn tally(&mut self, tally: &Tally) {
        self.summary.tally(tally);
    }

    fn collide(&mut self, earlier: NodeAtLine, later: NodeAtLine) -> Result<()> {
        self.summary.collide(&later.1);
        self.collisions.push((later, earlier));
        if self.collisions.len() < COLLISIONS_HELD {
            Ok(())
        } else {
            self.pass_on_collisions()
        }
    }
}
