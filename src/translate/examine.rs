//! Looks at a whole file before it is replaced, for any sign that converting it would destroy it.
//!
//! A conversion warns from a sample, as it must be fast and may be reading a pipe. A file that is
//! to be replaced has no second chance, so all of it is read here first.

use super::plan::Plan;
use super::{BomPolicy, Translator};
use crate::charset::Codes;
use crate::detect::{Utf8Finder, advantage, best_guess, may_be_binary};
use crate::diagnostic::{Concern, Remedy, Result, Setting, Warning};
use crate::encoding::{Encoding, Shift, sniff};
use crate::export::{Format, Recognition, is_carrier, recognise};
use crate::input::{ExportChoice, Opener, about_start, reads_far_better};
use crate::lines::{LineOptions, is_auto};
use crate::stream::{Chunk, Flow, Input, Reporter, Rereader};

/// How much of a file's start is looked at for a header, a signature or a BOM.
const HEAD: usize = 16 * 1024;

/// How many bytes of lines outside ASCII are kept, to weigh two encodings by.
const SAMPLE: usize = 4096;

/// Valid UTF-8 with this many bytes outside ASCII is not so by chance.
const AMPLE_UTF8: usize = 24;

/// How many runs that might be UTF-8 are weighed in each chunk.
const MOST_WEIGHED: usize = 32;

/// What a pass over the file found.
#[derive(Default)]
struct Evidence {
    has_invalid_utf8: bool,
    /// Whether a chunk has a word that is UTF-8 beyond doubt.
    has_sure_utf8: bool,
    /// The first pieces of lines that hold bytes outside ASCII.
    sample: Vec<u8>,
}

impl Evidence {
    fn high_bytes(&self) -> usize {
        self.sample.iter().filter(|byte| !byte.is_ascii()).count()
    }

    fn add_to_sample(&mut self, mut bytes: &[u8]) {
        const LEAD_IN: usize = 16;
        const LONGEST_PIECE: usize = 256;
        while self.sample.len() < SAMPLE {
            let found = encoding_rs::Encoding::ascii_valid_up_to(bytes);
            if found == bytes.len() {
                return;
            }
            // A byte below `0` is no part of a longer character in any encoding that extends ASCII.
            let length = bytes[found..]
                .iter()
                .take(LONGEST_PIECE)
                .take_while(|&&byte| byte >= b'0')
                .count();
            self.sample
                .extend_from_slice(&bytes[found.saturating_sub(LEAD_IN)..found + length]);
            self.sample.push(b' ');
            bytes = &bytes[found + length..];
            if length == LONGEST_PIECE {
                return;
            }
        }
    }
}

/// What stands between quotes in the `head` of an export.
fn strings_of(head: &[u8]) -> Vec<u8> {
    let strings: Vec<&[u8]> = head
        .split(|&byte| byte == b'"')
        .skip(1)
        .step_by(2)
        .collect();
    strings.concat()
}

fn extends_ascii(encoding: &Encoding) -> bool {
    encoding.unit_size() == 1 && !encoding.is_ebcdic()
}

/// Whether `sample` reads about as well in `encoding` as in the one that detection would pick.
fn is_about_as_likely_as_any(sample: &[u8], encoding: &Encoding) -> bool {
    /// Detection itself trusts no smaller lead, in bits.
    const SLACK: f32 = 6.0;
    let sample = &sample[..sample.len().min(SAMPLE)];
    let slack = SLACK + sample.len() as f32 / 64.0;
    best_guess(sample).is_some_and(|guess| advantage(sample, &guess, encoding) < slack)
}

