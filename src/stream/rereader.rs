//! Keeps the bytes of an input, so that they can be read again as often as needed.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, Write};
use std::sync::Arc;

use super::input::Input;
use super::os;
use super::temporary::{temporary_failure, temporary_file};
use crate::diagnostic::{Error, Result, Setting};

/// A pipe of up to this many bytes is kept in memory. A longer one costs a temporary file.
const MOST_KEPT_IN_MEMORY: usize = 4 << 20;

/// How many bytes are copied to that temporary file at a time.
const SPOOL_BLOCK_SIZE: usize = 256 * 1024;

/// Lets a job look through an input before it works on it, or try several options on it.
pub(crate) struct Rereader {
    name: String,
    storage: Storage,
}

enum Storage {
    File(OffsetReader),
    Memory(Arc<[u8]>),
}

/// Reads a file without moving the position that its other readers share.
#[derive(Clone)]
struct OffsetReader {
    file: Arc<File>,
    offset: u64,
}

impl Read for OffsetReader {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let length = os::read_at(&self.file, room, self.offset)?;
        self.offset += length as u64;
        Ok(length)
    }
}

impl Rereader {
    /// The bytes of a regular `file` from `offset` on.
    fn of_file(name: &str, file: File, offset: u64) -> Self {
        let file = Arc::new(file);
        Self {
            name: name.to_owned(),
            storage: Storage::File(OffsetReader { file, offset }),
        }
    }

    pub(crate) fn of_bytes(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            name: name.to_owned(),
            storage: Storage::Memory(bytes.into()),
        }
    }

    /// Opens the bytes at their start. Each input that is opened has a position of its own.
    pub(crate) fn open(&self) -> Input<'static> {
        match &self.storage {
            Storage::File(reader) => Input::from_reader(&self.name, reader.clone()),
            Storage::Memory(bytes) => {
                Input::from_reader(&self.name, Cursor::new(Arc::clone(bytes)))
            }
        }
    }
}

impl Input<'_> {
    /// A rereader of the bytes that have not been consumed, if this is a regular file. Using it
    /// consumes nothing of this input.
    pub(crate) fn rereader(&self) -> Option<Rereader> {
        let offset = self.remaining_range()?.start;
        let file = self.file()?.try_clone().ok()?;
        Some(Rereader::of_file(self.name(), file, offset))
    }

    /// As [`Self::rereader`], but for any input. A pipe is first read to its end and stored, and
    /// this input then gives the stored bytes.
    pub(crate) fn rereader_or_spooled(&mut self) -> Result<Rereader> {
        if let Some(rereader) = self.rereader() {
            return Ok(rereader);
        }
        let head = self.peek(|head| head.len() > MOST_KEPT_IN_MEMORY)?;
        if head.len() <= MOST_KEPT_IN_MEMORY {
            let bytes = head.to_vec();
            return Ok(Rereader::of_bytes(self.name(), bytes));
        }
        self.spool_to_file()
    }

    fn spool_to_file(&mut self) -> Result<Rereader> {
        let folder = std::env::temp_dir();
        let failure = |cause| temporary_failure(&folder, &cause, Setting::TemporaryFolder);
        let mut file = temporary_file(&folder).map_err(failure)?;
        // `io::copy` would not say whether it was the input or the temporary file that failed.
        let mut block = vec![0; SPOOL_BLOCK_SIZE];
        loop {
            match self.read(&mut block) {
                Ok(0) => break,
                Ok(length) => file.write_all(&block[..length]).map_err(failure)?,
                Err(cause) => return Err(Error::read(self.name(), &cause)),
            }
        }
        file.rewind().map_err(failure)?;
        let second_handle = file.try_clone().map_err(failure)?;
        self.continue_from(file);
        Ok(Rereader::of_file(self.name(), second_handle, 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_all(mut input: Input) -> Vec<u8> {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn a_file_is_reread_from_its_first_unconsumed_byte() {
        let mut input = Input::from_temporary_file(b"abcdef");
        input.peek(|head| !head.is_empty()).unwrap();
        input.skip(2);
        let rereader = input.rereader().unwrap();
        assert_eq!(read_all(rereader.open()), b"cdef");
        assert_eq!(read_all(input), b"cdef");
        assert_eq!(read_all(rereader.open()), b"cdef");
    }

    #[test]
    fn each_opened_input_has_its_own_position() {
        let of_file = Input::from_temporary_file(b"abcdef").rereader().unwrap();
        let of_bytes = Rereader::of_bytes("test", b"abcdef".to_vec());
        for rereader in [of_file, of_bytes] {
            let mut first = rereader.open();
            first.read_exact(&mut [0; 4]).unwrap();
            assert_eq!(read_all(rereader.open()), b"abcdef");
            assert_eq!(read_all(first), b"ef");
        }
    }

    #[test]
    fn a_reader_is_spooled_to_memory_or_to_a_file_and_can_still_be_read() {
        for length in [0, MOST_KEPT_IN_MEMORY, MOST_KEPT_IN_MEMORY + 1, 9 << 20] {
            let bytes: Vec<u8> = (0..length).map(|index| (index % 251) as u8).collect();
            let mut input = Input::from_reader("pipe", &bytes[..]);
            assert!(input.rereader().is_none());

            let rereader = input.rereader_or_spooled().unwrap();
            let is_in_memory = matches!(rereader.storage, Storage::Memory(_));
            assert_eq!(is_in_memory, length <= MOST_KEPT_IN_MEMORY);
            assert_eq!(rereader.open().name(), "pipe");
            assert!(read_all(rereader.open()) == bytes, "{length} bytes reread");
            assert!(read_all(input) == bytes, "{length} bytes read");
        }
    }
}
