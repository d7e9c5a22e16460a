//! Weighs two readings of the same bytes against each other, which is far cheaper than ranking all.

use super::cost;
use super::decode::decode_lossily;
use crate::encoding::Encoding;

/// How many bits cheaper `bytes` are as text in `one` encoding than in the `other`. It is negative
/// if they read better in the other. Only the texts count, and not how common the encodings are.
pub(crate) fn advantage(bytes: &[u8], one: &Encoding, other: &Encoding) -> f32 {
    let cost_in = |encoding| cost::least(&cost::by_language(&decode_lossily(encoding, bytes)));
    cost_in(other) - cost_in(one)
}
