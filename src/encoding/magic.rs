//! Knows binary files by their first bytes, so that none is converted or sorted as text.

use crate::diagnostic::BinaryFormat::{self, Database, Document, Image, Other, Program};

/// How much of a file's start has a control code, if the file is binary.
const START: usize = 1024;

/// Where a format's signature stands, the signature, and the format.
const SIGNATURES: &[(usize, &[u8], BinaryFormat)] = &[
    (0, b"\x89PNG\r\n\x1A\n", Image("PNG")),
    (0, b"\xFF\xD8\xFF", Image("JPEG")),
    (0, b"\0\0\0\x0CjP  ", Image("JPEG 2000")),
    (0, b"GIF87a", Image("GIF")),
    (0, b"GIF89a", Image("GIF")),
    (0, b"II*\0", Image("TIFF")),
    (0, b"MM\0*", Image("TIFF")),
    (0, b"8BPS\0", Image("Photoshop")),
    (8, b"WEBPVP8", Image("WebP")),
    (128, b"DICM", Image("DICOM")),
    (0, b"\xFFWPC", Document("WordPerfect")),
    (0, b"SQLite format 3\0", Database("SQLite")),
    (0, b"\x37\x7F\x06\x82", Database("SQLite's log")),
    (0, b"\x37\x7F\x06\x83", Database("SQLite's log")),
    (0, b"\0\x01\0\0Standard ", Database("Access")),
    (0, b"GDSDYNUNX", Database("GT.M or YottaDB")),
    (0, b"GDSJNL", Database("GT.M's journal")),
    (0, b"GTCGBDUNX", Database("GT.M's global directory")),
    (0, b"PGDMP\x01", Database("pg_dump")),
    (0, b"PAR1\x15", Database("Parquet")),
    (0, b"Obj\x01", Database("Avro")),
    (0, b"\x89HDF\r\n", Database("HDF5")),
    (0, b"$FL2@(#)", Database("SPSS")),
    (0, b"!BDN", Database("Outlook")),
    (0, b"\x7FELF", Program("ELF")),
    (0, b"\xCF\xFA\xED\xFE", Program("Mach-O")),
    (0, b"\xCE\xFA\xED\xFE", Program("Mach-O")),
    (0, b"\xCA\xFE\xBA\xBE\0", Program("Java or Mach-O")),
    (0, b"\0asm\x01", Program("WebAssembly")),
    (0, b"!<arch>\n", Other("ar")),
    (0, b"\xED\xAB\xEE\xDB", Other("RPM")),
    (0, b"MSCF\0", Other("cabinet")),
    (0, b"PACK\0\0\0", Other("Git pack")),
    (0, b"DIRC\0\0\0", Other("Git index")),
    (0, b"\xDE\x12\x04\x95", Other("gettext")),
    (4, b"ftyp", Other("MP4 or HEIF")),
    (8, b"WAVEfmt ", Other("WAV")),
    (8, b"AVI LIST", Other("AVI")),
    (0, b"ID3\x03", Other("MP3")),
    (0, b"ID3\x04", Other("MP3")),
    (0, b"OggS\0", Other("Ogg")),
    (0, b"fLaC\0", Other("FLAC")),
    (0, b"\x1A\x45\xDF\xA3", Other("Matroska")),
    (0, b"wOFF", Other("font")),
    (0, b"wOF2", Other("font")),
    (0, b"OTTO\0", Other("font")),
    (0, b"TZif", Other("time zone")),
];

/// The binary format of a file that begins with `head`, if it is a known one.
pub(crate) fn binary_format(head: &[u8]) -> Option<BinaryFormat> {
    // A PDF may be all ASCII, and any change still breaks the offsets in it.
    if matches!(head, [b'%', b'P', b'D', b'F', b'-', b'1' | b'2', b'.', ..]) {
        return Some(Document("PDF"));
    }
    // Text can begin with the letters of a signature, but then it has no such codes.
    let has_control_code = head
        .iter()
        .take(START)
        .any(|byte| matches!(byte, 0x00..=0x08 | 0x0E..=0x1A));
    if !has_control_code {
        return None;
    }
    for &(offset, signature, format) in SIGNATURES {
        if head
            .get(offset..)
            .is_some_and(|rest| rest.starts_with(signature))
        {
            return Some(format);
        }
    }
    // These signatures are too short to go by, so more of each header is matched.
    match head {
        [
            b'B',
            b'M',
            _,
            _,
            _,
            _,
            0,
            0,
            0,
            0,
            _,
            _,
            _,
            0,
            12 | 40 | 56 | 108 | 124,
            0,
            0,
            0,
            ..,
        ] => Some(Image("BMP")),
        [0, 0, 1, 0, 1..=64, 0, _, _, _, 0, 0 | 1, 0, ..] => Some(Image("ICO")),
        [b'M', b'Z', _, 0 | 1, _, _, _, 0, ..] => Some(Program("DOS or Windows")),
        // A version, the date of the last change, three sizes, and two reserved bytes.
        [
            0x03 | 0x30 | 0x31 | 0x83 | 0x8B | 0xF5,
            _,
            1..=12,
            1..=31,
            _,
            _,
            _,
            0,
            _,
            _,
            _,
            _,
            0,
            0,
            ..,
        ] => Some(Database("dBase")),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_begins_like_a_signature_is_text() {
        for text in [
            "GIF89a is a format\n",
            "MZ,Mozambique\n",
            "BMW 320\n",
            "1234ftyp\n",
            "%PDF files\n",
        ] {
            assert_eq!(binary_format(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn each_signature_is_reached() {
        for &(offset, signature, format) in SIGNATURES {
            assert_eq!(
                binary_format(&[&vec![0; offset], signature, b"\0"].concat()),
                Some(format)
            );
        }
    }
}
