//! Which characters are letters, and the places that a letter can have in a word.
//!
//! The benchmark that counts letters for `languages.txt` includes this file, so that counting and
//! scoring agree. It must import nothing, and a change to it calls for a new count.

/// How many values [`place`] has.
pub(super) const PLACES: usize = 6;

/// The small vowels of Latin, Cyrillic and Greek, and the letters that write vowels in Hebrew and
/// Arabic.
const VOWELS: &str =
    "aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýāăąēėęěīįıōőœūůűųơưаеиоуыэюяёєіїαεηιουωάέήίόύώאויاوي";

/// Whether `character` is Chinese, Japanese or Korean, and so is counted alone and not in a word.
pub(super) fn is_east_asian(character: char) -> bool {
    matches!(
        character,
        '\u{2E80}'..='\u{D7FF}' // From the radicals to the Hangul syllables.
            | '\u{F900}'..='\u{FAFF}' // Compatibility ideographs.
            | '\u{FF00}'..='\u{FFEF}' // Half-width and full-width forms.
            | '\u{20000}'..='\u{3FFFF}' // The two planes of ideographs.
    )
}

/// Whether `character` is part of a word in an alphabet.
pub(super) fn is_letter(character: char) -> bool {
    match character {
        // Unicode calls these alphabetic, but they are used as signs or are East Asian.
        'ª' | 'µ' | 'º' | 'ƒ' | '\u{2B0}'..='\u{2FF}' | '\u{2000}'.. => false,
        // Combining accents and Thai tone marks are not alphabetic, but stand inside words.
        '\u{300}'..='\u{36F}' | '\u{E47}'..='\u{E4E}' => true,
        _ => character.is_alphabetic(),
    }
}

/// `letter` in lower case, without any mark that lowering adds: `İ` gives `i`.
pub(super) fn small(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}

pub(super) fn is_vowel(small_letter: char) -> bool {
    VOWELS.contains(small_letter)
}

/// The number of a letter's place in its word. `follows_vowel` is `None` for the first letter.
///
/// | The letter | Is not the last | Is the last |
/// |---|---|---|
/// | Is the first | 0 | 1 |
/// | Follows a vowel | 2 | 3 |
/// | Follows another letter | 4 | 5 |
pub(super) fn place(follows_vowel: Option<bool>, is_last: bool) -> usize {
    let row = match follows_vowel {
        None => 0,
        Some(true) => 1,
        Some(false) => 2,
    };
    2 * row + usize::from(is_last)
}
