//! Warnings for the usual mistakes about an input's encoding. None of them changes the result.

use std::sync::LazyLock;

use super::plan::Plan;
use crate::detect::Utf8Finder;
use crate::diagnostic::{Concern, Place, Remedy, Setting, Warning};
use crate::encoding::kernel::ByteSet;
use crate::encoding::{Encoding, Kernel};
use crate::stream::Reporter;

/// So many runs of bytes past ASCII show whether an input is UTF-8.
const SAMPLE: u32 = 200;

/// In this much of a text, one word that is surely UTF-8 is enough.
const WEIGHED: usize = 64 * 1024;

/// Fewer valid runs than this may be chance, as the end of `“CAFÉ”` in windows-1252 is.
const FEWEST_TELLING_RUNS: u32 = 3;

/// What remains of the characters that a chunk's two ends cut through.
const MOST_CUT_BYTES: usize = 6;

static HIGH: LazyLock<ByteSet> = LazyLock::new(|| ByteSet::new(|byte| !byte.is_ascii()));
static C1: LazyLock<ByteSet> = LazyLock::new(|| ByteSet::new(|byte| matches!(byte, 0x80..=0x9F)));

/// The code page of Windows that is most often mistaken for this part of ISO 8859.
fn windows_twin(encoding: &Encoding) -> Option<&'static str> {
    Some(match encoding.name().strip_prefix("ISO-8859-")? {
        "1" | "15" => "CP1252",
        "2" => "CP1250",
        "7" => "CP1253",
        "8" => "CP1255",
        "9" => "CP1254",
        "13" => "CP1257",
        _ => return None,
    })
}

/// What some bytes show, and what is still looked for in more.
#[derive(Clone, Copy, Default)]
pub(super) struct Signs {
    /// How many more runs of bytes past ASCII are to be tried.
    wanted: u32,
    utf8_runs: u32,
    other_runs: u32,
    wants_c1: bool,
    has_c1: bool,
}

impl Signs {
    pub(super) fn look(&mut self, kernel: Kernel, bytes: &[u8]) {
        if self.wants_c1 && kernel.find_in_set(*C1, bytes).is_some() {
            (self.wants_c1, self.has_c1) = (false, true);
        }
        let mut at = 0;
        while let Some(found) = (self.wanted > 0)
            .then(|| kernel.find_in_set(*HIGH, &bytes[at..]))
            .flatten()
        {
            let start = at + found;
            at = start
                + bytes[start..]
                    .iter()
                    .take_while(|byte| !byte.is_ascii())
                    .count();
            // A long run may have been cut in the middle of a character.
            let is_cut = (start == 0 || at == bytes.len()) && at - start > 2 * MOST_CUT_BYTES;
            let bad: usize = bytes[start..at]
                .utf8_chunks()
                .map(|piece| piece.invalid().len())
                .sum();
            let is_utf8 = bad == 0 || is_cut && bad <= MOST_CUT_BYTES;
            self.utf8_runs += u32::from(is_utf8);
            self.other_runs += u32::from(!is_utf8);
            self.wanted -= 1;
        }
    }

    /// Only what is looked for, for a thread to look at one chunk.
    pub(super) fn blank(self) -> Self {
        Self {
            wanted: self.wanted,
            wants_c1: self.wants_c1,
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, more: Self) {
        self.wanted = self.wanted.saturating_sub(more.utf8_runs + more.other_runs);
        (self.utf8_runs, self.other_runs) = (
            self.utf8_runs + more.utf8_runs,
            self.other_runs + more.other_runs,
        );
        (self.wants_c1, self.has_c1) = (self.wants_c1 && !more.has_c1, self.has_c1 || more.has_c1);
    }
}

/// Follows one input, and warns as soon as it has seen enough.
pub(super) struct Suspicion<'a> {
    pub(super) signs: Signs,
    from: &'a Encoding,
    name: &'a str,
    reporter: &'a Reporter,
    /// Whether UTF-8 that is misread will be repaired.
    mends_utf8: bool,
    fallback: Option<&'a Encoding>,
    /// How many more bytes to look at for a word that is UTF-8 beyond doubt, and whether there was one.
    bytes_to_weigh: usize,
    has_sure_utf8: bool,
    has_warned: bool,
    has_warned_of_mixed_line: bool,
}

