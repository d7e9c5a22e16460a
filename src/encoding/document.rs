//! Small text files that people edit, such as profiles.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Bom, Buffer, CONTROL_Z, Encoding, Kernel, Shift, sniff};
use crate::diagnostic::{Error, FileProblem, Place, Result};
use crate::show::input_name;

const LARGEST: u64 = 16 << 20;

/// `-` is standard input.
fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let (name, mut bytes) = (input_name(path), Vec::new());
    let mut read_all = |source: &mut dyn Read| source.take(LARGEST + 1).read_to_end(&mut bytes);
    let read = if path == "-" {
        read_all(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read_all(&mut file))
    };
    if read.map_err(|cause| Error::read(&name, &cause))? as u64 > LARGEST {
        return Err(Error::usage(FileProblem::TooLarge { limit: LARGEST }).in_file(&name));
    }
    sniff::container(&bytes).map_or(Ok(bytes), |container| {
        Err(Error::usage(FileProblem::from(container)).in_file(&name))
    })
}

/// The text of an M routine. One that is not Unicode is in the `profile`'s own 8-bit encoding, or
/// keeps its bad bytes, as a comment may hold anything.
pub(crate) fn read_source(path: &Path, profile: &Encoding) -> Result<Vec<u8>> {
    let (bytes, mut text) = (read_bytes(path)?, Buffer::default());
    if sniff::looks_ebcdic(&bytes) && !profile.is_ebcdic() {
        return Err(Error::usage(FileProblem::EbcdicSource).in_file(&input_name(path)));
    }
    let is_legacy = Bom::of(&bytes).is_none()
        && str::from_utf8(&bytes).is_err()
        && !profile.is_unicode()
        && profile.name() != "ASCII";
    let evident = sniff::unmarked_wide(&bytes)
        .filter(|_| Bom::of(&bytes).is_none())
        .or_else(|| is_legacy.then(|| profile.clone()));
    let (encoding, bom_length) = Encoding::of_input(evident.as_ref(), &bytes);
    encoding
        .decoder(Kernel::PLAIN, Shift::default())
        .decode_with_bad_bytes(&bytes[bom_length..], &mut text);
    let text = &text[..text
        .iter()
        .rposition(|&byte| byte != CONTROL_Z)
        .map_or(0, |last| last + 1)];
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = text
        .split_inclusive(|&byte| byte == end)
        .map(|line| line.strip_suffix(&[end]).unwrap_or(line));
    Ok(lines
        .flat_map(|line| [line.strip_suffix(b"\r").unwrap_or(line), b"\n"])
        .flatten()
        .copied()
        .collect())
}

/// The text of the file at `path`, however an editor saved it: in any form of Unicode, with any
/// line ends, and perhaps with DOS's end-of-file mark.
pub(crate) fn read_document(path: &Path) -> Result<String> {
    let (name, bytes) = (input_name(path), read_bytes(path)?);
    let (encoding, bom_length) = Encoding::of_input(
        sniff::unmarked_wide(&bytes)
            .filter(|_| Bom::of(&bytes).is_none())
            .as_ref(),
        &bytes,
    );
    let (bytes, mut text) = (&bytes[bom_length..], Buffer::default());
    let valid = encoding
        .decoder(Kernel::PLAIN, Shift::default())
        .decode(bytes, &mut text);
    let text = String::from_utf8_lossy(&text).replace("\r\n", "\n");
    if let Some(byte) = bytes.get(valid) {
        let (line, column) = (
            text.split('\n').count(),
            text.chars().rev().take_while(|&c| c != '\n').count() + 1,
        );
        let problem = FileProblem::InvalidDocument {
            byte: *byte,
            encoding: encoding.name().to_owned(),
        };
        return Err(Error::usage(problem)
            .in_file(&name)
            .at(Place::position(line as u64, column as u64)));
    }
    let text = text.trim_end_matches('\x1A');
    Ok(if text.contains('\n') {
        text.to_owned()
    } else {
        text.replace('\r', "\n")
    })
}
