//! Looks up a pattern's codes and ranges in a profile.

use std::collections::HashMap;
use std::sync::Arc;

use super::syntax::{Constant, Kind, Member, Syntax, Written};
use super::tree::{Atom, Body, EVERYTHING, Tree};
use crate::charset::{Algoref, Charset, Ranges};
use crate::collate::Collator;
use crate::encoding::{Buffer, text};

/// No character from here on has a case or an accent, so each collates in the order of its code.
const PLAIN_PLANES: u32 = 0x2_0000;

/// Small letters whose capital leads back to another small letter.
const SECOND_SMALL_LETTERS: &str = "µſςϐϑϕϖϰϱϵẛ";

/// Runs the M code that a profile names.
pub(crate) trait Routines {
    type Error;

    /// The characters for which `algoref` is true.
    fn tabulate(&mut self, algoref: &Algoref) -> Result<Ranges, Self::Error>;

    /// A key for `text` whose bytes are in the order that `algoref` gives.
    fn key(&mut self, algoref: &Algoref, text: &[u8]) -> Result<Vec<u8>, Self::Error>;
}

/// A profile's classes, each worked out once.
pub(crate) struct Classes {
    charset: Arc<Charset>,
    ignores_case: bool,
    codes: HashMap<String, Ranges>,
    ranges: HashMap<(Option<u32>, Option<u32>), Ranges>,
}

struct Builder<'a, R> {
    classes: &'a mut Classes,
    routines: &'a mut R,
    numbers: HashMap<Ranges, usize>,
    tree: Tree,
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

    pub(super) fn resolve<R: Routines>(
        &mut self,
        patterns: &[Syntax],
        routines: &mut R,
    ) -> Result<Tree, R::Error> {
        let tree = Tree {
            atoms: Vec::new(),
            classes: Vec::new(),
            spellings: vec![".E".to_owned()],
            destinations: Vec::new(),
        };
        let mut builder = Builder {
            classes: self,
            routines,
            numbers: HashMap::new(),
            tree,
        };
        builder.class(Ranges::everything());
        let mut branches: Vec<Vec<Atom>> = patterns
            .iter()
            .map(|pattern| builder.sequence(&pattern.atoms))
            .collect::<Result<_, _>>()?;
        let atoms = if branches.len() == 1 {
            branches.remove(0)
        } else {
            vec![Atom::repeat(1, Body::group(branches, false), 0)]
        };
        Ok(Tree {
            atoms,
            ..builder.tree
        })
    }

    fn unit(&self, constant: Constant) -> Option<u32> {
        match constant {
            Constant::Character(character) => Some(character.into()),
            Constant::Code(code) => self.charset.codes.unit(code),
        }
    }

    /// With whatever the profile reads as the same character, and the other case if that is ignored.
    fn written(&self, constants: &[Constant]) -> Ranges {
        let units: Ranges = constants
            .iter()
            .filter_map(|&constant| self.unit(constant))
            .collect();
        self.in_either_case(self.charset.codes.with_synonyms(units))
    }

    fn in_either_case(&self, class: Ranges) -> Ranges {
        if !self.ignores_case {
            return class;
        }
        let cases = |unit: u32| {
            let capital = self.charset.to_upper(unit);
            [
                capital,
                self.charset.to_lower(unit),
                self.charset.to_lower(capital),
            ]
            .into_iter()
            .filter(move |&other| other != unit)
        };
        let class = class.union(
            &class
                .units()
                .take_while(|&unit| unit < PLAIN_PLANES)
                .flat_map(cases)
                .collect(),
        );
        let second_forms = SECOND_SMALL_LETTERS
            .chars()
            .map(u32::from)
            .filter(|&unit| class.has(self.charset.to_upper(unit)));
        class.union(&second_forms.collect())
    }

    fn code<R: Routines>(&mut self, name: &str, routines: &mut R) -> Result<&Ranges, R::Error> {
        if !self.codes.contains_key(name) {
            let class = self
                .charset
                .class(name, &mut |algoref| routines.tabulate(algoref))?
                .unwrap_or_default();
            self.codes.insert(
                name.to_owned(),
                if name == "E" {
                    class
                } else {
                    self.in_either_case(class)
                },
            );
        }
        Ok(&self.codes[name])
    }

    fn range<R: Routines>(
        &mut self,
        bounds: (Option<u32>, Option<u32>),
        routines: &mut R,
    ) -> Result<&Ranges, R::Error> {
        if !self.ranges.contains_key(&bounds) {
            self.ranges.insert(
                bounds,
                self.in_either_case(between(&self.charset, bounds, routines)?),
            );
        }
        Ok(&self.ranges[&bounds])
    }
}

