//! Traces the unmappable characters in what M code made of a line back to their places in it.
//!
//! Code keeps no offsets. If the result has a character as often as the line has, the code left
//! them all, and they are paired off in order. Otherwise the code is run on starts of the line, to
//! find the shortest whose result has so many.

use std::collections::HashMap;
use std::ops::ControlFlow;

use super::clusters::{PlacedCharacter, each_cluster};
use super::converter::Converter;
use super::fault::{Fault, FaultKind};
use super::workspace::TextWorkspace;
use crate::encoding::{CONTROL_Z, Decoder, Encoding, Shift};

/// Each search runs the code several times, so only so many are made for one line. A further
/// character is placed where the last search ended.
const MOST_SEARCHES: usize = 16;

impl Converter<'_> {
    /// Returns a fault for each character that the target lacks, in what the code makes of the line
    /// `bytes`. They are in the order of the result. This keeps the workspace's output and losses.
    pub(super) fn trace_unmappables(
        &self,
        decoder: Decoder,
        bytes: &[u8],
        workspace: &mut TextWorkspace,
    ) -> Vec<Fault> {
        let line = self.given_to_code(decoder, bytes);
        let lacking = self.unmappables_after_code(&line, workspace);
        // For each character that is lacking: how often the result has it, and where the line has.
        let mut tallies: HashMap<char, (usize, Vec<usize>)> = HashMap::new();
        for &character in &lacking {
            tallies.entry(character).or_default().0 += 1;
        }
        for placed in &line {
            if let Some((_, offsets)) = tallies.get_mut(&placed.character) {
                offsets.push(placed.at);
            }
        }

        let mut faults = Vec::new();
        let mut counts_so_far: HashMap<char, usize> = HashMap::new();
        let mut search_count = 0;
        let mut at = 0;
        for character in lacking {
            let count = counts_so_far.entry(character).or_default();
            *count += 1;
            let (total, offsets) = &tallies[&character];
            if *total == offsets.len() {
                at = offsets[*count - 1];
            } else if search_count < MOST_SEARCHES {
                search_count += 1;
                at = self.offset_that_makes(character, *count, &line, workspace);
            }
            let kind = FaultKind::Unmappable(character);
            faults.push(Fault { at, kind });
        }
        faults
    }

    /// Gives `visit` every fault of a line or a string that goes through M code, in order.
    pub(super) fn each_fault_with_code(
        &self,
        from: &Encoding,
        bytes: &[u8],
        shift: Shift,
        workspace: &mut TextWorkspace,
        visit: impl FnMut(Fault),
    ) {
        let decoder = from.decoder(self.plan.kernel, shift);
        let mut faults = self.trace_unmappables(decoder, bytes, workspace);
        self.each_fault(from, bytes, shift, |fault| {
            if matches!(fault.kind, FaultKind::Invalid { .. }) {
                faults.push(fault);
            }
        });
        faults.sort_by_key(|fault| fault.at);
        faults.into_iter().for_each(visit);
    }

    /// The valid characters of `bytes` with their offsets, but without a line end or the blanks
    /// that pad a record.
    fn given_to_code(&self, decoder: Decoder, bytes: &[u8]) -> Vec<PlacedCharacter> {
        let mut line = Vec::new();
        let _: ControlFlow<()> = each_cluster(decoder, bytes, false, |cluster| {
            line.extend_from_slice(cluster.unwrap_or_default());
            ControlFlow::Continue(())
        });
        let is_ending = |placed: &mut PlacedCharacter| match placed.character {
            ' ' => self.plan.from_records.is_some(),
            '\u{85}' => self.from.is_ebcdic(),
            other => matches!(other, '\r' | '\n') || other == char::from(CONTROL_Z),
        };
        while line.pop_if(is_ending).is_some() {}
        line
    }

    /// The offset of the character of `line` with which the result comes to hold `lacking` for the
    /// `count`th time.
    fn offset_that_makes(
        &self,
        lacking: char,
        count: usize,
        line: &[PlacedCharacter],
        workspace: &mut TextWorkspace,
    ) -> usize {
        // The shortest start that is long enough has from `low` to `high` characters.
        let mut low = 0;
        let mut high = line.len();
        while low < high {
            let middle = low.midpoint(high);
            let made = self.unmappables_after_code(&line[..middle], workspace);
            if made.iter().filter(|&&other| other == lacking).count() >= count {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        line[..high].last().map_or(0, |placed| placed.at)
    }

    /// What the target lacks of the result for `line`. That is nothing if the code fails, as it may
    /// on a part of a line.
    fn unmappables_after_code(
        &self,
        line: &[PlacedCharacter],
        workspace: &mut TextWorkspace,
    ) -> Vec<char> {
        let text: String = line.iter().map(|placed| placed.character).collect();
        workspace.lines.text.clear();
        workspace.lines.text.push(text.as_bytes());
        let mut lacking = Vec::new();
        let losses = std::mem::take(&mut workspace.losses);
        let outcome = self.mend_and_run_code(workspace);
        workspace.losses = losses;
        if outcome.is_ok() {
            let result = &workspace.lines.text;
            self.each_fault(&Encoding::utf8(), result, Shift::default(), |fault| {
                if let FaultKind::Unmappable(character) = fault.kind {
                    lacking.push(character);
                }
            });
        }
        lacking
    }
}
