//! How the lines of an input end.

use super::family::Family;
use crate::encoding::Kernel;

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

#[derive(Default)]
pub(super) struct LineEndCounts {
    line_feeds: usize,
    returns: usize,
    /// Those of the above that stand together.
    pairs: usize,
    ebcdic_nels: usize,
    has_utf8_nel: bool,
    ends_in_return: bool,
}

impl LineEndCounts {
    pub(super) fn add(&mut self, family: &Family, block: &[u8]) {
        let count = |unit: &[u8], bytes: &[u8]| Kernel::best().count_units(unit, bytes);
        let [line_feed, nel, carriage_return] = family.line_end_bytes();
        let (returns, pair) = (
            count(&[carriage_return], block),
            [carriage_return, line_feed],
        );
        self.line_feeds += count(&[line_feed], block);
        self.returns += returns;
        self.pairs += usize::from(self.ends_in_return && block.first() == Some(&line_feed));
        if returns > 0 {
            self.pairs += count(&pair, block) + count(&pair, &block[1..]);
        }
        if matches!(family, Family::Ebcdic) {
            self.ebcdic_nels += count(&[nel], block);
        } else if self.line_feeds == 0 {
            self.has_utf8_nel |= memchr::memmem::find(block, "\u{85}".as_bytes()).is_some();
        }
        self.ends_in_return = block.last() == Some(&carriage_return);
    }

    /// Outside EBCDIC, NEL counts only in Unicode text with no other line end: it is more often a misread `…`.
    pub(super) fn style(&self, is_unicode: bool) -> LineEndStyle {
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
