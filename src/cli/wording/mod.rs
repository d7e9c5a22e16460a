//! Puts errors, warnings and remedies into words. Nothing else spells a flag for the layers below.
//!
//! The functions here paste names and data into sentences as they are. [`Message`] escapes each
//! line when it is shown, so nothing that a file or a user supplies can reach a terminal bare.

mod advice;
mod concerns;
mod exports;
mod files;
mod losses;
mod options;
mod profiles;
mod remedies;
mod shell;

use std::fmt::{self, Display};

pub(super) use advice::remark;
pub(super) use files::{container, obstacle};
pub(super) use losses::losses;
pub(super) use shell::translate_command;

use crate::diagnostic::{
    CodeProblem, ConversionProblem, Diagnostic, Error, InputDifference, Place, Problem,
    SortProblem, Warning,
};
use crate::show::{byte_names, character_name, counted, printable};
use remedies::flag;

/// For an option that a cure needs, and that this version lacks.
pub(super) const PLANNED: &str = "is planned but not in this version";

/// This is printed whole, as there is then no memory to word anything in.
pub(super) const OUT_OF_MEMORY: &str = "mcharset: the system has no more memory for this job, and no unfinished file \
                                        is kept; allow more, or use fewer threads (-j) or a smaller -S\n";

/// A sentence, and any lines that go below it.
pub(super) struct Message {
    headline: String,
    below: Vec<String>,
}

impl Message {
    /// `lines` must have line feeds only where it is meant to break.
    pub(super) fn with_lines(mut self, lines: &str) -> Self {
        self.below.extend(lines.lines().map(str::to_owned));
        self
    }

    pub(super) fn with_line(mut self, line: String) -> Self {
        self.below.push(line);
        self
    }

    pub(super) fn after(self, start: &str) -> Self {
        Self {
            headline: format!("{start}{}", self.headline),
            ..self
        }
    }

    pub(super) fn before(self, end: &str) -> Self {
        Self {
            headline: self.headline + end,
            ..self
        }
    }
}

impl<Text: Into<String>> From<Text> for Message {
    fn from(headline: Text) -> Self {
        Self {
            headline: headline.into(),
            below: Vec::new(),
        }
    }
}

/// The one place where messages are escaped. A line feed in a name is escaped too, as lines are kept apart.
impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&printable(&self.headline))?;
        self.below
            .iter()
            .try_for_each(|line| write!(formatter, "\n{}", printable(line)))
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        error(self).fmt(formatter)
    }
}

/// `unwrap` and `main` show this, so it has the sentence too.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Error")
            .field("kind", &self.kind())
            .field("message", &self.to_string())
            .finish()
    }
}

impl std::error::Error for Error {}

pub(super) fn error(error: &Error) -> Message {
    let details = error.details();
    let place = details.place.as_ref();
    let message = located(
        details,
        problem(&details.found, place.and_then(|place| place.offset)),
    );
    let Some(node) = place.and_then(|place| place.node.as_ref()) else {
        return message;
    };
    let is_of_one_character = matches!(
        details.found,
        Problem::Conversion(
            ConversionProblem::Invalid { .. } | ConversionProblem::Unmappable { .. }
        )
    );
    if is_of_one_character {
        message.before(&exports::node_with_bad_string(node))
    } else {
        message.with_line(format!("The node is {}", node.reference))
    }
}

pub(super) fn warning(warning: &Warning) -> Message {
    located(warning, concerns::concern(&warning.found).into())
}

/// `path:line:column: what was found; a remedy, or another`.
fn located<Found>(diagnostic: &Diagnostic<Found>, found: Message) -> Message {
    let place = match (&diagnostic.path, &diagnostic.place) {
        (None, _) => String::new(),
        (Some(path), None) => format!("{path}: "),
        (
            Some(path),
            Some(Place {
                line, column: None, ..
            }),
        ) => format!("{path}:{line}: "),
        (
            Some(path),
            Some(Place {
                line,
                column: Some(column),
                ..
            }),
        ) => format!("{path}:{line}:{column}: "),
    };
    found
        .after(&place)
        .before(&remedies::alternatives(&diagnostic.remedies))
}

/// `; did you mean 'NAME'?`, or nothing.
fn suggestion(nearest: &Option<String>) -> String {
    nearest
        .as_ref()
        .map_or(String::new(), |name| format!("; did you mean '{name}'?"))
}

