//! Starts the pipeline's threads, and takes each block through read, cut, work and commit.
//!
//! The cut and the commit each sit behind a [`Turnstile`], which lets threads in by ticket. A
//! thread waits only for earlier tickets, and holds one ticket at a time. So the thread with the
//! earliest ticket can always go on, and there is no deadlock.
//!
//! A run ends when a commit closes its turnstile: after the last chunk, an error or a break. Each
//! other thread then stops when it is turned away there, or at the cut if the input has ended.

use std::ops::ControlFlow::{Break, Continue};

use super::block::BlockBuffer;
use super::chunk::{Chunk, Flow, UncutBytes};
use super::cutter::Cutter;
use super::reader::{BlockRead, BlockReader};
use crate::diagnostic::{Error, Result};
use crate::stream::budget::thread_count;
use crate::stream::input::{Filled, Input};
use crate::stream::os::CoreTracker;
use crate::stream::pool::Pool;
use crate::stream::reporter::Reporter;
use crate::stream::turnstile::Turnstile;

impl Pool {
    /// Runs `input` through the pipeline, and returns the first error in the input's order.
    ///
    /// - `new_scratch` makes the buffers that one thread reuses from chunk to chunk.
    /// - `cut` returns how many of the bytes make the next chunk, and a mark for that chunk. If it
    ///   returns 0, it is offered the same bytes again with another block after them.
    /// - `work` runs on several chunks at once, and leaves its result in the thread's scratch.
    /// - `commit` takes that result, for one chunk at a time and in order.
    ///
    /// Neither `work` nor `commit` is given an empty chunk.
    pub(crate) fn stream<Mark, Scratch>(
        &self,
        input: &mut Input,
        new_scratch: impl Fn() -> Scratch + Sync,
        cut: impl FnMut(UncutBytes) -> (usize, Mark) + Send,
        work: impl Fn(&Chunk<Mark>, &mut Scratch) + Sync,
        commit: impl FnMut(&Chunk<Mark>, &mut Scratch) -> Result<Flow> + Send,
    ) -> Result<()> {
        let pipeline = Pipeline {
            pool: self,
            input_name: input.name().to_owned(),
            progress: input.progress().clone(),
            new_scratch,
            cutter: Turnstile::new(Cutter::new(cut, self.line_limit, input.skipped())),
            reader: BlockReader::new(input, self.chunk_size),
            work,
            committer: Turnstile::new(Committer {
                commit,
                result: Ok(()),
            }),
        };
        pipeline.run();
        let result = pipeline.committer.into_inner().result;
        if pipeline.reader.is_parallel() {
            input.seek_to_end();
        }
        result
    }
}

/// What the threads of one run share. The type parameters are the caller's four functions.
struct Pipeline<'a, 'r, NewScratch, Cut, Work, Commit> {
    pool: &'a Pool,
    input_name: String,
    progress: Reporter,
    new_scratch: NewScratch,
    reader: BlockReader<'a, 'r>,
    cutter: Turnstile<Cutter<Cut>>,
    work: Work,
    committer: Turnstile<Committer<Commit>>,
}

struct Committer<Commit> {
    commit: Commit,
    /// The error that ended the run, if one did.
    result: Result<()>,
}

/// What one thread reuses from chunk to chunk.
struct ThreadBuffers<Scratch> {
    block: BlockBuffer,
    /// Holds a chunk that begins with too long a remainder to fit in `block`.
    overflow: Vec<u8>,
    scratch: Scratch,
}

