//! M code that runs once for each line of an input, with the line in the variable `X`.

use std::sync::Arc;

use super::runtime::Runtime;
use crate::charset::{Algoref, Charset};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::m::{Direction, Hook, Interrupt, Machine};

/// An M expression that is known to parse. Threads share it, and each runs it in its own
/// [`LineCodeRunner`].
#[derive(Clone)]
pub(crate) struct LineCode {
    runtime: Runtime,
    source: String,
    /// The set that the code converts from or to, if it is a conversion.
    conversion: Option<(Direction, Arc<Charset>)>,
}

/// One thread's machine for one [`LineCode`]. It is started when the first line needs it.
#[derive(Default)]
pub(crate) struct LineCodeRunner(Option<Box<StartedMachine>>);

struct StartedMachine {
    machine: Machine,
    /// The expression, as compiled for this machine.
    hook: Hook,
}

impl Runtime {
    /// The code for the expression `source`. Fails if that does not parse.
    pub(crate) fn line_code(&self, source: &str) -> Result<LineCode> {
        self.checked_code(source.to_owned(), None)
    }

    /// The code that calls `algoref` with the line. Fails if its routine or label is missing.
    pub(crate) fn algoref_code(&self, algoref: &Algoref) -> Result<LineCode> {
        self.checked_code(self.call_of(algoref)?, None)
    }

    /// As [`Self::algoref_code`], for the profile's collation algorithm.
    pub(crate) fn algorithm_code(&self, algoref: &Algoref) -> Result<LineCode> {
        self.inside_algorithm().algoref_code(algoref)
    }

    /// As [`Self::algoref_code`], for a conversion from or to an `other` set.
    pub(super) fn conversion_code(
        &self,
        algoref: &Algoref,
        direction: Direction,
        other: Arc<Charset>,
    ) -> Result<LineCode> {
        self.checked_code(self.call_of(algoref)?, Some((direction, other)))
    }

    fn call_of(&self, algoref: &Algoref) -> Result<String> {
        self.machine(None)
            .check_algoref(algoref)
            .map_err(|interrupt| usage_error(*interrupt))?;
        Ok(format!("{algoref}(X)"))
    }

    /// Starts one machine at once, so that a fault in the source or in a lookup table is not blamed
    /// on the first line.
    fn checked_code(
        &self,
        source: String,
        conversion: Option<(Direction, Arc<Charset>)>,
    ) -> Result<LineCode> {
        let code = LineCode {
            runtime: self.clone(),
            source,
            conversion,
        };
        code.start_machine()?;
        Ok(code)
    }
}

/// A fault that is found before any line is read is the profile's or the user's, and not the
/// data's.
fn usage_error(interrupt: Interrupt) -> Error {
    interrupt.into_error().with_kind(ErrorKind::Usage)
}

impl LineCode {
    /// Calls `evaluate` with the runner's machine and this code as compiled for it.
    ///
    /// A runner must only ever be used with one `LineCode`. An error has no place in the input yet,
    /// so the caller adds the line.
    #[inline]
    pub(crate) fn run<T>(
        &self,
        runner: &mut LineCodeRunner,
        evaluate: impl FnOnce(&mut Machine, &Hook) -> Result<T, Box<Interrupt>>,
    ) -> Result<T> {
        let started = match &mut runner.0 {
            Some(started) => started,
            empty => empty.insert(self.start_machine()?),
        };
        evaluate(&mut started.machine, &started.hook).map_err(|interrupt| interrupt.into_error())
    }

    fn start_machine(&self) -> Result<Box<StartedMachine>> {
        let mut machine = self.runtime.machine(None);
        let source = self.source.as_bytes();
        let hook = match &self.conversion {
            Some((direction, other)) => machine.conversion_hook(source, *direction, other),
            None => machine.hook(source),
        };
        let hook = hook.map_err(|interrupt| usage_error(*interrupt))?;
        self.runtime.store_tables(&mut machine)?;
        Ok(Box::new(StartedMachine { machine, hook }))
    }
}
