//! Reads `[collation.after]`, which adds letters to the alphabet without renumbering it.
//!
//! In `z = ["å", "ä", "ö"]`, `z` is the *anchor* and the others are its *followers*. Each follower
//! gets the anchor's elements, but with a first-level weight that is one more `step` past the
//! anchor's. Steps fall between one weight's value and the next, so no other letter moves.

use std::collections::HashMap;

use super::weights::assign;
use crate::charset::{Charset, Element, WeightTable};
use crate::collate::elements;
use crate::diagnostic::{ProfileProblem, Result};
use crate::profile::items::{Item, Table};

pub(super) fn read(table: Table, charset: &mut Charset) -> Result<()> {
    let mut index = FollowerIndex::of(&charset.collation.weights);
    for item in table.items() {
        read_followers(item, charset, &mut index)?;
    }
    Ok(())
}

fn read_followers(item: Item, charset: &mut Charset, index: &mut FollowerIndex) -> Result<()> {
    // These begin as the anchor's elements, and move on by a step for each follower.
    let mut position = elements(charset, item.key().as_bytes());
    let Some(last_letter) = position.iter().rposition(|element| element[0].is_some()) else {
        return Err(item.key_error(ProfileProblem::AnchorIsIgnored));
    };
    for entry in item.list()? {
        let weight = position[last_letter][0]
            .as_mut()
            .expect("this element was chosen for its first-level weight");
        let Some(next_step) = weight.step.checked_add(1) else {
            return Err(entry.error(ProfileProblem::TooManyFollowers { limit: u8::MAX }));
        };
        weight.step = next_step;

        let text = entry.string()?;
        if let Some(other) = index.other_text_at(&position, text, &charset.collation.weights) {
            return Err(entry.error(ProfileProblem::PlaceIsTaken { by: other.clone() }));
        }
        assign(charset, entry, text, position.clone())?;
        index.insert(&position, charset.codes.composed(text));
    }
    Ok(())
}

/// Finds followers by their elements. Two letters with the same ones would sort as equal, and
/// searching the whole weight table for each new follower would take quadratic time.
#[derive(Default)]
struct FollowerIndex {
    /// A text stays listed after it has been given other elements, so each hit must be checked.
    texts: HashMap<Vec<Element>, Vec<String>>,
}

impl FollowerIndex {
    /// Indexes the followers that `weights` already has, such as inherited ones.
    fn of(weights: &WeightTable) -> Self {
        let mut index = Self::default();
        for (text, elements) in weights.iter() {
            let mut all_weights = elements.iter().flatten().flatten();
            if all_weights.any(|weight| weight.step > 0) {
                index.insert(elements, text.clone());
            }
        }
        index
    }

    fn insert(&mut self, position: &[Element], text: String) {
        self.texts.entry(position.to_vec()).or_default().push(text);
    }

    /// A text other than `text` whose elements in `weights` are still `position`.
    fn other_text_at(
        &self,
        position: &Vec<Element>,
        text: &str,
        weights: &WeightTable,
    ) -> Option<&String> {
        let mut listed = self.texts.get(position)?.iter();
        listed.find(|other| *other != text && weights.get(other) == Some(position))
    }
}
