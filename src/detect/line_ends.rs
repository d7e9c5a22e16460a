//! Counts the line ends of an input, and names their style.

use super::family::{EBCDIC_NEL, Family};
use crate::encoding::Kernel;

/// How the lines of an input end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LineEndStyle {
    #[default]
    None,
    Lf,
    CrLf,
    Cr,
    Nel,
    Mixed,
}

impl LineEndStyle {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Lf => "LF",
            Self::CrLf => "CRLF",
            Self::Cr => "CR",
            Self::Nel => "NEL",
            Self::Mixed => "mixed",
        }
    }
}

/// The line ends in the blocks so far.
#[derive(Default)]
pub(super) struct LineEndCounts {
    line_feeds: usize,
    returns: usize,
    /// How many CRLFs there are. Each is also counted as a line feed and as a return.
    pairs: usize,
    ebcdic_nels: usize,
    /// This is looked for only until there is a line feed.
    has_utf8_nel: bool,
    /// Whether the last block ended in a CR, whose LF may begin the next.
    ends_in_return: bool,
}

impl LineEndCounts {
    /// Counts the input's next `block`. UTF-16 and UTF-32 must be decoded to UTF-8 first.
    pub(super) fn add(&mut self, family: &Family, block: &[u8]) {
        let count = |unit: &[u8], bytes: &[u8]| Kernel::best().count_units(unit, bytes);
        let line_feed = family.line_feed();
        let returns = count(b"\r", block);
        self.line_feeds += count(&[line_feed], block);
        self.returns += returns;

        if self.ends_in_return && block.first() == Some(&line_feed) {
            self.pairs += 1;
        }
        if returns > 0 {
            // The kernel counts only aligned units, so pairs at odd offsets take a second pass.
            let pair = [b'\r', line_feed];
            self.pairs += count(&pair, block) + count(&pair, &block[1..]);
        }
        self.ends_in_return = block.last() == Some(&b'\r');

        if family.is_ebcdic() {
            self.ebcdic_nels += count(&[EBCDIC_NEL], block);
        } else if self.line_feeds == 0 {
            self.has_utf8_nel |= memchr::memmem::find(block, "\u{85}".as_bytes()).is_some();
        }
    }

    /// The style of the line ends. Outside EBCDIC, NEL counts only in Unicode text that has no
    /// other line end, because it is more often a misread `…`.
    pub(super) fn style(&self, is_unicode: bool) -> LineEndStyle {
        debug_assert!(self.pairs <= self.line_feeds.min(self.returns));
        let counts = [
            (LineEndStyle::Lf, self.line_feeds - self.pairs),
            (LineEndStyle::CrLf, self.pairs),
            (LineEndStyle::Cr, self.returns - self.pairs),
            (LineEndStyle::Nel, self.ebcdic_nels),
        ];
        let mut found = counts.into_iter().filter(|&(_, count)| count > 0);
        match (found.next(), found.next()) {
            (None, _) if is_unicode && self.has_utf8_nel => LineEndStyle::Nel,
            (None, _) => LineEndStyle::None,
            (Some((style, _)), None) => style,
            (Some(_), Some(_)) => LineEndStyle::Mixed,
        }
    }
}
