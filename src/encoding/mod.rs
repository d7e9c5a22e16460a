//! Encodings: bytes to characters and back, with glibc's names and tables.
//!
//! An [`Encoding`] is a name and a *codec*, which holds the tables and rules of one family of
//! encodings. Its [`Decoder`] turns bytes into *text*, which is valid UTF-8 held as bytes, and its
//! encoder does the reverse. Each codec has *plain* code that takes one character at a time, and
//! the vector kernels speed up what they can of that.
//!
//! | Files | Job |
//! |---|---|
//! | `utf8`, `wide`, `single_byte`, `east_asian` | The codecs, among which `codec` chooses |
//! | `definition`, `names`, `tables` | The `Encoding` type, and finding one by name |
//! | `decoder`, `encoder`, `kernel` | Converting many characters at once |
//! | `ascii`, `best_fit`, `bom` | An encoding's relation to ASCII, its stand-ins and its BOM |
//! | `line_ends`, `extent`, `cut`, `cluster` | Lines, columns and safe places to end a chunk |
//! | `sniff`, `magic` | What the first bytes of an input give away |
//! | `text`, `document` | Text that keeps its bad bytes, and reading small text files |

mod ascii;
mod best_fit;
mod bom;
mod buffer;
pub(crate) mod cluster;
mod code;
mod codec;
mod cut;
mod decoder;
mod definition;
mod document;
mod east_asian;
mod encoder;
mod extent;
pub(crate) mod kernel;
mod line_ends;
mod magic;
mod names;
mod single_byte;
pub(crate) mod sniff;
mod step;
mod tables;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod text;
pub(crate) mod utf8;
mod wide;

pub(crate) use bom::{BOM, Bom};
pub(crate) use buffer::Buffer;
pub(crate) use code::{Encoded, code_of};
pub(crate) use decoder::Decoder;
pub(crate) use definition::Encoding;
pub(crate) use document::{SourceFile, read_document};
pub(crate) use east_asian::{Shift, ShiftWriter};
pub(crate) use extent::Extent;
pub(crate) use kernel::Kernel;
pub(crate) use line_ends::{CONTROL_Z, LineEnds, NEL, RECORD_TRAILERS};
pub(crate) use magic::binary_format;
pub(crate) use names::{catalog, same_name};
pub(crate) use step::Step;
