//! The ordered, parallel chunk pipeline.
//!
//! Each thread takes a ticket and goes through four steps with buffers of its own:
//!
//! 1. **fill**: read a block. Threads read a regular file side by side, and a pipe in turn.
//!    A mapped file needs no filling.
//! 2. **cut**, in ticket order: put the previous block's remainder in front, and leave the part
//!    after the last safe place for the next block.
//! 3. **work**, in parallel.
//! 4. **commit**, in ticket order.
//!
//! So a chunk stays in one core's cache, memory is a few buffers a thread, and the first fault
//! to be committed is the first in the input.
//!
//! A very long line is the exception, as its chunk and buffers grow to hold it. It grows only once
//! all earlier chunks are committed, and its buffers are freed with its own commit. So however many
//! threads there are, there is one such line in memory at a time.

use std::fs::File;
use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use super::os::{CoreTracker, Mapping};
use super::turnstile::Turnstile;
use super::{Input, LineLimit, Pool, Reporter, os, thread_count};
use crate::diagnostic::{Error, FileProblem, Result};
use crate::encoding::LineEnds;

/// The system copies into memory at twice the speed when that starts on a page.
const PAGE: usize = 4096;

/// Room in front of a block for the previous one's remainder. A longer remainder costs a copy.
const HEADROOM: usize = PAGE;

/// The pages of a mapped file are let go after each so many blocks.
const BLOCKS_KEPT: usize = 64;

/// A stretch of input that begins and ends at safe places.
pub(crate) struct Chunk<'a, Mark> {
    pub(crate) bytes: &'a [u8],
    /// Where it begins in the input.
    pub(crate) offset: u64,
    pub(crate) is_last: bool,
    /// What the cut said about it.
    pub(crate) mark: Mark,
}

/// Whether the pipeline goes on after a chunk.
pub(crate) type Flow = ControlFlow<()>;

/// The bytes to be cut.
pub(crate) struct UncutBytes<'a> {
    pub(crate) bytes: &'a [u8],
    /// How many of them were already offered, and not taken.
    pub(crate) seen: usize,
    /// Whether the input ends here, so that all of it is taken.
    pub(crate) is_last: bool,
    pub(crate) line_limit: LineLimit,
}

impl UncutBytes<'_> {
    /// Whether it has grown past what one line may take.
    pub(crate) fn is_too_long(&self) -> bool {
        self.line_limit.is_passed_by(self.bytes.len())
    }

    /// The length of its whole lines. Nothing if it has none and is longer than any line may be.
    pub(crate) fn whole_lines(&self, ends: LineEnds) -> Option<usize> {
        let searched = self.seen & !3;
        let length = ends
            .after_last(&self.bytes[searched..])
            .map(|length| searched + length);
        length.or((!self.is_too_long()).then_some(0))
    }
}

enum Feed<'a, 'r> {
    Offsets {
        file: &'a File,
        range: Range<u64>,
        next_ticket: AtomicU64,
        mapping: Option<Mapping>,
    },
    InTurn(Mutex<(&'a mut Input<'r>, u64)>),
}

struct Cutter<Cut> {
    cut: Cut,
    line_limit: LineLimit,
    remainder: Vec<u8>,
    mapped_remainder: Range<usize>,
    offset: u64,
    has_ended: bool,
}

struct Pipeline<'a, 'r, Cut, Work, Commit> {
    name: &'a str,
    pool: &'a Pool,
    progress: Reporter,
    feed: Feed<'a, 'r>,
    cutter: Turnstile<Cutter<Cut>>,
    work: Work,
    committer: Turnstile<(Commit, Result<()>)>,
}

/// What one thread reuses from chunk to chunk.
struct Lane<Scratch> {
    block: Vec<u8>,
    /// Holds the chunk when its start does not fit the headroom.
    joined: Vec<u8>,
    scratch: Scratch,
}

