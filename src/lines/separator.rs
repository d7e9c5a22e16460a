//! The string that divides a line's text into fields.

use std::ops::Range;

use memchr::memmem::Finder;

use super::options::LineOptions;
use crate::diagnostic::{Error, OptionProblem, Result};
use crate::encoding::Encoding;

pub(crate) struct Separator {
    typed: Finder<'static>,
    /// What the input's encoding reads it back as, if that differs. Shift_JIS writes `~` as a byte
    /// that it reads as `‾`, so a user who types `~` must find that too.
    as_read: Option<Finder<'static>>,
}

impl LineOptions {
    /// Makes the separator that the user `typed`. One with a NUL makes NULs expected in the input.
    pub(crate) fn separator(&mut self, typed: &str) -> Result<Separator> {
        if typed.is_empty() {
            return Err(Error::usage(OptionProblem::EmptySeparator));
        }
        self.expects_nuls |= typed.contains('\0');
        let typed = self.composed(typed);
        let encoding = self.encoding.as_ref().unwrap_or(&self.codes.encoding);
        let as_read = match read_back(&typed, encoding) {
            Some(text) if text != typed => Some(Finder::new(&text).into_owned()),
            _ => None,
        };
        Ok(Separator {
            typed: Finder::new(&typed).into_owned(),
            as_read,
        })
    }
}

/// What `text` becomes when it is written in `encoding` and read again, a character at a time.
fn read_back(text: &str, encoding: &Encoding) -> Option<String> {
    if encoding.is_stateful() {
        return None;
    }
    text.chars()
        .map(|character| encoding.decode_character(&encoding.encode_character(character)?))
        .collect()
}

impl Separator {
    pub(crate) fn typed(&self) -> &[u8] {
        self.typed.needle()
    }

    /// The next separator at or after `start`, or an empty range at the end of `text`.
    #[inline]
    pub(crate) fn next(&self, text: &[u8], start: usize) -> Range<usize> {
        let find = |finder: &Finder, end: usize| {
            let found = start + finder.find(&text[start..end])?;
            Some(found..found + finder.needle().len())
        };
        let typed = find(&self.typed, text.len()).unwrap_or(text.len()..text.len());
        if let Some(as_read) = &self.as_read
            && let Some(earlier) = find(as_read, typed.start)
        {
            return earlier;
        }
        typed
    }

    /// Where the field begins that is `count` fields after the one at `start`. If there are too
    /// few fields, that is the end of `text`.
    #[inline]
    pub(crate) fn skip(&self, text: &[u8], start: usize, count: usize) -> usize {
        let mut at = start;
        for _ in 0..count {
            if at >= text.len() {
                return text.len();
            }
            at = self.next(text, at).end;
        }
        at
    }
}
