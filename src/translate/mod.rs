//! Conversion between encodings, with edits to characters and line ends on the way.

mod char_map;
mod converter;
mod examine;
mod export;
mod fault;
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
use std::time::Duration;

pub(crate) use fault::{Auditor, FaultKind, Finding, Tally};
pub use options::{
    BomPolicy, Case, InvalidPolicy, Newline, Normalization, TranslateOptions, UnmappablePolicy,
};
pub use policy::Losses;

use crate::diagnostic::{Concern, Error, ExportProblem, Result, Setting};
use crate::encoding::{Bom, Encoding};
use crate::export::{ExportKind, Format, Recognition, recognise};
use crate::input::{detect_for_reading, is_auto};
use crate::m::Limits;
use crate::stream::{Input, LineLimit, Pool, Reporter};
use export::ExportWriter;
use plan::Plan;
use sink::Sink;

/// How long a pipe's first line is held back, to see whether the next makes it an export's header.
const PATIENCE: Duration = Duration::from_millis(400);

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
        let sink = Sink::new(sink, &self.plan.to, self.options.bom);
        Translation {
            translator: self,
            sink,
            first: None,
            export: None,
            auditor: None,
            has_failed: false,
        }
    }

    /// Converts nothing, and tells `auditor` of each fault that would stop a conversion.
    pub(crate) fn survey(&self, input: &mut Input, auditor: &mut dyn Auditor) -> Result<()> {
        let mut nowhere = std::io::sink();
        let mut translation = Translation {
            auditor: Some(auditor),
            ..self.begin(&mut nowhere)
        };
        translation
            .append(input, &mut Losses::default())
            .and(translation.finish())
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
    sink: Sink<'a>,
    /// The name of the first input that is not empty.
    first: Option<String>,
    /// There if that is an export.
    export: Option<ExportWriter>,
    auditor: Option<&'a mut dyn Auditor>,
    has_failed: bool,
}

impl Translation<'_> {
    /// Adds to `losses` even if it fails, as what was lost until then has been written.
    pub(crate) fn append(&mut self, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let Translator {
            options,
            plan,
            limits,
            pool,
            reporter,
        } = self.translator;
        let result = if is_auto(options.from.as_deref()) {
            detect_for_reading(input, Setting::From, pool, reporter).and_then(|from| {
                let options = TranslateOptions {
                    from: Some(from.name().into()),
                    ..options.clone()
                };
                let plan = Plan {
                    is_detected: true,
                    ..Plan::new(&options, &Reporter::default(), *limits)?
                };
                self.read(&plan, input, losses)
            })
        } else {
            self.read(plan, input, losses)
        };
        self.has_failed |= result.is_err();
        result
    }

    fn read(&mut self, plan: &Plan, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let (
            Translator {
                options, reporter, ..
            },
            name,
        ) = (self.translator, input.name().to_owned());
        let head = input.peek(Bom::is_decided)?;
        let (from, bom_length) = Encoding::of_input(plan.from.as_ref(), head);
        let is_empty = head.len() == bom_length
            && input.peek(|head| head.len() > bom_length)?.len() == bom_length;
        let has_records = options.from_records.or(options.to_records).is_some();
        let format = if has_records && options.format == Format::Auto {
            Format::Text
        } else {
            options.format
        };
        let see = |head: &[u8], has_ended: bool| match format {
            Format::Text => Recognition::Text,
            _ => recognise(&from, &head[bom_length..], has_ended, format),
        };
        let patience = (format == Format::Auto).then_some(PATIENCE);
        let (head, has_ended) =
            input.peek_within(patience, |head| see(head, false) != Recognition::Undecided)?;
        let recognition = see(head, has_ended);
        let is_export = recognition.settle(&name, reporter)?.is_some();
        let has_nodes = matches!(
            recognition,
            Recognition::Export(ExportKind::Zwr | ExportKind::Go, _)
        );
        if let Some(doubt) = suspicion::about_start(plan.from.as_ref(), head, has_nodes) {
            reporter.warn(doubt.in_file(&name));
        }
        self.sink.saw_bom(bom_length > 0);
        if is_empty {
            return Ok(());
        }
        match self
            .first
            .as_ref()
            .filter(|_| is_export != self.export.is_some())
        {
            Some(first) => {
                return Err(Error::usage(ExportProblem::MixedWithText {
                    first: first.clone(),
                    later: name,
                }));
            }
            None => self.first.get_or_insert(name),
        };
        if is_export {
            return self.append_export(plan, &from, input, losses);
        } else if options.to_format.is_some() {
            return Err(Error::usage(ExportProblem::NoHeader).in_file(input.name()));
        }
        let for_exports = [
            (Setting::SkipGlobal, !options.skip_globals.is_empty()),
            (Setting::NoLists, options.no_lists),
        ];
        for (setting, _) in for_exports.into_iter().filter(|&(_, is_given)| is_given) {
            reporter.warn(Concern::OnlyForExports(setting).about(input.name()));
        }
        input.skip(bom_length);
        self.append_text(
            plan,
            &from,
            input,
            recognition == Recognition::Undecided,
            losses,
        )
    }

    /// The threads, for a job whose lines have this `limit`. A survey needs far more memory, as each byte may be a finding.
    fn pool(&self, limit: LineLimit) -> Pool {
        self.translator
            .pool
            .with_line_limit(if self.auditor.is_some() {
                LineLimit::for_copies(192)
            } else {
                limit
            })
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if let Some(export) = self.export.take().filter(|_| !self.has_failed) {
            self.finish_export(export)?;
        }
        self.sink.finish()
    }
}
