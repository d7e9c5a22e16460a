//! References to M code.

/// The standard's name for a function that a profile calls with one argument:
/// `$$LABEL^ROUTINE`, `$$^ROUTINE`, or an intrinsic one such as `$REVERSE`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Algoref(String);

impl Algoref {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_word = |word: &str| {
            !word.is_empty()
                && word
                    .strip_prefix('%')
                    .unwrap_or(word)
                    .chars()
                    .all(char::is_alphanumeric)
        };
        let (label, routine) = text
            .strip_prefix('$')?
            .split_once('^')
            .map_or((&text[1..], None), |(label, routine)| {
                (label, Some(routine))
            });
        let is_valid = match (label.strip_prefix('$'), routine) {
            (Some(label), Some(routine)) => {
                (label.is_empty() || is_word(label)) && is_word(routine)
            }
            (Some(label), None) => is_word(label),
            (None, routine) => is_word(label) && routine.is_none_or(is_word),
        };
        is_valid.then(|| Self(text.to_owned()))
    }
}

impl std::fmt::Display for Algoref {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}
