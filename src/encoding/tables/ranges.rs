//! Reads the notation of `mappings.txt`: ranges of keys with their values, in hexadecimal.
//!
//! | Range | Meaning |
//! |---|---|
//! | `A4:20AC` | The key A4 has the value 20AC |
//! | `C0-FF:410` | The key C0 has the value 410, C1 has 411, and so on up to FF |
//! | `8740-879C:` | These keys have no value, even if the table that this one corrects has one |

/// Consecutive keys that have consecutive values, or no values.
struct MappedRange {
    first_key: u32,
    last_key: u32,
    first_value: Option<u32>,
}

impl MappedRange {
    fn parse(text: &str) -> Self {
        let number = |digits| u32::from_str_radix(digits, 16).expect("the digits are hexadecimal");
        let (keys, value) = text.split_once(':').expect("a range has a colon");
        let (first_key, last_key) = keys.split_once('-').unwrap_or((keys, keys));
        Self {
            first_key: number(first_key),
            last_key: number(last_key),
            first_value: if value.is_empty() {
                None
            } else {
                Some(number(value))
            },
        }
    }

    fn value(&self, key: u32) -> Option<u32> {
        debug_assert!((self.first_key..=self.last_key).contains(&key));
        Some(self.first_value? + (key - self.first_key))
    }
}

/// A map from numbers to numbers. It can also say that a key has no value, or not mention the key.
pub(in crate::encoding) struct RangeMap {
    /// These are in ascending order, and do not overlap.
    ranges: Vec<MappedRange>,
}

impl RangeMap {
    /// Reads ranges with spaces between them. The generator wrote them, so they are valid.
    pub(super) fn parse(text: &str) -> Self {
        let ranges: Vec<MappedRange> = text
            .split_ascii_whitespace()
            .map(MappedRange::parse)
            .collect();
        debug_assert!(ranges.is_sorted_by(|one, next| one.last_key < next.first_key));
        Self { ranges }
    }

    /// Returns what the map says of `key`, or what `otherwise` gives if no range holds the key.
    pub(in crate::encoding) fn get_or(
        &self,
        key: u32,
        otherwise: impl FnOnce() -> Option<u32>,
    ) -> Option<u32> {
        let index = self.ranges.partition_point(|range| range.last_key < key);
        match self.ranges.get(index) {
            Some(range) if range.first_key <= key => range.value(key),
            _ => otherwise(),
        }
    }

    /// Yields each key that a range holds, in ascending order, with its value if it has one.
    pub(in crate::encoding) fn entries(&self) -> impl Iterator<Item = (u32, Option<u32>)> {
        self.ranges.iter().flat_map(|range| {
            let keys = range.first_key..=range.last_key;
            keys.map(|key| (key, range.value(key)))
        })
    }
}
