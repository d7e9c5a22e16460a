//! Characters and pieces of strings.

use std::collections::HashMap;
use std::ops::Range;

use super::{integer_or, span};
use crate::m::Machine;
use crate::m::fault::Run;
use crate::m::repertoire::Repertoire;
use crate::m::value::{Str, Value};

/// Eight bytes at a time: subtracting one from each borrows only where a byte is zero.
#[inline(always)]
fn position_in_words(string: &[u8], byte: u8) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, rest) = string.as_chunks::<8>();
    let in_word = |(index, word): (usize, &[u8; 8])| {
        let differences = u64::from_le_bytes(*word) ^ (ONES * u64::from(byte));
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        (zeros != 0).then(|| 8 * index + zeros.trailing_zeros() as usize / 8)
    };
    words
        .iter()
        .enumerate()
        .find_map(in_word)
        .or_else(|| Some(8 * words.len() + rest.iter().position(|&own| own == byte)?))
}

/// Most strings are too short for a vector search to pay for setting itself up.
#[inline(always)]
pub(in crate::m) fn position(string: &[u8], wanted: &[u8]) -> Option<usize> {
    match wanted {
        [byte] if string.len() <= 64 => position_in_words(string, *byte),
        [byte] => memchr::memchr(*byte, string),
        _ => memchr::memmem::find(string, wanted),
    }
}

#[inline]
fn characters(repertoire: &Repertoire, string: &Str, (skipped, taken): (usize, usize)) -> Range<usize> {
    if repertoire.is_bytewise(string) {
        return skipped.min(string.len())..(skipped + taken).min(string.len());
    }
    let start = repertoire.length_of(string, skipped);
    start..start + repertoire.length_of(&string[start..], taken)
}

/// Where the pieces lie, or how many more delimiters it would take to reach them.
#[inline]
pub(in crate::m) fn pieces(
    string: &[u8],
    delimiter: &[u8],
    (skipped, taken): (usize, usize),
) -> Result<Range<usize>, usize> {
    let next = |at: usize| position(&string[at..], delimiter).map(|found| at + found);
    let start =
        (0..skipped).try_fold(0, |at, index| next(at).map(|found| found + delimiter.len()).ok_or(skipped - index))?;
    let last = (1..taken).try_fold(start, |at, _| Some(next(at)? + delimiter.len()));
    Ok(start..last.and_then(next).unwrap_or(string.len()))
}

pub(super) fn extract(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let string = arguments[0].string();
    Ok(Value::text(&string[characters(&machine.repertoire, &string, span(&arguments[1..])?)]))
}

pub(super) fn piece(_: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let (string, delimiter, span) = (arguments[0].string(), arguments[1].string(), span(&arguments[2..])?);
    if delimiter.is_empty() || span.1 == 0 {
        return Ok(Value::EMPTY);
    }
    Ok(pieces(&string, &delimiter, span).map_or(Value::EMPTY, |range| Value::text(&string[range])))
}

fn splice(
    machine: &mut Machine,
    old: &[u8],
    replaced: Range<usize>,
    (padding, count): (&[u8], usize),
    new: &Value,
) -> Run<Value> {
    machine.check_length(padding.len().saturating_mul(count))?;
    machine.build(|string| {
        string.extend_from_slice(&old[..replaced.start]);
        (0..count).for_each(|_| string.extend_from_slice(padding));
        new.write(string);
        string.extend_from_slice(&old[replaced.end..]);
    })
}

/// `SET $EXTRACT`.
pub(in crate::m) fn set_extract(machine: &mut Machine, old: &Str, bounds: &[Value], new: &Value) -> Run<Value> {
    let span = span(bounds)?;
    let (replaced, missing) =
        (characters(&machine.repertoire, old, span), span.0.saturating_sub(machine.repertoire.count(old)));
    splice(machine, old, replaced, (b" ", missing), new)
}

/// `SET $PIECE`, whose arguments begin with the delimiter.
pub(in crate::m) fn set_piece(machine: &mut Machine, old: &Str, arguments: &[Value], new: &Value) -> Run<Value> {
    let (delimiter, span) = (arguments[0].string(), span(&arguments[1..])?);
    let (replaced, missing) = match span {
        (skipped, _) if delimiter.is_empty() => (if skipped == 0 { 0 } else { old.len() }..old.len(), 0),
        _ => pieces(old, &delimiter, span).map_or_else(|missing| (old.len()..old.len(), missing), |range| (range, 0)),
    };
    splice(machine, old, replaced, (&delimiter, missing), new)
}

pub(super) fn length(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let string = arguments[0].string();
    Ok(Value::integer(match arguments.get(1).map(Value::string) {
        None if machine.repertoire.is_bytewise(&string) => string.len(),
        None => machine.repertoire.count(&string),
        Some(delimiter) if delimiter.is_empty() => 0,
        Some(delimiter) => {
            std::iter::successors(Some(0), |&at| Some(at + position(&string[at..], &delimiter)? + delimiter.len()))
                .count()
        }
    }))
}