impl Pool {
    /// Runs `input` through the pipeline. `cut` says how much of a window is safe to take, which
    /// may be none of it. `work` leaves its result in the thread's scratch for `commit`.
    pub(crate) fn stream<Mark, Scratch>(
        &self,
        input: &mut Input,
        new_scratch: impl Fn() -> Scratch + Sync,
        cut: impl FnMut(UncutBytes) -> (usize, Mark) + Send,
        work: impl Fn(&Chunk<Mark>, &mut Scratch) + Sync,
        commit: impl FnMut(&Chunk<Mark>, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let name = input.name().to_owned();
        let offset = input.skipped();
        let progress = input.progress.clone();
        let range = input
            .remaining_range()
            .filter(|range| range.end.saturating_sub(range.start) > self.chunk_size as u64);
        let is_large_file = range.is_some();
        let feed = match range {
            Some(range) if let Some(file) = input.file() => {
                let mapping = input
                    .mapping_failure
                    .as_ref()
                    .and_then(|message| Mapping::new(file, message, &range));
                Feed::Offsets {
                    file,
                    range,
                    next_ticket: AtomicU64::new(0),
                    mapping,
                }
            }
            _ => Feed::InTurn(Mutex::new((&mut *input, 0))),
        };
        let cutter = Turnstile::new(Cutter {
            cut,
            line_limit: self.line_limit,
            remainder: Vec::new(),
            mapped_remainder: 0..0,
            offset,
            has_ended: false,
        });
        let pipeline = Pipeline {
            name: &name,
            pool: self,
            progress,
            feed,
            cutter,
            work,
            committer: Turnstile::new((commit, Ok(()))),
        };
        pipeline.run(new_scratch, is_large_file);
        let result = pipeline.committer.into_inner().1;
        if is_large_file {
            input.seek_to_end();
        }
        result
    }
}

impl<Cut, Work, Commit> Pipeline<'_, '_, Cut, Work, Commit> {
    fn run<Mark, Scratch>(&self, new_scratch: impl Fn() -> Scratch + Sync, is_large_file: bool)
    where
        Cut: FnMut(UncutBytes) -> (usize, Mark) + Send,
        Work: Fn(&Chunk<Mark>, &mut Scratch) + Sync,
        Commit: FnMut(&Chunk<Mark>, &mut Scratch) -> Result<Flow> + Send,
    {
        let new_lane = || Lane {
            block: vec![0; PAGE + HEADROOM + self.pool.chunk_size],
            joined: Vec::new(),
            scratch: new_scratch(),
        };
        let drain = |mut lane: Lane<Scratch>, seats: &CoreTracker, seat: usize| {
            let _closer = CloseOnPanic(self);
            while self.turn(&mut lane, &new_scratch).is_some() {
                seats.keep_apart(seat);
            }
        };
        let mut lane = new_lane();
        let mut seen = 0;
        while !is_large_file && seen < self.pool.chunk_size {
            let Some(length) = self.turn(&mut lane, &new_scratch) else {
                return;
            };
            seen += length;
        }
        if let Feed::InTurn(feed) = &self.feed {
            feed.lock()
                .unwrap_or_else(PoisonError::into_inner)
                .0
                .file()
                .map(os::widen_pipe);
        }
        let Some(pool) = self.pool.threads() else {
            return drain(lane, &CoreTracker::new(0), 0);
        };
        let threads = self.pool.stream_threads(pool);
        // With a pipe, other processes need the cores too, and the system knows best.
        let seats = &CoreTracker::new(if is_large_file { threads } else { 0 });
        pool.in_place_scope(|scope| {
            // Unlike spawned jobs these cannot be stolen, by a thread that holds a turn and waits for other work.
            scope.spawn_broadcast(move |_, thread| {
                if (1..threads).contains(&thread.index()) {
                    drain(new_lane(), seats, thread.index());
                }
            });
            drain(lane, seats, 0);
        });
    }

