//! `mcharset man`, which makes the manual pages out of the help of each command.

mod roff;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, Command, ValueHint};

use super::console::print_result;
use super::status::ExitStatus;
use crate::diagnostic::{Error, ErrorKind, Problem, Result, system_reason};
use crate::show::path_name;
use crate::stream::{Output, ReplaceOptions};

/// When the pages last changed. It is not the day of the build, so that all builds agree.
const DATE: &str = "2026-12-21";

const AFTER_HELP: &str = "\
Examples:
  mcharset man ~/.local/share/man/man1
  mcharset man | man -l -";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct ManArguments {
    /// The folder to write a page for each command in [default: print the main page]
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    folder: Option<PathBuf>,
}

/// Makes the pages for `program`, which is clap's description of the whole command line.
pub(super) fn run(arguments: &ManArguments, program: Command) -> Result<ExitStatus> {
    let mut program = program.disable_help_subcommand(true);
    program.build();
    match &arguments.folder {
        Some(folder) => {
            create_folder(folder)?;
            write_pages(&program, folder)?;
        }
        None => print_result(ManualPage::of(&program).map_err(Error::write)?.source)?,
    }
    Ok(ExitStatus::Success)
}

fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|cause| {
        let sentence = format!(
            "cannot make {}: {}",
            path_name(folder),
            system_reason(&cause)
        );
        Error::new(ErrorKind::Write, Problem::CommandLine(sentence))
    })
}

/// Writes a page for `command`, and one for each command below it.
fn write_pages(command: &Command, folder: &Path) -> Result<()> {
    let page = ManualPage::of(command).map_err(Error::write)?;
    let mut output = Output::create(&folder.join(page.file_name))?;
    output
        .write_all(page.source.as_bytes())
        .map_err(Error::write)?;
    output.commit(ReplaceOptions::default())?;
    for subcommand in command.get_subcommands() {
        write_pages(subcommand, folder)?;
    }
    Ok(())
}

struct ManualPage {
    file_name: String,
    /// The page in roff.
    source: String,
}

impl ManualPage {
    fn of(command: &Command) -> io::Result<Self> {
        let name = command.get_display_name().unwrap_or(command.get_name());
        // clap_mangen would put all the text after the help in one section, so that text is taken
        // away from it, and added below with a section for each heading.
        let man = clap_mangen::Man::new(command.clone().after_help(None))
            .title(name.to_uppercase())
            .date(DATE)
            .source(concat!("mcharset ", env!("CARGO_PKG_VERSION")));
        let mut rendered = Vec::new();
        man.render(&mut rendered)?;
        let mut source = roff::tidy(&String::from_utf8_lossy(&rendered));
        if let Some(after_help) = command.get_after_help() {
            source += &roff::sections(&after_help.to_string());
        }
        Ok(Self {
            file_name: man.get_filename(),
            source,
        })
    }
}
