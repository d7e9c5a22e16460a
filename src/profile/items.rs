//! The tables and values of a profile's TOML. Each knows its place, so an error can point to it.

use std::borrow::Cow;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::document::Document;
use crate::charset::Algoref;
use crate::diagnostic::{
    Error, Expected, ProfileProblem, ProfileWarning, Result, Warning, nearest_name,
};

/// Owns the parsed TOML that each [`Table`] and [`Item`] borrows from.
pub(super) struct ParsedDocument<'d> {
    document: &'d Document,
    top: DeTable<'d>,
}

impl<'d> ParsedDocument<'d> {
    pub(super) fn parse(document: &'d Document) -> Result<Self> {
        match DeTable::parse(document.text()) {
            Ok(top) => Ok(Self {
                document,
                top: top.into_inner(),
            }),
            Err(error) => {
                // An error that the parser gives no place is shown at the start of the file.
                let span = error.span().unwrap_or(0..0);
                let problem = ProfileProblem::Syntax(error.message().to_owned());
                Err(document.error_at(span, problem))
            }
        }
    }

    pub(super) fn top_table(&self) -> Table<'_> {
        Table {
            document: self.document,
            entries: &self.top,
            offset: 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Table<'d> {
    document: &'d Document,
    entries: &'d DeTable<'d>,
    /// Where the table begins in the file.
    offset: usize,
}

impl<'d> Table<'d> {
    /// Its items, in the order of the file.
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

    /// The items of the table under `key`. There are none if the key is absent.
    pub(super) fn items_of(self, key: &str) -> Result<impl Iterator<Item = Item<'d>> + use<'d>> {
        let table = match self.get(key) {
            Some(item) => Some(item.table()?),
            None => None,
        };
        Ok(table.into_iter().flat_map(Table::items))
    }

    /// The item under `key`. If it is absent, the error points to a key that looks like a
    /// misspelling of it, or else shows `example` as a line to add.
    pub(super) fn required(self, key: &'static str, example: &'static str) -> Result<Item<'d>> {
        if let Some(item) = self.get(key) {
            return Ok(item);
        }
        let is_misspelling = |item: &Item| nearest_name(item.key(), [key]).is_some();
        match self.items().find(is_misspelling) {
            Some(item) => Err(item.unknown_key(&[key])),
            None => Err(self.error(ProfileProblem::MissingKey { key, example })),
        }
    }

    /// Fails at the first key that is not one of `keys`.
    pub(super) fn allow_only(self, keys: &[&'static str]) -> Result<()> {
        match self.items().find(|item| !keys.contains(&item.key())) {
            Some(item) => Err(item.unknown_key(keys)),
            None => Ok(()),
        }
    }

    /// An error that points to the start of the table.
    pub(super) fn error(self, problem: ProfileProblem) -> Error {
        self.document.error_at(self.offset..self.offset, problem)
    }
}

/// A value, with the key that it belongs to. The members of a list have the list's key.
///
/// Methods such as [`Self::string`] fail if the value is of another type. To ask what type it is,
/// use those such as [`Self::as_string`], because making an error takes a pass over the file.
#[derive(Clone, Copy)]
pub(super) struct Item<'d> {
    document: &'d Document,
    key: &'d Spanned<Cow<'d, str>>,
    value: &'d Spanned<DeValue<'d>>,
}

impl<'d> Item<'d> {
    pub(super) fn key(self) -> &'d str {
        self.key.get_ref()
    }

    pub(super) fn as_string(self) -> Option<&'d str> {
        self.value.get_ref().as_str()
    }

    pub(super) fn as_list(self) -> Option<Vec<Self>> {
        let values = self.value.get_ref().as_array()?;
        Some(values.iter().map(|value| Self { value, ..self }).collect())
    }

    pub(super) fn as_table(self) -> Option<Table<'d>> {
        Some(Table {
            document: self.document,
            entries: self.value.get_ref().as_table()?,
            offset: self.value.span().start,
        })
    }

    pub(super) fn string(self) -> Result<&'d str> {
        self.as_string()
            .ok_or_else(|| self.wrong_type(Expected::String))
    }

    pub(super) fn list(self) -> Result<Vec<Self>> {
        self.as_list()
            .ok_or_else(|| self.wrong_type(Expected::List))
    }

    pub(super) fn table(self) -> Result<Table<'d>> {
        self.as_table()
            .ok_or_else(|| self.wrong_type(Expected::Table))
    }

    pub(super) fn boolean(self) -> Result<bool> {
        let boolean = self.value.get_ref().as_bool();
        boolean.ok_or_else(|| self.wrong_type(Expected::Boolean))
    }

    pub(super) fn integer(self) -> Result<i64> {
        let Some(integer) = self.value.get_ref().as_integer() else {
            return Err(self.wrong_type(Expected::Integer));
        };
        i64::from_str_radix(integer.as_str(), integer.radix())
            .map_err(|_| self.error(ProfileProblem::NumberTooLarge))
    }

    /// The value that `choices` gives for this string, whose case is ignored.
    pub(super) fn one_of<T: Copy>(self, choices: &[(&'static str, T)]) -> Result<T> {
        let word = self.string()?;
        for &(name, value) in choices {
            if name.eq_ignore_ascii_case(word) {
                return Ok(value);
            }
        }
        let choices: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
        let nearest = nearest_name(word, choices.iter().copied());
        Err(self.error(ProfileProblem::NotOneOf { choices, nearest }))
    }

    /// Reads a reference to M code, such as `$$LABEL^ROUTINE`, or `None` for the empty string.
    /// `otherwise` is what the key takes besides a string, for the error to mention.
    pub(super) fn algoref(self, otherwise: Expected) -> Result<Option<Algoref>> {
        let text = self.string()?;
        if text.is_empty() {
            return Ok(None);
        }
        match Algoref::parse(text) {
            Some(algoref) => Ok(Some(algoref)),
            None => Err(self.error(ProfileProblem::NotARoutine { otherwise })),
        }
    }

    /// An error that points to the value.
    pub(super) fn error(self, problem: ProfileProblem) -> Error {
        self.document.error_at(self.value.span(), problem)
    }

    /// An error that points to the key.
    pub(super) fn key_error(self, problem: ProfileProblem) -> Error {
        self.document.error_at(self.key.span(), problem)
    }

    /// A warning that points to the value.
    pub(super) fn warning(self, slip: ProfileWarning) -> Warning {
        self.document.warning_at(self.value.span().start, slip)
    }

    /// A warning that points to the key.
    pub(super) fn key_warning(self, slip: ProfileWarning) -> Warning {
        self.document.warning_at(self.key.span().start, slip)
    }

    /// The error for a key that is not one of the `known` ones.
    pub(super) fn unknown_key(self, known: &[&'static str]) -> Error {
        self.key_error(ProfileProblem::UnknownKey {
            key: self.key().to_owned(),
            nearest: nearest_name(self.key(), known.iter().copied()),
            known: known.to_vec(),
        })
    }

    fn wrong_type(self, expected: Expected) -> Error {
        self.error(ProfileProblem::WrongType {
            key: self.key().to_owned(),
            expected,
            found: self.value.get_ref().type_str(),
        })
    }
}
