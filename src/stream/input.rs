//! An input: a file, a pipe or any reader, whose first bytes can be looked at before it is read.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::os;
use super::reporter::Reporter;
use crate::diagnostic::{Error, Result};
use crate::show::input_name;

/// How much the first look at an input reads. Later reads double what is held, so a long look takes
/// few of them, and a short one copies little.
const PEEK_SIZE: usize = 16 * 1024;

enum Source<'r> {
    /// Anything that has a descriptor, such as a regular file, a pipe or a terminal.
    File(File),
    Reader(Box<dyn Read + Send + 'r>),
}

/// A source of bytes, with the name that messages call it by.
pub(crate) struct Input<'r> {
    name: String,
    path: Option<PathBuf>,
    source: Source<'r>,
    /// The bytes that have been peeked at. They come before whatever is still in `source`.
    head: Vec<u8>,
    /// Whether `source` has ended. This is remembered because a terminal says so only once.
    has_source_ended: bool,
    /// How many bytes [`Self::skip`] has dropped.
    skipped: u64,
    progress: Reporter,
    /// Set by [`Self::allow_mapping`]. Without it the file is never mapped.
    mapping_failure_message: Option<String>,
}

/// What one read put in its buffer.
#[derive(Clone, Copy)]
pub(super) struct Filled {
    pub(super) length: usize,
    /// Whether the input is known to end after these bytes.
    pub(super) is_last: bool,
}

impl Filled {
    /// No bytes, and no more to come.
    pub(super) const END: Self = Self {
        length: 0,
        is_last: true,
    };
}

impl<'r> Input<'r> {
    fn new(name: String, source: Source<'r>) -> Self {
        Self {
            name,
            path: None,
            source,
            head: Vec::new(),
            has_source_ended: false,
            skipped: 0,
            progress: Reporter::default(),
            mapping_failure_message: None,
        }
    }

    pub(crate) fn from_reader(name: &str, reader: impl Read + Send + 'r) -> Self {
        Self::new(name.to_owned(), Source::Reader(Box::new(reader)))
    }

