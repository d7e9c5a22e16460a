//! Reads `[collation.weights]` and `ignore`, which say what elements a text sorts as.
//!
//! | Entry | Meaning |
//! |---|---|
//! | `"ß" = "ss"` | It sorts as that other text does |
//! | `"ø" = ["o", 1]` | It is one element. Each level's weight is a number, or another text's |
//! | `"æ" = [["a", 1], ["e", 1]]` | It is several elements |
//! | `"A-Z" = [65]` | Each character is one element, and its first weight counts up from 65 |

use crate::charset::{Charset, Element, TypedSet, Weight};
use crate::collate::elements;
use crate::diagnostic::{ProfileProblem, Result};
use crate::profile::classes::read_characters;
use crate::profile::items::{Item, Table};

// These two bound the memory that a small file can ask for. One range can cover a million
// characters, and a text that sorts as two copies of an earlier one doubles its elements.
const MOST_WEIGHED_TEXTS: usize = 200_000;
const LONGEST_EXPANSION: usize = 64;

/// Reads `ignore`, whose characters have no elements at all.
pub(super) fn read_ignored(item: Item, charset: &mut Charset) -> Result<()> {
    let ignored = read_characters(item, &charset.codes, None)?;
    for character in ignored.units().filter_map(char::from_u32) {
        assign(charset, item, &character.to_string(), Vec::new())?;
    }
    Ok(())
}

pub(super) fn read(table: Table, charset: &mut Charset) -> Result<()> {
    for item in table.items() {
        let texts = texts_of_key(item)?;
        if let Some(model) = item.as_string() {
            let model_elements = elements(charset, model.as_bytes());
            for text in texts {
                assign(charset, item, &text, model_elements.clone())?;
            }
        } else {
            read_listed_weights(item, texts, charset)?;
        }
    }
    Ok(())
}

/// Makes `text` sort as `elements`. Any error points to `item`.
pub(super) fn assign(
    charset: &mut Charset,
    item: Item,
    text: &str,
    elements: Vec<Element>,
) -> Result<()> {
    if text.is_empty() {
        return Err(item.key_error(ProfileProblem::EmptyStringWeighed));
    }
    if elements.len() > LONGEST_EXPANSION {
        let limit = LONGEST_EXPANSION;
        return Err(item.error(ProfileProblem::ExpansionTooLong { limit }));
    }
    if charset.collation.weights.len() >= MOST_WEIGHED_TEXTS {
        let limit = MOST_WEIGHED_TEXTS;
        return Err(item.error(ProfileProblem::TooManyWeighed { limit }));
    }
    let levels = charset.collation.levels.len();
    debug_assert!(elements.iter().all(|element| element.len() == levels));
    // Lines are composed before they are weighed, so only the composed form is ever looked up.
    let composed = charset.codes.composed(text);
    charset.collation.weights.insert(composed, elements);
    Ok(())
}

/// A key such as `a-z` stands for each character in that range, and any other for itself.
fn texts_of_key(item: Item) -> Result<Vec<String>> {
    let key = item.key();
    let characters: Vec<char> = key.chars().collect();
    if !matches!(characters[..], [_, '-', _]) {
        return Ok(vec![key.to_owned()]);
    }
    // A backslash in a key is a plain character, but in a set it would begin an escape.
    let Ok(range) = TypedSet::parse(&key.replace('\\', r"\\")) else {
        return Err(item.key_error(ProfileProblem::BackwardRange));
    };
    let range = range.to_ranges();
    Ok(range
        .units()
        .filter_map(char::from_u32)
        .map(String::from)
        .collect())
}

/// Reads a list of weights, or a list of such lists, for each of `texts`.
fn read_listed_weights(item: Item, texts: Vec<String>, charset: &mut Charset) -> Result<()> {
    let entries = item.list()?;
    let is_one_element = entries
        .first()
        .is_some_and(|first| first.as_list().is_none());
    let element_items = if is_one_element { vec![item] } else { entries };
    for (index_in_range, text) in (0..).zip(texts) {
        let default = default_weight(&text, charset);
        let mut text_elements = Vec::new();
        for &element_item in &element_items {
            text_elements.push(read_element(element_item, charset, default)?);
        }
        if let Some(first_element) = text_elements.first_mut()
            && let Some(first_weight) = &mut first_element[0]
        {
            first_weight.value += index_in_range;
        }
        assign(charset, item, &text, text_elements)?;
    }
    Ok(())
}

/// The weight at a level that an entry leaves out. As in the standard's tables, it is the code of
/// the text's first character. It is 0 if the profile lacks that character.
fn default_weight(text: &str, charset: &Charset) -> Weight {
    if let Some(first) = text.chars().next()
        && let Some(code) = charset.codes.code(first.into())
    {
        return Weight::new(code);
    }
    Weight::new(0)
}

fn read_element(item: Item, charset: &Charset, default: Weight) -> Result<Element> {
    let given = item.list()?;
    let levels = charset.collation.levels.len();
    if let Some(extra) = given.get(levels) {
        return Err(extra.error(ProfileProblem::TooManyWeights { levels }));
    }
    let mut element = vec![Some(default); levels];
    for (level, weight_item) in given.into_iter().enumerate() {
        element[level] = read_weight(weight_item, charset, level)?;
    }
    Ok(element)
}

/// Reads a number, or a text whose weight at this `level` is meant. Returns `None` for a text that
/// the level ignores, such as the empty string.
fn read_weight(item: Item, charset: &Charset, level: usize) -> Result<Option<Weight>> {
    if let Some(model) = item.as_string() {
        let model_elements = elements(charset, model.as_bytes());
        let mut weights = model_elements.iter().filter_map(|element| element[level]);
        let weight = weights.next();
        if weights.next().is_some() {
            return Err(item.error(ProfileProblem::SeveralWeights));
        }
        return Ok(weight);
    }
    let last = Weight::LACKING - 1;
    match u32::try_from(item.integer()?) {
        Ok(value) if value <= last => Ok(Some(Weight::new(value))),
        _ => Err(item.error(ProfileProblem::WeightOutOfRange { last })),
    }
}
