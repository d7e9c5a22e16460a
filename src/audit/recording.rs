//! Keeps what advice needs of a pipe, which cannot be read a second time.

use std::io::{self, Read};

use crate::detect::{Detection, Detector};
use crate::stream::{Input, Rereader};

/// A longer pipe is not kept, as memory must not grow with the input. Its advice is then not tried.
const MOST_KEPT: usize = 8 << 20;

/// Reads an input, and shows its bytes to a detector on the way.
pub(super) struct Recording<'a, 'r> {
    input: &'a mut Input<'r>,
    detector: Detector,
    kept: Option<Vec<u8>>,
}

impl<'a, 'r> Recording<'a, 'r> {
    pub(super) fn new(input: &'a mut Input<'r>) -> Self {
        Self {
            input,
            detector: Detector::default(),
            kept: Some(Vec::new()),
        }
    }

    /// The input's bytes, if they were few enough, and its detection, if that is wanted.
    pub(super) fn finish(self, wants_detection: bool) -> (Option<Rereader>, Detection) {
        let found = if wants_detection {
            self.detector.finish()
        } else {
            Detection::default()
        };
        (
            self.kept
                .map(|bytes| Rereader::of_bytes(self.input.name(), bytes)),
            found,
        )
    }
}

impl Read for Recording<'_, '_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(room)?;
        self.detector.feed(&room[..length]);
        match &mut self.kept {
            Some(kept) if kept.len() + length <= MOST_KEPT => {
                kept.extend_from_slice(&room[..length])
            }
            _ => self.kept = None,
        }
        Ok(length)
    }
}
