//! NEW, and the forms of NEW and KILL that name the locals to be spared.

use super::process::Machine;
use super::program::MaybeIndirect;
use crate::m::fault::MResult;
use crate::m::variables::{Symbol, Variables};

impl Machine {
    #[inline(always)]
    pub(in crate::m) fn new_locals(&mut self, symbols: &[Symbol]) -> MResult<()> {
        self.grow(symbols.len() * Variables::HIDDEN_SIZE)?;
        for &symbol in symbols {
            self.variables.hide(symbol, None);
        }
        Ok(())
    }

    pub(in crate::m) fn new_all_but(&mut self, kept: &[MaybeIndirect<Symbol>]) -> MResult<()> {
        self.grow(Variables::HIDDEN_SIZE)?;
        let kept = self.symbols(kept)?;
        self.variables.hide_all_but(kept);
        Ok(())
    }

    pub(in crate::m) fn kill_all_but(&mut self, kept: &[MaybeIndirect<Symbol>]) -> MResult<()> {
        let kept = self.symbols(kept)?;
        self.variables.kill_all_but(&kept);
        Ok(())
    }
}
