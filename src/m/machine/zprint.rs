//! ZPRINT, which prints lines of a routine as they were written.

use super::process::Machine;
use super::program::{EntryReference, MaybeIndirect};
use crate::m::fault::{ErrorCode, MResult};
use crate::m::syntax::{self, LabelLine, Source};

impl Machine {
    /// Prints from `first` to `last`. With no `last`, that is the one line that `first` names, or
    /// the whole routine if it names no line.
    pub(in crate::m) fn zprint(
        &mut self,
        first: Option<&EntryReference>,
        last: Option<&EntryReference>,
    ) -> MResult<()> {
        let mut routine = self.frames.top().home;
        if let Some(name) = first.and_then(|first| first.routine.as_ref()) {
            let name = self.plain_name(name)?;
            routine = self.load_routine(&name)?;
        }
        let code = self.routines.get(routine);
        let source = &code.source;
        let first = self.number_of_line(source, first)?;
        let last = self.number_of_line(source, last)?.or(first);
        let wanted = first.unwrap_or(1)..=last.unwrap_or(i64::MAX);
        for (line, number) in source.lines.iter().zip(1..) {
            if wanted.contains(&number) {
                let string = self.repertoire.import(&source.bytes[line.range.clone()]);
                self.write_line(&string)?;
            }
        }
        Ok(())
    }

    /// The line that `entry` names, counted from 1, if it names one. It may lie outside `source`.
    fn number_of_line(
        &mut self,
        source: &Source,
        entry: Option<&EntryReference>,
    ) -> MResult<Option<i64>> {
        let Some(entry) = entry else {
            return Ok(None);
        };
        let mut number = 0;
        if let Some(label) = &entry.label {
            let label = self.plain_name(label)?;
            let Some(LabelLine::At(index)) = source.find_label(&label) else {
                let message = format!("^{} has no single label {label}", source.name);
                return ErrorCode::NO_LABEL_TO_PRINT.raise(message);
            };
            number = index as i64 + 1;
        }
        if let Some(offset) = &entry.offset {
            number = number.saturating_add(self.integer(offset)?);
        }
        // `+0^ROUTINE` is the routine, and no line of it.
        if number == 0 && entry.label.is_none() {
            return Ok(None);
        }
        Ok(Some(number))
    }

    /// The name of a label or of a routine. An indirect one must be a name and nothing more.
    fn plain_name(&mut self, name: &MaybeIndirect<String>) -> MResult<String> {
        let text = match name {
            MaybeIndirect::Direct(name) => return Ok(name.clone()),
            MaybeIndirect::Indirect(text) => self.evaluate(text)?.into_string(),
        };
        let source = self.repertoire.export(&text);
        match self.parse(&source, |parser| parser.entry())? {
            syntax::EntryReference {
                label: Some(syntax::MaybeIndirect::Direct(name)),
                offset: None,
                routine: None,
            } => Ok(name),
            _ => ErrorCode::SYNTAX.raise("expected the name of a label or of a routine"),
        }
    }
}
