//! When two spellings are the same name.

/// Only so many characters of a name count, as in GT.M.
const NAME_LENGTH: usize = 31;

pub(super) fn significant(name: &[u8]) -> String {
    String::from_utf8_lossy(name)
        .chars()
        .take(NAME_LENGTH)
        .collect()
}

/// Whether `word` is one of `names`, which are between spaces.
pub(super) fn is_one_of(word: &str, names: &str) -> bool {
    names.split(' ').any(|name| name == word)
}
