//! What a machine does for code that a person types or pastes: at the prompt, or as an argument.

use std::borrow::Cow;

use super::process::Machine;
use crate::m::syntax::{Literals, respace};

impl Machine {
    /// `source` with a space for each no-break space in its code. The user is told if it had any.
    pub(in crate::m) fn with_plain_spaces<'s>(&self, source: &'s [u8]) -> Cow<'s, [u8]> {
        let Some(respaced) = respace(source, Literals::SpanLines) else {
            return Cow::Borrowed(source);
        };
        self.routines.library.note_no_break_spaces();
        Cow::Owned(respaced.source)
    }

    /// From now on, a Ctrl-C that has been caught stops the code with an error that no trap sees.
    pub(crate) fn stop_at_interrupts(&mut self) {
        self.meter.stop_at_interrupts();
    }

    /// Lets code find the routines that have been written since the folders were listed.
    pub(crate) fn look_for_new_routines(&mut self) {
        self.routines.library.forget_listings();
        self.routines.published_in = None;
    }

    /// Whether the code has written something since its last line end.
    pub(crate) fn is_in_mid_line(&self) -> bool {
        self.device.column > 0
    }
}
