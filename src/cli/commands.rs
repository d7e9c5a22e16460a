//! The list of commands, with the help of each, and the dispatch to the one that was asked for.

use clap::{CommandFactory, Parser, Subcommand};

use super::status::ExitStatus;
use super::{check, completions, detect, evaluator, list, man, profile, search, sort, translate};
use crate::diagnostic::Result;

/// Convert, sort and search large text files by the M standard's character set profiles
///
/// mcharset works on every core, and never loses a byte unless told to. Wherever it takes an
/// encoding, it also takes an M character set profile or a profile file, which may call M routines.
/// It knows the exports of M systems by their headers, and converts and sorts them node by node.
#[derive(Parser)]
#[command(name = "mcharset", version, max_term_width = 100, after_help = AFTER_HELP)]
pub(super) struct CommandLine {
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
    /// Converts each FILE from one encoding to another, and can change or delete characters and
    /// rewrite line ends on the way. It stops at the first thing that it cannot convert, unless an
    /// option says what to do with it. Whatever is skipped, replaced or deleted is counted on
    /// standard error. A ZWR, GO or routine export is converted node by node, and its header is
    /// rewritten.
    Translate(Box<translate::TranslateArguments>),
    /// Sort lines by a profile's collation
    ///
    /// Sorts the lines of all FILEs together, in the same order on every machine and in any
    /// encoding, and prints each as the bytes that it came in. Input that is larger than memory
    /// spills to disk. The default profile puts canonic numbers first, as M does; -p ASCII is
    /// LC_ALL=C sort, but that the CR of a CRLF is not compared.
    Sort(Box<sort::SortArguments>),
    /// Print the lines that an M pattern matches
    ///
    /// Prints each line that PATTERN covers from end to end, as the bytes that it came in, in time
    /// linear in the line. The exit status is 0 if a line was selected, 1 if none was or M code
    /// failed, and 2 on another error.
    Match(Box<search::MatchArguments>),
    /// Tell the encoding of files
    ///
    /// Reads each FILE to its end, and prints its encoding, a line as that and the runners-up would
    /// read it, its BOM and line ends, and the command that converts it to UTF-8. It says so when
    /// it cannot tell.
    Detect(detect::DetectArguments),
    /// List what would stop a conversion, and how to mend it
    ///
    /// Converts nothing. Lists each byte that is not valid in FROM and each character that TO
    /// lacks, then counts them by character, and ends with the command that would mend the file.
    /// For an export it also counts by global, and finds nodes that would become one. The exit
    /// status is 1 on findings.
    Check(Box<check::CheckArguments>),
    /// Print the values of M expressions
    Eval(Box<evaluator::EvalArguments>),
    /// Run M code
    ///
    /// Runs a routine, a file or some commands. With none of them, on a terminal, it prompts for
    /// commands. The code can reach standard input and output and nothing else, and its globals
    /// last only while it runs.
    Run(Box<evaluator::RunArguments>),
    /// Show, chart, check or start a profile
    Profile(profile::ProfileArguments),
    /// List the encodings and profiles
    ///
    /// Prints a line for each encoding, with its aliases, and for each profile, with its own
    /// encoding. Case, - and _ make no difference in a name.
    List(list::ListArguments),
    /// Print a shell's completion script
    Completions(completions::CompletionsArguments),
    /// Write the manual pages
    Man(man::ManArguments),
}

impl CommandLine {
    pub(super) fn run(self) -> Result<ExitStatus> {
        match self.command {
            Command::Translate(arguments) => translate::run(&arguments),
            Command::Sort(arguments) => sort::run(*arguments),
            Command::Match(arguments) => search::run(*arguments),
            Command::Detect(arguments) => detect::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Eval(arguments) => evaluator::eval(&arguments),
            Command::Run(arguments) => evaluator::run(&arguments),
            Command::Profile(arguments) => profile::run(&arguments),
            Command::List(arguments) => list::run(&arguments),
            Command::Completions(arguments) => completions::run(&arguments, Self::command()),
            Command::Man(arguments) => man::run(&arguments, Self::command()),
        }
    }
}
