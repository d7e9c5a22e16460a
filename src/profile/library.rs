//! Where profile files are found: built in, by path, beside an heir, or on `MCHARSET_PATH`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::document::Document;
use crate::diagnostic::{ProfileProblem, Result, nearest_name};
use crate::encoding::same_name;

macro_rules! embed {
    ($($file:literal),* $(,)?) => { &[$(($file, include_str!(concat!("../../profiles/", $file)))),*] };
}

const BUILT_IN: &[(&str, &str)] = embed![
    "utf-8.toml",
    "utf-16.toml",
    "ascii.toml",
    "m.toml",
    "iso-8859-usa.toml",
    "iso-8859-usa-m.toml",
    "jis90.toml",
    "dos.toml",
    "dec.toml",
    "macintosh.toml",
    "ebcdic.toml",
    "nocase.toml",
    "french.toml",
];

fn is_profile_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn files(beside: Option<&Path>) -> impl Iterator<Item = PathBuf> + use<> {
    let search_path = std::env::var_os("MCHARSET_PATH").unwrap_or_default();
    let folders: Vec<PathBuf> = beside
        .map(Path::to_owned)
        .into_iter()
        .chain(std::env::split_paths(&search_path))
        .collect();
    folders.into_iter().flat_map(|folder| {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = entries
            .map(|entry| entry.path())
            .filter(|path| is_profile_file(path))
            .collect();
        paths.sort();
        paths
    })
}

fn built_in() -> impl Iterator<Item = Document> {
    BUILT_IN
        .iter()
        .map(|&(file, text)| Document::built_in(file, text))
}

pub(super) fn all(beside: Option<&Path>) -> impl Iterator<Item = Result<Document>> + use<> {
    built_in()
        .map(Ok)
        .chain(files(beside).map(|path| Document::read(&path)))
}

/// The name and aliases that a document declares. Any fault is left for when it is loaded.
fn names_in(document: &Document) -> Vec<String> {
    let Ok(parsed) = document.parse() else {
        return Vec::new();
    };
    let aliases = parsed
        .table()
        .get("aliases")
        .and_then(|item| item.list().ok())
        .unwrap_or_default();
    parsed
        .table()
        .get("name")
        .into_iter()
        .chain(aliases)
        .filter_map(|item| Some(item.string().ok()?.to_owned()))
        .collect()
}

/// Built-in names come first, so that no file or variable changes what they mean.
pub(super) fn find(name: &OsStr, beside: Option<&Path>) -> Result<Option<Document>> {
    let path = beside.unwrap_or(Path::new("")).join(name);
    if let Some(name) = name.to_str().filter(|_| !is_profile_file(&path)) {
        let is_stem = |file: &Path| {
            file.file_stem()
                .and_then(OsStr::to_str)
                .is_some_and(|stem| same_name(stem, name))
        };
        let declares = |document: &Document| {
            names_in(document)
                .iter()
                .any(|declared| same_name(declared, name))
        };
        let by_stem = BUILT_IN.iter().find(|(file, _)| is_stem(Path::new(file)));
        let by_stem = by_stem.map(|&(file, text)| Document::built_in(file, text));
        if let Some(document) = by_stem.or_else(|| all(beside).flatten().find(declares)) {
            return Ok(Some(document));
        }
        // A file too broken to declare its name is still found, and its fault shown.
        if let Some(file) = files(beside).find(|file| is_stem(file)) {
            return Document::read(&file).map(Some);
        }
        if !name.contains('/') || !path.exists() {
            return Ok(None);
        }
    }
    Document::read(&path).map(Some)
}

/// The name of a profile, or one of `others`, that the unknown `name` may be a misspelling of.
pub(super) fn nearest(
    name: &str,
    others: impl IntoIterator<Item = &'static str>,
) -> Option<String> {
    let mut known: Vec<String> = others.into_iter().map(str::to_owned).collect();
    known.extend(all(None).flatten().flat_map(|document| names_in(&document)));
    nearest_name(name, known.iter().map(String::as_str))
}

pub(super) fn unknown(name: &str) -> ProfileProblem {
    ProfileProblem::UnknownProfile {
        name: name.to_owned(),
        nearest: nearest(name, []),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_file_in_the_profiles_folder_is_built_in() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/profiles")).unwrap();
        for entry in folder {
            let file = entry.unwrap().file_name();
            assert!(
                super::BUILT_IN.iter().any(|(name, _)| file == *name),
                "{file:?}"
            );
        }
    }
}
