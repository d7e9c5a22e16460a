//! The pipeline that works on the chunks of one input in parallel, and keeps their order.
//!
//! A *block* is what is read at one time, and may end in the middle of a line or a character. A
//! *chunk* is what the caller works on, and ends where the caller says that it may. The bytes of
//! a block after that point are the *remainder*, which begins the next chunk.
//!
//! No thread is set aside for reading or writing. Each takes a *ticket*, which is the number of the
//! next block, and carries that block through all four steps in buffers of its own:
//!
//! | Step | When | What happens |
//! |---|---|---|
//! | Read | A large file in parallel, anything else in ticket order | The block is filled |
//! | Cut | In ticket order | The remainder and the block become a chunk and a new remainder |
//! | Work | In parallel | The caller turns the chunk into a result, in the thread's scratch |
//! | Commit | In ticket order | The caller takes that result, usually to write it |
//!
//! With blocks of four bytes and a cut after the last line feed, `ab\ncdefg\nh` goes like this:
//!
//! | Ticket | Block | Chunk | Remainder |
//! |---|---|---|---|
//! | 0 | `ab\nc` | `ab\n` | `c` |
//! | 1 | `defg` | (empty) | `cdefg` |
//! | 2 | `\nh` | `cdefg\nh` (the last chunk takes everything) | |
//!
//! The pipeline keeps these things true:
//!
//! - The committed chunks, joined, are the input, or the start of it if the run ends early.
//! - Nothing is committed after an error or a break, so the error that is returned is the first in
//!   the input. Later chunks may have been cut and worked on by then.
//! - A chunk stays with one thread, and so in one core's cache. Memory is a few buffers a thread.
//! - A very long line makes its buffers grow, but only once every earlier chunk is committed, and
//!   they are freed with its own commit. So the threads hold one such line between them.

mod block;
mod chunk;
mod cutter;
mod driver;
mod reader;
#[cfg(test)]
mod tests;

pub(crate) use chunk::{Chunk, Flow, UncutBytes};
