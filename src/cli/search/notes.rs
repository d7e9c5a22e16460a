//! Finds the options of `mcharset match` that have no effect, and words a note for each.

use clap::ColorChoice;

use super::arguments::{GREP_R_HINT, MatchArguments};
use crate::search::Searcher;

/// A note for each option that another overrides, or that has nothing to work on.
pub(super) fn no_effect_notes(arguments: &MatchArguments, searcher: &Searcher) -> Vec<String> {
    let mut notes = arguments
        .code
        .no_effect_notes(searcher.runs_code(), GREP_R_HINT);
    notes.extend(arguments.tables.no_effect_note(searcher.runs_code()));
    let output_flags = given_output_flags(arguments);
    let Some((&deciding_flag, overridden_flags)) = output_flags.split_first() else {
        return notes;
    };
    for flag in overridden_flags
        .iter()
        .chain(&flags_unused_by_output(arguments))
    {
        notes.push(format!("{flag} has no effect with {deciding_flag}"));
    }
    if deciding_flag == "-o" && arguments.invert_match {
        notes.push(
            "-o prints nothing with -v, as a line that does not match has no matching piece"
                .to_owned(),
        );
    }
    if arguments.context.is_some()
        && arguments.after_context.is_some()
        && arguments.before_context.is_some()
    {
        notes.push("-C has no effect with both -A and -B".to_owned());
    }
    notes
}

/// The given flags that choose what is printed, in order of precedence: the first one decides.
fn given_output_flags(arguments: &MatchArguments) -> Vec<&'static str> {
    let flags = [
        ("--to-regex", arguments.to_regex),
        ("-q", arguments.quiet),
        ("-l", arguments.files_with_matches),
        ("-L", arguments.files_without_match),
        ("-c", arguments.count),
        ("--json", arguments.json),
        ("--explain", arguments.explain),
        ("-o", arguments.only_matching),
        ("-A, -B or -C", arguments.has_context()),
    ];
    flags
        .into_iter()
        .filter(|&(_, is_given)| is_given)
        .map(|(flag, _)| flag)
        .collect()
}

/// The other given flags that the chosen kind of output has no use for.
fn flags_unused_by_output(arguments: &MatchArguments) -> Vec<&'static str> {
    let has_fixed_layout = arguments.json || arguments.explain;
    let mut flags = Vec::new();
    if arguments.line_number && (arguments.to_regex || arguments.hides_lines()) {
        flags.push("-n");
    }
    if arguments.no_filename && (has_fixed_layout || arguments.lists_files()) {
        flags.push("-h");
    }
    if arguments.color == ColorChoice::Always && has_fixed_layout {
        flags.push("--color=always");
    }
    if arguments.to_regex && (arguments.recursive || !arguments.files.is_empty()) {
        flags.push("-r or a FILE");
    }
    flags
}
