//! Converts the records of one chunk, a node at a time.

use super::bulk::Bulk;
use super::strings::{List, StringConverter, StringWork};
use super::target::Target;
use crate::encoding::{Encoding, Extent, LineEnds, Shift, text};
use crate::error::{Error, Result, printable};
use crate::export::{Export, Form, Kind, Mode, Node, Record, Sightings, Term, is_canonic, key_size, name_length};
use crate::lines::{Lines, TextBuffers};
use crate::profile::Runner;
use crate::translate::TranslateOptions;
use crate::translate::converter::Scratch;
use crate::translate::fault::{Fault, Finding, Problem, Tally};
use crate::translate::plan::Plan;
use crate::translate::suspicion::Signs;

/// GT.M's limits, in bytes, on a key and on a value.
const LIMITS: [(&str, usize); 2] = [("key", 1019), ("value", 1 << 20)];

/// What is done to each part of an export.
pub(super) struct Plans {
    pub(super) values: Plan,
    subscripts: Plan,
    /// For the header and for names.
    frame: Plan,
    surveys: bool,
}

impl Plans {
    pub(super) fn new(plan: &Plan, target: &Target, surveys: bool) -> Self {
        let mut values = Plan { newlines: None, ..if surveys { plan.tolerant() } else { plan.clone() } };
        if target.mode == Mode::Utf8 {
            values.to = Encoding::utf8();
        }
        Self { subscripts: Plan { expression: None, ..values.clone() }, frame: values.without_edits(), values, surveys }
    }
}

/// For keys and for values: how many have grown past their limit, and the line and size of the first.
#[derive(Default)]
pub(super) struct Outsized([(u64, Option<(u64, usize)>); 2]);

impl Outsized {
    fn check(&mut self, part: usize, line: u64, new_size: usize, old_size: impl FnOnce() -> usize) {
        if new_size > LIMITS[part].1 && new_size > old_size() {
            self.0[part] = (self.0[part].0 + 1, self.0[part].1.or(Some((line, new_size))));
        }
    }

    pub(super) fn add(&mut self, more: &Self) {
        self.0.iter_mut().zip(more.0).for_each(|(own, more)| *own = (own.0 + more.0, own.1.or(more.1)));
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().zip(LIMITS).filter_map(|(&(count, first), (part, limit))| {
            let ((line, size), others) =
                (first?, if count > 1 { format!(", as do {} more", count - 1) } else { "".into() });
            Some(format!("{line}: this {part} grows to {size} bytes, past GT.M's limit of {limit}{others}"))
        })
    }
}

/// A chunk's result, and the buffers that made it.
#[derive(Default)]
pub(super) struct Work {
    pub(super) chunk: Scratch,
    /// How much of the output comes before its final fillers.
    pub(super) body_length: usize,
    pub(super) is_open: bool,
    pub(super) failure: Option<Error>,
    pub(super) sightings: Sightings,
    pub(super) outsized: Outsized,
    pub(super) skipped: Vec<usize>,
    pub(super) findings: Vec<Finding>,
    pub(super) tallies: Vec<Tally>,
    pub(super) strings: StringWork,
    /// Subscripts have their own, as they run other M code than values do.
    other_runners: Vec<Runner>,
    syntax: TextBuffers,
    node: Node,
    line: Vec<u8>,
    pub(super) converted: Vec<u8>,
}

impl Work {
    pub(super) fn begin(&mut self, signs: Signs) {
        self.chunk.clear();
        self.sightings.clear();
        self.skipped.clear();
        self.findings.clear();
        self.tallies.clear();
        (self.body_length, self.outsized, self.strings.lists, self.strings.signs) = (0, Outsized::default(), 0, signs);
    }

    /// The tally of `global`, with one more node.
    pub(super) fn count(&mut self, global: &[u8]) -> Option<&mut Tally> {
        if self.tallies.last().is_none_or(|last| last.global != global) {
            self.tallies.push(Tally { global: global.into(), ..Tally::default() });
        }
        let tally = self.tallies.last_mut()?;
        tally.nodes += 1;
        Some(tally)
    }
}

/// A line of the input, for saying where a fault is.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) line: &'a [u8],
    pub(super) number: u64,
    /// Unknown where the file has been decoded.
    pub(super) offset: Option<u64>,
}

