//! Conversion between encodings, with edits to characters and line ends on the way.

mod char_map;
mod converter;
mod fault;
mod linewise;
mod newline;
mod options;
mod policy;
#[cfg(test)]
mod tests;

use std::io::{Read, Write};

pub use options::{BomPolicy, Case, InvalidPolicy, Newline, TranslateOptions, UnmappablePolicy};
pub use policy::Losses;

use crate::charset::Rule;
use crate::encoding::{BOM, Bom, Encoding, Extent, Kernel, Shift, ShiftWriter};
use crate::error::{Error, Result};
use crate::m::Limits;
use crate::profile::{CodeOptions, Endpoint, Profile};
use crate::stream::{Chunk, Flow, Input, Workers};
use char_map::{CharMap, ProfileTables};
use converter::{Converter, Scratch};
use linewise::LineEdits;
use newline::NewlineRewriter;
use policy::Policies;

/// Converts text as its [`TranslateOptions`] say. One can serve any number of inputs.
pub struct Translator {
    from: Option<Encoding>,
    to: Encoding,
    policies: Policies,
    bom: BomPolicy,
    newlines: Option<NewlineRewriter>,
    char_map: Option<CharMap>,
    lines: LineEdits,
    kernel: Kernel,
    workers: Workers,
}

impl Translator {
    /// Fails on an unknown name, a faulty profile or set, or options that the target cannot honour.
    pub fn new(options: &TranslateOptions) -> Result<Self, Error> {
        Self::with_workers(options, Workers::new(options.threads), Limits::default())
    }

    pub(crate) fn with_workers(options: &TranslateOptions, workers: Workers, limits: Limits) -> Result<Self> {
        let code = CodeOptions { folders: options.routines.clone(), files: Vec::new(), limits };
        let from = options.from.as_deref().map(Endpoint::named).transpose()?;
        let to = Endpoint::named(options.to.as_deref().unwrap_or("UTF-8".as_ref()))?;
        let mut notes: Vec<&str> = from.iter().chain([&to]).filter_map(Endpoint::note).collect();
        notes.dedup();
        notes.into_iter().for_each(|note| workers.note(note));

        let case = from.as_ref().and_then(Endpoint::charset).map(|charset| match options.case {
            Some(Case::Lower) => &charset.lower,
            _ => &charset.upper,
        });
        let (conversion, conversion_code) =
            Endpoint::conversion(from.as_ref().unwrap_or(&Endpoint::utf8()), &to, &code)?;
        let tables = ProfileTables { case: case.and_then(Rule::listed).cloned().unwrap_or_default(), conversion };
        let runtime = || {
            from.as_ref()
                .and_then(|from| from.profile.clone())
                .map_or_else(|| Profile::load(None), Ok)
                .map(|profile| profile.runtime(&code))
        };
        let expression = options.expression.as_deref().map(|source| runtime()?.line_code(source)).transpose()?;
        let case_code = case
            .and_then(Rule::routine)
            .filter(|_| options.case.is_some())
            .map(|algoref| runtime()?.algoref_code(algoref))
            .transpose()?;
        let options = &TranslateOptions { case: options.case.filter(|_| case_code.is_none()), ..options.clone() };
        let lines = LineEdits { codes: [expression, case_code, conversion_code].into_iter().flatten().collect() };

        let (from, to) = (from.map(|from| from.encoding), to.encoding);
        if options.bom == BomPolicy::Add && !to.has(BOM) {
            return Err(Error::usage(format!("--bom add needs a Unicode encoding, and {} is not one", to.name())));
        }
        let reads_nel = from.as_ref().is_some_and(Encoding::is_ebcdic);
        Ok(Self {
            policies: Policies::new(options, &to)?,
            bom: options.bom,
            newlines: options.newline.map(|newline| NewlineRewriter::new(newline, reads_nel, &to)).transpose()?,
            char_map: CharMap::new(options, reads_nel || options.newline == Some(Newline::Nel), tables, &to)?,
            lines,
            kernel: Kernel::best(),
            from,
            to,
            workers,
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
        let shifts = self.to.is_stateful().then(ShiftWriter::default);
        Translation { translator: self, sink, shifts, has_begun: false, wants_bom: false }
    }

    /// A line for each kind of loss.
    pub(crate) fn describe(&self, losses: &Losses) -> Vec<String> {
        self.policies.describe(losses)
    }
}

/// One output, made of any number of inputs.
pub(crate) struct Translation<'a> {
    translator: &'a Translator,
    sink: &'a mut (dyn Write + Send),
    shifts: Option<ShiftWriter>,
    has_begun: bool,
    wants_bom: bool,
}

impl Translation<'_> {
    /// Adds to `losses` even if it fails, as what was lost until then has been written.
    pub(crate) fn append(&mut self, input: &mut Input, losses: &mut Losses) -> Result<()> {
        let translator = self.translator;
        let (from, bom_length) = Encoding::of_input(translator.from.as_ref(), input.peek(Bom::is_decided)?);
        input.skip(bom_length);
        self.wants_bom |= bom_length > 0 && translator.bom == BomPolicy::Keep;

        let converter = Converter::new(translator, &from);
        let name = input.name().to_owned();
        let (mut shift, mut before) = (Shift::default(), Extent::default());
        translator.workers.stream(
            input,
            Scratch::default,
            |window| {
                let length = match window.is_last {
                    true => window.bytes.len(),
                    false if translator.lines.is_empty() => from.safe_length(shift, window.bytes),
                    false => window.whole_lines(from.line_ends()).unwrap_or(window.bytes.len()),
                };
                let after = from.shift_after(shift, &window.bytes[..length]);
                (length, std::mem::replace(&mut shift, after))
            },
            |chunk: &Chunk<Shift>, scratch| converter.convert(chunk.bytes, chunk.mark, scratch),
            |chunk, scratch| {
                self.write(&scratch.output)?;
                *losses += scratch.losses;
                before = before.then(scratch.extent);
                match &scratch.fault {
                    Some(fault) => {
                        // Edits run ahead of the fault, so their count would be too high.
                        losses.deleted = 0;
                        Err(fault.report(&name, before, chunk, &from, &translator.to))
                    }
                    None => Ok(Flow::Continue(())),
                }
            },
        )
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let to = &self.translator.to;
        self.wants_bom |= to.needs_bom() && !bytes.is_empty() || self.translator.bom == BomPolicy::Add;
        if !self.has_begun && (self.wants_bom || !bytes.is_empty()) {
            self.has_begun = true;
            if let Some(bom) = to.encode_character(BOM).filter(|_| self.wants_bom) {
                self.sink.write_all(&bom).map_err(Error::write)?;
            }
        }
        let bytes = self.shifts.as_mut().map_or(bytes, |shifts| shifts.convert(bytes));
        self.sink.write_all(bytes).map_err(Error::write)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.write(&[])?;
        let ending = self.shifts.as_mut().map_or(&[][..], ShiftWriter::finish);
        self.sink.write_all(ending).and_then(|()| self.sink.flush()).map_err(Error::write)
    }
}
