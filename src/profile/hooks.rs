//! Stands where the M code that a profile names would be run.

use crate::charset::{Algoref, Ranges};
use crate::error::{Error, Result};
use crate::pattern::Routines;

pub(crate) struct NoRoutines;

fn refusal(algoref: &Algoref) -> Error {
    Error::usage(format!("the profile calls {algoref}, and this version cannot run M code"))
}

impl Routines for NoRoutines {
    type Error = Error;

    fn tabulate(&mut self, algoref: &Algoref) -> Result<Ranges> {
        Err(refusal(algoref))
    }

    fn key(&mut self, algoref: &Algoref, _: &[u8]) -> Result<Vec<u8>> {
        Err(refusal(algoref))
    }
}
