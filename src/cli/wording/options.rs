//! The words for options that are wrong, or that cannot be honoured together.

use super::message::Message;
use super::phrases::{size, suggestion};
use super::remedies::flag;
use crate::diagnostic::{KeyProblem, OptionProblem, PatternIntent, PatternProblem, SetProblem};
use crate::show::excerpt;

pub(super) fn problem(problem: &OptionProblem) -> Message {
    let sentence = match problem {
        OptionProblem::UnknownEncodingOrProfile { name, nearest } => {
            unknown_name("encoding or profile", name, nearest)
        }
        OptionProblem::UnsupportedEncoding { name } => {
            format!("{name} is not supported; iconv can convert it to and from UTF-8")
        }
        OptionProblem::MarkedUtf8 => "the encoding is called UTF-8; a BOM is read without asking, \
                                      and --bom add writes one"
            .to_owned(),
        OptionProblem::BadLanguageTag { tag } => {
            format!(
                "'{tag}' is not a language tag such as sv or de-u-co-phonebk; for byte order use \
                 -p ASCII"
            )
        }
        OptionProblem::BadSet {
            setting,
            written,
            problem,
        } => {
            format!("{} '{written}': {}", flag(*setting), set(problem))
        }
        OptionProblem::BadKey { written, problem } => format!("-k '{written}': {}", key(*problem)),
        OptionProblem::BadPattern(problem) => return pattern(problem),
        OptionProblem::EmptySeparator => "-t needs a character or a string".to_owned(),
        OptionProblem::ReplacementLacking {
            setting,
            character,
            to,
        } => {
            format!(
                "this {} writes '{character}', which {to} lacks; choose another",
                flag(*setting)
            )
        }
        OptionProblem::LineEndLacking { to } => {
            format!("{to} lacks the line end that --newline asks for")
        }
        OptionProblem::BomLacking { to } => {
            format!("--bom add needs a Unicode encoding, and {to} is not one")
        }
        OptionProblem::RecordsOfExport(setting) => {
            format!("{} is for text, and not for an export", flag(*setting))
        }
        OptionProblem::RecordTooLong { setting, limit } => {
            format!(
                "{}: a record may have at most {}",
                flag(*setting),
                record_limit(*limit)
            )
        }
        OptionProblem::RecordsDoNotFit {
            setting,
            encoding,
            length,
        } => {
            format!(
                "{}: {encoding} cannot be laid out in records of {length} bytes",
                flag(*setting)
            )
        }
        OptionProblem::FallbackWithDetection => {
            "--fallback is for UTF-8 or a named -f, and not for auto".to_owned()
        }
        OptionProblem::FallbackCannotMix { from, fallback } => {
            format!(
                "lines of {from} and of {fallback} cannot share a file, so --fallback cannot be \
                 used"
            )
        }
        OptionProblem::FallbackUnreachable { from, fallback } => format!(
            "every line is valid {from}, so --fallback would never be used; for a file that mixes \
             UTF-8 with {fallback}, leave out -f"
        ),
        OptionProblem::FormatNotWritable => "an export can be changed only to ZWR or GO".to_owned(),
        OptionProblem::FormatChangeOfText => {
            "--to-format needs an export, and --format text rules that out".to_owned()
        }
    };
    sentence.into()
}

/// The longest record, which is 1 GiB unless the memory allows only less.
fn record_limit(limit: usize) -> String {
    const GIB: usize = 1 << 30;
    if limit >= GIB {
        "1 GiB".to_owned()
    } else {
        format!(
            "{} in the memory that is allowed, and never more than 1 GiB",
            size(limit as u64)
        )
    }
}

/// `what` is the kind of thing that `name` should name, such as "profile".
pub(super) fn unknown_name(what: &str, name: &str, nearest: &Option<String>) -> String {
    let hint = if nearest.is_some() {
        suggestion(nearest)
    } else {
        ";".to_owned()
    };
    format!("unknown {what} '{name}'{hint} 'mcharset list' shows the names")
}

/// What is wrong with a set of characters, in an option such as `--delete` or in a profile.
pub(super) fn set(problem: &SetProblem) -> String {
    match problem {
        SetProblem::UnknownClass(name) => format!("there is no class [:{name}:]"),
        SetProblem::UnknownProperty(name) => format!("'{name}' is no Unicode category or script"),
        SetProblem::BackwardRange(first, last) => {
            format!("the range {first}-{last} runs backwards; write \\- for a hyphen")
        }
        SetProblem::BadByteEscape => "\\x takes two hexadecimal digits, as in \\xE9".to_owned(),
        SetProblem::BadUnicodeEscape => {
            "\\u takes a code point in braces, as in \\u{20AC}".to_owned()
        }
        SetProblem::UnknownEscape(letter) => {
            format!("unknown escape \\{letter}; write \\\\ for a backslash")
        }
    }
}

/// What is wrong with the value of `sort -k`.
fn key(problem: KeyProblem) -> String {
    match problem {
        KeyProblem::Malformed => "a key is FIELD[.CHARACTER][bfnr], then perhaps a comma and its \
                                  end, as in 2,2n"
            .to_owned(),
        KeyProblem::FieldZero => "fields count from 1".to_owned(),
        KeyProblem::CharacterZero => "characters count from 1".to_owned(),
        KeyProblem::UnknownLetter(letter) => {
            format!(
                "'{}' is not one of the letters b, f, n and r",
                letter.escape_debug()
            )
        }
    }
}

/// What is wrong with a pattern, the pattern with the fault marked, and a hint if one applies.
fn pattern(problem: &PatternProblem) -> Message {
    let code = problem
        .code
        .map_or(String::new(), |code| format!(" ({code})"));
    let hint = match problem.likely_intent {
        Some(PatternIntent::RegularExpression) => {
            "This looks like a regular expression. In an M pattern a count comes first: \\d{3} is \
             3N, [a-z]+ is 1.L, and .* is .E"
        }
        Some(PatternIntent::WithOperator) => {
            "Leave out the question mark: it is M's operator, and not part of the pattern"
        }
        Some(PatternIntent::PlainText) => {
            "To look for plain text anywhere in a line, write --contains '1\"text\"'"
        }
        Some(PatternIntent::QuotedLiteral) => {
            "Literals go in double quotes, which a shell removes unless the whole pattern is in \
             single ones"
        }
        None => "",
    };
    Message::from(format!("bad pattern{code}: {}", problem.message))
        .with_lines(&excerpt(&problem.source, None, problem.span.clone()))
        .with_lines(hint)
}
