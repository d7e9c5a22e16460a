//! What divides a line's text into fields.

use std::ops::Range;

use memchr::memmem::Finder;

use super::LineOptions;
use crate::diagnostic::{Error, OptionProblem, Result};

pub(crate) struct Separator {
    typed: Finder<'static>,
    /// What the input's encoding reads it back as, if that differs: Shift_JIS writes `~` and reads `‾`.
    as_read: Option<Finder<'static>>,
}

impl LineOptions {
    pub(crate) fn separator(&mut self, typed: &str) -> Result<Separator> {
        if typed.is_empty() {
            return Err(Error::usage(OptionProblem::EmptySeparator));
        }
        self.expects_nuls |= typed.contains('\0');
        let (typed, encoding) = (
            self.composed(typed),
            self.encoding.as_ref().unwrap_or(&self.codes.encoding),
        );
        let read_back =
            |character: char| encoding.decode_character(&encoding.encode_character(character)?);
        let as_read = typed
            .chars()
            .map(read_back)
            .collect::<Option<String>>()
            .filter(|as_read| *as_read != typed && !encoding.is_stateful());
        Ok(Separator {
            typed: Finder::new(&typed).into_owned(),
            as_read: as_read.map(|text| Finder::new(&text).into_owned()),
        })
    }
}

impl Separator {
    pub(crate) fn typed(&self) -> &[u8] {
        self.typed.needle()
    }

    /// The next one at or after `start`, or an empty range at the end of `text`.
    #[inline]
    pub(crate) fn next(&self, text: &[u8], start: usize) -> Range<usize> {
        let find = |finder: &Finder, end: usize| {
            finder
                .find(&text[start..end])
                .map(|at| start + at..start + at + finder.needle().len())
        };
        let typed = find(&self.typed, text.len()).unwrap_or(text.len()..text.len());
        self.as_read
            .as_ref()
            .and_then(|as_read| find(as_read, typed.start))
            .unwrap_or(typed)
    }

    /// Where the field begins that is `count` fields after the one at `start`.
    #[inline]
    pub(crate) fn skip(&self, text: &[u8], start: usize, count: usize) -> usize {
        (0..count)
            .try_fold(start, |at, _| {
                (at < text.len()).then(|| self.next(text, at).end)
            })
            .unwrap_or(text.len())
    }
}
