//! The public face of the search.

use std::io::{Read, Write};

use super::options::{Printing, SearchOptions};
use super::plan::SearchPlan;
use super::searching::Search;
use crate::diagnostic::{Error, Result};
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter};

/// Selects lines as its [`SearchOptions`] say.
///
/// ```
/// let mut options = mcharset::SearchOptions::default();
/// options.patterns = vec![r#"3N1"-"4N"#.into()];
/// let mut found = Vec::new();
/// let searcher = mcharset::Searcher::new(&options)?;
/// let count = searcher.search("phones", &b"555-0100\nnone\n"[..], &mut found)?;
/// assert_eq!((count, &found[..]), (1, &b"555-0100\n"[..]));
/// # Ok::<(), mcharset::Error>(())
/// ```
pub struct Searcher {
    pub(super) plan: SearchPlan,
}

impl Searcher {
    /// Fails on an unknown name, or a faulty profile or pattern.
    pub fn new(options: &SearchOptions) -> Result<Self, Error> {
        let pool = Pool::new(options.threads);
        Self::with_pool(options, pool, Reporter::default(), Limits::default())
    }

    pub(crate) fn with_pool(
        options: &SearchOptions,
        pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        let plan = SearchPlan::new(options, pool, reporter, limits)?;
        Ok(Self { plan })
    }

    /// Writes the selected lines of `input`, which messages call `name`, and returns how many they
    /// are.
    pub fn search(
        &self,
        name: &str,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<u64, Error> {
        let count = self
            .begin(&Printing::default(), &mut output)
            .add(&mut Input::from_reader(name, input))?;
        output.flush().map_err(Error::write)?;
        Ok(count)
    }

    /// Whether the expression or the profile may call M code.
    pub(crate) fn runs_code(&self) -> bool {
        self.plan.runs_code
    }

    pub(crate) fn to_regex(&self) -> String {
        self.plan.selector.pattern.to_regex()
    }

    /// Starts an output, to which the caller adds inputs.
    pub(crate) fn begin<'a>(
        &'a self,
        printing: &'a Printing,
        sink: &'a mut (dyn Write + Send),
    ) -> Search<'a> {
        Search::new(&self.plan, printing, sink)
    }
}
