//! Patterns as users give them, and what to say when one is wrong.

use std::path::Path;

use super::SearchOptions;
use crate::diagnostic::{
    Concern, Error, OptionProblem, PatternIntent, PatternProblem, Result, Warning, nearest_name,
};
use crate::encoding::read_document;
use crate::lines::LineOptions;
use crate::pattern::{Classes, Pattern, Syntax, SyntaxError};
use crate::profile::{Profile, Runtime};
use crate::show::input_name;
use crate::stream::Reporter;

/// What was probably meant by a pattern that does not parse at `at`.
fn likely_intent(source: &str, at: usize) -> Option<PatternIntent> {
    let outside_literals: String = source.split('"').step_by(2).collect();
    let starts_well = source.starts_with(|first: char| first == '.' || first.is_ascii_digit());
    let has_bare_set = source[..at].ends_with('[') && !source.contains('"');
    if source.starts_with(['^', '[', '('])
        || outside_literals.contains(['\\', '*', '+', '{', '|'])
        || source.ends_with(['$', '?'])
        || has_bare_set
    {
        Some(PatternIntent::RegularExpression)
    } else if source.starts_with('?') {
        Some(PatternIntent::WithOperator)
    } else if (!starts_well || source.bytes().all(|byte| byte.is_ascii_digit()))
        && !source.is_empty()
    {
        Some(PatternIntent::PlainText)
    } else if !source.contains(['"', '('])
        && source[at..].starts_with(|next: char| !next.is_alphanumeric())
    {
        Some(PatternIntent::QuotedLiteral)
    } else {
        None
    }
}

fn parse(source: &str) -> Result<Syntax> {
    Syntax::parse(source).map_err(
        |SyntaxError {
             span,
             code,
             message,
         }| {
            let likely_intent = likely_intent(source, span.start);
            Error::usage(OptionProblem::BadPattern(PatternProblem {
                source: source.to_owned(),
                span,
                code,
                message,
                likely_intent,
            }))
        },
    )
}

/// The patterns in a file, one to a line. Blank lines are passed over.
pub(crate) fn read_patterns(path: &Path) -> Result<Vec<String>> {
    let text = read_document(path)?;
    let lines = text
        .lines()
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty());
    let mut patterns = Vec::new();
    for (line, number) in lines {
        parse(line).map_err(|error| error.at_line(&input_name(path), number))?;
        patterns.push(line.to_owned());
    }
    Ok(patterns)
}

pub(super) fn compile(
    options: &SearchOptions,
    profile: &Profile,
    runtime: &Runtime,
    lines: &LineOptions,
    reporter: &Reporter,
) -> Result<Pattern> {
    let charset = &profile.charset;
    let everything = options.expression.as_ref().map(|_| ".E".to_owned());
    let patterns: Vec<Syntax> = options
        .patterns
        .iter()
        .chain(&everything)
        .map(|source| parse(&lines.composed(source)))
        .collect::<Result<_>>()?;
    let mut undefined: Vec<&str> = patterns
        .iter()
        .flat_map(Syntax::codes)
        .filter(|&name| name != "E" && !charset.patcodes.contains_key(name))
        .collect();
    undefined.sort_unstable();
    undefined.dedup();
    for name in undefined {
        let nearest = nearest_name(
            name,
            charset
                .patcodes
                .keys()
                .map(String::as_str)
                .filter(|known| known.len() > 3),
        );
        reporter.warn(Warning::new(Concern::UndefinedPatternCode {
            profile: charset.name.clone(),
            code: name.to_owned(),
            nearest,
        }));
    }
    Pattern::new(
        &patterns,
        options.contains,
        &mut Classes::new(charset.clone(), options.ignore_case),
        &mut runtime.routines(),
    )
}
