//! The engine of `detect`: tells what an input is, and finds the command that turns it into UTF-8.

use std::io::Read;

use super::advice::Advice;
use super::adviser::Adviser;
use super::recording::Recording;
use super::trial::TrialRunner;
use crate::detect::Detection;
use crate::diagnostic::{Error, Result};
use crate::input::detect;
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter, Rereader};
use crate::translate::TranslateOptions;

/// Reads `input` to its end, and returns what it is and how to turn it into UTF-8.
pub(crate) fn diagnose(
    input: &mut Input,
    pool: &Pool,
    reporter: &Reporter,
) -> Result<(Detection, Advice)> {
    let (rereader, found) = match input.rereader() {
        Some(rereader) => (Some(rereader), detect(input, pool)?),
        None => detect_pipe(input, pool, reporter)?,
    };
    let adviser = Adviser {
        found: &found,
        asked: &TranslateOptions::default(),
        trials: rereader
            .as_ref()
            .map(|input| TrialRunner::new(input, pool, Limits::default())),
    };
    let advice = adviser.for_detection();
    Ok((found, advice))
}

/// Detects an `input` that can be read only once. If it is short enough, a copy of it is returned
/// too.
fn detect_pipe(
    input: &mut Input,
    pool: &Pool,
    reporter: &Reporter,
) -> Result<(Option<Rereader>, Detection)> {
    let name = input.name().to_owned();
    let mut recording = Recording::new(input);
    let mut block = vec![0; pool.chunk_size];
    loop {
        match recording.read(&mut block) {
            Ok(0) => break,
            Ok(length) => reporter.advance(length),
            Err(cause) => return Err(Error::read(&name, &cause)),
        }
    }
    let (rereader, detector) = recording.finish();
    Ok((rereader, detector.finish()))
}
