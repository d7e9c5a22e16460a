//! Decides whether a sequence is surely garbled, or whether someone might have written it.
//!
//! A sequence is an accented letter and then one to three characters, most of them signs. Correct
//! text has that where a word ends in such a letter, as in `“CAFÉ”`, or goes on after an apostrophe
//! or a dash, as in `JOSÉ’s`. The rules here know those uses, and take all others for garbled.

use super::sequence::{LineCharacter, Sequences};

/// What people write straight after a word's last letter.
const CLOSERS: &str = "’”“‘»«›‹…®™©°²³¹†‡•¿¡";

/// What people write between two letters.
const JOINERS: &str = "’´–—·…\u{A0}\u{AD}";

/// The letters that windows-1252 makes of UTF-8's continuation bytes.
const LETTERS: &str = "ŠšŽžŒœŸ";

const NO_BREAK_SPACE: char = '\u{A0}';

/// Whether no one would write the sequence at `index` among the `sequences` of `line`.
pub(super) fn is_surely_garbled(
    line: &[LineCharacter],
    sequences: &Sequences,
    index: usize,
) -> bool {
    let sequence = &sequences.all[index];
    let in_line = SequenceInLine {
        before: &line[..sequence.range.start],
        own: &line[sequence.range.clone()],
        after: &line[sequence.range.end..],
    };
    debug_assert!(in_line.own.len() >= 2);

    let has_control = in_line.own.iter().any(|each| each.character.is_control());
    if has_control || sequences.touches_another(index) {
        return true;
    }
    match (in_line.first(), in_line.second()) {
        // These three begin most garbled characters: Latin-1's signs, its letters, and punctuation.
        ('Â', _) | ('â', '€') => true,
        ('Ã', _) => !in_line.may_end_portuguese_word(),
        // Any other sequence is weaker evidence, which correct text in the same line outweighs.
        _ if sequences.has_correct_non_ascii => false,
        _ if !may_stand_alone(sequence.original) => false,
        // French has a no-break space between a word and a sign, as in `« café »`.
        (_, NO_BREAK_SPACE) if in_line.own.len() > 2 => false,
        _ => !in_line.may_be_part_of_word(),
    }
}

/// The characters of a sequence, and those of its line on each side.
struct SequenceInLine<'l> {
    before: &'l [LineCharacter],
    own: &'l [LineCharacter],
    after: &'l [LineCharacter],
}

impl SequenceInLine<'_> {
    fn first(&self) -> char {
        self.own[0].character
    }

    fn second(&self) -> char {
        self.own[1].character
    }

    fn last(&self) -> char {
        self.own[self.own.len() - 1].character
    }

    fn ends_word(&self) -> bool {
        let next = self.after.first();
        next.is_none_or(|next| !next.character.is_alphabetic())
    }

    /// Whether a sequence that begins with `Ã` may be the end of a Portuguese word in capitals, and
    /// then a sign: `“IRMÃ”`.
    fn may_end_portuguese_word(&self) -> bool {
        let nearest = self.before.iter().rev().take(2);
        let capitals = nearest.take_while(|each| each.character.is_uppercase());
        let needed_capitals = match self.last() {
            '”' | '’' | '…' | '™' | '—' => 1,
            // These would be `û`, `î` and `à`, which often follow the capital that begins a word.
            '»' | '®' | NO_BREAK_SPACE => 2,
            _ => return false,
        };
        self.ends_word() && capitals.count() >= needed_capitals
    }

    /// Whether the sequence may be a letter of a word, and then what people write after a letter.
    fn may_be_part_of_word(&self) -> bool {
        let may_be_inside_word = |each: char| JOINERS.contains(each) || LETTERS.contains(each);
        let may_follow_letter = |each: char| CLOSERS.contains(each) || may_be_inside_word(each);
        let previous = self.before.last();
        let is_capital_after_small = self.first().is_uppercase()
            && previous.is_some_and(|previous| previous.character.is_lowercase());
        !is_capital_after_small
            && self.own[1..]
                .iter()
                .all(|each| may_follow_letter(each.character))
            && (self.ends_word() || may_be_inside_word(self.last()))
    }
}

/// Whether `character` is found among ASCII with none of its kind beside it. A Hebrew letter is
/// not, so a lone sequence that would be one is likelier to be correct as it stands.
fn may_stand_alone(character: char) -> bool {
    matches!(
        u32::from(character),
        ..0x250 // Latin.
            | 0x2B0..0x460 // Accents, Greek and everyday Cyrillic.
            | 0x1E00..0x2C00 // More Latin and Greek, punctuation and symbols.
            | 0x3000..0xD800 // Chinese, Japanese and Korean.
            | 0xF900..0x2_0000 // Compatibility forms, and the plane that has the emoji.
    )
}
