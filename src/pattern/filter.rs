//! A prefilter: a fast search of a whole buffer for something that every match holds.
//!
//! A *required run* is a list of classes that every match has in consecutive characters. The
//! pattern `1"id="2.4N.E1";"` has three: `id=NN`, `NN` and `;`. From the runs, the filter takes
//! either the longest *literal*, in which each class is one character, or the rarest *window*,
//! which is a few classes of ASCII. A line that lacks it need not be matched at all.

use memchr::memmem::Finder;

use super::tree::{Atom, Body, Tree};
use crate::charset::Ranges;
use crate::encoding::kernel::{ByteSet, Window};
use crate::encoding::{Kernel, text};

/// The most repetitions of an atom that go into a run. More would not make it usefully rarer.
const MOST_REPEATS: usize = 64;

/// A literal of this many bytes is preferred to any window. A search for it is the fastest there
/// is, and seldom a false alarm.
const SELECTIVE_LITERAL_LENGTH: usize = 3;

/// A window of less [`rarity`] than this would be found in nearly every line.
const LEAST_USEFUL_RARITY: u32 = 2;

/// Unicode normalization turns other characters into these (the kelvin sign into `K`, for one), so
/// the input's own bytes may not show them.
const MADE_BY_COMPOSING: &[u8] = b"K;`";

pub(crate) struct Filter {
    needle: Needle,
    /// Whether the filter may be run before decoding, on any input that has ASCII as it is.
    pub(crate) suits_raw_bytes: bool,
}

enum Needle {
    Literal(Box<Finder<'static>>),
    /// Consecutive bytes, each from a set.
    Window(Window),
}

/// The indexes in [`Tree::classes`] of the classes of consecutive characters.
type RequiredRun = Vec<usize>;

impl Filter {
    /// Returns `None` if the pattern requires nothing that is worth searching for.
    pub(super) fn new(tree: &Tree) -> Option<Self> {
        let classes = &tree.classes;
        let runs = required_runs(&tree.atoms);
        let literal = longest_literal(classes, &runs)?;
        let literal_bytes = encode_literal(classes, literal);

        if literal_bytes.len() < SELECTIVE_LITERAL_LENGTH
            && let Some(window) = rarest_window(classes, &runs)
            && window != literal
        {
            let sets: Vec<ByteSet> = window
                .iter()
                .map(|&class| ByteSet::new(|byte| classes[class].has(byte.into())))
                .collect();
            return Some(Self {
                needle: Needle::Window(Window::new(&sets)),
                suits_raw_bytes: suits_raw_bytes(classes, window),
            });
        }

        if literal.is_empty() {
            return None;
        }
        Some(Self {
            needle: Needle::Literal(Box::new(Finder::new(&literal_bytes).into_owned())),
            suits_raw_bytes: suits_raw_bytes(classes, literal),
        })
    }

    /// Returns an offset in the first line of `bytes` that may match, or `None` if no line can.
    #[inline]
    pub(crate) fn find(&self, kernel: Kernel, bytes: &[u8]) -> Option<usize> {
        match &self.needle {
            Needle::Literal(finder) => finder.find(bytes),
            Needle::Window(window) => window.find(kernel, bytes),
        }
    }
}

/// Returns the required runs of `atoms` in order. There is at least one. The first touches the
/// start of the match and the last touches its end, so either may be empty.
fn required_runs(atoms: &[Atom]) -> Vec<RequiredRun> {
    let mut runs = vec![RequiredRun::new()];
    for atom in atoms {
        let body_runs = match &atom.body {
            Body::Class(class) => vec![vec![*class]],
            Body::Group { branches, .. } if branches.len() == 1 => required_runs(&branches[0]),
            // A choice requires nothing, and parts what is before it from what is after it.
            Body::Group { .. } => vec![RequiredRun::new(), RequiredRun::new()],
        };
        let is_unbroken = body_runs.len() == 1;
        let most_copies = if is_unbroken && body_runs[0].len() < MOST_REPEATS {
            MOST_REPEATS
        } else {
            1
        };
        let copies = atom.least.min(most_copies);
        append_copies(&mut runs, &body_runs, copies);

        // More repetitions may follow, so the run ends. The required ones can be seen as the last
        // just as well as the first, so they also begin the next run.
        if atom.most > copies {
            runs.push(RequiredRun::new());
            if is_unbroken {
                append_copies(&mut runs, &body_runs, copies);
            }
        }
    }
    runs
}

/// Appends `more` to `runs` so many times. Each time, the two runs that meet become one.
fn append_copies(runs: &mut Vec<RequiredRun>, more: &[RequiredRun], copies: usize) {
    for _ in 0..copies {
        let last = runs.len() - 1;
        runs[last].extend(&more[0]);
        runs.extend_from_slice(&more[1..]);
    }
}

fn is_one_character(class: &Ranges) -> bool {
    matches!(*class.bounds(), [(first, last)] if first == last && char::from_u32(first).is_some())
}

/// Whether `class` has members, and all are ASCII.
fn is_ascii(class: &Ranges) -> bool {
    matches!(*class.bounds(), [.., (_, last)] if last < 0x80)
}

fn suits_raw_bytes(classes: &[Ranges], run: &[usize]) -> bool {
    run.iter().map(|&class| &classes[class]).all(|class| {
        is_ascii(class) && !MADE_BY_COMPOSING.iter().any(|&byte| class.has(byte.into()))
    })
}

fn longest_literal<'r>(classes: &[Ranges], runs: &'r [RequiredRun]) -> Option<&'r [usize]> {
    runs.iter()
        .flat_map(|run| run.split(|&class| !is_one_character(&classes[class])))
        .max_by_key(|literal| encode_literal(classes, literal).len())
}

fn encode_literal(classes: &[Ranges], literal: &[usize]) -> Vec<u8> {
    let mut encoded = Vec::new();
    for unit in literal.iter().flat_map(|&class| classes[class].units()) {
        let (bytes, length) = text::encode(unit);
        encoded.extend_from_slice(&bytes[..length]);
    }
    encoded
}

/// Returns `None` if no window is rare enough to be useful.
fn rarest_window<'r>(classes: &[Ranges], runs: &'r [RequiredRun]) -> Option<&'r [usize]> {
    let rarities: Vec<u32> = classes.iter().map(rarity).collect();
    let total_rarity = |window: &[usize]| window.iter().map(|&class| rarities[class]).sum::<u32>();

    runs.iter()
        .flat_map(|run| run.split(|&class| !is_ascii(&classes[class])))
        .filter(|ascii| !ascii.is_empty())
        .flat_map(|ascii| ascii.windows(ascii.len().min(Window::LONGEST)))
        .max_by_key(|window| total_rarity(window))
        .filter(|window| total_rarity(window) >= LEAST_USEFUL_RARITY)
}

/// Estimates how many bits of evidence it is to find a byte of `class` in ordinary text. A class
/// beyond ASCII cannot be in a window, and has none.
fn rarity(class: &Ranges) -> u32 {
    // These are rough frequencies in 256 bytes: small letters and spaces make up most of a text.
    const COMMON: u32 = 8;
    const UNCOMMON: u32 = 2;

    if !is_ascii(class) {
        return 0;
    }
    let frequency_of = |unit: u32| match unit as u8 {
        b'a'..=b'z' | b' ' => COMMON,
        _ => UNCOMMON,
    };
    let frequency: u32 = class.units().map(frequency_of).sum();
    u8::BITS.saturating_sub(frequency.ilog2())
}
