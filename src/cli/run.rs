//! `mcharset eval` and `mcharset run`.

use std::ffi::OsString;
use std::io::{self, BufWriter, IsTerminal, LineWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rustyline::error::ReadlineError;

use super::Outcome;
use super::arguments::Code;
use super::console::{Status, mistake, report, say};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::encoding::read_source;
use crate::lines::TextReader;
use crate::load::load;
use crate::m::{Interrupt, Machine, Terminal};
use crate::profile::{CodeOptions, Profile, routine_name};
use crate::show::as_text;
use crate::stream::{Input, Output};

const AFTER_EVAL: &str = r#"Examples:
  mcharset eval '$PIECE("DOE^JANE","^",2)' '1/3'
  mcharset eval -p DOS --set X=é '$ASCII(X)'
  mcharset eval -R routines '$$KEY^CLINIC("Zoë")'"#;

const AFTER_RUN: &str = r#"Examples:
  mcharset run -R routines LABEL^ROUTINE < visits.txt
  mcharset run hello.m
  mcharset run --load export.zwr -c 'zwrite ^DPT(1,*)'
  mcharset run -p JIS90 -c 'for i=9250:2:9258 write $char(i)'"#;

#[derive(Args)]
struct Process {
    /// The process's character set: a profile or profile file [default: UTF-8]
    #[arg(short, long, value_name = "PROFILE")]
    profile: Option<OsString>,

    /// Set a variable first; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<OsString>,

    /// Fill globals from this ZWR or GO export first; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    load: Vec<PathBuf>,

    #[command(flatten)]
    code: Code,
}

#[derive(Args)]
#[command(after_help = AFTER_EVAL)]
pub(super) struct Eval {
    /// M expressions; put -- before one that begins with a minus
    #[arg(required = true, value_name = "EXPR", allow_negative_numbers = true)]
    expressions: Vec<OsString>,

    #[command(flatten)]
    process: Process,
}

#[derive(Args)]
#[command(after_help = AFTER_RUN)]
pub(super) struct Run {
    /// [LABEL]^ROUTINE, or a file such as FILE.m [default: commands from standard input]
    #[arg(value_name = "ROUTINE", value_hint = ValueHint::FilePath)]
    entry: Option<OsString>,

    /// Run these commands
    #[arg(
        short,
        long,
        value_name = "COMMANDS",
        conflicts_with = "entry",
        allow_hyphen_values = true
    )]
    commands: Option<OsString>,

    #[command(flatten)]
    process: Process,
}

type Ran = Result<(), Box<Interrupt>>;

impl Process {
    fn start(&self, mut options: CodeOptions) -> Result<(Machine, Profile)> {
        if self.code.has_step_limit() {
            say(
                "--max-steps has no effect here: it bounds the code for one line of a file, in the other commands",
            );
        }
        if options.folders.is_empty() {
            options.folders.push(".".into());
        }
        let profile = Profile::load_and_report(self.profile.as_deref(), &options.reporter)?;
        let stdout = Output::create(Path::new("-"))?;
        let output: Box<dyn Write> = if io::stdout().is_terminal() {
            Box::new(LineWriter::new(stdout))
        } else {
            Box::new(BufWriter::with_capacity(1 << 16, stdout))
        };
        let mut machine = profile.runtime(&options).machine(Some(Terminal::new(
            TextReader::new(Input::open(Path::new("-"))?),
            output,
        )));
        for path in &self.load {
            load(
                &mut Input::open(path)?,
                &mut machine,
                &profile.charset.codes,
                &options.reporter,
            )?;
        }
        for setting in self.set.iter().map(|setting| setting.as_encoded_bytes()) {
            let refusal = |error: Error| {
                error
                    .with_kind(ErrorKind::Usage)
                    .in_file(&format!("--set '{}'", as_text(setting)))
            };
            let equals = setting
                .iter()
                .position(|&byte| byte == b'=')
                .ok_or_else(|| refusal(mistake("write NAME=VALUE")))?;
            machine
                .set_variable(&setting[..equals], &setting[equals + 1..])
                .map_err(|interrupt| refusal(interrupt.into_error()))?;
        }
        Ok((machine, profile))
    }
}

/// What was written comes before any message.
fn finish(mut machine: Machine, ran: Ran) -> Outcome {
    let flushed = machine.flush();
    // Freeing large arrays node by node would only delay the exit.
    std::mem::forget(machine);
    match ran.and(flushed).map_err(|interrupt| *interrupt) {
        Ok(()) | Err(Interrupt::Halt(0)) => Ok(Status::Done),
        Err(Interrupt::Halt(status)) => std::process::exit(super::console::finish(status).into()),
        Err(interrupt) => Err(interrupt.into_error()),
    }
}

impl Eval {
    pub(super) fn run(&self) -> Outcome {
        let (mut machine, _) = self.process.start(self.process.code.options()?)?;
        let ran = self
            .expressions
            .iter()
            .try_for_each(|source| machine.print_expression(source.as_encoded_bytes()));
        finish(machine, ran)
    }
}

impl Run {
    pub(super) fn run(&self) -> Outcome {
        let mut options = self.process.code.options()?;
        let file = self.entry.as_ref().map(PathBuf::from).filter(|path| {
            routine_name(path).is_some() || path.components().count() > 1 && path.is_file()
        });
        let name = file
            .as_ref()
            .map(|path| routine_name(path).unwrap_or("MAIN".to_owned()));
        if let Some((name, path)) = name.clone().zip(file.clone()) {
            options.folders.push(
                path.parent()
                    .filter(|folder| *folder != "")
                    .unwrap_or(Path::new("."))
                    .to_owned(),
            );
            options.files.push((name, path));
        }
        let (mut machine, profile) = self.process.start(options)?;
        // A file that cannot be read is trouble, and not an error of the M code.
        file.map(|path| read_source(&path, &profile.charset.codes.encoding))
            .transpose()?;
        let ran = match (
            name,
            self.entry.as_ref().map(|entry| entry.to_string_lossy()),
            &self.commands,
        ) {
            (Some(name), ..) => machine.run_routine(&name),
            (_, Some(entry), _) => machine.run_entry(&if entry.contains('^') {
                entry.into_owned()
            } else {
                format!("^{entry}")
            }),
            (.., Some(commands)) => machine.run_commands(commands.as_encoded_bytes()),
            _ if io::stdin().is_terminal() => prompt(&mut machine)?,
            _ => machine.run_commands(&read_source(
                Path::new("-"),
                &profile.charset.codes.encoding,
            )?),
        };
        finish(machine, ran)
    }
}

fn prompt(machine: &mut Machine) -> Result<Ran> {
    let failure = |error: ReadlineError| Error::read("<stdin>", &io::Error::other(error));
    let mut editor = rustyline::DefaultEditor::new().map_err(failure)?;
    loop {
        let line = match editor.readline("M> ") {
            Err(ReadlineError::Eof) => return Ok(Ok(())),
            Err(ReadlineError::Interrupted) => continue,
            line => line.map_err(failure)?,
        };
        editor.add_history_entry(&line).map_err(failure)?;
        let ran = machine.run_commands(line.as_bytes());
        match ran
            .and(machine.end_line())
            .and(machine.flush())
            .map_err(|interrupt| *interrupt)
        {
            Ok(()) => {}
            Err(fault @ Interrupt::Fault(_)) => drop(report(&fault.into_error())),
            Err(other) => return Ok(Err(Box::new(other))),
        }
    }
}
