//! Makes one string of bytes from all of a line's keys, so that comparing two such strings byte by
//! byte gives the order of their lines.
//!
//! Each key spec (a `-k`) adds a part: its text is picked from the line, folded to capitals if it
//! asks for that, and turned into bytes as a number or by the collation. Each part but the last is
//! *sealed*, which ends it so that the next cannot change its order. Sealing also reverses a part.

use std::sync::Arc;

use super::fields::count_blanks;
use super::key_spec::KeySpec;
use super::options::SortOptions;
use crate::charset::Charset;
use crate::collate::{AccidentalTies, Collator, mark_string, seal};
use crate::diagnostic::Result;
use crate::encoding::{Buffer, text};
use crate::lines::Separator;
use crate::number::Numeral;
use crate::profile::{LineCode, LineCodeRunner, Runtime};

/// The bytes of memory that making a key takes for each byte of its text: so many in any case, and
/// so many more for each level of the collation. `LineLimit::for_copies` says how that was
/// measured.
const COPIES_FOR_A_KEY: u64 = 12;
const COPIES_FOR_A_LEVEL: u64 = 12;

pub(super) struct KeyMaker {
    /// There is at least one.
    specs: Vec<KeySpec>,
    separator: Option<Separator>,
    pub(super) collator: Collator,
    charset: Arc<Charset>,
    /// The user's M expression. Keys are picked from its value in place of the line.
    expression: Option<LineCode>,
    /// The profile's M code for ordering strings, which takes the place of the collator.
    algorithm: Option<LineCode>,
    /// Whether ASCII letters have their usual capitals, as they do except in Turkish.
    folds_ascii_plainly: bool,
    /// Whether the one key is the line as it stands.
    is_whole_line: bool,
    /// The ties to break by the keys' own text. There are some only under `-u`, which would
    /// otherwise drop a line that merely collates like another.
    ties_to_break: AccidentalTies,
}

/// The buffers and M machines with which one thread makes keys.
#[derive(Default)]
pub(super) struct KeyScratch {
    folded: Buffer,
    units: Vec<u32>,
    computed: Buffer,
    expression_runner: LineCodeRunner,
    algorithm_runner: LineCodeRunner,
}

