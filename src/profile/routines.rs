//! Where M routines are found, and the machines that run a profile's code.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::Profile;
use crate::charset::{Algoref, Charset, Ranges};
use crate::diagnostic::{CodeProblem, Concern, Error, ErrorKind, Result};
use crate::encoding::{Encoding, read_source};
use crate::m::{Hook, Interrupt, Library, Limits, Machine, Terminal};
use crate::pattern::Routines;
use crate::show::path_name;
use crate::stream::Reporter;

/// What the user says about running M code.
#[derive(Clone, Default)]
pub(crate) struct CodeOptions {
    pub(crate) folders: Vec<PathBuf>,
    /// Routines that are given by their files, each with its name.
    pub(crate) files: Vec<(String, PathBuf)>,
    pub(crate) limits: Limits,
    /// Hears of routines that are in the wrong encoding.
    pub(crate) reporter: Reporter,
    /// Those that it has heard of, as each thread loads its own.
    doubted: Arc<Mutex<HashSet<PathBuf>>>,
}

impl CodeOptions {
    pub(crate) fn new(folders: &[PathBuf], limits: Limits, reporter: &Reporter) -> Self {
        Self {
            folders: folders.to_vec(),
            limits,
            reporter: reporter.clone(),
            ..Self::default()
        }
    }
}

struct Folders {
    options: CodeOptions,
    /// For source that is not UTF-8.
    encoding: Encoding,
}

/// The routine that a file holds: `_X.m` is `%X`.
pub(crate) fn routine_name(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_str().filter(|_| {
        path.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("m"))
    })?;
    Some(
        stem.strip_prefix('_')
            .map_or(stem.to_owned(), |rest| format!("%{rest}")),
    )
}

impl Folders {
    /// Files are only ever picked from a folder's listing, so no name can lead out of one.
    fn files(&self) -> impl Iterator<Item = (String, PathBuf)> {
        let listed = self.options.folders.iter().flat_map(|folder| {
            let mut paths: Vec<PathBuf> = folder
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path())
                .collect();
            paths.sort();
            paths
        });
        self.options
            .files
            .iter()
            .cloned()
            .chain(listed.filter_map(|path| Some((routine_name(&path)?, path))))
    }
}

impl Library for Folders {
    fn routine(&self, name: &str) -> Result<Vec<u8>> {
        // Files that have been through Windows often come back in another case.
        let found = self
            .files()
            .find(|file| file.0 == name)
            .or_else(|| self.files().find(|file| file.0.eq_ignore_ascii_case(name)));
        let Some((_, path)) = found.filter(|(_, path)| path.is_file()) else {
            let folders: Vec<String> = self
                .options
                .folders
                .iter()
                .map(|folder| path_name(folder))
                .collect();
            return Err(Error::data(CodeProblem::NoRoutine {
                name: name.to_owned(),
                folders,
            }));
        };
        let source = read_source(&path, &self.encoding)?;
        // Under a profile of ASCII, bytes are meant as they are.
        let is_misread = self.encoding.is_unicode() && str::from_utf8(&source).is_err();
        if is_misread
            && self
                .options
                .doubted
                .lock()
                .is_ok_and(|mut doubted| doubted.insert(path.clone()))
        {
            self.options
                .reporter
                .warn(Concern::RoutineNotUtf8.about(&path_name(&path)));
        }
        Ok(source)
    }

    fn routine_names(&self) -> Vec<String> {
        self.files().map(|file| file.0).collect()
    }

    fn charsets(&self) -> Vec<Arc<Charset>> {
        Profile::all()
            .flatten()
            .map(|profile| profile.charset)
            .collect()
    }
}

/// Makes machines for one character set, on any thread.
#[derive(Clone)]
pub(crate) struct Runtime {
    charset: Arc<Charset>,
    library: Arc<dyn Library>,
    limits: Limits,
}

