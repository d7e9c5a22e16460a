//! Bytes to UTF-8.

use super::kernel::{self, Converted};
use super::{Buffer, Codec, Encoding, Kernel, Shift, Step, utf8, wide::Form};

/// Reads one stretch of input, which begins and ends at safe places.
#[derive(Clone, Copy)]
pub(crate) struct Decoder<'e> {
    encoding: &'e Encoding,
    kernel: Kernel,
    shift: Shift,
}

impl Encoding {
    pub(crate) fn decoder(&self, kernel: Kernel, shift: Shift) -> Decoder<'_> {
        Decoder {
            encoding: self,
            kernel,
            shift,
        }
    }

    /// The state after `bytes`, given the state before them.
    pub(crate) fn shift_after(&self, before: Shift, bytes: &[u8]) -> Shift {
        if self.is_stateful() {
            before.after(bytes)
        } else {
            before
        }
    }

    /// Appends part of a `line`, with what it takes to read that alone.
    pub(crate) fn push_excerpt(
        &self,
        line: &[u8],
        part: std::ops::Range<usize>,
        output: &mut Buffer,
    ) {
        let [before, after] =
            [part.start, part.end].map(|at| self.shift_after(Shift::Ascii, &line[..at]));
        output.push(if before == Shift::Ascii {
            &[]
        } else {
            before.escape_sequence()
        });
        output.push(&line[part]);
        output.push(if after == Shift::Ascii {
            &[]
        } else {
            Shift::Ascii.escape_sequence()
        });
    }

    pub(crate) fn is_stateful(&self) -> bool {
        matches!(*self.codec, Codec::Iso2022Jp(_))
    }
}

impl Decoder<'_> {
    /// What `bytes`, which must not be empty, begins with. This is the plain twin of every kernel.
    #[inline]
    pub(crate) fn step(&mut self, bytes: &[u8]) -> Step {
        match &*self.encoding.codec {
            Codec::Utf8 => utf8::step(bytes),
            Codec::Wide(codec) => codec.step(bytes),
            Codec::SingleByte(codec) => codec.step(bytes),
            Codec::EastAsian(codec) => codec.step(bytes),
            Codec::Iso2022Jp(euc_jp) => self.shift.step(euc_jp, bytes),
        }
    }

    /// Every step of `bytes`, with the bytes that it covers.
    pub(crate) fn steps(
        mut self,
        bytes: &[u8],
    ) -> impl Iterator<Item = (std::ops::Range<usize>, Step)> {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let step = self.step(bytes.get(start..).filter(|rest| !rest.is_empty())?);
            end = match step {
                Step::Character(_, length) | Step::Escape(length) | Step::Invalid(length) => {
                    start + length
                }
                Step::Incomplete => bytes.len(),
            };
            Some((start..end, step))
        })
    }

    /// Appends the text of `bytes` up to the first fault, and returns how many bytes that was.
    pub(crate) fn decode(&mut self, bytes: &[u8], text: &mut Buffer) -> usize {
        let Self {
            encoding, kernel, ..
        } = *self;
        if encoding.is_utf8() {
            let valid = self.valid_utf8(bytes);
            text.push(valid);
            return valid.len();
        }
        let fast = |bytes: &[u8], room: &mut [u8]| match &*encoding.codec {
            Codec::Wide(codec) if codec.form == Form::Utf32 => {
                kernel.utf32_to_utf8(codec.big_endian, bytes, room)
            }
            Codec::Wide(codec) => kernel.utf16_to_utf8(codec.big_endian, bytes, room),
            Codec::SingleByte(codec) => {
                codec.to_utf8.as_ref().map_or(Converted::NOTHING, |tables| {
                    kernel.bytes_to_utf8(tables, bytes, room)
                })
            }
            Codec::EastAsian(codec) => kernel.recode(
                &codec.decoding,
                &codec.decoded,
                &|pair| codec.decoded_entry(pair),
                bytes,
                room,
            ),
            Codec::Utf8 | Codec::Iso2022Jp(_) => Converted::NOTHING,
        };
        kernel::alternate(bytes, text, 3, fast, |bytes, text| {
            encoding
                .copy_ascii(kernel, bytes, text)
                .or_else(|| match self.step(bytes) {
                    Step::Character(character, length) => {
                        text.push_character(character);
                        Some(length)
                    }
                    Step::Escape(length) => Some(length),
                    Step::Invalid(_) | Step::Incomplete => None,
                })
        })
    }

    /// As [`Self::decode`], but UTF-8 is not copied: the text is in `bytes` or in `scratch`.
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

    /// The length of the invalid sequence that [`Self::decode`] stopped at. A chunk may end in one
    /// that looks merely incomplete, as the byte that ruled it out went to the next chunk.
    pub(crate) fn fault_length(mut self, bytes: &[u8]) -> usize {
        let padded: [u8; 8] = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        match self.step(&padded) {
            Step::Invalid(length) => length.min(bytes.len()),
            _ => bytes.len(),
        }
    }
}