    /// Opens the file at `path`, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let name = input_name(path);
        let is_standard_input = path == "-";
        let opened = if is_standard_input {
            os::duplicate(io::stdin())
        } else {
            File::open(path)
        };
        let file = opened.map_err(|cause| Error::read(&name, &cause))?;
        let mut input = Self::new(name, Source::File(file));
        if !is_standard_input {
            input.path = Some(path.to_owned());
        }
        Ok(input)
    }

    /// Has `reporter` count this input's bytes as they go through the pipeline. Bytes that are read
    /// again through a `Rereader` are not counted.
    pub(crate) fn counted_by(self, reporter: &Reporter) -> Self {
        Self {
            progress: reporter.clone(),
            ..self
        }
    }

    pub(super) fn progress(&self) -> &Reporter {
        &self.progress
    }

    /// Lets the pipeline map a large file in place of reading it.
    ///
    /// If the file then shrinks, the process prints `failure_message` and ends. So this is only for
    /// a command that has nothing to clean up, and never for the library's callers.
    pub(crate) fn allow_mapping(&mut self, failure_message: String) {
        self.mapping_failure_message = Some(failure_message);
    }

    /// Returns `None` if the file may not be mapped.
    pub(super) fn mapping_failure_message(&self) -> Option<&str> {
        self.mapping_failure_message.as_deref()
    }

    /// Its name for messages, in which bytes that are not UTF-8 are escaped.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Its name with nothing escaped, for output that another program may read.
    pub(crate) fn raw_name(&self) -> Vec<u8> {
        match &self.path {
            Some(path) => path.as_os_str().as_encoded_bytes().to_vec(),
            None => self.name.as_bytes().to_vec(),
        }
    }

    /// Returns `None` for standard input and for a reader.
    pub(crate) fn path(&self) -> Option<PathBuf> {
        self.path.clone()
    }

    /// Returns `None` for a reader. A pipe counts as a file here.
    pub(super) fn file(&self) -> Option<&File> {
        match &self.source {
            Source::File(file) => Some(file),
            Source::Reader(_) => None,
        }
    }

    /// Reads ahead until `is_enough` accepts the bytes or the input ends, and returns all that has
    /// been read ahead. Those bytes are not consumed.
    pub(crate) fn peek(&mut self, is_enough: impl Fn(&[u8]) -> bool) -> Result<&[u8]> {
        let (head, _) = self.peek_within(None, is_enough)?;
        Ok(head)
    }

    /// As [`Self::peek`], but waits for a pipe no longer than `timeout` in all. Also returns
    /// whether the input ends after the bytes.
    pub(crate) fn peek_within(
        &mut self,
        timeout: Option<Duration>,
        is_enough: impl Fn(&[u8]) -> bool,
    ) -> Result<(&[u8], bool)> {
        let started = Instant::now();
        while !self.has_source_ended && !is_enough(&self.head) {
            if let Some(timeout) = timeout
                && let Some(file) = self.file()
                && !os::is_readable(file, timeout.saturating_sub(started.elapsed()))
            {
                break;
            }
            let mut block = vec![0; PEEK_SIZE.max(self.head.len())];
            let length = self
                .read_source(&mut block)
                .map_err(|cause| Error::read(&self.name, &cause))?;
            self.head.extend_from_slice(&block[..length]);
        }
        Ok((&self.head, self.has_source_ended))
    }

    /// The bytes that [`Self::peek`] has read so far. This reads no more.
    pub(crate) fn peeked(&self) -> &[u8] {
        &self.head
    }

    /// Drops the first `length` of the bytes that [`Self::peek`] has shown, such as a BOM. The
    /// offsets of chunks still count them.
    pub(crate) fn skip(&mut self, length: usize) {
        self.head.drain(..length);
        self.skipped += length as u64;
    }

    pub(super) fn skipped(&self) -> u64 {
        self.skipped
    }

    /// Waits for at least one byte or the end, and then takes as many bytes as are ready. It does
    /// not wait to fill `room`, so the lines of a slow pipe are handed on as they come.
    pub(super) fn fill(&mut self, room: &mut [u8]) -> io::Result<Filled> {
        let mut length = self.head.len().min(room.len());
        room[..length].copy_from_slice(&self.head[..length]);
        self.head.drain(..length);
        while length < room.len() && !self.has_source_ended && (length == 0 || self.is_ready()) {
            length += self.read_source(&mut room[length..])?;
        }
        let is_last = self.has_source_ended && self.head.is_empty();
        Ok(Filled { length, is_last })
    }

    /// Reads past the head, waiting if need be. Returns 0 only at the end.
    fn read_source(&mut self, room: &mut [u8]) -> io::Result<usize> {
        debug_assert!(!room.is_empty(), "an empty read would be taken for the end");
        while !self.has_source_ended {
            // The kind is not `Interrupted`, as callers would then try again.
            if os::is_interrupted() {
                return Err(io::ErrorKind::Other.into());
            }
            let result = match &mut self.source {
                Source::File(file) => file.read(room),
                Source::Reader(reader) => reader.read(room),
            };
            match (result, self.file()) {
                (Ok(0), _) => self.has_source_ended = true,
                (Err(cause), _) if cause.kind() == io::ErrorKind::Interrupted => {}
                // Another process that shares the pipe may have made it non-blocking.
                (Err(cause), Some(file)) if cause.kind() == io::ErrorKind::WouldBlock => {
                    os::wait_until_readable(file)
                }
                (result, _) => return result,
            }
        }
        Ok(0)
    }

    /// Whether a read is known to return at once. A reader cannot be asked.
    fn is_ready(&self) -> bool {
        !self.head.is_empty()
            || self.has_source_ended
            || self
                .file()
                .is_some_and(|file| os::is_readable(file, Duration::ZERO))
    }

    /// Whether a read is known to wait. A reader cannot be asked.
    pub(super) fn would_wait(&self) -> bool {
        self.file().is_some() && !self.is_ready()
    }

    /// The offsets of the bytes that have not been consumed, if this is a regular file.
    pub(super) fn remaining_range(&self) -> Option<Range<u64>> {
        let mut file = self.file()?;
        let metadata = file.metadata().ok()?;
        if !metadata.is_file() {
            return None;
        }
        // The file's own position is past the bytes that have only been peeked at.
        let position = file.stream_position().ok()?;
        let start = position.checked_sub(self.head.len() as u64)?;
        Some(start..metadata.len())
    }

    /// Marks a file as consumed after it was read by offsets, which does not move its position.
    /// Another process may share that position, as `cat` does in `(mcharset translate; cat) < f`.
    pub(super) fn seek_to_end(&mut self) {
        self.head.clear();
        if let Some(mut file) = self.file() {
            let _ = file.seek(SeekFrom::End(0));
        }
    }

    /// Goes on reading from `file`, once the present source has been consumed to its end.
    pub(super) fn continue_from(&mut self, file: File) {
        debug_assert!(self.has_source_ended && self.head.is_empty());
        self.source = Source::File(file);
        self.has_source_ended = false;
    }
}

