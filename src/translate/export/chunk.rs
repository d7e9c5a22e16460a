//! Converts the records of one chunk.

use super::strings::StringConverter;
use super::target::Target;
use super::work::{Place, Work};
use crate::diagnostic::Result;
use crate::encoding::Encoding;
use crate::export::{Export, ExportKind, GtmMode, Record, name_length};
use crate::lines::LineChunk;
use crate::translate::TranslateOptions;
use crate::translate::plan::Plan;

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
        let mut values = Plan {
            newlines: None,
            ..if surveys {
                plan.tolerant()
            } else {
                plan.clone()
            }
        };
        if target.mode == GtmMode::Utf8 {
            values.to = Encoding::utf8();
        }
        Self {
            subscripts: Plan {
                expression: None,
                ..values.clone()
            },
            frame: values.without_edits(),
            values,
            surveys,
        }
    }
}

pub(super) struct ExportConverter<'a> {
    pub(super) export: &'a Export,
    pub(super) target: &'a Target,
    pub(super) name: &'a str,
    pub(super) input: u32,
    pub(super) plans: &'a Plans,
    pub(super) options: &'a TranslateOptions,
    pub(super) values: StringConverter<'a>,
    pub(super) subscripts: StringConverter<'a>,
    pub(super) frame: StringConverter<'a>,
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
        let layout = if export.is_carried {
            from
        } else {
            &export.lines.encoding
        };
        let keeps_apart = from.keeps_ascii_apart() && plan.to.keeps_ascii_apart();
        Self {
            values: StringConverter::new(&plans.values, from, target.mode, surveys),
            subscripts: StringConverter::new(plan, from, target.mode, surveys),
            frame: StringConverter::new(&plans.frame, layout, target.mode, surveys),
            watches_all: !(keeps_apart
                && plan.only_converts()
                && plan.policies.keep_characters_apart(&plan.to)),
            keeps_inner_fillers: export.kind != ExportKind::Zwr && export.kind == target.kind,
            export,
            target,
            name,
            input,
            plans,
            options,
            surveys,
        }
    }

    /// This is the plain twin of the `bulk` path.
    pub(super) fn convert(&self, lines: &LineChunk, work: &mut Work) -> Result<()> {
        let mut buffers = std::mem::take(&mut work.syntax);
        let syntax = self.export.syntax(lines.bytes, &mut buffers);
        let result = match self.export.kind {
            ExportKind::Routines => self.routines(lines, syntax, work),
            ExportKind::Zwr | ExportKind::Go => {
                let mut number = lines.first_number;
                self.export
                    .records(lines.bytes, syntax)
                    .try_for_each(|record| {
                        number += record.line_count();
                        self.record(&record, number - record.line_count(), lines.offset, work)
                    })
            }
        };
        work.syntax = buffers;
        result
    }

    /// Whether `line` is a node of a global that is to be skipped.
    #[inline]
    pub(super) fn skips(&self, line: &[u8]) -> bool {
        !self.options.skip_globals.is_empty()
            && self
                .skip_index(&line[..1 + name_length(&line[1..])])
                .is_some()
    }

    /// Which of the globals that are to be skipped `name` is.
    pub(super) fn skip_index(&self, name: &[u8]) -> Option<usize> {
        let bare = |name: &'_ [u8]| usize::from(name.starts_with(b"^"));
        let is_named =
            |typed: &String| typed.as_bytes()[bare(typed.as_bytes())..] == name[bare(name)..];
        self.options.skip_globals.iter().position(is_named)
    }

    /// Converts one record, which is at line `number` in a chunk at `offset`.
    pub(super) fn record(
        &self,
        record: &Record,
        number: u64,
        offset: u64,
        work: &mut Work,
    ) -> Result<()> {
        if record.is_filler() {
            if self.keeps_inner_fillers || record.line.trim_ascii().is_empty() {
                work.chunk
                    .output
                    .push(&[record.line.trim_ascii(), &self.target.ending].concat());
            }
            return Ok(());
        }
        let mut node = std::mem::take(&mut work.node);
        let result = match self.export.parse(record, &mut node) {
            Ok(()) => self.node(record, &node, number, offset, work),
            Err(broken) => {
                let place = Place {
                    line: record.line,
                    number,
                    offset: None,
                };
                self.refuse(broken.at, *broken.problem, place, work)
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
}
