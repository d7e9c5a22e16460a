//! The test that selects a line, or the value of a node.

use std::ops::Range;
use std::sync::OnceLock;

use crate::diagnostic::Result;
use crate::lines::Separator;
use crate::pattern::{Filter, Lanes, Pattern};
use crate::profile::{LineCode, LineCodeRunner};

pub(super) struct Selector {
    pub(super) pattern: Pattern,
    /// A fast search for something that every match holds, if the pattern has such a thing.
    pub(super) filter: Option<Filter>,
    /// The pattern as a table that matches several lines at once. It is made when there is enough
    /// text to repay that, and is `None` if the pattern is too big.
    pub(super) lanes: OnceLock<Option<Lanes>>,
    /// The user's M expression. It takes the place of the pattern, which then matches everything.
    pub(super) expression: Option<LineCode>,
    /// Without one, the whole line is tested.
    pub(super) field: Option<TestedField>,
    /// Whether the lines that fail the test are the ones selected.
    pub(super) inverts: bool,
}

/// The part of each line that is tested, as `$PIECE` gives it.
pub(super) struct TestedField {
    pub(super) separator: Separator,
    /// It counts from 1.
    pub(super) number: usize,
}

impl Selector {
    /// Where in a line's `text` the part that is tested lies.
    #[inline]
    pub(super) fn tested_range(&self, text: &[u8]) -> Range<usize> {
        let Some(TestedField { separator, number }) = &self.field else {
            return 0..text.len();
        };
        let start = separator.skip(text, 0, number - 1);
        start..separator.next(text, start).start
    }

    /// Whether the pattern matches the tested part of `text`. The caller applies `inverts`.
    #[inline]
    pub(super) fn is_match(&self, text: &[u8]) -> bool {
        self.pattern.is_match(&text[self.tested_range(text)])
    }

    /// Whether `expression` is true of the tested part of `text`. The caller applies `inverts`.
    #[inline]
    pub(super) fn is_true(
        &self,
        expression: &LineCode,
        text: &[u8],
        runner: &mut LineCodeRunner,
    ) -> Result<bool> {
        expression.run(runner, |machine, hook| {
            machine.hook_truth(hook, &text[self.tested_range(text)])
        })
    }

    /// Where the pattern matches in the `text` of a selected line. Some pieces may be empty, and a
    /// line that was selected for not matching has none.
    pub(super) fn matching_pieces(&self, text: &[u8]) -> Vec<Range<usize>> {
        if self.inverts {
            return Vec::new();
        }
        let tested = self.tested_range(text);
        let pieces = self.pattern.pieces(&text[tested.clone()]);
        pieces
            .into_iter()
            .map(|piece| tested.start + piece.start..tested.start + piece.end)
            .collect()
    }
}
