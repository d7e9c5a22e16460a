//! Keeps what advice needs of a pipe, which cannot be read a second time.

use std::io::{self, Read};

use crate::detect::Detector;
use crate::stream::{Input, Rereader};

/// A pipe of more bytes than this is not kept, as memory must not grow with the input. Its advice
/// is then not tried.
const LONGEST_KEPT: usize = 8 * 1024 * 1024;

/// Reads an input, and on the way shows its bytes to a detector and keeps a copy of them.
pub(super) struct Recording<'a, 'r> {
    input: &'a mut Input<'r>,
    detector: Detector,
    /// All the bytes so far. It is dropped for good once they are too many.
    copy: Option<Vec<u8>>,
}

impl<'a, 'r> Recording<'a, 'r> {
    pub(super) fn new(input: &'a mut Input<'r>) -> Self {
        Self {
            input,
            detector: Detector::default(),
            copy: Some(Vec::new()),
        }
    }

    /// The bytes that were read, if they were few enough to keep, and the detector that saw them
    /// all.
    pub(super) fn finish(self) -> (Option<Rereader>, Detector) {
        let name = self.input.name();
        let rereader = self.copy.map(|bytes| Rereader::of_bytes(name, bytes));
        (rereader, self.detector)
    }
}

impl Read for Recording<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(room)?;
        let bytes = &room[..length];
        self.detector.feed(bytes);
        match &mut self.copy {
            Some(copy) if copy.len() + length <= LONGEST_KEPT => copy.extend_from_slice(bytes),
            _ => self.copy = None,
        }
        Ok(length)
    }
}
