//! Makes the M machines that run code under a profile.

use std::sync::Arc;

use super::resolved::Profile;
use super::routine_files::{CodeOptions, RoutineFiles};
use super::tables::LookupTable;
use crate::charset::{Algoref, Charset, Ranges};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::m::{Library, Limits, Machine, Terminal};
use crate::pattern::Routines;

/// All that is needed to start a machine. Threads share this, and each starts a machine of its own.
#[derive(Clone)]
pub(crate) struct Runtime {
    charset: Arc<Charset>,
    library: Arc<dyn Library>,
    limits: Limits,
    /// What each hook's machine is filled with.
    tables: Arc<[LookupTable]>,
}

impl Profile {
    /// A runtime that looks for routines in the user's folders, and then beside the profile's
    /// files.
    pub(crate) fn runtime(&self, options: &CodeOptions) -> Runtime {
        let mut options = options.clone();
        options.folders.extend(self.folders.iter().cloned());
        let encoding = self.charset.codes.encoding.clone();
        Runtime {
            charset: Arc::clone(&self.charset),
            limits: options.limits,
            tables: Arc::new([]),
            library: Arc::new(RoutineFiles { options, encoding }),
        }
    }
}

impl Runtime {
    pub(crate) fn machine(&self, terminal: Option<Terminal>) -> Machine {
        let library = Arc::clone(&self.library);
        Machine::new(&self.charset, library, self.limits, terminal)
    }

    pub(crate) fn with_tables(self, tables: Vec<LookupTable>) -> Self {
        let tables = tables.into();
        Self { tables, ..self }
    }

    /// The runtime for the profile's collation algorithm, which goes by the parent's order.
    pub(super) fn inside_algorithm(&self) -> Self {
        Self {
            charset: Arc::new(self.charset.inside_algorithm()),
            ..self.clone()
        }
    }

    /// Gives `machine` its own copy of the lookup tables.
    pub(super) fn store_tables(&self, machine: &mut Machine) -> Result<()> {
        machine.load_tables(|machine| {
            for table in self.tables.iter() {
                for batch in &table.batches {
                    let stored = batch.store(machine, &table.name);
                    stored.map_err(|error| error.with_kind(ErrorKind::Usage))?;
                }
            }
            Ok(())
        })
    }

    /// What the pattern compiler calls to run the profile's routines.
    pub(crate) fn routines(&self) -> PatternRoutines<'_> {
        PatternRoutines {
            runtime: self,
            machine: None,
        }
    }
}

/// Runs the routines by which a profile defines its pattern codes or its collation.
pub(crate) struct PatternRoutines<'r> {
    runtime: &'r Runtime,
    /// This is started on first use, as most profiles have no routines.
    machine: Option<Machine>,
}

impl PatternRoutines<'_> {
    fn machine(&mut self) -> Result<&mut Machine> {
        match &mut self.machine {
            Some(machine) => Ok(machine),
            empty => {
                let mut machine = self.runtime.machine(None);
                self.runtime.store_tables(&mut machine)?;
                Ok(empty.insert(machine))
            }
        }
    }
}

impl Routines for PatternRoutines<'_> {
    type Error = Error;

    fn tabulate(&mut self, algoref: &Algoref) -> Result<Ranges> {
        self.machine()?
            .hook_class(algoref)
            .map_err(|interrupt| interrupt.into_error())
    }

    fn key(&mut self, algoref: &Algoref, text: &[u8]) -> Result<Vec<u8>> {
        self.machine()?
            .hook_algorithm(algoref, text)
            .map_err(|interrupt| interrupt.into_error())
    }
}
