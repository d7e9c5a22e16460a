//! Converts one node: its reference, and then its value.

use super::chunk::ExportConverter;
use super::strings::{List, StringConverter};
use super::work::{Place, Work};
use crate::diagnostic::{ExportProblem, GoObstacle, NodePlace, Result};
use crate::encoding::text;
use crate::export::{
    ExportKind, GtmMode, Node, Record, Term, TermSyntax, is_canonic, key_size, name_length,
};
use crate::lines::TextBuffers;
use crate::show::as_text;

impl ExportConverter<'_> {
    pub(super) fn node(
        &self,
        record: &Record,
        node: &Node,
        number: u64,
        offset: u64,
        work: &mut Work,
    ) -> Result<()> {
        let offset_of = |at: usize| (!self.export.is_carried).then_some(offset + at as u64);
        let place = Place {
            line: record.line,
            number,
            offset: offset_of(record.content.start),
        };
        let (name, found_before) = (&record.line[..node.name_length], work.findings.len());
        let skipped = self.skip_index(name).inspect(|index| {
            work.skipped
                .extend((!work.skipped.contains(index)).then_some(index))
        });
        let context = Context {
            record,
            node,
            is_skipped: skipped.is_some(),
        };
        work.line.clear();
        self.reference(&context, place, work)?;
        let found_in_reference = work.findings.len() - found_before;

        let value_place = record.value.map_or(place, |line| Place {
            line,
            number: number + 1,
            offset: offset_of(record.content.end.saturating_sub(line.len())),
        });
        if self.target.kind == ExportKind::Zwr {
            work.line.push(b'=');
            self.write_term(&context, &node.value, &self.values, value_place, work)?;
        } else {
            self.convert_term(&context, &node.value, &self.values, value_place, work)?;
            self.write_raw(&context, place, work)?;
        }
        work.outsized
            .values
            .check(number, work.converted.len(), || {
                node.string(&node.value).len()
            });
        if !self.target.can_carry(&work.line) {
            self.refuse(
                0,
                ExportProblem::BytesNotCarried {
                    node: self.shown(&context),
                },
                place,
                work,
            )?;
        }
        work.line.extend_from_slice(&self.target.ending);
        self.drop_fillers(work);
        work.chunk.output.push(&work.line);
        work.body_length = work.chunk.output.len();
        let found = work.findings.len() - found_before;
        if let Some(tally) = self.surveys.then(|| work.count(name)).flatten() {
            tally.faulty += u64::from(found > 0);
            tally.in_subscripts += u64::from(found_in_reference > 0);
            tally.in_values += u64::from(found > found_in_reference);
        }
        Ok(())
    }

    fn reference(&self, context: &Context, place: Place, work: &mut Work) -> Result<()> {
        let (node, name) = (
            context.node,
            &context.record.line[..context.node.name_length],
        );
        if name.is_ascii() {
            work.line.extend_from_slice(name);
        } else {
            let framed = self.framed(name, place, work)?;
            work.line.extend(framed);
            let caret = usize::from(name.starts_with(b"^"));
            if work.line.len() == caret
                || caret + name_length(&work.line[caret..]) < work.line.len()
            {
                self.refuse(
                    0,
                    ExportProblem::NameSpoiled {
                        node: self.shown(context),
                    },
                    place,
                    work,
                )?;
            }
        }
        let mut new_size = work.line.len() + 1;
        std::mem::swap(
            &mut work.strings.scratch.lines.runners,
            &mut work.other_runners,
        );
        let result = node
            .subscripts
            .iter()
            .enumerate()
            .try_for_each(|(index, term)| {
                work.line.push(if index == 0 { b'(' } else { b',' });
                let (start, old) = (work.line.len(), node.string(term));
                if matches!(term.form, TermSyntax::Bare) || is_canonic(old) {
                    work.line.extend_from_slice(old);
                    new_size += key_size(old);
                    return Ok(());
                }
                self.write_term(context, term, &self.subscripts, place, work)?;
                let spelled = self.target.spelled(&work.converted);
                if is_canonic(&spelled) {
                    work.line.truncate(start);
                    work.line.extend_from_slice(&spelled);
                }
                new_size += key_size(&work.converted);
                Ok(())
            });
        std::mem::swap(
            &mut work.strings.scratch.lines.runners,
            &mut work.other_runners,
        );
        work.line.extend(node.subscripts.first().map(|_| b')'));
        let old_keys = || node.subscripts.iter().map(|term| node.string(term));
        work.outsized.keys.check(place.number, new_size, || {
            name.len() + 1 + old_keys().map(key_size).sum::<usize>()
        });
        // A control character may be part of a list, whose items can be written in several ways.
        let is_plain = |key: &[u8]| key.iter().all(|byte| matches!(byte, b' '..=b'~'));
        if result.is_ok()
            && !context.is_skipped
            && (self.watches_all || !old_keys().chain([name]).all(is_plain))
        {
            let mode = if self.export.strings.encoding.is_utf8() {
                GtmMode::Utf8
            } else {
                GtmMode::M
            };
            mode.write_reference(name, old_keys(), &mut work.converted);
            work.sightings
                .push(&work.converted, &work.line, self.input, place.number);
        }
        result
    }

    /// A name or a line of the header, in the target's encoding.
    pub(super) fn framed(&self, text: &[u8], place: Place, work: &mut Work) -> Result<Vec<u8>> {
        if text.is_ascii() && self.target.kind != ExportKind::Routines {
            return Ok(text.into());
        }
        let result = self
            .frame
            .text(text, &mut work.strings, &mut work.converted);
        self.settle_all(result, |at| at, place, None, work)?;
        Ok(self.target.spelled(&work.converted).into())
    }

    pub(super) fn header_line(&self, line: &[u8], number: u64, work: &mut Work) -> Result<()> {
        let framed = self.framed(
            line,
            Place {
                line,
                number,
                offset: None,
            },
            work,
        )?;
        work.chunk
            .output
            .push(&[&framed[..], &self.target.ending].concat());
        Ok(())
    }

    /// Appends `term`, converted, to the line, in the form that it had.
    fn write_term(
        &self,
        context: &Context,
        term: &Term,
        converter: &StringConverter,
        place: Place,
        work: &mut Work,
    ) -> Result<()> {
        match &term.form {
            TermSyntax::List(items) => {
                for (index, item) in items.iter().enumerate() {
                    work.line
                        .extend_from_slice(if index == 0 { b"$lb(" } else { b"," });
                    match item.form {
                        TermSyntax::Bare => work.line.extend_from_slice(context.node.string(item)),
                        _ => self.write_term(context, item, converter, place, work)?,
                    }
                }
                work.line.push(b')');
                context.node.string(term).clone_into(&mut work.converted);
                return Ok(());
            }
            _ => self.convert_term(context, term, converter, place, work)?,
        }
        if matches!(term.form, TermSyntax::Bare)
            && *self.target.spelled(&work.converted) == *context.node.string(term)
        {
            work.line.extend_from_slice(context.node.string(term));
        } else {
            self.target.quote(&work.converted, &mut work.line);
        }
        Ok(())
    }

    /// Leaves the converted string of `term` in the work.
    fn convert_term(
        &self,
        context: &Context,
        term: &Term,
        converter: &StringConverter,
        place: Place,
        work: &mut Work,
    ) -> Result<()> {
        let (string, export) = (context.node.string(term), self.export);
        if context.is_skipped {
            string.clone_into(&mut work.converted);
            return Ok(());
        }
        let is_declared = matches!(term.form, TermSyntax::List(_));
        let list = (is_declared || !self.options.no_lists).then(|| {
            List::find(
                string,
                &export.strings.encoding,
                export.holds_characters(),
                is_declared,
            )
        });
        let list = list.flatten();
        let result = match &list {
            Some(list) => converter.list(list, &mut work.strings, &mut work.converted),
            None => converter.text(string, &mut work.strings, &mut work.converted),
        };
        if result.is_ok() && work.strings.faults.is_empty() {
            return Ok(());
        }
        let node = NodePlace {
            reference: self.shown(context),
            global: as_text(&context.record.line[..context.node.name_length]),
            is_guessed_list: list.is_some() && !is_declared,
            contradicts_mark: export.header.is_marked && str::from_utf8(place.line).is_err(),
        };
        let places = export.sources(place.line, term);
        self.settle_all(result, |at| places.of(at), place, Some(&node), work)
    }

    /// Appends the converted value as GO has it.
    fn write_raw(&self, context: &Context, place: Place, work: &mut Work) -> Result<()> {
        let value = self.target.spelled(&work.converted).into_owned();
        let ends_in_return =
            value.ends_with(b"\r") && !context.record.value.is_some_and(|old| old.ends_with(b"\r"));
        let is_bad = self.target.mode == GtmMode::Utf8 && str::from_utf8(&value).is_err();
        let breaks_line = value.contains(&b'\n')
            || self
                .target
                .page()
                .is_some_and(|page| page.line_ends().after_first(&work.converted).is_some());
        let obstacles = [
            (breaks_line, GoObstacle::LineFeed),
            (ends_in_return, GoObstacle::FinalReturn),
            (is_bad, GoObstacle::BadBytes),
        ];
        if let Some((_, obstacle)) = obstacles.into_iter().find(|&(is_there, _)| is_there) {
            self.refuse(
                0,
                ExportProblem::NotForGo {
                    node: self.shown(context),
                    obstacle,
                },
                place,
                work,
            )?;
        }
        work.line.extend(self.target.ending.iter().chain(&value));
        Ok(())
    }

    fn shown(&self, context: &Context) -> String {
        let reference = &context.record.line[..context.node.reference_length.min(400)];
        text::show(
            self.export
                .strings
                .text(reference, &mut TextBuffers::default()),
        )
    }
}

/// The node that is being converted.
struct Context<'a> {
    record: &'a Record<'a>,
    node: &'a Node,
    /// Whether its bytes are to stay as they are.
    is_skipped: bool,
}
