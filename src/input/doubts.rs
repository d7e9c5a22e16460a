//! What the first bytes of an input say against the way that it is about to be read.

use crate::detect::{advantage, best_guess, may_be_binary};
use crate::diagnostic::{Concern, Remedy, Setting, Warning};
use crate::encoding::{Bom, Encoding, binary_format, sniff};

/// Says if `head` is the start of a binary file. Odd bytes alone do not show that reading lines is
/// a mistake, but they are enough to keep a file that `is_replaced` from being overwritten.
pub(crate) fn about_binary(encoding: &Encoding, head: &[u8], is_replaced: bool) -> Option<Concern> {
    if let Some(format) = binary_format(head) {
        Some(Concern::BinaryFormat(format))
    } else if is_replaced && may_be_binary(encoding, head) {
        Some(Concern::BinaryData)
    } else {
        None
    }
}

/// Says what speaks against converting an input that begins with `head` from the `named` encoding,
/// or from UTF-8 if none is named. An export that `has_nodes` may have its quotes and commas in
/// ASCII, whatever its strings are in.
pub(crate) fn about_start(
    named: Option<&Encoding>,
    head: &[u8],
    has_nodes: bool,
) -> Option<Warning> {
    if let Some(concern) = sniff::not_text(head) {
        return Some(Warning::new(concern));
    }
    if let Some(concern) = named.and_then(|named| sniff::other_bom(named, head)) {
        return Some(Warning::new(concern).with_remedy(Remedy::LeaveOut(Setting::From)));
    }
    if Bom::of(head).is_some() {
        return None;
    }
    let head = &head[..head.len().min(sniff::SAMPLE)];
    let utf8 = Encoding::utf8();
    let named = named.unwrap_or(&utf8);
    if let Some(wide) = sniff::unmarked_wide(head) {
        return about_wide_text(named, &wide, head);
    }
    if has_nodes {
        None
    } else if named.unit_size() > 1 || named.is_ebcdic() {
        about_plain_text(named, head)
    } else if named.decodes_ascii_as_itself() && !named.is_utf8() {
        about_ebcdic_text(named, head)
    } else {
        None
    }
}

fn looks_like(encoding: &Encoding) -> Warning {
    let encoding = encoding.name().to_owned();
    Warning::new(Concern::LooksLike { encoding })
}

/// Warns if `head`, which looks like the UTF-16 or UTF-32 called `wide`, is misread as `named`.
fn about_wide_text(named: &Encoding, wide: &Encoding, head: &[u8]) -> Option<Warning> {
    let writes_ascii_alike = wide.encode_character('A') == named.encode_character('A');
    let is_misread =
        named.unit_size() == 1 || (!writes_ascii_alike && reads_far_better(head, wide, named));
    is_misread.then(|| looks_like(wide))
}

/// Warns if `head` extends ASCII, though the `named` encoding is EBCDIC or a wide one.
fn about_plain_text(named: &Encoding, head: &[u8]) -> Option<Warning> {
    let guess = guess_if_plain(head)?;
    reads_far_better(head, &guess, named).then(|| looks_like(&guess))
}

/// Warns if `head` is EBCDIC, though the `named` encoding extends ASCII.
fn about_ebcdic_text(named: &Encoding, head: &[u8]) -> Option<Warning> {
    if !sniff::looks_ebcdic(head) || !reads_far_better(head, &Encoding::named("IBM037")?, named) {
        return None;
    }
    let named = named.name().to_owned();
    Some(Warning::new(Concern::LooksEbcdic { named }).with_remedy(Remedy::NameEncoding))
}

/// The likeliest encoding of `head`, if it could be text in one that extends ASCII.
fn guess_if_plain(head: &[u8]) -> Option<Encoding> {
    // Of the control characters, text has tab, LF, form feed, CR, Ctrl-Z and escape.
    let is_of_text =
        |byte: &u8| matches!(byte, b'\t' | b'\n' | 0x0C | b'\r' | 0x1A | 0x1B | 0x20..);
    if !head.iter().all(is_of_text) || sniff::looks_ebcdic(head) {
        return None;
    }
    if sniff::whole_utf8(head).is_some() {
        Some(Encoding::utf8())
    } else {
        best_guess(head)
    }
}

/// Whether the start of `head` is text in `one` encoding, and nonsense in the `other`.
pub(crate) fn reads_far_better(head: &[u8], one: &Encoding, other: &Encoding) -> bool {
    const WEIGHED_BYTES: usize = 256;
    /// The lead in bits that a very short text must have, on top of one bit for each byte.
    const LEAST_LEAD: f32 = 12.0;
    let start = &head[..head.len().min(WEIGHED_BYTES)];
    // The detector prices prose at about five bits a byte, and nonsense at twice that.
    advantage(start, one, other) > LEAST_LEAD + start.len() as f32
}
