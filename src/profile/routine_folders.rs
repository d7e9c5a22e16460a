//! The listings of folders of routines. A folder may hold tens of thousands, so each is listed only
//! once, and a name is then found, or found missing, by hashing.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};

use super::library::sorted_paths_in;

/// The name of the routine in the file at `path`, if that ends in `.m`. The file `_X.m` holds `%X`.
pub(crate) fn routine_name(path: &Path) -> Option<String> {
    if !path.extension()?.eq_ignore_ascii_case("m") {
        return None;
    }
    let stem = path.file_stem()?.to_str()?;
    match stem.strip_prefix('_') {
        Some(rest) => Some(format!("%{rest}")),
        None => Some(stem.to_owned()),
    }
}

/// The routines in one folder.
pub(super) struct Listing {
    /// The name and path of each routine, in the order of the paths. The key is the name in small
    /// letters, which several routines may share.
    by_folded_name: HashMap<String, Vec<(String, PathBuf)>>,
}

impl Listing {
    fn of(folder: &Path) -> Self {
        let mut by_folded_name: HashMap<_, Vec<_>> = HashMap::new();
        for path in sorted_paths_in(folder) {
            if let Some(name) = routine_name(&path) {
                let namesakes = by_folded_name.entry(name.to_ascii_lowercase());
                namesakes.or_default().push((name, path));
            }
        }
        Self { by_folded_name }
    }

    /// The name and path of each routine that is called `name` in any case.
    pub(super) fn namesakes(&self, name: &str) -> &[(String, PathBuf)] {
        match self.by_folded_name.get(&name.to_ascii_lowercase()) {
            Some(namesakes) => namesakes,
            None => &[],
        }
    }

    /// The name of every routine, in no order.
    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        self.by_folded_name.values().flatten().map(|(name, _)| name)
    }
}

/// The folders that have been listed so far. All threads share it.
#[derive(Default)]
pub(super) struct Listings(RwLock<HashMap<PathBuf, Arc<Listing>>>);

impl Listings {
    pub(super) fn of(&self, folder: &Path) -> Arc<Listing> {
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(listing) = known.get(folder) {
            return Arc::clone(listing);
        }
        drop(known);

        // The lock is held meanwhile, so other threads wait for this listing and make none.
        let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
        let entry = known.entry(folder.to_owned());
        Arc::clone(entry.or_insert_with(|| Arc::new(Listing::of(folder))))
    }

    pub(super) fn forget(&self) {
        let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
        known.clear();
    }
}
