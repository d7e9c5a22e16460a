//! M code that runs once for each line of an input, with the line in the variable `X`.

use std::sync::Arc;

use super::runtime::Runtime;
use crate::charset::{Algoref, Charset};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::m::{Hook, Interrupt, Machine};

/// An M expression that is known to parse. Threads share it, and each runs it in its own
/// [`LineCodeRunner`].
#[derive(Clone)]
pub(crate) struct LineCode {
    runtime: Runtime,
    source: String,
    /// The character set whose codes `X` is in, if that is not the runtime's own.
    argument_set: Option<Arc<Charset>>,
    /// The character set whose codes the result is in, if that is not the runtime's own.
    result_set: Option<Arc<Charset>>,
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
        self.machine(None)
            .hook(source.as_bytes())
            .map_err(|interrupt| usage_error(*interrupt))?;
        Ok(LineCode {
            runtime: self.clone(),
            source: source.to_owned(),
            argument_set: None,
            result_set: None,
        })
    }

    /// The code that calls `algoref` with the line. Fails if its routine or label is missing.
    pub(crate) fn algoref_code(&self, algoref: &Algoref) -> Result<LineCode> {
        self.machine(None)
            .check_algoref(algoref)
            .map_err(|interrupt| usage_error(*interrupt))?;
        self.line_code(&format!("{algoref}(X)"))
    }
}

/// A fault that is found before any line is read is the profile's or the user's, and not the
/// data's.
fn usage_error(interrupt: Interrupt) -> Error {
    interrupt.into_error().with_kind(ErrorKind::Usage)
}

impl LineCode {
    /// Has the code take its argument in the codes of another `set`, as an input conversion does.
    pub(super) fn with_argument_in(mut self, set: Arc<Charset>) -> Self {
        self.argument_set = Some(set);
        self
    }

    /// Has the code give its result in the codes of another `set`, as an output conversion does.
    pub(super) fn with_result_in(mut self, set: Arc<Charset>) -> Self {
        self.result_set = Some(set);
        self
    }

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
        let hook = machine
            .hook(self.source.as_bytes())
            .map_err(|interrupt| interrupt.into_error())?
            .between(self.argument_set.as_ref(), self.result_set.as_ref());
        Ok(Box::new(StartedMachine { machine, hook }))
    }
}
