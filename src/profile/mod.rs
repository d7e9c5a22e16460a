//! Character set profiles: finding their files and resolving what those say.

mod codes;
mod document;
mod endpoint;
mod library;

use std::ffi::OsStr;

pub(crate) use endpoint::Endpoint;

use crate::encoding::Encoding;
use crate::error::Result;
use document::{Document, Table};

/// The newest version of the file format.
const FORMAT: i64 = 1;

const KEYS: &[&str] = &["format", "name", "aliases", "description", "extends", "encoding", "encoding-note", "codes"];

/// A node of `^$CHARACTER`.
#[derive(Clone)]
pub(crate) struct Profile {
    pub(crate) name: String,
    pub(crate) aliases: Vec<String>,
    pub(crate) description: String,
    pub(crate) encoding: Encoding,
    encoding_note: Option<String>,
}

impl Profile {
    /// The profile that `name` or its file describes, if there is one.
    pub(crate) fn find(name: &OsStr) -> Result<Option<Self>> {
        library::find(name, None)?.map(|document| Self::resolve(&document, &mut Vec::new())).transpose()
    }

    /// The built-in profiles, then those on `MCHARSET_PATH`.
    pub(crate) fn all() -> impl Iterator<Item = Result<Self>> {
        library::all(None).map(|document| Self::resolve(&document?, &mut Vec::new()))
    }

    /// `heirs` are the files that extend this one, each with its profile's name.
    fn resolve(document: &Document, heirs: &mut Vec<(String, String)>) -> Result<Self> {
        let parsed = document.parse()?;
        let top = parsed.table();
        check_format(&top)?;
        top.allow_only(KEYS)?;
        let name = top.required("name", "name = \"YCLINIC\"")?.string()?.to_owned();
        heirs.push((document.identity(), name.clone()));
        let parent = top.get("extends").map(|item| Self::parent(document, item, heirs)).transpose()?;
        let aliases = top.get("aliases").map_or(Ok(Vec::new()), |item| item.list())?;
        Ok(Self {
            encoding: codes::encoding(&top, &name, parent.map(|parent| parent.encoding))?,
            aliases: aliases.iter().map(|alias| alias.string().map(str::to_owned)).collect::<Result<_>>()?,
            description: top.get("description").map_or(Ok(""), |item| item.string())?.to_owned(),
            encoding_note: top.get("encoding-note").map(|item| item.string().map(str::to_owned)).transpose()?,
            name,
        })
    }

    fn parent(document: &Document, item: document::Item, heirs: &mut Vec<(String, String)>) -> Result<Self> {
        let name = item.string()?;
        let Some(parent) = library::find(name.as_ref(), document.folder())? else {
            return Err(item.fault(library::unknown("profile", name, [])));
        };
        if let Some(start) = heirs.iter().position(|(identity, _)| *identity == parent.identity()) {
            let circle: Vec<&str> =
                heirs[start..].iter().chain([&heirs[start]]).map(|(_, name)| name.as_str()).collect();
            return Err(item.fault(format!("profiles extend each other in a circle: {}", circle.join(" extends "))));
        }
        Self::resolve(&parent, heirs)
    }
}

/// This comes before any other check, as a newer format may have keys that we do not know.
fn check_format(top: &Table) -> Result<()> {
    let item = top.required("format", "format = 1")?;
    match item.integer()? {
        FORMAT => Ok(()),
        newer @ FORMAT.. => {
            Err(item.fault(format!("format {newer} needs a newer mcharset; this one reads format {FORMAT}")))
        }
        _ => Err(item.fault(format!("there is no such format; write format = {FORMAT}"))),
    }
}
