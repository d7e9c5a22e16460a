//! A profile's TOML, read so that every fault can be shown where it stands.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::charset::Algoref;
use crate::encoding::read_document;
use crate::error::{Error, Result, excerpt, path_name, printable, suggestion};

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
        Self { name: format!("profiles/{file}"), path: None, text: text.into() }
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        Ok(Self { name: path_name(path), path: Some(path.to_owned()), text: read_document(path)?.into() })
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn folder(&self) -> Option<&Path> {
        self.path.as_ref()?.parent().map(|folder| if folder == "" { Path::new(".") } else { folder })
    }

    /// The same for one file however it was reached.
    pub(super) fn identity(&self) -> String {
        self.path.as_ref().and_then(|path| path.canonicalize().ok()).map_or(self.name.clone(), |path| path_name(&path))
    }

    pub(super) fn parse(&self) -> Result<Parsed<'_>> {
        let top =
            DeTable::parse(&self.text).map_err(|error| self.fault(error.span().unwrap_or(0..0), error.message()))?;
        Ok(Parsed { document: self, top: top.into_inner() })
    }

    fn fault(&self, span: Range<usize>, message: impl Display) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let (line, column) = (before.split('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count() + 1);
        Error::usage(format!("{}:{line}:{column}: {message}\n{}", self.name, excerpt(&self.text, Some(1), span)))
    }
}

impl Parsed<'_> {
    pub(super) fn table(&self) -> Table<'_> {
        Table { document: self.document, entries: &self.top, start: 0 }
    }
}

impl<'d> Table<'d> {
    /// In the order of the file.
    pub(super) fn items(self) -> impl Iterator<Item = Item<'d>> {
        self.entries.iter().map(move |(key, value)| Item { document: self.document, key, value })
    }

    pub(super) fn get(self, key: &str) -> Option<Item<'d>> {
        self.items().find(|item| item.key() == key)
    }

    /// The items of the table under `key`, if there is one.
    pub(super) fn items_of(self, key: &str) -> Result<impl Iterator<Item = Item<'d>> + use<'d>> {
        Ok(self.get(key).map(Item::table).transpose()?.into_iter().flat_map(Table::items))
    }

    pub(super) fn fault(self, message: impl Display) -> Error {
        self.document.fault(self.start..self.start, message)
    }

    pub(super) fn required(self, key: &str, example: &str) -> Result<Item<'d>> {
        let misspelt = self.items().find(|item| !suggestion(item.key(), [key]).is_empty());
        self.get(key).ok_or_else(|| match misspelt {
            Some(item) => item.unknown_key(&[key]),
            None => self.fault(format!("'{key}' is missing; add a line such as {example}")),
        })
    }

    pub(super) fn allow_only(self, keys: &[&str]) -> Result<()> {
        self.items().find(|item| !keys.contains(&item.key())).map_or(Ok(()), |item| Err(item.unknown_key(keys)))
    }
}

impl<'d> Item<'d> {
    pub(super) fn key(self) -> &'d str {
        self.key.get_ref()
    }

    pub(super) fn fault(self, message: impl Display) -> Error {
        self.document.fault(self.value.span(), message)
    }

    pub(super) fn key_fault(self, message: impl Display) -> Error {
        self.document.fault(self.key.span(), message)
    }

    pub(super) fn unknown_key(self, keys: &[&str]) -> Error {
        let hint = Some(suggestion(self.key(), keys.iter().copied())).filter(|hint| !hint.is_empty());
        let hint = hint.unwrap_or_else(|| format!("; the keys here are {}", keys.join(", ")));
        self.key_fault(format!("unknown key '{}'{hint}", printable(self.key())))
    }

    fn expected(self, what: &str) -> Error {
        self.fault(format!(
            "'{}' takes {what} here, not this {}",
            printable(self.key()),
            self.value.get_ref().type_str()
        ))
    }

    pub(super) fn string(self) -> Result<&'d str> {
        self.value.get_ref().as_str().ok_or_else(|| self.expected("a string"))
    }

    pub(super) fn is_string(self) -> bool {
        self.value.get_ref().is_str()
    }

    pub(super) fn one_of<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let (word, words) = (self.string()?, choices.iter().map(|choice| choice.0));
        let choice = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(word));
        let fault = || {
            self.fault(format!(
                "this is one of {}{}",
                words.clone().collect::<Vec<_>>().join(", "),
                suggestion(word, words.clone())
            ))
        };
        choice.map(|choice| choice.1).ok_or_else(fault)
    }

    /// A reference to M code, or nothing for the empty string. `otherwise` is what else may stand here.
    pub(super) fn algoref(self, otherwise: &str) -> Result<Option<Algoref>> {
        let fault = || {
            self.fault(format!("a string here calls M code, as \"$$LABEL^ROUTINE\" does; otherwise give {otherwise}"))
        };
        Some(self.string()?)
            .filter(|text| !text.is_empty())
            .map(|text| Algoref::parse(text).ok_or_else(fault))
            .transpose()
    }

    pub(super) fn boolean(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub(super) fn integer(self) -> Result<i64> {
        let integer = self.value.get_ref().as_integer().ok_or_else(|| self.expected("a whole number"))?;
        i64::from_str_radix(integer.as_str(), integer.radix()).map_err(|_| self.fault("this number is too large"))
    }

    pub(super) fn list(self) -> Result<Vec<Self>> {
        let values = self.value.get_ref().as_array().ok_or_else(|| self.expected("a list"))?;
        Ok(values.iter().map(|value| Self { value, ..self }).collect())
    }

    pub(super) fn table(self) -> Result<Table<'d>> {
        let entries = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        Ok(Table { document: self.document, entries, start: self.value.span().start })
    }
}
