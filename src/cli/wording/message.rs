//! A message for the user, which is escaped when it is shown.

use std::fmt::{self, Display};

use crate::show::printable;

/// A sentence, and any lines that go below it. Its text is held unescaped.
pub(in crate::cli) struct Message {
    headline: String,
    below: Vec<String>,
}

impl Message {
    /// Adds each of `lines` below. A line feed in it breaks the line, so it must hold no name or
    /// data that may have one.
    pub(in crate::cli) fn with_lines(mut self, lines: &str) -> Self {
        self.below.extend(lines.lines().map(str::to_owned));
        self
    }

    /// Adds one line below. A line feed in it is shown as an escape.
    pub(in crate::cli) fn with_line(mut self, line: String) -> Self {
        self.below.push(line);
        self
    }

    /// Puts `prefix` at the start of the first line.
    pub(in crate::cli) fn with_prefix(mut self, prefix: &str) -> Self {
        self.headline.insert_str(0, prefix);
        self
    }

    /// Puts `suffix` at the end of the first line.
    pub(in crate::cli) fn with_suffix(mut self, suffix: &str) -> Self {
        self.headline.push_str(suffix);
        self
    }
}

impl<Text: Into<String>> From<Text> for Message {
    fn from(headline: Text) -> Self {
        Self {
            headline: headline.into(),
            below: Vec::new(),
        }
    }
}

/// This is the one place where messages are escaped. As the lines are held apart, a line feed
/// within one, as in a file's name, is escaped too.
impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&printable(&self.headline))?;
        for line in &self.below {
            write!(formatter, "\n{}", printable(line))?;
        }
        Ok(())
    }
}
