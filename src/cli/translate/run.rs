//! Runs `mcharset translate`: converts the inputs of each output, and works out the exit status.

use super::arguments::TranslateArguments;
use super::notes::no_effect_notes;
use super::options::{encoding_names, translate_options};
use crate::cli::arguments::{Reporting, or_standard_input};
use crate::cli::console::{print_message, print_result, report_error};
use crate::cli::job::{JobInput, OutputJob};
use crate::cli::list::encoding_lines;
use crate::cli::safeguard::{Safeguard, not_replaced};
use crate::cli::status::ExitStatus;
use crate::cli::wording::{self, Message};
use crate::diagnostic::{Concern, ErrorKind, Result, Warning};
use crate::stream::{Input, Output, Reporter};
use crate::translate::{Losses, Translation, Translator};

pub(in crate::cli) fn run(arguments: &TranslateArguments) -> Result<ExitStatus> {
    if arguments.list {
        return list_encodings(arguments);
    }
    let inputs = or_standard_input(&arguments.files);
    let console = arguments.running.reporter(Reporting {
        verb: "converting",
        inputs: &inputs,
        prints_to_terminal: arguments.destination.is_terminal(),
        is_silent: arguments.silent,
    });
    let drops_lines = false;
    let safeguard = Safeguard::new(console, drops_lines);
    let reporter = Reporter::new(safeguard.clone());
    let names = encoding_names(arguments)?;
    let translator = Translator::with_pool(
        &translate_options(arguments, &names)?,
        arguments.running.pool(&reporter),
        reporter.clone(),
        arguments.code.limits(arguments.running.threads),
    )?;
    let jobs = arguments.destination.jobs(&inputs)?;
    for note in no_effect_notes(arguments, &names, &translator) {
        print_unless_silent(arguments, note);
    }

    let command = TranslateCommand {
        arguments,
        translator: &translator,
        reporter: &reporter,
        safeguard: &safeguard,
    };
    let mut status = ExitStatus::Success;
    for job in &jobs {
        let job_status = command
            .run_job(job)
            .unwrap_or_else(|error| report_error(&error));
        status = status.max(job_status);
    }
    Ok(status)
}

fn list_encodings(arguments: &TranslateArguments) -> Result<ExitStatus> {
    if !arguments.files.is_empty() || arguments.conversion.names_encoding() {
        print_unless_silent(
            arguments,
            "-l only lists the encodings, so nothing is converted",
        );
    }
    print_result(encoding_lines())?;
    Ok(ExitStatus::Success)
}

fn print_unless_silent(arguments: &TranslateArguments, message: impl Into<Message>) {
    if !arguments.silent {
        print_message(message);
    }
}

/// The command, once its options are checked.
struct TranslateCommand<'a> {
    arguments: &'a TranslateArguments,
    translator: &'a Translator,
    reporter: &'a Reporter,
    safeguard: &'a Safeguard,
}

/// A reason not to replace an input, found before any of it is converted.
struct Objection {
    input_name: String,
    reason: Warning,
}

impl TranslateCommand<'_> {
    /// Converts the job's inputs into its output. It goes on past an input that cannot be read, as
    /// iconv does, but after any error it replaces no file.
    fn run_job(&self, job: &OutputJob) -> Result<ExitStatus> {
        let mut output = Output::create(job.output)?;
        let job_inputs = job.inputs_for(&output);
        if let Some(objection) = self.first_objection(&job_inputs)? {
            return self.leave_alone(job, objection);
        }

        let loop_guard = output.guard();
        let replacing = job.replacing(&output);
        let mut translation = self.translator.begin(&mut output);
        let mut status = ExitStatus::Success;
        for job_input in &job_inputs {
            let appended = Input::open(job_input.path).and_then(|input| {
                loop_guard.check(&input)?;
                self.append_input(&mut translation, input, job_input.is_protected)
            });
            let Err(error) = appended else { continue };
            status = status.max(report_error(&error));
            match error.kind() {
                ErrorKind::Read => continue,
                // What was converted before the fault is still finished and written.
                ErrorKind::Data => break,
                _ => return Ok(status),
            }
        }
        translation.finish()?;
        if status == ExitStatus::Success {
            output.commit(replacing)?;
        }
        Ok(status)
    }

    /// Looks at each protected input for a reason not to replace it.
    fn first_objection(&self, job_inputs: &[JobInput]) -> Result<Option<Objection>> {
        for job_input in job_inputs {
            if !job_input.is_protected {
                continue;
            }
            let input = Input::open(job_input.path)?;
            if let Some(reason) = self.translator.objection_to_replacing(&input)? {
                let input_name = input.name().to_owned();
                return Ok(Some(Objection { input_name, reason }));
            }
        }
        Ok(None)
    }

    /// Ends a job without converting anything, because of `objection`.
    ///
    /// That is an error unless the job's only input is converted already. Such a file is no
    /// failure, so that running an interrupted command again finishes a folder.
    fn leave_alone(&self, job: &OutputJob, objection: Objection) -> Result<ExitStatus> {
        let Objection { input_name, reason } = objection;
        let is_converted = matches!(reason.found, Concern::AlreadyConverted { .. });
        if !is_converted || job.inputs.len() != 1 {
            return Err(not_replaced(&input_name, reason));
        }
        let prefix = format!("{input_name}: left alone, as ");
        print_unless_silent(
            self.arguments,
            wording::warning(&reason).with_prefix(&prefix),
        );
        if self.arguments.has_edits() {
            let note = format!(
                "{input_name}: its edits are not made either; for those, name its encoding with -f"
            );
            print_unless_silent(self.arguments, note);
        }
        Ok(ExitStatus::Success)
    }

    /// Converts one input onto the end of `translation`, and prints the counts of what it lost.
    fn append_input(
        &self,
        translation: &mut Translation,
        input: Input,
        is_protected: bool,
    ) -> Result<()> {
        let name = input.name().to_owned();
        if self.arguments.verbose {
            print_message(format!("reading {name}"));
        }
        let mut losses = Losses::default();
        let result = self.safeguard.watch(&name, is_protected, || {
            translation.append(&mut input.counted_by(self.reporter), &mut losses)
        });
        // Losses are counted after an error too, as the output so far has them. But a protected
        // file is then not replaced and so loses nothing, and a closed pipe ends quietly.
        let prints_losses = match &result {
            Ok(()) => true,
            Err(error) => !is_protected && error.kind() != ErrorKind::ClosedOutput,
        };
        if prints_losses {
            for loss in wording::losses(&losses, self.translator) {
                print_unless_silent(self.arguments, format!("{name}: {loss}"));
            }
        }
        result
    }
}