impl Translator {
    /// What speaks against putting the conversion of `input` in its place, if anything does.
    /// `input` must be a regular file, and is left unread.
    pub(crate) fn objection_to_replacing(&self, input: &Input) -> Result<Option<Warning>> {
        let Some(input) = &input.rereader() else {
            return Ok(None);
        };
        let mut start = input.open();
        let head = start.peek(|head| head.len() >= HEAD)?;
        let (from, bom_length) = Encoding::of_input(self.plan.from.as_ref(), head);
        if let Some(concern) = sniff::not_text(head) {
            return Ok(Some(Warning::new(concern)));
        }

        let recognition = match self.options.format {
            Format::Text => Recognition::Text,
            format => recognise(&from, &head[bom_length..], true, format),
        };
        let is_export = matches!(recognition, Recognition::Export(..));
        let has_nodes = recognition.has_nodes();
        // Values and fixed records may hold any bytes.
        let must_be_text = !is_export && self.plan.from_records.is_none();
        // Detection reads the whole file itself, and refuses whatever it cannot tell.
        if is_auto(self.options.from.as_deref()) {
            let is_binary =
                must_be_text && best_guess(head).is_some_and(|guess| may_be_binary(&guess, head));
            return Ok(is_binary.then(|| Warning::new(Concern::BinaryData)));
        }
        // An export may have its quotes in ASCII and its strings in EBCDIC, so only the strings tell.
        let telling = if has_nodes && !is_carrier(&from, head) {
            strings_of(head)
        } else {
            head.to_vec()
        };
        // An export is not yet UTF-8 while its header lacks the mark, which is looked for below.
        let needs_mark = has_nodes && self.plan.to.is_utf8();
        if bom_length == 0 && !needs_mark && self.begins_in_target(&from, &telling) {
            return Ok(Some(self.already_converted()));
        }
        if let Some(doubt) = about_start(self.plan.from.as_ref(), head, has_nodes) {
            return Ok(Some(if self.explains(&doubt.found, head) {
                self.already_converted()
            } else {
                doubt
            }));
        }
        if must_be_text && may_be_binary(&from, head) {
            return Ok(Some(Warning::new(Concern::BinaryData)));
        }
        if from.is_utf8() {
            return self.objection_to_reading_as_utf8(input);
        }
        self.objection_by_contents(input, &from, has_nodes)
    }

    fn already_converted(&self) -> Warning {
        Warning::new(Concern::AlreadyConverted {
            to: self.plan.to.name().to_owned(),
        })
    }

    /// Whether `head` is text in the target and nonsense in `from`, where one of the two is EBCDIC or UTF-16.
    fn begins_in_target(&self, from: &Encoding, head: &[u8]) -> bool {
        let to = &self.plan.to;
        let are_unlike = !extends_ascii(from) || !extends_ascii(to);
        are_unlike && reads_far_better(head, to, from) && is_about_as_likely_as_any(head, to)
    }

    /// A file that has been converted from UTF-8 is invalid as that, so a lossy policy would now drop its letters.
    fn objection_to_reading_as_utf8(&self, input: &Rereader) -> Result<Option<Warning>> {
        let to = &self.plan.to;
        if to.is_unicode() || to.is_ebcdic() {
            return Ok(None);
        }
        let evidence = self.gather(input, to)?;
        let has_no_utf8 = evidence.has_invalid_utf8 && !evidence.has_sure_utf8;
        // Lines that fall back are expected to be in another encoding.
        let is_converted = has_no_utf8
            && self.plan.fallback.is_none()
            && is_about_as_likely_as_any(&evidence.sample, to);
        Ok(is_converted.then(|| self.already_converted()))
    }

    /// Whether an earlier run of this same conversion would account for `doubt` about a file's `head`.
    fn explains(&self, doubt: &Concern, head: &[u8]) -> bool {
        let to = &self.plan.to;
        match doubt {
            Concern::OtherBom { .. } => {
                let writes_bom = to.needs_bom() || self.options.bom != BomPolicy::Strip;
                writes_bom && Encoding::of_input(Some(to), head).1 > 0
            }
            Concern::LooksLike { encoding } if encoding == "UTF-8" && head.is_ascii() => {
                to.keeps_ascii()
            }
            Concern::LooksLike { encoding } => encoding == to.name(),
            Concern::LooksEbcdic { .. } => to.is_ebcdic(),
            _ => false,
        }
    }

