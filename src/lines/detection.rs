//! Runs the detector over a whole input.

use std::ffi::OsStr;

use crate::encoding::Encoding;
use crate::encoding::detect::{Detection, Detector};
use crate::error::{Error, Result};
use crate::stream::{Flow, Input, Workers};

pub(crate) fn detect(input: &mut Input, workers: &Workers) -> Result<Detection> {
    let mut detector = Detector::default();
    workers.stream(
        input,
        || (),
        |window| (window.bytes.len(), ()),
        |_, ()| (),
        |chunk, ()| {
            detector.feed(chunk.bytes);
            Ok(Flow::Continue(()))
        },
    )?;
    Ok(detector.finish())
}

/// Whether this name, given for an encoding, asks for detection.
pub(crate) fn is_auto(name: Option<&OsStr>) -> bool {
    name.is_some_and(|name| name.eq_ignore_ascii_case("auto"))
}

/// The encoding of `input`, which can then still be read. Fails, with the candidates, if there is doubt.
/// `option` is the one that names an encoding.
pub(crate) fn detect_for_reading(input: &mut Input, option: &str, workers: &Workers) -> Result<Encoding> {
    let (found, name) = (detect(&mut input.twin_or_spooled()?, &workers.unwatched())?, input.name());
    let encoding = found.certain(option).map_err(|doubt| Error::data(format!("{name}: {doubt}")))?;
    // An export that is all ASCII may still have any character in `$C()`.
    if encoding.name() == "ASCII" {
        return Ok(Encoding::utf8());
    } else if !encoding.is_utf8() {
        workers.note(&format!("{name}: detected {}", encoding.name()));
    }
    let hints = [
        found
            .record_length
            .map(|length| format!("it seems to be fixed records, which translate --from-records {length} reads")),
        found.is_double_encoded.then(|| "some of it looks encoded twice, which translate --repair undoes".to_owned()),
    ];
    hints.into_iter().flatten().for_each(|hint| workers.note(&format!("{name}: {hint}")));
    Ok(encoding)
}
