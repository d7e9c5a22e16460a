//! Tests of the pipeline's order, cuts and endings, across block sizes, thread counts and sources.

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::ops::ControlFlow::{Break, Continue};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use super::block::HEADROOM;
use super::chunk::{Chunk, Flow, UncutBytes};
use crate::diagnostic::{Error, ErrorKind, FileProblem, Result};
use crate::encoding::LineEnds;
use crate::stream::budget::LineLimit;
use crate::stream::input::Input;
use crate::stream::pool::Pool;

const LINE_FEED: LineEnds = LineEnds::Bytes(b'\n', b'\n');

/// Each of these takes its own way through the reader or the cutter.
#[derive(Clone, Copy, Debug)]
enum SourceKind {
    Reader,
    File,
    MappedFile,
}

#[derive(Clone, Copy, Debug)]
struct Setup {
    source: SourceKind,
    block_size: usize,
    threads: usize,
}

impl Setup {
    fn all(block_sizes: &[usize]) -> Vec<Self> {
        let mut setups = Vec::new();
        for source in [SourceKind::Reader, SourceKind::File, SourceKind::MappedFile] {
            for &block_size in block_sizes {
                for threads in [1, 2, 4] {
                    setups.push(Self {
                        source,
                        block_size,
                        threads,
                    });
                }
            }
        }
        setups
    }

    fn pool(self) -> Pool {
        pool(self.block_size, self.threads)
    }

    fn input(self, bytes: &[u8]) -> Input<'_> {
        match self.source {
            SourceKind::Reader => Input::from_reader("test", bytes),
            SourceKind::File => Input::from_temporary_file(bytes),
            SourceKind::MappedFile => {
                let mut input = Input::from_temporary_file(bytes);
                input.allow_mapping("the test's file shrank\n".to_owned());
                input
            }
        }
    }
}

fn pool(block_size: usize, threads: usize) -> Pool {
    let mut pool = Pool::new(NonZeroUsize::new(threads));
    pool.chunk_size = block_size;
    pool
}

/// Lines of these lengths, line feed included. Each has another letter than its neighbours.
fn lines_of_lengths(lengths: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut text = Vec::new();
    for (length, letter) in lengths.into_iter().zip((b'a'..=b'z').cycle()) {
        text.extend(std::iter::repeat_n(letter, length - 1));
        text.push(b'\n');
    }
    text
}

fn cut_at_line_end(uncut: UncutBytes) -> (usize, ()) {
    (uncut.whole_lines(LINE_FEED).unwrap(), ())
}

/// Streams whole lines with no work to do on them.
fn stream_lines(
    pool: &Pool,
    input: &mut Input,
    mut commit: impl FnMut(&Chunk<()>) -> Result<Flow> + Send,
) -> Result<()> {
    pool.stream(
        input,
        || (),
        cut_at_line_end,
        |_, _| {},
        |chunk, _| commit(chunk),
    )
}

/// Copies `text` through the threads' scratch, and checks each cut and each chunk on the way.
fn assert_copied_in_order(setup: Setup, text: &[u8]) {
    let mut cut_offset = 0;
    let mut remainder_length = 0;
    let cut = |uncut: UncutBytes| {
        assert!(text[cut_offset..].starts_with(uncut.bytes), "{setup:?}");
        assert_eq!(uncut.seen, remainder_length, "{setup:?}");
        let length = uncut.whole_lines(LINE_FEED).unwrap();
        let mark = cut_offset;
        cut_offset += length;
        remainder_length = uncut.bytes.len() - length;
        (length, mark)
    };
    let work = |chunk: &Chunk<usize>, scratch: &mut Vec<u8>| {
        // Some chunks are slow, so that later ones are ready first.
        if chunk.offset.is_multiple_of(5) {
            thread::sleep(Duration::from_micros(200));
        }
        chunk.bytes.clone_into(scratch);
    };
    let mut copy = Vec::new();
    let commit = |chunk: &Chunk<usize>, scratch: &mut Vec<u8>| {
        assert!(!chunk.bytes.is_empty(), "{setup:?}");
        assert!(chunk.is_last || chunk.bytes.ends_with(b"\n"), "{setup:?}");
        assert_eq!(chunk.offset, copy.len() as u64, "{setup:?}");
        assert_eq!(chunk.mark, copy.len(), "{setup:?}");
        copy.extend_from_slice(scratch);
        Ok(Continue(()))
    };
    let mut input = setup.input(text);
    setup
        .pool()
        .stream(&mut input, Vec::new, cut, work, commit)
        .unwrap();
    assert!(copy == text, "{setup:?}");
    assert_eq!(input.read(&mut [0]).unwrap(), 0, "{setup:?}");
}

