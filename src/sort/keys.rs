//! Makes one string of bytes from all of a line's keys.

use std::sync::Arc;

use super::SortOptions;
use super::key_spec::{KeySpec, count_blanks};
use crate::charset::Charset;
use crate::collate::{AccidentalTies, Collator, mark_string, seal};
use crate::diagnostic::Result;
use crate::encoding::{Buffer, text};
use crate::lines::Separator;
use crate::number::Numeral;
use crate::profile::{LineCode, Runner, Runtime};
use crate::show::printable;

pub(super) struct KeyMaker {
    specs: Vec<KeySpec>,
    separator: Option<Separator>,
    pub(super) collator: Collator,
    charset: Arc<Charset>,
    expression: Option<LineCode>,
    algorithm: Option<LineCode>,
    /// Whether ASCII letters have their usual capitals, as they do but in Turkish.
    folds_ascii_plainly: bool,
    /// Whether the one key is the line as it stands.
    is_plain: bool,
    /// The ties to break by the keys' own text. There are some only where lines that tie are dropped.
    ties_to_break: AccidentalTies,
}

#[derive(Default)]
pub(super) struct KeyScratch {
    folded: Buffer,
    units: Vec<u32>,
    computed: Buffer,
    runners: [Runner; 2],
}

impl KeyMaker {
    pub(super) fn new(
        options: &SortOptions,
        charset: &Arc<Charset>,
        separator: Option<Separator>,
        runtime: &Runtime,
    ) -> Result<Self> {
        let collator = options
            .locale
            .as_deref()
            .map_or_else(|| Ok(Collator::new(charset)), Collator::for_locale)?;
        let specs = KeySpec::all(options)?;
        let expression = options
            .expression
            .as_deref()
            .map(|source| runtime.line_code(source))
            .transpose()?;
        let algorithm = charset
            .collation
            .algorithm
            .as_ref()
            .map(|algorithm| runtime.algoref_code(algorithm))
            .transpose()?;
        Ok(Self {
            ties_to_break: if options.unique {
                collator.accidental_ties()
            } else {
                AccidentalTies::Never
            },
            is_plain: specs == [KeySpec::default()] && expression.is_none() && algorithm.is_none(),
            expression,
            algorithm,
            specs,
            separator,
            collator: collator.with_numbers_first(options.numbers_first),
            folds_ascii_plainly: (0..0x80).all(|byte: u8| {
                charset.to_upper(byte.into()) == u32::from(byte.to_ascii_uppercase())
            }),
            charset: Arc::clone(charset),
        })
    }

    pub(super) fn specs(&self) -> &[KeySpec] {
        &self.specs
    }

    pub(super) fn separator(&self) -> Option<&Separator> {
        self.separator.as_ref()
    }

    pub(super) fn has_expression(&self) -> bool {
        self.expression.is_some()
    }

    /// How many bytes of memory the keys of a line may take for each of its bytes, with the buffers that make them.
    pub(super) fn copies(&self, is_decoded: bool) -> u64 {
        if self.is_plain && self.collator.is_bytewise() && !is_decoded {
            return 0;
        }
        let for_one_key = 12 + 12 * self.collator.level_count() as u64;
        // Keys in different fields share out the line. Only those that run to its end may each hold all of it.
        let overlapping = self
            .specs
            .iter()
            .filter(|spec| spec.runs_to_line_end())
            .count();
        for_one_key * overlapping.max(1) as u64
    }

    pub(super) fn runs_code(&self) -> bool {
        self.expression.is_some() || self.algorithm.is_some()
    }

    #[inline]
    pub(super) fn is_own_key(&self, text: &[u8]) -> bool {
        self.is_plain && self.collator.is_own_key(text)
    }

    /// Fails if M code does.
    #[inline]
    pub(super) fn push_key(
        &self,
        text: &[u8],
        key: &mut Buffer,
        scratch: &mut KeyScratch,
    ) -> Result<()> {
        let KeyScratch {
            folded,
            units,
            computed,
            runners: [for_expression, for_algorithm],
        } = scratch;
        let text = self.computed(text, computed, for_expression)?;
        for (index, spec) in self.specs.iter().enumerate() {
            let (start, field) = (key.len(), self.field(spec, text, folded));
            if spec.is_numeric {
                Numeral::leading(&field[count_blanks(field)..]).push_key(key);
            } else {
                self.push_collated(field, key, units, for_algorithm)?;
            }
            if spec.is_reversed
                || index + 1 < self.specs.len()
                || self.ties_to_break != AccidentalTies::Never
            {
                seal(key, start, spec.is_reversed);
            }
        }
        if self.ties_to_break != AccidentalTies::Never {
            self.push_tie_break(text, key, folded);
        }
        Ok(())
    }

