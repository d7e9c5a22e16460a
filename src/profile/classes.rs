//! A profile's classes of characters: `ident` and `[patcodes]`.

use super::document::{Item, Table};
use crate::charset::{Charset, Codes, Ranges, Rule, TypedSet};
use crate::diagnostic::{Expected, ProfileProblem, Result};

pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    if let Some(item) = top.get("ident") {
        charset.ident = rule(item, &charset.codes, charset.ident.listed())?;
    }
    for item in top.items_of("patcodes")? {
        let name = patcode_name(item)?;
        let rule = rule(
            item,
            &charset.codes,
            charset.patcodes.get(&name).and_then(Rule::listed),
        )?;
        charset.patcodes.insert(name, rule);
    }
    Ok(())
}

fn patcode_name(item: Item) -> Result<String> {
    let name = item.key().to_uppercase();
    let is_word = |word: &str, fence: char| {
        !word.is_empty()
            && word
                .chars()
                .all(|inner| inner.is_alphanumeric() && inner != fence)
    };
    let is_fenced = |fence: char| {
        name.strip_prefix(fence)
            .and_then(|rest| rest.strip_suffix(fence))
            .is_some_and(|word| is_word(word, fence))
    };
    match name.parse::<char>() {
        Ok('E') => Err(item.key_fault(ProfileProblem::PatternCodeIsE)),
        Ok(letter) if letter.is_alphabetic() && !matches!(letter, 'Y' | 'Z') => Ok(name),
        _ if is_fenced('Y') || is_fenced('Z') => Ok(name),
        _ => Err(item.key_fault(ProfileProblem::BadPatternCode)),
    }
}

fn rule(item: Item, codes: &Codes, inherited: Option<&Ranges>) -> Result<Rule<Ranges>> {
    if item.is_string() {
        return Ok(item
            .algoref(Expected::ListOfCharacters)?
            .map_or_else(Rule::default, Rule::Routine));
    }
    characters(item, codes, inherited).map(Rule::Listed)
}

/// A list whose entries add or remove characters, in order.
pub(super) fn characters(item: Item, codes: &Codes, inherited: Option<&Ranges>) -> Result<Ranges> {
    // The ranges are merged only when they must be, as doing so for each entry of a long list is quadratic.
    let mut members: Vec<(u32, u32)> = Vec::new();
    for entry in item.list()? {
        let Some(table) = entry.as_table() else {
            members.extend(piece(entry, codes)?.bounds());
            continue;
        };
        table.allow_only(&["inherited", "except"])?;
        if let Some(flag) = table
            .get("inherited")
            .filter(|flag| flag.boolean() != Ok(false))
        {
            flag.boolean()?;
            members.extend(
                inherited
                    .ok_or_else(|| flag.key_fault(ProfileProblem::NothingToInherit))?
                    .bounds(),
            );
        }
        if let Some(excepted) = table.get("except") {
            members = Ranges::from_iter(members)
                .without(&piece(excepted, codes)?)
                .bounds()
                .to_vec();
        }
    }
    Ok(members.into_iter().collect())
}

/// A set written as text, a code, or a pair of codes for the range between them.
fn piece(entry: Item, codes: &Codes) -> Result<Ranges> {
    if entry.is_string() {
        return TypedSet::parse(entry.string()?)
            .map(|set| set.to_ranges())
            .map_err(|problem| entry.fault(ProfileProblem::BadSet(problem)));
    }
    let code = |bound: Item| {
        let code = u32::try_from(bound.integer()?)
            .ok()
            .filter(|&code| code < codes.limit());
        code.ok_or_else(|| {
            bound.fault(ProfileProblem::CodeOutOfRange {
                last: codes.limit() - 1,
            })
        })
    };
    let (first, last) = match entry.as_list().as_deref() {
        None => (code(entry)?, code(entry)?),
        Some(&[first, last]) if code(first)? <= code(last)? => (code(first)?, code(last)?),
        Some(_) => return Err(entry.fault(ProfileProblem::BadCodeRange)),
    };
    if codes.is_unicode() {
        return Ok([(first, last)].into_iter().collect());
    }
    Ok((first..=last)
        .filter_map(|code| codes.character(code))
        .map(u32::from)
        .collect())
}
