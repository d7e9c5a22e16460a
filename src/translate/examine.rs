//! Looks at a whole file before it is replaced, for any sign that converting it would destroy it.
//!
//! A conversion warns from a sample, as it must be fast and may be reading a pipe. A file that is
//! to be replaced has no second chance, so it is examined first. There are three dangers: it is not
//! text, it is not in the named encoding, or an earlier run has converted it already.
//!
//! The file's head shows signatures, BOMs, EBCDIC and UTF-16. Encodings that extend ASCII may
//! differ in one word anywhere, so for those the whole file is read, into a [`FileEvidence`].
//!
//! Two encodings are compared by the detector's [`advantage`]: how many bits cheaper some bytes are
//! as text in one than in the other. The thresholds here are such *leads*. Each trades replacing a
//! file that is then damaged against refusing one that was sound.

use super::evidence::{FileEvidence, SAMPLE_SIZE, extends_ascii};
use super::options::{BomPolicy, TranslateOptions};
use super::plan::Plan;
use crate::charset::CodeTable;
use crate::detect::{advantage, best_guess, may_be_binary};
use crate::diagnostic::{Concern, Remedy, Result, Setting, Warning};
use crate::encoding::{Encoding, sniff};
use crate::export::{Format, Recognition, is_carrier, recognise};
use crate::input::{ExportChoice, Opener, about_start, reads_far_better};
use crate::lines::{LineOptions, is_auto};
use crate::stream::{Pool, Reporter, Rereader};

/// How much of a file's start is looked at for a header, a signature or a BOM.
const HEAD_SIZE: usize = 16 * 1024;

/// Valid UTF-8 with this many bytes outside ASCII is not so by chance. With fewer, it must also
/// read better as UTF-8.
const AMPLE_UTF8: usize = 24;

/// An encoding is as likely as the detector's best guess if it trails that by less than this many
/// bits, and one more for each [`BYTES_PER_BIT_OF_SLACK`]. Detection itself trusts no smaller lead.
const LEAST_SLACK: f32 = 6.0;
const BYTES_PER_BIT_OF_SLACK: f32 = 64.0;

/// One legacy encoding is clearly likelier than another if it leads by this many bits, and
/// [`CLEAR_LEAD_PER_BYTE`] more for each byte outside ASCII. Misread text costs several bits more
/// for each such byte, whereas a rare word that is read rightly costs a few in all.
const LEAST_CLEAR_LEAD: f32 = 12.0;
const CLEAR_LEAD_PER_BYTE: f32 = 3.0;

/// Judges whether one `file` may be replaced by its conversion.
pub(super) struct Examiner<'a> {
    pub(super) options: &'a TranslateOptions,
    pub(super) plan: &'a Plan,
    pub(super) pool: &'a Pool,
    pub(super) file: &'a Rereader,
}

/// The start of the file, as a conversion would read it.
struct FileHead<'a> {
    bytes: &'a [u8],
    from: Encoding,
    has_bom: bool,
    /// Whether the file is an export of globals.
    has_nodes: bool,
    /// This is false for exports and fixed records, whose values may hold any bytes.
    must_be_text: bool,
}