fn problem(problem: &Problem, offset: Option<u64>) -> Message {
    match problem {
        Problem::File(problem) => files::problem(problem),
        Problem::Option(problem) => options::problem(problem),
        Problem::Conversion(problem) => conversion(problem, offset).into(),
        Problem::Export(problem) => exports::problem(problem).into(),
        Problem::Sort(problem) => sort(problem).into(),
        Problem::Profile(problem, excerpt) => {
            profiles::problem(problem).with_lines(excerpt.as_deref().unwrap_or(""))
        }
        Problem::Code(problem) => code(problem),
        Problem::Inner(inner) => error(inner),
        Problem::CommandLine(sentence) => sentence.into(),
    }
}

fn conversion(problem: &ConversionProblem, offset: Option<u64>) -> String {
    let at_offset = offset.map_or(String::new(), |offset| format!(" at offset {offset}"));
    match problem {
        ConversionProblem::Invalid { bytes, tried } => {
            let verb = if bytes.len() == 1 { "is" } else { "are" };
            format!(
                "{}{at_offset} {verb} not valid {}",
                byte_names(bytes),
                tried.join(" or ")
            )
        }
        ConversionProblem::Truncated { bytes, tried } => format!(
            "the input ends in the middle of a {} character, with {}{at_offset}; \
             it may be truncated or in another encoding (-f), or pass --invalid skip, replace or escape",
            tried.join(" or "),
            byte_names(bytes)
        ),
        ConversionProblem::Unmappable {
            character,
            to,
            wider,
        } => {
            let wider = wider
                .as_ref()
                .map_or(String::new(), |wider| format!(" ({wider} has it)"));
            format!(
                "{}{at_offset} is not in {to}{wider}",
                character_name(*character)
            )
        }
        ConversionProblem::CodeGaveBadByte(byte) => {
            format!("the M code gave byte 0x{byte:02X}, which is no character")
        }
        ConversionProblem::ShortLastRecord { length, size } => format!(
            "the last record has {} of its {size}; the file may be truncated, or its records of another length",
            counted(*length as u64, "byte")
        ),
        ConversionProblem::LineExceedsRecord { length, size, to } => format!(
            "this line takes {length} bytes in {to}, and a record has {size}; shorten it, or raise --to-records"
        ),
    }
}

fn sort(problem: &SortProblem) -> String {
    match problem {
        SortProblem::NoMemory { needed, reason } => {
            format!("cannot get {needed} bytes of memory to sort in: {reason}")
        }
        SortProblem::NotForExports(setting, kind) => format!(
            "{} does not apply to {}, whose nodes go by their subscripts; --format text sorts its lines",
            flag(*setting),
            exports::kind_name(*kind)
        ),
        SortProblem::CannotMix {
            first,
            later,
            difference,
        } => {
            let difference = match difference {
                InputDifference::EncodingOrLineEnds => {
                    "differ in encoding or line ends, so their lines cannot be mixed; \
                     convert one with 'mcharset translate'"
                }
                InputDifference::OnlyOneIsExport => {
                    "cannot be mixed, as only one has an export's header; --format says what both are"
                }
                InputDifference::FormatOrMode => {
                    "are exports of different formats or modes; convert one with 'mcharset translate'"
                }
            };
            format!("{first} and {later} {difference}")
        }
        SortProblem::OutOfOrder {
            line,
            is_repeat,
            is_merging,
        } => {
            let fault = if *is_repeat {
                "a repeated key"
            } else {
                "out of order"
            };
            let advice = if *is_merging {
                ", so -m cannot merge it (sort without -m)"
            } else {
                ""
            };
            format!("{fault}{advice}: {line}")
        }
    }
}

fn code(problem: &CodeProblem) -> Message {
    match problem {
        CodeProblem::Raised(raised) => {
            let message = match &raised.cause {
                Some(cause) => error(cause),
                None => Message::from(&raised.message),
            };
            let place = if raised.place.is_empty() {
                String::new()
            } else {
                format!(" at {}", raised.place)
            };
            message
                .after(&format!("{}{place}: ", raised.code))
                .with_lines(&raised.excerpt)
        }
        CodeProblem::HaltedWithoutResult => "the M code halted without giving a result".into(),
        CodeProblem::NoRoutine { name, folders } => {
            let searched = if folders.is_empty() {
                String::new()
            } else {
                format!(" in {}", folders.join(", "))
            };
            let file = name.replace('%', "_");
            format!("there is no routine {name}{searched}; --routines names the folder that has {file}.m").into()
        }
    }
}
