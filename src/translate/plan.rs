//! The options, resolved into what is done to text.

use std::ffi::OsStr;
use std::sync::Arc;

use super::char_map::{CharMap, ProfileTables};
use super::newline::NewlineRewriter;
use super::policy::Policies;
use super::{BomPolicy, Case, InvalidPolicy, Newline, Normalization, TranslateOptions};
use crate::charset::Rule;
use crate::diagnostic::{Error, OptionProblem, Result, Setting, Warning};
use crate::encoding::{BOM, Encoding, Kernel};
use crate::export::Format;
use crate::lines::is_auto;
use crate::m::Limits;
use crate::profile::{CodeOptions, EncodingOrProfile, LineCode, Profile};
use crate::stream::{LineLimit, Reporter};

/// The steps are in the order that they are taken.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) from_records: Option<usize>,
    pub(super) from: Option<Encoding>,
    /// Whether `from` was detected, and not named.
    pub(super) is_detected: bool,
    pub(super) fallback: Option<Encoding>,
    pub(super) repairs: bool,
    pub(super) normalization: Option<Normalization>,
    /// The user's M code for each line.
    pub(super) expression: Option<LineCode>,
    /// The profiles' own.
    pub(super) hooks: Vec<LineCode>,
    pub(super) newlines: Option<NewlineRewriter>,
    pub(super) char_map: Option<Arc<CharMap>>,
    pub(super) to: Encoding,
    pub(super) policies: Policies,
    pub(super) to_records: Option<usize>,
    pub(super) kernel: Kernel,
    /// Whether any M code may run. With detection, the hooks are not known until the input is.
    pub(super) runs_code: bool,
}

impl Plan {
    pub(super) fn new(
        options: &TranslateOptions,
        reporter: &Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let code = CodeOptions::new(&options.routines, limits, reporter);
        let from = options
            .from
            .as_deref()
            .filter(|&name| !is_auto(Some(name)))
            .map(EncodingOrProfile::named)
            .transpose()?;
        let to = EncodingOrProfile::named(options.to.as_deref().unwrap_or("UTF-8".as_ref()))?;
        let mut warnings: Vec<Warning> =
            from.iter().flat_map(EncodingOrProfile::warnings).collect();
        let of_target: Vec<Warning> = to
            .warnings()
            .into_iter()
            .filter(|warning| !warnings.contains(warning))
            .collect();
        warnings.extend(of_target);
        warnings
            .into_iter()
            .for_each(|warning| reporter.warn(warning));

        let case = from
            .as_ref()
            .and_then(EncodingOrProfile::charset)
            .map(|charset| match options.case {
                Some(Case::Lower) => &charset.lower,
                _ => &charset.upper,
            });
        let (conversion, conversion_code) = EncodingOrProfile::conversion(
            from.as_ref().unwrap_or(&EncodingOrProfile::utf8()),
            &to,
            &code,
        )?;
        let tables = ProfileTables {
            case: case.and_then(Rule::listed).cloned().unwrap_or_default(),
            conversion,
        };
        let runtime = || {
            let profile = from.as_ref().and_then(|from| from.profile.clone());
            profile
                .map_or_else(|| Profile::load(None), Ok)
                .map(|profile| profile.runtime(&code))
        };
        let expression = options
            .expression
            .as_deref()
            .map(|source| runtime()?.line_code(source))
            .transpose()?;
        let case_routine = case
            .and_then(Rule::routine)
            .filter(|_| options.case.is_some());
        let case_code = case_routine
            .map(|algoref| runtime()?.algoref_code(algoref))
            .transpose()?;
        let options = &TranslateOptions {
            case: options.case.filter(|_| case_code.is_none()),
            ..options.clone()
        };

        let charsets = || {
            from.iter()
                .chain([&to])
                .filter_map(EncodingOrProfile::charset)
        };
        let runs_code =
            expression.is_some() || charsets().any(|charset| charset.algorefs().next().is_some());
        let (from, to) = (from.map(|from| from.encoding), to.encoding);
        let reads_nel = from.as_ref().is_some_and(Encoding::is_ebcdic);
        let keeps_nel = reads_nel || options.newline == Some(Newline::Nel);
        let named = |name: &OsStr| EncodingOrProfile::encoding_named(name, reporter);
        let plan = Self {
            from_records: options.from_records.map(usize::from),
            fallback: options.fallback.as_deref().map(named).transpose()?,
            repairs: options.repair,
            normalization: options.normalization,
            expression,
            hooks: case_code.into_iter().chain(conversion_code).collect(),
            newlines: options
                .newline
                .map(|newline| NewlineRewriter::new(newline, reads_nel, &to))
                .transpose()?,
            char_map: CharMap::new(options, keeps_nel, tables, &to, reporter)?.map(Arc::new),
            policies: Policies::new(options.invalid, options.unmappable, &to)?,
            to_records: options.to_records.map(usize::from),
            kernel: Kernel::best(),
            is_detected: false,
            runs_code,
            from,
            to,
        };
        plan.conflict(options)
            .map_or(Ok(plan), |conflict| Err(Error::usage(conflict)))
    }

