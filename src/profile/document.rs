//! The text of a profile file, and the errors and warnings that point into it.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::diagnostic::{
    Concern, Error, FilePosition, Problem, ProfileProblem, ProfileWarning, Result, Warning,
};
use crate::encoding::read_document;
use crate::show::{excerpt, path_name};

/// One profile file, not yet parsed.
pub(super) struct Document {
    /// What messages call the file.
    name: String,
    /// This is `None` for a built-in profile.
    path: Option<PathBuf>,
    text: Cow<'static, str>,
}

impl Document {
    pub(super) fn built_in(file_name: &str, text: &'static str) -> Self {
        Self {
            name: format!("profiles/{file_name}"),
            path: None,
            text: text.into(),
        }
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        Ok(Self {
            name: path_name(path),
            path: Some(path.to_owned()),
            text: read_document(path)?.into(),
        })
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The folder that holds the file, or `None` for a built-in profile.
    pub(super) fn folder(&self) -> Option<&Path> {
        let folder = self.path.as_ref()?.parent()?;
        Some(if folder == "" { Path::new(".") } else { folder })
    }

    /// A string that is the same for one file, by whatever path it was reached.
    pub(super) fn identity(&self) -> String {
        if let Some(path) = &self.path
            && let Ok(canonical) = path.canonicalize()
        {
            return path_name(&canonical);
        }
        self.name.clone()
    }

    /// An error that quotes the bytes at `span`. Making one takes a pass over the file.
    pub(super) fn error_at(&self, span: Range<usize>, problem: ProfileProblem) -> Error {
        let place = self.place_of(span.start);
        let quoted_lines = excerpt(&self.text, Some(1), span);
        Error::usage(Problem::Profile(problem, Some(quoted_lines)))
            .in_file(&self.name)
            .at(place)
    }

    pub(super) fn warning_at(&self, offset: usize, slip: ProfileWarning) -> Warning {
        Concern::ProfileWarning(slip)
            .about(&self.name)
            .at(self.place_of(offset))
    }

    fn place_of(&self, offset: usize) -> FilePosition {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |line_feed| line_feed + 1);
        let line = before.matches('\n').count() + 1;
        let column = before[line_start..].chars().count() + 1;
        FilePosition::position(line as u64, column as u64)
    }
}
