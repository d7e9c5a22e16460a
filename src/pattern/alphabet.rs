//! Gives each character one byte, shared with all that a pattern does not tell apart.
//!
//! Over UTF-8 itself a Unicode class takes an automaton hundreds of states for each repetition.
//! Over these symbols it takes one.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::charset::Ranges;

const FIRST: u32 = 0x80;
const TABULATED: usize = 1 << 16;

/// ASCII stands for itself, and the other 128 bytes for everything else.
pub(super) struct Alphabet {
    /// Where each stretch of units begins, and its symbol.
    stretches: Vec<(u32, u8)>,
    /// A unit of each symbol from 128 on.
    examples: Vec<u32>,
    table: OnceLock<Vec<u8>>,
}

impl Alphabet {
    /// Nothing if the classes tell apart more characters than there are symbols.
    pub(super) fn new(classes: &[Ranges]) -> Option<Self> {
        let mut edges: Vec<(u32, usize)> = vec![(FIRST, usize::MAX)];
        for (index, class) in classes.iter().enumerate() {
            let beyond_ascii = class.bounds().iter().filter(|range| range.1 >= FIRST);
            edges.extend(
                beyond_ascii
                    .flat_map(|&(first, last)| [(first.max(FIRST), index), (last + 1, index)]),
            );
        }
        edges.sort_unstable();
        let (mut members, mut symbols) = (vec![false; classes.len()], HashMap::new());
        let (mut stretches, mut examples) = (Vec::new(), Vec::new());
        for at_unit in edges
            .chunk_by(|one, next| one.0 == next.0)
            .filter(|edges| edges[0].0 <= char::MAX.into())
        {
            at_unit
                .iter()
                .filter(|edge| edge.1 < classes.len())
                .for_each(|edge| members[edge.1] ^= true);
            if !symbols.contains_key(&members) {
                symbols.insert(
                    members.clone(),
                    u8::try_from(FIRST as usize + examples.len()).ok()?,
                );
                examples.push(at_unit[0].0);
            }
            stretches.push((at_unit[0].0, symbols[&members]));
        }
        Some(Self {
            stretches,
            examples,
            table: OnceLock::new(),
        })
    }

    /// Each symbol in use, with a unit that has it.
    pub(super) fn symbols(&self) -> impl Iterator<Item = (u8, u32)> {
        (0..=u8::MAX).zip((0..FIRST).chain(self.examples.iter().copied()))
    }

    #[inline]
    pub(super) fn symbol(&self, unit: u32) -> u8 {
        let tabulate = || {
            let mut table: Vec<u8> = (0..FIRST as u8).collect();
            let ends = self
                .stretches
                .iter()
                .skip(1)
                .map(|stretch| stretch.0 as usize)
                .chain([TABULATED]);
            self.stretches
                .iter()
                .zip(ends)
                .for_each(|(stretch, end)| table.resize(end.min(TABULATED), stretch.1));
            table
        };
        match self.table.get_or_init(tabulate).get(unit as usize) {
            Some(&symbol) => symbol,
            None => {
                self.stretches[self.stretches.partition_point(|stretch| stretch.0 <= unit) - 1].1
            }
        }
    }
}
