//! Prints the findings of `mcharset check` for people: a line for each, and then a summary.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::report::{Report, buffered, mending_command};
use crate::audit::{Advice, Listener, NodeAtLine, Subject, Summary};
use crate::cli::wording::{self, Message};
use crate::show::{byte_names, character_name, counted, printable};
use crate::stream::{Input, Output};
use crate::translate::{FaultKind, Finding};

pub(super) struct TextReport<'a> {
    output: BufWriter<&'a mut Output>,
    /// The input's name in messages.
    name: String,
    /// The input's path for the printed command, or `None` for standard input.
    path: Option<PathBuf>,
    /// The name of the encoding that the input is to be converted to.
    target: &'a str,
}

impl<'a> TextReport<'a> {
    pub(super) fn new(output: &'a mut Output, input: &Input, target: &'a str) -> Self {
        Self {
            output: buffered(output),
            name: input.name().to_owned(),
            path: input.path(),
            target,
        }
    }

    /// A line such as `a.txt: 2 invalid bytes, 1 broken line`.
    fn totals_line(&self, summary: &Summary) -> String {
        let mut totals = Vec::new();
        if summary.invalid > 0 {
            totals.push(counted(summary.invalid, "invalid byte"));
        }
        if summary.unmappable > 0 {
            let characters = counted(summary.unmappable, "character");
            totals.push(format!("{characters} that {} lacks", self.target));
        }
        if summary.broken > 0 {
            totals.push(counted(summary.broken, "broken line"));
        }
        if summary.collisions > 0 {
            totals.push(counted(summary.collisions, "node") + " that would collide");
        }
        format!("{}: {}", self.name, totals.join(", "))
    }

    /// The table that counts the nodes of an export by global.
    fn global_lines(&self, summary: &Summary) -> Vec<String> {
        let mut lines = vec![
            format!("{}: nodes by global", self.name),
            "    nodes      clean  in values  in subscripts  would collide".to_owned(),
        ];
        for (name, global) in &summary.globals {
            lines.push(format!(
                "{:>9}  {:>9}  {:>9}  {:>13}  {:>13}  {name}",
                global.nodes,
                global.clean,
                global.in_values,
                global.in_subscripts,
                global.collisions
            ));
        }
        lines
    }

    /// The remarks, and then the command that would mend the input.
    fn advice_lines(&self, advice: &Advice) -> Vec<String> {
        let mut lines = Vec::new();
        // Only a command has losses. What it loses stands on the line before it, where no one who
        // copies the command can miss it.
        let mut losses = String::new();
        for remark in &advice.remarks {
            if remark.is_loss() {
                losses += &wording::remark(remark);
                losses.push(' ');
            } else {
                lines.push(wording::remark(remark));
            }
        }
        if let Some(command) = mending_command(advice, self.path.as_deref()) {
            lines.push(format!("{losses}To mend it:"));
            lines.push(format!("  {command}"));
        }
        lines
    }
}

/// A line for each distinct invalid sequence or unmappable character, with its count.
fn subject_lines(summary: &Summary) -> Vec<String> {
    let mut lines = Vec::new();
    for (subject, seen) in summary.subjects() {
        let name = match subject {
            Subject::Bytes(bytes, length) => byte_names(&bytes[..length]),
            Subject::Character(character) => character_name(character),
        };
        let (line, column) = seen.first;
        lines.push(format!(
            "{:>9}  {name}, first at {line}:{column}",
            seen.count
        ));
    }
    lines
}

impl Report for TextReport<'_> {
    fn finish(&mut self, summary: &Summary, advice: &Advice) -> io::Result<()> {
        let mut lines = Vec::new();
        if !summary.is_clean() {
            lines.push(self.totals_line(summary));
        }
        lines.extend(subject_lines(summary));
        if !summary.globals.is_empty() {
            lines.extend(self.global_lines(summary));
        }
        lines.extend(self.advice_lines(advice));
        for line in lines {
            writeln!(self.output, "{}", Message::from(line))?;
        }
        self.output.flush()
    }
}

impl Listener for TextReport<'_> {
    fn findings(&mut self, findings: &[Finding], tried: &[String]) -> io::Result<()> {
        // There may be millions of findings, so what they share is escaped once.
        let name = printable(&self.name);
        let tried = printable(tried.join(" or "));
        let output = &mut self.output;
        for finding in findings {
            write!(output, "{name}:{}:{}: ", finding.line, finding.column)?;
            match finding.kind {
                FaultKind::Invalid { ahead, length, .. } => {
                    let bytes = byte_names(&ahead[..length]);
                    let verb = if length == 1 { "is" } else { "are" };
                    writeln!(output, "{bytes} {verb} not valid {tried}")?;
                }
                FaultKind::Unmappable(character) => {
                    let character = character_name(character);
                    writeln!(output, "{character} is not in {}", self.target)?;
                }
                FaultKind::Failed(ref error) => writeln!(output, "{error}")?,
            }
        }
        output.flush()
    }

    fn collision(&mut self, earlier: &NodeAtLine, later: &NodeAtLine) -> io::Result<()> {
        let (earlier_line, earlier_node) = earlier;
        let (line, node) = later;
        let sentence = format!(
            "{}:{line}:1: {node} would become one node with {earlier_node}, at line {earlier_line}",
            self.name
        );
        writeln!(self.output, "{}", Message::from(sentence))
    }
}
