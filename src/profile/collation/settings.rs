//! Reads the keys of `[collation]` that apply to all text: `algorithm`, `numbers-first`, `levels`
//! and `backward`.

use crate::charset::{Collation, Level, LevelKind, WeightTable};
use crate::diagnostic::{Expected, ProfileProblem, Result};
use crate::profile::items::{Item, Table};

const LEVEL_KINDS: &[(&str, LevelKind)] = &[
    ("code", LevelKind::Code),
    ("caseless", LevelKind::Caseless),
    ("letter", LevelKind::Letter),
    ("accent", LevelKind::Accent),
    ("case", LevelKind::Case),
];

pub(super) fn read(table: Table, collation: &mut Collation) -> Result<()> {
    // A collation goes either by an M routine or by levels. Any key that is about levels or weights
    // drops an inherited routine, and may not stand beside one.
    let key_about_levels = table
        .items()
        .find(|item| !matches!(item.key(), "numbers-first" | "algorithm"));
    if key_about_levels.is_some() {
        collation.algorithm = None;
        collation.replaced = None;
    }
    if let Some(item) = table.get("algorithm") {
        let algorithm = item.algoref(Expected::Nothing)?;
        if algorithm.is_some()
            && let Some(conflicting) = key_about_levels
        {
            return Err(conflicting.key_error(ProfileProblem::AlgorithmWithLevels));
        }
        *collation = collation.replaced_by(algorithm);
    }
    if let Some(item) = table.get("numbers-first") {
        collation.numbers_first = item.boolean()?;
    }
    if let Some(item) = table.get("levels") {
        set_levels(collation, read_level_kinds(item)?);
    }
    if let Some(item) = table.get("backward") {
        read_backward_levels(item, &mut collation.levels)?;
    }
    Ok(())
}

/// `levels` is a list such as `["letter", "accent"]`, or a number of levels that all go by code.
fn read_level_kinds(item: Item) -> Result<Vec<LevelKind>> {
    let limit = Collation::MOST_LEVELS;
    let is_allowed = |count: usize| (1..=limit).contains(&count);
    if let Some(names) = item.as_list() {
        let kinds = names.into_iter().map(|name| name.one_of(LEVEL_KINDS));
        let kinds: Vec<LevelKind> = kinds.collect::<Result<_>>()?;
        if is_allowed(kinds.len()) {
            return Ok(kinds);
        }
    } else if let Ok(count) = usize::try_from(item.integer()?)
        && is_allowed(count)
    {
        return Ok(vec![LevelKind::Code; count]);
    }
    Err(item.error(ProfileProblem::LevelCount { limit }))
}

fn set_levels(collation: &mut Collation, kinds: Vec<LevelKind>) {
    if kinds.len() == collation.levels.len() {
        for (level, kind) in collation.levels.iter_mut().zip(kinds) {
            level.kind = kind;
        }
        return;
    }
    // Every element has one weight for each level. So inherited weights and directions do not
    // outlast a change in the number of levels.
    collation.weights = WeightTable::default();
    let forward = |kind| Level {
        kind,
        is_backward: false,
    };
    collation.levels = kinds.into_iter().map(forward).collect();
}

/// `backward` is the number of a level, counting from 1, or a list of those. The rest go forward.
fn read_backward_levels(item: Item, levels: &mut [Level]) -> Result<()> {
    for level in levels.iter_mut() {
        level.is_backward = false;
    }
    let count = levels.len();
    for entry in item.as_list().unwrap_or_else(|| vec![item]) {
        match usize::try_from(entry.integer()?) {
            Ok(number) if (1..=count).contains(&number) => levels[number - 1].is_backward = true,
            _ => return Err(entry.error(ProfileProblem::NoSuchLevel { levels: count })),
        }
    }
    Ok(())
}