    /// Why the options cannot be honoured together.
    fn conflict(&self, options: &TranslateOptions) -> Option<OptionProblem> {
        let from = self.from.clone().unwrap_or_else(Encoding::utf8);
        let records = [
            (Setting::FromRecords, self.from_records, &from),
            (Setting::ToRecords, self.to_records, &self.to),
        ];
        for (setting, length, encoding) in records {
            let Some(length) = length else { continue };
            if options.format.kind().is_some() {
                return Some(OptionProblem::RecordsOfExport(setting));
            } else if self.line_limit(options).is_passed_by(length) {
                return Some(OptionProblem::RecordTooLong {
                    setting,
                    limit: self.line_limit(options).bytes(),
                });
            } else if encoding.is_stateful()
                || !encoding.has(' ')
                || !length.is_multiple_of(encoding.unit_size())
            {
                return Some(OptionProblem::RecordsDoNotFit {
                    setting,
                    encoding: encoding.name().to_owned(),
                    length,
                });
            }
        }
        if let Some(conflict) = self
            .fallback
            .as_ref()
            .and_then(|fallback| fallback_conflict(options, &from, fallback))
        {
            Some(conflict)
        } else if options.bom == BomPolicy::Add && !self.to.has(BOM) {
            Some(OptionProblem::BomLacking {
                to: self.to.name().to_owned(),
            })
        } else if options.to_format.is_some_and(|format| !format.has_nodes()) {
            Some(OptionProblem::FormatNotWritable)
        } else if options.format == Format::Text && options.to_format.is_some() {
            Some(OptionProblem::FormatChangeOfText)
        } else {
            None
        }
    }

    /// For a line or a record of text that is held whole. Decoding, edits and stand-ins each make it several times longer.
    pub(super) fn line_limit(&self, options: &TranslateOptions) -> LineLimit {
        let stays_utf8 = self.from.as_ref().is_none_or(Encoding::is_utf8) && self.to.is_utf8();
        let is_edited = self.codes().next().is_some()
            || self.char_map.is_some()
            || self.normalization.is_some();
        let keeps_size = stays_utf8 && !is_edited && options.invalid == InvalidPolicy::Error;
        if keeps_size {
            LineLimit::default()
        } else {
            LineLimit::for_copies(36)
        }
    }

    /// The names of the encodings that input in `from` is tried in.
    pub(super) fn tried(&self, from: &Encoding) -> Vec<String> {
        [from]
            .into_iter()
            .chain(&self.fallback)
            .map(|encoding| encoding.name().to_owned())
            .collect()
    }

    pub(super) fn codes(&self) -> impl Iterator<Item = &LineCode> {
        self.expression.iter().chain(&self.hooks)
    }

    /// Whether the text is mended before anything else is done to it.
    pub(super) fn mends(&self) -> bool {
        self.repairs || self.normalization.is_some()
    }

    /// Whether UTF-8 that is misread as `from` comes out right, because it is then repaired.
    pub(super) fn repairs_utf8_read_as(&self, from: &Encoding) -> bool {
        self.repairs && matches!(from.name(), "ISO-8859-1" | "CP1252")
    }

    pub(super) fn goes_line_by_line(&self) -> bool {
        self.codes().next().is_some() || self.from_records.or(self.to_records).is_some()
    }

    pub(super) fn needs_whole_lines(&self) -> bool {
        self.goes_line_by_line() || self.repairs || self.fallback.is_some()
    }

    /// Whether each character is written as it is read, line ends aside.
    pub(super) fn only_converts(&self) -> bool {
        !self.mends()
            && self.codes().next().is_none()
            && self.char_map.is_none()
            && self.fallback.is_none()
    }

    /// For what frames the data, such as a header or a name: nothing is edited.
    pub(super) fn without_edits(&self) -> Self {
        let (expression, hooks, newlines, char_map) = Default::default();
        Self {
            expression,
            hooks,
            newlines,
            char_map,
            ..self.clone()
        }
    }
}

/// Why lines that are not valid in `from` cannot be read in `fallback`.
fn fallback_conflict(
    options: &TranslateOptions,
    from: &Encoding,
    fallback: &Encoding,
) -> Option<OptionProblem> {
    let shares_line_ends = from.encode_character('\n') == fallback.encode_character('\n');
    let is_stateful = from.is_stateful() || fallback.is_stateful();
    let takes_every_byte = from
        .byte_characters()
        .is_some_and(|page| page.iter().all(Option::is_some));
    let from = from.name().to_owned();
    let fallback = fallback.name().to_owned();
    if is_auto(options.from.as_deref()) {
        Some(OptionProblem::FallbackWithDetection)
    } else if !shares_line_ends || is_stateful {
        Some(OptionProblem::FallbackCannotMix { from, fallback })
    } else if takes_every_byte {
        Some(OptionProblem::FallbackUnreachable { from, fallback })
    } else {
        None
    }
}
