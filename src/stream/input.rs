//! A file, a pipe or any reader, with a name for messages and a look at its first bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use super::os;
use crate::error::{Error, Result, path_name};

const PEEK_SIZE: usize = 4096;

enum Source<'r> {
    File(File),
    Reader(Box<dyn Read + Send + 'r>),
}

pub(crate) struct Input<'r> {
    name: String,
    /// The path's own bytes, for output that another program may read.
    path: Option<Vec<u8>>,
    source: Source<'r>,
    /// Read from the source, and not yet handed on.
    head: Vec<u8>,
    /// Whether the source has ended. A terminal says so only once.
    ended: bool,
    skipped: u64,
}

impl<'r> Input<'r> {
    fn new(name: String, source: Source<'r>) -> Self {
        Self { name, path: None, source, head: Vec::new(), ended: false, skipped: 0 }
    }

    pub(crate) fn from_reader(name: &str, reader: impl Read + Send + 'r) -> Self {
        Self::new(name.to_owned(), Source::Reader(Box::new(reader)))
    }

    /// The file at `path`, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let (name, file) = if path == "-" {
            ("<stdin>".to_owned(), os::duplicate(io::stdin()))
        } else {
            (path_name(path), File::open(path))
        };
        let file = file.map_err(|cause| Error::read(&name, &cause))?;
        let path = (path != "-").then(|| path.as_os_str().as_encoded_bytes().to_vec());
        Ok(Self { path, ..Self::new(name, Source::File(file)) })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Its name with nothing escaped.
    pub(crate) fn label(&self) -> Vec<u8> {
        self.path.clone().unwrap_or_else(|| self.name.clone().into())
    }

    pub(super) fn file(&self) -> Option<&File> {
        match &self.source {
            Source::File(file) => Some(file),
            Source::Reader(_) => None,
        }
    }

    /// The first bytes: as many as have arrived once `is_enough` says so, or the input ends.
    pub(crate) fn peek(&mut self, is_enough: impl Fn(&[u8]) -> bool) -> Result<&[u8]> {
        self.peek_within(None, is_enough).map(|(head, _)| head)
    }

    /// As [`Self::peek`], but a pipe is waited for no longer than `patience`. Also says whether the input has ended.
    pub(crate) fn peek_within(
        &mut self,
        patience: Option<Duration>,
        is_enough: impl Fn(&[u8]) -> bool,
    ) -> Result<(&[u8], bool)> {
        let started = Instant::now();
        while !self.ended && !is_enough(&self.head) {
            let left = patience.map(|patience| patience.saturating_sub(started.elapsed()));
            if self.file().zip(left).is_some_and(|(file, left)| !os::is_readable(file, left)) {
                break;
            }
            let mut block = vec![0; PEEK_SIZE.max(self.head.len())];
            let read = self.read_source(&mut block).map_err(|cause| Error::read(&self.name, &cause))?;
            self.head.extend_from_slice(&block[..read]);
        }
        Ok((&self.head, self.ended))
    }

    /// Drops bytes that [`Self::peek`] has shown. Offsets still count them.
    pub(crate) fn skip(&mut self, length: usize) {
        self.head.drain(..length);
        self.skipped += length as u64;
    }

    pub(super) fn skipped(&self) -> u64 {
        self.skipped
    }

    fn read_source(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while !self.ended {
            let result = match &mut self.source {
                Source::File(file) => file.read(room),
                Source::Reader(reader) => reader.read(room),
            };
            match (result, self.file()) {
                (Ok(0), _) => self.ended = true,
                (Err(cause), _) if cause.kind() == io::ErrorKind::Interrupted => {}
                (Err(cause), Some(file)) if cause.kind() == io::ErrorKind::WouldBlock => os::wait_until_readable(file),
                (result, _) => return result,
            }
        }
        Ok(0)
    }

    /// Whether a read would return at once.
    pub(super) fn is_ready(&self) -> bool {
        !self.head.is_empty() || self.ended || self.file().is_some_and(|file| os::is_readable(file, Duration::ZERO))
    }

    /// Whether it is known that a read would wait.
    pub(super) fn would_wait(&self) -> bool {
        self.file().is_some() && !self.is_ready()
    }

    /// Waits for some bytes, then takes as many as are ready. Also says whether the input has ended.
    pub(super) fn fill(&mut self, room: &mut [u8]) -> io::Result<(usize, bool)> {
        let mut filled = self.head.len().min(room.len());
        room[..filled].copy_from_slice(&self.head[..filled]);
        self.head.drain(..filled);
        while filled < room.len() && !self.ended && (filled == 0 || self.is_ready()) {
            filled += self.read_source(&mut room[filled..])?;
        }
        Ok((filled, self.ended && self.head.is_empty()))
    }

    /// The offsets that remain of a regular file, which threads can then read side by side.
    pub(super) fn remaining_range(&self) -> Option<Range<u64>> {
        let mut file = self.file()?;
        let length = file.metadata().ok().filter(|metadata| metadata.is_file())?.len();
        Some(file.stream_position().ok()?.checked_sub(self.head.len() as u64)?..length)
    }

    /// Leaves a file that was read at offsets as if it had been read in order, for whoever shares it.
    pub(super) fn seek_to_end(&mut self) {
        self.head.clear();
        if let Some(mut file) = self.file() {
            let _ = file.seek(SeekFrom::End(0));
        }
    }
}
