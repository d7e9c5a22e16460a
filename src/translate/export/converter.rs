//! All that the threads need to know to convert one export. The files beside this say how it is
//! done.

use super::strings::StringConverter;
use crate::encoding::Encoding;
use crate::export::{Export, ExportWriter, GtmMode, NodeWriter, name_length};
use crate::translate::options::TranslateOptions;
use crate::translate::plan::Plan;

/// What is done to each part of an export.
pub(super) struct PartPlans {
    /// For values, and for the lines of routines.
    pub(super) values: Plan,
    subscripts: Plan,
    /// For the header and for names, which are converted but never edited.
    names: Plan,
    /// Whether this is a survey, which notes each fault and goes on.
    is_survey: bool,
}

impl PartPlans {
    pub(super) fn new(plan: &Plan, mode: GtmMode, is_survey: bool) -> Self {
        let mut values = if is_survey {
            plan.tolerant()
        } else {
            plan.clone()
        };
        // A line end in a string is data. The option applies only to the ends of records.
        values.newlines = None;
        // An export in UTF-16 is put together in UTF-8, and encoded as it is written.
        if mode == GtmMode::Utf8 {
            values.to = Encoding::utf8();
        }
        let subscripts = Plan {
            expression: None,
            ..values.clone()
        };
        Self {
            subscripts,
            names: values.without_edits(),
            values,
            is_survey,
        }
    }
}

/// One of the inputs that make the output.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) export: &'a Export,
    /// What messages call it.
    pub(super) name: &'a str,
    /// Its place among the inputs, counting from 0.
    pub(super) index: u32,
}

pub(super) struct ExportConverter<'a> {
    pub(super) source: Source<'a>,
    pub(super) writer: &'a ExportWriter,
    /// Unset for a routine archive.
    pub(super) node_writer: Option<NodeWriter<'a>>,
    pub(super) plans: &'a PartPlans,
    pub(super) options: &'a TranslateOptions,
    pub(super) values: StringConverter<'a>,
    pub(super) subscripts: StringConverter<'a>,
    pub(super) names: StringConverter<'a>,
    /// Whether even nodes whose references are ASCII might collide, so that all must be logged.
    pub(super) logs_every_reference: bool,
    /// Whether blank lines and end marks stay among the nodes.
    pub(super) keeps_inner_fillers: bool,
    pub(super) is_survey: bool,
}

impl<'a> ExportConverter<'a> {
    pub(super) fn new(
        source: Source<'a>,
        writer: &'a ExportWriter,
        plans: &'a PartPlans,
        options: &'a TranslateOptions,
    ) -> Self {
        let export = source.export;
        let string_encoding = &export.strings.encoding;
        let name_encoding = if export.is_carried {
            string_encoding
        } else {
            &export.lines.encoding
        };
        let strings = |plan: &'a Plan, from: &'a Encoding| {
            StringConverter::new(plan, from, writer.spelling.mode, plans.is_survey)
        };
        // A reference in ASCII stays as it is, and no other becomes ASCII, if all of this holds.
        let plan = &plans.subscripts;
        let ascii_cannot_collide = string_encoding.keeps_ascii_apart()
            && plan.to.keeps_ascii_apart()
            && plan.only_converts()
            && plan.policies.keep_characters_apart(&plan.to);
        Self {
            source,
            writer,
            node_writer: writer.nodes(),
            plans,
            options,
            values: strings(&plans.values, string_encoding),
            subscripts: strings(&plans.subscripts, string_encoding),
            names: strings(&plans.names, name_encoding),
            logs_every_reference: !ascii_cannot_collide,
            keeps_inner_fillers: writer.keeps_inner_fillers_of(export),
            is_survey: plans.is_survey,
        }
    }

    /// Whether `line`, which begins with a caret, is a node of a global that is to be skipped.
    #[inline]
    pub(super) fn skips_line(&self, line: &[u8]) -> bool {
        !self.options.skip_globals.is_empty() && self.skip_index(global_of(line)).is_some()
    }

    /// The place of `name` among the globals that are to be skipped. Either may lack its caret.
    pub(super) fn skip_index(&self, name: &[u8]) -> Option<usize> {
        let mut skipped = self.options.skip_globals.iter();
        skipped.position(|typed| without_caret(typed.as_bytes()) == without_caret(name))
    }
}

/// The caret and the name that `line` begins with.
#[inline]
pub(super) fn global_of(line: &[u8]) -> &[u8] {
    debug_assert!(line.starts_with(b"^"));
    &line[..1 + name_length(&line[1..])]
}

pub(super) fn without_caret(name: &[u8]) -> &[u8] {
    name.strip_prefix(b"^").unwrap_or(name)
}
