//! Converts one chunk of text.
//!
//! The text goes through these stages, and is UTF-8 between them. Each is passed over if the plan
//! does not ask for it.
//!
//! | Stage | What it does | Where |
//! |---|---|---|
//! | Decode | Reads up to the next invalid sequence | here, and `fallback` picks the encoding |
//! | Mend | Undoes double encoding, and normalizes | `stages` |
//! | Run M code | Replaces each line | `linewise` |
//! | Edit | Rewrites line ends, and deletes and maps characters | `stages` |
//! | Encode | Writes the target, with stand-ins for what it lacks | `stages` |
//!
//! Each stage takes as much as it can at once, so that the vector kernels have long runs. Only M
//! code and fixed records make the conversion go a line at a time.
//!
//! Between two single-byte encodings, the stages are *fused* into one table of what each byte
//! becomes, and the text is never decoded.

use std::borrow::Cow;

use super::fault::{Fault, FaultKind};
use super::plan::Plan;
use super::policy::Losses;
use super::stages;
use super::workspace::TextWorkspace;
use crate::detect::Utf8Finder;
use crate::encoding::kernel::ByteMap;
use crate::encoding::{Buffer, Decoder, Encoding, Extent, LineEnds, Shift, Step};

/// A plan, applied to one input's encoding. All the threads share it, and each brings a workspace.
pub(super) struct Converter<'p> {
    pub(super) plan: &'p Plan,
    pub(super) from: &'p Encoding,
    /// What ends a line of the input.
    pub(super) line_ends: LineEnds,
    /// Set if lines fall back from UTF-8 to another encoding, as they may still hold some UTF-8.
    pub(super) utf8_finder: Option<Utf8Finder>,
    fused_table: Option<ByteMap>,
}

/// What is written in place of an invalid sequence.
pub(super) struct StandIn {
    pub(super) text: Cow<'static, str>,
    /// How many bytes of the input it stands for.
    pub(super) replaced_length: usize,
}

impl<'p> Converter<'p> {
    pub(super) fn new(plan: &'p Plan, from: &'p Encoding) -> Self {
        let utf8_finder = match &plan.fallback {
            Some(fallback) if from.is_utf8() && !fallback.is_utf8() => {
                Some(Utf8Finder::new(fallback))
            }
            _ => None,
        };
        let mut converter = Self {
            plan,
            from,
            line_ends: from.line_ends(),
            utf8_finder,
            fused_table: None,
        };
        // The plain kernel never fuses, so that tests can compare the table with the stages.
        if converter.treats_each_byte_alone() && !plan.kernel.is_plain() {
            converter.fused_table = Some(converter.fuse_stages());
        }
        converter
    }

    /// Whether both encodings have a byte to a character, and no stage looks at a byte's
    /// neighbours.
    fn treats_each_byte_alone(&self) -> bool {
        let plan = self.plan;
        self.from.byte_characters().is_some()
            && plan.to.byte_characters().is_some()
            && !plan.has_line_code()
            && !plan.mends()
            && plan.newlines.is_none()
            && plan.fallback.is_none()
    }

    /// Makes the fused table by running each byte through the stages, so the two cannot disagree.
    fn fuse_stages(&self) -> ByteMap {
        let mut workspace = TextWorkspace::default();
        ByteMap::new(|byte| {
            workspace.clear();
            let result = self.run_stages(self.from, &[byte], Shift::default(), &mut workspace);
            // The table can neither count a stand-in nor place a fault, so it refuses such a byte.
            // A chunk that holds one goes through the stages.
            if result.is_err() || workspace.losses.has_faults() {
                return None;
            }
            Some(workspace.output.to_vec())
        })
    }

    /// Converts a chunk, at whose start `shift` is in force, and leaves all results in `workspace`.
    pub(super) fn convert_chunk(&self, bytes: &[u8], shift: Shift, workspace: &mut TextWorkspace) {
        workspace.clear();
        let result = if !self.plan.goes_line_by_line() {
            self.append(bytes, shift, workspace)
        } else if self.try_records_at_once(bytes, workspace) {
            Ok(())
        } else {
            self.append_line_by_line(bytes, shift, workspace)
        };
        let converted = match &result {
            Ok(()) => bytes,
            Err(fault) => &bytes[..fault.at],
        };
        workspace.fault = result.err();
        workspace.extent = self.measure(0, shift, converted, &mut workspace.decoded);
    }

