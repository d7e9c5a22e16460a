//! The entry point of conversion: options that have been checked, and the threads to run them on.

use std::io::{Read, Write};

use super::auditor::Auditor;
use super::examine::Examiner;
use super::job::Job;
use super::options::TranslateOptions;
use super::plan::Plan;
use super::policy::Losses;
use super::resolve::resolve;
use super::sink::Sink;
use super::translation::Translation;
use crate::diagnostic::{Error, Result, Warning};
use crate::encoding::Encoding;
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter};

/// The most output that one chunk may make when its lines are padded to records. This bounds each
/// thread's memory, at the price of small chunks when records are long.
const MOST_PADDED_OUTPUT: usize = 16 << 20;

/// Converts text as its [`TranslateOptions`] say. One can serve any number of inputs.
///
/// ```
/// let mut options = mcharset::TranslateOptions::default();
/// options.from = Some("windows-1252".into());
/// options.format = mcharset::Format::Zwr;
/// let mut converted = Vec::new();
/// mcharset::Translator::new(&options)?.translate("nodes", &b"^A=$C(128)\n"[..], &mut converted)?;
/// assert_eq!(converted, "^A=\"€\"\n".as_bytes());
/// # Ok::<(), mcharset::Error>(())
/// ```
pub struct Translator {
    options: TranslateOptions,
    pub(super) plan: Plan,
    limits: Limits,
    pub(super) pool: Pool,
    reporter: Reporter,
}

impl Translator {
    /// Fails on an unknown name, a faulty profile or set, or options that the target cannot honour.
    pub fn new(options: &TranslateOptions) -> Result<Self, Error> {
        let pool = Pool::new(options.threads);
        Self::with_pool(options, pool, Reporter::default(), Limits::default())
    }

    /// Does as [`Self::new`], with the caller's threads, receiver of warnings and limits on M code.
    pub(crate) fn with_pool(
        options: &TranslateOptions,
        mut pool: Pool,
        reporter: Reporter,
        limits: Limits,
    ) -> Result<Self> {
        if let Some(size) = options.to_records {
            // Each byte of a chunk may be an empty line, which becomes a whole record.
            pool.chunk_size = pool.chunk_size.min(MOST_PADDED_OUTPUT / size).max(1);
        }
        let limits = limits.on_threads(pool.requested_threads);
        Ok(Self {
            plan: resolve(options, &reporter, limits)?,
            options: options.clone(),
            limits,
            pool,
            reporter,
        })
    }

    /// Converts all of `input`, which messages call `name`. After a fault in the data, `output`
    /// holds everything before it.
    pub fn translate(
        &self,
        name: &str,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<Losses, Error> {
        let mut translation = self.begin(&mut output);
        let mut losses = Losses::default();
        let appended = translation.append(&mut Input::from_reader(name, input), &mut losses);
        let finished = translation.finish();
        appended?;
        finished?;
        Ok(losses)
    }

    /// Begins an `output`, to which any number of inputs may then be appended.
    pub(crate) fn begin<'a>(&'a self, output: &'a mut (dyn Write + Send)) -> Translation<'a> {
        Translation::new(self.job(output), &self.plan, self.limits)
    }

    /// Writes nothing, and tells `auditor` of each fault that would stop a conversion.
    pub(crate) fn survey(&self, input: &mut Input, auditor: &mut dyn Auditor) -> Result<()> {
        let mut nowhere = std::io::sink();
        let mut job = self.job(&mut nowhere);
        job.auditor = Some(auditor);
        let mut translation = Translation::new(job, &self.plan, self.limits);
        let appended = translation.append(input, &mut Losses::default());
        let finished = translation.finish();
        appended.and(finished)
    }

    fn job<'a>(&'a self, output: &'a mut (dyn Write + Send)) -> Job<'a> {
        Job {
            options: &self.options,
            pool: &self.pool,
            reporter: &self.reporter,
            sink: Sink::new(output, &self.plan.to, self.options.bom),
            auditor: None,
        }
    }

    /// Returns what speaks against putting the conversion of `input` in its place, if anything
    /// does. `input` must be a regular file, and is left unread.
    pub(crate) fn objection_to_replacing(&self, input: &Input) -> Result<Option<Warning>> {
        let Some(file) = input.rereader() else {
            return Ok(None);
        };
        let examiner = Examiner {
            options: &self.options,
            plan: &self.plan,
            pool: &self.pool,
            file: &file,
        };
        examiner.objection()
    }

    pub(crate) fn options(&self) -> &TranslateOptions {
        &self.options
    }

    pub(crate) fn target(&self) -> &Encoding {
        &self.plan.to
    }

    /// Whether the expression or a profile may call M code.
    pub(crate) fn runs_code(&self) -> bool {
        self.plan.runs_code
    }

    pub(crate) fn fallback(&self) -> Option<&Encoding> {
        self.plan.fallback.as_ref()
    }
}
