//! What a function is handed: the values of its arguments, and a little of the process.

use crate::m::fault::MResult;
use crate::m::limits::Meter;
use crate::m::repertoire::Repertoire;
use crate::m::value::Value;

pub(in crate::m) struct Process<'a> {
    pub(in crate::m) repertoire: &'a Repertoire,
    pub(in crate::m) meter: &'a Meter,
    pub(in crate::m) random: &'a mut fastrand::Rng,
}

impl Process<'_> {
    /// The value of a `string` that a function has made, unless that is too long.
    pub(in crate::m) fn checked(&self, string: &[u8]) -> MResult<Value> {
        self.meter.charge(string.len());
        self.meter.check_length(string.len())?;
        Ok(Value::text(string))
    }
}

/// The integer of the argument at `index`, or `default` if that is left out.
#[inline]
pub(super) fn integer_or(arguments: &[Value], index: usize, default: i64) -> MResult<i64> {
    match arguments.get(index) {
        Some(argument) => argument.to_integer(),
        None => Ok(default),
    }
}
