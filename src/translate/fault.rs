//! What stopped a conversion, and the message that says so.

use crate::encoding::{Encoding, Extent, Kernel, Shift, Step};
use crate::error::{Error, character_name};
use crate::stream::Chunk;

pub(super) struct Fault {
    /// Where it is in its chunk.
    pub(super) at: usize,
    pub(super) problem: Problem,
}

pub(super) enum Problem {
    /// So many bytes that are not valid, perhaps only because the chunk ends after them.
    Invalid {
        length: usize,
        is_incomplete: bool,
    },
    Unmappable(char),
    /// The line as a whole could not be converted, for this reason.
    Failed(String),
}

fn byte_names(bytes: &[u8]) -> String {
    let numbers: Vec<String> = bytes.iter().map(|byte| format!("0x{byte:02X}")).collect();
    format!("byte{} {}", if bytes.len() == 1 { "" } else { "s" }, numbers.join(" "))
}

impl Fault {
    /// `before` is the extent of all the input before the fault.
    pub(super) fn report(
        &self,
        name: &str,
        before: Extent,
        chunk: &Chunk<Shift>,
        from: &Encoding,
        to: &Encoding,
    ) -> Error {
        const INVALID: &str = "--invalid skip, replace or escape";
        let (rest, offset) = (&chunk.bytes[self.at..], chunk.offset + self.at as u64);
        let message = match self.problem {
            Problem::Failed(ref reason) => reason.clone(),
            Problem::Invalid { is_incomplete: true, .. } if chunk.is_last => format!(
                "the input ends in the middle of a {} character, with {} at offset {offset}; \
                 it may be truncated or in another encoding (-f), or pass {INVALID}",
                from.name(),
                byte_names(rest),
            ),
            Problem::Invalid { length, .. } => {
                let reads = |wider: &Encoding| {
                    matches!(wider.decoder(Kernel::PLAIN, Shift::default()).step(rest), Step::Character(..))
                };
                let advice = match from.wider().find(reads) {
                    Some(wider) => format!("{0} has this code, so try -f {0}", wider.name()),
                    None => "name the input's encoding with -f".to_owned(),
                };
                let (bytes, verb) = (byte_names(&rest[..length]), if length == 1 { "is" } else { "are" });
                format!("{bytes} at offset {offset} {verb} not valid {}; {advice}, or pass {INVALID}", from.name())
            }
            Problem::Unmappable(character) => {
                let wider = to.wider().find(|wider| wider.has(character) && !wider.is_utf8());
                format!(
                    "{} at offset {offset} is not in {}{}; pass --unmappable translit, replace, skip, escape or xml",
                    character_name(character),
                    to.name(),
                    wider.map_or(String::new(), |wider| format!(" ({} has it)", wider.name())),
                )
            }
        };
        Error::data(format!("{name}:{}:{}: {message}", before.lines + 1, before.columns + 1))
    }
}
