//! Runs the detector over a whole input.

use crate::detect::{Detection, Detector};
use crate::diagnostic::{Concern, Error, FileProblem, Result, Setting};
use crate::encoding::Encoding;
use crate::stream::{Flow, Input, Pool, Reporter};

/// Reads `input` to its end, and says what its encoding may be.
pub(crate) fn detect(input: &mut Input, pool: &Pool) -> Result<Detection> {
    let mut detector = Detector::default();
    // The detector takes bytes in order and cut anywhere, so the threads only read ahead for it.
    pool.stream(
        input,
        || (),
        |uncut| (uncut.bytes.len(), ()),
        |_, ()| (),
        |chunk, ()| {
            detector.feed(chunk.bytes);
            Ok(Flow::Continue(()))
        },
    )?;
    Ok(detector.finish())
}

/// Detects the encoding of `input`, which can then still be read from its start. If there is
/// doubt it fails, and lists the candidates for `setting`, the one that names an encoding.
pub(super) fn detect_for_reading(
    input: &mut Input,
    setting: Setting,
    pool: &Pool,
    reporter: &Reporter,
) -> Result<Encoding> {
    let found = detect(&mut input.rereader_or_spooled()?.open(), pool)?;
    let name = input.name();
    let encoding = found
        .trusted_encoding(setting)
        .map_err(|doubt| Error::data(FileProblem::Undetected(doubt)).in_file(name))?;
    // An export that is all ASCII may still have any character in `$C()`.
    if encoding.name() == "ASCII" {
        return Ok(Encoding::utf8());
    }
    if !encoding.is_utf8() {
        let encoding = encoding.name().to_owned();
        reporter.warn(Concern::Detected { encoding }.about(name));
    }
    if let Some(length) = found.record_length {
        reporter.warn(Concern::LooksLikeRecords { length }.about(name));
    }
    if found.is_double_encoded {
        reporter.warn(Concern::LooksDoubleEncoded.about(name));
    }
    Ok(encoding)
}
