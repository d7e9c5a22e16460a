//! Reads undecoded bytes a *cluster* at a time: a character with the accents that follow it.
//!
//! This is far slower than the kernels, but knows the offset of each character. It goes by clusters
//! because an accent that the target lacks is no fault if it composes with its letter.

use std::ops::ControlFlow;

use super::fault::{Fault, FaultKind};
use crate::encoding::{Decoder, Step, cluster};

#[derive(Clone, Copy)]
pub(super) struct PlacedCharacter {
    /// Its offset in the undecoded bytes.
    pub(super) at: usize,
    pub(super) character: char,
}

/// Gives `visit` each cluster of `bytes`, which is never empty, and the fault of each invalid
/// sequence, until it breaks. With `skips_ascii`, ASCII that has no accent may be passed over. That
/// needs an encoding that keeps ASCII as it is.
pub(super) fn each_cluster<T>(
    mut decoder: Decoder,
    bytes: &[u8],
    skips_ascii: bool,
    mut visit: impl FnMut(Result<&[PlacedCharacter], Fault>) -> ControlFlow<T>,
) -> ControlFlow<T> {
    let mut cluster = Vec::new();
    let mut at = 0;
    while at < bytes.len() {
        if skips_ascii && cluster.is_empty() {
            let ascii = bytes[at..].iter().take_while(|byte| byte.is_ascii());
            // The last is kept, as an accent may follow it.
            at += ascii.count().saturating_sub(1);
        }
        let rest = &bytes[at..];
        let step = decoder.step(rest);
        if !continues_cluster(step) && !cluster.is_empty() {
            visit(Ok(&cluster))?;
            cluster.clear();
            if skips_ascii {
                // This step may begin a run of ASCII, so it is taken again after the skip.
                continue;
            }
        }
        at += match step {
            Step::Character(character, length) => {
                cluster.push(PlacedCharacter { at, character });
                length
            }
            Step::Escape(length) => length,
            Step::Invalid(_) | Step::Incomplete => {
                let length = decoder.fault_length(rest);
                let kind = FaultKind::invalid(rest, length, step == Step::Incomplete);
                visit(Err(Fault { at, kind }))?;
                length
            }
        };
    }
    if !cluster.is_empty() {
        visit(Ok(&cluster))?;
    }
    ControlFlow::Continue(())
}

fn continues_cluster(step: Step) -> bool {
    match step {
        Step::Character(character, _) => cluster::joins_previous(character),
        Step::Escape(_) => true,
        Step::Invalid(_) | Step::Incomplete => false,
    }
}
