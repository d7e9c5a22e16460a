//! What a machine is given by whoever makes it. Besides its terminal, it can reach nothing else.

use std::sync::Arc;

use crate::charset::Charset;
use crate::diagnostic::Result;

/// Where a machine finds routines and character sets.
pub(crate) trait Library: Send + Sync {
    /// A routine's source as text, with a line feed after each line, or why there is none.
    fn routine(&self, name: &str) -> Result<Vec<u8>>;

    fn routine_names(&self) -> Vec<String>;

    fn charsets(&self) -> Vec<Arc<Charset>>;
}
