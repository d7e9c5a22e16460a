//! Runs `mcharset sort`: sorts the inputs of each output, and works out the exit status.

use super::arguments::SortArguments;
use super::notes::no_effect_notes;
use super::options::{sort_mode, sort_options};
use crate::cli::arguments::{Reporting, or_standard_input};
use crate::cli::console::{print_message, report_error};
use crate::cli::job::OutputJob;
use crate::cli::safeguard::Safeguard;
use crate::cli::status::ExitStatus;
use crate::diagnostic::{ErrorKind, Result};
use crate::sort::{SortMode, Sorter};
use crate::stream::{Input, Output, Reporter};

pub(in crate::cli) fn run(mut arguments: SortArguments) -> Result<ExitStatus> {
    // `--parallel` is GNU sort's name for `-j`.
    if arguments.running.threads.is_none() {
        arguments.running.threads = arguments.parallel;
    }
    let inputs = or_standard_input(&arguments.files);
    let console = arguments.running.reporter(Reporting {
        verb: "reading",
        inputs: &inputs,
        prints_to_terminal: arguments.destination.is_terminal(),
        is_silent: arguments.check_quietly,
    });
    let drops_lines = arguments.unique;
    let safeguard = Safeguard::new(console, drops_lines);
    let reporter = Reporter::new(safeguard.clone());
    let sorter = Sorter::with_pool(
        &sort_options(&arguments)?,
        arguments.running.pool(&reporter),
        reporter.clone(),
        arguments.code.limits(arguments.running.threads),
    )?;
    if !arguments.check_quietly {
        for note in no_effect_notes(&arguments, &sorter) {
            print_message(note);
        }
    }

    let command = SortCommand {
        sorter: &sorter,
        mode: sort_mode(&arguments),
        reporter: &reporter,
        safeguard: &safeguard,
    };
    let mut status = ExitStatus::Success;
    for job in arguments.destination.jobs(&inputs)? {
        let job_status = match command.run_job(&job) {
            Ok(()) => ExitStatus::Success,
            Err(error) if arguments.check_quietly && error.kind() == ErrorKind::Data => {
                ExitStatus::DataFailure
            }
            Err(error) => report_error(&error),
        };
        status = status.max(job_status);
    }
    Ok(status)
}

/// The command, once its options are checked.
struct SortCommand<'a> {
    sorter: &'a Sorter,
    mode: SortMode,
    reporter: &'a Reporter,
    safeguard: &'a Safeguard,
}

impl SortCommand<'_> {
    /// Sorts the job's inputs together. After an error, no file is replaced.
    fn run_job(&self, job: &OutputJob) -> Result<()> {
        let mut output = Output::create(job.output)?;
        let loop_guard = output.guard();
        let replacing = job.replacing(&output);
        let job_inputs = job.inputs_for(&output);
        let mut sorting = self.sorter.begin(self.mode, &mut output);
        for job_input in job_inputs {
            let mut input = Input::open(job_input.path)?.counted_by(self.reporter);
            loop_guard.check(&input)?;
            let name = input.name().to_owned();
            self.safeguard.watch(&name, job_input.is_protected, || {
                sorting.add(&mut input, job_input.is_protected)
            })?;
        }
        sorting.finish()?;
        output.commit(replacing)
    }
}
