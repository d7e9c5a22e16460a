//! Turns the arguments of `mcharset match` into what to search for and how to print it.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::ColorChoice;

use super::arguments::{GREP_R_HINT, MatchArguments};
use crate::cli::console::usage_error;
use crate::diagnostic::Result;
use crate::export::Format;
use crate::search::{OutputForm, Printing, SearchOptions, read_patterns};

/// Returns the patterns, and leaves `arguments.files` with every file to search.
///
/// As in grep, the first operand is the pattern unless `-e`, `-f` or `--expr` says what to select.
/// If one does, that operand is a file, and moves to the front of the others.
pub(super) fn take_patterns(arguments: &mut MatchArguments) -> Result<Vec<String>> {
    let first_operand = arguments.first_operand.take();
    if arguments.pattern.is_empty() && arguments.file.is_empty() && arguments.expr.is_none() {
        let Some(pattern) = first_operand else {
            return Err(usage_error(
                "give a pattern, such as '3N1\"-\"4N'; --help tells more",
            ));
        };
        let Ok(pattern) = pattern.into_string() else {
            return Err(usage_error(
                "a pattern must be in UTF-8, whatever the input is in",
            ));
        };
        return Ok(vec![pattern]);
    }
    if let Some(file) = first_operand {
        arguments.files.insert(0, PathBuf::from(file));
    }
    let mut patterns = arguments.pattern.clone();
    for path in &arguments.file {
        patterns.extend(read_patterns(path)?);
    }
    Ok(patterns)
}

pub(super) fn search_options(
    arguments: &MatchArguments,
    patterns: Vec<String>,
) -> Result<SearchOptions> {
    Ok(SearchOptions {
        patterns,
        profile: arguments.profile.clone(),
        encoding: arguments.input.encoding.clone(),
        contains: arguments.contains,
        ignore_case: arguments.ignore_case,
        invert: arguments.invert_match,
        // clap has made sure that `-t` and `-k` come together.
        piece: arguments.field_separator.clone().zip(arguments.piece),
        format: arguments.format.map(Format::from),
        zero_terminated: arguments.zero_terminated,
        expression: arguments.expr.clone(),
        routines: arguments.code.routine_folders_with_hint(GREP_R_HINT)?,
        tables: arguments.tables.read()?,
        // The searcher is given a pool, which has the number of threads.
        threads: None,
    })
}

pub(super) fn printing(arguments: &MatchArguments) -> Printing {
    let form = output_form(arguments);
    let context = if form == OutputForm::Line && arguments.has_context() {
        let lines_before = arguments.before_context.or(arguments.context).unwrap_or(0);
        let lines_after = arguments.after_context.or(arguments.context).unwrap_or(0);
        Some((lines_before, lines_after))
    } else {
        None
    };
    Printing {
        form,
        shows_names: shows_file_names(arguments),
        escapes_names: io::stdout().is_terminal(),
        shows_numbers: arguments.line_number,
        has_colors: uses_colors(arguments.color),
        context,
        limit: max_lines_per_file(arguments),
    }
}

fn output_form(arguments: &MatchArguments) -> OutputForm {
    if arguments.hides_lines() {
        OutputForm::Nothing
    } else if arguments.only_matching {
        OutputForm::Pieces
    } else if arguments.json {
        OutputForm::Json
    } else if arguments.explain {
        OutputForm::Explanation
    } else {
        OutputForm::Line
    }
}

/// Unless `-H` or `-h` decides, names are shown when there may be more than one file.
fn shows_file_names(arguments: &MatchArguments) -> bool {
    if arguments.with_filename {
        return true;
    }
    if arguments.no_filename {
        return false;
    }
    match arguments.files.as_slice() {
        [] => arguments.recursive,
        [path] => arguments.recursive && path.is_dir(),
        _ => true,
    }
}

fn uses_colors(choice: ColorChoice) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
            let is_dumb_terminal = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
            !is_refused && !is_dumb_terminal && io::stdout().is_terminal()
        }
    }
}

/// How many lines to select in a file before leaving it.
fn max_lines_per_file(arguments: &MatchArguments) -> Option<u64> {
    // One selected line answers `-q`, `-l` and `-L`, but `-m 0` still selects none.
    let needs_one_line = arguments.quiet || arguments.lists_files();
    if needs_one_line && arguments.max_count != Some(0) {
        Some(1)
    } else {
        arguments.max_count
    }
}
