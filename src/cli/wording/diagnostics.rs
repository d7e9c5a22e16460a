//! Builds the whole message of an error or a warning: its place, what was found, and the remedies.

use std::fmt::{self, Display};

use super::message::Message;
use super::nested::NestedWording;
use super::{code, concerns, conversion, exports, files, options, profiles, remedies, sort};
use crate::diagnostic::{ConversionProblem, Diagnostic, Error, Problem, Warning};

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        error(self).fmt(formatter)
    }
}

/// `unwrap`, and a `main` that returns an error, show this form. So it has the sentence too.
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

pub(in crate::cli) fn error(error: &Error) -> Message {
    let details = error.details();
    let place = details.place.as_ref();
    let offset = place.and_then(|place| place.offset);
    let message = with_place_and_remedies(details, problem(&details.found, offset));
    let Some(node) = place.and_then(|place| place.node.as_ref()) else {
        return message;
    };
    let is_about_one_character = matches!(
        details.found,
        Problem::Conversion(
            ConversionProblem::Invalid { .. } | ConversionProblem::Unmappable { .. }
        )
    );
    if is_about_one_character {
        message.with_suffix(&exports::node_with_bad_string(node))
    } else {
        message.with_line(format!("The node is {}", node.reference))
    }
}

pub(in crate::cli) fn warning(warning: &Warning) -> Message {
    with_place_and_remedies(warning, concerns::concern(&warning.found).into())
}

/// Makes `path:line:column: what was found; a remedy, or another` of the parts that are known.
fn with_place_and_remedies<Found>(diagnostic: &Diagnostic<Found>, found: Message) -> Message {
    let message = found.with_suffix(&remedies::alternatives(&diagnostic.remedies));
    let Some(path) = &diagnostic.path else {
        return message;
    };
    let mut location = path.clone();
    if let Some(place) = &diagnostic.place {
        location += &format!(":{}", place.line);
        if let Some(column) = place.column {
            location += &format!(":{column}");
        }
    }
    message.with_prefix(&format!("{location}: "))
}

/// What was found. `offset` is the byte of the input at which it was, if that is known.
fn problem(problem: &Problem, offset: Option<u64>) -> Message {
    let nested = NestedWording { error, warning };
    match problem {
        Problem::File(problem) => files::problem(problem, nested),
        Problem::Option(problem) => options::problem(problem),
        Problem::Conversion(problem) => conversion::problem(problem, offset).into(),
        Problem::Export(problem) => exports::problem(problem).into(),
        Problem::Sort(problem) => sort::problem(problem).into(),
        Problem::Profile(problem, excerpt) => {
            let message = profiles::problem(problem, nested);
            match excerpt {
                Some(excerpt) => message.with_lines(excerpt),
                None => message,
            }
        }
        Problem::Code(problem) => code::problem(problem, nested),
        Problem::Inner(inner) => error(inner),
        Problem::CommandLine(sentence) => sentence.into(),
    }
}
