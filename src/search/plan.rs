//! A search's options, checked and made ready for use.

use std::sync::OnceLock;

use super::options::{OutputForm, Printing, SearchOptions};
use super::patterns;
use super::selector::{Selector, TestedField};
use crate::diagnostic::Result;
use crate::export::Format;
use crate::lines::LineOptions;
use crate::load::runtime_with_tables;
use crate::m::Limits;
use crate::profile::{CodeOptions, EncodingOrProfile, Profile};
use crate::stream::{LineLimit, Pool, Reporter};

/// The bytes of memory for each byte of a line that it takes to find places in the line, which
/// needs several words for each character. [`LineLimit::for_copies`] says how that was measured.
const COPIES_TO_FIND_PLACES: u64 = 96;

/// The same, to decide a match by M code or by a pattern that has no automaton.
const COPIES_WITHOUT_AUTOMATON: u64 = 24;

/// All that stays the same from one input or output to the next.
pub(super) struct SearchPlan {
    pub(super) selector: Selector,
    /// Whether the expression or the profile may call M code.
    pub(super) runs_code: bool,
    pub(super) format: Option<Format>,
    pub(super) lines: LineOptions,
    pub(super) pool: Pool,
    pub(super) reporter: Reporter,
}

impl SearchPlan {
    pub(super) fn new(
        options: &SearchOptions,
        pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let code = CodeOptions::new(
            &options.routines,
            limits.on_threads(pool.requested_threads),
            &reporter,
        );
        let profile = Profile::load_and_report(options.profile.as_deref(), &reporter)?;
        let mut lines = EncodingOrProfile::line_options(
            options.encoding.as_deref(),
            &profile,
            options.zero_terminated,
            &reporter,
        )?;
        let field = match &options.piece {
            Some((typed, number)) => Some(TestedField {
                separator: lines.separator(typed)?,
                number: number.get(),
            }),
            None => None,
        };
        let runtime = runtime_with_tables(&profile, &code, &options.tables)?;
        let expression = match &options.expression {
            Some(source) => Some(runtime.line_code(source)?),
            None => None,
        };
        let pattern = patterns::compile(options, &profile, &runtime, &lines, &reporter)?;
        Ok(Self {
            runs_code: expression.is_some() || profile.charset.algorefs().next().is_some(),
            selector: Selector {
                filter: pattern.filter(),
                lanes: OnceLock::new(),
                pattern,
                expression,
                field,
                inverts: options.invert,
            },
            format: options.format,
            lines,
            pool,
            reporter,
        })
    }

    /// The threads for reading. They refuse a line that is too long to be matched and printed.
    pub(super) fn reading_pool(&self, printing: &Printing) -> Pool {
        let finds_places =
            printing.has_colors || !matches!(printing.form, OutputForm::Line | OutputForm::Nothing);
        let limit = if finds_places {
            LineLimit::for_copies(COPIES_TO_FIND_PLACES)
        } else if self.selector.expression.is_some() || !self.selector.pattern.has_automaton() {
            LineLimit::for_copies(COPIES_WITHOUT_AUTOMATON)
        } else {
            LineLimit::default()
        };
        self.pool.with_line_limit(limit)
    }
}
