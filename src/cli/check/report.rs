//! Prints findings and their summary, for people or as JSON.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::audit::{Advice, Listener, NodeAtLine, Remark, Subject, Summary};
use crate::cli::wording::{self, Message};
use crate::show::{byte_names, character_name, counted, hexadecimal, json_line, printable};
use crate::stream::Input;
use crate::translate::{FaultKind, Finding};

pub(super) struct Report<'a> {
    output: BufWriter<&'a mut (dyn Write + Send)>,
    /// The input as text shows it, as JSON does, and as a command takes it.
    name: String,
    path: String,
    operand: Option<PathBuf>,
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
        Self {
            output,
            name: input.name().to_owned(),
            path,
            operand: input.path(),
            to,
            is_json,
        }
    }

    fn command(&self, advice: &Advice) -> Option<String> {
        advice
            .options
            .as_ref()
            .map(|options| wording::translate_command(options, self.operand.as_deref()))
    }

    pub(super) fn summary(&mut self, summary: &Summary, advice: &Advice) -> io::Result<()> {
        let text = if self.is_json {
            self.json_summary(summary, advice)
        } else {
            self.text_summary(summary, advice)
        };
        self.output
            .write_all(text.as_bytes())
            .and_then(|()| self.output.flush())
    }

    fn text_summary(&self, summary: &Summary, advice: &Advice) -> String {
        let lacked = format!(" that {} lacks", self.to);
        let totals = [
            (summary.invalid, "invalid byte", ""),
            (summary.unmappable, "character", &*lacked),
            (summary.broken, "broken line", ""),
            (summary.collisions, "node", " that would collide"),
        ];
        let totals = totals
            .iter()
            .filter(|total| total.0 > 0)
            .map(|&(count, noun, rest)| counted(count, noun) + rest);
        let mut lines = Vec::new();
        if !summary.is_clean() {
            lines.push(format!(
                "{}: {}",
                self.name,
                totals.collect::<Vec<_>>().join(", ")
            ));
        }
        for (subject, seen) in summary.subjects() {
            let subject = match subject {
                Subject::Bytes(bytes, length) => byte_names(&bytes[..length]),
                Subject::Character(character) => character_name(character),
            };
            lines.push(format!(
                "{:>9}  {subject}, first at {}:{}",
                seen.count, seen.first.0, seen.first.1
            ));
        }
        if !summary.globals.is_empty() {
            lines.push(format!("{}: nodes by global", self.name));
            lines.push("    nodes      clean  in values  in subscripts  would collide".to_owned());
        }
        lines.extend(summary.globals.iter().map(|(name, global)| {
            let (nodes, clean, values, subscripts) = (
                global.nodes,
                global.clean,
                global.in_values,
                global.in_subscripts,
            );
            format!(
                "{nodes:>9}  {clean:>9}  {values:>9}  {subscripts:>13}  {:>13}  {name}",
                global.collisions
            )
        }));
        let (losses, others): (Vec<&Remark>, Vec<&Remark>) =
            advice.remarks.iter().partition(|remark| remark.is_loss());
        lines.extend(others.into_iter().map(wording::remark));
        if let Some(command) = self.command(advice) {
            // What the command loses stands on the line before it, where no one who copies it can miss that.
            let losses: String = losses
                .into_iter()
                .map(|loss| wording::remark(loss) + " ")
                .collect();
            lines.extend([format!("{losses}To mend it:"), format!("  {command}")]);
        }
        lines
            .into_iter()
            .map(|line| format!("{}\n", Message::from(line)))
            .collect()
    }

    fn json_summary(&self, summary: &Summary, advice: &Advice) -> String {
        let characters = summary.subjects().into_iter().map(|(subject, seen)| {
            about(
                subject,
                json!({"count": seen.count, "line": seen.first.0, "column": seen.first.1}),
            )
        });
        let globals = summary.globals.iter().map(|(name, global)| {
            json!({
                "name": name, "nodes": global.nodes, "clean": global.clean, "in_values": global.in_values,
                "in_subscripts": global.in_subscripts, "collisions": global.collisions,
            })
        });
        let remarks: Vec<String> = advice.remarks.iter().map(wording::remark).collect();
        json_line(&json!({
            "type": "summary", "path": self.path,
            "invalid": summary.invalid, "unmappable": summary.unmappable,
            "broken": summary.broken, "collisions": summary.collisions,
            "characters": characters.collect::<Vec<_>>(), "globals": globals.collect::<Vec<_>>(),
            "remarks": remarks, "command": self.command(advice), "lossy": advice.is_lossy(),
        }))
    }
}

impl Listener for Report<'_> {
    fn findings(&mut self, findings: &[Finding], tried: &[String]) -> io::Result<()> {
        // There may be millions of findings, so what they share is escaped once.
        let name = printable(&self.name);
        let tried = printable(tried.join(" or "));
        for &Finding {
            line,
            column,
            offset,
            ref kind,
        } in findings
        {
            if self.is_json {
                let place = |kind: &str| json!({"type": kind, "path": self.path, "line": line, "column": column, "offset": offset});
                let object = match *kind {
                    FaultKind::Invalid { ahead, length, .. } => {
                        about(Subject::Bytes(ahead, length), place("invalid"))
                    }
                    FaultKind::Unmappable(character) => {
                        about(Subject::Character(character), place("unmappable"))
                    }
                    FaultKind::Failed(ref error) => {
                        let mut object = place("broken");
                        object["message"] = error.to_string().into();
                        object
                    }
                };
                self.output.write_all(json_line(&object).as_bytes())?;
                continue;
            }
            write!(self.output, "{name}:{line}:{column}: ")?;
            match *kind {
                FaultKind::Invalid { ahead, length, .. } => {
                    let verb = if length == 1 { "is" } else { "are" };
                    writeln!(
                        self.output,
                        "{} {verb} not valid {tried}",
                        byte_names(&ahead[..length])
                    )?;
                }
                FaultKind::Unmappable(character) => writeln!(
                    self.output,
                    "{} is not in {}",
                    character_name(character),
                    self.to
                )?,
                FaultKind::Failed(ref error) => writeln!(self.output, "{error}")?,
            }
        }
        self.output.flush()
    }

    fn collision(
        &mut self,
        (other_line, other): &NodeAtLine,
        (line, node): &NodeAtLine,
    ) -> io::Result<()> {
        if !self.is_json {
            let sentence = format!(
                "{}:{line}:1: {node} would become one node with {other}, at line {other_line}",
                self.name
            );
            return writeln!(self.output, "{}", Message::from(sentence));
        }
        let object = json!({
            "type": "collision", "path": self.path, "line": line, "column": 1,
            "node": printable(node), "other_line": other_line, "other_node": printable(other),
        });
        self.output.write_all(json_line(&object).as_bytes())
    }
}
