//! What a machine is given by whoever makes it. Besides its terminal, it can reach nothing else.

use std::sync::Arc;

use crate::charset::Charset;
use crate::diagnostic::Result;

/// Where a machine finds routines and character sets.
pub(crate) trait Library: Send + Sync {
    /// A routine's source as text, with a line feed after each line, or why there is none.
    fn routine(&self, name: &str) -> Result<Vec<u8>>;

    /// The names of all routines, in no order. A name may come more than once.
    fn routine_names(&self) -> Vec<String>;

    /// Has the next search look at the folders again, which are otherwise listed only once.
    fn forget_listings(&self);

    /// Is told that code which came from no routine had no-break spaces in place of spaces.
    fn note_no_break_spaces(&self);

    fn charsets(&self) -> Vec<Arc<Charset>>;
}