    fn objection_by_contents(
        &self,
        input: &Rereader,
        from: &Encoding,
        has_nodes: bool,
    ) -> Result<Option<Warning>> {
        let Plan { to, .. } = &self.plan;
        let named = from.name().to_owned();
        let evidence = self.gather(input, from)?;
        if !evidence.has_invalid_utf8 && to.is_utf8() && has_nodes && self.is_marked_export(input) {
            return Ok(Some(self.already_converted()));
        }
        if evidence.sample.is_empty() || self.plan.repairs_utf8_read_as(from) {
            return Ok(None);
        }
        let extends_ascii = extends_ascii(from);
        if extends_ascii && !evidence.has_invalid_utf8 {
            if evidence.high_bytes() < AMPLE_UTF8
                && advantage(&evidence.sample, &Encoding::utf8(), from) <= 0.0
            {
                return Ok(None);
            }
            // An export is not yet converted while its header lacks the mark.
            let needs_mark = has_nodes && self.options.format == Format::Auto;
            if to.is_utf8() && !needs_mark {
                return Ok(Some(self.already_converted()));
            }
            return Ok(Some(
                Warning::new(Concern::Utf8Garbled { named })
                    .with_remedy(Remedy::LeaveOut(Setting::From)),
            ));
        }
        if evidence.has_sure_utf8 {
            let remedy = Remedy::FallBackTo(named.clone());
            return Ok(Some(
                Warning::new(Concern::SomeUtf8Garbled { named }).with_remedy(remedy),
            ));
        }
        // Misread text costs several bits more for each byte outside ASCII, and a rare word a few in all.
        let clear_lead = 12.0 + 3.0 * evidence.high_bytes() as f32;
        let is_legacy_target = !to.is_unicode() && !to.is_ebcdic();
        if extends_ascii && is_legacy_target && advantage(&evidence.sample, to, from) > clear_lead {
            return Ok(Some(self.already_converted()));
        }
        Ok(None)
    }

    fn is_marked_export(&self, input: &Rereader) -> bool {
        let opener = Opener {
            pool: &self.pool,
            reporter: &Reporter::default(),
        };
        let options = LineOptions::new(Some(Encoding::utf8()), &Codes::default(), false);
        let choice = ExportChoice::As(self.options.format);
        match opener.open_lines(&mut input.open(), &options, choice) {
            Ok(opened) => opened.export.is_some_and(|export| export.header.is_marked),
            Err(_) => false,
        }
    }

    fn gather(&self, input: &Rereader, from: &Encoding) -> Result<Evidence> {
        let mut all = Evidence::default();

        let utf8 = Encoding::utf8();
        let finder = extends_ascii(from).then(|| Utf8Finder::new(from));
        let work = |chunk: &Chunk<()>, found: &mut Evidence| {
            let bytes = chunk.bytes;
            found.has_invalid_utf8 = self.plan.kernel.valid_utf8_length(bytes) < bytes.len();
            found.has_sure_utf8 = finder.as_ref().is_some_and(|finder| {
                finder
                    .candidates(bytes)
                    .take(MOST_WEIGHED)
                    .any(|run| finder.is_sure(bytes, &run))
            });
        };
        self.pool.stream(
            &mut input.open(),
            Evidence::default,
            |window| (utf8.safe_length(Shift::default(), window.bytes), ()),
            work,
            |chunk, found| {
                all.has_invalid_utf8 |= found.has_invalid_utf8;
                all.has_sure_utf8 |= found.has_sure_utf8;
                all.add_to_sample(chunk.bytes);
                Ok(Flow::Continue(()))
            },
        )?;
        Ok(all)
    }
}
