//! When two spellings are the same name.

/// Only so many characters of a name count, as in GT.M.
const NAME_LENGTH: usize = 31;

/// The part of a variable's, a label's or a routine's `name` that counts.
pub(in crate::m) fn significant(name: &[u8]) -> String {
    let name = String::from_utf8_lossy(name);
    name.chars().take(NAME_LENGTH).collect()
}
