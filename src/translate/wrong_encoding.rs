//! Warns of the usual mistakes about an input's encoding. No warning changes the output.
//!
//! Most legacy encodings accept nearly any bytes, so naming the wrong one causes no fault. Two
//! kinds of evidence are taken from the start of the input instead. The [`EncodingClues`] count
//! runs that are valid UTF-8, which is cheap but may be chance. In text, words are also *weighed*:
//! the detector says whether one reads far better as UTF-8, which is slow but sure.

use super::clues::EncodingClues;
use super::plan::Plan;
use crate::detect::Utf8Finder;
use crate::diagnostic::{Concern, FilePosition, Remedy, Setting, Warning};
use crate::encoding::{Encoding, Kernel};
use crate::stream::Reporter;

/// How many runs of bytes outside ASCII are tried as UTF-8. More would find UTF-8 that begins later
/// in a file, but would delay the warning and slow the conversion.
const SAMPLED_RUNS: u32 = 200;

/// Words are weighed in this many bytes at the start of a text. The other threads wait meanwhile.
const WEIGHED_BYTES: usize = 64 * 1024;

/// Fewer valid runs than this may be chance, as the end of `“CAFÉ”` in windows-1252 is.
const FEWEST_TELLING_RUNS: u32 = 3;

/// Valid runs are also put down to chance if there are this many others for each of them.
const OTHER_RUNS_PER_CHANCE_RUN: u32 = 4;

/// Follows one input, and warns as soon as it has seen enough.
pub(super) struct WrongEncodingWarner<'a> {
    from: &'a Encoding,
    fallback: Option<&'a Encoding>,
    name: &'a str,
    reporter: &'a Reporter,
    /// Whether UTF-8 that is misread will be repaired, and so needs no warning.
    repairs_utf8: bool,
    clues: EncodingClues,
    /// How many more bytes are to have their words weighed.
    bytes_to_weigh: usize,
    /// Whether a word was UTF-8 beyond doubt.
    has_sure_utf8: bool,
    has_warned: bool,
    has_warned_of_mixed_line: bool,
}

impl<'a> WrongEncodingWarner<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        from: &'a Encoding,
        name: &'a str,
        reporter: &'a Reporter,
    ) -> Self {
        let may_hide_utf8 = !from.is_unicode() && !from.is_ebcdic();
        Self {
            from,
            fallback: plan.fallback.as_ref(),
            name,
            reporter,
            repairs_utf8: plan.repairs_utf8_read_as(from),
            clues: EncodingClues {
                runs_wanted: if may_hide_utf8 { SAMPLED_RUNS } else { 0 },
                wants_c1: windows_twin(from).is_some(),
                ..EncodingClues::default()
            },
            bytes_to_weigh: if may_hide_utf8 { WEIGHED_BYTES } else { 0 },
            has_sure_utf8: false,
            has_warned: false,
            has_warned_of_mixed_line: false,
        }
    }

    /// Turns off the warning, for an input that has drawn one already, such as that it is no text.
    pub(super) fn keep_quiet(&mut self) {
        self.has_warned = true;
    }

    /// Asks for a warning if the first run is UTF-8. That is for an export in M mode, which is read
    /// as UTF-8 only because no encoding was named.
    pub(super) fn expect_no_utf8(&mut self) {
        self.clues.runs_wanted = 1;
    }

    /// Looks at the next `bytes` of a text.
    pub(super) fn scan(&mut self, kernel: Kernel, bytes: &[u8]) {
        if self.bytes_to_weigh > 0 && !self.has_sure_utf8 {
            let start = &bytes[..bytes.len().min(self.bytes_to_weigh)];
            self.bytes_to_weigh -= start.len();
            self.has_sure_utf8 = Utf8Finder::new(self.from).finds_any(start);
        }
        self.clues.scan(kernel, bytes);
        self.warn_if_sample_is_full();
    }

    /// Returns what a thread should look for in the strings of an export.
    pub(super) fn wanted_clues(&self) -> EncodingClues {
        self.clues.still_wanted()
    }

    /// Takes what a thread has found in the strings of an export.
    pub(super) fn add_clues(&mut self, found: EncodingClues) {
        self.clues.add(found);
        self.warn_if_sample_is_full();
    }

    /// Warns, once for the input, of a line that mixes UTF-8 with the fallback encoding.
    pub(super) fn warn_of_mixed_line(&mut self, place: Option<FilePosition>) {
        if let Some(fallback) = self.fallback
            && !self.has_warned_of_mixed_line
        {
            self.has_warned_of_mixed_line = true;
            let fallback = fallback.name().to_owned();
            let mut warning = Concern::LineMixesEncodings { fallback }.about(self.name);
            warning.place = place;
            self.reporter.warn(warning.with_remedy(Remedy::Repair));
        }
    }

    fn warn_if_sample_is_full(&mut self) {
        if self.clues.runs_wanted == 0 {
            self.warn_if_due();
        }
    }

    /// Gives the warning that the evidence so far calls for, unless one has been given. This must
    /// be called at the end of the input, which may be too short to fill the sample.
    pub(super) fn warn_if_due(&mut self) {
        if !self.has_warned
            && let Some(warning) = self.due_warning()
        {
            self.reporter.warn(warning.in_file(self.name));
            self.has_warned = true;
            self.clues = EncodingClues::default();
        }
    }

    fn due_warning(&self) -> Option<Warning> {
        let has_utf8_runs = self.clues.utf8_runs > 0;
        if self.from.is_utf8() {
            // Runs are counted in UTF-8 only after `expect_no_utf8`.
            return has_utf8_runs.then(|| Warning::new(Concern::UnmarkedUtf8));
        }
        if self.repairs_utf8 && (has_utf8_runs || self.has_sure_utf8) {
            return None;
        }
        let named = self.from.name().to_owned();
        if has_utf8_runs && self.clues.other_runs == 0 {
            let remedy = Remedy::LeaveOut(Setting::From);
            Some(Warning::new(Concern::Utf8Garbled { named }).with_remedy(remedy))
        } else if self.has_sure_utf8 || self.has_more_utf8_runs_than_chance() {
            let remedy = Remedy::FallBackTo(named.clone());
            Some(Warning::new(Concern::SomeUtf8Garbled { named }).with_remedy(remedy))
        } else if self.clues.has_c1
            && let Some(windows) = windows_twin(self.from)
        {
            Some(Warning::new(Concern::WindowsBytes { named, windows }))
        } else {
            None
        }
    }

    fn has_more_utf8_runs_than_chance(&self) -> bool {
        // In the East Asian encodings a short word is often valid UTF-8 by chance.
        if self.from.byte_characters().is_none() {
            return false;
        }
        // Where words were weighed, a few runs that were not beyond doubt count for nothing.
        let was_weighed = self.bytes_to_weigh < WEIGHED_BYTES;
        if was_weighed && self.clues.utf8_runs < FEWEST_TELLING_RUNS {
            return false;
        }
        OTHER_RUNS_PER_CHANCE_RUN * self.clues.utf8_runs > self.clues.other_runs
    }
}

/// Returns the code page of Windows that is most often mistaken for this part of ISO 8859.
fn windows_twin(encoding: &Encoding) -> Option<&'static str> {
    match encoding.name().strip_prefix("ISO-8859-")? {
        "1" | "15" => Some("CP1252"),
        "2" => Some("CP1250"),
        "7" => Some("CP1253"),
        "8" => Some("CP1255"),
        "9" => Some("CP1254"),
        "13" => Some("CP1257"),
        _ => None,
    }
}
