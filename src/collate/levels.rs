//! Makes the sort key of a string by a profile's levels.
//!
//! The key has all the weights of the first level, then all those of the second, and so on, with
//! [`LEVEL_END`] between. A level that is *backward* has its weights from the last to the first.
//! With the levels letter, accent and case:
//!
//! ```text
//! text      É  t
//! weights   101 116  |  0 769    0   |  1  0      the accent has no letter and no case
//! key       69  78   03 04 E3 05 04  03 05 04     `weight_code` gives each weight's bytes
//! ```
//!
//! There are three ways to the same key, and the first that applies is taken:
//!
//! 1. A vector kernel makes all the levels at once. It takes a short text of Latin-1 in which each
//!    character has exactly one key byte at each level.
//! 2. If the text is ASCII and the profile has no contractions, its bytes are looked up in each
//!    level's cache.
//! 3. Any other text is first split into *tokens*, which are characters and contractions, and those
//!    are looked up.

use std::sync::Arc;

use super::cache::LevelCache;
use super::contractions::{Contractions, TokenMeaning};
use super::key::LEVEL_END;
use super::weight_code::push_weight;
use super::weights;
use crate::charset::{Charset, Level, Weight};
use crate::encoding::kernel::Spread;
use crate::encoding::{Buffer, Kernel};

/// Room is reserved for the worst case of this many tokens at a time. More would waste memory on a
/// long line, and fewer would mean more checks for room.
const TOKENS_PER_BATCH: usize = 1024;

pub(super) struct LevelCollator {
    charset: Arc<Charset>,
    contractions: Contractions,
    /// There is one for each level.
    caches: Vec<LevelCache>,
    /// The vector kernel's tables, for the characters that have one key byte at each level.
    single_bytes: Spread,
}

impl LevelCollator {
    pub(super) fn new(charset: Arc<Charset>) -> Self {
        let level_count = charset.collation.levels.len();
        let contractions = Contractions::new(&charset.collation.weights);
        let single_bytes = Spread::new(level_count, |code_point| {
            let unit = u32::from(code_point);
            if contractions.any_begins_with(unit) {
                return None;
            }
            byte_at_each_level(&charset, unit)
        });
        Self {
            charset,
            contractions,
            caches: (0..level_count).map(|_| LevelCache::new()).collect(),
            single_bytes,
        }
    }

    pub(super) fn level_count(&self) -> usize {
        self.caches.len()
    }

    fn levels(&self) -> &[Level] {
        &self.charset.collation.levels
    }

    /// Appends the key of `text`. The caller keeps `tokens` only to save allocating it each time.
    pub(super) fn push_key(&self, text: &[u8], key: &mut Buffer, tokens: &mut Vec<u32>) {
        if self.try_push_by_kernel(text, key) {
            return;
        }
        if self.contractions.is_empty() && text.is_ascii() {
            return self.push_levels(text, key);
        }
        self.contractions.tokenize(text, tokens);
        self.push_levels(tokens, key);
    }

    /// Returns whether the kernel could make the key. If not, `key` is as it was.
    #[inline]
    fn try_push_by_kernel(&self, text: &[u8], key: &mut Buffer) -> bool {
        let start = key.len();
        let tables = &self.single_bytes;
        let room = key.room(tables.room());
        let Some(character_count) = tables.apply(Kernel::best(), text, LEVEL_END, room) else {
            return false;
        };

        // The kernel writes every level forwards, and an end after each. The last end is not kept.
        let stride = character_count + 1;
        key.advance(self.levels().len() * stride - 1);
        for (index, level) in self.levels().iter().enumerate() {
            if level.is_backward {
                key[start + index * stride..][..character_count].reverse();
            }
        }
        true
    }

    /// A `Token` is a `u8` for ASCII, and otherwise a `u32`.
    #[inline]
    fn push_levels<Token: Copy + Into<u32>>(&self, tokens: &[Token], key: &mut Buffer) {
        let widen = |&token: &Token| token.into();
        for (index, level) in self.levels().iter().enumerate() {
            if index > 0 {
                key.push_byte(LEVEL_END);
            }
            if level.is_backward {
                for batch in tokens.rchunks(TOKENS_PER_BATCH) {
                    self.push_batch(index, batch.iter().rev().map(widen), key);
                }
            } else {
                for batch in tokens.chunks(TOKENS_PER_BATCH) {
                    self.push_batch(index, batch.iter().map(widen), key);
                }
            }
        }
    }

    #[inline]
    fn push_batch(
        &self,
        level: usize,
        mut tokens: impl ExactSizeIterator<Item = u32>,
        key: &mut Buffer,
    ) {
        let cache = &self.caches[level];
        while let Some(unknown) = cache.push_while_known(&mut tokens, key) {
            self.push_and_remember(level, unknown, key);
        }
    }

    #[cold]
    fn push_and_remember(&self, level: usize, token: u32, key: &mut Buffer) {
        let elements = match self.contractions.meaning(token) {
            TokenMeaning::Unit(unit) => weights::of_unit(&self.charset, unit),
            TokenMeaning::Contraction(text) => {
                let given = self.charset.collation.weights.get(text);
                given.expect("contractions come from this table").clone()
            }
        };
        let start = key.len();
        for weight in weights::at_level(&self.charset, &elements, level) {
            push_weight(weight, key);
        }
        self.caches[level].remember(token, &key[start..]);
    }

    /// Returns the weights of `text` for people to read, with a line for each level.
    pub(super) fn describe(&self, text: &[u8]) -> Vec<String> {
        let elements = weights::elements(&self.charset, text);
        let mut lines = Vec::new();
        for (index, level) in self.levels().iter().enumerate() {
            let number = index + 1;
            let direction = if level.is_backward { ", backward" } else { "" };
            let weights: Vec<String> = weights::at_level(&self.charset, &elements, index)
                .iter()
                .map(Weight::to_string)
                .collect();
            lines.push(format!("level {number}{direction}: {}", weights.join(" ")));
        }
        lines
    }
}

/// Returns the key byte of `unit` at each level, or `None` if at any it has more or fewer than one.
fn byte_at_each_level(charset: &Charset, unit: u32) -> Option<Vec<u8>> {
    let [element] = &weights::of_unit(charset, unit)[..] else {
        return None;
    };
    let mut key = Buffer::default();
    for &weight in element {
        push_weight(weight?, &mut key);
    }
    if key.len() != element.len() {
        return None;
    }
    Some(key.to_vec())
}