impl<'a> Suspicion<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        from: &'a Encoding,
        name: &'a str,
        reporter: &'a Reporter,
    ) -> Self {
        let is_legacy = !from.is_unicode() && !from.is_ebcdic();
        let wants_c1 = windows_twin(from).is_some();
        let signs = Signs {
            wanted: if is_legacy { SAMPLE } else { 0 },
            wants_c1,
            ..Signs::default()
        };
        let mends_utf8 = plan.repairs_utf8_read_as(from);
        Self {
            signs,
            mends_utf8,
            from,
            name,
            reporter,
            fallback: plan.fallback.as_ref(),
            bytes_to_weigh: if is_legacy { WEIGHED } else { 0 },
            has_sure_utf8: false,
            has_warned: false,
            has_warned_of_mixed_line: false,
        }
    }

    /// Looks at the next `bytes` of a text.
    pub(super) fn look(&mut self, kernel: Kernel, bytes: &[u8]) {
        if self.bytes_to_weigh > 0 && !self.has_sure_utf8 {
            let start = &bytes[..bytes.len().min(self.bytes_to_weigh)];
            self.bytes_to_weigh -= start.len();
            self.has_sure_utf8 = Utf8Finder::new(self.from).finds_any(start);
        }
        self.hear(|signs| signs.look(kernel, bytes));
    }

    pub(super) fn saw_mixed_line(&mut self, place: Option<Place>) {
        let Some(fallback) = self.fallback else {
            return;
        };
        if !std::mem::replace(&mut self.has_warned_of_mixed_line, true) {
            let warning = Concern::LineMixesEncodings {
                fallback: fallback.name().to_owned(),
            }
            .about(self.name);
            self.reporter
                .warn(Warning { place, ..warning }.with_remedy(Remedy::Repair));
        }
    }

    /// For an input that has drawn a warning already, such as that it is no text at all.
    pub(super) fn keep_quiet(&mut self) {
        self.has_warned = true;
    }

    /// For an export in M mode that is read as UTF-8 only because no encoding was named.
    pub(super) fn expect_no_utf8(&mut self) {
        self.signs.wanted = 1;
    }

    pub(super) fn hear(&mut self, look: impl FnOnce(&mut Signs)) {
        look(&mut self.signs);
        if self.signs.wanted == 0 {
            self.conclude();
        }
    }

    pub(super) fn conclude(&mut self) {
        let (
            Signs {
                utf8_runs,
                other_runs,
                has_c1,
                ..
            },
            from,
        ) = (self.signs, self.from.name().to_owned());
        // Where words were weighed, a few runs that were not beyond doubt count for nothing.
        let was_weighed = self.bytes_to_weigh < WEIGHED;
        let has_many_runs =
            4 * utf8_runs > other_runs && (!was_weighed || utf8_runs >= FEWEST_TELLING_RUNS);
        let warning = match () {
            _ if self.has_warned || self.from.is_utf8() && utf8_runs == 0 => return,
            _ if self.from.is_utf8() => Warning::new(Concern::UnmarkedUtf8),
            _ if self.mends_utf8 && (utf8_runs > 0 || self.has_sure_utf8) => return,
            _ if utf8_runs > 0 && other_runs == 0 => {
                Warning::new(Concern::Utf8Garbled { named: from })
                    .with_remedy(Remedy::LeaveOut(Setting::From))
            }
            // In the East Asian encodings a short word is often valid UTF-8 by chance.
            _ if self.has_sure_utf8 || has_many_runs && self.from.byte_characters().is_some() => {
                Warning::new(Concern::SomeUtf8Garbled {
                    named: from.clone(),
                })
                .with_remedy(Remedy::FallBackTo(from))
            }
            _ if let Some(windows) = windows_twin(self.from).filter(|_| has_c1) => {
                Warning::new(Concern::WindowsBytes {
                    named: from,
                    windows,
                })
            }
            _ => return,
        };
        self.reporter.warn(warning.in_file(self.name));
        (self.has_warned, self.signs) = (true, Signs::default());
    }
}
