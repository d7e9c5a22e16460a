//! Writes mappings in the notation that `tables/runs.rs` reads.

use std::collections::BTreeMap;

/// `patches` as runs. A run of refusals may span any key that is not in use.
fn write(patches: &BTreeMap<u32, Option<u32>>, in_use: impl Fn(u32, u32) -> bool) -> String {
    let mut runs: Vec<(u32, u32, Option<u32>)> = Vec::new();
    for (&key, &value) in patches {
        match (runs.last_mut(), value) {
            (Some((_, last, None)), None) if !in_use(*last, key) => *last = key,
            (Some((first, last, Some(start))), Some(value))
                if key == *last + 1 && value == *start + key - *first =>
            {
                *last = key;
            }
            _ => runs.push((key, key, value)),
        }
    }
    let show = |&(first, last, value): &(u32, u32, Option<u32>)| {
        let keys = if first == last {
            format!("{first:X}")
        } else {
            format!("{first:X}-{last:X}")
        };
        format!(
            "{keys}:{}",
            value.map_or(String::new(), |value| format!("{value:X}"))
        )
    };
    runs.iter().map(show).collect::<Vec<_>>().join(" ")
}

/// The runs that turn `assumed` into `wanted`.
pub fn difference<K, V>(assumed: &BTreeMap<K, V>, wanted: &BTreeMap<K, V>) -> String
where
    K: Ord + Copy + Into<u32>,
    V: Eq + Copy + Into<u32>,
{
    let numbers = |table: &BTreeMap<K, V>| -> BTreeMap<u32, u32> {
        table
            .iter()
            .map(|(&key, &value)| (key.into(), value.into()))
            .collect()
    };
    let (assumed, wanted) = (numbers(assumed), numbers(wanted));
    let differing = assumed
        .keys()
        .chain(wanted.keys())
        .filter(|key| assumed.get(key) != wanted.get(key));
    let patches = differing
        .map(|key| (*key, wanted.get(key).copied()))
        .collect();
    write(&patches, |first, last| {
        wanted.range(first..last).next().is_some()
    })
}
