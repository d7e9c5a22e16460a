//! Works out the encoding of a file of M code, and decodes it.
//!
//! A file that is Unicode throughout is read as that. Any other is read in the profile's encoding,
//! if that is a legacy one, unless only comments keep it from being UTF-8. A name that an old
//! editor left in a comment must not change what the literals mean.

use std::path::Path;

use crate::diagnostic::Result;
use crate::encoding::{Encoding, SourceFile};
use crate::m::{Literals, Region, regions};

pub(crate) struct RoutineText {
    /// The text, with a line feed after every line. Bad bytes are kept as stand-ins.
    pub(crate) source: Vec<u8>,
    /// Whether some comments were read in the profile's encoding, and all the rest as UTF-8.
    pub(super) has_legacy_comments: bool,
}

impl RoutineText {
    /// Reads the file at `path`, for a profile whose encoding is `profile`.
    pub(crate) fn read(path: &Path, profile: &Encoding) -> Result<Self> {
        let file = SourceFile::read(path, profile)?;
        let profile_is_legacy = !profile.is_unicode() && profile.name() != "ASCII";
        if !profile_is_legacy || file.is_unicode() {
            return Ok(Self::in_one_encoding(file.decode(None)));
        }
        let lines = file.undecoded_lines();
        if profile.is_ebcdic() || !is_utf8_but_for_comments(&lines, profile) {
            return Ok(Self::in_one_encoding(file.decode(Some(profile))));
        }

        let mut source = Vec::with_capacity(lines.len());
        for (_, range) in regions(&lines, Literals::EndWithLine) {
            let part = &lines[range];
            if str::from_utf8(part).is_ok() {
                source.extend_from_slice(part);
            } else {
                source.extend_from_slice(&SourceFile::decode_part(part, profile));
            }
        }
        Ok(Self {
            source,
            has_legacy_comments: true,
        })
    }

    fn in_one_encoding(source: Vec<u8>) -> Self {
        Self {
            source,
            has_legacy_comments: false,
        }
    }
}

/// How many of the bytes beyond ASCII in some parts of a file are UTF-8, and how many are not.
#[derive(Default)]
struct ByteCounts {
    utf8: usize,
    bad: usize,
}

impl ByteCounts {
    fn add(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            let valid = chunk.valid().bytes();
            self.utf8 += valid.filter(|byte| !byte.is_ascii()).count();
            self.bad += chunk.invalid().len();
        }
    }

    fn is_ascii(&self) -> bool {
        self.utf8 == 0 && self.bad == 0
    }
}

/// Whether the part of `lines` that matters to a program is evidently UTF-8.
fn is_utf8_but_for_comments(lines: &[u8], profile: &Encoding) -> bool {
    let mut code = ByteCounts::default();
    // By custom, the comments that a routine reads with `$TEXT` begin with two semicolons.
    let mut data = ByteCounts::default();
    let mut remarks = ByteCounts::default();
    for (region, range) in regions(lines, Literals::EndWithLine) {
        let part = &lines[range];
        match region {
            Region::Code | Region::Literal => code.add(part),
            Region::Comment if part.starts_with(b";;") => data.add(part),
            Region::Comment => remarks.add(part),
        }
    }

    let evidence = if code.is_ascii() { &data } else { &code };
    if evidence.bad > 0 || evidence.utf8 == 0 {
        return false;
    }
    // In an encoding such as EUC-JP, a short literal is often valid UTF-8 by chance. There the
    // comments count as stray only if their bad bytes are the fewer.
    let is_single_byte = profile.byte_characters().is_some();
    is_single_byte || data.bad + remarks.bad < evidence.utf8
}
