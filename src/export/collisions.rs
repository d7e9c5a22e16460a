//! Finds nodes that a conversion would make one, however far apart they are, in bounded memory.
//!
//! Each node that might collide is logged in one of many buckets, by a hash of its new reference,
//! so two that collide are in one bucket. A bucket that fills goes to an anonymous file. At the end
//! the buckets are read one at a time, and sorted by that hash.

use std::fs::File;
use std::io::{self, Write};

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::diagnostic::{Error, Result, Setting};
use crate::stream::{read_exact_at, temporary_failure, temporary_file};

/// The buckets together hold at most 8 MiB in memory.
const BUCKETS: usize = 256;
const BUCKET_SIZE: usize = 32 * 1024;

/// A bucket larger than this is read in several passes, each for some of its hashes.
const PASS_SIZE: usize = 8 << 20;

/// A logged reference has these fields, each little-endian, and then the reference itself:
/// the new hash, the old hash, the line, the input's number and the reference's length.
const FIELDS_SIZE: usize = 16 + 8 + 8 + 4 + 2;

/// The reference is logged only to be shown, so no more of it is kept than this.
const LONGEST_SHOWN: usize = 400;

/// The references of one chunk, as they are logged.
#[derive(Default)]
pub(crate) struct ReferenceBatch(Vec<u8>);

/// A node as it was before the conversion.
#[derive(Clone, Copy)]
pub(crate) struct LoggedReference<'a> {
    /// The hash of its reference after the conversion. With 128 bits, equal hashes mean equal
    /// references.
    new_hash: u128,
    /// The hash of its reference before. It tells a collision from a node that the input repeats.
    old_hash: u64,
    /// Which of the inputs it is in, counting from 0.
    pub(crate) input: u32,
    pub(crate) line: u64,
    pub(crate) reference: &'a [u8],
}

/// A node that would overwrite an earlier one.
pub(crate) struct Collision<'a> {
    pub(crate) earlier: LoggedReference<'a>,
    pub(crate) later: LoggedReference<'a>,
}

impl ReferenceBatch {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Logs a node whose reference goes from `old` to `new`. Each must be in its one canonic
    /// spelling.
    #[inline]
    pub(crate) fn push(&mut self, old: &[u8], new: &[u8], input: u32, line: u64) {
        let shown = &old[..old.len().min(LONGEST_SHOWN)];
        self.0.extend(xxh3_128(new).to_le_bytes());
        self.0.extend(xxh3_64(old).to_le_bytes());
        self.0.extend(line.to_le_bytes());
        self.0.extend(input.to_le_bytes());
        self.0.extend((shown.len() as u16).to_le_bytes());
        self.0.extend_from_slice(shown);
    }
}

/// Reads the first reference of `log`.
fn read_first(log: &[u8]) -> Option<LoggedReference<'_>> {
    let (new_hash, rest) = log.split_first_chunk()?;
    let (old_hash, rest) = rest.split_first_chunk()?;
    let (line, rest) = rest.split_first_chunk()?;
    let (input, rest) = rest.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    Some(LoggedReference {
        new_hash: u128::from_le_bytes(*new_hash),
        old_hash: u64::from_le_bytes(*old_hash),
        input: u32::from_le_bytes(*input),
        line: u64::from_le_bytes(*line),
        reference: rest.get(..u16::from_le_bytes(*length).into())?,
    })
}

/// Gives each reference in `log`, with the bytes that it was read from.
fn read_all(mut log: &[u8]) -> impl Iterator<Item = (LoggedReference<'_>, &[u8])> {
    std::iter::from_fn(move || {
        let Some(logged) = read_first(log) else {
            debug_assert!(log.is_empty(), "a log holds only whole references");
            return None;
        };
        let (own, rest) = log.split_at(FIELDS_SIZE + logged.reference.len());
        log = rest;
        Some((logged, own))
    })
}

