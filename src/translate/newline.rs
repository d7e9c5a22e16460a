//! Rewrites line ends.

use super::Newline;
use crate::diagnostic::{Concern, Error, OptionProblem, Result};
use crate::encoding::{Buffer, Encoding};

#[derive(Clone)]
pub(super) struct NewlineRewriter {
    pub(super) ending: &'static str,
    /// Only in EBCDIC is U+0085 a line end. Elsewhere it is more often a misread ellipsis.
    reads_nel: bool,
}

/// The line ends that have been rewritten.
#[derive(Clone, Copy, Default)]
pub(super) struct RewrittenEnds {
    lone_returns: u64,
    others: u64,
    began_with_other: bool,
}

impl RewrittenEnds {
    fn count(&mut self, is_lone_return: bool) {
        self.began_with_other |= !is_lone_return && self.lone_returns == 0;
        self.lone_returns += u64::from(is_lone_return);
        self.others += u64::from(!is_lone_return);
    }

    pub(super) fn add(&mut self, later: Self) {
        self.began_with_other |= later.began_with_other && self.lone_returns == 0;
        self.lone_returns += later.lone_returns;
        self.others += later.others;
    }

    /// Something if the input's lines end otherwise, so that a lone CR was part of one.
    pub(super) fn concern(self) -> Option<Concern> {
        let ends_otherwise = self.began_with_other || self.others >= self.lone_returns;
        (self.lone_returns > 0 && ends_otherwise).then_some(Concern::LoneReturnsRewritten {
            count: self.lone_returns,
        })
    }
}

impl NewlineRewriter {
    pub(super) fn new(newline: Newline, reads_nel: bool, to: &Encoding) -> Result<Self> {
        let ending = match newline {
            Newline::Lf => "\n",
            Newline::CrLf => "\r\n",
            Newline::Nel => "\u{85}",
        };
        if !to.has_all(ending) {
            return Err(Error::usage(OptionProblem::LineEndLacking {
                to: to.name().to_owned(),
            }));
        }
        Ok(Self { ending, reads_nel })
    }

    pub(super) fn rewrite(&self, text: &[u8], output: &mut Buffer, ends: &mut RewrittenEnds) {
        let mut done = 0;
        for at in memchr::memchr3_iter(
            b'\n',
            b'\r',
            if self.reads_nel { 0xC2 } else { b'\n' },
            text,
        ) {
            let length = match text[at..] {
                _ if at < done => continue,
                [b'\r', 0xC2, 0x85, ..] if self.reads_nel => 3,
                [b'\r', b'\n', ..] | [0xC2, 0x85, ..] => 2,
                [0xC2, ..] => continue,
                _ => 1,
            };
            ends.count(length == 1 && text[at] == b'\r');
            output.push(&text[done..at]);
            output.push(self.ending.as_bytes());
            done = at + length;
        }
        output.push(&text[done..]);
    }
}