#[test]
fn chunks_are_whole_lines_in_the_order_of_the_input() {
    let text = lines_of_lengths((0..60).map(|index| 1 + index * 7 % 23));
    let whole = text.len();
    for setup in Setup::all(&[1, 2, 7, 64, whole - 1, whole, whole + 1]) {
        assert_copied_in_order(setup, &text);
    }
}

#[test]
fn an_empty_input_and_a_last_line_without_an_end_are_handled() {
    for setup in Setup::all(&[1, 4, 100]) {
        for text in ["", "\n", "a", "ab\ncdefg\nh", "abc\ndefg"] {
            assert_copied_in_order(setup, text.as_bytes());
        }
    }
}

#[test]
fn a_remainder_may_be_longer_than_the_headroom() {
    for setup in Setup::all(&[1000, HEADROOM, 2 * HEADROOM]) {
        // With the largest block, the first remainder has exactly this length.
        for remainder in [HEADROOM - 1, HEADROOM, HEADROOM + 1] {
            let first = 2 * HEADROOM - remainder;
            let mut text = lines_of_lengths([first, 2 * HEADROOM, 3, 5 * HEADROOM, 9000, 9000]);
            text.pop();
            assert_copied_in_order(setup, &text);
        }
    }
}

#[test]
fn offsets_count_skipped_bytes_and_peeked_bytes_are_not_lost() {
    for setup in Setup::all(&[2, 100]) {
        let mut input = setup.input(b"BOMone\ntwo\n");
        input.peek(|head| head.len() >= 3).unwrap();
        input.skip(3);
        let mut copy = Vec::new();
        stream_lines(&setup.pool(), &mut input, |chunk| {
            assert_eq!(chunk.offset, 3 + copy.len() as u64, "{setup:?}");
            copy.extend_from_slice(chunk.bytes);
            Ok(Continue(()))
        })
        .unwrap();
        assert_eq!(copy, b"one\ntwo\n", "{setup:?}");
    }
}

#[test]
fn nothing_is_committed_after_an_error_or_a_break() {
    let text = lines_of_lengths([10; 50]);
    for setup in Setup::all(&[10]) {
        for ending in [Ok(Break(())), Err(Error::data(FileProblem::InputIsOutput))] {
            let mut offsets = Vec::new();
            let result = stream_lines(&setup.pool(), &mut setup.input(&text), |chunk| {
                offsets.push(chunk.offset);
                if chunk.offset >= 30 {
                    ending.clone()
                } else {
                    Ok(Continue(()))
                }
            });
            assert_eq!(result.err(), ending.err(), "{setup:?}");
            assert_eq!(offsets, [0, 10, 20, 30], "{setup:?}");
        }
    }
}

struct FailingReader;

impl Read for FailingReader {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the disk is gone"))
    }
}

#[test]
fn a_failed_read_is_reported_after_the_whole_lines_before_it() {
    for threads in [1, 2, 4] {
        let mut input = Input::from_reader("test", b"one\ntwo\nthr".chain(FailingReader));
        let mut copy = Vec::new();
        let result = stream_lines(&pool(3, threads), &mut input, |chunk| {
            copy.extend_from_slice(chunk.bytes);
            Ok(Continue(()))
        });
        assert_eq!(result.unwrap_err().to_string(), "test: the disk is gone");
        assert_eq!(copy, b"one\ntwo\n");
    }
}