pub(super) fn find(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let (string, wanted, first) = (arguments[0].string(), arguments[1].string(), integer_or(arguments, 2, 1)?.max(1));
    if wanted.is_empty() {
        return Ok(Value::integer(first));
    }
    let start = characters(&machine.repertoire, &string, (first as usize - 1, 0)).start;
    let count = |end: usize| {
        if machine.repertoire.is_bytewise(&string) { end } else { machine.repertoire.count(&string[..end]) }
    };
    Ok(Value::integer(position(&string[start..], &wanted).map_or(0, |found| count(start + found + wanted.len()) + 1)))
}

pub(super) fn reverse(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let string = arguments[0].string();
    let characters = (!machine.repertoire.is_bytewise(&string)).then(|| machine.repertoire.characters(&string));
    machine.build(|reversed| {
        match characters {
            Some(characters) => characters.for_each(|character| reversed.extend(character.iter().rev())),
            None => reversed.extend_from_slice(&string),
        }
        reversed.reverse();
    })
}

/// `$TRANSLATE`'s second and third arguments, as a table.
pub(in crate::m) struct Translation {
    /// What each one-byte character becomes, if that is a byte.
    bytes: [u16; 256],
    others: HashMap<Vec<u8>, Vec<u8>>,
    /// Whether it changes only ASCII.
    is_ascii: bool,
    deletes: bool,
}

impl Translation {
    const DELETED: u16 = 0x100;
    const IN_OTHERS: u16 = 0x101;

    pub(in crate::m) fn new(repertoire: &Repertoire, old: &[u8], new: &[u8]) -> Self {
        let (mut table, mut is_set) = (
            Self {
                bytes: std::array::from_fn(|byte| byte as u16),
                others: HashMap::new(),
                is_ascii: old.is_ascii(),
                deletes: false,
            },
            [false; 256],
        );
        let mut partners = repertoire.characters(new);
        for character in repertoire.characters(old) {
            let partner = partners.next().unwrap_or_default();
            if let &[byte] = character {
                if std::mem::replace(&mut is_set[usize::from(byte)], true) {
                    continue;
                }
                table.bytes[usize::from(byte)] = if partner.len() > 1 {
                    Self::IN_OTHERS
                } else {
                    partner.first().map_or(Self::DELETED, |&byte| byte.into())
                };
            }
            if character.len() > 1 || partner.len() > 1 {
                table.others.entry(character.to_vec()).or_insert_with(|| partner.to_vec());
            }
        }
        table.deletes = table.bytes.contains(&Self::DELETED);
        table
    }

    /// Translates `text` from `start` on, if the table has only characters of one byte.
    #[inline]
    pub(in crate::m) fn apply_in_place(&self, text: &mut Vec<u8>, start: usize) -> Option<()> {
        let part =
            Some(&mut text[start..]).filter(|part| self.others.is_empty() && (self.is_ascii || part.is_ascii()))?;
        if !self.deletes {
            part.iter_mut().for_each(|byte| *byte = self.bytes[usize::from(*byte)] as u8);
            return Some(());
        }
        let mut kept = 0;
        for index in 0..part.len() {
            let image = self.bytes[usize::from(part[index])];
            if image != Self::DELETED {
                part[kept] = image as u8;
                kept += 1;
            }
        }
        text.truncate(start + kept);
        Some(())
    }

    pub(in crate::m) fn apply(&self, machine: &mut Machine, string: &Str) -> Run<Value> {
        let characters = machine.repertoire.characters(string);
        machine.build(|translated| {
            translated.extend_from_slice(string);
            if self.apply_in_place(translated, 0).is_some() {
                return;
            }
            translated.clear();
            for character in characters {
                match if let &[byte] = character { self.bytes[usize::from(byte)] } else { Self::IN_OTHERS } {
                    Self::DELETED => {}
                    Self::IN_OTHERS => {
                        translated.extend_from_slice(self.others.get(character).map_or(character, Vec::as_slice))
                    }
                    byte => translated.push(byte as u8),
                }
            }
        })
    }
}

/// Tables in variables are usually the same from call to call, so the last is kept.
pub(super) fn translate(machine: &mut Machine, arguments: &[Value]) -> Run<Value> {
    let (old, new) = (arguments[1].string(), arguments.get(2).unwrap_or(&Value::EMPTY).clone().into_string());
    let kept = machine.last_translation.take().filter(|last| last.0[..] == old[..] && last.1[..] == new[..]);
    let last = kept.unwrap_or_else(|| {
        Box::new((Str::clone(&old), new.clone(), Translation::new(&machine.repertoire, &old, &new)))
    });
    let translated = last.2.apply(machine, &arguments[0].string());
    machine.last_translation = Some(last);
    translated
}
