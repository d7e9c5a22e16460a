//! `mcharset match`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgGroup, Args, ColorChoice, ValueHint};
use walkdir::WalkDir;

use super::arguments::{Code, FORMATS, LineInput, Running, one_of, or_standard_input, separator};
use super::console::{Status, as_printed, mistake, print, report, say};
use super::{Outcome, wording};
use crate::diagnostic::{Error, ErrorKind, FileProblem, Result};
use crate::export::Format;
use crate::input::container;
use crate::search::{OutputForm, Printing, Search, SearchOptions, Searcher, read_patterns};
use crate::show::{path_name, printable};
use crate::stream::{Input, Output};

const AFTER_HELP: &str = r#"Patterns:
  Each part is a count (3, 2.5, 1. or a lone point for any number), then codes, a "literal"
  or (choices,...). The codes are A letters, U upper, L lower, N digits, P punctuation and
  space, C controls, and E everything.

Examples:
  mcharset match '3N1"-"2N1"-"4N' records.txt
  mcharset match --contains -o '5N1"-"4N' addresses.txt
  mcharset match -E cp1252 -t '^' -k 2 -vn '1.U1","1.U' patients.txt
  mcharset match --json '3N(area)1"-"4N(line)' phones.txt
  mcharset match --format zwr --contains 1C export.zwr
  mcharset match --explain '1U1.L' names.txt"#;

const R_IN_GREP: &str = "; to search a folder, as with grep -R, use -r";

#[derive(Args)]
#[command(after_help = AFTER_HELP, disable_help_flag = true, group = ArgGroup::new("form"))]
#[command(group = ArgGroup::new("around").multiple(true).conflicts_with_all(["json", "explain"]))]
pub(super) struct Match {
    /// An M pattern, unless -e or -f gives them
    #[arg(value_name = "PATTERN")]
    first: Option<OsString>,

    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,

    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: (),

    /// Use this pattern; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", help_heading = "Selection")]
    pattern: Vec<String>,

    /// Use the patterns in FILE, one to a line
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Selection")]
    file: Vec<PathBuf>,

    /// Take pattern codes and ranges from this profile or profile file [default: UTF-8]
    #[arg(short, long, value_name = "PROFILE", help_heading = "Selection")]
    profile: Option<OsString>,

    /// Match any part of a line, and not only all of it
    #[arg(long, help_heading = "Selection")]
    contains: bool,

    /// Match letters in either case
    #[arg(short, long, help_heading = "Selection")]
    ignore_case: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = "Selection")]
    invert_match: bool,

    /// Pieces end at this character or string
    #[arg(short = 't', long, value_name = "SEP", value_parser = separator, allow_hyphen_values = true, requires = "piece", help_heading = "Selection")]
    field_separator: Option<String>,

    /// Test only the Nth piece, as $PIECE gives it
    #[arg(
        short = 'k',
        long,
        value_name = "N",
        requires = "field_separator",
        help_heading = "Selection"
    )]
    piece: Option<NonZeroUsize>,

    /// Leave each file after N selected lines
    #[arg(short, long, value_name = "N", help_heading = "Selection")]
    max_count: Option<u64>,

    #[command(flatten)]
    input: LineInput,

    /// Read the input as an export: test each value, and print its node [default: text]
    #[arg(long, value_name = "KIND", value_parser = one_of(&FORMATS[..4]), ignore_case = true, conflicts_with = "zero_terminated", help_heading = "Input")]
    format: Option<Format>,

    /// Search the files in folders too, without following links
    #[arg(short, long, help_heading = "Input")]
    recursive: bool,

    /// Lines end in NUL
    #[arg(short, long, visible_alias = "null-data", help_heading = "Input")]
    zero_terminated: bool,

    /// Print only how many lines are selected
    #[arg(short, long, conflicts_with_all = ["json", "explain"], help_heading = "Output")]
    count: bool,

    /// Print only the names of the files with a selected line
    #[arg(short = 'l', long, conflicts_with_all = ["json", "explain"], help_heading = "Output")]
    files_with_matches: bool,

    /// Print only the names of the files with none
    #[arg(short = 'L', long, overrides_with = "files_with_matches", conflicts_with_all = ["json", "explain"], help_heading = "Output")]
    files_without_match: bool,

    /// Print nothing, and stop at the first selected line
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,

    /// Print each matching piece on a line of its own
    #[arg(short, long, group = "form", help_heading = "Output")]
    only_matching: bool,

    /// Print an object for each line, with its path, line, text and captures
    #[arg(long, group = "form", help_heading = "Output")]
    json: bool,

    /// Show where each line stopped matching, and what was expected there
    #[arg(long, group = "form", conflicts_with_all = ["max_count", "invert_match"], help_heading = "Output")]
    explain: bool,

    /// Print the pattern as a regular expression, and read nothing
    #[arg(long, group = "form", conflicts_with_all = ["piece", "invert_match"], help_heading = "Output")]
    to_regex: bool,

    /// Put its number before each line
    #[arg(short = 'n', long, help_heading = "Output")]
    line_number: bool,

    /// Put its file's name before each line [default with several files]
    #[arg(short = 'H', long, help_heading = "Output")]
    with_filename: bool,

    /// Never put a file's name before a line
    #[arg(
        short = 'h',
        long,
        overrides_with = "with_filename",
        help_heading = "Output"
    )]
    no_filename: bool,

    /// Show N lines after each selected line
    #[arg(
        short = 'A',
        long,
        value_name = "N",
        group = "around",
        help_heading = "Output"
    )]
    after_context: Option<usize>,

    /// Show N lines before each selected line
    #[arg(
        short = 'B',
        long,
        value_name = "N",
        group = "around",
        help_heading = "Output"
    )]
    before_context: Option<usize>,

    /// Show N lines on both sides
    #[arg(
        short = 'C',
        long,
        value_name = "N",
        group = "around",
        help_heading = "Output"
    )]
    context: Option<usize>,

    /// When to colour matches, names and numbers
    #[arg(long, alias = "colour", value_name = "WHEN", num_args = 0..=1, require_equals = true, help_heading = "Output")]
    #[arg(default_value = "auto", default_missing_value = "auto")]
    color: ColorChoice,

    /// Select the lines X for which this M expression is true, in place of a pattern
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, help_heading = "M code", conflicts_with_all = ["pattern", "file", "contains", "ignore_case", "explain", "to_regex"])]
    expr: Option<String>,

    #[command(flatten)]
    code: Code,

    #[command(flatten)]
    running: Running,
}

