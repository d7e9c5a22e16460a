//! Guesses which name was meant by one that is not known.

/// The `known` name that `typed` is most likely a misspelling of, if any is close enough.
///
/// Case, hyphens, underscores and spaces are ignored. One edit is allowed for every three bytes
/// typed, rounded up, and swapping two neighbours is one edit. Of equally close names the first
/// wins.
pub(crate) fn nearest_name<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let simplify = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
    let typed = simplify(typed);
    let most_edits = typed.len().div_ceil(3);
    let (edits, nearest) = known
        .into_iter()
        .map(|name| (strsim::osa_distance(&typed, &simplify(name)), name))
        .min_by_key(|&(edits, _)| edits)?;
    if edits > most_edits {
        return None;
    }
    Some(nearest.to_owned())
}
