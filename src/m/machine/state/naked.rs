//! The last global reference, which `^(1)` and `$REFERENCE` go by.

use crate::m::array::Key;
use crate::m::variables::Symbol;

#[derive(Default)]
pub(in crate::m) struct NakedIndicator {
    global: Option<Symbol>,
    keys: Vec<Key>,
}

impl NakedIndicator {
    #[inline]
    pub(in crate::m) fn set(&mut self, global: Symbol, keys: &[Key]) {
        self.global = Some(global);
        self.keys.clear();
        self.keys.extend_from_slice(keys);
    }

    #[inline]
    pub(in crate::m) fn clear(&mut self) {
        self.global = None;
    }

    /// The last global that was referred to, with all of its subscripts.
    pub(in crate::m) fn last_reference(&self) -> Option<(Symbol, &[Key])> {
        Some((self.global?, &self.keys))
    }

    /// What a naked reference goes on from: the last reference, without its last subscript.
    pub(in crate::m) fn parent(&self) -> Option<(Symbol, &[Key])> {
        let (_, parent_keys) = self.keys.split_last()?;
        Some((self.global?, parent_keys))
    }
}