impl Examiner<'_> {
    /// Returns what speaks against replacing the file, if anything does.
    pub(super) fn objection(&self) -> Result<Option<Warning>> {
        let mut input = self.file.open();
        let bytes = input.peek(|head| head.len() >= HEAD_SIZE)?;
        if let Some(concern) = sniff::not_text(bytes) {
            return Ok(Some(Warning::new(concern)));
        }
        let head = self.read_head(bytes);
        // Detection reads the whole file itself, and refuses whatever it cannot tell.
        if is_auto(self.options.from.as_deref()) {
            let is_binary = head.must_be_text
                && best_guess(bytes).is_some_and(|guess| may_be_binary(&guess, bytes));
            return Ok(is_binary.then(|| Warning::new(Concern::BinaryData)));
        }
        if let Some(objection) = self.objection_to_head(&head) {
            Ok(Some(objection))
        } else if head.from.is_utf8() {
            self.objection_to_reading_as_utf8()
        } else {
            self.objection_to_reading_as(&head.from, head.has_nodes)
        }
    }

    fn read_head<'b>(&self, bytes: &'b [u8]) -> FileHead<'b> {
        let (from, bom_length) = Encoding::of_input(self.plan.from.as_ref(), bytes);
        let recognition = match self.options.format {
            Format::Text => Recognition::Text,
            format => recognise(&from, &bytes[bom_length..], true, format),
        };
        let is_export = matches!(recognition, Recognition::Export(..));
        FileHead {
            bytes,
            from,
            has_bom: bom_length > 0,
            has_nodes: recognition.has_nodes(),
            must_be_text: !is_export && self.plan.from_records.is_none(),
        }
    }

    fn objection_to_head(&self, head: &FileHead) -> Option<Warning> {
        // An export has been converted to UTF-8 only if its header says so, which is checked later.
        let needs_mark = head.has_nodes && self.plan.to.is_utf8();
        if !head.has_bom && !needs_mark && self.begins_in_target(head) {
            return Some(self.already_converted());
        }
        if let Some(doubt) = about_start(self.plan.from.as_ref(), head.bytes, head.has_nodes) {
            if self.earlier_run_explains(&doubt.found, head.bytes) {
                return Some(self.already_converted());
            }
            return Some(doubt);
        }
        if head.must_be_text && may_be_binary(&head.from, head.bytes) {
            return Some(Warning::new(Concern::BinaryData));
        }
        None
    }

    /// Whether `head` is text in the target and nonsense in the source. A head can show that only
    /// if one of the two is EBCDIC or wide, so that they differ in every letter.
    fn begins_in_target(&self, head: &FileHead) -> bool {
        let from = &head.from;
        let to = &self.plan.to;
        if extends_ascii(from) && extends_ascii(to) {
            return false;
        }
        // An export may have its quotes in ASCII and its strings in EBCDIC, so only the strings
        // tell.
        let text = if head.has_nodes && !is_carrier(from, head.bytes) {
            &quoted_strings(head.bytes)
        } else {
            head.bytes
        };
        reads_far_better(text, to, from) && is_about_as_likely_as_any(text, to)
    }

    /// Whether an earlier run of this same conversion would account for a `doubt` about `head`.
    fn earlier_run_explains(&self, doubt: &Concern, head: &[u8]) -> bool {
        let to = &self.plan.to;
        match doubt {
            Concern::OtherBom { .. } => {
                let writes_bom = to.needs_bom() || self.options.bom != BomPolicy::Strip;
                let (_, bom_length) = Encoding::of_input(Some(to), head);
                writes_bom && bom_length > 0
            }
            Concern::LooksLike { encoding } if encoding == "UTF-8" && head.is_ascii() => {
                to.decodes_ascii_as_itself()
            }
            Concern::LooksLike { encoding } => encoding == to.name(),
            Concern::LooksEbcdic { .. } => to.is_ebcdic(),
            _ => false,
        }
    }

    /// A file that has been converted from UTF-8 to a legacy encoding is no longer valid UTF-8, so
    /// a second run with a lossy policy would drop its letters.
    fn objection_to_reading_as_utf8(&self) -> Result<Option<Warning>> {
        if !self.has_legacy_target() {
            return Ok(None);
        }
        let to = &self.plan.to;
        let evidence = self.gather_evidence(to)?;
        let has_no_utf8 = evidence.has_invalid_utf8 && !evidence.has_sure_utf8;
        // Lines that fall back are expected to be in another encoding.
        let is_converted = has_no_utf8
            && self.plan.fallback.is_none()
            && is_about_as_likely_as_any(&evidence.sample, to);
        Ok(is_converted.then(|| self.already_converted()))
    }

    /// Looks for signs that the file is not in `from`, which is not UTF-8. It may be UTF-8 in whole
    /// or in part, or be in the target already.
    fn objection_to_reading_as(&self, from: &Encoding, has_nodes: bool) -> Result<Option<Warning>> {
        let evidence = self.gather_evidence(from)?;
        let is_valid_utf8 = !evidence.has_invalid_utf8;
        if is_valid_utf8 && self.plan.to.is_utf8() && has_nodes && self.is_marked_as_utf8() {
            return Ok(Some(self.already_converted()));
        }
        let is_ascii = evidence.sample.is_empty();
        if is_ascii || self.plan.repairs_utf8_read_as(from) {
            return Ok(None);
        }
        if extends_ascii(from) && is_valid_utf8 {
            return Ok(self.objection_to_valid_utf8(&evidence, from, has_nodes));
        }
        if evidence.has_sure_utf8 {
            let named = from.name().to_owned();
            let remedy = Remedy::FallBackTo(named.clone());
            let warning = Warning::new(Concern::SomeUtf8Garbled { named });
            return Ok(Some(warning.with_remedy(remedy)));
        }
        let is_converted = extends_ascii(from)
            && self.has_legacy_target()
            && has_clear_lead(&evidence, &self.plan.to, from);
        Ok(is_converted.then(|| self.already_converted()))
    }

    /// Judges a file that is said to be in `from`, but is valid UTF-8 and not all ASCII.
    fn objection_to_valid_utf8(
        &self,
        evidence: &FileEvidence,
        from: &Encoding,
        has_nodes: bool,
    ) -> Option<Warning> {
        let may_be_chance = evidence.non_ascii_count() < AMPLE_UTF8
            && advantage(&evidence.sample, &Encoding::utf8(), from) <= 0.0;
        if may_be_chance {
            return None;
        }
        // An export is not yet converted while its header lacks the mark.
        let needs_mark = has_nodes && self.options.format == Format::Auto;
        if self.plan.to.is_utf8() && !needs_mark {
            return Some(self.already_converted());
        }
        let named = from.name().to_owned();
        let remedy = Remedy::LeaveOut(Setting::From);
        Some(Warning::new(Concern::Utf8Garbled { named }).with_remedy(remedy))
    }

    /// Whether the file is an export whose header says that it is UTF-8.
    fn is_marked_as_utf8(&self) -> bool {
        let opener = Opener {
            pool: self.pool,
            reporter: &Reporter::default(),
        };
        let options = LineOptions::new(Some(Encoding::utf8()), &CodeTable::default(), false);
        let choice = ExportChoice::As(self.options.format);
        match opener.open_lines(&mut self.file.open(), &options, choice) {
            Ok(opened) => opened.export.is_some_and(|export| export.header.is_marked),
            Err(_) => false,
        }
    }

    fn gather_evidence(&self, rival: &Encoding) -> Result<FileEvidence> {
        FileEvidence::gather(self.file, rival, self.pool, self.plan.kernel)
    }

    /// Whether the target is neither Unicode nor EBCDIC.
    fn has_legacy_target(&self) -> bool {
        !self.plan.to.is_unicode() && !self.plan.to.is_ebcdic()
    }

    fn already_converted(&self) -> Warning {
        let to = self.plan.to.name().to_owned();
        Warning::new(Concern::AlreadyConverted { to })
    }
}

/// Returns all that stands between quotes in the `head` of an export.
fn quoted_strings(head: &[u8]) -> Vec<u8> {
    let pieces = head.split(|&byte| byte == b'"');
    pieces.skip(1).step_by(2).flatten().copied().collect()
}

/// Whether `sample` reads about as well in `encoding` as in the one that detection would pick.
fn is_about_as_likely_as_any(sample: &[u8], encoding: &Encoding) -> bool {
    let sample = &sample[..sample.len().min(SAMPLE_SIZE)];
    let slack = LEAST_SLACK + sample.len() as f32 / BYTES_PER_BIT_OF_SLACK;
    best_guess(sample).is_some_and(|guess| advantage(sample, &guess, encoding) < slack)
}

/// Whether the file reads clearly better in `one` legacy encoding than in the `other`.
fn has_clear_lead(evidence: &FileEvidence, one: &Encoding, other: &Encoding) -> bool {
    let clear_lead = LEAST_CLEAR_LEAD + CLEAR_LEAD_PER_BYTE * evidence.non_ascii_count() as f32;
    advantage(&evidence.sample, one, other) > clear_lead
}
