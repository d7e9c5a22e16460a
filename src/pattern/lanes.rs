//! Runs a pattern's DFA over eight lines at once. Each of those lines is a *lane*.
//!
//! A DFA cannot take a step until the load for the step before has arrived, so on one line the
//! processor mostly waits. Steps on different lines do not depend on each other, so their loads
//! overlap, and eight lines take little longer than one. No vector instructions are involved.
//!
//! That only works if a step has no branch, so the table here differs from the [`Automaton`]'s:
//!
//! - It reads bytes and not characters. A two-byte character takes two steps, by way of an
//!   *intermediate state*. So does CRLF.
//! - The end of a line leads to a *verdict*, which is a state that no byte leaves. A lane may thus
//!   read on past its line, and no step needs to test the line's length.
//! - Whatever the table does not cover leads to the verdict [`UNKNOWN`], and the caller matches
//!   that line in the usual way.
//!
//! ```text
//! rows 0, 1, 2   the verdicts FAILED, MATCHED and UNKNOWN
//! rows 3...      the automaton's states, in its own order
//! up to row 255  intermediate states, as many as fit
//! ```

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use super::automaton::Automaton;

/// There are enough lanes to fill the wait for a load, and few enough to keep in registers.
const LANES: usize = 8;

/// How many bytes each lane reads between counts of the lanes that are still undecided. A count
/// costs about as much as a step of every lane, so it is not made after each.
const STRIDE: usize = 8;

/// The most bytes of each line that the lanes read together. A slice of fixed size needs no bounds
/// checks, and few lines are longer.
const WINDOW: usize = 256;

/// With only this many lanes undecided, most steps would be wasted, so each line goes on alone.
const FEW_LANES: usize = 2;

/// A state is its row number times 256. So `state | byte` is an index into the table, and as the
/// table has an entry for every `u16`, it needs no bounds check.
type RowOffset = u16;

const ROW_LENGTH: usize = 256;
const ROW_COUNT: usize = 256;

type TransitionRow = [RowOffset; ROW_LENGTH];

const FAILED: RowOffset = 0;
const MATCHED: RowOffset = 256;
/// The line has a character of three bytes or more, a bad byte or a lone CR, or it needs a state
/// for which there was no room. Every state above this one is undecided.
const UNKNOWN: RowOffset = 512;
const VERDICTS: [RowOffset; 3] = [FAILED, MATCHED, UNKNOWN];

/// UTF-8 writes a two-byte character as `110xxxxx 10yyyyyy`.
const LEAD_BYTES: RangeInclusive<usize> = 0xC2..=0xDF;
const CONTINUATION_BYTES: RangeInclusive<usize> = 0x80..=0xBF;

fn decode_two_bytes(lead: usize, continuation: usize) -> usize {
    ((lead & 0x1F) << 6) | (continuation & 0x3F)
}

pub(crate) struct Lanes {
    start: RowOffset,
    next: Box<[RowOffset; ROW_COUNT * ROW_LENGTH]>,
}

impl Lanes {
    /// Returns `None` if the automaton has too many states for the table.
    pub(super) fn new(automaton: &Automaton) -> Option<Self> {
        let state_count = automaton.state_count();
        let mut builder = TableBuilder::new(automaton)?;
        for number in 0..state_count {
            if automaton.verdict(number).is_none() {
                builder.fill_row(number);
            }
        }

        let mut next = builder.rows.concat();
        next.resize(ROW_COUNT * ROW_LENGTH, UNKNOWN);
        Some(Self {
            start: builder.state_for(automaton.start_number()),
            next: next.try_into().expect("the table has just been resized"),
        })
    }

    #[inline(always)]
    fn step(&self, state: RowOffset, byte: u8) -> RowOffset {
        self.next[usize::from(state | RowOffset::from(byte))]
    }

    /// Matches the lines at the start of `text`, which end in LF or CRLF. It calls `visit` for each
    /// in order, with its range (line end included) and whether it matches, if that is known.
    ///
    /// Returns the offset of the first line that it did not visit. It always leaves the last few
    /// lines, as it takes eight at a time and must be able to read past their ends.
    #[inline]
    pub(crate) fn scan(
        &self,
        text: &[u8],
        mut visit: impl FnMut(Range<usize>, Option<bool>),
    ) -> usize {
        let mut line_feeds = memchr::memchr_iter(b'\n', &text[..text.len().saturating_sub(WINDOW)]);
        // The line of lane `n` is `starts[n]..starts[n + 1]`.
        let mut starts = [0; LANES + 1];
        loop {
            for lane in 0..LANES {
                let Some(line_feed) = line_feeds.next() else {
                    return starts[0];
                };
                starts[lane + 1] = line_feed + 1;
            }
            let windows: [&[u8; WINDOW]; LANES] = std::array::from_fn(|lane| {
                text[starts[lane]..]
                    .first_chunk()
                    .expect("each line ends at least a window before the text does")
            });

            let (states, bytes_read) = self.run_together(windows);
            for (lane, mut state) in states.into_iter().enumerate() {
                if state > UNKNOWN {
                    state = self.run_alone(state, &text[starts[lane] + bytes_read..]);
                }
                debug_assert!(state <= UNKNOWN, "a line feed always leads to a verdict");
                let is_match = (state != UNKNOWN).then_some(state == MATCHED);
                visit(starts[lane]..starts[lane + 1], is_match);
            }
            starts[0] = starts[LANES];
        }
    }