pub(super) struct ExportConverter<'a> {
    pub(super) export: &'a Export,
    pub(super) target: &'a Target,
    pub(super) name: &'a str,
    pub(super) input: u32,
    pub(super) plans: &'a Plans,
    options: &'a TranslateOptions,
    pub(super) values: StringConverter<'a>,
    subscripts: StringConverter<'a>,
    pub(super) frame: StringConverter<'a>,
    bulk: Option<Bulk<'a>>,
    /// Whether even nodes whose references are ASCII might collide.
    pub(super) watches_all: bool,
    /// Whether blank lines and end marks stay among the nodes, as some writers of GO part globals so.
    pub(super) keeps_inner_fillers: bool,
    pub(super) surveys: bool,
}

impl<'a> ExportConverter<'a> {
    pub(super) fn new(
        plans: &'a Plans,
        options: &'a TranslateOptions,
        export: &'a Export,
        target: &'a Target,
        name: &'a str,
        input: u32,
    ) -> Self {
        let (plan, from, surveys) = (&plans.subscripts, &export.strings.encoding, plans.surveys);
        let layout = if export.is_carried { from } else { &export.lines.encoding };
        let keeps_apart = from.keeps_ascii_apart() && plan.to.keeps_ascii_apart();
        Self {
            values: StringConverter::new(&plans.values, from, target.mode, surveys),
            subscripts: StringConverter::new(plan, from, target.mode, surveys),
            frame: StringConverter::new(&plans.frame, layout, target.mode, surveys),
            bulk: Bulk::new(&plans.values, export, target),
            watches_all: !(keeps_apart && plan.only_converts() && plan.policies.keep_characters_apart(&plan.to)),
            keeps_inner_fillers: export.kind != Kind::Zwr && export.kind == target.kind,
            export,
            target,
            name,
            input,
            plans,
            options,
            surveys,
        }
    }

    pub(super) fn convert(&self, lines: &Lines, work: &mut Work) {
        let mut buffers = std::mem::take(&mut work.syntax);
        let syntax = self.export.syntax(lines.bytes, &mut buffers);
        work.failure = match &self.bulk {
            _ if self.export.kind == Kind::Routines => self.routines(lines, syntax, work),
            Some(bulk) => bulk.convert(self, lines, work),
            None => {
                let mut number = lines.first_number;
                self.export.records(lines.bytes, syntax).try_for_each(|record| {
                    number += record.line_count();
                    self.record(&record, number - record.line_count(), lines.offset, work)
                })
            }
        }
        .err();
        work.syntax = buffers;
        work.chunk.losses += std::mem::take(&mut work.strings.scratch.losses);
    }

    /// Whether `line` is a node of a global that is to be skipped.
    #[inline]
    pub(super) fn skips(&self, line: &[u8]) -> bool {
        !self.options.skip_globals.is_empty() && self.skip_index(&line[..1 + name_length(&line[1..])]).is_some()
    }

    /// Which of the globals that are to be skipped `name` is.
    fn skip_index(&self, name: &[u8]) -> Option<usize> {
        let bare = |name: &'_ [u8]| usize::from(name.starts_with(b"^"));
        let is_named = |typed: &String| typed.as_bytes()[bare(typed.as_bytes())..] == name[bare(name)..];
        self.options.skip_globals.iter().position(is_named)
    }

    /// Converts one record, which is at line `number` in a chunk at `offset`. This is the plain twin of [`Bulk`].
    pub(super) fn record(&self, record: &Record, number: u64, offset: u64, work: &mut Work) -> Result<()> {
        if record.is_filler() {
            if self.keeps_inner_fillers || record.line.trim_ascii().is_empty() {
                work.chunk.output.push(&[record.line.trim_ascii(), &self.target.ending].concat());
            }
            return Ok(());
        }
        let mut node = std::mem::take(&mut work.node);
        let result = match self.export.parse(record, &mut node) {
            Ok(()) => self.node(record, &node, number, offset, work),
            Err(broken) => {
                let place = Place { line: record.line, number, offset: None };
                self.settle(Fault { at: broken.at, problem: Problem::Failed(broken.reason) }, place, "", work)
            }
        };
        work.node = node;
        result
    }

    /// Has the output end with its last node, if another is to follow.
    pub(super) fn drop_fillers(&self, work: &mut Work) {
        if !self.keeps_inner_fillers {
            work.chunk.output.truncate(work.body_length);
        }
    }

