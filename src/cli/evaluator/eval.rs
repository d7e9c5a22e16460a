//! Runs `mcharset eval`, which prints the values of M expressions.

use super::arguments::EvalArguments;
use super::process::Process;
use crate::cli::status::ExitStatus;
use crate::diagnostic::Result;

pub(in crate::cli) fn eval(arguments: &EvalArguments) -> Result<ExitStatus> {
    let options = arguments.process.code.single_thread_options()?;
    let mut process = Process::start(&arguments.process, options)?;
    let result = arguments
        .expressions
        .iter()
        .try_for_each(|source| process.machine.print_expression(source.as_encoded_bytes()));
    process.finish(result)
}
