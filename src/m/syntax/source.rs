//! The layout of a routine: its lines, their labels and their dots. No command is parsed here.
//!
//! ```text
//! LABEL(A,B) . . set X=1 ; comment
//! |    |    |    ` the body, whose level is 2
//! |    ` the formal parameters
//! ` the label
//! ```

use std::collections::HashMap;
use std::ops::Range;

use super::names::significant;
use super::regions::{Literals, Region, regions};
use crate::encoding::text;
use crate::show::{excerpt, printable};

pub(in crate::m) struct Source {
    /// Empty for code that is not a routine, such as XECUTE's.
    pub(in crate::m) name: String,
    pub(in crate::m) bytes: Vec<u8>,
    pub(in crate::m) lines: Vec<SourceLine>,
    labels: HashMap<String, LabelLine>,
}

#[derive(Clone, Copy)]
pub(in crate::m) enum LabelLine {
    At(usize),
    /// Several lines have the label, which is an error only if it is used.
    Repeated,
}

/// Where the parts of a line are in the bytes of its source.
pub(in crate::m) struct SourceLine {
    /// The whole line, without its line feed.
    pub(in crate::m) range: Range<usize>,
    label_end: usize,
    /// What stands between the parentheses after its label.
    pub(in crate::m) formals: Option<Range<usize>>,
    /// Where its commands begin.
    pub(in crate::m) body: usize,
    /// How many dots it has.
    pub(in crate::m) level: usize,
}

/// What runs after a line.
#[derive(Clone, Copy)]
pub(in crate::m) enum NextLine {
    At(usize),
    /// The end of the code, or of the block.
    End,
    /// This line, which has parameters, so that only a call may reach it.
    WithFormals(usize),
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn is_of_label(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'%' || !byte.is_ascii()
}

impl SourceLine {
    fn new(bytes: &[u8], range: Range<usize>, may_have_label: bool) -> Self {
        let skip = |start: usize, is_wanted: fn(u8) -> bool| {
            let rest = bytes[start..range.end].iter();
            start + rest.take_while(|&&byte| is_wanted(byte)).count()
        };
        let mut label_end = range.start;
        if may_have_label {
            label_end = skip(range.start, is_of_label);
        }
        let mut formals = None;
        let mut body = label_end;
        if label_end > range.start && bytes.get(label_end) == Some(&b'(') {
            let close = skip(label_end, |byte| byte != b')');
            if close < range.end {
                formals = Some(label_end + 1..close);
                body = close + 1;
            }
        }
        body = skip(body, is_blank);
        let mut level = 0;
        while body < range.end && bytes[body] == b'.' {
            body = skip(body + 1, is_blank);
            level += 1;
        }
        Self {
            range,
            label_end,
            formals,
            body,
            level,
        }
    }

    fn label(&self) -> Range<usize> {
        self.range.start..self.label_end
    }

    fn has_label(&self) -> bool {
        !self.label().is_empty()
    }
}

/// Where each line of `bytes` is. Unless it `is_routine`, a line feed within a literal ends no
/// line.
fn line_ranges(bytes: &[u8], is_routine: bool) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    if bytes.is_empty() {
        return ranges;
    }
    let bytes = bytes.strip_suffix(b"\n").unwrap_or(bytes);
    let mut start = 0;
    let literals = if is_routine {
        Literals::EndWithLine
    } else {
        Literals::SpanLines
    };
    for (region, range) in regions(bytes, literals) {
        if region == Region::Code {
            for at in memchr::memchr_iter(b'\n', &bytes[range.clone()]) {
                ranges.push(start..range.start + at);
                start = range.start + at + 1;
            }
        }
    }
    ranges.push(start..bytes.len());
    ranges
}

impl Source {
    /// Code with no name has no labels either, so its lines need no leading space.
    pub(in crate::m) fn new(name: &str, bytes: Vec<u8>) -> Self {
        let is_routine = !name.is_empty();
        let mut lines = Vec::new();
        let mut labels = HashMap::new();
        for range in line_ranges(&bytes, is_routine) {
            let line = SourceLine::new(&bytes, range, is_routine);
            if line.has_label() {
                labels
                    .entry(significant(&bytes[line.label()]))
                    .and_modify(|known| *known = LabelLine::Repeated)
                    .or_insert(LabelLine::At(lines.len()));
            }
            lines.push(line);
        }
        Self {
            name: name.to_owned(),
            bytes,
            lines,
            labels,
        }
    }

