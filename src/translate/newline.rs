//! Rewrites line ends.

use super::Newline;
use crate::diagnostic::{Error, OptionProblem, Result};
use crate::encoding::{Buffer, Encoding};

#[derive(Clone)]
pub(super) struct NewlineRewriter {
    pub(super) ending: &'static str,
    /// Only in EBCDIC is U+0085 a line end. Elsewhere it is more often a misread ellipsis.
    reads_nel: bool,
}

impl NewlineRewriter {
    pub(super) fn new(newline: Newline, reads_nel: bool, to: &Encoding) -> Result<Self> {
        let ending = match newline {
            Newline::Lf => "\n",
            Newline::CrLf => "\r\n",
            Newline::Nel => "\u{85}",
        };
        if !to.has_all(ending) {
            return Err(Error::usage(OptionProblem::LineEndLacking { to: to.name().to_owned() }));
        }
        Ok(Self { ending, reads_nel })
    }

    pub(super) fn rewrite(&self, text: &[u8], output: &mut Buffer) {
        let mut done = 0;
        for at in memchr::memchr3_iter(b'\n', b'\r', if self.reads_nel { 0xC2 } else { b'\n' }, text) {
            let length = match text[at..] {
                _ if at < done => continue,
                [b'\r', 0xC2, 0x85, ..] if self.reads_nel => 3,
                [b'\r', b'\n', ..] | [0xC2, 0x85, ..] => 2,
                [0xC2, ..] => continue,
                _ => 1,
            };
            output.push(&text[done..at]);
            output.push(self.ending.as_bytes());
            done = at + length;
        }
        output.push(&text[done..]);
    }
}
