//! What becomes of lines whose keys are equal.
//!
//! [`TieRule::compare`] defines the order of a sort. The merge and the check call it. `order`
//! reaches the same order through records, and `emit` by lengthening each key, so a new rule must
//! be taught to those two as well.

use std::cmp::Ordering;

use super::entry::KeyedLine;
use super::options::SortOptions;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TieRule {
    /// The lines stay in input order, as under `-s`.
    InputOrder,
    /// Only the first line in input order is kept, as under `-u`.
    KeepFirst,
    /// The lines stay in input order, and one is dropped only if the one before it is the same.
    KeepDistinct,
    /// The lines go by their own bytes. This is the default, as in GNU sort.
    Bytes,
    /// The lines go by their own bytes, from the greatest down, as under `-r`.
    ReversedBytes,
}

impl TieRule {
    pub(super) fn for_lines(options: &SortOptions) -> Self {
        if options.unique {
            Self::KeepFirst
        } else if options.stable {
            Self::InputOrder
        } else if options.reverse {
            Self::ReversedBytes
        } else {
            Self::Bytes
        }
    }

    /// The rule that takes this one's place in an export. Of two nodes with one reference the later
    /// wins when they are loaded, so their order is kept, and neither is dropped if they differ.
    pub(super) fn for_nodes(self) -> Self {
        match self {
            Self::KeepFirst => Self::KeepDistinct,
            _ => Self::InputOrder,
        }
    }

    #[inline]
    pub(super) fn drops_repeats(self) -> bool {
        matches!(self, Self::KeepFirst | Self::KeepDistinct)
    }

    /// Whether `entry` is dropped when it follows `previous`, under a rule that drops repeats.
    #[inline]
    pub(super) fn is_repeat(self, previous: &KeyedLine, entry: &KeyedLine) -> bool {
        debug_assert!(self.drops_repeats());
        previous.key == entry.key && (self == Self::KeepFirst || previous.content == entry.content)
    }

    /// Compares keys, and then applies the rule. The caller keeps equal entries in input order.
    #[inline]
    pub(super) fn compare(self, one: &KeyedLine, other: &KeyedLine) -> Ordering {
        one.key.cmp(other.key).then_with(|| match self {
            Self::InputOrder | Self::KeepFirst | Self::KeepDistinct => Ordering::Equal,
            Self::Bytes => one.content.cmp(other.content),
            Self::ReversedBytes => other.content.cmp(one.content),
        })
    }
}