#[test]
fn an_error_in_an_earlier_chunk_wins_over_a_failed_read() {
    let mut input = Input::from_reader("test", b"one\ntwo\n".chain(FailingReader));
    let result = stream_lines(&pool(4, 4), &mut input, |chunk| {
        if chunk.bytes == b"one\n" {
            return Ok(Continue(()));
        }
        // This gives another thread time to meet the failure.
        thread::sleep(Duration::from_millis(20));
        Err(Error::data(FileProblem::InputIsOutput))
    });
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Data);
}

#[test]
fn a_file_that_shrinks_is_an_error_and_not_a_short_input() {
    for threads in [1, 2, 4] {
        let mut input = Input::from_temporary_file(&lines_of_lengths([10; 50]));
        let file = input.file().unwrap().try_clone().unwrap();
        let result = stream_lines(&pool(10, threads), &mut input, |_| {
            file.set_len(255).unwrap();
            Ok(Continue(()))
        });
        assert_eq!(
            result.unwrap_err().to_string(),
            "test: the file shrank while it was read"
        );
    }
}

#[test]
fn a_break_ends_the_run_though_the_pipe_stays_open() {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(b"one\ntwo\n").unwrap();
    let result = stream_lines(&pool(4, 4), &mut Input::from_descriptor(reader), |chunk| {
        if chunk.bytes == b"one\n" {
            return Ok(Continue(()));
        }
        // This gives another thread time to find the pipe empty.
        thread::sleep(Duration::from_millis(20));
        Ok(Break(()))
    });
    assert_eq!(result, Ok(()));
}

#[test]
fn only_one_very_long_line_is_held_at_a_time() {
    // So many copies leave the shortest limit, 1 MiB. These lines are over a quarter of it.
    let line_limit = LineLimit::for_copies(u64::MAX);
    let text = lines_of_lengths([400_000; 4]);
    for setup in Setup::all(&[125_000]) {
        let pool = setup.pool().with_line_limit(line_limit);
        let held = AtomicUsize::new(0);
        let work = |_: &Chunk<()>, scratch: &mut Vec<u8>| {
            assert_eq!(held.fetch_add(1, Ordering::SeqCst), 0, "{setup:?}");
            assert_eq!(scratch.capacity(), 0, "the scratch was kept: {setup:?}");
            scratch.push(0);
            thread::sleep(Duration::from_millis(5));
        };
        let commit = |_: &Chunk<()>, _: &mut Vec<u8>| {
            held.fetch_sub(1, Ordering::SeqCst);
            Ok(Continue(()))
        };
        pool.stream(
            &mut setup.input(&text),
            Vec::new,
            cut_at_line_end,
            work,
            commit,
        )
        .unwrap();
    }
}

#[test]
fn a_panic_in_the_work_reaches_the_caller_and_hangs_no_thread() {
    let text = lines_of_lengths([10; 50]);
    for setup in Setup::all(&[10]) {
        let work = |chunk: &Chunk<()>, _: &mut ()| assert_ne!(chunk.offset, 100);
        let run = || {
            let commit = |_: &Chunk<()>, _: &mut ()| Ok(Continue(()));
            setup.pool().stream(
                &mut setup.input(&text),
                || (),
                cut_at_line_end,
                work,
                commit,
            )
        };
        assert!(catch_unwind(AssertUnwindSafe(run)).is_err(), "{setup:?}");
    }
}

#[test]
fn a_line_that_has_not_ended_is_waited_for_until_it_is_too_long() {
    let line_limit = LineLimit::for_copies(u64::MAX);
    let whole_lines = |bytes: &[u8]| {
        let uncut = UncutBytes {
            bytes,
            seen: 0,
            is_last: false,
            line_limit,
        };
        uncut.whole_lines(LINE_FEED)
    };
    assert_eq!(whole_lines(b"a\nb\nc"), Some(4));
    assert_eq!(whole_lines(&vec![b'a'; line_limit.bytes()]), Some(0));
    assert_eq!(whole_lines(&vec![b'a'; line_limit.bytes() + 1]), None);
}
