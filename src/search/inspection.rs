//! Watches the start of an input for signs that its lines or fields are misread, such as CSV quotes
//! or a separator that never occurs. It gives at most one warning.

use super::plan::SearchPlan;
use crate::diagnostic::{Result, Warning};
use crate::input::{CsvWatch, OpenedLines, Sample, Sampler, about_fields};
use crate::lines::LineChunk;
use crate::stream::{Input, Reporter};

type Judge<'a> = Box<dyn FnOnce(&Sample) -> Option<Warning> + Send + 'a>;

pub(super) struct Inspection<'a> {
    name: String,
    reporter: &'a Reporter,
    sampler: Sampler<'a, Judge<'a>>,
    /// Set if a field is tested. Quotes do not matter to a test of whole lines.
    csv: Option<CsvWatch<'a>>,
    has_warned: bool,
}

impl<'a> Inspection<'a> {
    /// Returns `None` for an input that could draw no warning.
    pub(super) fn begin(
        plan: &'a SearchPlan,
        opened: &'a OpenedLines,
        input: &mut Input,
    ) -> Result<Option<Self>> {
        let format = &opened.format;
        let field = plan.selector.field.as_ref();
        let head = input.peeked();
        let has_second_line = format.line_at(head, 0).end < head.len();
        // Without fields, only an input that is one line or EBCDIC can draw a warning.
        let may_warn = field.is_some() || format.is_ebcdic() || !has_second_line;
        if opened.export.is_some() || !may_warn {
            return Ok(None);
        }

        let name = input.name().to_owned();
        let judge: Judge = Box::new(move |sample| {
            let field = field?;
            let picked = field.number..=field.number;
            about_fields(sample, Some(&field.separator), &picked)
        });
        let csv = field.map(|field| CsvWatch::new(format, Some(&field.separator), &name, false));
        Ok(Some(Self {
            name,
            reporter: &plan.reporter,
            sampler: Sampler::new(format, 1, judge),
            csv,
            has_warned: false,
        }))
    }

    /// Takes the input's next `lines`.
    pub(super) fn add(&mut self, lines: &LineChunk) {
        if let Some(csv) = &mut self.csv {
            let warning = csv.add(lines.bytes, lines.first_number);
            self.warn_once(warning);
        }
        let warning = self.sampler.add(lines.bytes);
        self.warn_once(warning);
    }

    /// Judges an input that was too short to fill the sample. Returns whether it has warned at all.
    pub(super) fn finish(mut self) -> bool {
        let warning = self.sampler.finish();
        self.warn_once(warning);
        self.has_warned
    }

    fn warn_once(&mut self, warning: Option<Warning>) {
        if let Some(warning) = warning
            && !self.has_warned
        {
            self.has_warned = true;
            self.reporter.warn(warning.in_file(&self.name));
        }
    }
}
