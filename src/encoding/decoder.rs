//! Decoding: bytes in any encoding to UTF-8.
//!
//! A decoder stops at a *fault*, which is a sequence that is invalid or cut short. The caller
//! decides what becomes of that, skips it, and calls the decoder again.

use std::ops::Range;

use super::buffer::Buffer;
use super::code::{LONGEST_CHARACTER, zero_padded};
use super::definition::Encoding;
use super::east_asian::Shift;
use super::kernel::{self, Kernel};
use super::step::Step;

/// The most UTF-8 that a vector kernel makes of one byte, as of `€` in windows-1252.
const MAX_GROWTH: usize = 3;

/// Decodes one stretch of input, which must begin and end between characters.
#[derive(Clone, Copy)]
pub(crate) struct Decoder<'e> {
    encoding: &'e Encoding,
    kernel: Kernel,
    /// The character set in force after what has been decoded so far.
    shift: Shift,
}

impl Encoding {
    /// Makes a decoder for input at whose start `shift` is in force.
    pub(crate) fn decoder(&self, kernel: Kernel, shift: Shift) -> Decoder<'_> {
        Decoder {
            encoding: self,
            kernel,
            shift,
        }
    }

    /// Returns the character set in force after `bytes`, given the one before them.
    pub(crate) fn shift_after(&self, before: Shift, bytes: &[u8]) -> Shift {
        if self.is_stateful() {
            before.after(bytes)
        } else {
            before
        }
    }

    /// Appends `part` of an undecoded `line`, with any escape sequences that it needs in order to
    /// be read alone and to end in ASCII. The line is taken to begin in ASCII.
    pub(crate) fn push_excerpt(&self, line: &[u8], part: Range<usize>, output: &mut Buffer) {
        let at_start = self.shift_after(Shift::Ascii, &line[..part.start]);
        let at_end = self.shift_after(Shift::Ascii, &line[..part.end]);
        if at_start != Shift::Ascii {
            output.push(at_start.escape_sequence());
        }
        output.push(&line[part]);
        if at_end != Shift::Ascii {
            output.push(Shift::Ascii.escape_sequence());
        }
    }
}

impl Decoder<'_> {
    /// Decodes the start of `bytes`, which must not be empty. Every kernel must agree with this.
    #[inline]
    pub(crate) fn step(&mut self, bytes: &[u8]) -> Step {
        self.encoding.codec().step(&mut self.shift, bytes)
    }

    /// Yields every step of `bytes`, faults included, with the bytes that it covers.
    pub(crate) fn steps(mut self, bytes: &[u8]) -> impl Iterator<Item = (Range<usize>, Step)> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            if start >= bytes.len() {
                return None;
            }
            let step = self.step(&bytes[start..]);
            end = match step {
                Step::Character(_, length) | Step::Escape(length) | Step::Invalid(length) => {
                    start + length
                }
                Step::Incomplete => bytes.len(),
            };
            Some((start..end, step))
        })
    }

    /// Appends the text of `bytes` up to the first fault, and returns how many bytes it read.
    pub(crate) fn decode(&mut self, bytes: &[u8], text: &mut Buffer) -> usize {
        if self.encoding.is_utf8() {
            let valid = self.valid_utf8(bytes);
            text.push(valid);
            return valid.len();
        }
        let encoding = self.encoding;
        let kernel = self.kernel;
        kernel::alternate(
            bytes,
            text,
            MAX_GROWTH,
            |bytes, room| encoding.codec().decode_blocks(kernel, bytes, room),
            |bytes, text| self.decode_plainly(bytes, text),
        )
    }

    /// Decodes one step or a run of ASCII, and returns its length. Returns `None` at a fault.
    #[inline]
    fn decode_plainly(&mut self, bytes: &[u8], text: &mut Buffer) -> Option<usize> {
        if let Some(length) = self.encoding.copy_ascii(self.kernel, bytes, text) {
            return Some(length);
        }
        match self.step(bytes) {
            Step::Character(character, length) => {
                text.push_character(character);
                Some(length)
            }
            Step::Escape(length) => Some(length),
            Step::Invalid(_) | Step::Incomplete => None,
        }
    }

    /// Returns the text of `bytes` up to the first fault, and how many bytes it read. UTF-8 is
    /// borrowed from `bytes` without a copy, and anything else is decoded into `scratch`.
    pub(crate) fn text<'a>(
        &mut self,
        bytes: &'a [u8],
        scratch: &'a mut Buffer,
    ) -> (&'a [u8], usize) {
        if self.encoding.is_utf8() {
            let valid = self.valid_utf8(bytes);
            return (valid, valid.len());
        }
        scratch.clear();
        let read = self.decode(bytes, scratch);
        (scratch, read)
    }

    fn valid_utf8<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[..self.kernel.valid_utf8_length(bytes)]
    }

    /// Returns the length of the fault that `bytes` begin with, where [`Self::decode`] stopped.
    pub(crate) fn fault_length(mut self, bytes: &[u8]) -> usize {
        // A chunk may end in a sequence that looks merely incomplete, because the byte that ruled
        // it out went to the next chunk. Zeros stand in for that byte, so that the length does
        // not depend on where the input was cut.
        let padded: [u8; 2 * LONGEST_CHARACTER] = zero_padded(bytes);
        match self.step(&padded) {
            Step::Invalid(length) => length.min(bytes.len()),
            // In UTF-16 and UTF-32, the zeros may complete a unit that was cut short.
            _ => bytes.len(),
        }
    }
}
