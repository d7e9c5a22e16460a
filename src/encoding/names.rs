//! Finding an encoding by any of its names.

use super::codec::Codec;
use super::definition::Encoding;
use super::east_asian::EastAsian;
use super::single_byte::SingleByte;
use super::tables;
use super::wide::Wide;

/// Names in wide use that glibc lacks, each with glibc's name for the same table.
const MORE_ALIASES: &[(&str, &str)] = &[
    ("MACROMAN", "MACINTOSH"),
    ("MS949", "CP949"),
    ("CP65001", "UTF-8"),
];

/// Returns the encoding that is often meant by those who say `name`, and has more characters.
fn wider_name(name: &str) -> Option<&'static str> {
    match name {
        "SHIFT_JIS" => Some("CP932"),
        "GB2312" => Some("GBK"),
        "GBK" => Some("GB18030"),
        "EUC-KR" => Some("CP949"),
        "ASCII" => Some("UTF-8"),
        "UCS-2" => Some("UTF-16LE"),
        "UCS-2BE" => Some("UTF-16BE"),
        "ISO-8859-1" => Some("CP1252"),
        _ => None,
    }
}

/// Returns whether two names differ only in case, `-` and `_`.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    fn folded(name: &str) -> impl Iterator<Item = u8> {
        name.bytes()
            .filter(|byte| !matches!(byte, b'-' | b'_'))
            .map(|byte| byte.to_ascii_uppercase())
    }
    folded(one).eq(folded(other))
}

/// How one of glibc's encodings is converted here, if at all.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Support {
    SingleByte,
    MultiByte,
    Absent,
}

/// One of glibc's encodings, as a line of `tables/names.txt` describes it.
#[derive(Clone, Copy)]
pub(crate) struct CatalogEntry {
    support: Support,
    /// The main name and then glibc's aliases, between spaces.
    glibc_names: &'static str,
}

impl CatalogEntry {
    fn parse(line: &'static str) -> Self {
        let (support, glibc_names) = match line.split_once(' ') {
            Some(("single", names)) => (Support::SingleByte, names),
            Some(("multi", names)) => (Support::MultiByte, names),
            Some(("absent", names)) => (Support::Absent, names),
            _ => unreachable!("the generator writes no such line: {line}"),
        };
        Self {
            support,
            glibc_names,
        }
    }

    /// Returns the main name.
    pub(crate) fn name(self) -> &'static str {
        match self.glibc_names.split_once(' ') {
            Some((name, _aliases)) => name,
            None => self.glibc_names,
        }
    }

    /// Yields the main name, and then the aliases.
    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        let more_aliases = MORE_ALIASES
            .iter()
            .filter(move |(_, name)| *name == self.name())
            .map(|&(alias, _)| alias);
        self.glibc_names.split(' ').chain(more_aliases)
    }

    fn load(self) -> Option<Encoding> {
        let name = self.name();
        let codec = match self.support {
            Support::SingleByte => Codec::SingleByte(Box::new(SingleByte::named(name)?)),
            Support::MultiByte => multi_byte_codec(name)?,
            Support::Absent => return None,
        };
        Some(Encoding::new(name, codec))
    }
}

fn multi_byte_codec(name: &str) -> Option<Codec> {
    let codec = if name == "UTF-8" {
        Codec::Utf8
    } else if name == "ISO-2022-JP" {
        Codec::Iso2022Jp(Box::new(EastAsian::named("EUC-JP")?))
    } else if let Some(wide) = Wide::named(name) {
        Codec::Wide(wide)
    } else {
        Codec::EastAsian(Box::new(EastAsian::named(name)?))
    };
    Some(codec)
}

fn entries() -> impl Iterator<Item = CatalogEntry> {
    tables::NAMES.lines().map(CatalogEntry::parse)
}

fn find(name: &str) -> Option<CatalogEntry> {
    let name = match MORE_ALIASES
        .iter()
        .find(|(alias, _)| same_name(alias, name))
    {
        Some((_, glibc_name)) => glibc_name,
        None => name,
    };
    entries().find(|entry| {
        let mut known_names = entry.glibc_names.split(' ');
        known_names.any(|known| same_name(known, name))
    })
}

/// Yields every encoding that can be converted.
pub(crate) fn catalog() -> impl Iterator<Item = CatalogEntry> {
    entries().filter(|entry| entry.support != Support::Absent)
}

impl Encoding {
    /// Loads the encoding that has `name` as its main name or as an alias.
    pub(crate) fn named(name: &str) -> Option<Self> {
        // The most common name is spared the search.
        if same_name(name, "UTF-8") {
            return Some(Self::utf8());
        }
        find(name)?.load()
    }

    /// Returns whether `name` is an encoding that glibc converts and mcharset does not.
    pub(crate) fn is_unsupported(name: &str) -> bool {
        find(name).is_some_and(|entry| entry.support == Support::Absent)
    }

    /// Yields the encodings that are often meant in this one's place, nearest first. For GB2312
    /// they are GBK and GB18030.
    pub(crate) fn wider(&self) -> impl Iterator<Item = Self> {
        let next = |encoding: &Self| Self::named(wider_name(encoding.name())?);
        std::iter::successors(next(self), next)
    }
}
