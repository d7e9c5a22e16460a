//! Keys of several levels: each level's weights in turn, with [`LEVEL_END`] between.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{STRING, weights};
use crate::charset::{Charset, Weight};
use crate::encoding::kernel::Spread;
use crate::encoding::{Buffer, Kernel, text};

/// Below every weight's first byte, so that a prefix comes first.
const LEVEL_END: u8 = STRING;

/// Contractions are numbered as the high surrogates, which no text holds.
const FIRST_CONTRACTION: u32 = 0xD800;

const TABULATED: usize = 1 << 16;

/// An entry's top byte is one more than the number of key bytes below it. Zero is not yet known.
const MOST_BYTES: usize = 7;

pub(super) struct Levels {
    charset: Arc<Charset>,
    contractions: Vec<String>,
    /// By first unit, the longest first.
    contractions_from: HashMap<u32, Vec<usize>>,
    may_contract: [bool; 256],
    /// For each level, the key bytes of each unit, filled in as they are met.
    tables: Vec<Box<[AtomicU64]>>,
    /// For text in which every character has one key byte at each level.
    usual: Spread,
}

/// A code whose bytes order as the weights do, and of which no weight's is the start of another's
/// except before a step, whose marker is above every first byte.
fn push_weight(weight: Weight, key: &mut Buffer) {
    let value = weight.value + u32::from(LEVEL_END) + 1;
    match value {
        0..0xE0 => key.push_byte(value as u8),
        0xE0..0x1A00 => key.push(&(0xE000 + value).to_be_bytes()[2..]),
        0x1A00..0x4_0000 => key.push(&(0xFA_0000 + value).to_be_bytes()[1..]),
        _ => key.push(&(0xFE00_0000 + value).to_be_bytes()),
    }
    if weight.step > 0 {
        key.push(&[0xFF, weight.step]);
    }
}

fn usual_bytes(charset: &Charset, unit: u32) -> Option<Vec<u8>> {
    let [element] = &weights::of_unit(charset, unit)[..] else {
        return None;
    };
    let mut key = Buffer::default();
    for weight in element {
        push_weight((*weight)?, &mut key);
    }
    (key.len() == element.len()).then(|| key.to_vec())
}

