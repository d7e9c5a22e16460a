//! Finding an encoding by any of its names.

use super::{Codec, EastAsian, Encoding, SingleByte, Wide, tables};

/// Names in wide use that glibc lacks, with glibc's name for the same table.
const MORE_ALIASES: &[(&str, &str)] = &[
    ("MACROMAN", "MACINTOSH"),
    ("MS949", "CP949"),
    ("CP65001", "UTF-8"),
];

/// Each encoding with one that is often meant in its place.
const WIDER: &[(&str, &str)] = &[
    ("SHIFT_JIS", "CP932"),
    ("GB2312", "GBK"),
    ("GBK", "GB18030"),
    ("EUC-KR", "CP949"),
    ("ASCII", "UTF-8"),
    ("UCS-2", "UTF-16LE"),
    ("UCS-2BE", "UTF-16BE"),
    ("ISO-8859-1", "CP1252"),
];

/// Whether two names differ only in case, `-` and `_`.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    fn folded(name: &str) -> impl Iterator<Item = u8> {
        name.bytes()
            .filter(|byte| !matches!(byte, b'-' | b'_'))
            .map(|byte| byte.to_ascii_uppercase())
    }
    folded(one).eq(folded(other))
}

/// One of glibc's encodings.
#[derive(Clone, Copy)]
pub(crate) struct CatalogEntry {
    kind: &'static str,
    names: &'static str,
}

impl CatalogEntry {
    pub(crate) fn name(self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// The main name, then the aliases.
    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        let more = MORE_ALIASES
            .iter()
            .filter(move |(_, name)| *name == self.name());
        self.names.split(' ').chain(more.map(|&(alias, _)| alias))
    }

    fn load(self) -> Option<Encoding> {
        let name = self.name();
        let codec = match (self.kind, name) {
            ("absent", _) => return None,
            ("single", _) => Codec::SingleByte(Box::new(SingleByte::named(name)?)),
            (_, "UTF-8") => Codec::Utf8,
            (_, "ISO-2022-JP") => Codec::Iso2022Jp(Box::new(EastAsian::named("EUC-JP")?)),
            _ => Wide::named(name)
                .map(Codec::Wide)
                .or_else(|| Some(Codec::EastAsian(Box::new(EastAsian::named(name)?))))?,
        };
        Some(Encoding::new(name, codec))
    }
}

fn entries() -> impl Iterator<Item = CatalogEntry> {
    tables::NAMES
        .lines()
        .filter_map(|line| line.split_once(' '))
        .map(|(kind, names)| CatalogEntry { kind, names })
}

fn find(name: &str) -> Option<CatalogEntry> {
    let name = MORE_ALIASES
        .iter()
        .find(|(alias, _)| same_name(alias, name))
        .map_or(name, |(_, name)| name);
    entries().find(|entry| entry.names.split(' ').any(|known| same_name(known, name)))
}

/// Every encoding that can be converted.
pub(crate) fn catalog() -> impl Iterator<Item = CatalogEntry> {
    entries().filter(|entry| entry.kind != "absent")
}

impl Encoding {
    pub(crate) fn named(name: &str) -> Option<Self> {
        if same_name(name, "UTF-8") {
            Some(Self::utf8())
        } else {
            find(name)?.load()
        }
    }

    /// Whether `name` is one of the encodings that glibc converts and we do not.
    pub(crate) fn is_unsupported(name: &str) -> bool {
        find(name).is_some_and(|entry| entry.kind == "absent")
    }

    /// The encodings that are often meant in this one's place, nearest first.
    pub(crate) fn wider(&self) -> impl Iterator<Item = Self> {
        let next = |encoding: &Self| {
            Self::named(WIDER.iter().find(|(name, _)| *name == encoding.name())?.1)
        };
        std::iter::successors(next(self), next)
    }
}
