//! Something that every match holds, and that a whole buffer can be searched for quickly.

use memchr::memmem::Finder;

use super::tree::{Atom, Body, Tree};
use crate::charset::Ranges;
use crate::encoding::kernel::{ByteSet, Window};
use crate::encoding::{Kernel, text};

/// Enough of a long repetition to tell it by.
const MOST_REPEATS: usize = 64;

/// A search for a literal of this many bytes is the fastest there is, and seldom a false alarm.
const TELLING_LITERAL: usize = 3;

/// Composing turns other characters into these, so the input's own bytes may not show them.
const MADE_BY_COMPOSING: &[u8] = b"K;`";

pub(crate) struct Filter {
    search: Search,
    /// Whether it holds for the bytes of any input that shows ASCII as it is, before any decoding.
    pub(crate) suits_raw_bytes: bool,
}

enum Search {
    Literal(Box<Finder<'static>>),
    /// Bytes in a row, each from a set.
    Window(Window),
}

/// Appends the classes of the characters that must follow one another, starting a new run wherever
/// anything else may come between.
fn gather(atoms: &[Atom], runs: &mut Vec<Vec<usize>>) {
    for atom in atoms {
        let mut once = vec![Vec::new()];
        match &atom.body {
            Body::Class(class) => once[0].push(*class),
            Body::Group { branches, .. } if branches.len() == 1 => gather(&branches[0], &mut once),
            Body::Group { .. } => once.push(Vec::new()),
        }
        let repeats = if once.len() == 1 && once[0].len() < MOST_REPEATS {
            MOST_REPEATS
        } else {
            1
        };
        let append = |runs: &mut Vec<Vec<usize>>| {
            for _ in 0..atom.least.min(repeats) {
                runs.last_mut()
                    .into_iter()
                    .for_each(|run| run.extend(&once[0]));
                runs.extend_from_slice(&once[1..]);
            }
        };
        append(runs);
        if atom.most > atom.least.min(repeats) {
            runs.push(Vec::new());
            if once.len() == 1 {
                append(runs);
            }
        }
    }
}

/// Roughly how many bits of evidence a byte of `class` gives: more if it is small or holds no letters.
fn evidence(class: &Ranges) -> u32 {
    let weight = |byte: u8| {
        if byte.is_ascii_lowercase() || byte == b' ' {
            8
        } else {
            2
        }
    };
    9u32.saturating_sub(
        class
            .units()
            .map(|unit| weight(unit as u8))
            .sum::<u32>()
            .max(1)
            .ilog2()
            + 1,
    )
}

impl Filter {
    pub(super) fn new(tree: &Tree) -> Option<Self> {
        let mut runs = vec![Vec::new()];
        gather(&tree.atoms, &mut runs);
        let class = |number: &usize| &tree.classes[*number];
        let is_single = |number: &usize| matches!(class(number).bounds(), [(first, last)] if first == last && char::from_u32(*first).is_some());
        let is_ascii = |number: &usize| {
            class(number)
                .bounds()
                .last()
                .is_some_and(|range| range.1 < 0x80)
        };
        let suits_raw_bytes = |run: &[usize]| {
            run.iter().all(|number| {
                is_ascii(number)
                    && !MADE_BY_COMPOSING
                        .iter()
                        .any(|&byte| class(number).has(byte.into()))
            })
        };

        let bytes = |run: &[usize]| {
            run.iter()
                .flat_map(|number| class(number).units())
                .map(text::encode)
                .flat_map(|(bytes, length)| bytes.into_iter().take(length))
                .collect::<Vec<u8>>()
        };
        let literal = runs
            .iter()
            .flat_map(|run| run.split(|number| !is_single(number)))
            .max_by_key(|run| bytes(run).len())?;
        let stretches = runs
            .iter()
            .flat_map(|run| run.split(|number| !is_ascii(number)))
            .filter(|run| !run.is_empty());
        let windows = stretches.flat_map(|run| run.windows(run.len().min(Window::LONGEST)));
        let scores: Vec<u32> = (0..tree.classes.len())
            .map(|number| {
                if is_ascii(&number) {
                    evidence(class(&number))
                } else {
                    0
                }
            })
            .collect();
        let score = |run: &[usize]| run.iter().map(|&number| scores[number]).sum::<u32>();
        match windows
            .max_by_key(|window| score(window))
            .filter(|window| score(window) > 1)
        {
            Some(window) if bytes(literal).len() < TELLING_LITERAL && window != literal => {
                let sets: Vec<ByteSet> = window
                    .iter()
                    .map(|number| ByteSet::new(|byte| class(number).has(byte.into())))
                    .collect();
                Some(Self {
                    search: Search::Window(Window::new(&sets)),
                    suits_raw_bytes: suits_raw_bytes(window),
                })
            }
            _ if literal.is_empty() => None,
            _ => Some(Self {
                search: Search::Literal(Box::new(Finder::new(&bytes(literal)).into_owned())),
                suits_raw_bytes: suits_raw_bytes(literal),
            }),
        }
    }

    /// A place in `bytes` before which no match's line ends.
    #[inline]
    pub(crate) fn find(&self, kernel: Kernel, bytes: &[u8]) -> Option<usize> {
        match &self.search {
            Search::Literal(finder) => finder.find(bytes),
            Search::Window(window) => window.find(kernel, bytes),
        }
    }
}