#[derive(Default)]
struct Bucket {
    /// The earlier references, which have gone to the file.
    spilled: Vec<SpilledPart>,
    /// The latest references.
    held: Vec<u8>,
}

struct SpilledPart {
    offset: u64,
    length: usize,
}

#[derive(Default)]
pub(crate) struct CollisionLog {
    /// There are none until the first reference is logged.
    buckets: Vec<Bucket>,
    /// It is made when the first bucket fills.
    file: Option<File>,
    file_length: u64,
}

fn file_error(cause: io::Error) -> Error {
    temporary_failure(&std::env::temp_dir(), &cause, Setting::TemporaryFolder)
}

impl CollisionLog {
    pub(crate) fn add(&mut self, batch: &ReferenceBatch) -> Result<()> {
        for (logged, bytes) in read_all(&batch.0) {
            self.buckets.resize_with(BUCKETS, Bucket::default);
            let index = logged.new_hash as usize % BUCKETS;
            if self.buckets[index].held.len() + bytes.len() > BUCKET_SIZE {
                self.spill(index).map_err(file_error)?;
            }
            self.buckets[index].held.extend_from_slice(bytes);
        }
        Ok(())
    }

    /// Moves what the bucket at `index` holds to the end of the file.
    fn spill(&mut self, index: usize) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(temporary_file(&std::env::temp_dir())?),
        };
        let bucket = &mut self.buckets[index];
        file.write_all(&bucket.held)?;
        bucket.spilled.push(SpilledPart {
            offset: self.file_length,
            length: bucket.held.len(),
        });
        self.file_length += bucket.held.len() as u64;
        bucket.held.clear();
        Ok(())
    }

    /// Calls `visit` for each collision, in no useful order. A node that the input itself repeats
    /// is none.
    pub(crate) fn search(&self, mut visit: impl FnMut(Collision) -> Result<()>) -> Result<()> {
        let mut log = Vec::new();
        for bucket in &self.buckets {
            let passes = (bucket.spilled.len() * BUCKET_SIZE / PASS_SIZE + 1) as u128;
            for pass in 0..passes {
                // The low bits of the hash chose the bucket, so the high half chooses the pass.
                let is_in_pass = |new_hash: u128| passes == 1 || (new_hash >> 64) % passes == pass;
                self.gather(bucket, is_in_pass, &mut log)
                    .map_err(file_error)?;
                visit_collisions(&log, &mut visit)?;
            }
        }
        Ok(())
    }

    /// Replaces `log` with those references of `bucket` whose new hash `is_wanted`.
    fn gather(
        &self,
        bucket: &Bucket,
        is_wanted: impl Fn(u128) -> bool,
        log: &mut Vec<u8>,
    ) -> io::Result<()> {
        log.clear();
        let mut take_from = |part: &[u8]| {
            for (logged, bytes) in read_all(part) {
                if is_wanted(logged.new_hash) {
                    log.extend_from_slice(bytes);
                }
            }
        };
        debug_assert!(self.file.is_some() || bucket.spilled.is_empty());
        if let Some(file) = &self.file {
            let mut bytes = Vec::new();
            for part in &bucket.spilled {
                bytes.resize(part.length, 0);
                read_exact_at(file, &mut bytes, part.offset)?;
                take_from(&bytes);
            }
        }
        take_from(&bucket.held);
        Ok(())
    }
}

/// Pairs the first node of each new reference in `log` with every later one that had another old
/// reference.
fn visit_collisions(log: &[u8], visit: &mut impl FnMut(Collision) -> Result<()>) -> Result<()> {
    let mut nodes: Vec<LoggedReference> = read_all(log).map(|(logged, _)| logged).collect();
    nodes.sort_unstable_by_key(|node| (node.new_hash, node.input, node.line));
    for group in nodes.chunk_by(|one, other| one.new_hash == other.new_hash) {
        let earlier = group[0];
        for &later in &group[1..] {
            if later.old_hash != earlier.old_hash {
                visit(Collision { earlier, later })?;
            }
        }
    }
    Ok(())
}
