//! Writes the converted bytes, with a BOM in front and any shift sequences among them.

use std::io::Write;

use super::options::BomPolicy;
use crate::diagnostic::{Error, Result};
use crate::encoding::{BOM, Encoding, ShiftWriter};

pub(super) struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    to: &'a Encoding,
    bom: BomPolicy,
    /// Set for a target with shifts. Which ones are needed depends on all that went before, so they
    /// are written here and not by the threads.
    shifts: Option<ShiftWriter>,
    /// Whether anything has been written, after which it is too late for a BOM.
    has_begun: bool,
    wants_bom: bool,
}

impl<'a> Sink<'a> {
    pub(super) fn new(
        output: &'a mut (dyn Write + Send),
        to: &'a Encoding,
        bom: BomPolicy,
    ) -> Self {
        let shifts = to.is_stateful().then(ShiftWriter::default);
        Self {
            output,
            to,
            bom,
            shifts,
            has_begun: false,
            wants_bom: bom == BomPolicy::Add,
        }
    }

    pub(super) fn note_bom_in_input(&mut self) {
        self.wants_bom |= self.bom == BomPolicy::Keep;
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.has_begun {
            self.begin(!bytes.is_empty())?;
        }
        let bytes = match &mut self.shifts {
            Some(shifts) => shifts.convert(bytes),
            None => bytes,
        };
        self.output.write_all(bytes).map_err(Error::write)
    }

    /// Writes the BOM if one is due. One that was asked for is written even with no text after it,
    /// but one that only the target's name calls for, as `UTF-16` does, waits for some.
    fn begin(&mut self, has_text: bool) -> Result<()> {
        let writes_bom = self.wants_bom || (has_text && self.to.needs_bom());
        self.has_begun = writes_bom || has_text;
        if writes_bom && let Some(bom) = self.to.encode_character(BOM) {
            self.output.write_all(&bom).map_err(Error::write)?;
        }
        Ok(())
    }

    /// Ends the output in its initial shift, and flushes it.
    pub(super) fn finish(mut self) -> Result<()> {
        // An empty output may still be owed its BOM.
        self.write(&[])?;
        if let Some(shifts) = &mut self.shifts {
            let ending = shifts.finish();
            self.output.write_all(ending).map_err(Error::write)?;
        }
        self.output.flush().map_err(Error::write)
    }
}
