//! Works out which units a pattern's codes, sets and ranges stand for under a profile.
//!
//! A *unit* is a code point or the stand-in for a bad byte, and a *class* is a set of units.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::syntax::Constant;
use crate::charset::{Algoref, Charset, Ranges};
use crate::collate::Collator;
use crate::encoding::{Buffer, text};

/// No character from here on has a case or an accent, so each collates in the order of its code.
/// A collation in M code is taken to keep that order too.
const FIRST_ORDERED_UNIT: u32 = 0x2_0000;

/// From [`FIRST_ORDERED_UNIT`] on, a range is tested in blocks of this many units. That takes about
/// two thousand keys in place of a million.
const BLOCK_LENGTH: u32 = 1024;

/// Small letters whose capital leads back to another small letter, as `ſ` leads to `S` and `s`.
const SECOND_SMALL_LETTERS: &str = "µſςϐϑϕϖϰϱϵẛ";

/// Runs the M code that a profile names.
pub(crate) trait Routines {
    type Error;

    /// Returns the characters for which `algoref` is true.
    fn tabulate(&mut self, algoref: &Algoref) -> Result<Ranges, Self::Error>;

    /// Returns a key for `text` whose bytes are in the order that `algoref` gives.
    fn key(&mut self, algoref: &Algoref, text: &[u8]) -> Result<Vec<u8>, Self::Error>;
}

/// The ends of a range such as `["a":"f"]`, both included. An end that is `None` is open.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RangeEnds {
    low: Option<u32>,
    high: Option<u32>,
}

/// A profile's classes. Each is kept once it is known, as finding it may mean running M code or
/// making a sort key for every character.
pub(crate) struct Classes {
    charset: Arc<Charset>,
    ignores_case: bool,
    codes: HashMap<String, Ranges>,
    ranges: HashMap<RangeEnds, Ranges>,
}

impl Classes {
    pub(crate) fn new(charset: Arc<Charset>, ignores_case: bool) -> Self {
        Self {
            charset,
            ignores_case,
            codes: HashMap::new(),
            ranges: HashMap::new(),
        }
    }

    /// Returns the class of a code such as `N`. A code that the profile lacks matches nothing.
    pub(super) fn of_code<R: Routines>(
        &mut self,
        name: &str,
        routines: &mut R,
    ) -> Result<Ranges, R::Error> {
        if let Some(known) = self.codes.get(name) {
            return Ok(known.clone());
        }
        let mut tabulate = |algoref: &Algoref| routines.tabulate(algoref);
        let class = match self.charset.class(name, &mut tabulate)? {
            None => Ranges::default(),
            // `E` has both cases already, and is the slowest class to go through.
            Some(everything) if name == "E" => everything,
            Some(class) => self.with_ignored_case(class),
        };
        self.codes.insert(name.to_owned(), class.clone());
        Ok(class)
    }

    /// Returns the class of these characters, with any that the profile gives the same code.
    pub(super) fn of_constants(&self, constants: &[Constant]) -> Ranges {
        let units: Ranges = constants
            .iter()
            .filter_map(|&constant| self.unit(constant))
            .collect();
        self.with_ignored_case(self.charset.codes.with_synonyms(units))
    }

    /// Returns the class of the characters that collate from `low` to `high`. It is empty if
    /// either is a code that has no character.
    pub(super) fn of_range<R: Routines>(
        &mut self,
        low: Option<Constant>,
        high: Option<Constant>,
        routines: &mut R,
    ) -> Result<Ranges, R::Error> {
        let mut given = low.iter().chain(&high);
        if given.any(|&end| self.unit(end).is_none()) {
            return Ok(Ranges::default());
        }
        let ends = RangeEnds {
            low: low.and_then(|end| self.unit(end)),
            high: high.and_then(|end| self.unit(end)),
        };

        if let Some(known) = self.ranges.get(&ends) {
            return Ok(known.clone());
        }
        let class = self.with_ignored_case(collating_between(&self.charset, ends, routines)?);
        self.ranges.insert(ends, class.clone());
        Ok(class)
    }

    fn unit(&self, constant: Constant) -> Option<u32> {
        match constant {
            Constant::Character(character) => Some(character.into()),
            Constant::Code(code) => self.charset.codes.unit(code),
        }
    }

    /// Adds the other cases of each letter in `class`, if case is ignored.
    fn with_ignored_case(&self, class: Ranges) -> Ranges {
        if !self.ignores_case {
            return class;
        }
        let other_cases: Ranges = class
            .units()
            .take_while(|&unit| unit < FIRST_ORDERED_UNIT)
            .flat_map(|unit| self.other_cases(unit))
            .collect();
        let class = class.union(&other_cases);

        // No change of case leads to these letters, so they are found from their capitals.
        let second_small_letters: Ranges = SECOND_SMALL_LETTERS
            .chars()
            .map(u32::from)
            .filter(|&unit| class.has(self.charset.to_upper(unit)))
            .collect();
        class.union(&second_small_letters)
    }

