//! A profile's TOML, read so that every fault can be shown where it stands.

use std::borrow::Cow;

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::charset::Algoref;
use crate::diagnostic::{
    Concern, Error, Expected, Place, Problem, ProfileProblem, ProfileSlip, Result, Warning,
    nearest_name,
};
use crate::encoding::read_document;
use crate::show::{excerpt, path_name};

/// The text of one profile file.
pub(super) struct Document {
    name: String,
    /// Nothing for a built-in profile.
    path: Option<PathBuf>,
    text: Cow<'static, str>,
}

pub(super) struct Parsed<'d> {
    document: &'d Document,
    top: DeTable<'d>,
}

#[derive(Clone, Copy)]
pub(super) struct Table<'d> {
    document: &'d Document,
    entries: &'d DeTable<'d>,
    start: usize,
}

/// A value, with the key that it belongs to.
#[derive(Clone, Copy)]
pub(super) struct Item<'d> {
    document: &'d Document,
    key: &'d Spanned<Cow<'d, str>>,
    value: &'d Spanned<DeValue<'d>>,
}

impl Document {
    pub(super) fn built_in(file: &str, text: &'static str) -> Self {
        Self {
            name: format!("profiles/{file}"),
            path: None,
            text: text.into(),
        }
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        Ok(Self {
            name: path_name(path),
            path: Some(path.to_owned()),
            text: read_document(path)?.into(),
        })
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn folder(&self) -> Option<&Path> {
        self.path
            .as_ref()?
            .parent()
            .map(|folder| if folder == "" { Path::new(".") } else { folder })
    }

    /// The same for one file however it was reached.
    pub(super) fn identity(&self) -> String {
        self.path
            .as_ref()
            .and_then(|path| path.canonicalize().ok())
            .map_or(self.name.clone(), |path| path_name(&path))
    }

    pub(super) fn parse(&self) -> Result<Parsed<'_>> {
        let top = DeTable::parse(&self.text).map_err(|error| {
            self.fault(
                error.span().unwrap_or(0..0),
                ProfileProblem::Syntax(error.message().to_owned()),
            )
        })?;
        Ok(Parsed {
            document: self,
            top: top.into_inner(),
        })
    }

    fn place(&self, offset: usize) -> Place {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.split('\n').count();
        let column = before
            .chars()
            .rev()
            .take_while(|&character| character != '\n')
            .count()
            + 1;
        Place::position(line as u64, column as u64)
    }

    fn slip(&self, offset: usize, slip: ProfileSlip) -> Warning {
        Concern::ProfileSlip(slip)
            .about(&self.name)
            .at(self.place(offset))
    }

    fn fault(&self, span: Range<usize>, problem: ProfileProblem) -> Error {
        let place = self.place(span.start);
        let shown = excerpt(&self.text, Some(1), span);
        Error::usage(Problem::Profile(problem, Some(shown)))
            .in_file(&self.name)
            .at(place)
    }
}

impl Parsed<'_> {
    pub(super) fn table(&self) -> Table<'_> {
        Table {
            document: self.document,
            entries: &self.top,
            start: 0,
        }
    }
}

impl<'d> Table<'d> {
    /// In the order of the file.
    pub(super) fn items(self) -> impl Iterator<Item = Item<'d>> {
        self.entries.iter().map(move |(key, value)| Item {
            document: self.document,
            key,
            value,
        })
    }

    pub(super) fn get(self, key: &str) -> Option<Item<'d>> {
        self.items().find(|item| item.key() == key)
    }

    /// The items of the table under `key`, if there is one.
    pub(super) fn items_of(self, key: &str) -> Result<impl Iterator<Item = Item<'d>> + use<'d>> {
        Ok(self
            .get(key)
            .map(Item::table)
            .transpose()?
            .into_iter()
            .flat_map(Table::items))
    }

    pub(super) fn fault(self, problem: ProfileProblem) -> Error {
        self.document.fault(self.start..self.start, problem)
    }

    pub(super) fn required(self, key: &'static str, example: &'static str) -> Result<Item<'d>> {
        let misspelt = self
            .items()
            .find(|item| nearest_name(item.key(), [key]).is_some());
        self.get(key).ok_or_else(|| match misspelt {
            Some(item) => item.unknown_key(&[key]),
            None => self.fault(ProfileProblem::MissingKey { key, example }),
        })
    }

    pub(super) fn allow_only(self, keys: &[&'static str]) -> Result<()> {
        self.items()
            .find(|item| !keys.contains(&item.key()))
            .map_or(Ok(()), |item| Err(item.unknown_key(keys)))
    }
}

