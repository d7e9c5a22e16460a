//! Lists every fault of a chunk, for a survey.
//!
//! A survey first converts each chunk as usual, so a chunk with no fault costs no more than that.
//! If the conversion stops, the chunk is read again from the line of that fault, a cluster at a
//! time. Last, the text between the faults is measured, to give each its line and column.

use std::ops::ControlFlow;

use super::clusters::{PlacedCharacter, each_cluster};
use super::converter::Converter;
use super::fault::{Fault, FaultKind};
use super::plan::Plan;
use super::stages::composed_for;
use super::workspace::TextWorkspace;
use crate::encoding::{Buffer, Encoding, Extent, Shift};

/// ASCII can be skipped only after all 128 of its characters are tried against the target. That is
/// not worth doing for this many bytes or fewer, as most strings of an export are.
const LONGEST_WITHOUT_SKIPPING: usize = 256;

impl Converter<'_> {
    /// If [`Self::convert_chunk`] has stopped at a fault in `bytes`, replaces that with a list of
    /// all their faults, and sets the extent to that of the whole chunk.
    pub(super) fn survey_chunk(&self, bytes: &[u8], shift: Shift, workspace: &mut TextWorkspace) {
        let Some(first) = workspace.fault.take() else {
            return;
        };
        let mut start = self.start_of_line(bytes, first.at);
        let mut shift_at_start = self.from.shift_after(shift, &bytes[..start]);
        let mut faults = Vec::new();
        while start < bytes.len() {
            let collect = |fault: Fault| faults.push(fault.offset_by(start));
            let piece = self.survey_piece(&bytes[start..], shift_at_start, workspace, collect);
            start += piece.len();
            shift_at_start = self.from.shift_after(shift_at_start, piece);
        }
        self.measure_faults(bytes, shift, faults, workspace);
    }

    /// Returns where the line or record that holds the offset `at` begins.
    fn start_of_line(&self, bytes: &[u8], at: usize) -> usize {
        match self.plan.from_records {
            Some(size) => at - at % size,
            None => self.line_ends.after_last(&bytes[..at]).unwrap_or(0),
        }
    }

    /// Gives `visit` the faults of the first piece of `bytes`, and returns that piece. It is what a
    /// conversion takes at once: a line, a record, or a stretch in one encoding.
    fn survey_piece<'b>(
        &self,
        bytes: &'b [u8],
        shift: Shift,
        workspace: &mut TextWorkspace,
        mut visit: impl FnMut(Fault),
    ) -> &'b [u8] {
        if !self.plan.goes_line_by_line() {
            let (from, stretch) = self.first_stretch(bytes, workspace);
            self.each_fault(from, stretch, shift, visit);
            return stretch;
        }
        let line = self.first_line(bytes);
        workspace.output.clear();
        if let Err(fault) = self.append_line_by_line(line, shift, workspace) {
            let (from, _) = self.first_stretch(line, workspace);
            if matches!(fault.kind, FaultKind::Failed(_)) {
                visit(fault);
            } else if self.plan.has_line_code() {
                let mut has_found_any = false;
                self.each_fault_with_code(from, line, shift, workspace, |found| {
                    has_found_any = true;
                    visit(found);
                });
                // The line is known to fail, even if its fault cannot be traced.
                if !has_found_any {
                    visit(fault);
                }
            } else {
                self.each_fault(from, line, shift, visit);
            }
        }
        line
    }

    /// Puts `faults`, which are in order, into `workspace` with the extent before each. Each byte
    /// is measured once, however many faults there are.
    fn measure_faults(
        &self,
        bytes: &[u8],
        mut shift: Shift,
        faults: Vec<Fault>,
        workspace: &mut TextWorkspace,
    ) {
        let mut extent = Extent::default();
        let mut measured = 0;
        let mut extent_up_to = |end: usize| {
            let between = &bytes[measured..end];
            extent = extent.then(self.measure(measured, shift, between, &mut workspace.decoded));
            shift = self.from.shift_after(shift, between);
            measured = end;
            extent
        };
        let with_extents = faults
            .into_iter()
            .map(|fault| (extent_up_to(fault.at), fault));
        workspace.surveyed_faults.extend(with_extents);
        workspace.extent = extent_up_to(bytes.len());
    }

    /// Gives `visit` every fault of `bytes` in order, whatever the policies say.
    pub(super) fn each_fault(
        &self,
        from: &Encoding,
        bytes: &[u8],
        shift: Shift,
        mut visit: impl FnMut(Fault),
    ) {
        let mut finder = UnmappableFinder::new(self.plan);
        let skips_ascii = bytes.len() > LONGEST_WITHOUT_SKIPPING
            && from.decodes_ascii_as_itself()
            && ('\0'..='\x7F').all(|ascii| !finder.is_unmappable(ascii));
        let decoder = from.decoder(self.plan.kernel, shift);
        let _: ControlFlow<()> = each_cluster(decoder, bytes, skips_ascii, |found| {
            match found {
                Ok(cluster) => finder.each_fault(cluster, &mut visit),
                Err(invalid) => visit(invalid),
            }
            ControlFlow::Continue(())
        });
    }
}

/// Tells which characters the target lacks once they are edited.
struct UnmappableFinder<'p> {
    plan: &'p Plan,
    cluster_text: String,
    mapped: Buffer,
}

impl<'p> UnmappableFinder<'p> {
    fn new(plan: &'p Plan) -> Self {
        Self {
            plan,
            cluster_text: String::new(),
            mapped: Buffer::default(),
        }
    }

    #[inline]
    fn is_unmappable(&mut self, character: char) -> bool {
        let plan = self.plan;
        let Some(char_map) = &plan.char_map else {
            return !plan.to.has(character);
        };
        let mut utf8 = [0; 4];
        let text = character.encode_utf8(&mut utf8).as_bytes();
        self.mapped.clear();
        char_map.apply(plan.kernel, text, &mut self.mapped);
        !plan.to.has_all(&String::from_utf8_lossy(&self.mapped))
    }

    /// Gives `visit` a fault for each character of `cluster` that cannot be written.
    #[inline]
    fn each_fault(&mut self, cluster: &[PlacedCharacter], mut visit: impl FnMut(Fault)) {
        let mut characters = cluster.iter().map(|part| part.character);
        if !characters.any(|character| self.is_unmappable(character)) {
            return;
        }
        let composed = self.composed(cluster);
        for &PlacedCharacter { at, character } in cluster {
            // What the encoder would compose into one character, as `e` and U+0301, is no fault.
            let is_absorbed = composed
                .as_ref()
                .is_some_and(|text| !text.contains(character));
            if !is_absorbed && self.is_unmappable(character) {
                let kind = FaultKind::Unmappable(character);
                visit(Fault { at, kind });
            }
        }
    }

    /// Returns the composed form that the encoder would write in place of `cluster`, if any.
    fn composed(&mut self, cluster: &[PlacedCharacter]) -> Option<String> {
        if cluster.len() == 1 {
            return None;
        }
        let text = &mut self.cluster_text;
        text.clear();
        text.extend(cluster.iter().map(|part| part.character));
        let (_, composed) = composed_for(&self.plan.to, text.as_bytes(), 0)?;
        Some(composed)
    }
}
