//! The command line, run as users run it.

mod docs;
mod files;
mod help;
mod pipes;
mod profiles;
mod support;
mod translate;