impl<Mark, Scratch, NewScratch, Cut, Work, Commit> Pipeline<'_, '_, NewScratch, Cut, Work, Commit>
where
    NewScratch: Fn() -> Scratch + Sync,
    Cut: FnMut(UncutBytes) -> (usize, Mark) + Send,
    Work: Fn(&Chunk<Mark>, &mut Scratch) + Sync,
    Commit: FnMut(&Chunk<Mark>, &mut Scratch) -> Result<Flow> + Send,
{
    fn run(&self) {
        let mut buffers = self.new_buffers();
        if !self.reader.is_parallel() {
            // The input may be short. The calling thread does a block's worth alone, so that a
            // short input never pays for starting the others.
            let mut bytes_read = 0;
            while bytes_read < self.pool.chunk_size {
                match self.process_block(&mut buffers) {
                    Some(length) => bytes_read += length,
                    None => return,
                }
            }
            self.reader.widen_pipe();
        }
        self.run_on_all_threads(buffers);
    }

    /// The calling thread takes part as number 0, with its own `buffers`.
    fn run_on_all_threads(&self, buffers: ThreadBuffers<Scratch>) {
        let Some(threads) = self.pool.threads() else {
            return self.run_thread(0, buffers, &CoreTracker::disabled());
        };
        let count = self.pool.stream_thread_count(threads);
        // With a pipe, other processes need the cores too, so placing threads is left to the
        // system.
        let cores = if self.reader.is_parallel() {
            CoreTracker::new(count)
        } else {
            CoreTracker::disabled()
        };
        threads.in_place_scope(|scope| {
            // A broadcast job runs on its own thread only. A spawned one could be stolen by a
            // thread that waits for other parallel work in the middle of its turn, and the stolen
            // job would then wait forever for that turn to end.
            scope.spawn_broadcast(|_, thread| {
                if (1..count).contains(&thread.index()) {
                    self.run_thread(thread.index(), self.new_buffers(), &cores);
                }
            });
            self.run_thread(0, buffers, &cores);
        });
    }

    fn new_buffers(&self) -> ThreadBuffers<Scratch> {
        ThreadBuffers {
            block: BlockBuffer::new(self.pool.chunk_size),
            overflow: Vec::new(),
            scratch: (self.new_scratch)(),
        }
    }

    fn run_thread(&self, index: usize, mut buffers: ThreadBuffers<Scratch>, cores: &CoreTracker) {
        let _close_on_panic = CloseOnPanic {
            cutter: &self.cutter,
            committer: &self.committer,
        };
        while self.process_block(&mut buffers).is_some() {
            cores.keep_apart(index);
        }
    }

    /// Takes one block through all four steps. Returns its length, or `None` if the run is over.
    fn process_block(&self, buffers: &mut ThreadBuffers<Scratch>) -> Option<usize> {
        let ThreadBuffers {
            block,
            overflow,
            scratch,
        } = buffers;
        let wait_for_earlier_commits = |ticket| self.committer.wait_for(ticket);
        let read = self.reader.read(block.room(), wait_for_earlier_commits)?;
        let chunk = self.cut_in_turn(&read, block, overflow)?;
        if read.filled.is_ok() && !chunk.bytes.is_empty() {
            (self.work)(&chunk, scratch);
        }
        let is_very_long = self.is_very_long(chunk.bytes.len());
        let length = self.commit_in_turn(&read, &chunk, scratch, is_very_long);
        if is_very_long {
            *overflow = Vec::new();
        }
        length
    }

    /// Returns the block's chunk, which may be empty, or `None` if the run is over.
    fn cut_in_turn<'b>(
        &'b self,
        read: &BlockRead,
        block: &'b mut BlockBuffer,
        overflow: &'b mut Vec<u8>,
    ) -> Option<Chunk<'b, Mark>> {
        self.cutter.pass(read.ticket, |cutter| {
            if cutter.has_ended() {
                return None;
            }
            // A very long line grows no further until the chunks before it have been committed,
            // since one of those may be another such line.
            if self.is_very_long(cutter.remainder_length()) && !self.committer.wait_for(read.ticket)
            {
                return None;
            }
            let chunk = match (&read.filled, self.reader.mapping()) {
                (Ok(filled), Some(mapping)) => cutter.cut_mapped(mapping, *filled),
                (Ok(filled), None) => cutter.cut_buffered(block, overflow, *filled),
                // A failed read ends the input. It keeps its turn to commit, so that an error in
                // an earlier chunk is reported in its place.
                (Err(_), _) => cutter.cut_buffered(block, overflow, Filled::END),
            };
            Some(chunk)
        })
    }

    /// Returns the block's length, or `None` if the run is over.
    fn commit_in_turn(
        &self,
        read: &BlockRead,
        chunk: &Chunk<Mark>,
        scratch: &mut Scratch,
        is_very_long: bool,
    ) -> Option<usize> {
        let block_length = match &read.filled {
            Ok(filled) => filled.length,
            Err(_) => 0,
        };
        self.committer.pass(read.ticket, |committer| {
            debug_assert!(committer.result.is_ok(), "a commit came after an error");
            self.progress.advance(block_length);
            let flow = match &read.filled {
                Err(cause) => Err(Error::read(&self.input_name, cause)),
                Ok(_) if chunk.bytes.is_empty() => Ok(Continue(())),
                Ok(_) => (committer.commit)(chunk, scratch),
            };
            // The scratch is freed within the turn, before the next very long line may grow.
            if is_very_long {
                *scratch = (self.new_scratch)();
            }
            match flow {
                Ok(Continue(())) if !chunk.is_last => Some(block_length),
                Ok(Continue(()) | Break(())) => None,
                Err(error) => {
                    committer.result = Err(error);
                    None
                }
            }
        })
    }

    /// Whether there is too little memory for every thread to hold a line of this `length`.
    fn is_very_long(&self, length: usize) -> bool {
        // An ordinary chunk is a block and a short remainder, and the budget need not be asked.
        if length <= 2 * self.pool.chunk_size {
            return false;
        }
        let threads = thread_count(self.pool.requested_threads);
        self.pool.line_limit.exceeds_thread_share(length, threads)
    }
}

/// Releases the other threads if this one panics, so that a bug is a crash and not a hang.
struct CloseOnPanic<'p, Cut, Commit> {
    cutter: &'p Turnstile<Cutter<Cut>>,
    committer: &'p Turnstile<Committer<Commit>>,
}

impl<Cut, Commit> Drop for CloseOnPanic<'_, Cut, Commit> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            // The committer is closed first. Closing the cutter needs its lock, which a thread with
            // a very long line holds while it waits for the committer.
            self.committer.close();
            self.cutter.close();
        }
    }
}
