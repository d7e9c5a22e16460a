//! Joins any number of inputs into one output, and sends each the way of text or of an export.

use super::export::ExportOutput;
use super::job::Job;
use super::options::TranslateOptions;
use super::plan::Plan;
use super::policy::Losses;
use super::resolve::resolve;
use super::text::append_text;
use crate::diagnostic::{Concern, Error, ExportProblem, Result, Setting};
use crate::encoding::Encoding;
use crate::export::{Export, Format};
use crate::input::{Contents, Opener, SourceOptions};
use crate::lines::is_auto;
use crate::m::Limits;
use crate::stream::{Input, Reporter};

/// One output that is being written. Its inputs must be all text or all exports.
pub(crate) struct Translation<'a> {
    job: Job<'a>,
    /// The plan for each input whose encoding is not left to detection.
    plan: &'a Plan,
    limits: Limits,
    /// The name of the first input that is not empty.
    first_name: Option<String>,
    /// Set once the first input turns out to be an export. Later inputs must then be exports too.
    export: Option<ExportOutput>,
    has_failed: bool,
}

impl<'a> Translation<'a> {
    pub(super) fn new(job: Job<'a>, plan: &'a Plan, limits: Limits) -> Self {
        Self {
            job,
            plan,
            limits,
            first_name: None,
            export: None,
            has_failed: false,
        }
    }

    /// Converts `input`. This adds to `losses` even if it fails, as the output up to the failure
    /// has been written.
    pub(crate) fn append(&mut self, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let result = self.convert(input, losses);
        self.has_failed |= result.is_err();
        result
    }

    /// Ends the output and flushes it. It must be called after a failure too.
    pub(crate) fn finish(mut self) -> Result<()> {
        if let Some(export) = self.export
            && !self.has_failed
        {
            export.finish(&mut self.job)?;
        }
        self.job.sink.finish()
    }

    fn convert(&mut self, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let opener = Opener {
            pool: self.job.pool,
            reporter: self.job.reporter,
        };
        let source = opener.open_source(input, &self.source_options())?;
        let detected_plan = match &source.detected {
            Some(encoding) => Some(self.plan_for_detected(encoding)?),
            None => None,
        };
        let plan = detected_plan.as_ref().unwrap_or(self.plan);
        if source.has_bom {
            self.job.sink.note_bom_in_input();
        }
        match source.contents {
            Contents::Empty => Ok(()),
            Contents::Export(export) => {
                self.check_like_first(input.name(), true)?;
                self.append_export(plan, &export, input, losses)
            }
            Contents::Text { may_be_export } => {
                self.check_like_first(input.name(), false)?;
                self.check_options_for_text(input.name())?;
                let from = &source.encoding;
                append_text(&mut self.job, plan, from, input, may_be_export, losses)
            }
        }
    }

    fn source_options(&self) -> SourceOptions<'a> {
        let options = self.job.options;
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

    /// Makes the plan for one input, once detection has found its `encoding`.
    fn plan_for_detected(&self, encoding: &Encoding) -> Result<Plan> {
        let options = TranslateOptions {
            from: Some(encoding.name().into()),
            ..self.job.options.clone()
        };
        // The options have drawn their warnings already.
        let mut plan = resolve(&options, &Reporter::default(), self.limits)?;
        plan.is_detected = true;
        Ok(plan)
    }

    /// Fails if the input called `name` is an export and an earlier one was text, or the reverse.
    fn check_like_first(&mut self, name: &str, is_export: bool) -> Result<()> {
        let Some(first) = &self.first_name else {
            self.first_name = Some(name.to_owned());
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
}
