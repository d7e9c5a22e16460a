//! Keys as text: for another engine to sort by, and for people to read.

use super::entry::{Block, KeyedLine, Ties};
use super::keys::KeyMaker;
use crate::collate::seal;
use crate::encoding::{Buffer, text};
use crate::lines::{LineFormat, TextBuffers};

pub(super) fn as_utf8(format: &LineFormat, bytes: &[u8]) -> String {
    text::show(format.text(bytes, &mut TextBuffers::default()))
}

/// Each line after its key in hexadecimal and a tab. The key also settles ties, as the bytes that
/// follow it have line ends, which a sort does not compare.
pub(super) fn with_keys(
    block: Block,
    format: &LineFormat,
    ties: Ties,
    lines_before: &mut u64,
) -> Buffer {
    let (mut output, mut key) = (Buffer::default(), Buffer::default());
    let is_verbatim = format.shows_ascii && format.terminator != b'\r';
    for entry in KeyedLine::all(block.entries) {
        key.clear();
        key.push(entry.key);
        seal(&mut key, 0, false);
        let start = key.len();
        match ties {
            Ties::InputOrder => key.push(&lines_before.to_be_bytes()),
            Ties::KeepFirst => {}
            Ties::KeepDistinct => key.push(entry.content),
            Ties::Bytes | Ties::ReversedBytes => {
                key.push(entry.content);
                seal(&mut key, start, ties == Ties::ReversedBytes);
            }
        }
        *lines_before += 1;
        let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
        key.iter()
            .for_each(|byte| output.push(&[digit(byte >> 4), digit(byte & 0x0F)]));
        output.push_byte(b'\t');
        if is_verbatim {
            output.push(entry.line);
        } else {
            output.push(as_utf8(format, entry.content).as_bytes());
            output.push_byte(if format.terminator == 0 { 0 } else { b'\n' });
        }
    }
    output
}

pub(super) fn explained(entry: &KeyedLine, format: &LineFormat, keys: &KeyMaker) -> String {
    let mut buffers = TextBuffers::default();
    let text = format.text(entry.content, &mut buffers);
    format!("{}\n{}", text::show(text), keys.describe(text))
}
