//! Turns an input's lines into entries, in parallel, and hands them on in order.

use super::Sorter;
use super::entry::{Block, FILLER_KEY, KeyedLine, Ties};
use super::keys::KeyScratch;
use super::misreads::about_keys;
use super::order::{Record, make_records};
use crate::diagnostic::{Concern, Error, Result, SortProblem, Warning};
use crate::encoding::{Buffer, text};
use crate::input::{CsvWatch, Sample, Sampler};
use crate::lines::{LineChunk, LineFormat, TextBuffers};
use crate::stream::{Flow, Input, Pool};

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) text: TextBuffers,
    pub(super) keys: KeyScratch,
    pub(super) entries: Buffer,
    pub(super) records: Vec<Record>,
    /// Whether the last line stopped in the middle of a unit.
    was_padded: bool,
    /// How M code failed on the line after the last entry.
    failure: Option<Error>,
}

/// What reading an input came across.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) saw_bad_bytes: bool,
    pub(super) had_control_z: bool,
}

impl Sorter {
    /// `header` is the lines that have been taken off `input`. If it `is_replaced`, all of it is watched for a CSV record that would be torn.
    pub(super) fn read(
        &self,
        pool: &Pool,
        format: &LineFormat,
        input: &mut Input,
        header: &[u8],
        is_replaced: bool,
        mut take: impl FnMut(Block) -> Result<()> + Send,
    ) -> Result<Findings> {
        let (name, mut findings) = (input.name().to_owned(), Findings::default());
        let mut lines_before = format.count_lines(header);
        let warn = |warning: Option<Warning>| {
            warning
                .into_iter()
                .for_each(|warning| self.reporter.warn(warning.in_file(&name)))
        };
        let mut csv = CsvWatch::new(format, self.keys.separator(), &name, is_replaced);
        warn(csv.add(header, 1));
        let judge = |sample: &Sample| about_keys(&self.keys, sample, self.chose_numbers_first);
        let mut sampler = Sampler::new(format, lines_before + 1, judge);
        let work = |lines: &LineChunk, scratch: &mut Scratch| {
            self.make_entries(format, lines.bytes, scratch)
        };
        let result = format.stream(pool, input, Scratch::default, work, |lines, scratch| {
            warn(csv.add(lines.bytes, lines_before + 1));
            warn(sampler.add(lines.bytes));
            findings.saw_bad_bytes |= scratch.text.saw_bad_bytes;
            findings.had_control_z |= lines.had_control_z;
            lines_before += scratch.records.len() as u64;
            if let Some(failure) = scratch.failure.take() {
                return Err(failure.at_line(&name, lines_before + 1));
            }
            if scratch.was_padded {
                self.reporter
                    .warn(Concern::EndsInsideCharacter.about(&name));
            }
            take(Block {
                entries: &scratch.entries,
                records: &scratch.records,
            })
            .map(Flow::Continue)
        });
        // A line may be out of order only because its key is misread, so this is said in any case.
        warn(sampler.finish());
        result.map(|()| findings)
    }

    fn make_entries(&self, format: &LineFormat, bytes: &[u8], scratch: &mut Scratch) {
        let Scratch {
            text: buffers,
            keys,
            entries,
            records,
            was_padded,
            failure,
        } = scratch;
        entries.clear();
        records.clear();
        let all_text = format.text(bytes, buffers);
        let is_verbatim = std::ptr::eq(bytes, all_text);
        for (line, text) in format.with_text(bytes, all_text) {
            let content = &bytes[line.content.clone()];
            let start = entries.len();
            let key = |key: &mut Buffer| {
                if self.keys.is_own_key(text) && (is_verbatim || text == content) {
                    return false;
                }
                *failure = self.keys.push_key(text, key, keys).err();
                // The same letters in two encodings are two lines, and -u must keep both.
                if self.ties == Ties::KeepFirst
                    && !is_verbatim
                    && format.falls_back(content)
                    && self.keys.reaches_beyond_ascii(text)
                {
                    key.push_byte(0);
                }
                true
            };
            if line.end > line.content.end {
                KeyedLine::push(
                    key,
                    &bytes[line.content.start..line.end],
                    content.len(),
                    entries,
                );
            } else {
                // Otherwise every line after this one would be read out of step.
                let padding = vec![0; content.len().wrapping_neg() % format.encoding.unit_size()];
                *was_padded = !padding.is_empty();
                KeyedLine::push(
                    key,
                    &[content, &padding, &format.usual_ending].concat(),
                    content.len(),
                    entries,
                );
            }
            if failure.is_some() {
                entries.truncate(start);
                break;
            }
        }
        make_records(entries, records);
    }
}

/// Follows one input, to find the first line that is out of order.
pub(super) struct OrderCheck<'a> {
    pub(super) name: String,
    pub(super) format: &'a LineFormat,
    pub(super) ties: Ties,
    /// Whether equal keys are out of order too.
    pub(super) is_strict: bool,
    /// Whether the entries are nodes, which may have two lines, and among which are fillers.
    pub(super) has_nodes: bool,
    pub(super) is_merging: bool,
    pub(super) lines_seen: u64,
    pub(super) last: Vec<u8>,
}

impl OrderCheck<'_> {
    pub(super) fn check(&mut self, block: Block) -> Result<()> {
        let mut previous = KeyedLine::read(&self.last);
        for entry in KeyedLine::all(block.entries) {
            let line = self.lines_seen + 1;
            self.lines_seen += if self.has_nodes {
                self.format.count_lines(entry.line)
            } else {
                1
            };
            if self.has_nodes && entry.key == FILLER_KEY {
                continue;
            }
            let order = previous
                .replace(entry)
                .map(|previous| (self.ties.compare(&previous, &entry), previous));
            if let Some((order, _)) = order.filter(|(order, previous)| {
                order.is_gt() || self.is_strict && self.ties.repeats(previous, &entry)
            }) {
                let shown =
                    text::show(self.format.text(entry.content, &mut TextBuffers::default()));
                let problem = SortProblem::OutOfOrder {
                    line: shown.chars().take(200).collect(),
                    is_repeat: order.is_eq(),
                    is_merging: self.is_merging,
                };
                return Err(Error::data(problem).at_line(&self.name, line));
            }
        }
        self.last = previous.map_or(Vec::new(), |entry| entry.stored.to_vec());
        Ok(())
    }
}
