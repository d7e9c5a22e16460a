//! Runs `mcharset match`: searches each file in turn, and works out the exit status.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::arguments::MatchArguments;
use super::files::files_to_search;
use super::notes::no_effect_notes;
use super::options::{printing, search_options, take_patterns};
use crate::cli::arguments::{Reporting, or_standard_input};
use crate::cli::console::{format_message, print_message, print_result, report_error};
use crate::cli::status::ExitStatus;
use crate::cli::wording;
use crate::diagnostic::{Error, ErrorKind, FileProblem, Result};
use crate::input::container;
use crate::search::{OutputForm, Printing, Search, Searcher};
use crate::show::printable;
use crate::stream::{Input, Output, Reporter};

pub(in crate::cli) fn run(mut arguments: MatchArguments) -> Result<ExitStatus> {
    let patterns = take_patterns(&mut arguments)?;
    let options = search_options(&arguments, patterns)?;
    let reporter = arguments.running.reporter(Reporting {
        verb: "searching",
        inputs: &or_standard_input(&arguments.files),
        prints_to_terminal: !arguments.quiet && io::stdout().is_terminal(),
        is_silent: false,
    });
    let searcher = Searcher::with_pool(
        &options,
        arguments.running.pool(&reporter),
        reporter.clone(),
        arguments.code.limits(arguments.running.threads),
    )?;
    for note in no_effect_notes(&arguments, &searcher) {
        print_message(note);
    }
    if arguments.to_regex {
        print_result(searcher.to_regex() + "\n")?;
        return Ok(ExitStatus::Success);
    }

    let command = MatchCommand {
        arguments: &arguments,
        searcher: &searcher,
        printing: printing(&arguments),
        reporter: &reporter,
    };
    command.search_all_files()
}

/// The command, once its options are checked.
struct MatchCommand<'a> {
    arguments: &'a MatchArguments,
    searcher: &'a Searcher,
    printing: Printing,
    reporter: &'a Reporter,
}

impl MatchCommand<'_> {
    /// As grep does, it goes on past a file that cannot be read, and lets the exit status tell.
    fn search_all_files(&self) -> Result<ExitStatus> {
        let mut output = Output::create(Path::new("-"))?;
        let loop_guard = output.guard();
        let mut search = self.searcher.begin(&self.printing, &mut output);
        let mut has_selected_line = false;
        let mut has_unreadable_file = false;
        for file in files_to_search(&self.arguments.files, self.arguments.recursive) {
            let selected_count = file.and_then(|file| {
                let input = Input::open(&file.path)?;
                // Searching the output file is endless only if its lines are printed to it again.
                if self.printing.form != OutputForm::Nothing {
                    loop_guard.check(&input)?;
                }
                self.search_input(&mut search, input, file.is_from_folder)
            });
            match selected_count {
                Ok(0) => {}
                // With `-q` a selected line is a success, whatever went wrong before it.
                Ok(_) if self.arguments.quiet => return Ok(ExitStatus::Success),
                Ok(_) => has_selected_line = true,
                Err(error) if error.kind() == ErrorKind::Read => {
                    report_error(&error);
                    has_unreadable_file = true;
                }
                Err(error) => return Err(error),
            }
        }
        if has_unreadable_file {
            Ok(ExitStatus::UsageOrIoFailure)
        } else if has_selected_line {
            Ok(ExitStatus::Success)
        } else {
            Ok(ExitStatus::DataFailure)
        }
    }

    /// Returns how many lines were selected.
    fn search_input(&self, search: &mut Search, input: Input, is_from_folder: bool) -> Result<u64> {
        let mut input = input.counted_by(self.reporter);
        // A mapped file that shrinks ends the process from a signal handler, which cannot word a
        // message. So the message is made beforehand.
        let shrank = Error::unreadable(input.name(), FileProblem::ShrankOrDiskFailed);
        input.allow_mapping(format_message(wording::error(&shrank)));
        // An archive or a compressed file that merely lies in a folder is skipped without an error.
        if is_from_folder && let Some(container) = container(&mut input)? {
            let reason = wording::container(container);
            print_message(format!("{}: skipped, as {reason}", input.name()));
            return Ok(0);
        }
        let selected_count = search.add(&mut input)?;
        if let Some(summary) = self.file_summary(&input, selected_count) {
            search.sink.write_all(&summary).map_err(Error::write)?;
        }
        Ok(selected_count)
    }

    /// The line that `-l`, `-L` or `-c` prints for `input`, if there is one.
    fn file_summary(&self, input: &Input, selected_count: u64) -> Option<Vec<u8>> {
        let arguments = self.arguments;
        if arguments.quiet {
            return None;
        }
        if arguments.lists_files() {
            let is_listed = if arguments.files_with_matches {
                selected_count > 0
            } else {
                selected_count == 0
            };
            if !is_listed {
                return None;
            }
            let mut line = self.printed_name(input);
            line.push(b'\n');
            return Some(line);
        }
        if !arguments.count {
            return None;
        }
        let mut line = Vec::new();
        if self.printing.shows_names {
            line = self.printed_name(input);
            line.push(b':');
        }
        line.extend(format!("{selected_count}\n").into_bytes());
        Some(line)
    }

    fn printed_name(&self, input: &Input) -> Vec<u8> {
        if self.printing.escapes_names {
            printable(input.raw_name()).into()
        } else {
            input.raw_name()
        }
    }
}
