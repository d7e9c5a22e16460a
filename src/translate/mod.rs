//! Conversion between encodings, with edits to characters and line ends on the way.

mod char_map;
mod converter;
mod examine;
mod export;
mod fault;
mod job;
mod linewise;
mod locate;
mod mixed;
mod newline;
mod normalize;
mod options;
mod plan;
mod policy;
mod records;
mod scratch;
mod sink;
mod suspicion;
#[cfg(test)]
mod tests;
mod text;

use std::io::{Read, Write};

pub(crate) use fault::{Auditor, FaultKind, Finding, Tally};
pub use options::{
    BomPolicy, Case, InvalidPolicy, Newline, Normalization, TranslateOptions, UnmappablePolicy,
};
pub use policy::Losses;

use crate::diagnostic::{Concern, Error, ExportProblem, Result, Setting};
use crate::encoding::Encoding;
use crate::export::{Export, Format};
use crate::input::{Contents, Opener, SourceOptions};
use crate::lines::is_auto;
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter};
use export::ExportOutput;
use job::Job;
use plan::Plan;
use sink::Sink;

/// Of one chunk, when its lines are filled out to records.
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
    plan: Plan,
    limits: Limits,
    pool: Pool,
    reporter: Reporter,
}

impl Translator {
    /// Fails on an unknown name, a faulty profile or set, or options that the target cannot honour.
    pub fn new(options: &TranslateOptions) -> Result<Self, Error> {
        Self::with_pool(
            options,
            Pool::new(options.threads),
            Reporter::default(),
            Limits::default(),
        )
    }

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
        let limits = limits.on_threads(pool.asked);
        Ok(Self {
            plan: Plan::new(options, &reporter, limits)?,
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
        let (mut translation, mut losses) = (self.begin(&mut output), Losses::default());
        let appended = translation.append(&mut Input::from_reader(name, input), &mut losses);
        appended.and(translation.finish()).map(|()| losses)
    }

    pub(crate) fn begin<'a>(&'a self, sink: &'a mut (dyn Write + Send)) -> Translation<'a> {
        let job = Job {
            options: &self.options,
            pool: &self.pool,
            reporter: &self.reporter,
            sink: Sink::new(sink, &self.plan.to, self.options.bom),
            auditor: None,
        };
        Translation {
            translator: self,
            job,
            first: None,
            export: None,
            has_failed: false,
        }
    }

    /// Converts nothing, and tells `auditor` of each fault that would stop a conversion.
    pub(crate) fn survey(&self, input: &mut Input, auditor: &mut dyn Auditor) -> Result<()> {
        let mut nowhere = std::io::sink();
        let mut translation = self.begin(&mut nowhere);
        translation.job.auditor = Some(auditor);
        translation
            .append(input, &mut Losses::default())
            .and(translation.finish())
    }

    fn source_options(&self) -> SourceOptions<'_> {
        let options = &self.options;
        // Fixed records are never an export, whatever their first bytes look like.
        let has_records = options.from_records.is_some() || options.to_records.is_some();
        let format = if has_records && options.format == Format::Auto {
            Format::Text
        } else {
            options.format
        };
        SourceOptions {
            encoding: self.plan.from.as_ref(),
            detects: is_auto(options.from.as_deref()),
            format,
        }
    }

    /// The plan for one input, once detection has found its `encoding`.
    fn plan_for_detected(&self, encoding: &Encoding) -> Result<Plan> {
        let options = TranslateOptions {
            from: Some(encoding.name().into()),
            ..self.options.clone()
        };
        // The options have drawn their warnings already.
        let mut plan = Plan::new(&options, &Reporter::default(), self.limits)?;
        plan.is_detected = true;
        Ok(plan)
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

/// One output, made of any number of inputs.
pub(crate) struct Translation<'a> {
    translator: &'a Translator,
    job: Job<'a>,
    /// The name of the first input that is not empty.
    first: Option<String>,
    /// Set once the first input turns out to be an export. Later inputs must then be exports too.
    export: Option<ExportOutput>,
    has_failed: bool,
}

impl Translation<'_> {
    /// Converts `input`. It adds to `losses` even if it fails, as what was lost until then has been written.
    pub(crate) fn append(&mut self, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let result = self.convert(input, losses);
        self.has_failed |= result.is_err();
        result
    }

    fn convert(&mut self, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let translator = self.translator;
        let opener = Opener {
            pool: &translator.pool,
            reporter: &translator.reporter,
        };
        let source = opener.open_source(input, &translator.source_options())?;
        let detected_plan = match &source.detected {
            Some(encoding) => Some(translator.plan_for_detected(encoding)?),
            None => None,
        };
        let plan = detected_plan.as_ref().unwrap_or(&translator.plan);
        self.job.sink.saw_bom(source.has_bom);
        match source.contents {
            Contents::Empty => Ok(()),
            Contents::Export(export) => {
                self.admit(input.name(), true)?;
                self.append_export(plan, &export, input, losses)
            }
            Contents::Text { may_be_export } => {
                self.admit(input.name(), false)?;
                self.check_options_for_text(input.name())?;
                self.job
                    .append_text(plan, &source.encoding, input, may_be_export, losses)
            }
        }
    }

    /// Fails if the input called `name` is an export and an earlier one was text, or the reverse.
    fn admit(&mut self, name: &str, is_export: bool) -> Result<()> {
        let Some(first) = &self.first else {
            self.first = Some(name.to_owned());
            return Ok(());
        };
        if is_export == self.export.is_some() {
            return Ok(());
        }
        Err(Error::usage(ExportProblem::MixedWithText {
            first: first.clone(),
            later: name.to_owned(),
        }))
    }

    /// Refuses, or warns of, the options that only an export can honour.
    fn check_options_for_text(&self, name: &str) -> Result<()> {
        let Job {
            options, reporter, ..
        } = self.job;
        if options.to_format.is_some() {
            return Err(Error::usage(ExportProblem::NoHeader).in_file(name));
        }
        if !options.skip_globals.is_empty() {
            reporter.warn(Concern::OnlyForExports(Setting::SkipGlobal).about(name));
        }
        if options.no_lists {
            reporter.warn(Concern::OnlyForExports(Setting::NoLists).about(name));
        }
        Ok(())
    }

    fn append_export(
        &mut self,
        plan: &Plan,
        export: &Export,
        input: &mut Input,
        losses: &mut Losses,
    ) -> Result<()> {
        let output = match &mut self.export {
            Some(output) => output,
            None => self
                .export
                .insert(ExportOutput::new(&self.job, plan, export)?),
        };
        output.append(&mut self.job, plan, export, input, losses)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if let Some(export) = self.export
            && !self.has_failed
        {
            export.finish(&mut self.job)?;
        }
        self.job.sink.finish()
    }
}
