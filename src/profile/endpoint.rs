//! A name that stands where an encoding is wanted.

use std::ffi::OsStr;

use super::{Profile, library};
use crate::encoding::{Encoding, catalog};
use crate::error::{Error, Result, printable};

/// An encoding, or a profile with its own encoding.
#[derive(Clone)]
pub(crate) struct Endpoint {
    pub(crate) encoding: Encoding,
    pub(crate) profile: Option<Profile>,
}

impl Endpoint {
    pub(crate) fn named(name: &OsStr) -> Result<Self> {
        let text = name.to_string_lossy();
        if let Some(encoding) = Encoding::named(&text) {
            return Ok(Self { encoding, profile: None });
        }
        match Profile::find(name)? {
            Some(profile) => Ok(Self { encoding: profile.encoding.clone(), profile: Some(profile) }),
            None if Encoding::is_unsupported(&text) => Err(Error::usage(format!(
                "{} is not supported; iconv can convert it to and from UTF-8",
                printable(&*text)
            ))),
            None => Err(Error::usage(library::unknown(
                "encoding or profile",
                &text,
                catalog().flat_map(|entry| entry.names()),
            ))),
        }
    }

    /// What the profile wants known when its name is used for an encoding.
    pub(crate) fn note(&self) -> Option<&str> {
        self.profile.as_ref()?.encoding_note.as_deref()
    }
}
