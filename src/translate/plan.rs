//! The options, resolved into what is done to text.

use std::ffi::OsStr;
use std::sync::Arc;

use super::char_map::{CharMap, ProfileTables};
use super::newline::NewlineRewriter;
use super::policy::Policies;
use super::{BomPolicy, Case, Newline, Normalization, TranslateOptions};
use crate::charset::Rule;
use crate::encoding::{BOM, Encoding, Kernel};
use crate::error::{Error, Result};
use crate::export::{Format, Kind};
use crate::lines::is_auto;
use crate::m::Limits;
use crate::profile::{CodeOptions, Endpoint, LineCode, Profile};
use crate::stream::{Window, Workers};

/// The steps are in the order that they are taken.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) from_records: Option<usize>,
    pub(super) from: Option<Encoding>,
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
}

impl Plan {
    pub(super) fn new(options: &TranslateOptions, workers: &Workers, limits: Limits) -> Result<Self> {
        let code = CodeOptions::new(&options.routines, limits, workers);
        let from = options.from.as_deref().filter(|&name| !is_auto(Some(name))).map(Endpoint::named).transpose()?;
        let to = Endpoint::named(options.to.as_deref().unwrap_or("UTF-8".as_ref()))?;
        let mut notes: Vec<&str> = from.iter().chain([&to]).filter_map(Endpoint::note).collect();
        notes.dedup();
        notes.into_iter().for_each(|note| workers.note(note));

        let case = from.as_ref().and_then(Endpoint::charset).map(|charset| match options.case {
            Some(Case::Lower) => &charset.lower,
            _ => &charset.upper,
        });
        let (conversion, conversion_code) =
            Endpoint::conversion(from.as_ref().unwrap_or(&Endpoint::utf8()), &to, &code)?;
        let tables = ProfileTables { case: case.and_then(Rule::listed).cloned().unwrap_or_default(), conversion };
        let runtime = || {
            let profile = from.as_ref().and_then(|from| from.profile.clone());
            profile.map_or_else(|| Profile::load(None), Ok).map(|profile| profile.runtime(&code))
        };
        let expression = options.expression.as_deref().map(|source| runtime()?.line_code(source)).transpose()?;
        let case_routine = case.and_then(Rule::routine).filter(|_| options.case.is_some());
        let case_code = case_routine.map(|algoref| runtime()?.algoref_code(algoref)).transpose()?;
        let options = &TranslateOptions { case: options.case.filter(|_| case_code.is_none()), ..options.clone() };

        let (from, to) = (from.map(|from| from.encoding), to.encoding);
        let reads_nel = from.as_ref().is_some_and(Encoding::is_ebcdic);
        let keeps_nel = reads_nel || options.newline == Some(Newline::Nel);
        let named = |name: &OsStr| Endpoint::encoding_named(name, workers);
        let plan = Self {
            from_records: options.from_records.map(usize::from),
            fallback: options.fallback.as_deref().map(named).transpose()?,
            repairs: options.repair,
            normalization: options.normalization,
            expression,
            hooks: case_code.into_iter().chain(conversion_code).collect(),
            newlines: options.newline.map(|newline| NewlineRewriter::new(newline, reads_nel, &to)).transpose()?,
            char_map: CharMap::new(options, keeps_nel, tables, &to)?.map(Arc::new),
            policies: Policies::new(options.invalid, options.unmappable, &to)?,
            to_records: options.to_records.map(usize::from),
            kernel: Kernel::best(),
            from,
            to,
        };
        plan.conflict(options).map_or(Ok(plan), |conflict| Err(Error::usage(conflict)))
    }

    /// Why the options cannot be honoured together.
    fn conflict(&self, options: &TranslateOptions) -> Option<String> {
        let (from, to) = (&self.from.clone().unwrap_or_else(Encoding::utf8), &self.to);
        let shape = |encoding: &Encoding| (encoding.encode_character('\n'), encoding.is_stateful());
        let records = [("--from-records", self.from_records, from), ("--to-records", self.to_records, to)];
        for (option, length, encoding) in records.into_iter().filter_map(|(a, length, b)| Some((a, length?, b))) {
            if options.format.kind().is_some() {
                return Some(format!("{option} is for text, and not for an export"));
            } else if length > Window::LONGEST_LINE {
                return Some(format!("{option}: a record may have at most 1 GiB"));
            } else if encoding.is_stateful() || !encoding.has(' ') || !length.is_multiple_of(encoding.unit_size()) {
                return Some(format!("{option}: {} cannot be laid out in records of {length} bytes", encoding.name()));
            }
        }
        Some(match &self.fallback {
            Some(_) if is_auto(options.from.as_deref()) => {
                "--fallback is for UTF-8 or a named -f, and not for auto".to_owned()
            }
            Some(fallback) if shape(fallback) != shape(from) || from.is_stateful() => {
                format!(
                    "lines of {} and of {} cannot share a file, so --fallback cannot be used",
                    from.name(),
                    fallback.name()
                )
            }
            Some(fallback) if from.byte_characters().is_some_and(|page| page.iter().all(Option::is_some)) => format!(
                "every line is valid {}, so --fallback would never be used; for a file that mixes UTF-8 with {}, leave out -f",
                from.name(),
                fallback.name()
            ),
            _ if options.bom == BomPolicy::Add && !to.has(BOM) => {
                format!("--bom add needs a Unicode encoding, and {} is not one", to.name())
            }
            _ if options.to_format.is_some_and(|format| !matches!(format.kind(), Some(Kind::Zwr | Kind::Go))) => {
                "an export can be changed only to ZWR or GO".to_owned()
            }
            _ if options.format == Format::Text && options.to_format.is_some() => {
                "--to-format needs an export, and --format text rules that out".to_owned()
            }
            _ => return None,
        })
    }

    /// The encodings that input in `from` is tried in, for messages.
    pub(super) fn tried(&self, from: &Encoding) -> String {
        [from].into_iter().chain(&self.fallback).map(Encoding::name).collect::<Vec<_>>().join(" or ")
    }

    pub(super) fn codes(&self) -> impl Iterator<Item = &LineCode> {
        self.expression.iter().chain(&self.hooks)
    }

    /// Whether the text is mended before anything else is done to it.
    pub(super) fn mends(&self) -> bool {
        self.repairs || self.normalization.is_some()
    }

    pub(super) fn goes_line_by_line(&self) -> bool {
        self.codes().next().is_some() || self.from_records.or(self.to_records).is_some()
    }

    pub(super) fn needs_whole_lines(&self) -> bool {
        self.goes_line_by_line() || self.repairs || self.fallback.is_some()
    }

    /// Whether each character is written as it is read, line ends aside.
    pub(super) fn only_converts(&self) -> bool {
        !self.mends() && self.codes().next().is_none() && self.char_map.is_none() && self.fallback.is_none()
    }

    /// For what frames the data, such as a header or a name: nothing is edited.
    pub(super) fn without_edits(&self) -> Self {
        let (expression, hooks, newlines, char_map) = Default::default();
        Self { expression, hooks, newlines, char_map, ..self.clone() }
    }
}
