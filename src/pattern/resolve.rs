//! Turns patterns as they were written into the [`Tree`] that the engines run.
//!
//! Codes, sets, ranges and the characters of literals all become *classes*, which are sets of
//! characters. A profile's [`Classes`] say what is in each.

use std::collections::HashMap;

use super::classes::{Classes, Routines};
use super::syntax::{Constant, Member, Syntax, WrittenAtom, WrittenBody};
use super::tree::{ANYTHING_SPELLING, Atom, Body, EVERYTHING, Tree};
use crate::charset::Ranges;

/// Returns a tree that matches where any of `patterns` does.
pub(super) fn resolve<R: Routines>(
    patterns: &[Syntax],
    classes: &mut Classes,
    routines: &mut R,
) -> Result<Tree, R::Error> {
    let mut resolver = Resolver {
        classes,
        routines,
        class_indexes: HashMap::from([(Ranges::everything(), EVERYTHING)]),
        tree: Tree::new(),
    };

    resolver.tree.atoms = if let [only] = patterns {
        resolver.sequence(&only.atoms)?
    } else {
        let either = resolver.alternation(patterns.iter().map(|pattern| &pattern.atoms))?;
        // Only the spellings of classes are ever shown, so any will do for a group.
        vec![Atom::exactly(1, either, ANYTHING_SPELLING)]
    };
    Ok(resolver.tree)
}

struct Resolver<'a, R> {
    classes: &'a mut Classes,
    routines: &'a mut R,
    /// The index of each class in `tree.classes`, so that equal classes are stored once.
    class_indexes: HashMap<Ranges, usize>,
    tree: Tree,
}

impl<R: Routines> Resolver<'_, R> {
    fn sequence(&mut self, atoms: &[WrittenAtom]) -> Result<Vec<Atom>, R::Error> {
        atoms.iter().map(|atom| self.atom(atom)).collect()
    }

    fn alternation<'w>(
        &mut self,
        branches: impl Iterator<Item = &'w Vec<WrittenAtom>>,
    ) -> Result<Body, R::Error> {
        let branches = branches.map(|branch| self.sequence(branch));
        Ok(Body::alternation(branches.collect::<Result<_, _>>()?))
    }

    fn atom(&mut self, written: &WrittenAtom) -> Result<Atom, R::Error> {
        let spelling = self.tree.spellings.len();
        self.tree.spellings.push(written.spelling.clone());

        let body = match &written.body {
            WrittenBody::CodeTable {
                is_negated,
                members,
            } => {
                let mut class = self.union_of(members)?;
                if *is_negated {
                    class = class.complement();
                }
                self.class_body(class)
            }
            WrittenBody::Literal {
                is_negated: false,
                text,
            } => self.literal(text, spelling),
            WrittenBody::Literal {
                is_negated: true,
                text,
            } => self.negated_literal(text, spelling),
            WrittenBody::Alternation(branches) => self.alternation(branches.iter())?,
        };

        let mut capture = None;
        if let Some(destination) = &written.destination {
            capture = Some(self.tree.destinations.len());
            self.tree.destinations.push(destination.clone());
        }

        Ok(Atom {
            least: written.least,
            most: written.most,
            body,
            capture,
            spelling,
        })
    }

    fn union_of(&mut self, members: &[Member]) -> Result<Ranges, R::Error> {
        let mut union = Ranges::default();
        for member in members {
            let class = match member {
                Member::Code(name) => self.classes.of_code(name, self.routines)?,
                Member::Set(constants) => self.classes.of_constants(constants),
                Member::Range(low, high) => self.classes.of_range(*low, *high, self.routines)?,
            };
            union = union.union(&class);
        }
        Ok(union)
    }

    /// Returns a body that matches one unit of `class`, and adds the class to the tree if it is
    /// new.
    fn class_body(&mut self, class: Ranges) -> Body {
        let index = self.class_indexes.entry(class).or_insert_with_key(|class| {
            self.tree.classes.push(class.clone());
            self.tree.classes.len() - 1
        });
        Body::Class(*index)
    }

    /// A character of a literal is a class too, as it may match either case or a synonym.
    fn literal(&mut self, text: &[Constant], spelling: usize) -> Body {
        if text.len() == 1 {
            return self.class_body(self.classes.of_constants(text));
        }
        let mut characters = Vec::with_capacity(text.len());
        for &constant in text {
            let same = self.class_body(self.classes.of_constants(&[constant]));
            characters.push(Atom::exactly(1, same, spelling));
        }
        Body::literal(vec![characters])
    }

    /// `'"abc"` matches any other text of the same length. Such a text differs somewhere, so there
    /// is a branch for each place: `(1'"a"2E,1E1'"b"1E,2E1'"c")`.
    fn negated_literal(&mut self, text: &[Constant], spelling: usize) -> Body {
        if text.len() == 1 {
            return self.class_body(self.classes.of_constants(text).complement());
        }
        let any = |count: usize| Atom::exactly(count, Body::Class(EVERYTHING), spelling);
        let mut branches = Vec::with_capacity(text.len());
        for (at, &constant) in text.iter().enumerate() {
            let different = self.class_body(self.classes.of_constants(&[constant]).complement());
            branches.push(vec![
                any(at),
                Atom::exactly(1, different, spelling),
                any(text.len() - at - 1),
            ]);
        }
        Body::literal(branches)
    }
}
