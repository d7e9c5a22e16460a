//! Writes mappings in the notation that `tables/ranges.rs` describes and reads.

use std::collections::BTreeMap;
use std::fmt;

/// One encoding's two parts in `mappings.txt`, each written by [`difference`].
pub struct Mapping {
    pub decoding: String,
    pub encoding: String,
}

/// Consecutive keys that have consecutive values, or no values.
struct MappedRange {
    first_key: u32,
    last_key: u32,
    first_value: Option<u32>,
}

impl MappedRange {
    /// Returns whether the range can grow to end at `key`, and still agree with `wanted`.
    fn can_reach(&self, key: u32, wanted: &BTreeMap<u32, u32>) -> bool {
        match (self.first_value, wanted.get(&key)) {
            (Some(first_value), Some(&value)) => {
                key == self.last_key + 1 && value == first_value + (key - self.first_key)
            }
            // A range without values may span a gap, if no key in the gap needs a value.
            (None, None) => wanted.range(self.last_key..key).next().is_none(),
            _ => false,
        }
    }
}

impl fmt::Display for MappedRange {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:X}", self.first_key)?;
        if self.last_key != self.first_key {
            write!(formatter, "-{:X}", self.last_key)?;
        }
        match self.first_value {
            Some(value) => write!(formatter, ":{value:X}"),
            None => write!(formatter, ":"),
        }
    }
}

/// Writes the ranges that turn `assumed` into `wanted`.
pub fn difference<K, V>(assumed: &BTreeMap<K, V>, wanted: &BTreeMap<K, V>) -> String
where
    K: Copy + Into<u32>,
    V: Copy + Into<u32>,
{
    let assumed = as_numbers(assumed);
    let wanted = as_numbers(wanted);
    let mut differing_keys: Vec<u32> = assumed.keys().chain(wanted.keys()).copied().collect();
    differing_keys.retain(|key| assumed.get(key) != wanted.get(key));
    differing_keys.sort_unstable();
    differing_keys.dedup();

    let mut ranges: Vec<MappedRange> = Vec::new();
    for key in differing_keys {
        match ranges.last_mut() {
            Some(range) if range.can_reach(key, &wanted) => range.last_key = key,
            _ => ranges.push(MappedRange {
                first_key: key,
                last_key: key,
                first_value: wanted.get(&key).copied(),
            }),
        }
    }
    let written: Vec<String> = ranges.iter().map(MappedRange::to_string).collect();
    written.join(" ")
}

fn as_numbers<K, V>(table: &BTreeMap<K, V>) -> BTreeMap<u32, u32>
where
    K: Copy + Into<u32>,
    V: Copy + Into<u32>,
{
    table
        .iter()
        .map(|(&key, &value)| (key.into(), value.into()))
        .collect()
}
