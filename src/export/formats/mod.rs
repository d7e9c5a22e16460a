//! The formats of exports, with a file for each.
//!
//! To add a format, write its file, in which one type implements [`ExportSyntax`], and
//! [`NodeSyntax`] too if it holds globals. Then give it an `ExportKind` and a `Format`, and list it
//! here twice.

mod go;
mod routines;
mod syntax;
mod zwr;

pub(super) use syntax::{ExportSyntax, HeaderLines, NodeSyntax, WrittenNode};

use crate::diagnostic::ExportKind;

/// A header that fits several formats is taken for the first of them.
pub(super) const ALL_KINDS: [ExportKind; 3] =
    [ExportKind::Zwr, ExportKind::Go, ExportKind::Routines];

pub(super) fn syntax_of(kind: ExportKind) -> &'static dyn ExportSyntax {
    match kind {
        ExportKind::Zwr => &zwr::Zwr,
        ExportKind::Go => &go::Go,
        ExportKind::Routines => &routines::Routines,
    }
}
