//! Has regex-automata build a pattern's DFA, and reads its states out as a plain graph.
//!
//! The DFA reads the one-byte symbols of an [`Alphabet`]. `automaton` lays the graph out for speed.
//!
//! The limits here mark where building a DFA takes longer than it is likely to save. A pattern
//! that passes one still works, as it is then matched by `reach`.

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

/// The most atoms that a pattern may have once every count is written out. This bounds the NFA.
const MOST_EXPANDED_ATOMS: usize = 200_000;

/// The highest count of one atom. A count costs a DFA a state for each repetition, and costs
/// `reach` nothing.
const MOST_REPEATS: usize = 5_000;

/// A state takes 1 KiB in the table of `automaton`, so this keeps that table under 60 MiB.
const MOST_STATES: usize = 60_000;

/// The memory that regex-automata may use. This soon stops a DFA that grows exponentially.
const BASE_MEMORY_LIMIT: usize = 4 << 20;

/// A long list of words needs a large DFA, and gains the most from one. So each branch of an
/// alternation that is not repeated raises the limit, by 512 bytes for each of eight characters.
const MEMORY_FOR_EACH_WORD: usize = 8 * 512;

/// The NFA is built before any limit on memory applies. Each atom that is written out there is
/// reckoned at this much, so that a small allowance is not spent on a large NFA.
const MEMORY_FOR_EACH_ATOM: usize = 16;

type Dfa = dense::DFA<Vec<u32>>;

/// The reachable states of a DFA. The first is the start state.
pub(super) struct StateGraph {
    pub(super) alphabet: Alphabet,
    pub(super) states: Vec<GraphState>,
}

pub(super) struct GraphState {
    /// For each symbol in use, the index of the state that it leads to.
    pub(super) targets: Vec<usize>,
    /// Whether a text that ends in this state matches.
    pub(super) is_final: bool,
    /// Whether no text that passes through this state matches.
    pub(super) is_dead: bool,
}

impl StateGraph {
    /// Returns `None` if the DFA would be too large, or if building it would take more memory than
    /// the `allowance`.
    pub(super) fn new(classes: &[Ranges], atoms: &[Atom], allowance: usize) -> Option<Self> {
        if expanded_size(atoms) > MOST_EXPANDED_ATOMS.min(allowance / MEMORY_FOR_EACH_ATOM) {
            return None;
        }
        let alphabet = Alphabet::new(classes)?;
        let memory = memory_limit(atoms).min(allowance);
        let dfa = build_dfa(&alphabet, classes, atoms, memory)?;
        let states = reachable_states(&dfa, &alphabet)?;
        Some(Self { alphabet, states })
    }

    /// Returns, for each state, whether it and every state that it can reach are final.
    pub(super) fn always_matching(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (index, state) in self.states.iter().enumerate() {
            for same_target in state.targets.chunk_by(usize::eq) {
                sources[same_target[0]].push(index);
            }
        }

        // Walk backwards from the states that are not final, and rule out all that lead to them.
        let mut always_matches: Vec<bool> =
            self.states.iter().map(|state| state.is_final).collect();
        let mut pending: Vec<usize> = (0..self.states.len())
            .filter(|&index| !always_matches[index])
            .collect();
        while let Some(ruled_out) = pending.pop() {
            for &source in &sources[ruled_out] {
                if always_matches[source] {
                    always_matches[source] = false;
                    pending.push(source);
                }
            }
        }
        always_matches
    }
}

/// Returns how many atoms there would be if every count were written out, or `usize::MAX` if any
/// count is above [`MOST_REPEATS`].
fn expanded_size(atoms: &[Atom]) -> usize {
    let mut size: usize = 0;
    for atom in atoms {
        // An endless loop is written out only as often as it must be taken.
        let copies = match atom.most {
            UNBOUNDED => atom.least,
            most => most,
        };
        if copies > MOST_REPEATS {
            return usize::MAX;
        }
        let body_size = match &atom.body {
            Body::Class(_) => 1,
            Body::Group { branches, .. } => branches
                .iter()
                .map(|branch| expanded_size(branch))
                .fold(1, usize::saturating_add),
        };
        size = size.saturating_add(body_size.saturating_mul(copies.max(1)));
    }
    size
}

