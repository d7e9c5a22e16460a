//! Edits that take a whole line at a time.

use crate::encoding::Buffer;
use crate::profile::{LineCode, Runner};

/// M code for each line, in the order that it runs.
#[derive(Default)]
pub(super) struct LineEdits {
    pub(super) codes: Vec<LineCode>,
}

#[derive(Default)]
pub(super) struct LineScratch {
    runners: Vec<Runner>,
    spare: Buffer,
}

impl LineEdits {
    pub(super) fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// Replaces the text of one line, without its line end.
    pub(super) fn apply(&self, line: &mut Buffer, scratch: &mut LineScratch) -> Result<(), String> {
        scratch.runners.resize_with(self.codes.len(), Runner::default);
        for (code, runner) in self.codes.iter().zip(&mut scratch.runners) {
            scratch.spare.clear();
            code.run(runner, |machine, hook| machine.hook_text(hook, line, &mut scratch.spare))?;
            std::mem::swap(line, &mut scratch.spare);
        }
        Ok(())
    }
}
