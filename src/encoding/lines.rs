//! Line ends and safe places in bytes that have not been decoded.

use super::{Buffer, Codec, EastAsian, Encoded, Encoding, Kernel, Shift, Step, cluster, utf8};

/// EBCDIC's own line end, byte 15.
pub(crate) const NEL: char = '\u{85}';

/// DOS's end-of-file mark.
pub(crate) const CONTROL_Z: u8 = 0x1A;

/// What may follow the last of some fixed records, and is no part of them.
pub(crate) const RECORD_TRAILERS: [&[u8]; 3] = [&[CONTROL_Z], b"\r\n", b"\n"];

const LONGEST_CHARACTER: usize = 4;

/// How far back a letter is looked for, to keep it with its accents.
const MOST_HELD: usize = 4096;

/// How an encoding writes the end of a line. Every search starts at a character boundary.
#[derive(Clone, Copy)]
pub(crate) enum LineEnds {
    /// Either byte, which is never part of another character.
    Bytes(u8, u8),
    /// A unit of UTF-16 or UTF-32.
    Unit(Encoded),
    Never,
}

impl LineEnds {
    /// `end` as an encoding writes it.
    pub(crate) fn only(end: Option<Encoded>) -> Self {
        match end {
            Some(unit) if unit.len() > 1 => Self::Unit(unit),
            Some(byte) => Self::Bytes(byte[0], byte[0]),
            None => Self::Never,
        }
    }

    /// The offset just past the first line end.
    #[inline]
    pub(crate) fn after_first(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Bytes(one, other) => memchr::memchr2(one, other, bytes).map(|at| at + 1),
            Self::Unit(unit) => unit_ends(unit, bytes).next(),
            Self::Never => None,
        }
    }

    /// The offset just past the last line end.
    pub(crate) fn after_last(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Self::Bytes(one, other) => memchr::memrchr2(one, other, bytes).map(|at| at + 1),
            Self::Unit(unit) => unit_ends(unit, bytes).next_back(),
            Self::Never => None,
        }
    }

    pub(crate) fn count(self, kernel: Kernel, bytes: &[u8]) -> usize {
        match self {
            Self::Bytes(one, other) if one == other => kernel.count_units(&[one], bytes),
            Self::Bytes(one, other) => {
                kernel.count_units(&[one], bytes) + kernel.count_units(&[other], bytes)
            }
            Self::Unit(unit) => kernel.count_units(&unit, bytes),
            Self::Never => 0,
        }
    }
}

fn unit_ends(unit: Encoded, bytes: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    let (size, lane) = (
        unit.len(),
        unit.iter().position(|&byte| byte != 0).unwrap_or(0),
    );
    let starts = memchr::memchr_iter(unit[lane], bytes)
        .filter(move |at| at % size == lane)
        .map(move |at| at - lane);
    starts
        .filter(move |&start| bytes[start..].starts_with(&unit))
        .map(move |start| start + size)
}

/// How far some input moves the cursor: line ends, and characters after the last of them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub(crate) lines: u64,
    pub(crate) columns: u64,
}

impl Extent {
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            lines: self.lines + next.lines,
            columns: next.columns + if next.lines == 0 { self.columns } else { 0 },
        }
    }
}

impl Encoding {
    pub(crate) fn is_ebcdic(&self) -> bool {
        self.byte_characters().is_some_and(|characters| {
            characters[0x40] == Some(' ') && characters[0x15] == Some(NEL)
        })
    }

    pub(crate) fn line_ends(&self) -> LineEnds {
        match LineEnds::only(self.encode_character('\n')) {
            LineEnds::Bytes(line_feed, _) if self.is_ebcdic() => LineEnds::Bytes(line_feed, 0x15),
            ends => ends,
        }
    }

