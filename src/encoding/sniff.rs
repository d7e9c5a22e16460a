//! What the first bytes of an input give away.

use super::{Bom, Encoding, binary_format};
use crate::diagnostic::{Concern, Container};

/// How much of an input shows whether it is UTF-16.
pub(crate) const SAMPLE: usize = 4096;

const CONTAINERS: &[(&[u8], Container)] = &[
    (b"\x1F\x8B\x08", Container::Gzip),
    (b"\x1F\x9D\x90", Container::Compress),
    (b"\xFD7zXZ\0", Container::Xz),
    (b"\x28\xB5\x2F\xFD", Container::Zstd),
    (b"\x04\x22\x4D\x18", Container::Lz4),
    (b"7z\xBC\xAF\x27\x1C", Container::SevenZip),
    (b"Rar!\x1A\x07", Container::Rar),
    (b"PK\x03\x04", Container::Zip),
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Container::OldOffice),
];

/// The kind of compressed file or archive that begins with `head`, if it is one.
pub(crate) fn container(head: &[u8]) -> Option<Container> {
    if let Some(&(_, container)) = CONTAINERS.iter().find(|(magic, _)| head.starts_with(magic)) {
        Some(container)
    } else if head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY") {
        Some(Container::Bzip2)
    } else if matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) && head.contains(&0) {
        Some(Container::Tar)
    } else {
        None
    }
}

/// Something if `head` begins an archive, an image or another kind of file that is known not to be text.
pub(crate) fn not_text(head: &[u8]) -> Option<Concern> {
    container(head)
        .map(Concern::Container)
        .or_else(|| binary_format(head).map(Concern::BinaryFormat))
}

/// Something if the input begins with the BOM of another encoding than the `named` one.
pub(crate) fn other_bom(named: &Encoding, head: &[u8]) -> Option<Concern> {
    let bom = Bom::of(head)?;
    let (_, own_bom_length) = Encoding::of_input(Some(named), head);
    (own_bom_length == 0).then(|| Concern::OtherBom {
        bom: bom.encoding,
        named: named.name().to_owned(),
    })
}

/// UTF-16 or UTF-32 with no BOM, known by the zero bytes that its ASCII has on one side only.
pub(crate) fn unmarked_wide(head: &[u8]) -> Option<Encoding> {
    let head = &head[..head.len().min(SAMPLE)];
    memchr::memchr(0, head)?;
    let is_text = |unit: &u32| matches!(unit, 0x09..=0x0D | 0x1A | 0x1B | 0x20..=0x1_FFFF);
    let is_ascii = |unit: &&u32| **unit < 0x80;
    let fits = |&(_, size, big_endian): &(&str, usize, bool)| {
        let value = |unit: &[u8]| {
            if big_endian {
                super::code_of(unit)
            } else {
                super::code_of(unit).swap_bytes() >> (32 - 8 * size)
            }
        };
        let units: Vec<u32> = head.chunks_exact(size).map(value).collect();
        // Text with a stray NUL has its line feeds in any place; here each must be a whole unit.
        let line_feeds = units.iter().filter(|&&unit| unit == 0x0A).count();
        let ascii = units.iter().filter(is_ascii).count();
        let is_mostly_ascii = ascii >= 2 && 2 * ascii >= units.len();
        let has_only_whole_lines = line_feeds >= 2
            && 2 * line_feeds > memchr::memchr_iter(b'\n', head).count()
            && str::from_utf8(head).is_err();
        let has_no_stray_zeros = units.iter().filter(|&&unit| unit & 0xFF == 0).count() * 4
            <= ascii.max(units.len() / 4);
        units.iter().all(is_text)
            && has_no_stray_zeros
            && (is_mostly_ascii || has_only_whole_lines || looks_alphabetic(&units))
    };
    let forms = [
        ("UTF-32LE", 4, false),
        ("UTF-32BE", 4, true),
        ("UTF-16LE", 2, false),
        ("UTF-16BE", 2, true),
    ];
    Encoding::named(forms.into_iter().find(fits)?.0)
}

/// Nearly all from the blocks of Latin, Greek, Cyrillic, Hebrew and Arabic, whose high bytes are
/// control codes that 8-bit text does not hold.
fn looks_alphabetic(units: &[u32]) -> bool {
    units.len() >= 4 && 10 * units.iter().filter(|&&unit| unit < 0x700).count() >= 9 * units.len()
}

/// Whether nearly every byte is one of EBCDIC's letters, digits, blanks or common signs, with none
/// of ASCII's line feeds.
pub(crate) fn looks_ebcdic(head: &[u8]) -> bool {
    let is_common = |byte: &&u8| match **byte {
        0x05
        | 0x0D
        | 0x15
        | 0x25
        | 0x40
        | 0x4A..=0x54
        | 0x5A..=0x61
        | 0x6B..=0x6F
        | 0x7A..=0x7F
        | 0xB0
        | 0xF0..=0xF9 => true,
        letter => matches!(letter >> 4, 0x8..=0xA | 0xC..=0xE) && matches!(letter & 0x0F, 1..=9),
    };
    let is_utf8 = str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
    let has_separators = head.iter().any(|byte| matches!(byte, 0x15 | 0x25 | 0x40));
    !is_utf8
        && has_separators
        && !head.contains(&b'\n')
        && 100 * head.iter().filter(is_common).count() >= 85 * head.len()
}

/// Whether `head` is valid UTF-8, but perhaps for a cut at its end, and has too much past ASCII to be so by chance.
pub(crate) fn is_evidently_utf8(head: &[u8]) -> bool {
    let valid = str::from_utf8(head).map_or_else(
        |error| error.error_len().map_or(error.valid_up_to(), |_| 0),
        str::len,
    );
    head[..valid]
        .iter()
        .filter(|byte| !byte.is_ascii())
        .nth(3)
        .is_some()
}