    /// Takes one block through all four steps. Returns its length, unless the run is over.
    fn turn<Mark, Scratch>(
        &self,
        lane: &mut Lane<Scratch>,
        new_scratch: &impl Fn() -> Scratch,
    ) -> Option<usize>
    where
        Cut: FnMut(UncutBytes) -> (usize, Mark),
        Work: Fn(&Chunk<Mark>, &mut Scratch),
        Commit: FnMut(&Chunk<Mark>, &mut Scratch) -> Result<Flow>,
    {
        let aligned = lane.block.as_ptr().addr().wrapping_neg() % PAGE;
        let block = &mut lane.block[aligned..aligned + HEADROOM + self.pool.chunk_size];
        let (ticket, filled) = self.fill(&mut block[HEADROOM..])?;
        let (length, is_last) = *filled.as_ref().unwrap_or(&(0, true));
        let (block, joined) = (&mut block[..HEADROOM + length], &mut lane.joined);
        let chunk = self.cutter.pass(ticket, |cutter| {
            if cutter.has_ended
                || self.is_very_long(cutter.held()) && !self.committer.wait_for(ticket)
            {
                return None;
            }
            Some(match &self.feed {
                Feed::Offsets {
                    mapping: Some(mapping),
                    ..
                } if filled.is_ok() => cutter.take_mapped(mapping, length, is_last),
                _ => cutter.take(block, joined, is_last),
            })
        })?;
        if filled.is_ok() && !chunk.bytes.is_empty() {
            (self.work)(&chunk, &mut lane.scratch);
        }
        let is_very_long = self.is_very_long(chunk.bytes.len());
        let taken = self.committer.pass(ticket, |(commit, result)| {
            self.progress.advance(length);
            let flow = match filled {
                Err(cause) => Err(Error::read(self.name, &cause)),
                Ok(_) if chunk.bytes.is_empty() => Ok(Flow::Continue(())),
                Ok(_) => commit(&chunk, &mut lane.scratch),
            };
            if is_very_long {
                lane.scratch = new_scratch();
            }
            let goes_on = flow == Ok(Flow::Continue(())) && !is_last;
            *result = flow.map(drop);
            goes_on.then_some(length)
        });
        if is_very_long {
            lane.joined = Vec::new();
        }
        taken
    }

    fn is_very_long(&self, length: usize) -> bool {
        length > 2 * self.pool.chunk_size
            && self
                .pool
                .line_limit
                .needs_solitude(length, thread_count(self.pool.asked))
    }

