//! Patterns as users give them, and what to say when one is wrong.

use std::path::Path;

use super::options::SearchOptions;
use crate::charset::Charset;
use crate::diagnostic::{
    Concern, Error, OptionProblem, PatternIntent, PatternProblem, Result, Warning, nearest_name,
};
use crate::encoding::read_document;
use crate::lines::LineOptions;
use crate::pattern::{Classes, Pattern, Syntax, SyntaxError};
use crate::profile::{Profile, Runtime};
use crate::show::input_name;
use crate::stream::Reporter;

/// A shorter code is never offered in place of a misspelt one, as it is near to almost any name.
const SHORTEST_SUGGESTED_CODE: usize = 4;

/// Reads the patterns in a file, one to a line. Blank lines are passed over.
pub(crate) fn read_patterns(path: &Path) -> Result<Vec<String>> {
    let text = read_document(path)?;
    let mut patterns = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let source = line.trim();
        if source.is_empty() {
            continue;
        }
        // It is parsed here only so that an error can name its line.
        parse(source).map_err(|error| error.at_line(&input_name(path), number))?;
        patterns.push(source.to_owned());
    }
    Ok(patterns)
}

/// Makes one pattern that matches where any of those in `options` does. If an expression selects
/// the lines, the pattern matches everything, so that a whole line counts as its matching piece.
pub(super) fn compile(
    options: &SearchOptions,
    profile: &Profile,
    runtime: &Runtime,
    lines: &LineOptions,
    reporter: &Reporter,
) -> Result<Pattern> {
    let mut patterns = Vec::new();
    for source in &options.patterns {
        patterns.push(parse(&lines.composed(source))?);
    }
    if options.expression.is_some() {
        patterns.push(parse(".E")?);
    }
    warn_of_undefined_codes(&patterns, &profile.charset, reporter);
    Pattern::new(
        &patterns,
        options.contains,
        &mut Classes::new(profile.charset.clone(), options.ignore_case),
        &mut runtime.routines(),
    )
}

fn warn_of_undefined_codes(patterns: &[Syntax], charset: &Charset, reporter: &Reporter) {
    // `E` means every character, and no profile needs to define it.
    let mut undefined: Vec<&str> = patterns
        .iter()
        .flat_map(Syntax::codes)
        .filter(|&name| name != "E" && !charset.patcodes.contains_key(name))
        .collect();
    undefined.sort_unstable();
    undefined.dedup();
    for name in undefined {
        let known = charset.patcodes.keys().map(String::as_str);
        let suggestions = known.filter(|known| known.len() >= SHORTEST_SUGGESTED_CODE);
        reporter.warn(Warning::new(Concern::UndefinedPatternCode {
            profile: charset.name.clone(),
            code: name.to_owned(),
            nearest: nearest_name(name, suggestions),
        }));
    }
}

fn parse(source: &str) -> Result<Syntax> {
    Syntax::parse(source).map_err(|error: SyntaxError| {
        Error::usage(OptionProblem::BadPattern(PatternProblem {
            source: source.to_owned(),
            likely_intent: likely_intent(source, error.span.start),
            span: error.span,
            code: error.code,
            message: error.message,
        }))
    })
}

/// What was probably meant by a pattern that does not parse at `at`.
fn likely_intent(source: &str, at: usize) -> Option<PatternIntent> {
    // An M pattern begins with a count, and has something after it.
    let starts_with_count =
        source.starts_with(|first: char| first == '.' || first.is_ascii_digit());
    let is_only_digits = source.bytes().all(|byte| byte.is_ascii_digit());
    let stops_at_symbol = source[at..].starts_with(|next: char| !next.is_alphanumeric());
    if looks_like_regex(source, at) {
        Some(PatternIntent::RegularExpression)
    } else if source.starts_with('?') {
        Some(PatternIntent::WithOperator)
    } else if !source.is_empty() && (!starts_with_count || is_only_digits) {
        Some(PatternIntent::PlainText)
    } else if stops_at_symbol && !source.contains(['"', '(']) {
        // This is as in `3N-4N`, or in `3N1"-"4N` after a shell has taken its quotes.
        Some(PatternIntent::QuotedLiteral)
    } else {
        None
    }
}

fn looks_like_regex(source: &str, at: usize) -> bool {
    // Every second part between quotes is a literal, which may hold anything.
    let outside_literals: String = source.split('"').step_by(2).collect();
    let has_bare_set = source[..at].ends_with('[') && !source.contains('"');
    source.starts_with(['^', '[', '('])
        || outside_literals.contains(['\\', '*', '+', '{', '|'])
        || source.ends_with(['$', '?'])
        || has_bare_set
}
