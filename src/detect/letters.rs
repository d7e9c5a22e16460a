//! The places that a letter can have in a word. The program that counts letters shares this file.

/// First, after a vowel or after another letter; and in each case last or not.
pub(super) const PLACES: usize = 6;

const VOWELS: &str =
    "aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýāăąēėęěīįıōőœūůűųơưаеиоуыэюяёєіїαεηιουωάέήίόύώאויاوي";

/// Whether `character` is Chinese, Japanese or Korean, and so is counted alone and not in a word.
pub(super) fn is_east_asian(character: char) -> bool {
    matches!(character, '\u{2E80}'..='\u{D7FF}' | '\u{F900}'..='\u{FAFF}' | '\u{FF00}'..='\u{FFEF}' | '\u{20000}'..='\u{3FFFF}')
}

/// Whether `character` is part of a word in an alphabet.
pub(super) fn is_letter(character: char) -> bool {
    match character {
        'ª' | 'µ' | 'º' | 'ƒ' | '\u{2B0}'..='\u{2FF}' | '\u{2000}'.. => false,
        '\u{300}'..='\u{36F}' | '\u{E47}'..='\u{E4E}' => true,
        _ => character.is_alphabetic(),
    }
}

pub(super) fn small(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}

pub(super) fn is_vowel(small_letter: char) -> bool {
    VOWELS.contains(small_letter)
}

/// `follows_vowel` is nothing for the first letter of a word.
pub(super) fn place(follows_vowel: Option<bool>, is_last: bool) -> usize {
    2 * follows_vowel.map_or(0, |is_vowel| if is_vowel { 1 } else { 2 }) + usize::from(is_last)
}
