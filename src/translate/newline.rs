//! Rewrites line ends, and counts them to tell whether a lone CR was really one.

use super::options::Newline;
use crate::diagnostic::{Concern, Error, OptionProblem, Result};
use crate::encoding::{Buffer, Encoding};

// The two bytes of NEL, U+0085, in UTF-8.
const NEL_LEAD: u8 = 0xC2;
const NEL_TRAIL: u8 = 0x85;

#[derive(Clone)]
pub(super) struct NewlineRewriter {
    /// The line end to write.
    pub(super) ending: &'static str,
    /// Only in EBCDIC is U+0085 a line end. Elsewhere it is more often a misread ellipsis.
    reads_nel: bool,
}

impl NewlineRewriter {
    /// Fails if the target `to` cannot write `newline`.
    pub(super) fn new(newline: Newline, reads_nel: bool, to: &Encoding) -> Result<Self> {
        let ending = match newline {
            Newline::Lf => "\n",
            Newline::CrLf => "\r\n",
            Newline::Nel => "\u{85}",
        };
        if !to.has_all(ending) {
            let to = to.name().to_owned();
            return Err(Error::usage(OptionProblem::LineEndLacking { to }));
        }
        Ok(Self { ending, reads_nel })
    }

    /// Appends valid `text` with each of its line ends replaced, and adds those to `counts`.
    pub(super) fn rewrite(&self, text: &[u8], output: &mut Buffer, counts: &mut LineEndCounts) {
        // Where NEL is no line end, LF is sought twice, so that one search serves both cases.
        let third = if self.reads_nel { NEL_LEAD } else { b'\n' };
        let mut done = 0;
        for at in memchr::memchr3_iter(b'\n', b'\r', third, text) {
            // This is the second half of a line end that began with CR.
            if at < done {
                continue;
            }
            let length = match text[at..] {
                [b'\r', NEL_LEAD, NEL_TRAIL, ..] if self.reads_nel => 3,
                [b'\r', b'\n', ..] | [NEL_LEAD, NEL_TRAIL, ..] => 2,
                [NEL_LEAD, ..] => continue,
                _ => 1,
            };
            let is_lone_return = length == 1 && text[at] == b'\r';
            counts.count(is_lone_return);
            output.push(&text[done..at]);
            output.push(self.ending.as_bytes());
            done = at + length;
        }
        output.push(&text[done..]);
    }
}

/// Counts the line ends that have been rewritten.
#[derive(Clone, Copy, Default)]
pub(super) struct LineEndCounts {
    lone_returns: u64,
    others: u64,
    /// Whether the first line end was not a lone CR.
    began_with_other: bool,
}

impl LineEndCounts {
    fn count(&mut self, is_lone_return: bool) {
        self.began_with_other |= !is_lone_return && self.lone_returns == 0;
        self.lone_returns += u64::from(is_lone_return);
        self.others += u64::from(!is_lone_return);
    }

    /// Adds the counts of the text that follows.
    pub(super) fn add(&mut self, later: Self) {
        self.began_with_other |= later.began_with_other && self.lone_returns == 0;
        self.lone_returns += later.lone_returns;
        self.others += later.others;
    }

    /// Returns a concern if lone CRs were rewritten in a text whose lines end in some other way.
    /// They were then probably data inside a line.
    pub(super) fn concern(self) -> Option<Concern> {
        let ends_otherwise = self.began_with_other || self.others >= self.lone_returns;
        if self.lone_returns == 0 || !ends_otherwise {
            return None;
        }
        Some(Concern::LoneReturnsRewritten {
            count: self.lone_returns,
        })
    }
}
