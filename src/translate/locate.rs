//! Finds where in the input an unmappable character came from.
//!
//! The encoder knows only which character it stopped at. The stages before it change lengths and
//! keep no offsets, which is what makes them fast. So after a fault the same bytes go through the
//! stages again in smaller pieces: by lines until one fails, and then by the clusters of that line.

use std::ops::ControlFlow;

use super::clusters::each_cluster;
use super::converter::Converter;
use super::fault::{Fault, FaultKind};
use super::stages;
use super::workspace::TextWorkspace;
use crate::encoding::{Buffer, Decoder};

impl Converter<'_> {
    /// Returns the fault for `lacking`, the character that the conversion of `bytes` stopped at.
    /// `decoder` is as it was at their start. If no one cluster accounts for the character, because
    /// a repair made it, the fault is at the start of its line.
    pub(super) fn locate_unmappable(
        &self,
        mut decoder: Decoder,
        bytes: &[u8],
        lacking: char,
    ) -> Fault {
        let kind = FaultKind::Unmappable(lacking);
        // The caller's workspace holds the output so far, which these trials must not touch.
        let mut trial = TextWorkspace::default();
        let mut decoded = Buffer::default();
        let mut start = 0;
        while start < bytes.len() {
            let rest = &bytes[start..];
            let line = &rest[..self.line_ends.after_first(rest).unwrap_or(rest.len())];
            let decoder_at_start = decoder;
            let (text, read) = decoder.text(line, &mut decoded);
            // A line with an invalid sequence is decoded only in part, so it cannot be ruled out.
            if read < line.len() || self.first_lacking(text, &mut trial).is_some() {
                let at = match self.find_in_line(decoder_at_start, line, lacking, &mut trial) {
                    Some(offset) => start + offset,
                    None => start,
                };
                return Fault { at, kind };
            }
            start += line.len();
        }
        Fault { at: 0, kind }
    }

    /// Returns the offset in `line` of the character that becomes `lacking`.
    fn find_in_line(
        &self,
        decoder: Decoder,
        line: &[u8],
        lacking: char,
        trial: &mut TextWorkspace,
    ) -> Option<usize> {
        let search = each_cluster(decoder, line, false, |cluster| {
            let Ok(cluster) = cluster else {
                return ControlFlow::Continue(());
            };
            let text: String = cluster.iter().map(|part| part.character).collect();
            if self.first_lacking(text.as_bytes(), trial) != Some(lacking) {
                return ControlFlow::Continue(());
            }
            // If an edit made the character, it is not in the cluster, and the letter is blamed.
            let itself = cluster.iter().find(|part| part.character == lacking);
            ControlFlow::Break(itself.unwrap_or(&cluster[0]).at)
        });
        search.break_value()
    }

    /// Returns the character that the conversion of valid `text` would stop at.
    fn first_lacking(&self, text: &[u8], trial: &mut TextWorkspace) -> Option<char> {
        let TextWorkspace {
            output,
            losses,
            mended,
            edits,
            ..
        } = trial;
        output.clear();
        let text = stages::mend(self.plan, text, mended, losses);
        stages::edit_and_encode(self.plan, text, edits, output, losses).err()
    }
}
