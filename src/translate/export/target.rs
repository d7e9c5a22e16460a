//! The form of the export that is written.

use std::borrow::Cow;

use crate::diagnostic::{Error, ExportProblem, Result};
use crate::encoding::{Buffer, Encoding, Kernel, Shift};
use crate::export::{Export, ExportKind, GtmMode};
use crate::m::zwrite::{self, Quoted};
use crate::translate::plan::Plan;

#[derive(Clone)]
pub(super) struct Target {
    pub(super) kind: ExportKind,
    pub(super) mode: GtmMode,
    pub(super) ending: Vec<u8>,
    /// The encoding of the whole file, if that is not ASCII's kin. It is then put together in UTF-8.
    pub(super) carrier: Option<Encoding>,
}

impl Target {
    /// It is like `first`, the first input, wherever the options are silent.
    pub(super) fn new(plan: &Plan, first: &Export, kind: Option<ExportKind>) -> Result<Self> {
        let (to, kind) = (&plan.to, kind.unwrap_or(first.kind));
        if to.is_stateful() && kind != ExportKind::Routines {
            return Err(Error::usage(ExportProblem::StatefulTarget {
                to: to.name().to_owned(),
            }));
        }
        let has_returns = first
            .lines
            .encoding
            .encode_character('\r')
            .is_some_and(|code| {
                first.lines.usual_ending.starts_with(&code)
                    && first.lines.usual_ending.len() > code.len()
            });
        let ending = plan
            .newlines
            .as_ref()
            .map_or(if has_returns { "\r\n" } else { "\n" }, |newlines| {
                newlines.ending
            });
        let carrier = (to.unit_size() > 1 || to.is_ebcdic()).then(|| to.clone());
        if carrier.is_none() && !ending.is_ascii() {
            return Err(Error::usage(ExportProblem::NelOutsideEbcdic));
        }
        Ok(Self {
            kind,
            mode: if to.is_unicode() {
                GtmMode::Utf8
            } else {
                GtmMode::M
            },
            ending: ending.into(),
            carrier,
        })
    }

    /// The carrier, if strings are its bytes.
    pub(super) fn page(&self) -> Option<&Encoding> {
        self.carrier.as_ref().filter(|_| self.mode == GtmMode::M)
    }

    /// A converted string as it is put into the file.
    pub(super) fn spelled<'s>(&self, string: &'s [u8]) -> Cow<'s, [u8]> {
        let Some(page) = self.page() else {
            return string.into();
        };
        let mut text = Buffer::default();
        page.decoder(Kernel::PLAIN, Shift::default())
            .decode_with_bad_bytes(string, &mut text);
        text.to_vec().into()
    }

    pub(super) fn quote(&self, string: &[u8], output: &mut Vec<u8>) {
        let Some(page) = self.page() else {
            return self.mode.quote(string, output);
        };
        let shown = |&byte: &u8| {
            page.decode_character(&[byte])
                .filter(|&shown| zwrite::is_printable(shown.into()))
        };
        let texts: Vec<Option<String>> = string
            .iter()
            .map(|byte| shown(byte).map(String::from))
            .collect();
        let quoted = texts.iter().zip(string).map(|(text, &byte)| match text {
            Some(text) => Quoted::Literal(text.as_bytes()),
            None => Quoted::Code(byte.into()),
        });
        zwrite::quote(quoted, output);
    }

    /// What has been put together, in the file's own encoding.
    pub(super) fn carried<'t>(&self, text: &'t [u8]) -> Cow<'t, [u8]> {
        let Some(carrier) = &self.carrier else {
            return text.into();
        };
        let mut bytes = Buffer::default();
        carrier.encoder(Kernel::best()).encode(text, &mut bytes);
        bytes.to_vec().into()
    }

    /// Whether [`Self::carried`] can take all of `text`.
    pub(super) fn can_carry(&self, text: &[u8]) -> bool {
        self.carrier
            .as_ref()
            .is_none_or(|carrier| str::from_utf8(text).is_ok_and(|text| carrier.has_all(text)))
    }
}
