//! Turns an input's lines into entries, in parallel, and hands them on in order.

use super::chunk::{ChunkEntries, EntryBlock, InputSummary};
use super::entry::KeyedLine;
use super::misreads::about_keys;
use super::plan::SortPlan;
use super::record::make_records;
use super::ties::TieRule;
use crate::diagnostic::{Concern, Result, Warning};
use crate::encoding::Buffer;
use crate::input::{CsvWatch, Sample, Sampler};
use crate::lines::{LineChunk, LineFormat};
use crate::stream::{Flow, Input, Pool};

pub(super) struct LineReader<'a> {
    pub(super) plan: &'a SortPlan,
    pub(super) format: &'a LineFormat,
}

impl LineReader<'_> {
    /// Gives `take` the entries of each chunk of `input`, off which `header` has been taken.
    ///
    /// It warns of a CSV record that spans lines, which sorting would tear apart. If the input
    /// `is_replaced` by the output, all of it is watched for one, and not only its start.
    pub(super) fn read(
        &self,
        pool: &Pool,
        input: &mut Input,
        header: &[u8],
        is_replaced: bool,
        mut take: impl FnMut(EntryBlock) -> Result<()> + Send,
    ) -> Result<InputSummary> {
        let Self { plan, format } = *self;
        let name = input.name().to_owned();
        let warn = |warning: Option<Warning>| {
            if let Some(warning) = warning {
                plan.reporter.warn(warning.in_file(&name));
            }
        };
        let mut next_number = format.count_lines(header) + 1;
        let mut csv = CsvWatch::new(format, plan.keys.separator(), &name, is_replaced);
        warn(csv.add(header, 1));
        let judge = |sample: &Sample| about_keys(&plan.keys, sample, plan.chose_numbers_first);
        let mut sampler = Sampler::new(format, next_number, judge);
        let mut summary = InputSummary::default();

        let work = |lines: &LineChunk, chunk: &mut ChunkEntries| {
            self.make_entries(lines.bytes, chunk);
        };
        let commit = |lines: &LineChunk, chunk: &mut ChunkEntries| {
            warn(csv.add(lines.bytes, next_number));
            warn(sampler.add(lines.bytes));
            summary.saw_bad_bytes |= chunk.text.saw_bad_bytes;
            summary.had_control_z |= lines.had_control_z;
            next_number += chunk.records.len() as u64;
            if let Some(failure) = chunk.failure.take() {
                return Err(failure.at_line(&name, next_number));
            }
            if chunk.was_padded {
                plan.reporter
                    .warn(Concern::EndsInsideCharacter.about(&name));
            }
            take(chunk.block())?;
            Ok(Flow::Continue(()))
        };
        let result = format.stream(pool, input, ChunkEntries::default, work, commit);
        // A line may be out of order only because its key is misread, so this is said even after
        // an error.
        warn(sampler.finish());
        result?;
        Ok(summary)
    }

    /// Fills `chunk` with an entry for each line of `bytes`, up to one on which M code fails.
    fn make_entries(&self, bytes: &[u8], chunk: &mut ChunkEntries) {
        let format = self.format;
        let keys = &self.plan.keys;
        let entries = &mut chunk.entries;
        entries.clear();
        chunk.records.clear();
        let all_text = format.text(bytes, &mut chunk.text);
        // Bytes that need no decoding are their own text.
        let is_verbatim = std::ptr::eq(bytes, all_text);
        for (line, text) in format.with_text(bytes, all_text) {
            let content = &bytes[line.content.clone()];
            let entry_start = entries.len();
            let write_key = |key: &mut Buffer| {
                if keys.is_own_key(text) && (is_verbatim || text == content) {
                    return false;
                }
                chunk.failure = keys.push_key(text, key, &mut chunk.key_scratch).err();
                if !is_verbatim && self.must_differ_from_utf8(content, text) {
                    key.push_byte(0);
                }
                true
            };
            if line.end > line.content.end {
                let whole = &bytes[line.content.start..line.end];
                KeyedLine::push(write_key, whole, content.len(), entries);
            } else {
                // The last line may move, so it needs a line end. If it stops inside a code unit,
                // that is filled up, or every line after it would be read out of step.
                let unit_size = format.encoding.unit_size();
                let padding = vec![0; content.len().next_multiple_of(unit_size) - content.len()];
                chunk.was_padded = !padding.is_empty();
                let whole = [content, &padding, &format.usual_ending].concat();
                KeyedLine::push(write_key, &whole, content.len(), entries);
            }
            if chunk.failure.is_some() {
                entries.truncate(entry_start);
                break;
            }
        }
        make_records(entries, &mut chunk.records);
    }

    /// Whether a line was read in the fallback encoding, and needs another key than the same `text`
    /// in UTF-8. The same letters in two encodings are two lines, and `-u` must keep both.
    #[inline]
    fn must_differ_from_utf8(&self, content: &[u8], text: &[u8]) -> bool {
        self.plan.ties == TieRule::KeepFirst
            && self.format.falls_back(content)
            && self.plan.keys.reaches_beyond_ascii(text)
    }
}
