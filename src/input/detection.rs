//! Runs the detector over a whole input.

use std::ffi::OsStr;

use crate::detect::{Detection, Detector};
use crate::diagnostic::{Concern, Error, FileProblem, Result, Setting};
use crate::encoding::Encoding;
use crate::stream::{Flow, Input, Pool, Reporter};

pub(crate) fn detect(input: &mut Input, pool: &Pool) -> Result<Detection> {
    let mut detector = Detector::default();
    pool.stream(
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
/// `setting` is the one that names an encoding.
pub(crate) fn detect_for_reading(
    input: &mut Input,
    setting: Setting,
    pool: &Pool,
    reporter: &Reporter,
) -> Result<Encoding> {
    let found = detect(&mut input.rereader_or_spooled()?.open(), pool)?;
    let name = input.name();
    let encoding = found
        .certain(setting)
        .map_err(|doubt| Error::data(FileProblem::Undetected(doubt)).in_file(name))?;
    // An export that is all ASCII may still have any character in `$C()`.
    if encoding.name() == "ASCII" {
        return Ok(Encoding::utf8());
    }
    if !encoding.is_utf8() {
        reporter.warn(
            Concern::Detected {
                encoding: encoding.name().to_owned(),
            }
            .about(name),
        );
    }
    if let Some(length) = found.record_length {
        reporter.warn(Concern::LooksLikeRecords { length }.about(name));
    }
    if found.is_double_encoded {
        reporter.warn(Concern::LooksDoubleEncoded.about(name));
    }
    Ok(encoding)
}
