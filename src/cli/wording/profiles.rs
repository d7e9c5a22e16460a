//! The words for what is wrong in a profile file.

use super::message::Message;
use super::nested::NestedWording;
use super::options::{set, unknown_name};
use super::phrases::suggestion;
use crate::diagnostic::{Expected, ProfileProblem, ProfileWarning};
use crate::show::{character_name, counted};

/// The kind of TOML value that a key takes.
fn expected(expected: Expected) -> &'static str {
    match expected {
        Expected::String => "a string",
        Expected::Boolean => "true or false",
        Expected::Integer => "a whole number",
        Expected::List => "a list",
        Expected::Table => "a table",
        Expected::ListOfCharacters => "a list of characters such as [\"a-z\"]",
        Expected::TableOfReplacements => "a table such as { \"Œ\" = \"OE\" }",
        Expected::Nothing => "nothing",
    }
}

pub(super) fn problem(problem: &ProfileProblem, nested: NestedWording) -> Message {
    use ProfileProblem::*;
    let levels = |count: &usize| counted(*count as u64, "level");
    let sentence = match problem {
        // The file, its keys, and the profile that it extends.
        Syntax(words) => words.clone(),
        MissingKey { key, example } => format!("'{key}' is missing; add a line such as {example}"),
        UnknownKey {
            key,
            nearest: None,
            known,
        } => {
            format!(
                "unknown key '{key}'; the keys here are {}",
                known.join(", ")
            )
        }
        UnknownKey { key, nearest, .. } => format!("unknown key '{key}'{}", suggestion(nearest)),
        WrongType {
            key,
            expected: what,
            found,
        } => format!("'{key}' takes {} here, not this {found}", expected(*what)),
        NotOneOf { choices, nearest } => format!(
            "this is one of {}{}",
            choices.join(", "),
            suggestion(nearest)
        ),
        NotARoutine { otherwise } => {
            format!(
                "a string here calls M code, as \"$$LABEL^ROUTINE\" does; otherwise give {}",
                expected(*otherwise)
            )
        }
        NumberTooLarge => "this number is too large".to_owned(),
        NewerFormat { found, newest } => {
            format!("format {found} needs a newer mcharset; this one reads format {newest}")
        }
        NoSuchFormat { newest } => format!("there is no such format; write format = {newest}"),
        BadName => {
            "a name is a letter, then letters, digits and any of - _ % * . / + : $ ! @".to_owned()
        }
        UnknownProfile { name, nearest } => unknown_name("profile", name, nearest),
        UnreadableParent(cause) => return (nested.error)(cause),
        Cycle(names) => format!(
            "profiles extend each other in a circle: {}",
            names.join(" extends ")
        ),
        TooManyAncestors { limit } => format!("a profile may have at most {limit} ancestors"),

        // The encoding and its codes.
        UnknownEncoding { name, nearest } => {
            format!("unknown encoding '{name}'{}", suggestion(nearest))
        }
        StatefulEncoding => "a character has no one code in this encoding; give EUC-JP here, and \
                             this name to -E, -f or -t"
            .to_owned(),
        NumberingNotUnicode { encoding } => {
            format!("{encoding} is numbered by \"unicode\" or \"utf-16\"")
        }
        BadSubstitute => "the substitute is one character that the profile has".to_owned(),
        CodesNeedSingleBytes { encoding } => {
            format!("only a single-byte encoding's codes can be changed, and {encoding} is not one")
        }
        BadCode => "a code is a number from 0 to 255, such as 155 or 0x9B".to_owned(),
        CodesRunOver => "these characters run past code 255".to_owned(),

        // Pattern codes and conversions.
        PatternCodeIsE => "E matches every character, and cannot be changed".to_owned(),
        BadPatternCode => "a pattern code is one letter other than Y and Z, or a word with no Y \
                           between two, such as YVOWELY"
            .to_owned(),
        NothingToInherit => "there is no list here to inherit".to_owned(),
        BadSet(problem) => set(problem),
        CodeOutOfRange { last } => format!("this profile's codes run from 0 to {last}"),
        BadCodeRange => "a range of codes is its first and its last, such as [128, 159]".to_owned(),
        KeyIsNotOneCharacter => "a key here is one character; for more, use a routine".to_owned(),

        // The collation.
        AlgorithmWithLevels => {
            "an algorithm takes the place of levels and weights; give one or the other".to_owned()
        }
        LevelCount { limit } => format!("a collation has from 1 to {limit} levels"),
        NoSuchLevel { levels: count } => format!(
            "levels count from 1, and this collation has {}",
            levels(count)
        ),
        TooManyWeights { levels: count } => format!(
            "this collation has only {}; set 'levels' for more",
            levels(count)
        ),
        EmptyStringWeighed => "the empty string always collates first".to_owned(),
        ExpansionTooLong { limit } => format!("an expansion may have at most {limit} parts"),
        TooManyWeighed { limit } => format!("a collation may weigh at most {limit} characters"),
        TooManyContractions { limit } => {
            format!("a collation may have at most {limit} contractions")
        }
        BackwardRange => "this range runs backwards".to_owned(),
        SeveralWeights => "this text has several weights at this level; list an expansion's parts \
                           one by one"
            .to_owned(),
        WeightOutOfRange { last } => format!("a weight is from 0 to {last}"),
        AnchorIsIgnored => {
            "this is ignored at the first level, so nothing can follow it".to_owned()
        }
        TooManyFollowers { limit } => format!("at most {limit} letters may follow one"),
        PlaceIsTaken { by } => {
            format!("'{by}' has this place already; give all that follow a letter in one list")
        }
    };
    sentence.into()
}

/// The warning about something in a profile that loads, but is probably not what was meant.
pub(super) fn slip(slip: &ProfileWarning) -> String {
    match slip {
        ProfileWarning::SpelledCodePoint { written, character } => {
            let code = u32::from(*character);
            let escape = if code > 0xFFFF {
                format!("\\U{code:08X}")
            } else {
                format!("\\u{code:04X}")
            };
            format!(
                "{written} is read as those {}; for {}, write the character itself, or \
                 \"{escape}\" in double quotes",
                counted(written.len() as u64, "character"),
                character_name(*character)
            )
        }
        ProfileWarning::CodeSetTwice { code } => format!(
            "code 0x{code:02X} is set by an earlier entry too, and this one wins; a string of \
             several characters sets as many codes"
        ),
    }
}