    /// Returns the extent of `bytes`, which begin at `start` in their chunk. A fixed record counts
    /// as a line, and a chunk begins with a whole one.
    pub(super) fn measure(
        &self,
        start: usize,
        shift: Shift,
        bytes: &[u8],
        spare: &mut Buffer,
    ) -> Extent {
        let kernel = self.plan.kernel;
        let from = self.from;
        let Some(size) = self.plan.from_records else {
            return from.measure(kernel, self.line_ends, shift, bytes, spare);
        };
        let end = start + bytes.len();
        let last_record_start = end - end % size;
        let in_last_record = &bytes[last_record_start.saturating_sub(start)..];
        let last_extent = from.measure(kernel, LineEnds::Never, shift, in_last_record, spare);
        Extent {
            lines: (end / size - start / size) as u64,
            columns: last_extent.columns,
        }
    }

    /// Appends the conversion of `bytes` to the output. Lines matter only in choosing an encoding.
    pub(super) fn append(
        &self,
        bytes: &[u8],
        shift: Shift,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        if let Some(table) = &self.fused_table
            && let Some(written) = table.apply(self.plan.kernel, bytes, &mut workspace.output)
        {
            workspace.losses.deleted += (bytes.len() - written) as u64;
            return Ok(());
        }
        let mut start = 0;
        while start < bytes.len() {
            let (from, stretch) = self.first_stretch(&bytes[start..], workspace);
            let result = if !from.is_utf8()
                && let Some(text) = self.repair_mixed_line(stretch, start, workspace)
            {
                self.run_stages(self.from, &text, shift, workspace)
                    .map_err(Fault::at_start)
            } else {
                self.run_stages(from, stretch, shift, workspace)
            };
            result.map_err(|fault| fault.offset_by(start))?;
            start += stretch.len();
        }
        Ok(())
    }

    /// Takes `bytes`, which are all in the encoding `from`, through every stage but M code.
    pub(super) fn run_stages(
        &self,
        from: &Encoding,
        bytes: &[u8],
        shift: Shift,
        workspace: &mut TextWorkspace,
    ) -> Result<(), Fault> {
        let plan = self.plan;
        let mut decoder = from.decoder(plan.kernel, shift);
        let mut at = 0;
        while at < bytes.len() {
            at += self
                .convert_valid_start(&mut decoder, &bytes[at..], workspace)
                .map_err(|fault| fault.offset_by(at))?;
            if at < bytes.len() {
                // The stand-in is not edited: a change of case would spoil `\xFF`.
                let stand_in = self.stand_in_at(decoder, bytes, at, &mut workspace.losses)?;
                let text = stand_in.text.as_bytes();
                let output = &mut workspace.output;
                plan.to.encoder(plan.kernel).encode(text, output);
                at += stand_in.replaced_length;
            }
        }
        Ok(())
    }

    /// Converts `bytes` up to their first invalid sequence, and returns how many that was.
    #[inline]
    fn convert_valid_start(
        &self,
        decoder: &mut Decoder,
        bytes: &[u8],
        workspace: &mut TextWorkspace,
    ) -> Result<usize, Fault> {
        let plan = self.plan;
        let TextWorkspace {
            output,
            losses,
            decoded,
            mended,
            edits,
            ..
        } = workspace;
        // If no later stage has anything to do, decoding straight into the output spares a copy.
        if plan.to.is_utf8() && !plan.edits() && !plan.mends() {
            return Ok(decoder.decode(bytes, output));
        }
        let decoder_at_start = *decoder;
        let (text, read) = decoder.text(bytes, decoded);
        let text = stages::mend(plan, text, mended, losses);
        match stages::edit_and_encode(plan, text, edits, output, losses) {
            Ok(()) => Ok(read),
            Err(lacking) => Err(self.locate_unmappable(decoder_at_start, &bytes[..read], lacking)),
        }
    }

    /// Returns the stand-in for the invalid sequence at the offset `at`, where `decoder` stopped,
    /// and counts the loss. Fails if the policy is to stop.
    pub(super) fn stand_in_at(
        &self,
        mut decoder: Decoder,
        bytes: &[u8],
        at: usize,
        losses: &mut Losses,
    ) -> Result<StandIn, Fault> {
        let rest = &bytes[at..];
        let length = decoder.fault_length(rest);
        let Some(text) = self.plan.policies.for_invalid(&rest[..length]) else {
            let is_incomplete = decoder.step(rest) == Step::Incomplete;
            let kind = FaultKind::invalid(rest, length, is_incomplete);
            return Err(Fault { at, kind });
        };
        losses.invalid += length as u64;
        Ok(StandIn {
            text,
            replaced_length: length,
        })
    }
}
