//! Exports of M systems: globals as ZWR or GO, and routine archives.
//!
//! An export is a header, and then a body of *records*. A record is one node, or a *filler*, which
//! is a blank line or an end mark. In a routine archive each line is a record. Nothing here runs M
//! code.
//!
//! Every command reads through [`Export`] and writes through [`ExportWriter`]. Neither knows one
//! format from another: what is special to a format is in its own file in `formats`.

mod codes;
mod collisions;
mod format_option;
mod formats;
mod header;
mod lists;
mod node;
mod parser;
mod plain;
mod reader;
mod recognise;
mod record;
mod reference;
mod spelling;
mod writer;

pub use format_option::Format;

pub(crate) use collisions::{Collision, CollisionLog, LoggedReference, ReferenceBatch};
pub(crate) use lists::{DEEPEST_LIST, as_bytes, as_characters, is_list};
pub(crate) use node::{Node, Term, TermSyntax};
pub(crate) use plain::{PlainRecord, PlainScanner};
pub(crate) use reader::Export;
pub(crate) use recognise::{Recognition, is_carrier, is_marked_as_utf8, recognise};
pub(crate) use record::Record;
pub(crate) use reference::{is_canonic, key_size, name_length};
pub(crate) use spelling::GtmMode;
pub(crate) use writer::{ExportWriter, NodeWriter};