impl Levels {
    pub(super) fn new(charset: Arc<Charset>) -> Self {
        let mut contractions: Vec<String> = charset
            .collation
            .weights
            .contractions()
            .map(str::to_owned)
            .collect();
        contractions.sort_by_key(|text| std::cmp::Reverse(text.len()));
        let (mut contractions_from, mut may_contract) =
            (HashMap::<u32, Vec<usize>>::new(), [false; 256]);
        for (index, contraction) in contractions.iter().enumerate() {
            contractions_from
                .entry(text::first(contraction.as_bytes()).0)
                .or_default()
                .push(index);
            may_contract[usize::from(contraction.as_bytes()[0])] = true;
        }
        let tables = charset
            .collation
            .levels
            .iter()
            .map(|_| (0..TABULATED).map(|_| AtomicU64::new(0)).collect())
            .collect();
        let is_alone = |unit: &u32| !contractions_from.contains_key(unit);
        let usual = Spread::new(charset.collation.levels.len(), |unit| {
            usual_bytes(&charset, Some(unit.into()).filter(is_alone)?)
        });
        Self {
            charset,
            contractions,
            contractions_from,
            may_contract,
            tables,
            usual,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.tables.len()
    }

    pub(super) fn push_key(&self, text: &[u8], key: &mut Buffer, units: &mut Vec<u32>) {
        let (start, levels) = (key.len(), &self.charset.collation.levels);
        if let Some(count) =
            self.usual
                .apply(Kernel::best(), text, LEVEL_END, key.room(self.usual.room()))
        {
            key.advance(levels.len() * (count + 1) - 1);
            let backward = levels
                .iter()
                .enumerate()
                .filter(|(_, level)| level.is_backward);
            return backward
                .for_each(|(index, _)| key[start + index * (count + 1)..][..count].reverse());
        }
        if self.contractions.is_empty() && text.is_ascii() {
            return self.push_levels(text, key);
        }
        units.clear();
        let mut rest = text;
        while let Some(&byte) = rest.first() {
            let first = text::first(rest);
            let contraction = self.may_contract[usize::from(byte)]
                .then(|| self.contraction(first.0, rest))
                .flatten();
            let (unit, length) = contraction.unwrap_or(first);
            // Only M code can hold a high surrogate, and it must not be taken for a contraction.
            units.push(
                if contraction.is_none() && unit >> 10 == FIRST_CONTRACTION >> 10 {
                    unit | 1 << 31
                } else {
                    unit
                },
            );
            rest = &rest[length..];
        }
        self.push_levels(units, key);
    }

    fn contraction(&self, first: u32, text: &[u8]) -> Option<(u32, usize)> {
        let candidates = self.contractions_from.get(&first)?;
        let &index = candidates
            .iter()
            .find(|&&index| text.starts_with(self.contractions[index].as_bytes()))?;
        Some((
            FIRST_CONTRACTION + index as u32,
            self.contractions[index].len(),
        ))
    }

    #[inline]
    fn push_levels<Unit: Copy + Into<u32>>(&self, units: &[Unit], key: &mut Buffer) {
        for (level, about) in self.charset.collation.levels.iter().enumerate() {
            if level > 0 {
                key.push_byte(LEVEL_END);
            }
            // In pieces, so that a long line does not reserve room for the worst case all at once.
            if about.is_backward {
                units
                    .rchunks(1024)
                    .for_each(|piece| self.push_level(level, piece.iter().rev(), key));
            } else {
                units
                    .chunks(1024)
                    .for_each(|piece| self.push_level(level, piece.iter(), key));
            }
        }
    }

    #[inline]
    fn push_level<'u, Unit: Copy + Into<u32> + 'u>(
        &self,
        level: usize,
        mut units: impl ExactSizeIterator<Item = &'u Unit>,
        key: &mut Buffer,
    ) {
        let table = &self.tables[level][..TABULATED];
        loop {
            let (room, mut written) = (key.room(MOST_BYTES * units.len() + 8), 0);
            let unknown = units.by_ref().map(|&unit| unit.into()).find(|&unit| {
                let entry = table
                    .get(unit as usize)
                    .map_or(0, |entry| entry.load(Relaxed));
                if entry != 0 {
                    room[written..written + 8].copy_from_slice(&entry.to_le_bytes());
                    written += (entry >> 56) as usize - 1;
                }
                entry == 0
            });
            key.advance(written);
            match unknown {
                Some(unit) => self.push_and_remember(level, unit, key),
                None => return,
            }
        }
    }

    #[cold]
    fn push_and_remember(&self, level: usize, unit: u32, key: &mut Buffer) {
        let contraction = self
            .contractions
            .get(unit.wrapping_sub(FIRST_CONTRACTION) as usize);
        let given = contraction
            .and_then(|text| self.charset.collation.weights.get(text))
            .cloned();
        let elements = given.unwrap_or_else(|| weights::of_unit(&self.charset, unit & !(1 << 31)));
        let start = key.len();
        weights::at_level(&self.charset, &elements, level)
            .into_iter()
            .for_each(|weight| push_weight(weight, key));
        let bytes = &key[start..];
        if let Some(slot) = self.tables[level]
            .get(unit as usize)
            .filter(|_| bytes.len() <= MOST_BYTES)
        {
            let mut entry = [bytes.len() as u8 + 1; 8];
            entry[..bytes.len()].copy_from_slice(bytes);
            slot.store(u64::from_le_bytes(entry), Relaxed);
        }
    }

    pub(super) fn describe(&self, text: &[u8]) -> Vec<String> {
        let elements = weights::elements(&self.charset, text);
        let line = |(level, about): (usize, &crate::charset::Level)| {
            let weights: Vec<String> = weights::at_level(&self.charset, &elements, level)
                .iter()
                .map(Weight::to_string)
                .collect();
            format!(
                "level {}{}: {}",
                level + 1,
                if about.is_backward { ", backward" } else { "" },
                weights.join(" ")
            )
        };
        self.charset
            .collation
            .levels
            .iter()
            .enumerate()
            .map(line)
            .collect()
    }
}
