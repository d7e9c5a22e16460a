//! Resolves a name that is given where an encoding is wanted, and that may be a profile's.

use std::ffi::OsStr;
use std::sync::Arc;

use super::library;
use super::line_code::LineCode;
use super::resolved::Profile;
use super::runtime::Runtime;
use crate::charset::{Charset, CodeTable, Conversions, Replacements, Rule};
use crate::diagnostic::{Concern, Error, OptionProblem, Result, Warning};
use crate::encoding::{Encoding, catalog, same_name};
use crate::lines::{LineOptions, is_auto};
use crate::m::Direction;
use crate::stream::Reporter;

/// An encoding, and the profile that it came from if a profile was named.
#[derive(Clone)]
pub(crate) struct EncodingOrProfile {
    pub(crate) encoding: Encoding,
    pub(crate) profile: Option<Profile>,
}

impl EncodingOrProfile {
    /// Looks `name` up among the encodings, and then among the profiles.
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
            None => Err(Error::usage(unknown_name_problem(text.into_owned()))),
        }
    }

    pub(crate) fn utf8() -> Self {
        Self {
            encoding: Encoding::utf8(),
            profile: None,
        }
    }

    /// The encoding that `name` means. If that is a profile's, `reporter` gets its warnings.
    pub(crate) fn encoding_named(name: &OsStr, reporter: &Reporter) -> Result<Encoding> {
        let found = Self::named(name)?;
        for warning in found.warnings() {
            reporter.warn(warning);
        }
        Ok(found.encoding)
    }

    /// How to read lines in the encoding that the user has `named`, for this `profile`.
    pub(crate) fn line_options(
        named: Option<&OsStr>,
        profile: &Profile,
        is_zero_terminated: bool,
        reporter: &Reporter,
    ) -> Result<LineOptions> {
        let detects = is_auto(named);
        let encoding = match named {
            Some(name) if !detects => Some(Self::encoding_named(name, reporter)?),
            _ => None,
        };
        let mut options = LineOptions::new(encoding, &profile.charset.codes, is_zero_terminated);
        options.detects = detects;
        Ok(options)
    }

    pub(crate) fn charset(&self) -> Option<&Charset> {
        self.profile.as_ref().map(|profile| &*profile.charset)
    }

    /// The conversion that the profiles give for going `from` one set `to` another.
    ///
    /// That is the `[output]` entry of `from` for `to`, or else the `[input]` entry of `to` for
    /// `from`. It is either a table of replacements or code to run for each line. With no entry,
    /// the table is empty and there is no code.
    pub(crate) fn conversion(
        from: &Self,
        to: &Self,
        runtime_of: &dyn Fn(&Profile) -> Result<Runtime>,
    ) -> Result<(Replacements, Option<LineCode>)> {
        for (direction, own, other) in [(Direction::Output, from, to), (Direction::Input, to, from)]
        {
            let Some(profile) = &own.profile else {
                continue;
            };
            let conversions = match direction {
                Direction::Input => &profile.charset.input,
                Direction::Output => &profile.charset.output,
            };
            match other.find_rule_in(conversions) {
                Some(Rule::Listed(table)) => return Ok((table.clone(), None)),
                Some(Rule::Routine(algoref)) => {
                    let runtime = runtime_of(profile)?;
                    let code = runtime.conversion_code(algoref, direction, other.to_charset())?;
                    return Ok((Replacements::new(), Some(code)));
                }
                None => {}
            }
        }
        Ok((Replacements::new(), None))
    }

    /// The profile's character set, or for a bare encoding a plain one with that encoding's codes.
    pub(super) fn to_charset(&self) -> Arc<Charset> {
        if let Some(profile) = &self.profile {
            return Arc::clone(&profile.charset);
        }
        let codes = CodeTable::new(self.encoding.clone(), None);
        Arc::new(Charset::with_ascii_classes(self.encoding.name(), codes))
    }

    /// The rule that is listed under this profile's name, or else under any name for its encoding.
    fn find_rule_in<'c>(&self, conversions: &'c Conversions) -> Option<&'c Rule<Replacements>> {
        if let Some(charset) = self.charset()
            && let Some((_, rule)) = conversions.iter().find(|(name, _)| charset.is_called(name))
        {
            return Some(rule);
        }
        for (name, rule) in conversions {
            if let Ok(other) = Self::named(name.as_ref())
                && same_name(other.encoding.name(), self.encoding.name())
            {
                return Some(rule);
            }
        }
        None
    }

    /// The warnings for using the profile as an encoding: its slips, and its `encoding-note`.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let Some(profile) = &self.profile else {
            return Vec::new();
        };
        let mut warnings = profile.slips.clone();
        if let Some(note) = &profile.encoding_note {
            warnings.push(Warning::new(Concern::EncodingNote(note.clone())));
        }
        warnings
    }
}

/// The most helpful thing to say of a `name` that is neither an encoding's nor a profile's.
fn unknown_name_problem(name: String) -> OptionProblem {
    if same_name("UTF-8-SIG", &name) || same_name("UTF-8-BOM", &name) {
        return OptionProblem::MarkedUtf8;
    }
    if Encoding::is_unsupported(&name) {
        return OptionProblem::UnsupportedEncoding { name };
    }
    let encoding_names = catalog().flat_map(|entry| entry.names());
    let nearest = library::nearest_known_name(&name, encoding_names);
    OptionProblem::UnknownEncodingOrProfile { name, nearest }
}