    pub(in crate::m) fn find_label(&self, label: &str) -> Option<LabelLine> {
        self.labels.get(label).copied()
    }

    /// A line as `$TEXT` gives it, or nothing past the last. As in GT.M, tabs after the label
    /// become spaces, and an empty line is one space.
    pub(in crate::m) fn text(&self, index: usize) -> Vec<u8> {
        let Some(line) = self.lines.get(index) else {
            return Vec::new();
        };
        if line.range.is_empty() {
            return b" ".to_vec();
        }
        let head_end = match &line.formals {
            Some(formals) => formals.end + 1,
            None => line.label_end,
        };
        let mut text = self.bytes[line.range.clone()].to_vec();
        for byte in &mut text[head_end - line.range.start..] {
            if !is_blank(*byte) {
                break;
            }
            *byte = b' ';
        }
        text
    }

    fn has_commands(&self, line: &SourceLine) -> bool {
        line.body < line.range.end && self.bytes[line.body] != b';'
    }

    /// The line where a call with no label starts. As in GT.M, that is after any heading of
    /// comments.
    pub(in crate::m) fn first_line(&self) -> usize {
        let mut lines = self.lines.iter();
        let first = lines.position(|line| line.has_label() || self.has_commands(line));
        first.unwrap_or(0)
    }

    /// What runs first after a call of, or a jump to, the line at `index`.
    pub(in crate::m) fn entered_at(&self, index: usize, level: usize) -> NextLine {
        match self.lines.get(index) {
            Some(line) if line.level == level && self.has_commands(line) => NextLine::At(index),
            _ => self.next_from(index + 1, level),
        }
    }

    /// What runs next at a `level` of dots, from the line at `first` on. Deeper lines are passed
    /// over, and so are those with no commands. A line of fewer dots ends the block.
    pub(in crate::m) fn next_from(&self, first: usize, level: usize) -> NextLine {
        for (index, line) in self.lines.iter().enumerate().skip(first) {
            if line.level < level {
                break;
            } else if line.level > level {
                continue;
            } else if line.formals.is_some() {
                return NextLine::WithFormals(index);
            } else if self.has_commands(line) {
                return NextLine::At(index);
            }
        }
        NextLine::End
    }

    /// The index of the line that holds the byte at `offset`.
    pub(in crate::m) fn line_at(&self, offset: usize) -> usize {
        let begun = self
            .lines
            .partition_point(|line| line.range.start <= offset);
        begun.saturating_sub(1)
    }

    /// The place of the byte at `offset`, as `LABEL+N^ROUTINE`.
    pub(in crate::m) fn place(&self, offset: usize) -> String {
        let index = self.line_at(offset);
        let name = &self.name;
        let so_far = &self.lines[..self.lines.len().min(index + 1)];
        let Some(labelled) = so_far.iter().rposition(SourceLine::has_label) else {
            return format!("+{}^{name}", index + 1);
        };
        let label = text::show(&self.bytes[self.lines[labelled].label()]);
        match index - labelled {
            0 => format!("{label}^{name}"),
            distance => format!("{label}+{distance}^{name}"),
        }
    }

    /// The line that holds the byte at `offset`, with a caret under that byte.
    pub(in crate::m) fn excerpt(&self, offset: usize) -> String {
        let range = match self.lines.get(self.line_at(offset)) {
            Some(line) => line.range.clone(),
            None => 0..0,
        };
        let offset = offset.clamp(range.start, range.end);
        let show = |part: &[u8]| printable(text::show(part).replace('\t', " "));
        let before = show(&self.bytes[range.start..offset]);
        let after = show(&self.bytes[offset..range.end]);
        let caret = before.len();
        excerpt(&(before + &after), None, caret..caret)
    }
}
