//! A profile's `[collation]`.

use std::collections::HashMap;

use super::classes;
use super::document::{Item, Table};
use crate::charset::{
    Charset, Collation, Element, Level, LevelKind, TypedSet, Weight, WeightTable,
};
use crate::collate::elements;
use crate::diagnostic::{Expected, ProfileProblem, Result};

const KEYS: &[&str] = &[
    "numbers-first",
    "algorithm",
    "levels",
    "backward",
    "ignore",
    "weights",
    "after",
];

const KINDS: &[(&str, LevelKind)] = &[
    ("code", LevelKind::Code),
    ("caseless", LevelKind::Caseless),
    ("letter", LevelKind::Letter),
    ("accent", LevelKind::Accent),
    ("case", LevelKind::Case),
];

const MOST_WEIGHED: usize = 200_000;
const LONGEST_EXPANSION: usize = 64;

pub(super) fn read(top: Table, charset: &mut Charset) -> Result<()> {
    let Some(table) = top.get("collation").map(Item::table).transpose()? else {
        return Ok(());
    };
    table.allow_only(KEYS)?;
    read_settings(table, &mut charset.collation)?;
    if let Some(item) = table.get("ignore") {
        for character in classes::characters(item, &charset.codes, None)?
            .units()
            .filter_map(char::from_u32)
        {
            weigh(charset, item, character.to_string(), Vec::new())?;
        }
    }
    // In the file's order, as an entry may refer to those before it.
    for section in table.items() {
        match section.key() {
            "weights" => section
                .table()?
                .items()
                .try_for_each(|item| read_weights(item, charset))?,
            "after" => {
                let mut places = FollowerPlaces::of(&charset.collation.weights);
                section
                    .table()?
                    .items()
                    .try_for_each(|item| read_followers(item, charset, &mut places))?;
            }
            _ => {}
        }
    }
    if charset.collation.weights.contractions().count() > Collation::MOST_CONTRACTIONS {
        return Err(table.fault(ProfileProblem::TooManyContractions {
            limit: Collation::MOST_CONTRACTIONS,
        }));
    }
    Ok(())
}

fn read_settings(table: Table, collation: &mut Collation) -> Result<()> {
    let by_levels = table
        .items()
        .find(|item| !matches!(item.key(), "numbers-first" | "algorithm"));
    if by_levels.is_some() {
        collation.algorithm = None;
    }
    if let Some(item) = table.get("algorithm") {
        let algorithm = item.algoref(Expected::Nothing)?;
        if let Some(other) = by_levels.filter(|_| algorithm.is_some()) {
            return Err(other.key_fault(ProfileProblem::AlgorithmWithLevels));
        }
        *collation = Collation::by(algorithm);
    }
    if let Some(item) = table.get("numbers-first") {
        collation.numbers_first = item.boolean()?;
    }
    if let Some(item) = table.get("levels") {
        let kinds: Vec<LevelKind> = match item.as_list() {
            Some(names) => names
                .into_iter()
                .map(|name| name.one_of(KINDS))
                .collect::<Result<_>>()?,
            None => vec![
                LevelKind::Code;
                item.integer()?.clamp(0, Collation::MOST_LEVELS as i64 + 1) as usize
            ],
        };
        if !(1..=Collation::MOST_LEVELS).contains(&kinds.len()) {
            return Err(item.fault(ProfileProblem::LevelCount {
                limit: Collation::MOST_LEVELS,
            }));
        }
        if kinds.len() != collation.levels.len() {
            collation.weights = WeightTable::default();
            collation.levels = vec![
                Level {
                    kind: LevelKind::Code,
                    is_backward: false
                };
                kinds.len()
            ];
        }
        collation
            .levels
            .iter_mut()
            .zip(kinds)
            .for_each(|(level, kind)| level.kind = kind);
    }
    if let Some(item) = table.get("backward") {
        collation
            .levels
            .iter_mut()
            .for_each(|level| level.is_backward = false);
        let levels = collation.levels.len();
        for number in item.as_list().unwrap_or(vec![item]) {
            let level = usize::try_from(number.integer()?)
                .ok()
                .and_then(|number| collation.levels.get_mut(number.checked_sub(1)?));
            level
                .ok_or_else(|| number.fault(ProfileProblem::NoSuchLevel { levels }))?
                .is_backward = true;
        }
    }
    Ok(())
}

fn weigh(charset: &mut Charset, item: Item, text: String, elements: Vec<Element>) -> Result<()> {
    if text.is_empty() {
        return Err(item.key_fault(ProfileProblem::EmptyStringWeighed));
    } else if elements.len() > LONGEST_EXPANSION {
        return Err(item.fault(ProfileProblem::ExpansionTooLong {
            limit: LONGEST_EXPANSION,
        }));
    } else if charset.collation.weights.len() >= MOST_WEIGHED {
        return Err(item.fault(ProfileProblem::TooManyWeighed {
            limit: MOST_WEIGHED,
        }));
    }
    // Lines are read in their composed form.
    let composed = charset.codes.composed(&text);
    charset.collation.weights.insert(composed, elements);
    Ok(())
}

