//! Runs each hook of a profile on samples, so that a fault shows before any data meets it.

use std::sync::Arc;

use super::encoding_or_profile::EncodingOrProfile;
use super::line_code::{LineCode, LineCodeRunner};
use super::runtime::Runtime;
use crate::charset::{Algoref, Charset, CodeTable, Rule};
use crate::diagnostic::{Error, ErrorKind};
use crate::encoding::Buffer;
use crate::m::Direction;

/// What every hook of a string is tried on, besides single characters.
const SAMPLE_TEXTS: [&str; 4] = ["Sample", "two words", "DOE,JANE^12", "1.5"];

/// Characters of several scripts. A set that has them is tried on these too.
const SAMPLES_PAST_ONE_BYTE: &str = "ŁωЖ€あア日한😀";

/// A hook that cannot be called, or that failed on a sample.
pub(crate) struct HookFailure {
    pub(crate) algoref: Algoref,
    /// What it was given. There is nothing if it could not be called at all.
    pub(crate) sample: Option<Sample>,
    pub(crate) error: Error,
}

#[derive(Clone)]
pub(crate) enum Sample {
    Code(u32),
    Text(String),
}

impl Runtime {
    /// The first failure of each hook of `charset`, which is this runtime's own.
    pub(crate) fn try_hooks(&self, charset: &Arc<Charset>) -> Vec<HookFailure> {
        let mut failures = Vec::new();
        let classes = charset.patcodes.values().chain([&charset.ident]);
        for algoref in classes.filter_map(Rule::routine) {
            let codes = sample_codes(&charset.codes).map(Sample::Code).collect();
            failures.extend(try_hook(algoref, self.algoref_code(algoref), codes));
        }
        let cases = [&charset.upper, &charset.lower];
        for algoref in cases.into_iter().filter_map(Rule::routine) {
            let lines = sample_lines(&charset.codes);
            failures.extend(try_hook(algoref, self.algoref_code(algoref), lines));
        }
        if let Some(algoref) = &charset.collation.algorithm {
            // The empty string comes first in every order, so an algorithm is never given it.
            let texts = sample_texts(&charset.codes);
            failures.extend(try_hook(algoref, self.algorithm_code(algoref), texts));
        }
        let conversions = [
            (Direction::Input, &charset.input),
            (Direction::Output, &charset.output),
        ];
        for (direction, rules) in conversions {
            for (name, rule) in rules {
                let Rule::Routine(algoref) = rule else {
                    continue;
                };
                let other = match EncodingOrProfile::named(name.as_ref()) {
                    Ok(other) => other.to_charset(),
                    Err(_) => Arc::clone(charset),
                };
                let lines = match direction {
                    Direction::Input => sample_lines(&other.codes),
                    Direction::Output => sample_lines(&charset.codes),
                };
                let code = self.conversion_code(algoref, direction, other);
                failures.extend(try_hook(algoref, code, lines));
            }
        }
        failures
    }
}

fn try_hook(
    algoref: &Algoref,
    code: Result<LineCode, Error>,
    samples: Vec<Sample>,
) -> Option<HookFailure> {
    let failure = |sample, error: Error| HookFailure {
        algoref: algoref.clone(),
        sample,
        error: error.with_kind(ErrorKind::Usage),
    };
    let code = match code {
        Ok(code) => code,
        Err(error) => return Some(failure(None, error)),
    };
    let mut runner = LineCodeRunner::default();
    for sample in samples {
        let outcome = code.run(&mut runner, |machine, hook| match &sample {
            Sample::Code(code) => machine
                .hook_truth(hook, code.to_string().as_bytes())
                .map(drop),
            Sample::Text(text) => machine.hook_text(hook, text.as_bytes(), &mut Buffer::default()),
        });
        if let Err(error) = outcome {
            return Some(failure(Some(sample), error));
        }
    }
    None
}

/// The codes of the sample characters that the set has. Letters come first, as the failure that is
/// reported should be the easiest to read.
fn sample_codes(codes: &CodeTable) -> impl Iterator<Item = u32> {
    let wide = SAMPLES_PAST_ONE_BYTE.chars();
    let wide = wide.filter_map(|character| codes.code(character.into()));
    let all = (0x41..=0xFF).chain(0..0x41).chain(wide);
    all.filter(|&code| code < codes.limit() && codes.character(code).is_some())
}

fn sample_texts(codes: &CodeTable) -> Vec<Sample> {
    let characters = sample_codes(codes).filter_map(|code| codes.character(code));
    let printable = characters.filter(|character| !character.is_control());
    let texts = SAMPLE_TEXTS.into_iter().map(String::from);
    texts
        .chain(printable.map(String::from))
        .map(Sample::Text)
        .collect()
}

fn sample_lines(codes: &CodeTable) -> Vec<Sample> {
    let mut lines = sample_texts(codes);
    lines.push(Sample::Text(String::new()));
    lines
}