    /// Keeps texts apart that only happen to collate alike. This follows all the keys, so it never changes their order.
    fn push_tie_break(&self, text: &[u8], key: &mut Buffer, folded: &mut Buffer) {
        for spec in self.specs.iter().filter(|spec| !spec.is_numeric) {
            let start = key.len();
            let field = self.field(spec, text, folded);
            if self.ties_to_break == AccidentalTies::Anywhere || !field.is_ascii() {
                key.push(field);
            }
            seal(key, start, spec.is_reversed);
        }
    }

    #[inline]
    fn computed<'a>(
        &self,
        text: &'a [u8],
        computed: &'a mut Buffer,
        runner: &mut Runner,
    ) -> Result<&'a [u8]> {
        let Some(expression) = &self.expression else {
            return Ok(text);
        };
        computed.clear();
        expression.run(runner, |machine, hook| {
            machine.hook_text(hook, text, computed)
        })?;
        Ok(computed)
    }

    #[inline]
    fn push_collated(
        &self,
        field: &[u8],
        key: &mut Buffer,
        units: &mut Vec<u32>,
        runner: &mut Runner,
    ) -> Result<()> {
        let start = key.len();
        match self
            .algorithm
            .as_ref()
            .filter(|_| self.collator.is_string(field))
        {
            Some(algorithm) => algorithm
                .run(runner, |machine, hook| machine.hook_key(hook, field, key))
                .map(|()| mark_string(key, start))?,
            None => self.collator.push_key(field, key, units),
        }
        Ok(())
    }

    /// Appends the key of one subscript, and says whether no other subscript has that key.
    #[inline]
    pub(super) fn push_subscript(
        &self,
        text: &[u8],
        key: &mut Buffer,
        scratch: &mut KeyScratch,
    ) -> Result<bool> {
        self.push_collated(text, key, &mut scratch.units, &mut scratch.runners[1])?;
        Ok(self.collator.is_bytewise() && self.algorithm.is_none()
            || !self.collator.is_string(text))
    }

    /// Whether any key takes in characters beyond ASCII.
    pub(super) fn reaches_beyond_ascii(&self, text: &[u8]) -> bool {
        self.specs
            .iter()
            .any(|spec| !spec.is_numeric && !spec.extract(text, self.separator.as_ref()).is_ascii())
    }

    #[inline]
    fn field<'a>(&self, spec: &KeySpec, text: &'a [u8], folded: &'a mut Buffer) -> &'a [u8] {
        let mut field = spec.extract(text, self.separator.as_ref());
        if !spec.folds_case {
            return field;
        }
        folded.clear();
        if self.folds_ascii_plainly && field.is_ascii() {
            folded.push(field);
            folded.make_ascii_uppercase();
            return folded;
        }
        while !field.is_empty() {
            let (unit, length) = text::first(field);
            match self.charset.to_upper(unit) {
                same if same == unit => folded.push(&field[..length]),
                capital => text::push(folded, capital),
            }
            field = &field[length..];
        }
        folded
    }

    /// Each key of a line, for people to read.
    pub(super) fn describe(&self, text: &[u8]) -> String {
        let (mut computed, mut runner) = Default::default();
        let text = self
            .computed(text, &mut computed, &mut runner)
            .unwrap_or_default();
        let (mut lines, mut folded) = (String::new(), Buffer::default());
        for (index, spec) in self.specs.iter().enumerate() {
            let field = self.field(spec, text, &mut folded);
            let manner = [
                (spec.is_numeric, ", by its leading number"),
                (spec.is_reversed, ", reversed"),
            ];
            let manner: String = manner
                .iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, words)| *words)
                .collect();
            lines += &format!(
                "  key {}: \"{}\"{manner}\n",
                index + 1,
                printable(text::show(field))
            );
            if !spec.is_numeric {
                lines += &self.describe_collated(field);
            }
        }
        lines
    }

    pub(super) fn describe_collated(&self, field: &[u8]) -> String {
        let Some(algorithm) = self
            .algorithm
            .as_ref()
            .filter(|_| self.collator.is_string(field))
        else {
            return self
                .collator
                .describe(field)
                .iter()
                .map(|level| format!("    {level}\n"))
                .collect();
        };
        let mut result = Buffer::default();
        let _ = algorithm.run(&mut Runner::default(), |machine, hook| {
            machine.hook_text(hook, field, &mut result)
        });
        format!(
            "    by the algorithm: \"{}\"\n",
            printable(text::show(&result))
        )
    }
}