impl Match {
    /// The first operand is a file if options give the patterns.
    fn take_patterns(&mut self) -> Result<Vec<String>> {
        if self.pattern.is_empty() && self.file.is_empty() && self.expr.is_none() {
            let pattern = self.first.take().ok_or_else(|| {
                mistake("give a pattern, such as '3N1\"-\"4N'; --help tells more")
            })?;
            return Ok(vec![pattern.into_string().map_err(|_| {
                mistake("a pattern must be in UTF-8, whatever the input is in")
            })?]);
        }
        self.files.splice(..0, self.first.take().map(PathBuf::from));
        let from_files: Vec<Vec<String>> = self
            .file
            .iter()
            .map(|path| read_patterns(path))
            .collect::<Result<_>>()?;
        Ok([self.pattern.clone(), from_files.concat()].concat())
    }

    fn lists_files(&self) -> bool {
        self.files_with_matches || self.files_without_match
    }

    fn printing(&self) -> Printing {
        let is_summary = self.quiet || self.count || self.lists_files();
        let forms = [
            (is_summary, OutputForm::Nothing),
            (self.only_matching, OutputForm::Pieces),
            (self.json, OutputForm::Json),
            (self.explain, OutputForm::Explanation),
        ];
        let form = forms
            .into_iter()
            .find(|(is_asked, _)| *is_asked)
            .map_or(OutputForm::Line, |(_, form)| form);
        let (before, after) = (
            self.before_context.or(self.context),
            self.after_context.or(self.context),
        );
        let is_walking = self.recursive && self.files.iter().all(|path| path.is_dir());
        let likes_colors = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        Printing {
            form,
            shows_names: self.with_filename
                || !self.no_filename && (self.files.len() > 1 || is_walking),
            escapes_names: io::stdout().is_terminal(),
            shows_numbers: self.line_number,
            has_colors: self.color == ColorChoice::Always
                || self.color == ColorChoice::Auto && likes_colors && io::stdout().is_terminal(),
            context: (form == OutputForm::Line && before.or(after).is_some())
                .then(|| (before.unwrap_or(0), after.unwrap_or(0))),
            limit: if self.quiet || self.lists_files() {
                Some(self.max_count.unwrap_or(1).min(1))
            } else {
                self.max_count
            },
        }
    }

    /// A note for each option that another overrides, or that has nothing to work on.
    fn idle_options(&self, searcher: &Searcher) -> Vec<String> {
        let has_context = self
            .after_context
            .or(self.before_context)
            .or(self.context)
            .is_some();
        let list_flag = if self.files_with_matches { "-l" } else { "-L" };
        // Of these, the first that is given decides what is printed.
        let forms = [
            ("--to-regex", self.to_regex),
            ("-q", self.quiet),
            (list_flag, self.lists_files()),
            ("-c", self.count),
            ("--json", self.json),
            ("--explain", self.explain),
            ("-o", self.only_matching),
            ("-A, -B or -C", has_context),
        ];
        let mut given = forms
            .into_iter()
            .filter(|&(_, is_given)| is_given)
            .map(|(flag, _)| flag);
        let mut notes = self.code.idle_options(searcher.runs_code(), R_IN_GREP);
        let Some(form) = given.next() else {
            return notes;
        };
        let is_summary = self.to_regex || self.quiet || self.lists_files() || self.count;
        let is_report = self.json || self.explain;
        let others = [
            ("-n", self.line_number && is_summary),
            ("-h", self.no_filename && (is_report || self.lists_files())),
            (
                "--color=always",
                self.color == ColorChoice::Always && is_report,
            ),
            (
                "-r or a FILE",
                self.to_regex && (self.recursive || !self.files.is_empty()),
            ),
        ];
        let idle = given.chain(
            others
                .into_iter()
                .filter(|&(_, is_idle)| is_idle)
                .map(|(flag, _)| flag),
        );
        notes.extend(idle.map(|flag| format!("{flag} has no effect with {form}")));
        if form == "-o" && self.invert_match {
            notes.push(
                "-o prints nothing with -v, as a line that does not match has no matching piece"
                    .to_owned(),
            );
        }
        if self.context.is_some() && self.after_context.is_some() && self.before_context.is_some() {
            notes.push("-C has no effect with both -A and -B".to_owned());
        }
        notes
    }

