//! Finds the records that can be converted as text, with no unquoting.
//!
//! A record is *plain* if it is written as GT.M would write it, and would still be after each of
//! its characters was converted: `^A(1,"x")="café"`, but not `^A("1")=$C(233)`. Each format says
//! which of its records are plain, with the help of the scanner here.

use super::reference::{is_canonic, name_length, number_length};
use super::spelling::GtmMode;
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Encoding, Kernel, Shift, Step, utf8};

pub(crate) struct PlainRecord {
    pub(crate) reference_length: usize,
    /// The length of the whole record, with its last line end.
    pub(crate) length: usize,
}

/// Scans records for one conversion. Its input must be valid UTF-8 if that is the encoding.
pub(crate) struct PlainScanner<'a> {
    from: &'a Encoding,
    to: &'a Encoding,
    mode: GtmMode,
    kernel: Kernel,
    /// Whether lines end in CRLF, and not in LF.
    has_returns: bool,
    /// The bytes that a vector search stops at: quotes, control characters, and each byte that may
    /// begin a character that is not safe. Any character that begins with another byte is safe.
    stops: ByteSet,
    /// The bytes of ASCII that are no stops. A table is faster than a search for short subscripts.
    is_plain: [bool; 256],
}

/// Whether `character` can stand between quotes once it is converted: `to` has it, it is printable
/// there, and it does not become a quote.
#[inline]
fn is_safe(to: &Encoding, mode: GtmMode, character: char) -> bool {
    to.encode_character(character)
        .is_some_and(|code| mode.is_printable(character, &code) && *code != *b"\"")
}

/// Whether the characters of a node's layout are the same bytes before and after the conversion.
fn keeps_layout(from: &Encoding, to: &Encoding) -> bool {
    let stays = |byte: u8| {
        let character = from.decode_character(&[byte]);
        let code = character.and_then(|character| to.encode_character(character));
        code.is_some_and(|code| *code == [byte])
    };
    // Shift_JIS has other characters for `\` and `~`, which are no part of the layout.
    let printable = (b' '..=b'~').filter(|byte| !matches!(byte, b'\\' | b'~'));
    printable.chain(*b"\r\n").all(stays)
}

impl<'a> PlainScanner<'a> {
    /// Returns nothing if no record could be plain. Both exports must end their lines in `ending`.
    pub(super) fn new(
        from: &'a Encoding,
        to: &'a Encoding,
        mode: GtmMode,
        ending: &[u8],
        kernel: Kernel,
    ) -> Option<Self> {
        let has_usual_ending = matches!(ending, b"\n" | b"\r\n");
        if !has_usual_ending || from.is_stateful() || !keeps_layout(from, to) {
            return None;
        }
        let reads_as_safe = |bytes: &[u8]| {
            from.decode_character(bytes)
                .is_some_and(|character| is_safe(to, mode, character))
        };
        let stops = ByteSet::new(|byte| match byte {
            // A lead byte is passed only if all 64 of its two-byte characters are safe, so the
            // lead of a longer character always stops.
            0x80.. if from.is_utf8() => {
                !utf8::is_continuation(byte)
                    && !(0x80..=0xBF).all(|next| reads_as_safe(&[byte, next]))
            }
            // In an East Asian encoding the next byte may look like ASCII, and must be stepped
            // over.
            0x80.. if from.byte_characters().is_none() => true,
            _ => !reads_as_safe(&[byte]),
        });
        Some(Self {
            from,
            to,
            mode,
            kernel,
            has_returns: ending == b"\r\n",
            stops,
            is_plain: std::array::from_fn(|byte| byte < 0x80 && !stops.has(byte as u8)),
        })
    }

    /// The first place from `at` that has a quote, or anything that cannot stand between quotes.
    #[inline]
    pub(super) fn next_stop(&self, bytes: &[u8], mut at: usize) -> Option<usize> {
        loop {
            at += self.kernel.find_in_set(self.stops, &bytes[at..])?;
            // Quotes and line ends are by far the commonest stops, and need no decoding.
            if bytes[at] <= b'"' {
                return Some(at);
            }
            let mut decoder = self.from.decoder(self.kernel, Shift::default());
            match decoder.step(&bytes[at..]) {
                Step::Character(character, length) if is_safe(self.to, self.mode, character) => {
                    at += length;
                }
                _ => return Some(at),
            }
        }
    }

    /// The place just past the line end at `at`, if the export's usual line end is there.
    #[inline]
    pub(super) fn past_ending(&self, bytes: &[u8], at: usize) -> Option<usize> {
        match &bytes[at..] {
            [b'\n', ..] if !self.has_returns => Some(at + 1),
            [b'\r', b'\n', ..] if self.has_returns => Some(at + 2),
            _ => None,
        }
    }

    /// The length of the reference that `bytes` begin with, if it is a global's, all in ASCII, and
    /// each subscript is a canonic number or one literal. Such a reference is never changed.
    #[inline]
    pub(super) fn reference_length(&self, bytes: &[u8]) -> Option<usize> {
        let after_caret = bytes.strip_prefix(b"^")?;
        let name = &after_caret[..name_length(after_caret)];
        if name.is_empty() || !name.is_ascii() {
            return None;
        }
        let mut at = 1 + name.len();
        if bytes.get(at) != Some(&b'(') {
            return Some(at);
        }
        loop {
            // `at` is at the parenthesis or the comma that comes before a subscript.
            at += 1 + self.subscript_length(&bytes[at + 1..])?;
            match bytes.get(at) {
                Some(b',') => {}
                Some(b')') => return Some(at + 1),
                _ => return None,
            }
        }
    }

    #[inline]
    fn subscript_length(&self, bytes: &[u8]) -> Option<usize> {
        let [b'"', inner @ ..] = bytes else {
            return number_length(bytes);
        };
        let length = inner
            .iter()
            .position(|&byte| !self.is_plain[usize::from(byte)])?;
        // GT.M writes the subscript "1" without its quotes.
        if inner[length] != b'"' || is_canonic(&inner[..length]) {
            return None;
        }
        Some(length + 2)
    }
}
