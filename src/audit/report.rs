//! Prints findings and their summary, for people or as JSON.

use std::io::{self, BufWriter, Write};

use serde_json::{Value, json};

use super::Sighting;
use super::advice::Advice;
use super::summary::{Subject, Summary};
use crate::error::{byte_names, character_name, counted, hexadecimal, json_line};
use crate::stream::Input;
use crate::translate::{Finding, Problem};

pub(super) struct Report<'a> {
    output: BufWriter<&'a mut (dyn Write + Send)>,
    name: String,
    path: String,
    to: &'a str,
    is_json: bool,
}

/// `object` with the fields that say what was found.
fn about(subject: Subject, mut object: Value) -> Value {
    match subject {
        Subject::Bytes(bytes, length) => object["bytes"] = hexadecimal(&bytes[..length]).into(),
        Subject::Character(character) => {
            object["character"] = character.to_string().into();
            object["code_point"] = format!("U+{:04X}", u32::from(character)).into();
        }
    }
    object
}

impl<'a> Report<'a> {
    pub(super) fn new(
        output: BufWriter<&'a mut (dyn Write + Send)>,
        input: &Input,
        to: &'a str,
        is_json: bool,
    ) -> Self {
        let path = String::from_utf8_lossy(&input.label()).into_owned();
        Self { output, name: input.name().to_owned(), path, to, is_json }
    }

    /// `from` names what the input was read as.
    pub(super) fn findings(&mut self, findings: &[Finding], from: &str) -> io::Result<()> {
        for &Finding { line, column, offset, ref problem } in findings {
            if !self.is_json {
                let (name, subject) = (&self.name, problem.subject());
                match problem {
                    Problem::Invalid { length: 1, .. } => {
                        writeln!(self.output, "{name}:{line}:{column}: {subject} is not valid {from}")?
                    }
                    Problem::Invalid { .. } => {
                        writeln!(self.output, "{name}:{line}:{column}: {subject} are not valid {from}")?
                    }
                    Problem::Unmappable(_) => {
                        writeln!(self.output, "{name}:{line}:{column}: {subject} is not in {}", self.to)?
                    }
                    Problem::Failed(_) => writeln!(self.output, "{name}:{line}:{column}: {subject}")?,
                }
                continue;
            }
            let place =
                |kind: &str| json!({"type": kind, "path": self.path, "line": line, "column": column, "offset": offset});
            let object = match *problem {
                Problem::Invalid { ahead, length, .. } => about(Subject::Bytes(ahead, length), place("invalid")),
                Problem::Unmappable(character) => about(Subject::Character(character), place("unmappable")),
                Problem::Failed(ref reason) => {
                    let mut object = place("broken");
                    object["message"] = reason.as_str().into();
                    object
                }
            };
            self.output.write_all(json_line(&object).as_bytes())?;
        }
        self.output.flush()
    }

    pub(super) fn collision(&mut self, (other_line, other): &Sighting, (line, node): &Sighting) -> io::Result<()> {
        if !self.is_json {
            return writeln!(
                self.output,
                "{}:{line}:1: {node} would become one node with {other}, at line {other_line}",
                self.name
            );
        }
        let object = json!({
            "type": "collision", "path": self.path, "line": line, "column": 1,
            "node": node, "other_line": other_line, "other_node": other,
        });
        self.output.write_all(json_line(&object).as_bytes())
    }

    pub(super) fn summary(&mut self, summary: &Summary, advice: &Advice) -> io::Result<()> {
        let text = if self.is_json { self.json_summary(summary, advice) } else { self.text_summary(summary, advice) };
        self.output.write_all(text.as_bytes()).and_then(|()| self.output.flush())
    }

    fn text_summary(&self, summary: &Summary, advice: &Advice) -> String {
        let lacked = format!(" that {} lacks", self.to);
        let totals = [
            (summary.invalid, "invalid byte", ""),
            (summary.unmappable, "character", &*lacked),
            (summary.broken, "broken line", ""),
            (summary.collisions, "node", " that would collide"),
        ];
        let totals = totals.iter().filter(|total| total.0 > 0).map(|&(count, noun, rest)| counted(count, noun) + rest);
        let mut lines = Vec::new();
        if !summary.is_clean() {
            lines.push(format!("{}: {}", self.name, totals.collect::<Vec<_>>().join(", ")));
        }
        for (subject, seen) in summary.subjects() {
            let subject = match subject {
                Subject::Bytes(bytes, length) => byte_names(&bytes[..length]),
                Subject::Character(character) => character_name(character),
            };
            lines.push(format!("{:>9}  {subject}, first at {}:{}", seen.count, seen.first.0, seen.first.1));
        }
        if !summary.globals.is_empty() {
            lines.push(format!("{}: nodes by global", self.name));
            lines.push("    nodes      clean  in values  in subscripts  would collide".to_owned());
        }
        lines.extend(summary.globals.iter().map(|(name, global)| {
            let (nodes, clean, values, subscripts) =
                (global.nodes, global.clean, global.in_values, global.in_subscripts);
            format!("{nodes:>9}  {clean:>9}  {values:>9}  {subscripts:>13}  {:>13}  {name}", global.collisions)
        }));
        lines.extend(advice.remarks.iter().cloned());
        lines.extend(advice.command.iter().map(|command| format!("To mend it:\n  {command}")));
        lines.into_iter().map(|line| line + "\n").collect()
    }

    fn json_summary(&self, summary: &Summary, advice: &Advice) -> String {
        let characters = summary.subjects().into_iter().map(|(subject, seen)| {
            about(subject, json!({"count": seen.count, "line": seen.first.0, "column": seen.first.1}))
        });
        let globals = summary.globals.iter().map(|(name, global)| {
            json!({
                "name": name, "nodes": global.nodes, "clean": global.clean, "in_values": global.in_values,
                "in_subscripts": global.in_subscripts, "collisions": global.collisions,
            })
        });
        json_line(&json!({
            "type": "summary", "path": self.path,
            "invalid": summary.invalid, "unmappable": summary.unmappable,
            "broken": summary.broken, "collisions": summary.collisions,
            "characters": characters.collect::<Vec<_>>(), "globals": globals.collect::<Vec<_>>(),
            "remarks": advice.remarks, "command": advice.command,
        }))
    }
}
