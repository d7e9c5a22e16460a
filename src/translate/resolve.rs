//! Turns the options into a plan: looks up encodings and profiles, parses sets, and compiles M
//! code.

use std::sync::Arc;

use super::char_map::CharMap;
use super::char_rules::{CharRules, ProfileTables};
use super::conflicts;
use super::newline::NewlineRewriter;
use super::options::{Case, Newline, TranslateOptions};
use super::plan::Plan;
use super::policy::Policies;
use crate::diagnostic::{Error, Result};
use crate::encoding::{Encoding, Kernel};
use crate::lines::is_auto;
use crate::load::runtime_with_tables;
use crate::m::Limits;
use crate::profile::{CodeOptions, EncodingOrProfile, LineCode, Profile};
use crate::stream::Reporter;

/// Makes the plan for `options`, and gives `reporter` the warnings that they draw.
pub(super) fn resolve(
    options: &TranslateOptions,
    reporter: &Reporter,
    limits: Limits,
) -> Result<Plan> {
    let code_options = CodeOptions::new(&options.routines, limits, reporter);
    let sides = Sides::named_in(options)?;
    sides.report_warnings(reporter);
    let edits = sides.profile_edits(options, &code_options)?;
    let runs_code = edits.expression.is_some() || sides.name_any_routine();
    let from = sides.from.map(|from| from.encoding);
    let to = sides.to.encoding;

    let fallback = match &options.fallback {
        Some(name) => Some(EncodingOrProfile::encoding_named(name, reporter)?),
        None => None,
    };
    let reads_nel = from.as_ref().is_some_and(Encoding::is_ebcdic);
    let newlines = match options.newline {
        Some(newline) => Some(NewlineRewriter::new(newline, reads_nel, &to)?),
        None => None,
    };
    let nel_ends_lines = reads_nel || options.newline == Some(Newline::Nel);
    let rules = CharRules::new(options, nel_ends_lines, edits.case, edits.tables, &to)?;
    rules.report_warnings(options, reporter);

    let plan = Plan {
        from_records: options.from_records.map(usize::from),
        from,
        is_detected: false,
        fallback,
        repairs: options.repair,
        normalization: options.normalization,
        expression: edits.expression,
        hooks: edits.hooks,
        newlines,
        char_map: CharMap::new(rules).map(Arc::new),
        policies: Policies::new(options.invalid, options.unmappable, &to)?,
        to,
        to_records: options.to_records.map(usize::from),
        kernel: Kernel::best(),
        runs_code,
    };
    conflicts::check(&plan, options).map_err(Error::usage)?;
    Ok(plan)
}

/// The source and the target of a conversion.
struct Sides {
    /// This is `None` if a BOM or detection is to decide.
    from: Option<EncodingOrProfile>,
    to: EncodingOrProfile,
}

/// The edits that depend on the profiles of the two sides.
struct ProfileEdits {
    tables: ProfileTables,
    /// The change of case that is left to the character map. There is none if a hook makes it.
    case: Option<Case>,
    expression: Option<LineCode>,
    hooks: Vec<LineCode>,
}

impl Sides {
    fn named_in(options: &TranslateOptions) -> Result<Self> {
        let from = match options.from.as_deref() {
            Some(name) if !is_auto(Some(name)) => Some(EncodingOrProfile::named(name)?),
            _ => None,
        };
        let to = EncodingOrProfile::named(options.to.as_deref().unwrap_or("UTF-8".as_ref()))?;
        Ok(Self { from, to })
    }

    /// Gives the warnings of both sides, but not twice if the two are the same profile.
    fn report_warnings(&self, reporter: &Reporter) {
        let of_source = match &self.from {
            Some(from) => from.warnings(),
            None => Vec::new(),
        };
        let mut of_target = self.to.warnings();
        of_target.retain(|warning| !of_source.contains(warning));
        for warning in of_source.into_iter().chain(of_target) {
            reporter.warn(warning);
        }
    }

    /// Whether the profile of either side has a rule that is an M routine.
    fn name_any_routine(&self) -> bool {
        self.from
            .iter()
            .chain([&self.to])
            .filter_map(EncodingOrProfile::charset)
            .any(|charset| charset.algorefs().next().is_some())
    }

    /// A profile states its case and its conversions either as tables, which join the character
    /// map, or as routines, which become hooks.
    fn profile_edits(
        &self,
        options: &TranslateOptions,
        code: &CodeOptions,
    ) -> Result<ProfileEdits> {
        let utf8 = EncodingOrProfile::utf8();
        let from = self.from.as_ref().unwrap_or(&utf8);
        let runtime_of = |profile: &Profile| runtime_with_tables(profile, code, &options.tables);
        let (conversion, conversion_hook) =
            EncodingOrProfile::conversion(from, &self.to, &runtime_of)?;
        let mut edits = ProfileEdits {
            tables: ProfileTables {
                conversion,
                ..ProfileTables::default()
            },
            case: options.case,
            expression: None,
            hooks: Vec::new(),
        };

        // The expression and the case routine run under the source's profile, or else the default.
        let runtime = || match &from.profile {
            Some(profile) => runtime_of(profile),
            None => runtime_of(&Profile::load(None)?),
        };
        if let Some(source) = &options.expression {
            edits.expression = Some(runtime()?.line_code(source)?);
        }
        if let Some(case) = options.case
            && let Some(charset) = from.charset()
        {
            let rule = match case {
                Case::Lower => &charset.lower,
                Case::Upper => &charset.upper,
            };
            if let Some(table) = rule.listed() {
                edits.tables.case = table.clone();
            }
            if let Some(algoref) = rule.routine() {
                edits.hooks.push(runtime()?.algoref_code(algoref)?);
                edits.case = None;
            }
        }
        edits.hooks.extend(conversion_hook);
        Ok(edits)
    }
}