    /// The extent of `bytes`, in which each fault counts as a character.
    pub(crate) fn measure(
        &self,
        kernel: Kernel,
        line_ends: LineEnds,
        shift: Shift,
        bytes: &[u8],
        scratch: &mut Buffer,
    ) -> Extent {
        let (lines, mut tail) = bytes.split_at(line_ends.after_last(bytes).unwrap_or(0));
        let mut decoder = self.decoder(kernel, self.shift_after(shift, lines));
        let mut columns = if self.byte_characters().is_some() {
            std::mem::take(&mut tail).len()
        } else {
            0
        };
        while !tail.is_empty() {
            let (text, read) = decoder.text(tail, scratch);
            columns += utf8::count_characters(text) + usize::from(read < tail.len());
            tail = &tail[read..];
            if !tail.is_empty() {
                tail = &tail[decoder.fault_length(tail)..];
            }
        }
        Extent {
            lines: line_ends.count(kernel, lines) as u64,
            columns: columns as u64,
        }
    }

    /// How much of `bytes` can be converted whatever follows: its whole lines, or failing that all
    /// but its last letter. That one waits because it may be half of a CRLF, or take another accent.
    pub(crate) fn safe_length(&self, shift: Shift, bytes: &[u8]) -> usize {
        self.safe_length_holding(shift, bytes, MOST_HELD)
    }

    /// As [`Self::safe_length`], but a run of accents is never cut, however long it is. A normal form
    /// puts a whole run in order, so the caller must let this hold back as much as a line.
    pub(crate) fn safe_length_for_normal_forms(&self, shift: Shift, bytes: &[u8]) -> usize {
        self.safe_length_holding(shift, bytes, bytes.len())
    }

    fn safe_length_holding(&self, shift: Shift, bytes: &[u8], most_held: usize) -> usize {
        self.line_ends().after_last(bytes).unwrap_or_else(|| {
            let found = [16, 2 * MOST_HELD]
                .into_iter()
                .find_map(|reach| self.last_letter(shift, bytes, reach, most_held));
            found.unwrap_or(0)
        })
    }

    /// Where the last letter begins, if that is within about `reach` of the end.
    fn last_letter(
        &self,
        shift: Shift,
        bytes: &[u8],
        reach: usize,
        most_held: usize,
    ) -> Option<usize> {
        let start = self.boundary_near_end(bytes, reach);
        let steps = self
            .decoder(Kernel::PLAIN, self.shift_after(shift, &bytes[..start]))
            .steps(&bytes[start..]);
        // The advice for an invalid byte depends on the next few, so they stay with it.
        let (mut held, mut earliest) = (None, if start > 0 { LONGEST_CHARACTER } else { 0 });
        for (range, step) in steps {
            let begins_letter = match step {
                Step::Character(character, _) => !cluster::joins_previous(character),
                Step::Invalid(_) => true,
                Step::Escape(_) | Step::Incomplete => false,
            };
            // A run of accents or escape sequences must not hold a letter back for ever.
            if begins_letter && range.start >= earliest
                || range.start > held.unwrap_or(0) + most_held
            {
                held = Some(range.start);
            }
            if matches!(step, Step::Invalid(_)) {
                earliest = range.start + LONGEST_CHARACTER;
            }
        }
        held.map(|held| start + held)
    }

    /// A character boundary that leaves about `reach` bytes after it, found without reading from the start.
    fn boundary_near_end(&self, bytes: &[u8], reach: usize) -> usize {
        let near = bytes.len().saturating_sub(reach);
        match &*self.codec {
            Codec::Utf8 => {
                // Three continuation bytes in a row end whatever began before them.
                let lead = (near.saturating_sub(3)..=near)
                    .rev()
                    .find(|&at| at == 0 || !utf8::is_continuation(bytes[at]));
                lead.unwrap_or(near)
            }
            // Half a surrogate pair reads as one invalid unit, and the steps after it are true.
            Codec::Wide(codec) => near - near % codec.unit_size(),
            Codec::SingleByte(_) if self.byte_characters().is_some() => near,
            Codec::EastAsian(_) => bytes[..near]
                .iter()
                .rposition(|&byte| byte < EastAsian::LOWEST_TRAIL)
                .unwrap_or(0),
            Codec::SingleByte(_) | Codec::Iso2022Jp(_) => 0,
        }
    }
}
