//! Finds the options of `mcharset sort` that have no effect, and words a note for each.

use super::arguments::{GNU_SORT_R_HINT, SortArguments};
use super::options::sort_mode;
use crate::sort::{SortMode, Sorter};

/// A note for each option that has no effect. Those that the letters of a key override, as `n` in
/// `-k2n` overrides `-r`, are left to the sorter, which warns of them.
pub(super) fn no_effect_notes(arguments: &SortArguments, sorter: &Sorter) -> Vec<String> {
    let mut notes = arguments
        .code
        .no_effect_notes(sorter.runs_code(), GNU_SORT_R_HINT);
    notes.extend(arguments.tables.no_effect_note(sorter.runs_code()));
    notes.extend(arguments.destination.no_effect_note());
    if let Some(parallel) = arguments.parallel
        && let Some(threads) = arguments.running.threads
        && parallel != threads
    {
        notes.push("--parallel has no effect, as -j takes its place".to_owned());
    }
    if matches!(sort_mode(arguments), SortMode::Check | SortMode::EmitKeys) {
        const NO_EFFECT: &str = "has no effect, as -c and --emit-keys hold no lines to spill";
        if arguments.buffer_size.is_some() {
            notes.push(format!("-S {NO_EFFECT}"));
        }
        if arguments.temporary_directory.is_some() {
            notes.push(format!("-T {NO_EFFECT}"));
        }
    }
    notes
}
