//! Recognises archives and binary files by their first bytes, so that none is converted or sorted
//! as text.

use crate::diagnostic::BinaryFormat::{self, Database, Document, Image, Other, Program};
use crate::diagnostic::Container;

/// The bytes that each kind of compressed file or archive begins with.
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

/// Where the header of a tar archive has `ustar` and one more byte.
const TAR_SIGNATURE: std::ops::Range<usize> = 257..263;

/// A binary file is taken to have a control code within this many bytes of its start.
const CONTROL_CODE_REACH: usize = 1024;

/// The bytes that every file of a format has at some offset.
struct Signature {
    offset: usize,
    bytes: &'static [u8],
    format: BinaryFormat,
}

impl Signature {
    fn matches(&self, head: &[u8]) -> bool {
        head.get(self.offset..self.offset + self.bytes.len()) == Some(self.bytes)
    }
}

const fn at(offset: usize, bytes: &'static [u8], format: BinaryFormat) -> Signature {
    Signature {
        offset,
        bytes,
        format,
    }
}

const SIGNATURES: &[Signature] = &[
    at(0, b"\x89PNG\r\n\x1A\n", Image("PNG")),
    at(0, b"\xFF\xD8\xFF", Image("JPEG")),
    at(0, b"\0\0\0\x0CjP  ", Image("JPEG 2000")),
    at(0, b"GIF87a", Image("GIF")),
    at(0, b"GIF89a", Image("GIF")),
    at(0, b"II*\0", Image("TIFF")),
    at(0, b"MM\0*", Image("TIFF")),
    at(0, b"8BPS\0", Image("Photoshop")),
    at(8, b"WEBPVP8", Image("WebP")),
    at(128, b"DICM", Image("DICOM")),
    at(0, b"\xFFWPC", Document("WordPerfect")),
    at(0, b"SQLite format 3\0", Database("SQLite")),
    at(0, b"\x37\x7F\x06\x82", Database("SQLite's log")),
    at(0, b"\x37\x7F\x06\x83", Database("SQLite's log")),
    at(0, b"\0\x01\0\0Standard ", Database("Access")),
    at(0, b"GDSDYNUNX", Database("GT.M or YottaDB")),
    at(0, b"GDSJNL", Database("GT.M's journal")),
    at(0, b"GTCGBDUNX", Database("GT.M's global directory")),
    at(0, b"PGDMP\x01", Database("pg_dump")),
    at(0, b"PAR1\x15", Database("Parquet")),
    at(0, b"Obj\x01", Database("Avro")),
    at(0, b"\x89HDF\r\n", Database("HDF5")),
    at(0, b"$FL2@(#)", Database("SPSS")),
    at(0, b"!BDN", Database("Outlook")),
    at(0, b"\x7FELF", Program("ELF")),
    at(0, b"\xCF\xFA\xED\xFE", Program("Mach-O")),
    at(0, b"\xCE\xFA\xED\xFE", Program("Mach-O")),
    at(0, b"\xCA\xFE\xBA\xBE\0", Program("Java or Mach-O")),
    at(0, b"\0asm\x01", Program("WebAssembly")),
    at(0, b"!<arch>\n", Other("ar")),
    at(0, b"\xED\xAB\xEE\xDB", Other("RPM")),
    at(0, b"MSCF\0", Other("cabinet")),
    at(0, b"PACK\0\0\0", Other("Git pack")),
    at(0, b"DIRC\0\0\0", Other("Git index")),
    at(0, b"\xDE\x12\x04\x95", Other("gettext")),
    at(4, b"ftyp", Other("MP4 or HEIF")),
    at(8, b"WAVEfmt ", Other("WAV")),
    at(8, b"AVI LIST", Other("AVI")),
    at(0, b"ID3\x03", Other("MP3")),
    at(0, b"ID3\x04", Other("MP3")),
    at(0, b"OggS\0", Other("Ogg")),
    at(0, b"fLaC\0", Other("FLAC")),
    at(0, b"\x1A\x45\xDF\xA3", Other("Matroska")),
    at(0, b"wOFF", Other("font")),
    at(0, b"wOF2", Other("font")),
    at(0, b"OTTO\0", Other("font")),
    at(0, b"TZif", Other("time zone")),
];

/// Returns the kind of compressed file or archive that begins with `head`, if it is one.
pub(crate) fn container(head: &[u8]) -> Option<Container> {
    for &(signature, container) in CONTAINERS {
        if head.starts_with(signature) {
            return Some(container);
        }
    }
    // Text may begin with "BZh", so the signature of the first block is matched too.
    if head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY") {
        return Some(Container::Bzip2);
    }
    // Text may hold the word "ustar", but only a tar header is padded with zeros.
    if matches!(head.get(TAR_SIGNATURE), Some(b"ustar\0" | b"ustar ")) && head.contains(&0) {
        return Some(Container::Tar);
    }
    None
}

/// Returns the binary format of a file that begins with `head`, if it is a known one.
pub(crate) fn binary_format(head: &[u8]) -> Option<BinaryFormat> {
    // A PDF may be all ASCII, and any change still breaks the offsets in it.
    if head.starts_with(b"%PDF-1.") || head.starts_with(b"%PDF-2.") {
        return Some(Document("PDF"));
    }
    // Text can begin with the letters of a signature, but then it has no such codes.
    let has_control_code = head
        .iter()
        .take(CONTROL_CODE_REACH)
        .any(|byte| matches!(byte, 0x00..=0x08 | 0x0E..=0x1A));
    if !has_control_code {
        return None;
    }
    for signature in SIGNATURES {
        if signature.matches(head) {
            return Some(signature.format);
        }
    }
    // These signatures are too short to go by, so more of each header is matched.
    match head {
        [0, 0, 1, 0, 1..=64, 0, _, _, _, 0, 0 | 1, 0, ..] => Some(Image("ICO")),
        [b'M', b'Z', _, 0 | 1, _, _, _, 0, ..] => Some(Program("DOS or Windows")),
        _ if is_bmp(head) => Some(Image("BMP")),
        _ if is_dbase(head) => Some(Database("dBase")),
        _ => None,
    }
}

fn is_bmp(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<18>() else {
        return false;
    };
    let reserved = &header[6..10];
    let pixel_offset_top_byte = header[13];
    let info_header_size = &header[14..18];
    header.starts_with(b"BM")
        && reserved == [0; 4]
        && pixel_offset_top_byte == 0
        && matches!(info_header_size, [12 | 40 | 56 | 108 | 124, 0, 0, 0])
}

fn is_dbase(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<14>() else {
        return false;
    };
    let [version, _year, month, day, ..] = *header;
    let record_count_top_byte = header[7];
    let reserved = &header[12..14];
    matches!(version, 0x03 | 0x30 | 0x31 | 0x83 | 0x8B | 0xF5)
        && (1..=12).contains(&month)
        && (1..=31).contains(&day)
        && record_count_top_byte == 0
        && reserved == [0; 2]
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
        for &Signature {
            offset,
            bytes,
            format,
        } in SIGNATURES
        {
            assert_eq!(
                binary_format(&[&vec![0; offset], bytes, b"\0"].concat()),
                Some(format)
            );
        }
    }
}