    /// Steps all the lanes until few are undecided or the windows end. Returns each lane's state,
    /// and how many bytes each has read.
    #[inline(always)]
    fn run_together(&self, windows: [&[u8; WINDOW]; LANES]) -> ([RowOffset; LANES], usize) {
        let mut states = [self.start; LANES];
        let mut bytes_read = 0;
        while bytes_read < WINDOW
            && states.iter().filter(|&&state| state > UNKNOWN).count() > FEW_LANES
        {
            for step in 0..STRIDE {
                // The remainder changes nothing, but shows the compiler that `at` is in bounds.
                let at = (bytes_read + step) % WINDOW;
                states = std::array::from_fn(|lane| self.step(states[lane], windows[lane][at]));
            }
            bytes_read += STRIDE;
        }
        (states, bytes_read)
    }

    /// Steps one lane through `rest` until it has a verdict, testing for one every four bytes.
    #[inline(always)]
    fn run_alone(&self, mut state: RowOffset, rest: &[u8]) -> RowOffset {
        for four in rest.chunks(4) {
            for &byte in four {
                state = self.step(state, byte);
            }
            if state <= UNKNOWN {
                break;
            }
        }
        state
    }
}

/// Turns the states of an automaton, which read characters, into rows that read bytes.
struct TableBuilder<'a> {
    automaton: &'a Automaton,
    rows: Vec<TransitionRow>,
    /// Many intermediate states are alike, and those share one row.
    intermediates: HashMap<TransitionRow, RowOffset>,
}

/// Returns `None` if there is no room in the table for this `row`.
fn offset_of(row: usize) -> Option<RowOffset> {
    RowOffset::try_from(row * ROW_LENGTH).ok()
}

impl<'a> TableBuilder<'a> {
    /// Returns `None` if the automaton's own states do not all fit.
    fn new(automaton: &'a Automaton) -> Option<Self> {
        let row_count = VERDICTS.len() + automaton.state_count();
        if row_count > ROW_COUNT {
            return None;
        }
        let mut rows: Vec<TransitionRow> = VERDICTS.map(|verdict| [verdict; ROW_LENGTH]).into();
        rows.resize(row_count, [UNKNOWN; ROW_LENGTH]);
        Some(Self {
            automaton,
            rows,
            intermediates: HashMap::new(),
        })
    }

    /// Returns the state here for the automaton's state with this `number`.
    fn state_for(&self, number: usize) -> RowOffset {
        match self.automaton.verdict(number) {
            Some(true) => MATCHED,
            Some(false) => FAILED,
            None => offset_of(VERDICTS.len() + number).expect("`new` checked that all states fit"),
        }
    }

    fn state_after(&self, number: usize, code_point: usize) -> RowOffset {
        self.state_for(self.automaton.after(number, code_point as u32))
    }

    /// Fills in the row of the automaton's state with this `number`.
    fn fill_row(&mut self, number: usize) {
        let mut row = [UNKNOWN; ROW_LENGTH];
        for (ascii, target) in row[..0x80].iter_mut().enumerate() {
            *target = self.state_after(number, ascii);
        }

        let verdict = if self.automaton.accepts(number) {
            MATCHED
        } else {
            FAILED
        };
        let mut after_carriage_return = [UNKNOWN; ROW_LENGTH];
        after_carriage_return[usize::from(b'\n')] = verdict;
        row[usize::from(b'\r')] = self.intermediate_state(after_carriage_return);
        row[usize::from(b'\n')] = verdict;

        for lead in LEAD_BYTES {
            let mut after_lead = [UNKNOWN; ROW_LENGTH];
            for continuation in CONTINUATION_BYTES {
                let code_point = decode_two_bytes(lead, continuation);
                after_lead[continuation] = self.state_after(number, code_point);
            }
            row[lead] = self.intermediate_state(after_lead);
        }

        self.rows[VERDICTS.len() + number] = row;
    }

    /// Returns a state that has this `row`, or [`UNKNOWN`] if the table is full.
    fn intermediate_state(&mut self, row: TransitionRow) -> RowOffset {
        *self.intermediates.entry(row).or_insert_with(|| {
            let Some(state) = offset_of(self.rows.len()) else {
                return UNKNOWN;
            };
            self.rows.push(row);
            state
        })
    }
}
