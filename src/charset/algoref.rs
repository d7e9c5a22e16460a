//! The names by which a profile refers to M code.

/// An "algorithm reference", which is the standard's term for a function that a profile calls with
/// one argument.
///
/// It is an extrinsic function (`$$LABEL^ROUTINE`, `$$^ROUTINE` or `$$LABEL`), an intrinsic one
/// (`$REVERSE`) or one of a library (`$%UPPER^STRING`).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Algoref(String);

impl Algoref {
    /// Returns `None` if `text` has none of the forms. Whether the function exists is not checked.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let after_dollar = text.strip_prefix('$')?;
        let is_extrinsic = after_dollar.starts_with('$');
        let reference = after_dollar.strip_prefix('$').unwrap_or(after_dollar);

        let is_valid = match reference.split_once('^') {
            Some(("", routine)) => is_extrinsic && is_name(routine),
            Some((label, routine)) => is_name(label) && is_name(routine),
            None => is_name(reference),
        };
        if !is_valid {
            return None;
        }
        Some(Self(text.to_owned()))
    }
}

/// Whether `text` is letters and digits, of which the first may be a `%`.
fn is_name(text: &str) -> bool {
    let after_percent = text.strip_prefix('%').unwrap_or(text);
    !text.is_empty() && after_percent.chars().all(char::is_alphanumeric)
}

impl std::fmt::Display for Algoref {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}
