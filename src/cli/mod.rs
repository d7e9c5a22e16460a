//! The command line: one file for each command, and what they share.

mod arguments;
mod check;
mod completions;
mod console;
mod conversion;
mod destination;
mod detect;
mod list;
mod man;
mod parse;
mod profile;
mod run;
mod search;
mod sort;
mod translate;
mod wording;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::encoding::Kernel;
use crate::stream::{ExitingAllocator, share_one_heap_if_addresses_are_limited};
use console::{Status, finish, report, say};

/// Convert, sort and search large text files by the M standard's character set profiles
///
/// mcharset works on every core, and never loses a byte unless told to. Wherever it takes an
/// encoding, it also takes an M character set profile or a profile file, which may call M routines.
/// It knows the exports of M systems by their headers, and converts and sorts them node by node.
#[derive(Parser)]
#[command(name = "mcharset", version, max_term_width = 100,  after_help = AFTER_HELP)]
struct Mcharset {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Exit status:
  0  done
  1  the data said no: it cannot be converted, is out of order, has no match or has findings,
     or M code failed
  2  a usage error, or a file that cannot be read or written

Environment:
  MCHARSET_PATH    folders of profile files, separated by colons
  MCHARSET_KERNEL  plain, sse4.2, avx2, avx512 or neon; changes only the speed

Examples:
  mcharset translate -f cp1252 -t utf-8 old.txt > new.txt
  mcharset detect unknown.txt
  mcharset translate -f cp1252 export.zwr -o utf8.zwr
  mcharset sort -p ISO-8859-USA names.txt
  mcharset match '3N1\"-\"4N' phones.txt
  mcharset translate --help";

// Deferred, so that starting up builds the arguments of one command only.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Convert text between encodings
    ///
    /// Converts each FILE from one encoding to another, and can change or delete characters and rewrite
    /// line ends on the way. It stops at the first thing that it cannot convert, unless an option says
    /// what to do with it. Whatever is skipped, replaced or deleted is counted on standard error.
    /// A ZWR, GO or routine export is converted node by node, and its header is rewritten.
    Translate(Box<translate::Translate>),
    /// Sort lines by a profile's collation
    ///
    /// Sorts the lines of all FILEs together, in the same order on every machine and in any encoding,
    /// and prints each as the bytes that it came in. Input that is larger than memory spills to disk.
    /// The default profile puts canonic numbers first, as M does; -p ASCII is LC_ALL=C sort, but that
    /// the CR of a CRLF is not compared.
    Sort(Box<sort::Sort>),
    /// Print the lines that an M pattern matches
    ///
    /// Prints each line that PATTERN covers from end to end, as the bytes that it came in, in time
    /// linear in the line. The exit status is 0 if a line was selected, 1 if none was or M code failed, and
    /// 2 on another error.
    Match(Box<search::Match>),
    /// Tell the encoding of files
    ///
    /// Reads each FILE to its end, and prints its encoding, a line as that and the runners-up would read
    /// it, its BOM and line ends, and the command that converts it to UTF-8. It says so when it cannot tell.
    Detect(detect::Detect),
    /// List what would stop a conversion, and how to mend it
    ///
    /// Converts nothing. Lists each byte that is not valid in FROM and each character that TO lacks,
    /// then counts them by character, and ends with the command that would mend the file. For an export
    /// it also counts by global, and finds nodes that would become one. The exit status is 1 on findings.
    Check(Box<check::Check>),
    /// Print the values of M expressions
    Eval(Box<run::Eval>),
    /// Run M code
    ///
    /// Runs a routine, a file or some commands. With none of them, on a terminal, it prompts for
    /// commands. The code can reach standard input and output and nothing else, and its globals last
    /// only while it runs.
    Run(Box<run::Run>),
    /// Show, chart, check or start a profile
    Profile(profile::ProfileCommand),
    /// List the encodings and profiles
    ///
    /// Prints a line for each encoding, with its aliases, and for each profile, with its own encoding.
    /// Case, - and _ make no difference in a name.
    List(list::List),
    /// Print a shell's completion script
    Completions(completions::Completions),
    /// Write the manual pages
    Man(man::Man),
}

/// The binary's allocator. It is no part of the library's API.
#[doc(hidden)]
pub const COMMAND_LINE_ALLOCATOR: ExitingAllocator = ExitingAllocator::new(wording::OUT_OF_MEMORY);

/// Runs the `mcharset` command with this process's arguments and standard streams.
pub fn run_command_line() -> ExitCode {
    share_one_heap_if_addresses_are_limited();
    let status = match parse::parse::<Mcharset>() {
        Ok(parsed) => run(parsed.command).unwrap_or_else(|error| report(&error)),
        Err(status) => status,
    };
    ExitCode::from(finish(status as u8))
}

fn run(command: Command) -> Outcome {
    if let Some(name) = Kernel::misspelled_name() {
        say(format!(
            "MCHARSET_KERNEL={name} is ignored; the kernels are plain, sse4.2, avx2, avx512 and neon"
        ));
    }
    match command {
        Command::Translate(command) => command.run(),
        Command::Sort(command) => command.run(),
        Command::Profile(command) => command.run(),
        Command::Match(command) => command.run(),
        Command::Detect(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Eval(command) => command.run(),
        Command::Run(command) => command.run(),
        Command::List(command) => command.run(),
        Command::Completions(command) => command.run(),
        Command::Man(command) => command.run(),
    }
}

type Outcome = crate::diagnostic::Result<Status>;