/// `TEXT = "as this text"`, `TEXT = [weights]`, `TEXT = [[weights], ...]` or `"A-Z" = [first weights]`.
fn read_weights(item: Item, charset: &mut Charset) -> Result<()> {
    let key: Vec<char> = item.key().chars().collect();
    let pieces: Vec<String> = match key[..] {
        [_, '-', _] => {
            let range = TypedSet::parse(&item.key().replace('\\', r"\\"))
                .map_err(|_| item.key_fault(ProfileProblem::BackwardRange))?;
            range
                .to_ranges()
                .units()
                .filter_map(char::from_u32)
                .map(String::from)
                .collect()
        }
        _ => vec![item.key().to_owned()],
    };
    if item.is_string() {
        let alike = elements(charset, item.string()?.as_bytes());
        return pieces
            .into_iter()
            .try_for_each(|piece| weigh(charset, item, piece, alike.clone()));
    }
    let parts = item.list()?;
    let parts = if parts.first().is_some_and(|first| first.as_list().is_none()) {
        vec![item]
    } else {
        parts
    };
    for (count, piece) in (0..).zip(pieces) {
        let own = Weight::new(
            piece
                .chars()
                .next()
                .and_then(|first| charset.codes.code(first.into()))
                .unwrap_or(0),
        );
        let mut given: Vec<Element> = parts
            .iter()
            .map(|&part| element(part, charset, own))
            .collect::<Result<_>>()?;
        if let Some(first) = given.first_mut().and_then(|element| element[0].as_mut()) {
            first.value += count;
        }
        weigh(charset, item, piece, given)?;
    }
    Ok(())
}

/// A level that is left out takes the character's `own` code, as in the standard's tables.
fn element(part: Item, charset: &Charset, own: Weight) -> Result<Element> {
    let (given, levels) = (part.list()?, charset.collation.levels.len());
    if let Some(extra) = given.get(levels) {
        return Err(extra.fault(ProfileProblem::TooManyWeights { levels }));
    }
    let weight = |level: usize| match given.get(level) {
        None => Ok(Some(own)),
        Some(item) if item.is_string() => match elements(charset, item.string()?.as_bytes())
            .iter()
            .filter_map(|element| element[level])
            .collect::<Vec<_>>()[..]
        {
            [] => Ok(None),
            [weight] => Ok(Some(weight)),
            _ => Err(item.fault(ProfileProblem::SeveralWeights)),
        },
        Some(item) => match u32::try_from(item.integer()?) {
            Ok(value @ 0..Weight::LACKING) => Ok(Some(Weight::new(value))),
            _ => Err(item.fault(ProfileProblem::WeightOutOfRange {
                last: Weight::LACKING - 1,
            })),
        },
    };
    (0..levels).map(weight).collect()
}

/// The texts that have been given each place after a letter, so that a second claim to one is found
/// without going through all the weights.
struct FollowerPlaces(HashMap<Vec<Element>, Vec<String>>);

impl FollowerPlaces {
    fn of(weights: &WeightTable) -> Self {
        let mut places = Self(HashMap::new());
        for (text, elements) in weights.iter() {
            if elements
                .iter()
                .flatten()
                .flatten()
                .any(|weight| weight.step > 0)
            {
                places.claim(elements, text.clone());
            }
        }
        places
    }

    fn claim(&mut self, place: &[Element], text: String) {
        self.0.entry(place.to_vec()).or_default().push(text);
    }

    /// Another text than `text` that has `place` still, and has not since been moved.
    fn rival(&self, place: &Vec<Element>, text: &str, weights: &WeightTable) -> Option<&String> {
        self.0
            .get(place)?
            .iter()
            .find(|other| *other != text && weights.get(other) == Some(place))
    }
}

/// `LETTER = [new letters]`, which follow it at the first level and are like it at the others.
fn read_followers(item: Item, charset: &mut Charset, places: &mut FollowerPlaces) -> Result<()> {
    let anchor = elements(charset, item.key().as_bytes());
    let last = anchor.iter().rposition(|element| element[0].is_some());
    let last = last.ok_or_else(|| item.key_fault(ProfileProblem::AnchorIsIgnored))?;
    let mut follower = anchor;
    for entry in item.list()? {
        if let Some(weight) = &mut follower[last][0] {
            weight.step = weight
                .step
                .checked_add(1)
                .ok_or_else(|| entry.fault(ProfileProblem::TooManyFollowers { limit: u8::MAX }))?;
        }
        let text = entry.string()?;
        if let Some(other) = places.rival(&follower, text, &charset.collation.weights) {
            return Err(entry.fault(ProfileProblem::PlaceIsTaken { by: other.clone() }));
        }
        weigh(charset, entry, text.to_owned(), follower.clone())?;
        places.claim(&follower, charset.codes.composed(text));
    }
    Ok(())
}
