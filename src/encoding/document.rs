//! Reading the small text files that people edit, such as profiles and M routines, however an
//! editor saved them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::bom::Bom;
use super::buffer::Buffer;
use super::definition::Encoding;
use super::east_asian::Shift;
use super::kernel::Kernel;
use super::line_ends::CONTROL_Z;
use super::sniff;
use crate::diagnostic::{Error, FilePosition, FileProblem, Result};
use crate::show::input_name;

/// These files are read whole, so a data file that is named by mistake must not fill the memory.
const LARGEST_FILE: u64 = 16 << 20;

/// Returns the text of the file at `path`, with line feeds for line ends. The file may be in any
/// form of Unicode, with any line ends, and with DOS's end-of-file mark.
pub(crate) fn read_document(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let (encoding, bom_length) = choose_encoding(&bytes, None);
    let bytes = &bytes[bom_length..];

    let mut decoded = Buffer::default();
    let mut decoder = encoding.decoder(Kernel::PLAIN, Shift::default());
    let read = decoder.decode(bytes, &mut decoded);
    let text = String::from_utf8_lossy(&decoded).replace("\r\n", "\n");
    if let Some(&byte) = bytes.get(read) {
        let problem = FileProblem::InvalidDocument {
            byte,
            encoding: encoding.name().to_owned(),
        };
        return Err(file_error(path, problem).at(place_after(&text)));
    }

    let text = text.trim_end_matches(char::from(CONTROL_Z));
    // A carriage return alone ends a line only in a file that has no line feed.
    if text.contains('\n') {
        Ok(text.to_owned())
    } else {
        Ok(text.replace('\r', "\n"))
    }
}

/// Returns the line and column of what follows `text`.
fn place_after(text: &str) -> FilePosition {
    let line = text.split('\n').count();
    let last_line = text
        .chars()
        .rev()
        .take_while(|&character| character != '\n');
    let column = last_line.count() + 1;
    FilePosition::position(line as u64, column as u64)
}

/// The bytes of a file of M code, whose reader chooses how they are decoded.
pub(crate) struct SourceFile(Vec<u8>);

impl SourceFile {
    /// Fails if the file looks like EBCDIC and the encoding of its `profile` is not.
    pub(crate) fn read(path: &Path, profile: &Encoding) -> Result<Self> {
        let bytes = read_bytes(path)?;
        if sniff::looks_ebcdic(&bytes) && !profile.is_ebcdic() {
            return Err(file_error(path, FileProblem::EbcdicSource));
        }
        Ok(Self(bytes))
    }

    /// Whether it is valid UTF-8, has a BOM, or looks like UTF-16 or UTF-32.
    pub(crate) fn is_unicode(&self) -> bool {
        str::from_utf8(&self.0).is_ok()
            || Bom::of(&self.0).is_some()
            || sniff::unmarked_wide(&self.0).is_some()
    }

    /// Returns the text, with a line feed after every line. If the file shows no form of Unicode,
    /// it is read in `fallback`, or else as UTF-8.
    pub(crate) fn decode(&self, fallback: Option<&Encoding>) -> Vec<u8> {
        let (encoding, bom_length) = choose_encoding(&self.0, fallback);
        with_line_feeds(&Self::decode_part(&self.0[bom_length..], &encoding))
    }

    /// Returns the bytes with a line feed after every line, for a file that keeps ASCII as it is.
    pub(crate) fn undecoded_lines(&self) -> Vec<u8> {
        with_line_feeds(&self.0)
    }

    /// Decodes some of a file. Bad bytes are kept as stand-ins, as a comment may hold anything.
    pub(crate) fn decode_part(bytes: &[u8], encoding: &Encoding) -> Buffer {
        let mut text = Buffer::default();
        let mut decoder = encoding.decoder(Kernel::PLAIN, Shift::default());
        decoder.decode_with_bad_bytes(bytes, &mut text);
        text
    }
}

/// Ends every line of `text` with one line feed, the last too, and drops any final Ctrl-Z.
fn with_line_feeds(mut text: &[u8]) -> Vec<u8> {
    while let [before @ .., CONTROL_Z] = text {
        text = before;
    }
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut output = Vec::with_capacity(text.len() + 1);
    for line in text.split_inclusive(|&byte| byte == line_end) {
        let line = line.strip_suffix(&[line_end]).unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        output.extend_from_slice(line);
        output.push(b'\n');
    }
    output
}

/// Returns the encoding of a file and the length of its BOM. The BOM decides first, then the look
/// of UTF-16 or UTF-32, and then `fallback`. With none of those it is UTF-8.
fn choose_encoding(bytes: &[u8], fallback: Option<&Encoding>) -> (Encoding, usize) {
    if Bom::of(bytes).is_some() {
        return Encoding::of_input(None, bytes);
    }
    let wide = sniff::unmarked_wide(bytes);
    Encoding::of_input(wide.as_ref().or(fallback), bytes)
}

/// Reads the whole file, unless it is too large, compressed or an archive.
fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    // The extra byte tells a file that is too large from one that just fits.
    let bytes = read_at_most(path, LARGEST_FILE + 1)
        .map_err(|cause| Error::read(&input_name(path), &cause))?;
    if bytes.len() as u64 > LARGEST_FILE {
        let problem = FileProblem::TooLarge {
            limit: LARGEST_FILE,
        };
        return Err(file_error(path, problem));
    }
    if let Some(container) = sniff::container(&bytes) {
        return Err(file_error(path, container.into()));
    }
    Ok(bytes)
}

/// The path `-` is standard input.
fn read_at_most(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path == "-" {
        io::stdin().take(limit).read_to_end(&mut bytes)?;
    } else {
        File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn file_error(path: &Path, problem: FileProblem) -> Error {
    Error::usage(problem).in_file(&input_name(path))
}
