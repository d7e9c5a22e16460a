//! Quick tests of an input's first bytes, its *head*, that show when it is not what it was taken
//! for. Choosing among all the encodings is the job of `detect`.

use super::bom::Bom;
use super::definition::Encoding;
use super::magic::binary_format;
pub(crate) use super::magic::container;
use super::wide::Wide;
use crate::diagnostic::Concern;

/// How many bytes of an input are looked at to tell whether it is UTF-16 or UTF-32.
pub(crate) const SAMPLE: usize = 4096;

/// The encodings that are recognised without a BOM, in the order in which they are tried.
const WIDE_NAMES: [&str; 4] = ["UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE"];

/// The code point after the blocks of Latin, Greek, Cyrillic, Hebrew and Arabic.
const END_OF_ALPHABETS: u32 = 0x700;

// How much of a sample must be of the expected kind. A lower share would recognise more, and
// mistake more.
const ALPHABETIC_PERCENT: usize = 90;
const EBCDIC_PERCENT: usize = 85;

/// Valid UTF-8 with fewer bytes past ASCII than this may be another encoding's by chance.
const FEWEST_TELLING_BYTES: usize = 4;

/// Returns a warning if `head` begins an archive, an image or another file that is not text.
pub(crate) fn not_text(head: &[u8]) -> Option<Concern> {
    if let Some(container) = container(head) {
        return Some(Concern::Container(container));
    }
    binary_format(head).map(Concern::BinaryFormat)
}

/// Returns a warning if `head` begins with the BOM of an encoding other than the `named` one.
pub(crate) fn other_bom(named: &Encoding, head: &[u8]) -> Option<Concern> {
    let bom = Bom::of(head)?;
    let (_, own_bom_length) = Encoding::of_input(Some(named), head);
    if own_bom_length > 0 {
        return None;
    }
    Some(Concern::OtherBom {
        bom: bom.encoding,
        named: named.name().to_owned(),
    })
}

/// Recognises UTF-16 or UTF-32 with no BOM, by the zero bytes that its ASCII has on one side only.
pub(crate) fn unmarked_wide(head: &[u8]) -> Option<Encoding> {
    let sample = &head[..head.len().min(SAMPLE)];
    if !sample.contains(&0) {
        return None;
    }
    for name in WIDE_NAMES {
        let wide = Wide::named(name).expect("the name is of a wide encoding");
        let units: Vec<u32> = (0..).map_while(|index| wide.unit(sample, index)).collect();
        if is_wide_text(sample, &units) {
            return Encoding::named(name);
        }
    }
    None
}

/// Returns whether `units`, which are `sample` read in one size and byte order, look like text.
fn is_wide_text(sample: &[u8], units: &[u32]) -> bool {
    // The control codes of text are those from tab to carriage return, Ctrl-Z and escape.
    let is_text = |unit: &u32| matches!(unit, 0x09..=0x0D | 0x1A | 0x1B | 0x20..=0x1_FFFF);
    if !units.iter().all(is_text) {
        return false;
    }

    // ASCII in the wrong byte order has a low byte of zero, which few real characters have.
    let ascii = count(units, |unit| unit < 0x80);
    let zero_low_bytes = count(units, |unit| unit as u8 == 0);
    if 4 * zero_low_bytes > ascii.max(units.len() / 4) {
        return false;
    }

    let is_mostly_ascii = ascii >= 2 && 2 * ascii >= units.len();
    is_mostly_ascii || has_wide_lines(sample, units) || looks_alphabetic(units)
}

/// Returns whether most of the bytes 0A in `sample` are whole line feeds in `units`. In 8-bit text
/// with a stray NUL, few of them are.
fn has_wide_lines(sample: &[u8], units: &[u32]) -> bool {
    let line_feeds = count(units, |unit| unit == u32::from(b'\n'));
    line_feeds >= 2
        && 2 * line_feeds > memchr::memchr_iter(b'\n', sample).count()
        && str::from_utf8(sample).is_err()
}

/// Returns whether nearly all `units` are from the first alphabets of Unicode. Their high bytes
/// are control codes, which 8-bit text does not hold.
fn looks_alphabetic(units: &[u32]) -> bool {
    let alphabetic = count(units, |unit| unit < END_OF_ALPHABETS);
    units.len() >= 4 && 100 * alphabetic >= ALPHABETIC_PERCENT * units.len()
}

/// Returns whether nearly every byte is common in EBCDIC text, and none is ASCII's line feed.
pub(crate) fn looks_ebcdic(head: &[u8]) -> bool {
    // These are EBCDIC's next line, line feed and space.
    let has_separators = head.iter().any(|byte| matches!(byte, 0x15 | 0x25 | 0x40));
    whole_utf8(head).is_none()
        && has_separators
        && !head.contains(&b'\n')
        && 100 * count(head, is_common_in_ebcdic) >= EBCDIC_PERCENT * head.len()
}

fn is_common_in_ebcdic(byte: u8) -> bool {
    match byte {
        // Tab, carriage return, next line, line feed and space.
        0x05 | 0x0D | 0x15 | 0x25 | 0x40 => true,
        // Punctuation, and a few accented letters.
        0x4A..=0x54 | 0x5A..=0x61 | 0x6B..=0x6F | 0x7A..=0x7F | 0xB0 => true,
        // Small letters.
        0x81..=0x89 | 0x91..=0x99 | 0xA1..=0xA9 => true,
        // Capitals and digits.
        0xC1..=0xC9 | 0xD1..=0xD9 | 0xE1..=0xE9 | 0xF0..=0xF9 => true,
        _ => false,
    }
}

/// Returns whether `head` is valid UTF-8, and has too much past ASCII to be so by chance.
pub(crate) fn is_evidently_utf8(head: &[u8]) -> bool {
    let Some(text) = whole_utf8(head) else {
        return false;
    };
    let mut past_ascii = text.iter().filter(|byte| !byte.is_ascii());
    past_ascii.nth(FEWEST_TELLING_BYTES - 1).is_some()
}

/// Returns the whole characters of `head`, if it is valid UTF-8 but perhaps for a cut at its end.
pub(crate) fn whole_utf8(head: &[u8]) -> Option<&[u8]> {
    match str::from_utf8(head) {
        Ok(_) => Some(head),
        Err(error) if error.error_len().is_none() => Some(&head[..error.valid_up_to()]),
        Err(_) => None,
    }
}

fn count<T: Copy>(items: &[T], is_counted: impl Fn(T) -> bool) -> usize {
    items.iter().filter(|&&item| is_counted(item)).count()
}
