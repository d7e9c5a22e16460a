//! Follows one input, to find the first line that is out of order.

use super::chunk::EntryBlock;
use super::entry::{FILLER_KEY, KeyedLine};
use super::explain::as_utf8;
use super::plan::SortMode;
use super::ties::TieRule;
use crate::diagnostic::{Error, Result, SortProblem};
use crate::input::OpenedLines;
use crate::lines::LineFormat;

/// How many characters of a line an error quotes.
const LONGEST_QUOTED: usize = 200;

pub(super) struct OrderCheck<'a> {
    name: String,
    format: &'a LineFormat,
    ties: TieRule,
    /// Whether a line that `-u` would drop is out of order too.
    refuses_repeats: bool,
    /// Whether the entries are the records of an export. A node may have two lines, and blank lines
    /// and end marks, which have the key [`FILLER_KEY`], may stand anywhere.
    has_nodes: bool,
    is_merging: bool,
    lines_seen: u64,
    /// A copy of the last entry of the blocks so far. It is empty at first.
    last_entry: Vec<u8>,
}

impl<'a> OrderCheck<'a> {
    /// Begins after the `header` of the input that messages call `name`.
    pub(super) fn new(
        name: &str,
        opened: &'a OpenedLines,
        header: &[u8],
        mode: SortMode,
        ties: TieRule,
    ) -> Self {
        Self {
            name: name.to_owned(),
            format: &opened.format,
            ties,
            refuses_repeats: mode == SortMode::Check && ties.drops_repeats(),
            has_nodes: opened.export.is_some(),
            is_merging: mode == SortMode::Merge,
            lines_seen: opened.format.count_lines(header),
            last_entry: Vec::new(),
        }
    }

    /// Takes the input's next `block`, and fails at an entry that is out of order.
    pub(super) fn check(&mut self, block: EntryBlock) -> Result<()> {
        let mut previous = KeyedLine::read(&self.last_entry);
        for entry in KeyedLine::all(block.entries) {
            let number = self.lines_seen + 1;
            self.lines_seen += if self.has_nodes {
                self.format.count_lines(entry.line)
            } else {
                1
            };
            if self.has_nodes && entry.key == FILLER_KEY {
                continue;
            }
            // An entry has its `content`, its `line`, which adds the line end, and all its `stored`
            // bytes.
            if let Some(previous) = &previous {
                let order = self.ties.compare(previous, &entry);
                if order.is_gt() || (self.refuses_repeats && self.ties.is_repeat(previous, &entry))
                {
                    // A repeat compares as equal, as the rule for ties keeps the input's order.
                    return Err(self.out_of_order(entry.content, number, order.is_eq()));
                }
            }
            previous = Some(entry);
        }
        if let Some(last) = previous {
            self.last_entry = last.stored.to_vec();
        }
        Ok(())
    }

    fn out_of_order(&self, content: &[u8], number: u64, is_repeat: bool) -> Error {
        let shown = as_utf8(self.format, content);
        let problem = SortProblem::OutOfOrder {
            line: shown.chars().take(LONGEST_QUOTED).collect(),
            is_repeat,
            is_merging: self.is_merging,
        };
        Error::data(problem).at_line(&self.name, number)
    }
}
