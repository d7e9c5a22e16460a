//! A name that stands where an encoding is wanted.

use std::ffi::OsStr;
use std::sync::Arc;

use super::{CodeOptions, LineCode, Profile, library};
use crate::charset::{Charset, Codes, Conversions, Replacements, Rule};
use crate::diagnostic::{Concern, Error, OptionProblem, Result, Warning};
use crate::encoding::{Encoding, catalog, same_name};
use crate::lines::{LineOptions, is_auto};
use crate::stream::Reporter;

/// An encoding, or a profile with its own encoding.
#[derive(Clone)]
pub(crate) struct EncodingOrProfile {
    pub(crate) encoding: Encoding,
    pub(crate) profile: Option<Profile>,
}

impl EncodingOrProfile {
    pub(crate) fn named(name: &OsStr) -> Result<Self> {
        let text = name.to_string_lossy();
        if let Some(encoding) = Encoding::named(&text) {
            return Ok(Self {
                encoding,
                profile: None,
            });
        }
        match Profile::find(name)? {
            Some(profile) => Ok(Self {
                encoding: profile.charset.codes.encoding.clone(),
                profile: Some(profile),
            }),
            None if ["UTF-8-SIG", "UTF-8-BOM"]
                .iter()
                .any(|marked| same_name(marked, &text)) =>
            {
                Err(Error::usage(OptionProblem::MarkedUtf8))
            }
            None if Encoding::is_unsupported(&text) => {
                Err(Error::usage(OptionProblem::UnsupportedEncoding {
                    name: text.into(),
                }))
            }
            None => {
                let nearest = library::nearest(&text, catalog().flat_map(|entry| entry.names()));
                Err(Error::usage(OptionProblem::UnknownEncodingOrProfile {
                    name: text.into(),
                    nearest,
                }))
            }
        }
    }

    pub(crate) fn utf8() -> Self {
        Self {
            encoding: Encoding::utf8(),
            profile: None,
        }
    }

    pub(crate) fn encoding_named(name: &OsStr, reporter: &Reporter) -> Result<Encoding> {
        let endpoint = Self::named(name)?;
        endpoint
            .warnings()
            .into_iter()
            .for_each(|warning| reporter.warn(warning));
        Ok(endpoint.encoding)
    }

    /// How to read lines in the encoding that the user has `named`, for this `profile`.
    pub(crate) fn line_options(
        named: Option<&OsStr>,
        profile: &Profile,
        is_zero_terminated: bool,
        reporter: &Reporter,
    ) -> Result<LineOptions> {
        let encoding = named
            .filter(|_| !is_auto(named))
            .map(|name| Self::encoding_named(name, reporter))
            .transpose()?;
        let mut options = LineOptions::new(encoding, &profile.charset.codes, is_zero_terminated);
        options.detects = is_auto(named);
        Ok(options)
    }

    pub(crate) fn charset(&self) -> Option<&Charset> {
        self.profile.as_ref().map(|profile| &*profile.charset)
    }

    /// `from`'s OUTPUT for `to`, or else `to`'s INPUT for `from`: a table, or code for each line.
    pub(crate) fn conversion(
        from: &Self,
        to: &Self,
        options: &CodeOptions,
    ) -> Result<(Replacements, Option<LineCode>)> {
        let output = from.profile.as_ref().and_then(|profile| {
            Some((
                profile,
                to.pick(&profile.charset.output)?,
                [None, Some(to.codes())],
            ))
        });
        let input = || {
            to.profile.as_ref().and_then(|profile| {
                Some((
                    profile,
                    from.pick(&profile.charset.input)?,
                    [Some(from.codes()), None],
                ))
            })
        };
        Ok(match output.or_else(input) {
            Some((_, Rule::Listed(table), _)) => (table.clone(), None),
            Some((profile, Rule::Routine(algoref), sets)) => (
                Replacements::new(),
                Some(
                    profile
                        .runtime(options)
                        .algoref_code(algoref)?
                        .between(sets),
                ),
            ),
            None => Default::default(),
        })
    }

    /// A set that has this one's codes.
    fn codes(&self) -> Arc<Charset> {
        let plain = || {
            Arc::new(Charset::with_ascii_classes(
                self.encoding.name(),
                Codes::new(self.encoding.clone(), None),
            ))
        };
        self.profile
            .as_ref()
            .map_or_else(plain, |profile| Arc::clone(&profile.charset))
    }

    /// The conversion that names this profile, or else another name for its encoding.
    fn pick<'c>(&self, conversions: &'c Conversions) -> Option<&'c Rule<Replacements>> {
        let by_name = conversions.iter().find(|(name, _)| {
            self.charset()
                .is_some_and(|charset| charset.is_called(name))
        });
        let has_same_encoding = |name: &str| {
            Self::named(name.as_ref())
                .is_ok_and(|other| same_name(other.encoding.name(), self.encoding.name()))
        };
        by_name
            .or_else(|| conversions.iter().find(|(name, _)| has_same_encoding(name)))
            .map(|(_, rule)| rule)
    }

    /// Any slips in the profile, and what it wants known when its name is used for an encoding.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let Some(profile) = &self.profile else {
            return Vec::new();
        };
        let note = profile
            .encoding_note
            .clone()
            .map(|note| Warning::new(Concern::EncodingNote(note)));
        profile.slips.iter().cloned().chain(note).collect()
    }
}
