//! The bytes of an input, to be read again as often as needed.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use super::{Input, os};

/// Lets a job look through an input before it works on it, or try several options on it.
pub(crate) struct Rereader {
    name: String,
    source: Stored,
}

enum Stored {
    File(ReaderAt),
    Memory(Arc<[u8]>),
}

/// Reads a file without moving the position that its other readers share.
#[derive(Clone)]
struct ReaderAt {
    file: Arc<File>,
    offset: u64,
}

impl Rereader {
    /// The bytes of a regular `file` from `offset` on.
    pub(super) fn of_file(name: &str, file: File, offset: u64) -> Self {
        Self {
            name: name.to_owned(),
            source: Stored::File(ReaderAt {
                file: Arc::new(file),
                offset,
            }),
        }
    }

    pub(crate) fn of_bytes(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            name: name.to_owned(),
            source: Stored::Memory(bytes.into()),
        }
    }

    /// The input from its start. Each one that is opened has a position of its own.
    pub(crate) fn open(&self) -> Input<'static> {
        match &self.source {
            Stored::File(reader) => Input::from_reader(&self.name, reader.clone()),
            Stored::Memory(bytes) => Input::from_reader(&self.name, Cursor::new(Arc::clone(bytes))),
        }
    }
}

impl Read for ReaderAt {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        os::read_at(&self.file, room, self.offset).inspect(|&length| self.offset += length as u64)
    }
}
