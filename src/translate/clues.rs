//! Counts what undecoded bytes show of their real encoding.
//!
//! A *run* here is as many bytes outside ASCII as stand together. In a legacy encoding few runs
//! happen to be valid UTF-8, and in UTF-8 all are.

use std::sync::LazyLock;

use crate::encoding::Kernel;
use crate::encoding::kernel::ByteSet;

/// The most bytes that can remain of characters that were cut through: three at each end.
const MOST_CUT_BYTES: usize = 6;

static NON_ASCII: LazyLock<ByteSet> = LazyLock::new(|| ByteSet::new(|byte| !byte.is_ascii()));

/// These are control codes in ISO 8859, but letters and punctuation in the code pages of Windows.
static C1_CONTROLS: LazyLock<ByteSet> =
    LazyLock::new(|| ByteSet::new(|byte| matches!(byte, 0x80..=0x9F)));

/// What some bytes have shown, and what is still looked for. The default looks for nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct EncodingClues {
    /// How many more runs are to be tried.
    pub(super) runs_wanted: u32,
    pub(super) utf8_runs: u32,
    pub(super) other_runs: u32,
    /// Whether a C1 control code is still looked for.
    pub(super) wants_c1: bool,
    pub(super) has_c1: bool,
}

impl EncodingClues {
    /// Looks in `bytes` for what is still wanted. Once nothing is, this reads none of them.
    pub(super) fn scan(&mut self, kernel: Kernel, bytes: &[u8]) {
        if self.wants_c1 && kernel.find_in_set(*C1_CONTROLS, bytes).is_some() {
            self.wants_c1 = false;
            self.has_c1 = true;
        }
        let mut end = 0;
        while self.runs_wanted > 0
            && let Some(gap) = kernel.find_in_set(*NON_ASCII, &bytes[end..])
        {
            let start = end + gap;
            let run = bytes[start..].iter().take_while(|byte| !byte.is_ascii());
            end = start + run.count();
            let is_at_edge = start == 0 || end == bytes.len();
            if is_utf8_run(&bytes[start..end], is_at_edge) {
                self.utf8_runs += 1;
            } else {
                self.other_runs += 1;
            }
            self.runs_wanted -= 1;
        }
    }

    /// Returns clues that look for the same things but have found nothing, for a thread to fill
    /// from one chunk.
    pub(super) fn still_wanted(self) -> Self {
        Self {
            runs_wanted: self.runs_wanted,
            wants_c1: self.wants_c1,
            ..Self::default()
        }
    }

    /// Adds what a thread has found. Threads work ahead, so that may be more than was still wanted.
    pub(super) fn add(&mut self, found: Self) {
        let runs = found.utf8_runs + found.other_runs;
        self.runs_wanted = self.runs_wanted.saturating_sub(runs);
        self.utf8_runs += found.utf8_runs;
        self.other_runs += found.other_runs;
        self.wants_c1 &= !found.has_c1;
        self.has_c1 |= found.has_c1;
    }
}

/// A long `run` that `is_at_edge` of its chunk is forgiven a few invalid bytes. The chunk was cut
/// by the rules of the named encoding, and so perhaps in the middle of a UTF-8 character.
fn is_utf8_run(run: &[u8], is_at_edge: bool) -> bool {
    let invalid: usize = run.utf8_chunks().map(|piece| piece.invalid().len()).sum();
    // A shorter run might be nothing but the bytes that are forgiven.
    let may_be_cut = is_at_edge && run.len() > 2 * MOST_CUT_BYTES;
    invalid == 0 || (may_be_cut && invalid <= MOST_CUT_BYTES)
}