    fn other_cases(&self, unit: u32) -> impl Iterator<Item = u32> {
        let capital = self.charset.to_upper(unit);
        let small = self.charset.to_lower(unit);
        let usual_small = self.charset.to_lower(capital);
        [capital, small, usual_small]
            .into_iter()
            .filter(move |&other| other != unit)
    }
}

/// Returns the characters that collate from one end of a range to the other.
fn collating_between<R: Routines>(
    charset: &Arc<Charset>,
    ends: RangeEnds,
    routines: &mut R,
) -> Result<Ranges, R::Error> {
    let collator = Collator::new(charset);
    if collator.is_bytewise() && charset.collation.algorithm.is_none() {
        let low = ends.low.unwrap_or(0);
        let high = ends.high.unwrap_or(char::MAX.into());
        if low > high {
            return Ok(Ranges::default());
        }
        return Ok(charset.codes.restrict(&Ranges::from_iter([(low, high)])));
    }

    // In any other order, the members may be anywhere, so each character has to be tested.
    let mut test = RangeTest::new(charset, collator, ends, routines)?;
    let mut inside = Vec::new();
    for &(first, last) in charset.codes.restrict(&Ranges::everything()).bounds() {
        test.push_members(first..=last.min(FIRST_ORDERED_UNIT - 1), &mut inside)?;

        // These units are in order, so a block whose two ends agree is taken or left as a whole,
        // unless the range begins or ends inside it.
        for start in (first.max(FIRST_ORDERED_UNIT)..=last).step_by(BLOCK_LENGTH as usize) {
            let end = last.min(start + BLOCK_LENGTH - 1);
            let has_start = test.has(start)?;
            let has_end = test.has(end)?;
            let mut range_ends = [ends.low, ends.high].into_iter().flatten();
            if has_start != has_end || range_ends.any(|unit| (start..=end).contains(&unit)) {
                test.push_members(start..=end, &mut inside)?;
            } else if has_start {
                inside.push((start, end));
            }
        }
    }
    Ok(inside.into_iter().collect())
}

/// Tells whether a character is in a range, by comparing its sort key with those of the ends.
struct RangeTest<'a, R> {
    /// The profile's M code for keys, which takes the place of `collator`.
    algorithm: Option<&'a Algoref>,
    routines: &'a mut R,
    collator: Collator,
    low_key: Option<Vec<u8>>,
    high_key: Option<Vec<u8>>,
    /// These two buffers are only kept to be used again.
    text: Buffer,
    units: Vec<u32>,
}

impl<'a, R: Routines> RangeTest<'a, R> {
    fn new(
        charset: &'a Charset,
        collator: Collator,
        ends: RangeEnds,
        routines: &'a mut R,
    ) -> Result<Self, R::Error> {
        let mut test = Self {
            algorithm: charset.collation.algorithm.as_ref(),
            routines,
            collator,
            low_key: None,
            high_key: None,
            text: Buffer::default(),
            units: Vec::new(),
        };
        if let Some(low) = ends.low {
            test.low_key = Some(test.key(low)?);
        }
        if let Some(high) = ends.high {
            test.high_key = Some(test.key(high)?);
        }
        Ok(test)
    }

    fn key(&mut self, unit: u32) -> Result<Vec<u8>, R::Error> {
        // The standard puts a space in front, so that a digit collates as text and not as a number.
        self.text.clear();
        self.text.push_byte(b' ');
        text::push(&mut self.text, unit);

        if let Some(algorithm) = self.algorithm {
            return self.routines.key(algorithm, &self.text);
        }
        let mut key = Buffer::default();
        self.collator
            .push_key(&self.text, &mut key, &mut self.units);
        Ok(key.to_vec())
    }

    fn has(&mut self, unit: u32) -> Result<bool, R::Error> {
        let key = self.key(unit)?;
        Ok(self.low_key.as_ref().is_none_or(|low| key >= *low)
            && self.high_key.as_ref().is_none_or(|high| key <= *high))
    }

    /// Appends each of `units` that is in the range to `inside`, as its own first and last unit.
    fn push_members(
        &mut self,
        units: RangeInclusive<u32>,
        inside: &mut Vec<(u32, u32)>,
    ) -> Result<(), R::Error> {
        for unit in units {
            if self.has(unit)? {
                inside.push((unit, unit));
            }
        }
        Ok(())
    }
}
