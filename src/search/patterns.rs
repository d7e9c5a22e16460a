//! Patterns as users give them, and what to say when one is wrong.

use std::path::Path;

use super::SearchOptions;
use crate::encoding::read_document;
use crate::error::{Error, Result, excerpt, input_name, printable, suggestion};
use crate::lines::LineOptions;
use crate::pattern::{Classes, Pattern, Syntax, SyntaxError};
use crate::profile::{Profile, Runtime};
use crate::stream::Workers;

/// What was probably meant by a pattern that does not parse at `at`.
fn hint(source: &str, at: usize) -> &'static str {
    let outside_literals: String = source.split('"').step_by(2).collect();
    let starts_well = source.starts_with(|first: char| first == '.' || first.is_ascii_digit());
    let has_bare_set = source[..at].ends_with('[') && !source.contains('"');
    if source.starts_with(['^', '[', '('])
        || outside_literals.contains(['\\', '*', '+', '{', '|'])
        || source.ends_with(['$', '?'])
        || has_bare_set
    {
        "\nThis looks like a regular expression. In an M pattern a count comes first: \\d{3} is 3N, [a-z]+ is 1.L, and .* is .E"
    } else if source.starts_with('?') {
        "\nLeave out the question mark: it is M's operator, and not part of the pattern"
    } else if (!starts_well || source.bytes().all(|byte| byte.is_ascii_digit())) && !source.is_empty() {
        "\nTo look for plain text anywhere in a line, write --contains '1\"text\"'"
    } else if !source.contains(['"', '(']) && source[at..].starts_with(|next: char| !next.is_alphanumeric()) {
        "\nLiterals go in double quotes, which a shell removes unless the whole pattern is in single ones"
    } else {
        ""
    }
}

fn parse(source: &str, origin: &str) -> Result<Syntax> {
    Syntax::parse(source).map_err(|SyntaxError { span, code, message }| {
        let code = code.map_or(String::new(), |code| format!(" ({code})"));
        let hint = hint(source, span.start);
        Error::usage(format!("{origin}bad pattern{code}: {message}\n{}{hint}", excerpt(source, None, span)))
    })
}

/// The patterns in a file, one to a line. Blank lines are passed over.
pub(crate) fn read_patterns(path: &Path) -> Result<Vec<String>> {
    let text = read_document(path)?;
    let lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty());
    lines
        .map(|(line, number)| parse(line, &format!("{}:{number}: ", input_name(path))).map(|_| line.to_owned()))
        .collect()
}

pub(super) fn compile(
    options: &SearchOptions,
    profile: &Profile,
    runtime: &Runtime,
    lines: &LineOptions,
    workers: &Workers,
) -> Result<Pattern> {
    let charset = &profile.charset;
    let everything = options.expression.as_ref().map(|_| ".E".to_owned());
    let patterns: Vec<Syntax> = options
        .patterns
        .iter()
        .chain(&everything)
        .map(|source| parse(&lines.composed(source), ""))
        .collect::<Result<_>>()?;
    let mut undefined: Vec<&str> = patterns
        .iter()
        .flat_map(Syntax::codes)
        .filter(|&name| name != "E" && !charset.patcodes.contains_key(name))
        .collect();
    undefined.sort_unstable();
    undefined.dedup();
    for name in undefined {
        let hint = suggestion(name, charset.patcodes.keys().map(String::as_str).filter(|known| known.len() > 3));
        workers.note(&format!(
            "profile {} has no pattern code {}, so that matches nothing{hint}",
            charset.name,
            printable(name)
        ));
    }
    Pattern::new(
        &patterns,
        options.contains,
        &mut Classes::new(charset.clone(), options.ignore_case),
        &mut runtime.routines(),
    )
}