impl<'d> Item<'d> {
    pub(super) fn key(self) -> &'d str {
        self.key.get_ref()
    }

    pub(super) fn fault(self, problem: ProfileProblem) -> Error {
        self.document.fault(self.value.span(), problem)
    }

    pub(super) fn key_fault(self, problem: ProfileProblem) -> Error {
        self.document.fault(self.key.span(), problem)
    }

    pub(super) fn slip(self, slip: ProfileSlip) -> Warning {
        self.document.slip(self.value.span().start, slip)
    }

    pub(super) fn key_slip(self, slip: ProfileSlip) -> Warning {
        self.document.slip(self.key.span().start, slip)
    }

    pub(super) fn unknown_key(self, keys: &[&'static str]) -> Error {
        let nearest = nearest_name(self.key(), keys.iter().copied());
        self.key_fault(ProfileProblem::UnknownKey {
            key: self.key().to_owned(),
            nearest,
            known: keys.to_vec(),
        })
    }

    fn expected(self, expected: Expected) -> Error {
        let found = self.value.get_ref().type_str();
        self.fault(ProfileProblem::WrongType {
            key: self.key().to_owned(),
            expected,
            found,
        })
    }

    pub(super) fn string(self) -> Result<&'d str> {
        self.as_string()
            .ok_or_else(|| self.expected(Expected::String))
    }

    /// Use this and its kin to ask what a value is. An error takes a pass over the file to make, to find its line.
    pub(super) fn as_string(self) -> Option<&'d str> {
        self.value.get_ref().as_str()
    }

    pub(super) fn is_string(self) -> bool {
        self.as_string().is_some()
    }

    pub(super) fn one_of<T: Copy>(self, choices: &[(&'static str, T)]) -> Result<T> {
        let word = self.string()?;
        if let Some(&(_, value)) = choices
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(word))
        {
            return Ok(value);
        }
        let choices: Vec<&str> = choices.iter().map(|&(known, _)| known).collect();
        let nearest = nearest_name(word, choices.iter().copied());
        Err(self.fault(ProfileProblem::NotOneOf { choices, nearest }))
    }

    /// A reference to M code, or nothing for the empty string. `otherwise` is what else may stand here.
    pub(super) fn algoref(self, otherwise: Expected) -> Result<Option<Algoref>> {
        let fault = || self.fault(ProfileProblem::NotARoutine { otherwise });
        Some(self.string()?)
            .filter(|text| !text.is_empty())
            .map(|text| Algoref::parse(text).ok_or_else(fault))
            .transpose()
    }

    pub(super) fn boolean(self) -> Result<bool> {
        self.value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.expected(Expected::Boolean))
    }

    pub(super) fn integer(self) -> Result<i64> {
        let integer = self
            .value
            .get_ref()
            .as_integer()
            .ok_or_else(|| self.expected(Expected::Integer))?;
        i64::from_str_radix(integer.as_str(), integer.radix())
            .map_err(|_| self.fault(ProfileProblem::NumberTooLarge))
    }

    pub(super) fn list(self) -> Result<Vec<Self>> {
        self.as_list().ok_or_else(|| self.expected(Expected::List))
    }

    pub(super) fn as_list(self) -> Option<Vec<Self>> {
        let values = self.value.get_ref().as_array()?;
        Some(values.iter().map(|value| Self { value, ..self }).collect())
    }

    pub(super) fn table(self) -> Result<Table<'d>> {
        self.as_table()
            .ok_or_else(|| self.expected(Expected::Table))
    }

    pub(super) fn as_table(self) -> Option<Table<'d>> {
        let entries = self.value.get_ref().as_table()?;
        Some(Table {
            document: self.document,
            entries,
            start: self.value.span().start,
        })
    }
}