impl Profile {
    /// Routines are looked for in the user's folders, and then beside the profile's files.
    pub(crate) fn runtime(&self, options: &CodeOptions) -> Runtime {
        let mut options = options.clone();
        options.folders.extend(self.folders.iter().cloned());
        let (limits, encoding) = (options.limits, self.charset.codes.encoding.clone());
        Runtime {
            charset: Arc::clone(&self.charset),
            limits,
            library: Arc::new(Folders { options, encoding }),
        }
    }
}

/// A fault in M code before any line is read is the profile's or the user's, and not the data's.
fn unusable(interrupt: Interrupt) -> Error {
    interrupt.into_error().with_kind(ErrorKind::Usage)
}

impl Runtime {
    pub(crate) fn machine(&self, terminal: Option<Terminal>) -> Machine {
        Machine::new(
            &self.charset,
            Arc::clone(&self.library),
            self.limits,
            terminal,
        )
    }

    /// An expression of the line `X`. Fails if it does not parse.
    pub(crate) fn line_code(&self, source: &str) -> Result<LineCode> {
        self.machine(None)
            .hook(source.as_bytes())
            .map_err(|interrupt| unusable(*interrupt))?;
        Ok(LineCode {
            runtime: self.clone(),
            source: source.to_owned(),
            sets: [None, None],
        })
    }

    /// Fails if the routine or its label is missing.
    pub(crate) fn algoref_code(&self, algoref: &Algoref) -> Result<LineCode> {
        self.machine(None)
            .check_algoref(algoref)
            .map_err(|interrupt| unusable(*interrupt))?;
        self.line_code(&format!("{algoref}(X)"))
    }

    pub(crate) fn routines(&self) -> Tabulator<'_> {
        Tabulator {
            runtime: self,
            machine: None,
        }
    }
}

/// Code to run for each line.
#[derive(Clone)]
pub(crate) struct LineCode {
    runtime: Runtime,
    source: String,
    /// The sets whose codes its argument and its result are in, if not its own.
    sets: [Option<Arc<Charset>>; 2],
}

/// One thread's machine for some [`LineCode`], started when it is first needed.
#[derive(Default)]
pub(crate) struct Runner(Option<Box<(Machine, Hook)>>);

impl LineCode {
    pub(super) fn between(self, sets: [Option<Arc<Charset>>; 2]) -> Self {
        Self { sets, ..self }
    }

    /// The error has no place yet: the caller says which line it was on.
    #[inline]
    pub(crate) fn run<T>(
        &self,
        runner: &mut Runner,
        run: impl FnOnce(&mut Machine, &Hook) -> Result<T, Box<Interrupt>>,
    ) -> Result<T> {
        let describe = |interrupt: Box<Interrupt>| interrupt.into_error();
        let started = match &mut runner.0 {
            Some(started) => started,
            none => {
                let mut machine = self.runtime.machine(None);
                let hook = machine
                    .hook(self.source.as_bytes())
                    .map_err(describe)?
                    .between(self.sets[0].as_ref(), self.sets[1].as_ref());
                none.insert(Box::new((machine, hook)))
            }
        };
        run(&mut started.0, &started.1).map_err(describe)
    }
}

/// Runs the routines that patterns need.
pub(crate) struct Tabulator<'r> {
    runtime: &'r Runtime,
    machine: Option<Machine>,
}

impl Tabulator<'_> {
    fn machine(&mut self) -> &mut Machine {
        self.machine
            .get_or_insert_with(|| self.runtime.machine(None))
    }
}

impl Routines for Tabulator<'_> {
    type Error = Error;

    fn tabulate(&mut self, algoref: &Algoref) -> Result<Ranges> {
        self.machine()
            .hook_class(algoref)
            .map_err(|interrupt| interrupt.into_error())
    }

    fn key(&mut self, algoref: &Algoref, text: &[u8]) -> Result<Vec<u8>> {
        self.machine()
            .hook_algorithm(algoref, text)
            .map_err(|interrupt| interrupt.into_error())
    }
}
