//! A file, a pipe or any reader, with a name for messages and a look at its first bytes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Reporter, Rereader, os, temporary_failure, temporary_file};
use crate::diagnostic::{Error, Result, Setting};
use crate::show::input_name;

const PEEK_SIZE: usize = 16 * 1024;

enum Source<'r> {
    File(File),
    Reader(Box<dyn Read + Send + 'r>),
}

pub(crate) struct Input<'r> {
    name: String,
    path: Option<PathBuf>,
    source: Source<'r>,
    /// Read from the source, and not yet handed on.
    head: Vec<u8>,
    /// Whether the source has ended. A terminal says so only once.
    ended: bool,
    skipped: u64,
    /// Hears how much of it has been through the pipeline.
    pub(super) progress: Reporter,
    /// Set if it may be mapped: what the process prints as it ends, should a page of the file vanish.
    pub(super) mapping_failure: Option<String>,
}

impl<'r> Input<'r> {
    fn new(name: String, source: Source<'r>) -> Self {
        Self {
            name,
            path: None,
            source,
            head: Vec::new(),
            ended: false,
            skipped: 0,
            progress: Reporter::default(),
            mapping_failure: None,
        }
    }

    /// Has `reporter` count these bytes as they are worked on. Bytes that are read again are not counted.
    pub(crate) fn counted_by(self, reporter: &Reporter) -> Self {
        Self {
            progress: reporter.clone(),
            ..self
        }
    }

    /// Lets a large file be mapped and not read. See `os::Mapping` for who may ask that.
    pub(crate) fn allow_mapping(&mut self, failure_message: String) {
        self.mapping_failure = Some(failure_message);
    }

    pub(crate) fn from_reader(name: &str, reader: impl Read + Send + 'r) -> Self {
        Self::new(name.to_owned(), Source::Reader(Box::new(reader)))
    }

    /// The file at `path`, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let (name, file) = (
            input_name(path),
            if path == "-" {
                os::duplicate(io::stdin())
            } else {
                File::open(path)
            },
        );
        let file = file.map_err(|cause| Error::read(&name, &cause))?;
        let path = (path != "-").then(|| path.to_owned());
        Ok(Self {
            path,
            ..Self::new(name, Source::File(file))
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Its name with nothing escaped.
    pub(crate) fn label(&self) -> Vec<u8> {
        self.path
            .as_ref()
            .map_or(self.name.as_bytes(), |path| {
                path.as_os_str().as_encoded_bytes()
            })
            .to_vec()
    }

    /// Nothing for standard input, or for a reader.
    pub(crate) fn path(&self) -> Option<PathBuf> {
        self.path.clone()
    }

    /// What remains of a regular file, to be read apart from this.
    pub(crate) fn rereader(&self) -> Option<Rereader> {
        let offset = self.remaining_range()?.start;
        Some(Rereader::of_file(
            &self.name,
            self.file()?.try_clone().ok()?,
            offset,
        ))
    }

    /// As [`Self::rereader`], for any input. A pipe is read to its end first, into an anonymous file if it is long.
    pub(crate) fn rereader_or_spooled(&mut self) -> Result<Rereader> {
        const MOST_HELD: usize = 4 << 20;
        if let Some(rereader) = self.rereader() {
            return Ok(rereader);
        } else if self.peek(|head| head.len() > MOST_HELD)?.len() <= MOST_HELD {
            return Ok(Rereader::of_bytes(&self.name, self.head.clone()));
        }
        let failure = |cause: io::Error| {
            temporary_failure(&std::env::temp_dir(), &cause, Setting::TemporaryFolder)
        };
        let (mut file, mut block) = (
            temporary_file(&std::env::temp_dir()).map_err(failure)?,
            vec![0; MOST_HELD / 16],
        );
        while let length @ 1.. = self
            .read(&mut block)
            .map_err(|cause| Error::read(&self.name, &cause))?
        {
            file.write_all(&block[..length]).map_err(failure)?;
        }
        let copy = file
            .rewind()
            .and_then(|()| file.try_clone())
            .map_err(failure)?;
        (self.source, self.ended) = (Source::File(file), false);
        Ok(Rereader::of_file(&self.name, copy, 0))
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
            if self
                .file()
                .zip(left)
                .is_some_and(|(file, left)| !os::is_readable(file, left))
            {
                break;
            }
            let mut block = vec![0; PEEK_SIZE.max(self.head.len())];
            let read = self
                .read_source(&mut block)
                .map_err(|cause| Error::read(&self.name, &cause))?;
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
                (Err(cause), Some(file)) if cause.kind() == io::ErrorKind::WouldBlock => {
                    os::wait_until_readable(file)
                }
                (result, _) => return result,
            }
        }
        Ok(0)
    }

    /// Whether a read would return at once.
    pub(super) fn is_ready(&self) -> bool {
        !self.head.is_empty()
            || self.ended
            || self
                .file()
                .is_some_and(|file| os::is_readable(file, Duration::ZERO))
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
        let length = file
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file())?
            .len();
        Some(
            file.stream_position()
                .ok()?
                .checked_sub(self.head.len() as u64)?..length,
        )
    }

    /// Leaves a file that was read at offsets as if it had been read in order, for whoever shares it.
    pub(super) fn seek_to_end(&mut self) {
        self.head.clear();
        if let Some(mut file) = self.file() {
            let _ = file.seek(SeekFrom::End(0));
        }
    }
}

/// The size of the input at `path`, if that is a regular file. A FIFO is not opened to find out.
pub(crate) fn regular_size(path: &Path) -> Option<u64> {
    let about = if path == "-" {
        os::duplicate(io::stdin()).and_then(|file| file.metadata())
    } else {
        path.metadata()
    };
    about
        .ok()
        .filter(|about| about.is_file())
        .map(|about| about.len())
}

impl Read for Input<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.fill(room).map(|(length, _)| length)
    }
}
