//! Turns the arguments of `mcharset sort` into the sorter's options and mode.

use super::arguments::{GNU_SORT_R_HINT, SortArguments};
use crate::diagnostic::Result;
use crate::sort::{SortMode, SortOptions};

pub(super) fn sort_options(arguments: &SortArguments) -> Result<SortOptions> {
    Ok(SortOptions {
        profile: arguments.profile.clone(),
        locale: arguments.locale.clone(),
        numbers_first: arguments.numbers_first,
        encoding: arguments.input.encoding.clone(),
        keys: arguments.key.clone(),
        separator: arguments.field_separator.clone(),
        reverse: arguments.reverse,
        numeric: arguments.numeric_sort,
        ignore_case: arguments.ignore_case,
        ignore_leading_blanks: arguments.ignore_leading_blanks,
        unique: arguments.unique,
        stable: arguments.stable,
        zero_terminated: arguments.zero_terminated,
        format: arguments.format.into(),
        header: arguments.header.unwrap_or(0),
        memory: arguments.buffer_size,
        temporary_folder: arguments.temporary_directory.clone(),
        expression: arguments.expr.clone(),
        routines: arguments.code.routine_folders_with_hint(GNU_SORT_R_HINT)?,
        tables: arguments.tables.read()?,
        // The sorter is given a pool, which has the number of threads.
        threads: None,
    })
}

/// What to do with the lines. clap has made sure that at most one of these flags is given.
pub(super) fn sort_mode(arguments: &SortArguments) -> SortMode {
    if arguments.check || arguments.check_quietly {
        SortMode::Check
    } else if arguments.merge {
        SortMode::Merge
    } else if arguments.emit_keys {
        SortMode::EmitKeys
    } else if arguments.debug {
        SortMode::Debug
    } else {
        SortMode::Sort
    }
}
