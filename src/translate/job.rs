//! What the conversions of all the inputs of one output have in common.

use super::auditor::Auditor;
use super::options::TranslateOptions;
use super::sink::Sink;
use crate::stream::{LineLimit, Pool, Reporter};

/// How many times its length a line may need in memory in a survey, where each byte may be a
/// finding.
const COPIES_IN_SURVEY: u64 = 192;

pub(super) struct Job<'a> {
    pub(super) options: &'a TranslateOptions,
    pub(super) pool: &'a Pool,
    pub(super) reporter: &'a Reporter,
    pub(super) sink: Sink<'a>,
    /// Set in a survey, which tells this of each fault and goes on. A conversion stops at the
    /// first.
    pub(super) auditor: Option<&'a mut dyn Auditor>,
}

impl Job<'_> {
    pub(super) fn is_survey(&self) -> bool {
        self.auditor.is_some()
    }

    /// The threads, for work whose lines have this `limit` unless it is a survey.
    pub(super) fn pool_for(&self, limit: LineLimit) -> Pool {
        if self.is_survey() {
            let limit = LineLimit::for_copies(COPIES_IN_SURVEY);
            self.pool.with_line_limit(limit)
        } else {
            self.pool.with_line_limit(limit)
        }
    }
}
