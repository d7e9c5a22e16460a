//! The pattern match operator.

use std::rc::Rc;
use std::sync::Arc;

use super::borrow::Borrowed;
use super::process::Machine;
use super::program::{CompiledPattern, MaybeIndirect, PatternSite};
use crate::charset::{Algoref, Ranges};
use crate::m::fault::{Interrupt, MResult};
use crate::m::repertoire::StringForm;
use crate::m::string::Str;
use crate::m::value::Value;
use crate::pattern::{self, Classes, Pattern};

/// Compiling a pattern counts as this many steps.
const COST_OF_PATTERN: i64 = 10_000;

impl Machine {
    /// Matches `subject`, and releases it.
    #[inline(always)]
    pub(in crate::m) fn match_borrowed(
        &mut self,
        subject: Borrowed,
        pattern: &MaybeIndirect<PatternSite>,
    ) -> MResult<bool> {
        if let MaybeIndirect::Direct(site) = pattern
            && let Some(is_match) = self.match_in_place(self.bytes(subject), site)
        {
            self.release([subject]);
            return Ok(is_match);
        }
        self.match_copy(subject, pattern)
    }

    /// Matches `text` where it lies, if that can be done with no M code and no change to any
    /// variable.
    #[inline(always)]
    fn match_in_place(&self, text: &[u8], site: &PatternSite) -> Option<bool> {
        let compiled = site.compiled.borrow();
        let CompiledPattern {
            pattern,
            generation,
        } = compiled.as_ref()?;
        if *generation != self.charsets.generation || !pattern.destinations().is_empty() {
            return None;
        }
        if let Some(is_match) = pattern.is_match_if_short(text) {
            return Some(is_match);
        }
        // Plain bytes past ASCII must first be made units, or they might be read as UTF-8.
        if self.repertoire.form == StringForm::Bytes && !text.is_ascii() {
            return None;
        }
        Some(pattern.is_match(text))
    }

    #[inline(never)]
    fn match_copy(
        &mut self,
        subject: Borrowed,
        pattern: &MaybeIndirect<PatternSite>,
    ) -> MResult<bool> {
        let string = Str::new(self.bytes(subject));
        self.release([subject]);
        self.match_string(&string, pattern)
    }

    fn match_string(
        &mut self,
        subject: &Str,
        pattern: &MaybeIndirect<PatternSite>,
    ) -> MResult<bool> {
        match pattern {
            MaybeIndirect::Direct(site) => self.match_and_capture(subject, site),
            MaybeIndirect::Indirect(text) => {
                let pattern = self.indirect_pattern(text)?;
                self.deeper(|machine| machine.match_string(subject, &pattern))
            }
        }
    }

    fn match_and_capture(&mut self, subject: &Str, site: &PatternSite) -> MResult<bool> {
        let pattern = self.pattern_at(site)?;
        let text = self.repertoire.units(subject);
        if !pattern.is_match(&text) {
            return Ok(false);
        }
        for (number, piece) in pattern.captures(&text) {
            let target = self.target_of(&Value::text(&pattern.destinations()[number]))?;
            let start = self.stacks.keys.len();
            let destination = self.destination(&target)?;
            let captured = Value::text(self.repertoire.import(&text[piece]));
            self.assign(destination, captured)?;
            self.stacks.keys.truncate(start);
        }
        Ok(true)
    }

    /// The pattern of `site`, compiled for the process's character set.
    fn pattern_at(&mut self, site: &PatternSite) -> MResult<Rc<Pattern>> {
        let generation = self.charsets.generation;
        if let Some(compiled) = &*site.compiled.borrow()
            && compiled.generation == generation
        {
            return Ok(Rc::clone(&compiled.pattern));
        }
        let mut classes = match self.charsets.classes.take() {
            Some(classes) => classes,
            None => Classes::new(Arc::clone(&self.repertoire.charset), false),
        };
        let pattern = Rc::new(self.compile_pattern(site, &mut classes)?);
        // A class may be M code, which may have changed the set meanwhile.
        if generation == self.charsets.generation {
            self.charsets.classes = Some(classes);
        }
        site.compiled.replace(Some(CompiledPattern {
            pattern: Rc::clone(&pattern),
            generation,
        }));
        Ok(pattern)
    }

    pub(super) fn compile_pattern(
        &mut self,
        site: &PatternSite,
        classes: &mut Classes,
    ) -> MResult<Pattern> {
        self.meter.spend(COST_OF_PATTERN)?;
        Pattern::deferred(&site.syntax, classes, self)
    }
}

/// A pattern asks about every character of the set, so each call has the whole limit of steps.
impl pattern::Routines for Machine {
    type Error = Box<Interrupt>;

    fn tabulate(&mut self, algoref: &Algoref) -> MResult<Ranges> {
        let charset = Arc::clone(&self.repertoire.charset);
        let steps_left = self.meter.steps_left();
        let mut members = Vec::new();
        for code in 0..charset.codes.limit() {
            let Some(unit) = charset.codes.unit(code) else {
                continue;
            };
            self.meter.set_steps_left(steps_left);
            if self.is_true_of_code(algoref, code)? {
                members.push(unit);
            }
        }
        Ok(charset.codes.with_synonyms(members.into_iter().collect()))
    }

    fn key(&mut self, algoref: &Algoref, text: &[u8]) -> MResult<Vec<u8>> {
        let steps_left = self.meter.steps_left();
        let result = self.call_algoref(algoref, Value::text(self.repertoire.import(text)))?;
        self.meter.set_steps_left(steps_left);
        Ok(self.repertoire.ordered(&result.string()).into_owned())
    }
}
