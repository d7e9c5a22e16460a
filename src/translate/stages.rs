//! The stages that follow decoding: mend, edit and encode. Each takes valid UTF-8.

use std::ops::Range;

use super::plan::Plan;
use super::policy::Losses;
use super::workspace::{EditBuffers, MendBuffers};
use crate::encoding::{Buffer, Encoding, cluster, utf8};
use crate::repair;

/// Returns `text` with its double encoding undone and in a normal form, as far as `plan` asks.
pub(super) fn mend<'a>(
    plan: &Plan,
    mut text: &'a [u8],
    buffers: &'a mut MendBuffers,
    losses: &mut Losses,
) -> &'a [u8] {
    if plan.repairs {
        buffers.repaired.clear();
        losses.repaired += repair::repair(text, &mut buffers.repaired);
        text = &buffers.repaired;
    }
    match plan.normalization {
        Some(form) => form.apply(text, &mut buffers.normalized),
        None => text,
    }
}

/// Edits `text` and appends it to `output` in the target encoding. Fails with the first character
/// that the target lacks, unless the policy gives a stand-in.
pub(super) fn edit_and_encode<'a>(
    plan: &Plan,
    mut text: &'a [u8],
    buffers: &'a mut EditBuffers,
    output: &mut Buffer,
    losses: &mut Losses,
) -> Result<(), char> {
    // A target of UTF-8 needs no encoding, so the last edit writes straight into the output.
    if let Some(newlines) = &plan.newlines {
        if plan.to.is_utf8() && plan.char_map.is_none() {
            newlines.rewrite(text, output, &mut buffers.line_ends);
            return Ok(());
        }
        buffers.with_new_ends.clear();
        newlines.rewrite(text, &mut buffers.with_new_ends, &mut buffers.line_ends);
        text = &buffers.with_new_ends;
    }
    if let Some(char_map) = &plan.char_map {
        if plan.to.is_utf8() {
            losses.deleted += char_map.apply(plan.kernel, text, output) as u64;
            return Ok(());
        }
        buffers.mapped.clear();
        losses.deleted += char_map.apply(plan.kernel, text, &mut buffers.mapped) as u64;
        text = &buffers.mapped;
    }
    encode(plan, text, true, output, losses)
}

/// Appends `text` in the target encoding. If it `may_compose`, a letter and accents that the target
/// has only as one character are written as that: `e` and U+0301 become Latin-1's `é`.
fn encode(
    plan: &Plan,
    mut text: &[u8],
    may_compose: bool,
    output: &mut Buffer,
    losses: &mut Losses,
) -> Result<(), char> {
    let encoder = || plan.to.encoder(plan.kernel);
    let mut spare = Buffer::default();
    loop {
        // The encoder stops at the first character that the target lacks.
        let at = encoder().encode(text, output);
        if at == text.len() {
            return Ok(());
        }
        if may_compose && let Some((range, composed)) = composed_for(&plan.to, text, at) {
            // The letter has been written without its accent. Encoding it again shows how many
            // bytes to take back.
            spare.clear();
            encoder().encode(&text[range.start..at], &mut spare);
            output.truncate(output.len() - spare.len());
            encode(plan, composed.as_bytes(), false, output, losses)?;
            text = &text[range.end..];
        } else {
            let (character, length) = utf8::first(&text[at..]);
            let Some(stand_in) = plan.policies.for_unmappable(character) else {
                return Err(character);
            };
            encoder().encode(stand_in.as_bytes(), output);
            losses.unmappable += 1;
            text = &text[at + length..];
        }
    }
}

/// Returns the range of the letter and accents around the offset `at`, and their composed form, if
/// the encoding `to` has the letter that this begins with.
pub(super) fn composed_for(
    to: &Encoding,
    text: &[u8],
    at: usize,
) -> Option<(Range<usize>, String)> {
    cluster::composed_around(text, at)
        .filter(|(_, composed)| composed.starts_with(|letter| to.has(letter)))
}