impl KeyMaker {
    pub(super) fn new(
        options: &SortOptions,
        charset: &Arc<Charset>,
        separator: Option<Separator>,
        runtime: &Runtime,
    ) -> Result<Self> {
        let collator = match &options.locale {
            Some(locale) => Collator::for_locale(locale)?,
            None => Collator::new(charset),
        };
        let specs = KeySpec::all(options)?;
        let expression = match &options.expression {
            Some(source) => Some(runtime.line_code(source)?),
            None => None,
        };
        let algorithm = match &charset.collation.algorithm {
            Some(algorithm) => Some(runtime.algorithm_code(algorithm)?),
            None => None,
        };
        let ties_to_break = if options.unique {
            collator.accidental_ties()
        } else {
            AccidentalTies::Never
        };
        let has_usual_capital =
            |byte: u8| charset.to_upper(byte.into()) == u32::from(byte.to_ascii_uppercase());
        let runs_code = expression.is_some() || algorithm.is_some();
        Ok(Self {
            is_whole_line: specs == [KeySpec::default()] && !runs_code,
            specs,
            separator,
            collator: collator.with_numbers_first(options.numbers_first),
            charset: Arc::clone(charset),
            expression,
            algorithm,
            folds_ascii_plainly: (0..0x80).all(has_usual_capital),
            ties_to_break,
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

    pub(super) fn runs_code(&self) -> bool {
        self.expression.is_some() || self.algorithm.is_some()
    }

    /// How many bytes of memory the keys of a line may take for each of its bytes, with the buffers
    /// that make them.
    pub(super) fn copies(&self, is_decoded: bool) -> u64 {
        if self.is_whole_line && self.collator.is_bytewise() && !is_decoded {
            return 0;
        }
        let levels = self.collator.level_count() as u64;
        let for_one_key = COPIES_FOR_A_KEY + COPIES_FOR_A_LEVEL * levels;
        // Keys in different fields share out the line. Only those that run to its end may each
        // hold all of it.
        let overlapping = self.specs.iter().filter(|spec| spec.runs_to_line_end());
        for_one_key * overlapping.count().max(1) as u64
    }

    /// Whether the key of `line` is sure to be the same bytes, so that it need not be made.
    #[inline]
    pub(super) fn is_own_key(&self, line: &[u8]) -> bool {
        self.is_whole_line && self.collator.is_own_key(line)
    }

    /// Appends the key of `line`, which is decoded text. Fails if M code does.
    #[inline]
    pub(super) fn push_key(
        &self,
        line: &[u8],
        key: &mut Buffer,
        scratch: &mut KeyScratch,
    ) -> Result<()> {
        let KeyScratch {
            folded,
            units,
            computed,
            expression_runner,
            algorithm_runner,
        } = scratch;
        let source = self.key_source(line, computed, expression_runner)?;
        let breaks_ties = self.ties_to_break != AccidentalTies::Never;
        for (index, spec) in self.specs.iter().enumerate() {
            let start = key.len();
            let key_text = self.key_text(spec, source, folded);
            if spec.is_numeric {
                Numeral::leading(&key_text[count_blanks(key_text)..]).push_key(key);
            } else {
                self.push_collated(key_text, key, units, algorithm_runner)?;
            }
            let is_followed = index + 1 < self.specs.len() || breaks_ties;
            if spec.is_reversed || is_followed {
                seal(key, start, spec.is_reversed);
            }
        }
        if breaks_ties {
            self.push_tie_break(source, key, folded);
        }
        Ok(())
    }

    /// Keeps texts apart that only happen to collate alike. This follows all the keys, so it never
    /// changes their order.
    fn push_tie_break(&self, source: &[u8], key: &mut Buffer, folded: &mut Buffer) {
        for spec in self.specs.iter().filter(|spec| !spec.is_numeric) {
            let start = key.len();
            let key_text = self.key_text(spec, source, folded);
            if self.ties_to_break == AccidentalTies::Anywhere || !key_text.is_ascii() {
                key.push(key_text);
            }
            seal(key, start, spec.is_reversed);
        }
    }

    /// What the keys are picked from: the `line`, or the expression's value for it, which is left
    /// in `computed`.
    #[inline]
    pub(super) fn key_source<'a>(
        &self,
        line: &'a [u8],
        computed: &'a mut Buffer,
        runner: &mut LineCodeRunner,
    ) -> Result<&'a [u8]> {
        let Some(expression) = &self.expression else {
            return Ok(line);
        };
        computed.clear();
        expression.run(runner, |machine, hook| {
            machine.hook_text(hook, line, computed)
        })?;
        Ok(computed)
    }

    /// The part of `source` that `spec` picks. If `spec` folds case, it is copied to `folded` in
    /// capitals.
    #[inline]
    pub(super) fn key_text<'a>(
        &self,
        spec: &KeySpec,
        source: &'a [u8],
        folded: &'a mut Buffer,
    ) -> &'a [u8] {
        let picked = spec.extract(source, self.separator());
        if !spec.folds_case {
            return picked;
        }
        folded.clear();
        if self.folds_ascii_plainly && picked.is_ascii() {
            folded.push(picked);
            folded.make_ascii_uppercase();
            return folded;
        }
        let mut rest = picked;
        while !rest.is_empty() {
            let (unit, length) = text::first(rest);
            let capital = self.charset.to_upper(unit);
            if capital == unit {
                folded.push(&rest[..length]);
            } else {
                text::push(folded, capital);
            }
            rest = &rest[length..];
        }
        folded
    }

    /// The profile's algorithm, if it has one and that orders `key_text`. It does not order the
    /// empty string, or a number that comes first.
    #[inline]
    pub(super) fn algorithm_for(&self, key_text: &[u8]) -> Option<&LineCode> {
        match &self.algorithm {
            Some(algorithm) if self.collator.is_string(key_text) => Some(algorithm),
            _ => None,
        }
    }

    #[inline]
    fn push_collated(
        &self,
        key_text: &[u8],
        key: &mut Buffer,
        units: &mut Vec<u32>,
        runner: &mut LineCodeRunner,
    ) -> Result<()> {
        if let Some(algorithm) = self.algorithm_for(key_text) {
            let start = key.len();
            algorithm.run(runner, |machine, hook| {
                machine.hook_key(hook, key_text, key)
            })?;
            mark_string(key, start);
        } else {
            self.collator.push_key(key_text, key, units);
        }
        Ok(())
    }

    /// Appends the key of one of a node's subscripts. Fails if M code does.
    #[inline]
    pub(super) fn push_subscript(
        &self,
        subscript: &[u8],
        key: &mut Buffer,
        scratch: &mut KeyScratch,
    ) -> Result<()> {
        let runner = &mut scratch.algorithm_runner;
        self.push_collated(subscript, key, &mut scratch.units, runner)
    }

    /// Whether no other subscript can have the key that `subscript` has.
    #[inline]
    pub(super) fn is_key_unique(&self, subscript: &[u8]) -> bool {
        let keys_are_bytes = self.collator.is_bytewise() && self.algorithm.is_none();
        keys_are_bytes || !self.collator.is_string(subscript)
    }

    /// Whether any key of `line` that compares as text has characters beyond ASCII.
    pub(super) fn reaches_beyond_ascii(&self, line: &[u8]) -> bool {
        self.specs
            .iter()
            .any(|spec| !spec.is_numeric && !spec.extract(line, self.separator()).is_ascii())
    }
}