impl Read for Input<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        Ok(self.fill(room)?.length)
    }
}

/// The metadata of the file at `path`, or of standard input for `-`. The file is not opened, as
/// opening a FIFO would wait for a writer.
pub(super) fn input_metadata(path: &Path) -> io::Result<Metadata> {
    if path == "-" {
        os::duplicate(io::stdin())?.metadata()
    } else {
        path.metadata()
    }
}

/// The size of the input at `path`, if that is a regular file.
pub(crate) fn regular_size(path: &Path) -> Option<u64> {
    match input_metadata(path) {
        Ok(metadata) if metadata.is_file() => Some(metadata.len()),
        _ => None,
    }
}

#[cfg(test)]
impl Input<'static> {
    /// An input that reads a pipe or a file that a test has opened.
    pub(super) fn from_descriptor(descriptor: impl Into<std::os::fd::OwnedFd>) -> Self {
        Self::new("test".to_owned(), Source::File(descriptor.into().into()))
    }

    /// An input that is a regular file, which holds `bytes`.
    pub(super) fn from_temporary_file(bytes: &[u8]) -> Self {
        let mut file = tempfile::tempfile().unwrap();
        io::Write::write_all(&mut file, bytes).unwrap();
        file.rewind().unwrap();
        Self::from_descriptor(file)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn peeked_bytes_are_read_again_and_skipped_ones_are_not() {
        let mut input = Input::from_reader("test", b"ab".chain(&b"cd"[..]).chain(&b"ef"[..]));
        assert_eq!(input.peek(|head| head.len() >= 3).unwrap(), b"abcd");
        input.skip(1);
        assert_eq!(io::read_to_string(input).unwrap(), "bcdef");
    }

    #[test]
    fn the_remaining_range_of_a_file_includes_what_was_only_peeked_at() {
        let mut input = Input::from_temporary_file(b"abcdef");
        input.peek(|head| !head.is_empty()).unwrap();
        assert_eq!(input.remaining_range(), Some(0..6));
        input.skip(2);
        assert_eq!(input.remaining_range(), Some(2..6));
    }

    #[test]
    fn an_open_pipe_gives_what_it_has_without_waiting_for_more() {
        let (reader, mut writer) = io::pipe().unwrap();
        let mut input = Input::from_descriptor(reader);
        writer.write_all(b"abc").unwrap();
        let peeked = input.peek_within(Some(Duration::from_millis(1)), |_| false);
        assert_eq!(peeked.unwrap(), (&b"abc"[..], false));

        let filled = input.fill(&mut [0; 10]).unwrap();
        assert_eq!(filled.length, 3);
        assert!(!filled.is_last);
        assert!(input.would_wait());

        drop(writer);
        assert!(input.fill(&mut [0; 10]).unwrap().is_last);
    }
}
