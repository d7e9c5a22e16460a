//! Character set profiles: finding their files and resolving what those say.

mod chart;
mod classes;
mod codes;
mod collation;
mod conversions;
mod document;
mod encoding_or_profile;
mod library;
mod routines;
mod slips;

use std::ffi::OsStr;
use std::sync::Arc;

pub(crate) use encoding_or_profile::EncodingOrProfile;
pub(crate) use routines::{CodeOptions, LineCode, Runner, Runtime, routine_name};

use crate::charset::Charset;
use crate::diagnostic::{Error, Problem, ProfileProblem, Result, Warning};
use crate::stream::Reporter;
use document::{Document, Item, Table};

/// The newest version of the file format.
const FORMAT: i64 = 1;

/// The profile of a command that names none, and the parent of a profile that names none.
const DEFAULT: &str = "UTF-8";

const MOST_ANCESTORS: usize = 64;

const KEYS: &[&str] = &[
    "format",
    "name",
    "aliases",
    "description",
    "extends",
    "encoding",
    "encoding-note",
    "numbering",
    "substitute",
    "ident",
    "codes",
    "patcodes",
    "case",
    "collation",
    "input",
    "output",
];

/// A commented file to start from.
pub(crate) const TEMPLATE: &str = include_str!("template.toml");

#[derive(Clone)]
pub(crate) struct Profile {
    pub(crate) charset: Arc<Charset>,
    pub(crate) description: String,
    /// The text of its own file.
    pub(crate) source: String,
    /// Whether its own file says where numbers go, and does not just inherit that.
    pub(crate) places_numbers: bool,
    encoding_note: Option<String>,
    /// About its own file and its ancestors'.
    pub(crate) slips: Vec<Warning>,
    /// Where its file and its ancestors' are.
    folders: Vec<std::path::PathBuf>,
}

/// The files that extend the one being read, each with its profile's name.
type Heirs = Vec<(String, String)>;

impl Profile {
    /// The profile with this name or file, or the default one.
    pub(crate) fn load(name: Option<&OsStr>) -> Result<Self> {
        let name = name.unwrap_or(DEFAULT.as_ref());
        Self::find(name)?.ok_or_else(|| {
            Error::usage(Problem::Profile(
                library::unknown(&name.to_string_lossy()),
                None,
            ))
        })
    }

    /// As [`Self::load`], and tells `reporter` of any slip in its files.
    pub(crate) fn load_and_report(name: Option<&OsStr>, reporter: &Reporter) -> Result<Self> {
        let profile = Self::load(name)?;
        profile
            .slips
            .iter()
            .for_each(|slip| reporter.warn(slip.clone()));
        Ok(profile)
    }

    pub(crate) fn find(name: &OsStr) -> Result<Option<Self>> {
        library::find(name, None)?
            .map(|document| Self::resolve(&document, &mut Heirs::new()))
            .transpose()
    }

    /// The built-in profiles, then those on `MCHARSET_PATH`.
    pub(crate) fn all() -> impl Iterator<Item = Result<Self>> {
        library::all(None).map(|document| Self::resolve(&document?, &mut Heirs::new()))
    }

    fn resolve(document: &Document, heirs: &mut Heirs) -> Result<Self> {
        let parsed = document.parse()?;
        let top = parsed.table();
        check_format(top)?;
        top.allow_only(KEYS)?;
        let name = read_name(top.required("name", "name = \"YCLINIC\"")?)?;
        heirs.push((document.identity(), name.clone()));
        let parent = Self::parent(document, top.get("extends"), heirs)?;

        let inherited = parent.iter().flat_map(|parent| parent.folders.clone());
        let folders = document
            .folder()
            .map(ToOwned::to_owned)
            .into_iter()
            .chain(inherited)
            .collect();
        let mut slips = parent
            .as_ref()
            .map_or(Vec::new(), |parent| parent.slips.clone());
        let mut charset = parent
            .map(|parent| Arc::unwrap_or_clone(parent.charset))
            .unwrap_or_default();
        charset.name = name;
        charset.aliases = top
            .get("aliases")
            .map_or(Ok(Vec::new()), Item::list)?
            .into_iter()
            .map(read_name)
            .collect::<Result<_>>()?;
        codes::read(top, &mut charset)?;
        classes::read(top, &mut charset)?;
        conversions::read(top, &mut charset)?;
        collation::read(top, &mut charset)?;
        slips.extend(slips::find(top));
        let text = |key: &str| {
            top.get(key)
                .map(|item| item.string().map(str::to_owned))
                .transpose()
        };
        Ok(Self {
            charset: Arc::new(charset),
            description: text("description")?.unwrap_or_default(),
            places_numbers: top
                .items_of("collation")?
                .any(|item| item.key() == "numbers-first"),
            folders,
            slips,
            source: document.text().to_owned(),
            encoding_note: text("encoding-note")?,
        })
    }

    fn parent(
        document: &Document,
        extends: Option<Item>,
        heirs: &mut Heirs,
    ) -> Result<Option<Self>> {
        let name = extends.map_or(Ok(DEFAULT), Item::string)?;
        let fault = |problem: ProfileProblem| match extends {
            Some(item) => item.fault(problem),
            None => Error::usage(Problem::Profile(problem, None)),
        };
        let found = library::find(name.as_ref(), document.folder())
            .map_err(|error| fault(ProfileProblem::UnreadableParent(error)))?;
        let parent = found.ok_or_else(|| fault(library::unknown(name)))?;
        match heirs
            .iter()
            .position(|(identity, _)| *identity == parent.identity())
        {
            Some(_) if extends.is_none() => Ok(None),
            Some(start) => {
                let circle = heirs[start..]
                    .iter()
                    .chain([&heirs[start]])
                    .map(|(_, name)| name.clone())
                    .collect();
                Err(fault(ProfileProblem::Circle(circle)))
            }
            None if heirs.len() > MOST_ANCESTORS => Err(fault(ProfileProblem::TooManyAncestors {
                limit: MOST_ANCESTORS,
            })),
            None => Self::resolve(&parent, heirs).map(Some),
        }
    }
}

/// The draft standard's rule for the name of a character set.
pub(crate) fn is_profile_name(name: &str) -> bool {
    let is_inner =
        |character: char| character.is_alphanumeric() || "-_%*./+:$!@".contains(character);
    name.starts_with(|first: char| first.is_alphabetic() || first == '%')
        && name.chars().all(is_inner)
}

fn read_name(item: Item) -> Result<String> {
    let name = Some(item.string()?).filter(|name| is_profile_name(name));
    name.map(str::to_owned)
        .ok_or_else(|| item.fault(ProfileProblem::BadName))
}

/// This comes before any other check, as a newer format may have keys that we do not know.
fn check_format(top: Table) -> Result<()> {
    let item = top.required("format", "format = 1")?;
    match item.integer()? {
        FORMAT => Ok(()),
        newer @ FORMAT.. => Err(item.fault(ProfileProblem::NewerFormat {
            found: newer,
            newest: FORMAT,
        })),
        _ => Err(item.fault(ProfileProblem::NoSuchFormat { newest: FORMAT })),
    }
}
