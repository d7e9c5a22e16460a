//! Character set profiles: finding their TOML files, and reading those into a `Charset`.
//!
//! | Module | Job |
//! |---|---|
//! | `library` | Finds the file for a name |
//! | `document`, `items` | Holds a file's text and its values, and points errors at them |
//! | `loader`, `resolved` | Reads a file and its ancestors into a [`Profile`] |
//! | `codes`, `classes`, `conversions`, `collation` | Each reads one part of a file |
//! | `slips` | Warns of values that load, but are evidently mistakes |
//! | `encoding_or_profile` | Resolves a name that may be an encoding's or a profile's |
//! | `routine_files`, `runtime`, `line_code` | Finds and runs the M code of a profile or a user |
//! | `routine_folders`, `routine_text` | Lists a folder of routines, and decodes one routine |
//! | `tables`, `samples` | Holds the exports that such code looks things up in; tries each hook |
//! | `chart` | Prints a profile's table of characters |

mod chart;
mod classes;
mod codes;
mod collation;
mod conversions;
mod document;
mod encoding_or_profile;
mod items;
mod library;
mod line_code;
mod loader;
mod resolved;
mod routine_files;
mod routine_folders;
mod routine_text;
mod runtime;
mod samples;
mod slips;
mod tables;

pub(crate) use encoding_or_profile::EncodingOrProfile;
pub(crate) use line_code::{LineCode, LineCodeRunner};
pub(crate) use loader::is_profile_name;
pub(crate) use resolved::Profile;
pub(crate) use routine_files::CodeOptions;
pub(crate) use routine_folders::routine_name;
pub(crate) use routine_text::RoutineText;
pub(crate) use runtime::Runtime;
pub(crate) use samples::{HookFailure, Sample};
pub(crate) use tables::{LookupTable, NodeBatch};

/// A commented profile file for a user to start from.
pub(crate) const TEMPLATE: &str = include_str!("template.toml");
