//! A deterministic automaton, built by regex-automata and copied into a flat table.

use std::collections::HashMap;

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{primitives::StateID, start};
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir, Repetition};

use super::alphabet::Alphabet;
use super::syntax::UNBOUNDED;
use super::tree::{Atom, Body};
use crate::charset::Ranges;
use crate::encoding::text;

/// Past these sizes, building an automaton takes longer than it is likely to save.
const MOST_EXPANDED_ATOMS: usize = 200_000;
const MOST_STATES: usize = 60_000;
const MOST_REPEATS: usize = 5_000;
const MOST_BYTES: usize = 4 << 20;

/// A long list of words needs a large automaton, and gains the most from one.
const BYTES_FOR_EACH_ATOM: usize = 512;

/// A state is the offset of its row.
type State = u32;

const ROW: State = 256;
/// No text that goes on from here matches.
const DEAD: State = 0;
/// Every text that goes on from here matches, as after the start of a final `.E`.
const SURE: State = ROW;

pub(super) struct Automaton {
    alphabet: Alphabet,
    start: State,
    next: Vec<State>,
    /// By row.
    is_final: Vec<bool>,
}

fn expanded_size(atoms: &[Atom]) -> usize {
    atoms.iter().fold(0, |size: usize, atom| {
        let once = match &atom.body {
            Body::Class(_) => 1,
            Body::Group { branches, .. } => branches
                .iter()
                .map(|branch| expanded_size(branch))
                .fold(1, usize::saturating_add),
        };
        let is_countable =
            atom.least <= MOST_REPEATS && (atom.most <= MOST_REPEATS || atom.most == UNBOUNDED);
        let once = if is_countable { once } else { UNBOUNDED };
        size.saturating_add(once.saturating_mul(if atom.most == UNBOUNDED {
            atom.least.max(1)
        } else {
            atom.most.max(1)
        }))
    })
}

fn to_hir(classes: &[Hir], atoms: &[Atom]) -> Hir {
    let repeated = |atom: &Atom| {
        let once = match &atom.body {
            Body::Class(class) => classes[*class].clone(),
            Body::Group { branches, .. } => Hir::alternation(
                branches
                    .iter()
                    .map(|branch| to_hir(classes, branch))
                    .collect(),
            ),
        };
        let max = (atom.most != UNBOUNDED).then_some(atom.most as u32);
        Hir::repetition(Repetition {
            min: atom.least as u32,
            max,
            greedy: true,
            sub: Box::new(once),
        })
    };
    Hir::concat(atoms.iter().map(repeated).collect())
}

fn determinize(
    alphabet: &Alphabet,
    classes: &[Ranges],
    atoms: &[Atom],
) -> Option<dense::DFA<Vec<u32>>> {
    let to_class = |class: &Ranges| {
        let symbols = alphabet.symbols().filter(|&(_, unit)| class.has(unit));
        Hir::class(Class::Bytes(ClassBytes::new(
            symbols.map(|(symbol, _)| ClassBytesRange::new(symbol, symbol)),
        )))
    };
    let hir = to_hir(&classes.iter().map(to_class).collect::<Vec<_>>(), atoms);
    let nfa = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None);
    let nfa = thompson::Compiler::new()
        .configure(nfa)
        .build_from_hir(&hir)
        .ok()?;
    let dfa = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false);
    let words = |atom: &Atom| {
        if let (Body::Group { branches, .. }, 1) = (&atom.body, atom.most) {
            branches.len() * 8
        } else {
            0
        }
    };
    let limit = MOST_BYTES + BYTES_FOR_EACH_ATOM * atoms.iter().map(words).sum::<usize>();
    let dfa = dfa
        .dfa_size_limit(Some(limit))
        .determinize_size_limit(Some(limit));
    dense::Builder::new()
        .configure(dfa)
        .build_from_nfa(&nfa)
        .ok()
}

/// Which states lead only to final states.
fn sure_states(rows: &[Vec<usize>], is_final: &[bool]) -> Vec<bool> {
    let mut sources = vec![Vec::new(); rows.len()];
    for (state, row) in rows.iter().enumerate() {
        row.chunk_by(usize::eq)
            .for_each(|targets| sources[targets[0]].push(state));
    }
    let mut is_sure = is_final.to_vec();
    let mut doubtful: Vec<usize> = (0..rows.len()).filter(|&state| !is_final[state]).collect();
    while let Some(state) = doubtful.pop() {
        doubtful.extend(
            sources[state]
                .iter()
                .filter(|&&source| std::mem::take(&mut is_sure[source])),
        );
    }
    is_sure
}