    fn node(&self, record: &Record, node: &Node, number: u64, offset: u64, work: &mut Work) -> Result<()> {
        let offset_of = |at: usize| (!self.export.is_carried).then_some(offset + at as u64);
        let place = Place { line: record.line, number, offset: offset_of(record.content.start) };
        let (name, found_before) = (&record.line[..node.name_length], work.findings.len());
        let skipped = self
            .skip_index(name)
            .inspect(|index| work.skipped.extend((!work.skipped.contains(index)).then_some(index)));
        let context = Context { record, node, is_skipped: skipped.is_some() };
        work.line.clear();
        self.reference(&context, place, work)?;
        let found_in_reference = work.findings.len() - found_before;

        let value_place = record.value.map_or(place, |line| Place {
            line,
            number: number + 1,
            offset: offset_of(record.content.end.saturating_sub(line.len())),
        });
        if self.target.kind == Kind::Zwr {
            work.line.push(b'=');
            self.write_term(&context, &node.value, &self.values, value_place, work)?;
        } else {
            self.convert_term(&context, &node.value, &self.values, value_place, work)?;
            self.write_raw(&context, place, work)?;
        }
        work.outsized.check(1, number, work.converted.len(), || node.string(&node.value).len());
        if !self.target.can_carry(&work.line) {
            let reason = format!("{} has bytes that the target's encoding cannot hold", self.shown(&context));
            self.settle(Fault { at: 0, problem: Problem::Failed(reason) }, place, "", work)?;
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
        let (node, name) = (context.node, &context.record.line[..context.node.name_length]);
        if name.is_ascii() {
            work.line.extend_from_slice(name);
        } else {
            let framed = self.framed(name, place, work)?;
            work.line.extend(framed);
        }
        let mut new_size = work.line.len() + 1;
        std::mem::swap(&mut work.strings.scratch.lines.runners, &mut work.other_runners);
        let result = node.subscripts.iter().enumerate().try_for_each(|(index, term)| {
            work.line.push(if index == 0 { b'(' } else { b',' });
            let (start, old) = (work.line.len(), node.string(term));
            if matches!(term.form, Form::Bare) || is_canonic(old) {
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
        std::mem::swap(&mut work.strings.scratch.lines.runners, &mut work.other_runners);
        work.line.extend(node.subscripts.first().map(|_| b')'));
        let old_keys = || node.subscripts.iter().map(|term| node.string(term));
        work.outsized.check(0, place.number, new_size, || name.len() + 1 + old_keys().map(key_size).sum::<usize>());
        if result.is_ok()
            && !context.is_skipped
            && (self.watches_all || !old_keys().chain([name]).all(<[u8]>::is_ascii))
        {
            let mode = if self.export.strings.encoding.is_utf8() { Mode::Utf8 } else { Mode::M };
            mode.write_reference(name, old_keys(), &mut work.converted);
            work.sightings.push(&work.converted, &work.line, self.input, place.number);
        }
        result
    }

    /// A name or a line of the header, in the target's encoding.
    pub(super) fn framed(&self, text: &[u8], place: Place, work: &mut Work) -> Result<Vec<u8>> {
        if text.is_ascii() && self.target.kind != Kind::Routines {
            return Ok(text.into());
        }
        let result = self.frame.text(text, &mut work.strings, &mut work.converted);
        self.settle_all(result, |at| at, place, "", work)?;
        Ok(self.target.spelled(&work.converted).into())
    }

    pub(super) fn header_line(&self, line: &[u8], number: u64, work: &mut Work) -> Result<()> {
        let framed = self.framed(line, Place { line, number, offset: None }, work)?;
        work.chunk.losses += std::mem::take(&mut work.strings.scratch.losses);
        work.chunk.output.push(&[&framed[..], &self.target.ending].concat());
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
            Form::List(items) if !context.is_skipped => {
                for (index, item) in items.iter().enumerate() {
                    work.line.extend_from_slice(if index == 0 { b"$lb(" } else { b"," });
                    match item.form {
                        Form::Bare => work.line.extend_from_slice(context.node.string(item)),
                        _ => self.write_term(context, item, converter, place, work)?,
                    }
                }
                work.line.push(b')');
                context.node.string(term).clone_into(&mut work.converted);
                return Ok(());
            }
            _ => self.convert_term(context, term, converter, place, work)?,
        }
        if matches!(term.form, Form::Bare) && *self.target.spelled(&work.converted) == *context.node.string(term) {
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
        let is_declared = matches!(term.form, Form::List(_));
        let list = (is_declared || !self.options.no_lists)
            .then(|| List::find(string, &export.strings.encoding, export.holds_characters(), is_declared));
        let result = match list.flatten() {
            Some(list) => converter.list(&list, &mut work.strings, &mut work.converted),
            None => converter.text(string, &mut work.strings, &mut work.converted),
        };
        if result.is_ok() && work.strings.faults.is_empty() {
            return Ok(());
        }
        let more = match &result {
            Err(Fault { problem: Problem::Failed(_), .. }) => format!("\nThe node is {}", self.shown(context)),
            _ => {
                let name = printable(&context.record.line[..context.node.name_length]);
                let contradicts = export.header.is_marked && str::from_utf8(place.line).is_err();
                let mark = if contradicts { ", and the header's UTF-8 mark is wrong" } else { "" };
                format!(". The node is {}{mark}; if {name} is binary, pass --skip-global '{name}'", self.shown(context))
            }
        };
        let places = export.sources(place.line, term);
        self.settle_all(result, |at| places.of(at), place, &more, work)
    }

    /// Appends the converted value as GO has it.
    fn write_raw(&self, context: &Context, place: Place, work: &mut Work) -> Result<()> {
        let value = self.target.spelled(&work.converted).into_owned();
        let ends_in_return = value.ends_with(b"\r") && !context.record.value.is_some_and(|old| old.ends_with(b"\r"));
        let is_bad = self.target.mode == Mode::Utf8 && str::from_utf8(&value).is_err();
        let breaks_line = value.contains(&b'\n')
            || self.target.page().is_some_and(|page| page.line_ends().after_first(&work.converted).is_some());
        let obstacles = [
            (breaks_line, "has a line feed"),
            (ends_in_return, "ends in a return"),
            (is_bad, "has bytes that are not UTF-8"),
        ];
        if let Some((_, obstacle)) = obstacles.into_iter().find(|&(is_there, _)| is_there) {
            let reason =
                format!("the value of {} {obstacle}, which GO cannot carry; pass --to-format zwr", self.shown(context));
            self.settle(Fault { at: 0, problem: Problem::Failed(reason) }, place, "", work)?;
        }
        work.line.extend(self.target.ending.iter().chain(&value));
        Ok(())
    }

    fn shown(&self, context: &Context) -> String {
        let reference = &context.record.line[..context.node.reference_length.min(400)];
        printable(text::show(self.export.strings.text(reference, &mut TextBuffers::default())))
    }

    /// Deals with the faults of a string, whose places in the line `source` gives.
    pub(super) fn settle_all(
        &self,
        result: Result<(), Fault>,
        source: impl Fn(usize) -> usize,
        place: Place,
        more: &str,
        work: &mut Work,
    ) -> Result<()> {
        let mut faults = std::mem::take(&mut work.strings.faults).into_iter().chain(result.err());
        let mut before = (0, 0);
        faults.try_for_each(|fault| {
            self.settle_after(&mut before, Fault { at: source(fault.at), ..fault }, place, more, work)
        })
    }

    /// Notes a fault in a survey, and otherwise fails with it.
    fn settle(&self, fault: Fault, place: Place, more: &str, work: &mut Work) -> Result<()> {
        self.settle_after(&mut (0, 0), fault, place, more, work)
    }

    /// `before` is a place in the line with its column, so that many faults in one line cost no more than the line.
    fn settle_after(
        &self,
        before: &mut (usize, u64),
        fault: Fault,
        place: Place,
        more: &str,
        work: &mut Work,
    ) -> Result<()> {
        let (from, plan, at) = (&self.export.strings.encoding, &self.plans.values, fault.at.min(place.line.len()));
        let (start, columns) = if before.0 <= at { *before } else { (0, 0) };
        let between = from.measure(
            plan.kernel,
            LineEnds::Never,
            Shift::default(),
            &place.line[start..at],
            &mut work.chunk.decoded,
        );
        *before = (at, columns + between.columns);
        let extent = Extent { lines: place.number - 1, columns: before.1 };
        let finding = Finding::new(extent, place.offset.map(|offset| offset + at as u64), fault.problem);
        if !self.surveys {
            return Err(finding.report(self.name, plan, from, false, more));
        }
        work.findings.push(finding);
        Ok(())
    }
}

/// The node that is being converted.
struct Context<'a> {
    record: &'a Record<'a>,
    node: &'a Node,
    /// Whether its bytes are to stay as they are.
    is_skipped: bool,
}
