//! Works out from its first bytes how an input writes its lines.

use std::time::Duration;

use super::LineFormat;
use crate::charset::Codes;
use crate::diagnostic::{
    Concern, Container, Error, ErrorKind, FileProblem, Remedy, Result, Setting, Warning,
};
use crate::encoding::{Bom, Encoding, Kernel, LineEnds, sniff};
use crate::input::detect_for_reading;
use crate::stream::{Input, Pool, Reporter};

/// How far to look for a first line feed.
const HEAD: usize = 64 * 1024;

/// What the user and the profile say about the lines of every input.
#[derive(Clone)]
pub(crate) struct LineOptions {
    pub(crate) encoding: Option<Encoding>,
    /// Whether each input's encoding is to be detected.
    pub(crate) detects: bool,
    /// The setting that names the encoding, for messages.
    pub(crate) named_by: Setting,
    pub(crate) codes: Codes,
    pub(crate) is_zero_terminated: bool,
    /// Whether NULs are part of the text's layout, and so no sign of UTF-16.
    pub(super) expects_nuls: bool,
    /// Whether to read a letter and its accents as one character.
    pub(crate) composes: bool,
    /// Whether UTF-8 with bad bytes can be used as it is.
    pub(crate) keeps_bad_bytes_raw: bool,
}

impl LineOptions {
    pub(crate) fn new(encoding: Option<Encoding>, codes: &Codes, is_zero_terminated: bool) -> Self {
        Self {
            encoding,
            detects: false,
            named_by: Setting::LineEncoding,
            codes: codes.clone(),
            is_zero_terminated,
            expects_nuls: is_zero_terminated,
            composes: !codes.is_ascii(),
            keeps_bad_bytes_raw: false,
        }
    }

    /// `text` as it would be read from a line, so that the two compare.
    pub(crate) fn composed(&self, text: &str) -> String {
        if self.composes {
            self.codes.composed(text)
        } else {
            text.to_owned()
        }
    }

    /// Leaves `input` just past its BOM.
    pub(crate) fn open(
        &self,
        input: &mut Input,
        pool: &Pool,
        reporter: &Reporter,
    ) -> Result<LineFormat> {
        if self.detects {
            let detected = detect_for_reading(input, Setting::LineEncoding, pool, reporter)
                .map_err(|error| match error.kind() {
                    // Status 1 would say that nothing matched, or that the order is wrong.
                    ErrorKind::Data => error.with_kind(ErrorKind::Read),
                    _ => error,
                });
            let encoding = Some(detected?);
            return Self {
                encoding,
                detects: false,
                ..self.clone()
            }
            .open(input, pool, reporter);
        }
        let name = input.name().to_owned();
        let first_end = if self.is_zero_terminated { 0 } else { b'\n' };
        let named_ends = self
            .encoding
            .as_ref()
            .filter(|_| !self.is_zero_terminated)
            .map(Encoding::line_ends);
        let head = input.peek(|head| {
            let has_line = named_ends.map_or(head.contains(&first_end), |ends| {
                ends.after_first(head).is_some()
            });
            let may_be_wide = self.encoding.is_none()
                && !self.expects_nuls
                && Bom::of(head).is_none()
                && head.contains(&0);
            head.len() >= HEAD
                || has_line && Bom::is_decided(head) && !(may_be_wide && head.len() < sniff::SAMPLE)
        })?;
        let head = &head[..head.len().min(HEAD)];

        if let Some(container) = sniff::container(head) {
            return Err(Error::unreadable(&name, FileProblem::from(container)));
        }
        if let Some(named) = &self.encoding {
            let leave_out = Remedy::LeaveOut(self.named_by);
            if let Some(concern) = sniff::other_bom(named, head) {
                return Err(Error::unreadable(
                    &name,
                    Warning::new(concern).with_remedy(leave_out).into_problem(),
                ));
            }
            // A conversion looks for UTF-8 more closely, as it goes.
            if self.named_by != Setting::From
                && !named.is_unicode()
                && sniff::is_evidently_utf8(head)
            {
                reporter.warn(
                    Concern::Utf8Misread {
                        named: named.name().to_owned(),
                    }
                    .about(&name)
                    .with_remedy(leave_out),
                );
            }
        }
        let is_open = self.encoding.is_none() && Bom::of(head).is_none();
        let evident = if is_open {
            self.evident_encoding(head)
                .map_err(|problem| Error::unreadable(&name, problem))?
        } else {
            None
        };
        if let Some(evident) = &evident {
            reporter.warn(
                Concern::ReadAsEvident {
                    encoding: evident.name().to_owned(),
                }
                .about(&name),
            );
        }
        let (encoding, bom_length) =
            Encoding::of_input(self.encoding.as_ref().or(evident.as_ref()), head);
        let (bom, head) = head.split_at(bom_length);

        let only = |character: char| LineEnds::only(encoding.encode_character(character));
        let (terminator, ends) = match encoding.line_ends() {
            _ if self.is_zero_terminated => (0, only('\0')),
            _ if has_only_returns(&encoding, head) => (b'\r', only('\r')),
            ends => (b'\n', ends),
        };
        if terminator == b'\r' {
            reporter.warn(Concern::LinesEndInReturns.about(&name));
        }
        let own = &self.codes.encoding;
        let mut format = LineFormat {
            bom: bom.to_vec(),
            usual_ending: encoding
                .encode_character(terminator.into())
                .map(|end| end.to_vec())
                .unwrap_or_default(),
            terminator,
            ends,
            is_ebcdic: encoding.is_ebcdic(),
            carriage_return: encoding
                .encode_character('\r')
                .filter(|_| terminator == b'\n'),
            is_assumed: is_open && evident.is_none(),
            fallback: (is_open && !own.is_unicode() && !self.codes.is_ascii() && own.shows_ascii())
                .then(|| own.clone()),
            composes_for: self.composes.then(|| self.codes.clone()),
            keeps_bad_bytes_raw: self.keeps_bad_bytes_raw,
            shows_ascii: encoding.is_utf8() || encoding.shows_ascii(),
            is_numbered: false,
            lines_before: 0,
            kernel: Kernel::best(),
            encoding: if terminator == b'\n' {
                with_one_line_end(encoding)
            } else {
                encoding
            },
        };
        let first = format.line_at(head, 0);
        if first.end > first.content.end {
            format.usual_ending = head[first.content.end..first.end].to_vec();
        }
        input.skip(bom_length);
        Ok(format)
    }

