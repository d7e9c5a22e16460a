//! Runs `mcharset run`: finds the code that its arguments name, and runs it.

use std::ffi::OsStr;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::arguments::RunArguments;
use super::process::Process;
use super::prompt::run_prompt;
use crate::cli::status::ExitStatus;
use crate::diagnostic::Result;
use crate::profile::{RoutineText, routine_name};

pub(in crate::cli) fn run(arguments: &RunArguments) -> Result<ExitStatus> {
    let mut options = arguments.process.code.single_thread_options()?;
    let file = arguments.entry.as_deref().and_then(RoutineFile::named_by);
    if let Some(file) = &file {
        // The file may call the routines that lie beside it.
        options.folders.push(file.folder().to_owned());
        options
            .files
            .push((file.routine.clone(), file.path.clone()));
    }
    let mut process = Process::start(&arguments.process, options)?;
    let machine = &mut process.machine;
    let encoding = &process.profile.charset.codes.encoding;
    let command_line = arguments.words.join(OsStr::new(" "));
    let result = if let Err(interrupt) = machine.set_command_line(command_line.as_encoded_bytes()) {
        Err(interrupt)
    } else if let Some(file) = &file {
        // The file is read here first, so that one that cannot be read ends with status 2, and is
        // not an error of the M code.
        RoutineText::read(&file.path, encoding)?;
        machine.run_routine(&file.routine)
    } else if let Some(entry) = &arguments.entry {
        machine.run_entry(&entry_reference(entry))
    } else if let Some(commands) = &arguments.commands {
        machine.run_commands(commands.as_encoded_bytes())
    } else if io::stdin().is_terminal() {
        run_prompt(machine)?
    } else {
        machine.run_commands(&RoutineText::read(Path::new("-"), encoding)?.source)
    };
    process.finish(result)
}

/// A file of M code that is named on the command line.
struct RoutineFile {
    path: PathBuf,
    /// The name that it runs under.
    routine: String,
}

impl RoutineFile {
    /// The file that `operand` names, or `None` if it is to be read as `[LABEL]^ROUTINE`.
    ///
    /// `hello.m` is a file, and is the routine `hello`. Without that ending, an operand is a file
    /// only if it has a folder and exists, as `./script` may. It is then the routine `MAIN`.
    fn named_by(operand: &OsStr) -> Option<Self> {
        let path = PathBuf::from(operand);
        let routine = match routine_name(&path) {
            Some(name) => name,
            None if path.components().count() > 1 && path.is_file() => "MAIN".to_owned(),
            None => return None,
        };
        Some(Self { path, routine })
    }

    fn folder(&self) -> &Path {
        match self.path.parent() {
            Some(folder) if folder != "" => folder,
            _ => Path::new("."),
        }
    }
}

/// `operand` as an M entry reference, in which a bare `ROUTINE` is written `^ROUTINE`.
fn entry_reference(operand: &OsStr) -> String {
    let text = operand.to_string_lossy();
    if text.contains('^') {
        text.into_owned()
    } else {
        format!("^{text}")
    }
}
