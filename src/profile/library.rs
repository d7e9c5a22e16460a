//! Finds profile files: those built into the program, and those on disk.
//!
//! The folders on disk are those of `MCHARSET_PATH`. When one profile extends another, the folder
//! of the extending file is searched before them. That is the `own_folder` of the functions here.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use super::document::Document;
use super::items::{Item, ParsedDocument};
use crate::diagnostic::{ProfileProblem, Result, nearest_name};
use crate::encoding::same_name;

macro_rules! embed {
    ($($file:literal),* $(,)?) => {
        &[$(($file, include_str!(concat!("../../profiles/", $file)))),*]
    };
}

/// The file name and the text of each profile in the `profiles` folder.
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

/// Finds the profile file that `name` means. A name that ends in `.toml` is a path. Any other is
/// looked up as a profile's name, and is taken as a path only if that fails and it has a slash.
pub(super) fn find(name: &OsStr, own_folder: Option<&Path>) -> Result<Option<Document>> {
    let path = own_folder.unwrap_or(Path::new("")).join(name);
    if !is_profile_file(&path)
        && let Some(name) = name.to_str()
    {
        if let Some(document) = find_by_name(name, own_folder)? {
            return Ok(Some(document));
        }
        if !name.contains('/') || !path.exists() {
            return Ok(None);
        }
    }
    Document::read(&path).map(Some)
}

/// Built-in profiles come first, so that no file or variable changes what their names mean.
fn find_by_name(name: &str, own_folder: Option<&Path>) -> Result<Option<Document>> {
    // A built-in file's own name is tried first, as that needs no parsing.
    for &(file_name, text) in BUILT_IN {
        if has_stem(Path::new(file_name), name) {
            return Ok(Some(Document::built_in(file_name, text)));
        }
    }
    for document in all(own_folder).filter_map(Result::ok) {
        if declared_names(&document)
            .iter()
            .any(|declared| same_name(declared, name))
        {
            return Ok(Some(document));
        }
    }
    // A file that is too broken to declare its name is still found, so that its fault is shown.
    match files_on_disk(own_folder).find(|file| has_stem(file, name)) {
        Some(file) => Document::read(&file).map(Some),
        None => Ok(None),
    }
}

/// Every profile file, in the order of the search.
pub(super) fn all(own_folder: Option<&Path>) -> impl Iterator<Item = Result<Document>> + use<> {
    let built_in = BUILT_IN
        .iter()
        .map(|&(file_name, text)| Ok(Document::built_in(file_name, text)));
    built_in.chain(files_on_disk(own_folder).map(|path| Document::read(&path)))
}

fn files_on_disk(own_folder: Option<&Path>) -> impl Iterator<Item = PathBuf> + use<> {
    let mut folders = Vec::from_iter(own_folder.map(Path::to_owned));
    if let Some(search_path) = std::env::var_os("MCHARSET_PATH") {
        folders.extend(std::env::split_paths(&search_path));
    }
    folders
        .into_iter()
        .flat_map(|folder| sorted_paths_in(&folder))
        .filter(|path| is_profile_file(path))
}

/// The paths in `folder`, sorted so that a search finds the same file on every system. A folder
/// that cannot be read has none.
pub(super) fn sorted_paths_in(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = folder.read_dir() else {
        return Vec::new();
    };
    let mut paths: Vec<PathBuf> = entries
        .filter_map(Result::ok)
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

fn is_profile_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn has_stem(file: &Path, name: &str) -> bool {
    let stem = file.file_stem().and_then(OsStr::to_str);
    stem.is_some_and(|stem| same_name(stem, name))
}

/// The name and aliases that a document declares. Any fault in it is left for when it is loaded.
fn declared_names(document: &Document) -> Vec<String> {
    let Ok(parsed) = ParsedDocument::parse(document) else {
        return Vec::new();
    };
    let top = parsed.top_table();
    let mut items = Vec::from_iter(top.get("name"));
    if let Some(aliases) = top.get("aliases").and_then(Item::as_list) {
        items.extend(aliases);
    }
    let names = items.into_iter().filter_map(Item::as_string);
    names.map(str::to_owned).collect()
}

/// The name of a profile, or one of `others`, that the unknown `name` may be a misspelling of.
pub(super) fn nearest_known_name(
    name: &str,
    others: impl IntoIterator<Item = &'static str>,
) -> Option<String> {
    let mut known: Vec<String> = others.into_iter().map(str::to_owned).collect();
    for document in all(None).filter_map(Result::ok) {
        known.extend(declared_names(&document));
    }
    nearest_name(name, known.iter().map(String::as_str))
}

/// The problem of a `name` that no profile has.
pub(super) fn unknown_profile(name: &str) -> ProfileProblem {
    ProfileProblem::UnknownProfile {
        name: name.to_owned(),
        nearest: nearest_known_name(name, []),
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
