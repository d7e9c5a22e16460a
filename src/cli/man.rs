//! `mcharset man`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Command, CommandFactory, ValueHint};

use super::console::{Status, print};
use super::{Mcharset, Outcome};
use crate::diagnostic::{Error, ErrorKind, Problem, system_reason};
use crate::show::path_name;
use crate::stream::{Output, Replacing};

/// When the pages last changed. It is not the day of the build, so that builds agree.
const DATE: &str = "2026-12-21";

/// Of a line of text in a page's source, in bytes.
const WIDTH: usize = 78;

const AFTER_HELP: &str = "\
Examples:
  mcharset man ~/.local/share/man/man1
  mcharset man | man -l -";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Man {
    /// The folder to write a page for each command in [default: print the main page]
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

/// The text after a command's help, with each of its headings as a section.
fn extra_sections(command: &Command) -> String {
    let text = command
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    let section = |(heading, body): (&str, &str)| {
        let escaped = |line: &str| {
            format!(
                "\\&{}\n",
                line.trim_start()
                    .replace('\\', "\\e")
                    .replace('-', "\\-")
                    .replace('\'', "\\(aq")
            )
        };
        format!(
            ".SH {}\n.nf\n{}.fi\n",
            heading.to_uppercase(),
            body.lines().map(escaped).collect::<String>()
        )
    };
    text.split("\n\n")
        .filter_map(|part| part.split_once(":\n"))
        .map(section)
        .collect()
}

/// With escapes, which every formatter reads alike whatever encoding it expects.
fn in_ascii(roff: &str) -> String {
    let spell = |sign: char| {
        if sign.is_ascii() {
            sign.into()
        } else {
            format!("\\[u{:04X}]", u32::from(sign))
        }
    };
    roff.chars().map(spell).collect()
}

/// `line` of filled text, broken at spaces to fit [`WIDTH`]. No piece may begin as a request does.
fn wrapped(mut line: &str) -> String {
    let mut pieces = String::new();
    while line.len() > WIDTH {
        let is_break = |&at: &usize| {
            !line[..at].ends_with([' ', '\\']) && !line[at + 1..].starts_with([' ', '.', '\''])
        };
        let mut breaks = line
            .match_indices(' ')
            .map(|(at, _)| at)
            .filter(is_break)
            .peekable();
        let first = breaks.peek().copied();
        let Some(at) = breaks.take_while(|&at| at <= WIDTH).last().or(first) else {
            break;
        };
        pieces.extend([&line[..at], "\n"]);
        line = &line[at + 1..];
    }
    pieces + line
}

/// clap_mangen's `roff`, without the faults of style that `mandoc -T lint` finds in it.
fn tidied(roff: &str) -> String {
    let roff = in_ascii(roff).replace(".br\n\n.br\n", ".sp\n");
    let mut lines: Vec<String> = Vec::new();
    for line in roff.lines().map(str::trim_end) {
        // The line after `.TP` is a tag, which must stay whole.
        let is_text =
            !line.starts_with('.') && lines.last().is_none_or(|previous| previous != ".TP");
        lines.push(if is_text {
            wrapped(line)
        } else {
            line.to_owned()
        });
    }
    lines.join("\n") + "\n"
}

/// The page's file name and text.
fn page(command: &Command) -> io::Result<(String, String)> {
    let title = command
        .get_display_name()
        .unwrap_or(command.get_name())
        .to_uppercase();
    let source = concat!("mcharset ", env!("CARGO_PKG_VERSION"));
    let man = clap_mangen::Man::new(command.clone().after_help(None))
        .title(title)
        .date(DATE)
        .source(source);
    let mut roff = Vec::new();
    man.render(&mut roff)?;
    Ok((
        man.get_filename(),
        tidied(&String::from_utf8_lossy(&roff)) + &in_ascii(&extra_sections(command)),
    ))
}

fn with_subcommands(command: &Command) -> Vec<&Command> {
    [command]
        .into_iter()
        .chain(command.get_subcommands().flat_map(with_subcommands))
        .collect()
}

impl Man {
    pub(super) fn run(&self) -> Outcome {
        let mut top = Mcharset::command().disable_help_subcommand(true);
        top.build();
        let Some(folder) = &self.folder else {
            return print(page(&top).map_err(Error::write)?.1);
        };
        let failure = |cause| {
            let sentence = format!(
                "cannot make {}: {}",
                path_name(folder),
                system_reason(&cause)
            );
            Error::new(ErrorKind::Write, Problem::CommandLine(sentence))
        };
        std::fs::create_dir_all(folder).map_err(failure)?;
        for command in with_subcommands(&top) {
            let (file, text) = page(command).map_err(Error::write)?;
            let mut output = Output::create(&folder.join(file))?;
            output.write_all(text.as_bytes()).map_err(Error::write)?;
            output.commit(Replacing::default())?;
        }
        Ok(Status::Done)
    }
}
