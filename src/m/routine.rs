//! Source code as lines, each parsed when it is first reached.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use super::spelling::significant;
use super::tree::{Command, Next};
use super::variables::Symbol;
use crate::encoding::text;
use crate::show::{excerpt, printable};

pub(super) struct Routine {
    /// Empty for code that is not a routine, such as XECUTE's.
    pub(super) name: String,
    pub(super) source: Vec<u8>,
    pub(super) lines: Vec<Line>,
    /// Each label's line, or nothing if several lines have it.
    pub(super) labels: HashMap<String, Option<usize>>,
}

pub(super) struct Line {
    pub(super) range: Range<usize>,
    label_end: usize,
    /// Where its commands begin.
    pub(super) body: usize,
    /// How many dots it has.
    pub(super) level: usize,
    /// What stands between the parentheses after its label.
    pub(super) formals: Option<Range<usize>>,
    pub(super) parsed_formals: OnceCell<Vec<Symbol>>,
    /// Its commands, and what follows them and any block in braces or of dots.
    pub(super) parsed: OnceCell<(Box<[Command]>, Next)>,
}

impl Line {
    fn new(source: &[u8], range: Range<usize>, has_labels: bool) -> Self {
        let skip = |at: usize, wanted: fn(&u8) -> bool| {
            at + source[at..range.end]
                .iter()
                .take_while(|byte| wanted(byte))
                .count()
        };
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
        let label_end = skip(
            range.start,
            if has_labels {
                |byte| byte.is_ascii_alphanumeric() || *byte == b'%' || *byte >= 0x80
            } else {
                |_| false
            },
        );
        let close = skip(label_end, |byte| *byte != b')');
        let formals =
            (label_end > range.start && source.get(label_end) == Some(&b'(') && close < range.end)
                .then_some(label_end + 1..close);
        let (mut body, mut level) = (
            skip(
                formals
                    .as_ref()
                    .map_or(label_end, |formals| formals.end + 1),
                is_blank,
            ),
            0,
        );
        while body < range.end && source[body] == b'.' {
            (body, level) = (skip(body + 1, is_blank), level + 1);
        }
        Self {
            range,
            label_end,
            body,
            level,
            formals,
            parsed_formals: OnceCell::new(),
            parsed: OnceCell::new(),
        }
    }
}

impl Routine {
    /// Code with no name has no labels either, so its lines need no leading space.
    pub(super) fn new(name: &str, source: Vec<u8>) -> Self {
        let (mut lines, mut labels, mut start) = (Vec::new(), HashMap::new(), 0);
        let mut is_quoted = false;
        // A string that is executed may hold a line feed within a literal.
        let ends_line = |&byte: &u8| {
            is_quoted ^= name.is_empty() && byte == b'"';
            byte == b'\n' && !is_quoted
        };
        let lengths: Vec<usize> = source
            .strip_suffix(b"\n")
            .unwrap_or(&source)
            .split(ends_line)
            .map(<[u8]>::len)
            .collect();
        for length in lengths.into_iter().filter(|_| !source.is_empty()) {
            let line = Line::new(&source, start..start + length, !name.is_empty());
            if line.label_end > start {
                labels
                    .entry(significant(&source[start..line.label_end]))
                    .and_modify(|known| *known = None)
                    .or_insert(Some(lines.len()));
            }
            lines.push(line);
            start += length + 1;
        }
        Self {
            name: name.to_owned(),
            source,
            lines,
            labels,
        }
    }

    /// The line as it is in the source, but for a tab after the label, which GT.M reads as a space.
    pub(super) fn text(&self, index: usize) -> Vec<u8> {
        let Some(line) = self.lines.get(index) else {
            return Vec::new();
        };
        let (mut text, start) = (
            self.source[line.range.clone()].to_vec(),
            line.formals
                .as_ref()
                .map_or(line.label_end, |formals| formals.end + 1),
        );
        text[start - line.range.start..]
            .iter_mut()
            .take_while(|byte| matches!(byte, b' ' | b'\t'))
            .for_each(|byte| *byte = b' ');
        if text.is_empty() { b" ".to_vec() } else { text }
    }

    fn has_commands(&self, line: &Line) -> bool {
        line.body < line.range.end && self.source[line.body] != b';'
    }

    /// Where a call with no label starts: as in GT.M, after any heading of comments.
    pub(super) fn start(&self) -> usize {
        self.lines
            .iter()
            .position(|line| line.label_end > line.range.start || self.has_commands(line))
            .unwrap_or(0)
    }

    /// What runs first after a call of, or a jump to, line `index`.
    pub(super) fn entered_at(&self, index: usize, level: usize) -> Next {
        match self.lines.get(index) {
            Some(line) if line.level == level && self.has_commands(line) => Next::Line(index),
            _ => self.next_from(index + 1, level),
        }
    }

    /// What runs next at a level of dots, from line `first` on.
    pub(super) fn next_from(&self, first: usize, level: usize) -> Next {
        let inside = self
            .lines
            .iter()
            .enumerate()
            .skip(first)
            .take_while(|(_, line)| line.level >= level);
        let mut own = inside.filter(|(_, line)| line.level == level);
        match own.find(|(_, line)| line.formals.is_some() || self.has_commands(line)) {
            Some((index, line)) if line.formals.is_some() => Next::Formals(index),
            Some((index, _)) => Next::Line(index),
            None => Next::End,
        }
    }

    pub(super) fn line_at(&self, offset: usize) -> usize {
        self.lines
            .partition_point(|line| line.range.start <= offset)
            .saturating_sub(1)
    }

    /// `LABEL+N^ROUTINE`
    pub(super) fn place(&self, offset: usize) -> String {
        let index = self.line_at(offset);
        let labelled = self
            .lines
            .iter()
            .enumerate()
            .take(index + 1)
            .rfind(|(_, line)| line.label_end > line.range.start);
        let label = labelled.map_or(String::new(), |(_, line)| {
            text::show(&self.source[line.range.start..line.label_end])
        });
        match labelled.map_or(index + 1, |(start, _)| index - start) {
            0 => format!("{label}^{}", self.name),
            distance => format!("{label}+{distance}^{}", self.name),
        }
    }

    /// The line that holds `offset`, with a caret under that.
    pub(super) fn excerpt(&self, offset: usize) -> String {
        let range = self
            .lines
            .get(self.line_at(offset))
            .map_or(0..0, |line| line.range.clone());
        let show = |part: &[u8]| printable(text::show(part).replace('\t', " "));
        let (before, after) =
            self.source[range.clone()].split_at(offset.clamp(range.start, range.end) - range.start);
        excerpt(
            &(show(before) + &show(after)),
            None,
            show(before).len()..show(before).len(),
        )
    }
}