impl Automaton {
    /// Nothing if it would be too large.
    pub(super) fn new(classes: &[Ranges], atoms: &[Atom]) -> Option<Self> {
        let alphabet =
            (expanded_size(atoms) <= MOST_EXPANDED_ATOMS).then(|| Alphabet::new(classes))??;
        let dfa = determinize(&alphabet, classes, atoms)?;
        let mut states: Vec<StateID> = vec![
            dfa.start_state(&start::Config::new().anchored(Anchored::Yes))
                .ok()?,
        ];
        let (mut numbers, mut rows) = (HashMap::from([(states[0], 0)]), Vec::new());
        while let Some(&state) = states
            .get(rows.len())
            .filter(|_| states.len() <= MOST_STATES)
        {
            let mut last = (state, rows.len());
            let mut number = |target: StateID| {
                if target != last.0 {
                    last = (target, *numbers.entry(target).or_insert(states.len()));
                    states.extend((last.1 == states.len()).then_some(target));
                }
                last.1
            };
            rows.push(
                alphabet
                    .symbols()
                    .map(|(symbol, _)| number(dfa.next_state(state, symbol)))
                    .collect::<Vec<usize>>(),
            );
        }
        if rows.len() < states.len() {
            return None;
        }
        let is_final: Vec<bool> = states
            .iter()
            .map(|&state| dfa.is_match_state(dfa.next_eoi_state(state)))
            .collect();
        let is_sure = sure_states(&rows, &is_final);
        let offset = |state: usize| match state {
            _ if is_sure[state] => SURE,
            _ if dfa.is_dead_state(states[state]) => DEAD,
            _ => (state as State + 2) * ROW,
        };
        let mut next = [[DEAD; ROW as usize], [SURE; ROW as usize]].concat();
        for row in &rows {
            next.extend(
                (0..ROW as usize)
                    .map(|symbol| row.get(symbol).map_or(DEAD, |&target| offset(target))),
            );
        }
        Some(Self {
            start: offset(0),
            next,
            is_final: [false, true]
                .into_iter()
                .chain(is_final.iter().copied())
                .collect(),
            alphabet,
        })
    }

    pub(super) fn state_count(&self) -> usize {
        self.is_final.len()
    }

    pub(super) fn start_number(&self) -> usize {
        (self.start / ROW) as usize
    }

    /// The number of the state that `unit` leads to from the one with this `number`.
    pub(super) fn after(&self, number: usize, unit: u32) -> usize {
        let symbol = u8::try_from(unit)
            .ok()
            .filter(u8::is_ascii)
            .unwrap_or_else(|| self.alphabet.symbol(unit));
        (self.step(number as State * ROW, symbol) / ROW) as usize
    }

    pub(super) fn accepts(&self, number: usize) -> bool {
        self.is_final[number]
    }

    /// Whether a text matches, if nothing that follows this state can change that.
    pub(super) fn verdict(&self, number: usize) -> Option<bool> {
        (number as State * ROW <= SURE).then(|| self.accepts(number))
    }

    #[inline(always)]
    fn step(&self, state: State, symbol: u8) -> State {
        self.next[state as usize + usize::from(symbol)]
    }

    #[inline]
    pub(super) fn is_match(&self, mut text: &[u8]) -> bool {
        let mut state = self.start;
        while state > SURE
            && let Some(&byte) = text.first()
        {
            if let Some(four) = text.first_chunk::<4>().filter(|four| four.is_ascii()) {
                (state, text) = (
                    four.iter()
                        .fold(state, |state, &byte| self.step(state, byte)),
                    &text[4..],
                );
            } else if byte.is_ascii() {
                (state, text) = (self.step(state, byte), &text[1..]);
            } else {
                let (unit, length) = text::first(text);
                (state, text) = (
                    self.step(state, self.alphabet.symbol(unit)),
                    &text[length..],
                );
            }
        }
        self.is_final[(state / ROW) as usize]
    }

    #[inline(always)]
    pub(super) fn is_match_if_ascii(&self, text: &[u8]) -> Option<bool> {
        let (next, mut state) = (&self.next[..], self.start as usize);
        for &byte in text {
            state = next[state + usize::from(Some(byte).filter(u8::is_ascii)?)] as usize;
        }
        Some(self.is_final[state / ROW as usize])
    }

    /// The lengths of the starts of `units` that match, shortest first.
    pub(super) fn ends(&self, mut units: impl Iterator<Item = u32>) -> impl Iterator<Item = usize> {
        let states = std::iter::successors(Some(self.start), move |&state| {
            units
                .next()
                .filter(|_| state != DEAD)
                .map(|unit| self.step(state, self.alphabet.symbol(unit)))
        });
        states
            .enumerate()
            .filter(|(_, state)| self.is_final[(state / ROW) as usize])
            .map(|(length, _)| length)
    }
}
