//! The converted bytes on their way out, with a BOM in front and any shift sequences among them.

use std::io::Write;

use super::BomPolicy;
use crate::diagnostic::{Error, Result};
use crate::encoding::{BOM, Encoding, ShiftWriter};

pub(super) struct Sink<'a> {
    output: &'a mut (dyn Write + Send),
    to: &'a Encoding,
    bom: BomPolicy,
    shifts: Option<ShiftWriter>,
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

    pub(super) fn saw_bom(&mut self, in_input: bool) {
        self.wants_bom |= in_input && self.bom == BomPolicy::Keep;
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.wants_bom |= self.to.needs_bom() && !bytes.is_empty();
        if !self.has_begun && (self.wants_bom || !bytes.is_empty()) {
            self.has_begun = true;
            if let Some(bom) = self.to.encode_character(BOM).filter(|_| self.wants_bom) {
                self.output.write_all(&bom).map_err(Error::write)?;
            }
        }
        let bytes = self
            .shifts
            .as_mut()
            .map_or(bytes, |shifts| shifts.convert(bytes));
        self.output.write_all(bytes).map_err(Error::write)
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.write(&[])?;
        let ending = self.shifts.as_mut().map_or(&[][..], ShiftWriter::finish);
        self.output
            .write_all(ending)
            .and_then(|()| self.output.flush())
            .map_err(Error::write)
    }
}
