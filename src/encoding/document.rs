//! Small text files that people edit, such as profiles.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Buffer, Encoding, Kernel, Shift};
use crate::error::{Error, Result, path_name};

const LARGEST: u64 = 16 << 20;

/// The text of the file at `path`, however an editor saved it: in UTF-8 or the encoding that its
/// BOM names, with any line ends, and perhaps with DOS's end-of-file mark.
pub(crate) fn read_document(path: &Path) -> Result<String> {
    let name = path_name(path);
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(LARGEST + 1).read_to_end(&mut bytes));
    if read.map_err(|cause| Error::read(&name, &cause))? as u64 > LARGEST {
        return Err(Error::usage(format!("{name}: the file is larger than the limit of {} MiB", LARGEST >> 20)));
    }
    let (encoding, bom_length) = Encoding::of_input(None, &bytes);
    let (bytes, mut text) = (&bytes[bom_length..], Buffer::default());
    let valid = encoding.decoder(Kernel::PLAIN, Shift::default()).decode(bytes, &mut text);
    let text = String::from_utf8_lossy(&text).replace("\r\n", "\n");
    if let Some(byte) = bytes.get(valid) {
        let (line, column) = (text.split('\n').count(), text.chars().rev().take_while(|&c| c != '\n').count() + 1);
        return Err(Error::usage(format!(
            "{name}:{line}:{column}: byte 0x{byte:02X} is not valid {}; \
             convert the file with 'mcharset translate -f ENCODING --in-place'",
            encoding.name()
        )));
    }
    let text = text.trim_end_matches('\x1A');
    Ok(if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") })
}