/// The characters that collate from one bound to the other.
fn between<R: Routines>(
    charset: &Arc<Charset>,
    (low, high): (Option<u32>, Option<u32>),
    routines: &mut R,
) -> Result<Ranges, R::Error> {
    let collator = Collator::new(charset);
    if collator.is_bytewise() && charset.collation.algorithm.is_none() {
        let bounds = Some((low.unwrap_or(0), high.unwrap_or(char::MAX.into())))
            .filter(|(low, high)| low <= high);
        return Ok(charset.codes.restrict(&bounds.into_iter().collect()));
    }
    let (mut spaced, mut units) = (Buffer::default(), Vec::new());
    let mut key = |unit: u32| {
        // The standard puts a space in front, so that digits count as text.
        spaced.clear();
        spaced.push_byte(b' ');
        text::push(&mut spaced, unit);
        let mut key = Buffer::default();
        match &charset.collation.algorithm {
            Some(algorithm) => return routines.key(algorithm, &spaced),
            None => collator.push_key(&spaced, &mut key, &mut units),
        }
        Ok(key.to_vec())
    };
    let (low, high) = (
        low.map(&mut key).transpose()?,
        high.map(&mut key).transpose()?,
    );
    let mut is_inside = |unit: u32| {
        key(unit).map(|key| {
            low.as_ref().is_none_or(|low| key >= *low)
                && high.as_ref().is_none_or(|high| key <= *high)
        })
    };
    let mut inside = Vec::new();
    for &(first, last) in charset.codes.restrict(&Ranges::everything()).bounds() {
        for unit in first..=last.min(PLAIN_PLANES - 1) {
            inside.extend(is_inside(unit)?.then_some((unit, unit)));
        }
        // Beyond that, a block whose two ends agree needs no more asking.
        for start in (first.max(PLAIN_PLANES)..=last).step_by(1024) {
            let end = last.min(start + 1023);
            match (is_inside(start)?, is_inside(end)?) {
                (true, true) => inside.push((start, end)),
                (false, false) => {}
                _ => (start..=end).try_for_each(|unit| {
                    is_inside(unit).map(|is| inside.extend(is.then_some((unit, unit))))
                })?,
            }
        }
    }
    Ok(inside.into_iter().collect())
}

impl<R: Routines> Builder<'_, R> {
    fn class(&mut self, class: Ranges) -> Body {
        let classes = &mut self.tree.classes;
        Body::Class(*self.numbers.entry(class).or_insert_with_key(|class| {
            classes.push(class.clone());
            classes.len() - 1
        }))
    }

    fn sequence(&mut self, atoms: &[Written]) -> Result<Vec<Atom>, R::Error> {
        atoms.iter().map(|atom| self.atom(atom)).collect()
    }

    fn atom(&mut self, written: &Written) -> Result<Atom, R::Error> {
        let spelling = self.tree.spellings.len();
        self.tree.spellings.push(written.spelling.clone());
        let body = match &written.kind {
            Kind::Codes {
                is_negated,
                members,
            } => {
                let class = members
                    .iter()
                    .try_fold(Ranges::default(), |class, member| {
                        Ok(class.union(&self.member(member)?))
                    })?;
                self.class(if *is_negated {
                    class.complement()
                } else {
                    class
                })
            }
            Kind::Literal { is_negated, text } => self.literal(*is_negated, text, spelling),
            Kind::Choice(branches) => Body::group(
                branches
                    .iter()
                    .map(|branch| self.sequence(branch))
                    .collect::<Result<_, _>>()?,
                false,
            ),
        };
        let capture = written.destination.as_ref().map(|destination| {
            self.tree.destinations.push(destination.clone());
            self.tree.destinations.len() - 1
        });
        Ok(Atom {
            least: written.least,
            most: written.most,
            body,
            capture,
            spelling,
        })
    }

    fn member(&mut self, member: &Member) -> Result<Ranges, R::Error> {
        match member {
            Member::Code(name) => self.classes.code(name, self.routines).cloned(),
            Member::Set(constants) => Ok(self.classes.written(constants)),
            Member::Range(low, high) => {
                if [low, high]
                    .into_iter()
                    .flatten()
                    .any(|&constant| self.classes.unit(constant).is_none())
                {
                    return Ok(Ranges::default());
                }
                let [low, high] =
                    [low, high].map(|bound| bound.and_then(|constant| self.classes.unit(constant)));
                self.classes.range((low, high), self.routines).cloned()
            }
        }
    }

    fn literal(&mut self, is_negated: bool, text: &[Constant], spelling: usize) -> Body {
        let classes: Vec<Ranges> = text
            .iter()
            .map(|&constant| self.classes.written(&[constant]))
            .collect();
        let any = |count: usize| Atom::repeat(count, Body::Class(EVERYTHING), spelling);
        let mut one = |class: Ranges| Atom::repeat(1, self.class(class), spelling);
        let branches: Vec<Vec<Atom>> = match (is_negated, &classes[..]) {
            (false, [only]) => return one(only.clone()).body,
            (true, [only]) => return one(only.complement()).body,
            (false, _) => vec![classes.into_iter().map(one).collect()],
            // Another text of the same length differs somewhere.
            (true, _) => (0..text.len())
                .map(|at| {
                    vec![
                        any(at),
                        one(classes[at].complement()),
                        any(text.len() - at - 1),
                    ]
                })
                .collect(),
        };
        Body::group(branches, true)
    }
}
