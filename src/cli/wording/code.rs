//! The words for M code that fails or cannot be found.

use super::message::Message;
use super::nested::NestedWording;
use crate::diagnostic::CodeProblem;

pub(super) fn problem(problem: &CodeProblem, nested: NestedWording) -> Message {
    match problem {
        CodeProblem::Raised(raised) => {
            let message = match &raised.cause {
                Some(cause) => (nested.error)(cause),
                None => Message::from(&raised.message),
            };
            let place = if raised.place.is_empty() {
                String::new()
            } else {
                format!(" at {}", raised.place)
            };
            message
                .with_prefix(&format!("{}{place}: ", raised.code))
                .with_lines(&raised.excerpt)
        }
        CodeProblem::HaltedWithoutResult => "the M code halted without giving a result".into(),
        CodeProblem::NoRoutine { name, folders } => {
            let searched = if folders.is_empty() {
                String::new()
            } else {
                format!(" in {}", folders.join(", "))
            };
            // The routine `%X` is in the file `_X.m`.
            let file = name.replace('%', "_");
            format!(
                "there is no routine {name}{searched}; --routines names the folder that has \
                 {file}.m"
            )
            .into()
        }
    }
}
