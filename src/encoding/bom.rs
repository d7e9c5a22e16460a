//! Byte order marks.

use super::{Codec, Encoding, Wide};

pub(crate) const BOM: char = '\u{FEFF}';

/// UTF-32LE comes before UTF-16LE, whose mark begins it.
const MARKS: [Bom; 5] = [
    Bom {
        bytes: b"\xEF\xBB\xBF",
        encoding: "UTF-8",
    },
    Bom {
        bytes: b"\xFF\xFE\0\0",
        encoding: "UTF-32LE",
    },
    Bom {
        bytes: b"\0\0\xFE\xFF",
        encoding: "UTF-32BE",
    },
    Bom {
        bytes: b"\xFF\xFE",
        encoding: "UTF-16LE",
    },
    Bom {
        bytes: b"\xFE\xFF",
        encoding: "UTF-16BE",
    },
];

/// The mark of a Unicode encoding.
#[derive(Clone, Copy)]
pub(crate) struct Bom {
    pub(crate) bytes: &'static [u8],
    pub(crate) encoding: &'static str,
}

impl Bom {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        MARKS.into_iter().find(|mark| head.starts_with(mark.bytes))
    }

    /// Whether enough of an input has arrived to tell its mark. No more is waited for, so that
    /// a short first line on a slow pipe is not held up.
    pub(crate) fn is_decided(head: &[u8]) -> bool {
        const GB18030: &[u8] = b"\x84\x31\x95\x33";
        !MARKS
            .iter()
            .map(|mark| mark.bytes)
            .chain([GB18030])
            .any(|mark| mark.len() > head.len() && mark.starts_with(head))
    }
}

impl Encoding {
    /// The encoding of an input that begins with `head`, and the length of its BOM. A BOM picks
    /// the encoding if none is `named`, and the byte order if the name leaves that open.
    pub(crate) fn of_input(named: Option<&Self>, head: &[u8]) -> (Self, usize) {
        let by_mark = || Self::named(Bom::of(head)?.encoding);
        let mut encoding = named.cloned().or_else(by_mark).unwrap_or_else(Self::utf8);
        if let Codec::Wide(wide @ Wide { marked: true, .. }) = *encoding.codec {
            let swapped = Self::new(
                encoding.name(),
                Codec::Wide(Wide {
                    big_endian: true,
                    ..wide
                }),
            );
            if swapped.bom_length(head) > 0 {
                encoding = swapped;
            }
        }
        let length = encoding.bom_length(head);
        (encoding, length)
    }

    fn bom_length(&self, head: &[u8]) -> usize {
        self.encode_character(BOM)
            .filter(|mark| head.starts_with(mark))
            .map_or(0, |mark| mark.len())
    }

    /// Whether the name promises a BOM, as plain `UTF-16` does.
    pub(crate) fn needs_bom(&self) -> bool {
        matches!(*self.codec, Codec::Wide(Wide { marked: true, .. }))
    }
}
