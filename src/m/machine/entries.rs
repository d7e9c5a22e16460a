//! Finds the line that an entry reference names, for DO, GOTO and `$TEXT`, and loads its routine.

use std::borrow::Cow;

use super::process::Machine;
use super::program::{EntryPoint, EntryReference, KnownEntry, MaybeIndirect};
use super::state::Routines;
use crate::m::fault::{ErrorCode, Fault, MResult};
use crate::m::string::Str;
use crate::m::syntax::{LabelLine, NextLine, Source};
use crate::m::value::Value;

/// An entry reference with everything in it evaluated.
#[derive(Default)]
pub(super) struct EntryName {
    label: Option<String>,
    offset: Option<i64>,
    routine: Option<String>,
}

impl Machine {
    /// Returns the number of the routine called `name`, which is loaded if it has not been.
    pub(super) fn load_routine(&mut self, name: &str) -> MResult<usize> {
        if let Some(number) = self.routines.number_of(name) {
            return Ok(number);
        }
        let source = match self.routines.library.routine(name) {
            Ok(source) => source,
            Err(cause) => match self.generated_routine(name) {
                Some(source) => source,
                None => return Err(Fault::no_routine(name, cause).into()),
            },
        };
        Ok(self.routines.add(name, source))
    }

    #[inline(always)]
    pub(in crate::m) fn find_entry(&mut self, entry: &EntryReference) -> MResult<EntryPoint> {
        match entry.known.get() {
            Some(known) if known.from == self.frames.top().home && entry.offset.is_none() => {
                Ok(known.point)
            }
            _ => self.search_for_entry(entry),
        }
    }

    #[cold]
    fn search_for_entry(&mut self, entry: &EntryReference) -> MResult<EntryPoint> {
        let name = self.entry_name(entry)?;
        let routine = self.routine_of(&name)?;
        let code = self.routines.get(routine);
        let source = &code.source;
        let labelled = match &name.label {
            Some(label) => line_of_label(source, label, routine == Routines::NONE)? as i64,
            // `+1^ROUTINE` is its first line.
            None if name.offset.is_some() => -1,
            None => source.first_line() as i64,
        };
        let offset = name.offset.unwrap_or(0);
        if offset < 0 {
            return ErrorCode::NEGATIVE_OFFSET.raise("a line's offset cannot be negative");
        }
        let line = match usize::try_from(labelled + offset) {
            Ok(line) if line < source.lines.len() => line,
            _ => return ErrorCode::NO_LINE.raise(format!("^{} has no such line", source.name)),
        };
        let point = EntryPoint {
            routine,
            line,
            first: source.entered_at(line, source.lines[line].level),
        };
        if entry.has_constant_names() && entry.offset.is_none() {
            let from = self.frames.top().home;
            entry.known.set(Some(KnownEntry { from, point }));
        }
        Ok(point)
    }

    pub(super) fn entry_name(&mut self, entry: &EntryReference) -> MResult<EntryName> {
        let mut name = EntryName::default();
        match &entry.label {
            // As in GT.M, the value may be a whole entry reference.
            Some(MaybeIndirect::Indirect(text)) => name = self.indirect_entry_name(text)?,
            Some(MaybeIndirect::Direct(label)) => name.label = Some(label.clone()),
            None => {}
        }
        if let Some(offset) = &entry.offset {
            name.offset = Some(self.integer(offset)?);
        }
        match &entry.routine {
            Some(MaybeIndirect::Indirect(text)) => {
                // A routine's name alone parses as a label.
                let named = self.indirect_entry_name(text)?;
                if named.offset.is_some() || named.routine.is_some() {
                    return ErrorCode::SYNTAX.raise("expected a routine's name");
                }
                name.routine = named.label;
            }
            Some(MaybeIndirect::Direct(routine)) => name.routine = Some(routine.clone()),
            None => {}
        }
        Ok(name)
    }

    fn routine_of(&mut self, name: &EntryName) -> MResult<usize> {
        match &name.routine {
            Some(routine) => self.load_routine(routine),
            None => Ok(self.frames.top().home),
        }
    }

    /// `$TEXT`. It is empty for a routine, a label or a line that does not exist.
    #[inline(never)]
    pub(in crate::m) fn source_line(&mut self, entry: &EntryReference) -> MResult<Value> {
        if let Some(known) = entry.known.get()
            && known.from == self.frames.top().home
        {
            let offset = match &entry.offset {
                Some(offset) => self.integer(offset)?,
                None => 0,
            };
            return Ok(self.text_of_line(known.point.routine, known.point.line as i64 + offset));
        }
        let name = self.entry_name(entry)?;
        let Ok(routine) = self.routine_of(&name) else {
            return Ok(Value::EMPTY);
        };
        let code = self.routines.get(routine);
        let line = match (&name.label, name.offset) {
            (None, Some(0)) => return Ok(Value::text(&code.source.name)),
            (None, Some(..0)) => {
                return ErrorCode::LINE_BELOW_ZERO.raise("a line's number cannot be negative");
            }
            (None, Some(number)) => number - 1,
            (None, None) => 0,
            (Some(label), offset) => match code.source.find_label(label) {
                Some(LabelLine::At(line)) => {
                    // Tables of data are read line by line after one label, so that is remembered.
                    if entry.has_constant_names() {
                        let first = NextLine::At(line);
                        let point = EntryPoint {
                            routine,
                            line,
                            first,
                        };
                        let from = self.frames.top().home;
                        entry.known.set(Some(KnownEntry { from, point }));
                    }
                    line as i64 + offset.unwrap_or(0)
                }
                Some(LabelLine::Repeated) | None => return Ok(Value::EMPTY),
            },
        };
        Ok(self.text_of_line(routine, line))
    }

    /// The line of `routine` that has this `index`, or the empty string if there is none.
    fn text_of_line(&self, routine: usize, index: i64) -> Value {
        let code = self.routines.get(routine);
        let index = match usize::try_from(index) {
            Ok(index) if index < code.lines.len() => index,
            _ => return Value::EMPTY,
        };
        let line = &code.lines[index];
        let text = line.text.get_or_init(|| Str::new(&code.source.text(index)));
        match self.repertoire.import(text) {
            Cow::Borrowed(_) => Value::String(text.clone()),
            Cow::Owned(string) => Value::text(string),
        }
    }
}

fn line_of_label(source: &Source, label: &str, is_outside_routines: bool) -> MResult<usize> {
    let routine = &source.name;
    match source.find_label(label) {
        Some(LabelLine::At(line)) => Ok(line),
        Some(LabelLine::Repeated) => {
            ErrorCode::REPEATED_LABEL.raise(format!("^{routine} has more than one label {label}"))
        }
        None if is_outside_routines => {
            ErrorCode::NO_LABEL.raise(format!("there is no routine here to have a label {label}"))
        }
        None => ErrorCode::NO_LABEL.raise(format!("^{routine} has no label {label}")),
    }
}
