//! Reads a profile's classes of characters: `ident`, for M names, and `[patcodes]`, for patterns.

use super::items::{Item, Table};
use crate::charset::{Charset, CodeTable, Ranges, Rule, TypedSet};
use crate::diagnostic::{Expected, ProfileProblem, Result};

/// Applies the file's classes to `charset`, which holds the inherited ones.
pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    if let Some(item) = top.get("ident") {
        charset.ident = read_class(item, &charset.codes, charset.ident.listed())?;
    }
    for item in top.items_of("patcodes")? {
        let name = pattern_code_name(item)?;
        let inherited = charset.patcodes.get(&name).and_then(Rule::listed);
        let class = read_class(item, &charset.codes, inherited)?;
        charset.patcodes.insert(name, class);
    }
    Ok(())
}

/// The item's key in capitals. A pattern code is one letter, or a word between two Ys or two Zs.
fn pattern_code_name(item: Item) -> Result<String> {
    let name = item.key().to_uppercase();
    match name.parse::<char>() {
        Ok('E') => Err(item.key_error(ProfileProblem::PatternCodeIsE)),
        Ok(letter) if letter.is_alphabetic() && !matches!(letter, 'Y' | 'Z') => Ok(name),
        _ if is_word_between(&name, 'Y') || is_word_between(&name, 'Z') => Ok(name),
        _ => Err(item.key_error(ProfileProblem::BadPatternCode)),
    }
}

/// Whether `name` is like `YVOWELY` for the delimiter `Y`, with no other delimiter inside it.
fn is_word_between(name: &str, delimiter: char) -> bool {
    let Some(rest) = name.strip_prefix(delimiter) else {
        return false;
    };
    let Some(word) = rest.strip_suffix(delimiter) else {
        return false;
    };
    !word.is_empty() && !word.contains(delimiter) && word.chars().all(char::is_alphanumeric)
}

/// A class is a list of characters, or a string that names a routine. The empty string empties it.
fn read_class(item: Item, codes: &CodeTable, inherited: Option<&Ranges>) -> Result<Rule<Ranges>> {
    if item.as_string().is_none() {
        return read_characters(item, codes, inherited).map(Rule::Listed);
    }
    match item.algoref(Expected::ListOfCharacters)? {
        Some(algoref) => Ok(Rule::Routine(algoref)),
        None => Ok(Rule::default()),
    }
}

/// Reads a list whose entries add or remove characters, from left to right. For example,
/// `[{ inherited = true }, "à-å", { except = "ä" }]` adds five letters to the inherited class.
pub(super) fn read_characters(
    item: Item,
    codes: &CodeTable,
    inherited: Option<&Ranges>,
) -> Result<Ranges> {
    // The ranges are merged only for an `except` and at the end. Merging after each entry of a long
    // list would take quadratic time.
    let mut members: Vec<(u32, u32)> = Vec::new();
    for entry in item.list()? {
        let Some(table) = entry.as_table() else {
            members.extend(read_set(entry, codes)?.bounds());
            continue;
        };
        table.allow_only(&["inherited", "except"])?;
        if let Some(flag) = table.get("inherited")
            && flag.boolean()?
        {
            let Some(inherited) = inherited else {
                return Err(flag.key_error(ProfileProblem::NothingToInherit));
            };
            members.extend(inherited.bounds());
        }
        if let Some(except) = table.get("except") {
            let excepted = read_set(except, codes)?;
            let kept = Ranges::from_iter(members).without(&excepted);
            members = kept.bounds().to_vec();
        }
    }
    Ok(Ranges::from_iter(members))
}

/// Reads a set that is written as text (`"a-z"`), a code (`232`) or a range of codes
/// (`[236, 239]`).
fn read_set(entry: Item, codes: &CodeTable) -> Result<Ranges> {
    if let Some(text) = entry.as_string() {
        return match TypedSet::parse(text) {
            Ok(set) => Ok(set.to_ranges()),
            Err(problem) => Err(entry.error(ProfileProblem::BadSet(problem))),
        };
    }
    let [first, last] = match entry.as_list().as_deref() {
        None => [entry, entry],
        Some(&[first, last]) => [first, last],
        Some(_) => return Err(entry.error(ProfileProblem::BadCodeRange)),
    };
    let first = read_code(first, codes)?;
    let last = read_code(last, codes)?;
    if first > last {
        return Err(entry.error(ProfileProblem::BadCodeRange));
    }
    // A class holds Unicode code points, so the codes of any other set are looked up one by one.
    if codes.is_unicode() {
        return Ok(Ranges::from_iter([(first, last)]));
    }
    let characters = (first..=last).filter_map(|code| codes.character(code));
    Ok(characters.map(u32::from).collect())
}

fn read_code(item: Item, codes: &CodeTable) -> Result<u32> {
    let last = codes.limit() - 1;
    match u32::try_from(item.integer()?) {
        Ok(code) if code <= last => Ok(code),
        _ => Err(item.error(ProfileProblem::CodeOutOfRange { last })),
    }
}
