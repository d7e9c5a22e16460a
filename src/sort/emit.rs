//! Prints lines after their keys, for another engine to sort by.

use super::chunk::EntryBlock;
use super::entry::KeyedLine;
use super::explain::as_utf8;
use super::ties::TieRule;
use crate::collate::seal;
use crate::encoding::Buffer;
use crate::lines::LineFormat;

/// Gives each line of `block` after its key in hexadecimal and a tab, and counts the lines in
/// `lines_emitted`.
pub(super) fn lines_with_keys(
    block: EntryBlock,
    format: &LineFormat,
    ties: TieRule,
    lines_emitted: &mut u64,
) -> Buffer {
    let mut output = Buffer::default();
    let mut key = Buffer::default();
    // The other engine must be able to find the tab and the line end. If it could not in the
    // input's own bytes, it gets UTF-8.
    let is_verbatim = format.ascii_is_searchable && format.terminator != b'\r';
    let ending = if format.terminator == 0 { 0 } else { b'\n' };
    for entry in KeyedLine::all(block.entries) {
        key.clear();
        push_full_key(&entry, ties, *lines_emitted, &mut key);
        *lines_emitted += 1;
        push_hexadecimal(&key, &mut output);
        output.push_byte(b'\t');
        if is_verbatim {
            output.push(entry.line);
        } else {
            output.push(as_utf8(format, entry.content).as_bytes());
            output.push_byte(ending);
        }
    }
    output
}

/// Writes to the empty `key` the entry's key and then what breaks its ties. That cannot be left to
/// the line after the tab, because it has a line end, which a sort does not compare.
#[inline]
fn push_full_key(entry: &KeyedLine, ties: TieRule, line_index: u64, key: &mut Buffer) {
    key.push(entry.key);
    seal(key, 0, false);
    let start = key.len();
    match ties {
        TieRule::InputOrder => key.push(&line_index.to_be_bytes()),
        TieRule::KeepFirst => {}
        TieRule::KeepDistinct => key.push(entry.content),
        TieRule::Bytes | TieRule::ReversedBytes => {
            key.push(entry.content);
            seal(key, start, ties == TieRule::ReversedBytes);
        }
    }
}

#[inline]
fn push_hexadecimal(bytes: &[u8], output: &mut Buffer) {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    for byte in bytes {
        output.push(&[digit(byte >> 4), digit(byte & 0x0F)]);
    }
}
