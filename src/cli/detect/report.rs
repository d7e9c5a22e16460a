//! Lays out what `mcharset detect` found in one file, for people or as JSON.

use std::path::Path;

use serde_json::{Value, json};

use crate::audit::Advice;
use crate::cli::wording::{self, Message};
use crate::detect::{Candidate, Confidence, Detection};
use crate::show::{input_name, json_line};

pub(super) struct DetectionReport<'a> {
    /// The file as it was named, or `-` for standard input.
    pub(super) path: &'a Path,
    pub(super) detection: &'a Detection,
    pub(super) advice: &'a Advice,
}

/// A line of the text report, below its headline.
fn row(label: &str, value: &str) -> String {
    format!("  {label:10}  {value}")
}

impl DetectionReport<'_> {
    /// Whether the best candidate is given as the answer. If not, the user must choose.
    pub(super) fn is_conclusive(&self) -> bool {
        self.detection.confidence > Confidence::Low
    }

    /// The command that converts the file to UTF-8, if one is needed and there is one.
    fn translate_command(&self) -> Option<String> {
        let options = self.advice.options.as_ref()?;
        let operand = if self.path == "-" {
            None
        } else {
            Some(self.path)
        };
        Some(wording::translate_command(options, operand))
    }

    pub(super) fn to_text(&self) -> String {
        let name = input_name(self.path);
        let Some(best) = self.detection.candidates.first() else {
            debug_assert!(
                self.detection.obstacle.is_some(),
                "no candidate, and no reason for that"
            );
            let mut headline = format!("{name}: cannot tell: ");
            if let Some(obstacle) = self.detection.obstacle {
                headline += &wording::obstacle(obstacle);
            }
            return format!("{}\n", Message::from(headline));
        };
        let mut rows = self.candidate_rows(best);
        rows.extend(self.layout_rows());
        rows.extend(self.note_rows(best));
        rows.extend(self.command_row());
        let mut message = Message::from(format!("{name}: {}", self.answer(best)));
        for row in rows {
            message = message.with_line(row);
        }
        format!("{message}\n")
    }

    fn answer(&self, best: &Candidate) -> String {
        let encoding = best.encoding.name();
        let confidence = self.detection.confidence.name();
        match (self.is_conclusive(), self.detection.is_mixed) {
            (true, false) => format!("{encoding} (confidence: {confidence})"),
            (true, true) => format!("UTF-8 mixed with {encoding} (confidence: {confidence})"),
            (false, false) => "cannot tell; choose the candidate that reads right".to_owned(),
            (false, true) => "cannot tell; some lines are UTF-8, \
                              so choose the candidate that reads the others right"
                .to_owned(),
        }
    }

    /// A sample of the file as each candidate reads it, and the encodings that read as `best` does.
    fn candidate_rows(&self, best: &Candidate) -> Vec<String> {
        let candidates = &self.detection.candidates;
        let name_width = candidates
            .iter()
            .map(|candidate| candidate.encoding.name().len())
            .fold(0, usize::max);
        let sample_row = |conclusive_label: &str, candidate: &Candidate| {
            let label = if self.is_conclusive() {
                conclusive_label
            } else {
                "candidate"
            };
            let name = candidate.encoding.name();
            row(label, &format!("{name:name_width$}  {}", candidate.sample))
        };
        let mut rows = Vec::new();
        if !best.sample.is_empty() {
            rows.push(sample_row("reads as", best));
        }
        for runner_up in &candidates[1..] {
            rows.push(sample_row("runner-up", runner_up));
        }
        if self.is_conclusive() && !best.equivalents.is_empty() {
            rows.push(row("same text", &best.equivalents.join(", ")));
        }
        rows
    }

    /// The BOM, the line ends and any fixed records.
    fn layout_rows(&self) -> Vec<String> {
        let detection = self.detection;
        let mut rows = vec![
            row("BOM", if detection.has_bom { "yes" } else { "none" }),
            row("line ends", detection.line_ends.name()),
        ];
        if let Some(length) = detection.record_length {
            rows.push(row("records", &format!("{length} bytes each")));
        }
        rows
    }

    fn note_rows(&self, best: &Candidate) -> Vec<String> {
        let detection = self.detection;
        let mut rows = Vec::new();
        let mut note = |text: &str| rows.push(row("note", text));
        if detection.has_mixed_lines {
            note("both encodings stand within one line");
        }
        if detection.must_keep_returns {
            note("its format needs the CR line ends, so they are kept");
        }
        if detection.is_damaged {
            note("some bytes are not valid");
        }
        if detection.is_double_encoded {
            note("some text looks encoded twice, as when é shows as Ã©");
        }
        if detection.is_unmarked_export && best.encoding.is_utf8() {
            note("the export's header lacks the UTF-8 mark");
        }
        for remark in &self.advice.remarks {
            note(&wording::remark(remark));
        }
        rows
    }

    /// What to do next. There is no such row if there is no command and a remark has said why.
    fn command_row(&self) -> Option<String> {
        let label = if self.is_conclusive() {
            "next"
        } else {
            "best guess"
        };
        if let Some(command) = self.translate_command() {
            Some(row(label, &command))
        } else if self.advice.remarks.is_empty() {
            Some(row(label, "nothing to convert: it reads as UTF-8 already"))
        } else {
            None
        }
    }

    pub(super) fn to_json(&self) -> String {
        let detection = self.detection;
        let path = if self.path == "-" {
            "<stdin>".into()
        } else {
            self.path.to_string_lossy()
        };
        let encoding = match detection.candidates.first() {
            Some(best) if self.is_conclusive() => Some(best.encoding.name()),
            _ => None,
        };
        let candidates: Vec<Value> = detection.candidates.iter().map(candidate_json).collect();
        let remarks: Vec<String> = self.advice.remarks.iter().map(wording::remark).collect();
        json_line(&json!({
            "path": path,
            "encoding": encoding,
            "confidence": detection.confidence.name(),
            "candidates": candidates,
            "bom": detection.has_bom,
            "line_ends": detection.line_ends.name(),
            "record_length": detection.record_length,
            "mixed_with_utf8": detection.is_mixed,
            "double_encoded": detection.is_double_encoded,
            "damaged": detection.is_damaged,
            "problem": detection.obstacle.map(wording::obstacle),
            "command": self.translate_command(),
            "lossy": self.advice.is_lossy(),
            "remarks": remarks,
        }))
    }
}

fn candidate_json(candidate: &Candidate) -> Value {
    json!({
        "encoding": candidate.encoding.name(),
        "same_text": candidate.equivalents,
        "sample": candidate.sample,
    })
}
