//! Prints the findings of `mcharset check --json`: an object for each, and then one that sums up.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use serde_json::{Value, json};

use super::report::{Report, buffered, mending_command};
use crate::audit::{Advice, Listener, NodeAtLine, Subject, Summary};
use crate::cli::wording;
use crate::show::{hexadecimal, json_line, printable};
use crate::stream::{Input, Output};
use crate::translate::{FaultKind, Finding};

pub(super) struct JsonReport<'a> {
    output: BufWriter<&'a mut Output>,
    /// The input's name for the `path` field. Nothing in it is escaped, as JSON does that.
    name: String,
    /// The input's path for the printed command, or `None` for standard input.
    path: Option<PathBuf>,
}

impl<'a> JsonReport<'a> {
    pub(super) fn new(output: &'a mut Output, input: &Input) -> Self {
        Self {
            output: buffered(output),
            name: String::from_utf8_lossy(&input.raw_name()).into_owned(),
            path: input.path(),
        }
    }

    fn write_object(&mut self, object: &Value) -> io::Result<()> {
        self.output.write_all(json_line(object).as_bytes())
    }

    fn finding_object(&self, finding: &Finding) -> Value {
        let object_of_type = |type_name: &str| {
            json!({
                "type": type_name,
                "path": self.name,
                "line": finding.line,
                "column": finding.column,
                "offset": finding.offset,
            })
        };
        match finding.kind {
            FaultKind::Invalid { ahead, length, .. } => {
                with_subject(object_of_type("invalid"), Subject::Bytes(ahead, length))
            }
            FaultKind::Unmappable(character) => {
                with_subject(object_of_type("unmappable"), Subject::Character(character))
            }
            FaultKind::Failed(ref error) => {
                let mut object = object_of_type("broken");
                object["message"] = error.to_string().into();
                object
            }
        }
    }
}

/// Adds to `object` the fields that say which bytes or which character it is about.
fn with_subject(mut object: Value, subject: Subject) -> Value {
    match subject {
        Subject::Bytes(bytes, length) => object["bytes"] = hexadecimal(&bytes[..length]).into(),
        Subject::Character(character) => {
            object["character"] = character.to_string().into();
            object["code_point"] = format!("U+{:04X}", u32::from(character)).into();
        }
    }
    object
}

/// An object for each distinct invalid sequence or unmappable character, with its count and the
/// place where it is first found.
fn subject_objects(summary: &Summary) -> Vec<Value> {
    let mut objects = Vec::new();
    for (subject, seen) in summary.subjects() {
        let (line, column) = seen.first;
        let object = json!({ "count": seen.count, "line": line, "column": column });
        objects.push(with_subject(object, subject));
    }
    objects
}

/// An object for each global of an export, with the counts of its nodes.
fn global_objects(summary: &Summary) -> Vec<Value> {
    let mut objects = Vec::new();
    for (name, global) in &summary.globals {
        objects.push(json!({
            "name": name,
            "nodes": global.nodes,
            "clean": global.clean,
            "in_values": global.in_values,
            "in_subscripts": global.in_subscripts,
            "collisions": global.collisions,
        }));
    }
    objects
}

impl Report for JsonReport<'_> {
    fn finish(&mut self, summary: &Summary, advice: &Advice) -> io::Result<()> {
        let remarks: Vec<String> = advice.remarks.iter().map(wording::remark).collect();
        self.write_object(&json!({
            "type": "summary",
            "path": self.name,
            "invalid": summary.invalid,
            "unmappable": summary.unmappable,
            "broken": summary.broken,
            "collisions": summary.collisions,
            "characters": subject_objects(summary),
            "globals": global_objects(summary),
            "remarks": remarks,
            "command": mending_command(advice, self.path.as_deref()),
            "lossy": advice.is_lossy(),
        }))?;
        self.output.flush()
    }
}

impl Listener for JsonReport<'_> {
    fn findings(&mut self, findings: &[Finding], _tried: &[String]) -> io::Result<()> {
        for finding in findings {
            self.write_object(&self.finding_object(finding))?;
        }
        self.output.flush()
    }

    fn collision(&mut self, earlier: &NodeAtLine, later: &NodeAtLine) -> io::Result<()> {
        let (earlier_line, earlier_node) = earlier;
        let (line, node) = later;
        self.write_object(&json!({
            "type": "collision",
            "path": self.name,
            "line": line,
            "column": 1,
            "node": printable(node),
            "other_line": earlier_line,
            "other_node": printable(earlier_node),
        }))
    }
}