    /// Each file to search, and whether it was only found in a folder.
    fn paths(&self) -> impl Iterator<Item = Result<(PathBuf, bool)>> {
        let is_implicit = self.recursive && self.files.is_empty();
        let roots = if is_implicit {
            vec![".".into()]
        } else {
            or_standard_input(&self.files)
        };
        roots
            .into_iter()
            .flat_map(move |root| -> Box<dyn Iterator<Item = _>> {
                if !self.recursive || root == Path::new("-") || !root.is_dir() {
                    return Box::new([Ok((root, false))].into_iter());
                }
                let entries = WalkDir::new(&root).sort_by_file_name().into_iter();
                Box::new(
                    entries
                        .filter(|entry| {
                            entry
                                .as_ref()
                                .map_or(true, |entry| entry.file_type().is_file())
                        })
                        .map(move |entry| match entry {
                            Ok(entry) if is_implicit => Ok((
                                entry
                                    .path()
                                    .strip_prefix(".")
                                    .unwrap_or(entry.path())
                                    .to_owned(),
                                true,
                            )),
                            Ok(entry) => Ok((entry.into_path(), true)),
                            Err(error) => Err(Error::read(
                                &path_name(error.path().unwrap_or(&root)),
                                error.io_error().unwrap_or(&io::ErrorKind::Other.into()),
                            )),
                        }),
                )
            })
    }

    pub(super) fn run(mut self) -> Outcome {
        let options = SearchOptions {
            patterns: self.take_patterns()?,
            profile: self.profile.clone(),
            encoding: self.input.encoding.clone(),
            contains: self.contains,
            ignore_case: self.ignore_case,
            invert: self.invert_match,
            piece: self.field_separator.clone().zip(self.piece),
            format: self.format,
            zero_terminated: self.zero_terminated,
            expression: self.expr.clone(),
            routines: self.code.folders_unlike(R_IN_GREP)?,
            threads: None,
        };
        let reporter = self.running.reporter(
            "searching",
            &or_standard_input(&self.files),
            !self.quiet && io::stdout().is_terminal(),
            false,
        );

        let searcher = Searcher::with_pool(
            &options,
            self.running.pool(&reporter),
            reporter.clone(),
            self.code.limits(self.running.threads),
        )?;
        self.idle_options(&searcher).into_iter().for_each(say);
        if self.to_regex {
            return print(searcher.to_regex() + "\n");
        }
        let (printing, mut output) = (self.printing(), Output::create(Path::new("-"))?);
        let guard = output.guard();
        let mut search = searcher.begin(&printing, &mut output);
        let (mut has_selected, mut has_trouble) = (false, false);
        for found in self.paths() {
            let result = found.and_then(|(path, is_found)| {
                let mut input = Input::open(&path)?.counted_by(&reporter);
                let vanished = Error::unreadable(input.name(), FileProblem::ShrankOrDiskFailed);
                input.allow_mapping(as_printed(wording::error(&vanished)));
                if printing.form != OutputForm::Nothing {
                    guard.check(&input)?;
                }
                match is_found
                    .then(|| container(&mut input))
                    .transpose()?
                    .flatten()
                {
                    Some(found) => say(format!(
                        "{}: skipped, as {}",
                        input.name(),
                        wording::container(found)
                    )),
                    None => has_selected |= self.search(&mut search, &printing, &mut input)?,
                }
                Ok(())
            });
            match result {
                Ok(()) if self.quiet && has_selected => return Ok(Status::Done),
                Ok(()) => {}
                Err(error) if error.kind() == ErrorKind::Read => {
                    has_trouble |= report(&error) == Status::Trouble
                }
                Err(error) => return Err(error),
            }
        }
        Ok(if has_trouble {
            Status::Trouble
        } else if has_selected {
            Status::Done
        } else {
            Status::DataSaidNo
        })
    }

    /// Returns whether any line was selected.
    fn search(&self, search: &mut Search, printing: &Printing, input: &mut Input) -> Result<bool> {
        let count = search.add(input)?;
        let label = if printing.escapes_names {
            printable(input.label()).into()
        } else {
            input.label()
        };
        let summary = match (self.lists_files(), self.count) {
            _ if self.quiet => Vec::new(),
            (true, _) if (count > 0) == self.files_with_matches => [label, b"\n".into()].concat(),
            (false, true) if printing.shows_names => [label, format!(":{count}\n").into()].concat(),
            (false, true) => format!("{count}\n").into(),
            _ => Vec::new(),
        };
        search
            .sink
            .write_all(&summary)
            .map(|()| count > 0)
            .map_err(Error::write)
    }
}