    /// An encoding that cannot be read as UTF-8 line by line. Fails on what cannot be read at all.
    fn evident_encoding(&self, head: &[u8]) -> Result<Option<Encoding>, FileProblem> {
        let own = &self.codes.encoding;
        if self.expects_nuls {
            Ok(None)
        } else if let Some(wide) = sniff::unmarked_wide(head) {
            Ok(Some(wide))
        } else if own.is_ebcdic() && !head.contains(&b'\n') && str::from_utf8(head).is_err() {
            Ok(Some(own.clone()))
        } else if sniff::looks_ebcdic(head) {
            Err(FileProblem::UnnamedEbcdic)
        } else {
            Ok(None)
        }
    }
}

fn has_only_returns(encoding: &Encoding, head: &[u8]) -> bool {
    let first_return = LineEnds::only(encoding.encode_character('\r')).after_first(head);
    encoding.line_ends().after_first(head).is_none()
        && first_return.is_some_and(|end| end + 8 < HEAD)
}

/// Whether the lines of `input` end in CR alone, as far as a pipe shows within `patience`.
pub(crate) fn end_in_returns(
    input: &mut Input,
    encoding: &Encoding,
    patience: Option<Duration>,
) -> Result<bool> {
    let (head, _) = input.peek_within(patience, |head| {
        head.len() >= HEAD || encoding.line_ends().after_first(head).is_some()
    })?;
    Ok(has_only_returns(encoding, &head[..head.len().min(HEAD)]))
}

/// Has both of EBCDIC's line ends decode as a line feed, so that text has one kind.
fn with_one_line_end(encoding: Encoding) -> Encoding {
    let Some(mut characters) = encoding
        .byte_characters()
        .copied()
        .filter(|_| encoding.is_ebcdic())
    else {
        return encoding;
    };
    characters[0x15] = Some('\n');
    Encoding::from_characters(encoding.name(), characters)
}

/// The kind of compressed file or archive that `input` is, if it is one.
pub(crate) fn container(input: &mut Input) -> Result<Option<Container>> {
    input.peek(|head| !head.is_empty()).map(sniff::container)
}
