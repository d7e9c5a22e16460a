//! Unquotes a string such as `"caf"_$C(233)`. What the numbers stand for depends on the export.

use super::node::{Term, TermSyntax};
use crate::encoding::{Encoding, Step, utf8};
use crate::m::zwrite::{self, Piece};

/// What the numbers in `$C()` stand for.
#[derive(Clone)]
pub(super) enum CodeMeaning {
    /// Each is a byte, as in M mode.
    Bytes,
    /// Each is a character, as in UTF-8 mode.
    Characters,
    /// There is no header to tell. A number is a byte where the string so far ends in the middle of
    /// a UTF-8 character, and otherwise it is a character.
    BytesOrCharacters,
    /// Each is a code of the page that the file as a whole is in, such as EBCDIC.
    Page(Box<[Option<char>; 256]>),
}

/// Why a string could not be unquoted. Each place counts from the string's start.
pub(super) enum UnquoteFailure {
    /// What is written here is no part of a quoted string.
    Syntax { at: usize },
    /// The `$C()` code here is no character of the export's encoding.
    NoSuchCharacter { at: usize },
}

/// Unquotes the strings of one export.
#[derive(Clone, Copy)]
pub(super) struct Unquoter<'a> {
    pub(super) meaning: &'a CodeMeaning,
    /// The encoding that the unquoted strings are in.
    pub(super) encoding: &'a Encoding,
}

/// A string that is being put together at the end of a buffer.
struct GrowingString<'a> {
    buffer: &'a mut Vec<u8>,
    start: usize,
    /// Caché writes a character past U+FFFF as two UTF-16 codes. This is the first, until the
    /// second comes.
    high_surrogate: Option<u32>,
}

impl<'a> GrowingString<'a> {
    fn at_end_of(buffer: &'a mut Vec<u8>) -> Self {
        Self {
            start: buffer.len(),
            buffer,
            high_surrogate: None,
        }
    }

    /// Whether it ends in the middle of a UTF-8 character.
    fn ends_within_character(&self) -> bool {
        let string = &self.buffer[self.start..];
        // A character that is not whole has at most three bytes.
        let tail = &string[string.len().saturating_sub(3)..];
        let lead = tail.iter().rposition(|&byte| !utf8::is_continuation(byte));
        lead.is_some_and(|lead| utf8::step(&tail[lead..]) == Step::Incomplete)
    }
}

impl Unquoter<'_> {
    /// Appends the string that `source` begins with to `strings`, and returns its length in
    /// `source`.
    pub(super) fn unquote(
        self,
        source: &[u8],
        strings: &mut Vec<u8>,
    ) -> Result<usize, UnquoteFailure> {
        let mut string = GrowingString::at_end_of(strings);
        let mut first_refused = None;
        let length = zwrite::unquote_placed(source, |piece, at| {
            if !self.push(piece, &mut string) {
                first_refused.get_or_insert(at);
            }
        });
        let length = length.map_err(|at| UnquoteFailure::Syntax { at })?;
        if let Some(at) = first_refused {
            Err(UnquoteFailure::NoSuchCharacter { at })
        } else if string.high_surrogate.is_some() {
            Err(UnquoteFailure::NoSuchCharacter { at: 0 })
        } else {
            Ok(length)
        }
    }

    /// Appends `piece` to `string`, or returns false if the export's encoding cannot hold it.
    #[inline]
    fn push(self, piece: Piece, string: &mut GrowingString) -> bool {
        let code = match (piece, string.high_surrogate.take()) {
            (Piece::Literal(bytes), None) => {
                string.buffer.extend_from_slice(bytes);
                return true;
            }
            (Piece::Byte(byte), None) => {
                string.buffer.push(byte);
                return true;
            }
            (Piece::Code(high @ 0xD800..0xDC00), None) => {
                string.high_surrogate = Some(high);
                return true;
            }
            (Piece::Code(low @ 0xDC00..0xE000), Some(high)) => join_surrogates(high, low),
            (Piece::Code(code), None) => code,
            (_, Some(_)) => return false,
        };
        let character = match (self.meaning, u8::try_from(code)) {
            (CodeMeaning::Page(page), Ok(byte)) => page[usize::from(byte)],
            (CodeMeaning::Bytes, Ok(byte)) => {
                string.buffer.push(byte);
                return true;
            }
            (CodeMeaning::BytesOrCharacters, Ok(byte)) if string.ends_within_character() => {
                string.buffer.push(byte);
                return true;
            }
            _ => char::from_u32(code),
        };
        match character.and_then(|character| self.encoding.encode_character(character)) {
            Some(encoded) => {
                string.buffer.extend_from_slice(&encoded);
                true
            }
            None => false,
        }
    }

    /// Maps the string of `term` back to `line`, which it was read from.
    pub(super) fn source_map(self, line: &[u8], term: &Term) -> SourceMap {
        let start = term.source.start;
        let mut pieces = vec![MappedPiece {
            in_string: 0,
            in_line: start,
            is_literal: !matches!(term.syntax, TermSyntax::List(_)),
        }];
        if matches!(term.syntax, TermSyntax::Quoted) {
            let mut buffer = Vec::new();
            let mut string = GrowingString::at_end_of(&mut buffer);
            let unquoted = zwrite::unquote_placed(&line[term.source.clone()], |piece, at| {
                pieces.push(MappedPiece {
                    in_string: string.buffer.len(),
                    in_line: start + at,
                    is_literal: matches!(piece, Piece::Literal(_)),
                });
                self.push(piece, &mut string);
            });
            debug_assert!(unquoted.is_ok(), "the term has been parsed before");
        }
        SourceMap { pieces }
    }
}

/// Each surrogate holds ten bits of how far the character is past U+FFFF.
fn join_surrogates(high: u32, low: u32) -> u32 {
    const PAYLOAD_BITS: u32 = 10;
    const PAYLOAD_MASK: u32 = (1 << PAYLOAD_BITS) - 1;
    0x1_0000 + ((high & PAYLOAD_MASK) << PAYLOAD_BITS | (low & PAYLOAD_MASK))
}

/// Says where in its line each byte of an unquoted string is written, for messages.
pub(crate) struct SourceMap {
    /// In ascending order. The first begins at the string's start.
    pieces: Vec<MappedPiece>,
}

/// A literal, or one code of `$C()`.
struct MappedPiece {
    in_string: usize,
    in_line: usize,
    /// Whether it is written byte for byte. All the bytes of any other piece have one place.
    is_literal: bool,
}

impl SourceMap {
    /// The place in the line of the string's byte at `index`.
    pub(crate) fn place_of(&self, index: usize) -> usize {
        let begun = self
            .pieces
            .partition_point(|piece| piece.in_string <= index);
        let piece = &self.pieces[begun - 1];
        if piece.is_literal {
            piece.in_line + (index - piece.in_string)
        } else {
            piece.in_line
        }
    }
}