    /// The next ticket, with its block's length and whether that is the last.
    fn fill(&self, room: &mut [u8]) -> Option<(u64, io::Result<(usize, bool)>)> {
        match &self.feed {
            Feed::Offsets {
                file,
                range,
                next_ticket,
                mapping,
            } => {
                let ticket = next_ticket.fetch_add(1, Ordering::Relaxed);
                let filled = match mapping {
                    Some(mapping) => {
                        fill_mapped(file, range.end, mapping, ticket as usize, room.len())
                    }
                    None => fill_at(
                        file,
                        range.start + ticket * room.len() as u64,
                        range.end,
                        room,
                    ),
                };
                Some((ticket, filled))
            }
            Feed::InTurn(feed) => {
                let (input, next_ticket) =
                    &mut *feed.lock().unwrap_or_else(PoisonError::into_inner);
                let ticket = *next_ticket;
                // An earlier chunk may end the run, and must not then wait for a silent pipe.
                if input.would_wait() && !self.committer.wait_for(ticket) {
                    return None;
                }
                *next_ticket += 1;
                Some((ticket, input.fill(room)))
            }
        }
    }
}

fn fill_at(
    file: &File,
    offset: u64,
    expected_end: u64,
    room: &mut [u8],
) -> io::Result<(usize, bool)> {
    let mut filled = 0;
    while filled < room.len() {
        match os::read_at(file, &mut room[filled..], offset + filled as u64) {
            Ok(0) if offset + (filled as u64) < expected_end => {
                return Err(shrank());
            }
            Ok(0) => return Ok((filled, true)),
            Ok(read) => filled += read,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok((filled, false))
}

fn fill_mapped(
    file: &File,
    expected_end: u64,
    mapping: &Mapping,
    block: usize,
    size: usize,
) -> io::Result<(usize, bool)> {
    let left = mapping.len().saturating_sub(block * size);
    if left > 0 && block > 0 && block.is_multiple_of(BLOCKS_KEPT) {
        mapping.release(block.saturating_sub(2 * BLOCKS_KEPT) * size..(block - 1) * size);
    }
    // Bytes cut from the last page read as zeros, and raise no signal.
    if left <= size && file.metadata()?.len() < expected_end {
        return Err(shrank());
    }
    Ok((left.min(size), left <= size))
}

fn shrank() -> io::Error {
    Error::data(FileProblem::Shrank).into_io(io::ErrorKind::Other)
}

impl<Cut> Cutter<Cut> {
    /// How many bytes wait for the end of their line.
    fn held(&self) -> usize {
        self.remainder.len() + self.mapped_remainder.len()
    }

    fn take_mapped<'a, Mark>(
        &mut self,
        all: &'a [u8],
        more: usize,
        is_last: bool,
    ) -> Chunk<'a, Mark>
    where
        Cut: FnMut(UncutBytes) -> (usize, Mark),
    {
        let (seen, offset) = (self.mapped_remainder.len(), self.offset);
        self.mapped_remainder.end += more;
        let bytes = &all[self.mapped_remainder.clone()];
        let (length, mark) = (self.cut)(UncutBytes {
            bytes,
            seen,
            is_last,
            line_limit: self.line_limit,
        });
        let bytes = if is_last { bytes } else { &bytes[..length] };
        self.mapped_remainder.start += bytes.len();
        (self.has_ended, self.offset) = (is_last, offset + bytes.len() as u64);
        Chunk {
            bytes,
            offset,
            is_last,
            mark,
        }
    }

    fn take<'a, Mark>(
        &mut self,
        block: &'a mut [u8],
        joined: &'a mut Vec<u8>,
        is_last: bool,
    ) -> Chunk<'a, Mark>
    where
        Cut: FnMut(UncutBytes) -> (usize, Mark),
    {
        self.has_ended = is_last;
        let seen = self.remainder.len();
        let mut cut = |bytes: &[u8]| {
            let (length, mark) = (self.cut)(UncutBytes {
                bytes,
                seen,
                is_last,
                line_limit: self.line_limit,
            });
            (if is_last { bytes.len() } else { length }, mark)
        };
        let (bytes, mark): (&[u8], Mark) =
            if let Some(start) = HEADROOM.checked_sub(self.remainder.len()) {
                block[start..HEADROOM].copy_from_slice(&self.remainder);
                let (length, mark) = cut(&block[start..]);
                block[start + length..].clone_into(&mut self.remainder);
                (&block[start..start + length], mark)
            } else {
                // A long line grows in place until it ends, so it is copied once however long it is.
                self.remainder.extend_from_slice(&block[HEADROOM..]);
                let (length, mark) = cut(&self.remainder);
                if length > 0 {
                    let rest = self.remainder.split_off(length);
                    // Doubling may have left as much room again, which the line's copies can use.
                    self.remainder.shrink_to_fit();
                    *joined = std::mem::replace(&mut self.remainder, rest);
                }
                (&joined[..length], mark)
            };
        let offset = self.offset;
        self.offset += bytes.len() as u64;
        Chunk {
            bytes,
            offset,
            is_last,
            mark,
        }
    }
}

/// Lets the other threads go if this one panics, so that a bug is a crash and not a hang.
struct CloseOnPanic<'p, 'a, 'r, Cut, Work, Commit>(&'p Pipeline<'a, 'r, Cut, Work, Commit>);

impl<Cut, Work, Commit> Drop for CloseOnPanic<'_, '_, '_, Cut, Work, Commit> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            // A thread may be waiting for the committer while it holds the cutter.
            self.0.committer.close();
            self.0.cutter.close();
        }
    }
}
