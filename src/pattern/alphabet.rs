//! Maps each unit (a code point, or the stand-in for a bad byte) to a one-byte *symbol* for the
//! DFA.
//!
//! ASCII stands for itself. Beyond ASCII, the units that belong to exactly the same classes of the
//! pattern share a symbol from 128 up. For `1U.L` there are three such symbols: one for capitals,
//! one for small letters and one for the rest.
//!
//! Over UTF-8 itself, a Unicode class takes a DFA hundreds of states for each repetition. Over
//! these symbols it takes one.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::charset::Ranges;

const FIRST_BEYOND_ASCII: u32 = 0x80;

/// The units below this, which are the Basic Multilingual Plane, are looked up in a flat table.
/// The rest are rare, and are found by binary search.
const TABULATED: usize = 1 << 16;

pub(super) struct Alphabet {
    /// These ascend from [`FIRST_BEYOND_ASCII`], and each lasts until the next begins.
    segments: Vec<Segment>,
    /// One unit for each symbol from 128 up.
    examples: Vec<u32>,
    /// The symbol of each unit below [`TABULATED`]. It is built on first use, as ASCII needs none.
    table: OnceLock<Vec<u8>>,
}

/// Consecutive units that have the same symbol.
struct Segment {
    first_unit: u32,
    symbol: u8,
}

/// A unit at which a range of a class begins, or the unit after one ends.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Boundary {
    unit: u32,
    /// This is `None` only for the boundary that opens the first segment.
    class: Option<usize>,
}

/// Returns the boundaries beyond ASCII, in ascending order.
fn boundaries(classes: &[Ranges]) -> Vec<Boundary> {
    let mut boundaries = vec![Boundary {
        unit: FIRST_BEYOND_ASCII,
        class: None,
    }];
    for (index, class) in classes.iter().enumerate() {
        for &(first, last) in class.bounds() {
            if last >= FIRST_BEYOND_ASCII {
                let class = Some(index);
                let units = [first.max(FIRST_BEYOND_ASCII), last + 1];
                boundaries.extend(units.map(|unit| Boundary { unit, class }));
            }
        }
    }
    boundaries.sort_unstable();
    boundaries
}

impl Alphabet {
    /// Returns `None` if the classes tell apart more kinds of unit than there are symbols.
    pub(super) fn new(classes: &[Ranges]) -> Option<Self> {
        let mut segments = Vec::new();
        let mut examples = Vec::new();
        let mut symbols: HashMap<Vec<bool>, u8> = HashMap::new();

        // Sweep upwards through the units. Each boundary enters or leaves one class.
        let mut is_in_class = vec![false; classes.len()];
        for coinciding in boundaries(classes).chunk_by(|one, next| one.unit == next.unit) {
            let first_unit = coinciding[0].unit;
            if first_unit > char::MAX.into() {
                break;
            }
            for class in coinciding.iter().filter_map(|boundary| boundary.class) {
                is_in_class[class] = !is_in_class[class];
            }

            if !symbols.contains_key(&is_in_class) {
                let symbol = u8::try_from(FIRST_BEYOND_ASCII as usize + examples.len()).ok()?;
                symbols.insert(is_in_class.clone(), symbol);
                examples.push(first_unit);
            }
            let symbol = symbols[&is_in_class];
            segments.push(Segment { first_unit, symbol });
        }

        Some(Self {
            segments,
            examples,
            table: OnceLock::new(),
        })
    }

    pub(super) fn symbol_count(&self) -> usize {
        FIRST_BEYOND_ASCII as usize + self.examples.len()
    }

    /// Returns each symbol in use, counting up from zero, with a unit that has it.
    pub(super) fn symbols(&self) -> impl Iterator<Item = (u8, u32)> {
        let units = (0..FIRST_BEYOND_ASCII).chain(self.examples.iter().copied());
        (0..=u8::MAX).zip(units)
    }

    #[inline]
    pub(super) fn symbol(&self, unit: u32) -> u8 {
        let table = self.table.get_or_init(|| self.tabulate());
        match table.get(unit as usize) {
            Some(&symbol) => symbol,
            None => {
                let begun = self
                    .segments
                    .partition_point(|segment| segment.first_unit <= unit);
                self.segments[begun - 1].symbol
            }
        }
    }

    fn tabulate(&self) -> Vec<u8> {
        let mut table: Vec<u8> = (0..FIRST_BEYOND_ASCII as u8).collect();
        for (index, segment) in self.segments.iter().enumerate() {
            let end = match self.segments.get(index + 1) {
                Some(next) => TABULATED.min(next.first_unit as usize),
                None => TABULATED,
            };
            table.resize(end, segment.symbol);
        }
        table
    }
}
