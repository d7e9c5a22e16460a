//! Matches several lines at once. An automaton waits for one load a byte, so eight of them that take
//! turns go nearly as fast as one.
//!
//! The table here reads bytes and not characters, and a line's end leads to a verdict that nothing
//! leaves. So each step is the same two loads, with no branch.

use std::collections::HashMap;

use super::automaton::Automaton;

const LANES: usize = 8;

/// How many bytes each lane reads before the lanes are looked at.
const STRIDE: usize = 8;

/// Past this many bytes, or with this few lanes at work, each line goes on alone.
const REACH: usize = 256;
const FEW: usize = 2;

/// A state is the offset of its row, so there are at most 256.
type State = u16;
type Row = [State; 256];

const FAILED: State = 0;
const MATCHED: State = 256;
/// The line has what the table does not cover: a character of three bytes or more, a bad byte, or a lone CR.
const UNKNOWN: State = 512;

pub(crate) struct Lanes {
    start: State,
    next: Box<[State; 1 << 16]>,
}

impl Lanes {
    /// Nothing if the automaton has too many states.
    pub(super) fn new(automaton: &Automaton) -> Option<Self> {
        let mut rows: Vec<Row> = [FAILED, MATCHED, UNKNOWN]
            .map(|verdict| [verdict; 256])
            .into();
        let first = rows.len();
        let state_of = |number: usize| match automaton.verdict(number) {
            Some(is_match) => Some(if is_match { MATCHED } else { FAILED }),
            None => State::try_from((first + number) << 8).ok(),
        };
        state_of(automaton.state_count() - 1).filter(|_| automaton.state_count() < 256)?;
        rows.resize(first + automaton.state_count(), [UNKNOWN; 256]);
        let mut shared = HashMap::new();
        for number in
            (0..automaton.state_count()).filter(|&number| automaton.verdict(number).is_none())
        {
            let after =
                |unit: usize| state_of(automaton.after(number, unit as u32)).unwrap_or(UNKNOWN);
            let mut row: Row =
                std::array::from_fn(|byte| if byte < 0x80 { after(byte) } else { UNKNOWN });
            // A row for the middle of something. Where there is no room for one, the line is left to others.
            let mut midway = |row: Row| {
                *shared.entry(row).or_insert_with(|| {
                    State::try_from(rows.len() << 8)
                        .inspect(|_| rows.push(row))
                        .unwrap_or(UNKNOWN)
                })
            };
            let verdict = if automaton.accepts(number) {
                MATCHED
            } else {
                FAILED
            };
            row[usize::from(b'\n')] = verdict;
            row[usize::from(b'\r')] = midway(std::array::from_fn(|byte| {
                if byte == usize::from(b'\n') {
                    verdict
                } else {
                    UNKNOWN
                }
            }));
            for (lead, state) in row.iter_mut().enumerate().take(0xE0).skip(0xC2) {
                let second = |byte: usize| {
                    if byte >> 6 == 2 {
                        after((lead & 0x1F) << 6 | byte & 0x3F)
                    } else {
                        UNKNOWN
                    }
                };
                *state = midway(std::array::from_fn(second));
            }
            rows[first + number] = row;
        }
        let mut next = rows.concat();
        next.resize(1 << 16, UNKNOWN);
        Some(Self {
            start: state_of(automaton.start_number())?,
            next: next.try_into().ok()?,
        })
    }

    #[inline(always)]
    fn step(&self, state: State, byte: u8) -> State {
        self.next[usize::from(state | State::from(byte))]
    }

    /// Has `visit` hear of the lines that `text` begins with, which end in LF or CRLF: where each
    /// is, and whether it matches if that is known. Returns where it stopped, a little short of the end.
    #[inline]
    pub(crate) fn scan(
        &self,
        text: &[u8],
        mut visit: impl FnMut(std::ops::Range<usize>, Option<bool>),
    ) -> usize {
        let mut ends = memchr::memchr_iter(b'\n', &text[..text.len().saturating_sub(REACH)]);
        let mut starts = [0; LANES + 1];
        loop {
            for lane in 1..=LANES {
                let Some(end) = ends.next() else {
                    return starts[0];
                };
                starts[lane] = end + 1;
            }
            let windows: [&[u8; REACH]; LANES] = std::array::from_fn(|lane| {
                text[starts[lane]..].first_chunk().unwrap_or(&[0; REACH])
            });
            let (mut states, mut read) = ([self.start; LANES], 0);
            while read < REACH && states.iter().filter(|&&state| state > UNKNOWN).count() > FEW {
                for at in (0..STRIDE).map(|step| (read + step) % REACH) {
                    states = std::array::from_fn(|lane| self.step(states[lane], windows[lane][at]));
                }
                read += STRIDE;
            }
            for (lane, mut state) in states.into_iter().enumerate() {
                if state > UNKNOWN {
                    for four in text[starts[lane] + read..].chunks(4) {
                        state = four
                            .iter()
                            .fold(state, |state, &byte| self.step(state, byte));
                        if state <= UNKNOWN {
                            break;
                        }
                    }
                }
                visit(
                    starts[lane]..starts[lane + 1],
                    (state != UNKNOWN).then_some(state == MATCHED),
                );
            }
            starts[0] = starts[LANES];
        }
    }
}
