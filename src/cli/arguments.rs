//! Arguments that several commands take.

use std::ffi::OsString;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use super::console::{Console, notes, say};
use crate::diagnostic::{Concern, Error, Result, Warning};
use crate::export::Format;
use crate::m::Limits;
use crate::profile::CodeOptions;
use crate::show::path_name;
use crate::stream::{Pool, Reporter, memory_limit, thread_count};

/// A parser for one of several words, each with its value and its help.
pub(super) fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T, &str)],
) -> impl TypedValueParser<Value = T> {
    let words = choices
        .iter()
        .map(|&(word, _, help)| PossibleValue::new(word).help(help));
    PossibleValuesParser::new(words).map(|word| {
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&word))
            .unwrap_or(&choices[0])
            .1
    })
}

pub(super) const FORMATS: &[(&str, Format, &str)] = &[
    (
        "auto",
        Format::Auto,
        "An export if it has an export's header",
    ),
    ("text", Format::Text, "Text, whatever its first lines say"),
    ("zwr", Format::Zwr, "Globals, a node to a line"),
    ("go", Format::Go, "Globals, in pairs of lines"),
    ("ro", Format::Routines, "A routine archive"),
];

/// The files named, or standard input for none.
pub(super) fn or_standard_input(files: &[PathBuf]) -> Vec<PathBuf> {
    if files.is_empty() {
        vec!["-".into()]
    } else {
        files.to_vec()
    }
}

/// A field separator, where `\t` and `\0` stand for what a shell makes hard to type.
pub(super) fn separator(written: &str) -> Result<String, String> {
    match written {
        "" => Err("a separator cannot be empty".to_owned()),
        r"\t" => Ok("\t".to_owned()),
        r"\0" => Ok("\0".to_owned()),
        _ => Ok(written.to_owned()),
    }
}

/// A number of bytes as GNU sort takes it: in KiB, or with a suffix.
pub(super) fn size(written: &str) -> Result<u64, String> {
    let (digits, suffix) = written.split_at(
        written
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(written.len()),
    );
    let unit = match suffix.to_uppercase().as_str() {
        "B" => Some(1),
        "" | "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        "T" | "TB" | "TIB" => Some(1 << 40),
        "%" => Some(memory_limit() / 100),
        _ => None,
    };
    let size = unit
        .zip(digits.parse::<u64>().ok())
        .map(|(unit, count)| count.saturating_mul(unit));
    size.ok_or_else(|| "a size is a whole number, then b, K, M, G, T or %".to_owned())
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(super) struct LineInput {
    /// The input's encoding, or auto to detect it [default: as its BOM says, or UTF-8]
    #[arg(short = 'E', long, value_name = "ENCODING")]
    pub(super) encoding: Option<OsString>,
}

#[derive(Args)]
#[command(next_help_heading = "M code")]
pub(super) struct Code {
    /// Look for routines in DIR; may be repeated
    #[arg(short = 'R', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    routines: Vec<PathBuf>,

    /// How deep calls may go [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_depth: Option<usize>,

    /// How deep parentheses, operators and blocks may nest [default: 500]
    #[arg(long, value_name = "N", hide_short_help = true, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    max_nesting: Option<u32>,

    /// How long a string may be [default: 1M]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_string: Option<u64>,

    /// How many steps code may take for one line of a file; eval and run have no such limit [default: 20000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_steps: Option<u64>,

    /// How much memory variables may take [default: 50% of the memory allowed]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_arrays: Option<u64>,
}

impl Code {
    /// For code that runs on so many `threads`, which by default is one for each core.
    pub(super) fn limits(&self, threads: Option<NonZeroUsize>) -> Limits {
        let usual = Limits::default().on_threads(threads);
        let mut nesting = self
            .max_nesting
            .map_or(usual.nesting, |nesting| nesting as usize);
        if nesting > usual.nesting && nesting > usual.deepest_nesting() {
            nesting = usual.deepest_nesting().max(usual.nesting);
            say(format!(
                "--max-nesting is taken as {nesting}, which is all that the memory allows"
            ));
        }
        Limits {
            depth: self.max_depth.unwrap_or(usual.depth),
            nesting,
            string: self
                .max_string
                .map_or(usual.string, |size| size.min(u32::MAX.into()) as usize),
            steps: self.max_steps.unwrap_or(usual.steps),
            arrays: self.max_arrays,
            ..usual
        }
    }

    pub(super) fn has_step_limit(&self) -> bool {
        self.max_steps.is_some()
    }

    /// A note for each of these options that was given to a job with no M code. `peer` says what `-R` is in the program that the command stands in for.
    pub(super) fn idle_options(&self, runs_code: bool, peer: &str) -> Vec<String> {
        let given = [
            ("-R", !self.routines.is_empty(), peer),
            ("--max-depth", self.max_depth.is_some(), ""),
            ("--max-nesting", self.max_nesting.is_some(), ""),
            ("--max-string", self.max_string.is_some(), ""),
            ("--max-steps", self.max_steps.is_some(), ""),
            ("--max-arrays", self.max_arrays.is_some(), ""),
        ];
        let idle = given
            .into_iter()
            .filter(|&(_, is_given, _)| is_given && !runs_code);
        idle.map(|(flag, _, peer)| {
            format!("{flag} has no effect, as it is for M code and none runs here{peer}")
        })
        .collect()
    }

    /// As [`Self::folders`], for a command whose `-R` may have been meant as its `peer`'s, and so has taken a file or a pattern.
    pub(super) fn folders_unlike(&self, peer: &str) -> Result<Vec<PathBuf>> {
        self.folders()
            .inspect_err(|_| say(format!("-R takes a folder of M routines{peer}")))
    }

    pub(super) fn folders(&self) -> Result<Vec<PathBuf>> {
        for folder in &self.routines {
            folder
                .read_dir()
                .map_err(|cause| Error::read(&path_name(folder), &cause))?;
        }
        Ok(self.routines.clone())
    }

    /// For one machine, as `eval` and `run` have.
    pub(super) fn options(&self) -> Result<CodeOptions> {
        Ok(CodeOptions::new(
            &self.folders()?,
            self.limits(Some(NonZeroUsize::MIN)),
            &notes(),
        ))
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct Running {
    /// Use N threads [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,

    /// Show no progress bar
    #[arg(long)]
    no_progress: bool,
}

impl Running {
    /// Tells `reporter` if there will be fewer threads than were asked for.
    pub(super) fn pool(&self, reporter: &Reporter) -> Pool {
        if let Some(asked) = self.threads
            && thread_count(self.threads) < asked.get()
        {
            reporter.warn(Warning::new(Concern::ThreadsCut {
                asked: asked.get(),
                used: thread_count(self.threads),
            }));
        }
        Pool::new(self.threads)
    }

    /// `verb` labels the progress bar. There is none when results go to the terminal, as it would
    /// draw over them.
    pub(super) fn reporter(
        &self,
        verb: &'static str,
        inputs: &[PathBuf],
        prints_to_terminal: bool,
        is_silent: bool,
    ) -> Reporter {
        let console = Console::new(is_silent);
        let console = if self.no_progress || prints_to_terminal {
            console
        } else {
            console.with_progress(verb, inputs)
        };
        Reporter::new(Arc::new(console))
    }
}
