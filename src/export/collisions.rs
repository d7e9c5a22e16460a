//! Finds nodes that a conversion would make one, however far apart they are, in bounded memory.
//!
//! Each node that might collide is logged in one of many buckets, by a hash of its new reference.
//! A bucket that fills goes to an anonymous file. At the end the buckets are read one at a time.

use std::fs::File;
use std::io::{self, Write};

use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::diagnostic::{Error, Result, Setting};
use crate::stream::{read_exact_at, temporary_failure, temporary_file};

const BUCKETS: usize = 256;
const BUCKET_SIZE: usize = 32 * 1024;

/// A bucket larger than this is read in several passes, each for some of its hashes.
const PASS_SIZE: usize = 8 << 20;

/// The two hashes, the line, the input's number and the reference's length.
const FIXED: usize = 16 + 8 + 8 + 4 + 2;

/// A reference is logged only to be shown.
const LONGEST_SHOWN: usize = 400;

/// The nodes of one chunk, as they are logged.
#[derive(Default)]
pub(crate) struct ReferenceBatch(Vec<u8>);

/// A node as it was before the conversion.
#[derive(Clone, Copy)]
pub(crate) struct LoggedReference<'a> {
    new_hash: u128,
    old_hash: u64,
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

    /// `old` and `new` must each be the one spelling of their references.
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

/// Each sighting in `log`, with its own bytes.
fn read(mut log: &[u8]) -> impl Iterator<Item = (LoggedReference<'_>, &[u8])> {
    std::iter::from_fn(move || {
        let (new_hash, rest) = log.split_first_chunk()?;
        let (old_hash, rest) = rest.split_first_chunk()?;
        let (line, rest) = rest.split_first_chunk()?;
        let (input, rest) = rest.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let sighting = LoggedReference {
            new_hash: u128::from_le_bytes(*new_hash),
            old_hash: u64::from_le_bytes(*old_hash),
            input: u32::from_le_bytes(*input),
            line: u64::from_le_bytes(*line),
            reference: rest.get(..u16::from_le_bytes(*length).into())?,
        };
        Some((sighting, log.split_off(..FIXED + sighting.reference.len())?))
    })
}

#[derive(Default)]
struct Bucket {
    /// The offset and length of each part that is in the file.
    parts: Vec<(u64, usize)>,
    held: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct CollisionLog {
    buckets: Vec<Bucket>,
    file: Option<File>,
    length: u64,
}

fn failure(cause: io::Error) -> Error {
    temporary_failure(&std::env::temp_dir(), &cause, Setting::TemporaryFolder)
}

impl CollisionLog {
    pub(crate) fn add(&mut self, sightings: &ReferenceBatch) -> Result<()> {
        for (sighting, bytes) in read(&sightings.0) {
            self.buckets.resize_with(BUCKETS, Bucket::default);
            let bucket = &mut self.buckets[sighting.new_hash as usize % BUCKETS];
            if bucket.held.len() + bytes.len() > BUCKET_SIZE {
                let file = match &mut self.file {
                    Some(file) => file,
                    none => none.insert(temporary_file(&std::env::temp_dir()).map_err(failure)?),
                };
                file.write_all(&bucket.held).map_err(failure)?;
                bucket.parts.push((self.length, bucket.held.len()));
                self.length += bucket.held.len() as u64;
                bucket.held.clear();
            }
            bucket.held.extend_from_slice(bytes);
        }
        Ok(())
    }

    /// Has `visit` hear of each collision, in no useful order. A node that the input itself repeats is none.
    pub(crate) fn search(&self, mut visit: impl FnMut(Collision) -> Result<()>) -> Result<()> {
        let (mut part, mut chosen) = (Vec::new(), Vec::new());
        for bucket in &self.buckets {
            let passes = (bucket.parts.len() * BUCKET_SIZE / PASS_SIZE + 1) as u128;
            for pass in 0..passes {
                chosen.clear();
                let mut choose = |log: &[u8]| {
                    let wanted = read(log)
                        .filter(|(node, _)| passes == 1 || (node.new_hash >> 64) % passes == pass);
                    wanted.for_each(|(_, bytes)| chosen.extend_from_slice(bytes));
                };
                for (&(offset, length), file) in bucket.parts.iter().zip(self.file.iter().cycle()) {
                    part.resize(length, 0);
                    read_exact_at(file, &mut part, offset).map_err(failure)?;
                    choose(&part);
                }
                choose(&bucket.held);
                let mut nodes: Vec<LoggedReference> = read(&chosen).map(|(node, _)| node).collect();
                nodes.sort_unstable_by_key(|node| (node.new_hash, node.input, node.line));
                for group in nodes.chunk_by(|one, other| one.new_hash == other.new_hash) {
                    for &later in group
                        .iter()
                        .filter(|node| node.old_hash != group[0].old_hash)
                    {
                        visit(Collision {
                            earlier: group[0],
                            later,
                        })?;
                    }
                }
            }
        }
        Ok(())
    }
}
