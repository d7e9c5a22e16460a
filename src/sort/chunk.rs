//! What a thread makes of one chunk of input, whether that is lines or the nodes of an export.

use super::keys::KeyScratch;
use super::record::SortRecord;
use crate::diagnostic::Error;
use crate::encoding::Buffer;
use crate::lines::TextBuffers;

/// The entries (lines with their keys) of one chunk, and the buffers that make them. Each thread
/// has one, which it reuses.
#[derive(Default)]
pub(super) struct ChunkEntries {
    pub(super) text: TextBuffers,
    pub(super) key_scratch: KeyScratch,
    pub(super) entries: Buffer,
    /// The thread that makes the entries makes these too, while the entries are in its cache.
    pub(super) records: Vec<SortRecord>,
    /// Whether the input's last line stopped in the middle of a code unit.
    pub(super) was_padded: bool,
    /// What went wrong on the line after the last entry.
    pub(super) failure: Option<Error>,
}

impl ChunkEntries {
    pub(super) fn block(&self) -> EntryBlock<'_> {
        EntryBlock {
            entries: &self.entries,
            records: &self.records,
        }
    }
}

/// The finished entries of one chunk, in input order.
#[derive(Clone, Copy)]
pub(super) struct EntryBlock<'a> {
    pub(super) entries: &'a [u8],
    /// A record for each entry, with its offset in `entries`.
    pub(super) records: &'a [SortRecord],
}

/// What the chunks of an input showed, taken together.
#[derive(Default)]
pub(super) struct InputSummary {
    pub(super) saw_bad_bytes: bool,
    /// Whether the input ended in DOS's end-of-file mark.
    pub(super) had_control_z: bool,
}
