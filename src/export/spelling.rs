//! How an export that is being written spells its strings and references, in any format.

use std::borrow::Cow;

use super::node::{Node, Term, TermSyntax};
use super::reference::is_canonic;
use crate::encoding::{Buffer, Encoding, Kernel, Shift};
use crate::m::zwrite::{self, Quoted};

/// The mode of the GT.M process that is to load an export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GtmMode {
    /// Strings are bytes.
    M,
    /// Strings are characters.
    Utf8,
}

impl GtmMode {
    /// Appends `string` as ZWRITE prints it in this mode.
    pub(crate) fn quote(self, string: &[u8], output: &mut Vec<u8>) {
        match self {
            Self::M => zwrite::quote_bytes(string, output),
            Self::Utf8 => zwrite::quote_utf8(string, output),
        }
    }

    /// Replaces `output` with the reference of `node`, in the one spelling that GT.M gives it.
    /// So `^A("1")`, `^A($C(49))` and `^A(1)`, which are one node, come out alike.
    pub(crate) fn write_canonic_reference(self, node: &Node, output: &mut Vec<u8>) {
        node.name().clone_into(output);
        for (index, subscript) in node.subscript_strings().enumerate() {
            output.push(if index == 0 { b'(' } else { b',' });
            if is_canonic(subscript) {
                output.extend_from_slice(subscript);
            } else {
                self.quote(subscript, output);
            }
        }
        if !node.subscripts.is_empty() {
            output.push(b')');
        }
    }

    /// Whether a character, which these `bytes` encode, is written between quotes, and not as
    /// `$C()`.
    pub(super) fn is_printable(self, character: char, bytes: &[u8]) -> bool {
        match self {
            Self::M => bytes.iter().all(|&byte| zwrite::is_printable_byte(byte)),
            Self::Utf8 => zwrite::is_printable(character.into()),
        }
    }
}

/// Most exports are ASCII around strings of any bytes, and are put together just as they are
/// written. One in EBCDIC or UTF-16 is put together in UTF-8, and then encoded whole in that
/// *carrier*.
#[derive(Clone)]
pub(crate) struct Spelling {
    pub(crate) mode: GtmMode,
    /// The line end, before any carrier encodes it.
    pub(crate) ending: Vec<u8>,
    pub(super) carrier: Option<Encoding>,
}

impl Spelling {
    /// The carrier, if it is a code page. Converted strings are then bytes of that page.
    pub(super) fn page(&self) -> Option<&Encoding> {
        match self.mode {
            GtmMode::M => self.carrier.as_ref(),
            GtmMode::Utf8 => None,
        }
    }

    /// A converted `string` as it is put into a line unquoted. Only a page's bytes need a change.
    pub(crate) fn spelled<'s>(&self, string: &'s [u8]) -> Cow<'s, [u8]> {
        let Some(page) = self.page() else {
            return string.into();
        };
        let mut text = Buffer::default();
        let mut decoder = page.decoder(Kernel::PLAIN, Shift::default());
        decoder.decode_with_bad_bytes(string, &mut text);
        text.to_vec().into()
    }

    /// Appends the name and the subscripts of `node`.
    #[inline]
    pub(super) fn write_reference(&self, node: &Node, line: &mut Vec<u8>) {
        line.extend_from_slice(node.name());
        if !node.subscripts.is_empty() {
            line.push(b'(');
            self.write_terms(node, &node.subscripts, line);
            line.push(b')');
        }
    }

    /// Appends `term`, which is one of `node`'s, as ZWRITE prints it.
    #[inline]
    pub(super) fn write_term(&self, node: &Node, term: &Term, line: &mut Vec<u8>) {
        match &term.syntax {
            TermSyntax::Bare => line.extend_from_slice(node.string(term)),
            TermSyntax::Quoted | TermSyntax::Raw => self.quote(node.string(term), line),
            TermSyntax::List(items) => {
                line.extend_from_slice(b"$lb(");
                self.write_terms(node, items, line);
                line.push(b')');
            }
        }
    }

    fn write_terms(&self, node: &Node, terms: &[Term], line: &mut Vec<u8>) {
        for (index, term) in terms.iter().enumerate() {
            if index > 0 {
                line.push(b',');
            }
            self.write_term(node, term, line);
        }
    }

    #[inline]
    fn quote(&self, string: &[u8], line: &mut Vec<u8>) {
        match self.page() {
            Some(page) => quote_in_page(page, string, line),
            None => self.mode.quote(string, line),
        }
    }

    /// Encodes `text`, which has been put together, as the file is to hold it.
    pub(crate) fn carried<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        let Some(carrier) = &self.carrier else {
            return text.into();
        };
        let mut bytes = Buffer::default();
        carrier.encoder(Kernel::best()).encode(text, &mut bytes);
        bytes.to_vec().into()
    }

    /// Whether [`Self::carried`] can encode all of `text`.
    pub(crate) fn can_carry(&self, text: &[u8]) -> bool {
        match &self.carrier {
            Some(carrier) => str::from_utf8(text).is_ok_and(|text| carrier.has_all(text)),
            None => true,
        }
    }
}

/// Quotes a `string` of the bytes of `page`. Its literals are written in UTF-8, for the carrier to
/// encode, and its `$C()` has the page's own codes.
fn quote_in_page(page: &Encoding, string: &[u8], line: &mut Vec<u8>) {
    let literal_of = |&byte: &u8| {
        let character = page.decode_character(&[byte])?;
        zwrite::is_printable(character.into()).then(|| String::from(character))
    };
    let literals: Vec<Option<String>> = string.iter().map(literal_of).collect();
    let pieces = literals
        .iter()
        .zip(string)
        .map(|(literal, &byte)| match literal {
            Some(text) => Quoted::Literal(text.as_bytes()),
            None => Quoted::Code(byte.into()),
        });
    zwrite::quote(pieces, line);
}
