//! Byte order marks (BOMs), and the encoding that one picks for an input.

use super::codec::Codec;
use super::definition::Encoding;

/// The character that is a byte order mark when it begins an input.
pub(crate) const BOM: char = '\u{FEFF}';

/// The first mark that matches is taken, so UTF-32LE comes before UTF-16LE, whose mark begins it.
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

/// This mark picks no encoding, but it is skipped in input that is named as GB18030.
const GB18030_MARK: &[u8] = b"\x84\x31\x95\x33";

/// The mark of one Unicode encoding.
#[derive(Clone, Copy)]
pub(crate) struct Bom {
    pub(crate) bytes: &'static [u8],
    /// The encoding's name.
    pub(crate) encoding: &'static str,
}

impl Bom {
    /// Returns the mark that `head`, the start of an input, begins with.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        MARKS.into_iter().find(|mark| head.starts_with(mark.bytes))
    }

    /// Returns whether enough of an input has arrived to tell its mark. Waiting for just that much
    /// keeps a short first line on a slow pipe from being held up.
    pub(crate) fn is_decided(head: &[u8]) -> bool {
        let may_become = |mark: &[u8]| mark.len() > head.len() && mark.starts_with(head);
        !may_become(GB18030_MARK) && !MARKS.iter().any(|mark| may_become(mark.bytes))
    }
}

impl Encoding {
    /// Returns the encoding of an input that begins with `head`, and the length of its BOM.
    ///
    /// If no encoding is `named`, the BOM picks one, and with no BOM it is UTF-8. If the name
    /// leaves the byte order open, as `UTF-16` does, the BOM picks that.
    pub(crate) fn of_input(named: Option<&Self>, head: &[u8]) -> (Self, usize) {
        let encoding = if let Some(named) = named {
            named.in_byte_order_of(head)
        } else if let Some(mark) = Bom::of(head) {
            Self::named(mark.encoding).expect("each mark names an encoding of the catalog")
        } else {
            Self::utf8()
        };
        let bom_length = encoding.bom_length(head);
        (encoding, bom_length)
    }

    /// An encoding whose name leaves the byte order open is little-endian, unless `head` begins
    /// with a big-endian BOM.
    fn in_byte_order_of(&self, head: &[u8]) -> Self {
        if let Codec::Wide(wide) = self.codec()
            && wide.needs_bom()
        {
            let big_endian = Self::new(self.name(), Codec::Wide(wide.to_big_endian()));
            if big_endian.bom_length(head) > 0 {
                return big_endian;
            }
        }
        self.clone()
    }

    /// Returns the length of this encoding's BOM if `head` begins with it, and otherwise 0.
    fn bom_length(&self, head: &[u8]) -> usize {
        match self.encode_character(BOM) {
            Some(mark) if head.starts_with(&mark) => mark.len(),
            _ => 0,
        }
    }

    /// Returns whether the name promises a BOM, as plain `UTF-16` does.
    pub(crate) fn needs_bom(&self) -> bool {
        matches!(self.codec(), Codec::Wide(wide) if wide.needs_bom())
    }
}
