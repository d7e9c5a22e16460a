//! Explains why a text does not match: how far the pattern got, and what it expected there.

use super::reach::Subject;
use super::tree::Tree;
use super::units::IndexedUnits;

/// The last column from which a pattern is tried. Each try may read the rest of the text, so
/// without a limit a long line would take quadratic time.
const LAST_COLUMN_TRIED: usize = 1000;

/// Where a text stopped matching.
pub(crate) struct Mismatch {
    /// The offset in bytes.
    pub(crate) at: usize,
    /// The atoms that could have taken the next character, as they were written.
    pub(crate) expected: Vec<String>,
    /// Whether the text could have ended there.
    pub(crate) could_end: bool,
}

impl Mismatch {
    /// Explains a pattern that must match from the start of `text`.
    pub(super) fn from_start(tree: &Tree, text: &IndexedUnits) -> Self {
        let mut subject = Subject::new(&tree.classes, &text.units);
        Attempt::new(tree, text, &mut subject, 0).mismatch
    }

    /// Explains a pattern that may start anywhere, by the leftmost try that matches the most.
    pub(super) fn from_best_column(tree: &Tree, text: &IndexedUnits) -> Self {
        let mut subject = Subject::new(&tree.classes, &text.units);
        let mut best = Attempt::new(tree, text, &mut subject, 0);
        for start in 1..=text.units.len().min(LAST_COLUMN_TRIED) {
            let attempt = Attempt::new(tree, text, &mut subject, start);
            if attempt.units_matched > best.units_matched {
                best = attempt;
            }
        }
        best.mismatch
    }
}

/// The result of trying the pattern from one column.
struct Attempt {
    units_matched: usize,
    mismatch: Mismatch,
}

impl Attempt {
    fn new(tree: &Tree, text: &IndexedUnits, subject: &mut Subject, start: usize) -> Self {
        let (ends, trace) = subject.after_with_trace(&tree.atoms, start);

        let mut reached = trace.reached;
        let mut expected = trace.expected;
        // If the whole pattern got further than any atom that had room for more, then only the end
        // of the text would have done.
        if let Some(last_end) = ends.last()
            && last_end > reached
        {
            reached = last_end;
            expected.clear();
        }

        let spell = |&spelling: &usize| tree.spellings[spelling].clone();
        Self {
            units_matched: reached - start,
            mismatch: Mismatch {
                at: text.byte_offset(reached),
                expected: expected.iter().map(spell).collect(),
                could_end: ends.has(reached),
            },
        }
    }
}
