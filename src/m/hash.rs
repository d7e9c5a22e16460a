//! A hash for the small tables that running code looks in again and again.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::scan::gather;

pub(super) type QuickMap<K, V> = HashMap<K, V, BuildHasherDefault<QuickHasher>>;

#[derive(Default)]
pub(super) struct QuickHasher(u64);

impl Hasher for QuickHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for word in bytes.chunks(8) {
            // Folding the product lets every bit of the word reach every bit of the hash.
            let product = u128::from(self.0 ^ gather(word) as u64) * 0x9E37_79B9_7F4A_7C15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
