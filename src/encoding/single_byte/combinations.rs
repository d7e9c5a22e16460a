//! The sequences of a code page's bytes that decode as one character. In ISO 6937, for example,
//! the accent C2 and the letter 65 are `é`.

use crate::encoding::code::{Encoded, code_of};

/// The most bytes that combine into one character.
const LONGEST: usize = 3;

pub(super) struct Combination {
    /// The bytes, read as one big-endian number.
    pub(super) code: u32,
    pub(super) character: char,
}

/// All the combinations of one code page. Most pages have none.
pub(super) struct Combinations {
    /// These are in ascending order of code.
    sorted: Vec<Combination>,
    /// Whether each byte is ever the second of a combination. This spares most bytes the search.
    may_be_second: [bool; 256],
}

impl Combinations {
    pub(super) fn new(sorted: Vec<Combination>) -> Self {
        debug_assert!(sorted.is_sorted_by_key(|combination| combination.code));
        let mut may_be_second = [false; 256];
        for combination in &sorted {
            let bytes = Encoded::from_code(combination.code);
            debug_assert!((2..=LONGEST).contains(&bytes.len()));
            may_be_second[usize::from(bytes[1])] = true;
        }
        Self {
            sorted,
            may_be_second,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sorted.is_empty()
    }

    /// Returns the character and length of the longest combination that `bytes` begin with.
    #[inline]
    pub(super) fn longest_at_start(&self, bytes: &[u8]) -> Option<(char, usize)> {
        let &[first, second, ..] = bytes else {
            return None;
        };
        // A leading NUL adds nothing to a code, so it would vanish into the combination after it.
        if !self.may_be_second[usize::from(second)] || first == 0 {
            return None;
        }
        for length in (2..=bytes.len().min(LONGEST)).rev() {
            let code = code_of(&bytes[..length]);
            if let Ok(index) = self.sorted.binary_search_by_key(&code, |known| known.code) {
                return Some((self.sorted[index].character, length));
            }
        }
        None
    }
}