fn class_to_hir(alphabet: &Alphabet, class: &Ranges) -> Hir {
    let symbols = alphabet
        .symbols()
        .filter(|&(_, unit)| class.has(unit))
        .map(|(symbol, _)| ClassBytesRange::new(symbol, symbol));
    Hir::class(Class::Bytes(ClassBytes::new(symbols)))
}

fn sequence_to_hir(classes: &[Hir], atoms: &[Atom]) -> Hir {
    let parts = atoms.iter().map(|atom| atom_to_hir(classes, atom));
    Hir::concat(parts.collect())
}

fn atom_to_hir(classes: &[Hir], atom: &Atom) -> Hir {
    let body = match &atom.body {
        Body::Class(class) => classes[*class].clone(),
        Body::Group { branches, .. } => {
            let branches = branches
                .iter()
                .map(|branch| sequence_to_hir(classes, branch));
            Hir::alternation(branches.collect())
        }
    };
    // The counts fit 32 bits, as `expanded_size` has held them to `MOST_REPEATS`.
    let max = match atom.most {
        UNBOUNDED => None,
        most => Some(most as u32),
    };
    Hir::repetition(Repetition {
        min: atom.least as u32,
        max,
        greedy: true,
        sub: Box::new(body),
    })
}

/// Returns the most memory that building a DFA for `atoms` may ever take.
pub(super) fn memory_limit(atoms: &[Atom]) -> usize {
    let mut limit = BASE_MEMORY_LIMIT;
    for atom in atoms {
        if let Body::Group { branches, .. } = &atom.body
            && atom.most == 1
        {
            limit += MEMORY_FOR_EACH_WORD * branches.len();
        }
    }
    limit
}

fn build_dfa(
    alphabet: &Alphabet,
    classes: &[Ranges],
    atoms: &[Atom],
    memory: usize,
) -> Option<Dfa> {
    let classes: Vec<Hir> = classes
        .iter()
        .map(|class| class_to_hir(alphabet, class))
        .collect();
    let hir = sequence_to_hir(&classes, atoms);

    let nfa_config = thompson::Config::new()
        .utf8(false)
        .which_captures(WhichCaptures::None);
    let nfa = thompson::Compiler::new()
        .configure(nfa_config)
        .build_from_hir(&hir)
        .ok()?;

    // `MatchKind::All` keeps every branch alive. The default drops the later branches once an
    // earlier one has matched, and so would miss a longer match.
    let limit = Some(memory);
    let dfa_config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .dfa_size_limit(limit)
        .determinize_size_limit(limit);
    dense::Builder::new()
        .configure(dfa_config)
        .build_from_nfa(&nfa)
        .ok()
}

/// Numbers the states breadth first. Returns `None` if there are more than [`MOST_STATES`].
fn reachable_states(dfa: &Dfa, alphabet: &Alphabet) -> Option<Vec<GraphState>> {
    let anchored = start::Config::new().anchored(Anchored::Yes);
    let start = dfa.start_state(&anchored).ok()?;

    // `ids` holds every state that has been seen, and `states` those that have been read out.
    let mut ids: Vec<StateID> = vec![start];
    let mut indexes = HashMap::from([(start, 0)]);
    let mut states = Vec::new();

    while let Some(&id) = ids.get(states.len()) {
        if ids.len() > MOST_STATES {
            return None;
        }

        // Neighbouring symbols mostly lead to the same state, so remembering the last target saves
        // most of the hashing.
        let mut target_id = id;
        let mut target_index = states.len();
        let mut targets = Vec::with_capacity(alphabet.symbol_count());
        for (symbol, _) in alphabet.symbols() {
            let next_id = dfa.next_state(id, symbol);
            if next_id != target_id {
                target_id = next_id;
                target_index = *indexes.entry(next_id).or_insert(ids.len());
                if target_index == ids.len() {
                    ids.push(next_id);
                }
            }
            targets.push(target_index);
        }

        states.push(GraphState {
            targets,
            // regex-automata reports a match one step late, so it must be shown the end of input.
            is_final: dfa.is_match_state(dfa.next_eoi_state(id)),
            is_dead: dfa.is_dead_state(id),
        });
    }
    Some(states)
}
