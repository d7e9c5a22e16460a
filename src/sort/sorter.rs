//! The public face of the sort.

use std::io::{Read, Write};

use super::options::SortOptions;
use super::plan::{SortMode, SortPlan};
use super::sorting::Sorting;
use crate::diagnostic::{Error, Result};
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter};

/// Sorts lines as its [`SortOptions`] say.
///
/// ```
/// let mut options = mcharset::SortOptions::default();
/// options.profile = Some("FRENCH".into());
/// let mut sorted = Vec::new();
/// mcharset::Sorter::new(&options)?.sort("words", "coté\ncôte\ncote\n".as_bytes(), &mut sorted)?;
/// assert_eq!(sorted, "cote\ncôte\ncoté\n".as_bytes());
/// # Ok::<(), mcharset::Error>(())
/// ```
pub struct Sorter {
    pub(super) plan: SortPlan,
}

impl Sorter {
    /// Fails on an unknown name, or a faulty profile or key.
    pub fn new(options: &SortOptions) -> Result<Self, Error> {
        let pool = Pool::new(options.threads);
        Self::with_pool(options, pool, Reporter::default(), Limits::default())
    }

    pub(crate) fn with_pool(
        options: &SortOptions,
        pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let plan = SortPlan::new(options, pool, reporter, limits)?;
        Ok(Self { plan })
    }

    /// Sorts all of `input`, which messages call `name`.
    pub fn sort(
        &self,
        name: &str,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<(), Error> {
        let mut sorting = self.begin(SortMode::Sort, &mut output);
        sorting.add(&mut Input::from_reader(name, input), false)?;
        sorting.finish()
    }

    /// Whether M code is run to make the keys.
    pub(crate) fn runs_code(&self) -> bool {
        self.plan.keys.runs_code()
    }

    /// Starts an output, to which the caller adds inputs.
    pub(crate) fn begin<'a>(
        &'a self,
        mode: SortMode,
        sink: &'a mut (dyn Write + Send),
    ) -> Sorting<'a> {
        Sorting::new(&self.plan, mode, sink)
    }
}
