//! What the capitals of a word cost, in bits.
//!
//! People write `word`, `Word` and `WORD`. A wrong code page often gives `woRd`, or swaps the cases
//! of a whole text, as KOI8-R and CP1251 do to each other.

/// The case of the letters that a word has had so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WordCase {
    /// No letter yet.
    Start,
    /// It ends in a lone capital: `M`.
    OneCapital,
    /// It ends in two or more capitals: `MU`.
    Capitals,
    /// It ends in a small letter outside ASCII, after a capital: `Mü`. Old programs put only ASCII
    /// in capitals, so this may go on as `MüLLER` as well as `Müller`.
    SmallAccent,
    /// It ends in any other small letter: `Mu`.
    Small,
}

/// Costs the words of one text in order, so that a text all in capitals pays for that only once.
#[derive(Default)]
pub(super) struct Capitals {
    /// Whether the last word of two or more letters ended in capitals.
    follows_capitals: bool,
}

impl Capitals {
    /// The cost of the capitals in the text's next `word`.
    pub(super) fn cost_of_next(&mut self, word: &[char]) -> f32 {
        let mut case = WordCase::Start;
        let mut total = 0.0;
        for &letter in word {
            if letter.is_uppercase() || letter.is_lowercase() {
                let (next_case, cost) = self.step(case, letter);
                case = next_case;
                total += cost;
            }
        }
        if word.len() > 1 {
            self.follows_capitals = case == WordCase::Capitals;
        }
        total
    }

    /// The case of a word once `letter` is added to it, and the cost of that.
    fn step(&self, case: WordCase, letter: char) -> (WordCase, f32) {
        use WordCase::{Capitals, OneCapital, Small, SmallAccent, Start};

        let by_last_word = |after_capitals: f32, otherwise: f32| {
            if self.follows_capitals {
                after_capitals
            } else {
                otherwise
            }
        };
        if letter.is_uppercase() {
            match case {
                Start => (OneCapital, by_last_word(0.5, 2.5)),
                OneCapital => (Capitals, by_last_word(0.0, 2.5)),
                Capitals => (Capitals, 0.0),
                // `MüL`
                SmallAccent if letter.is_ascii() => (Capitals, by_last_word(1.0, 5.0)),
                // `McD`
                Small if letter.is_ascii() => (OneCapital, 8.0),
                // `cafÉ`
                Small | SmallAccent => (OneCapital, 12.0),
            }
        } else {
            match case {
                Start => (Small, by_last_word(2.0, 0.0)),
                // `Mü`
                OneCapital if !letter.is_ascii() => (SmallAccent, by_last_word(1.0, 0.0)),
                // `GRü`
                Capitals if !letter.is_ascii() => (SmallAccent, 6.0),
                // `IDs`
                Capitals => (Small, 8.0),
                OneCapital | SmallAccent | Small => (Small, 0.0),
            }
        }
    }
}
