//! `mcharset detect`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use serde_json::json;

use super::Outcome;
use super::arguments::{Running, or_standard_input};
use super::console::{Status, print, report};
use super::wording::{self, Message};
use crate::audit::{Advice, diagnose};

use crate::detect::{Candidate, Confidence, Detection};

use crate::show::{input_name, json_line};
use crate::stream::Input;

const AFTER_HELP: &str = "\
Exit status:
  0  every file was told
  1  a file could be in several encodings, or is not text
  2  a file cannot be read

Examples:
  mcharset detect patients.txt
  mcharset detect --json exports/*.zwr
  gzip -dc claims.dat.gz | mcharset detect";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Detect {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Print a JSON object for each file, one to a line
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    running: Running,
}

impl Detect {
    pub(super) fn run(&self) -> Outcome {
        let (paths, mut status) = (or_standard_input(&self.files), Status::Done);

        let reporter = self
            .running
            .reporter("reading", &paths, io::stdout().is_terminal(), false);
        let pool = self.running.pool(&reporter);
        for path in &paths {
            status = status.max(
                match Input::open(path)
                    .and_then(|input| diagnose(&mut input.counted_by(&reporter), &pool, &reporter))
                {
                    Ok((found, advice)) => {
                        print(if self.json {
                            as_json(path, &found, &advice)
                        } else {
                            as_text(path, &found, &advice)
                        })?;
                        if found.confidence == Confidence::Low {
                            Status::DataSaidNo
                        } else {
                            Status::Done
                        }
                    }
                    Err(error) => report(&error),
                },
            );
        }
        Ok(status)
    }
}

fn next_command(path: &Path, advice: &Advice) -> Option<String> {
    let operand = if path == "-" { None } else { Some(path) };
    advice
        .options
        .as_ref()
        .map(|options| wording::translate_command(options, operand))
}

fn as_text(path: &Path, found: &Detection, advice: &Advice) -> String {
    let name = input_name(path);
    let Some((best, runners_up)) = found.candidates.split_first() else {
        let obstacle = found.obstacle.map(wording::obstacle).unwrap_or_default();
        return format!(
            "{}\n",
            Message::from(format!("{name}: cannot tell: {obstacle}"))
        );
    };
    let is_told = found.confidence > Confidence::Low;
    let answer = match (is_told, found.is_mixed) {
        (true, false) => format!(
            "{} (confidence: {})",
            best.encoding.name(),
            found.confidence.name()
        ),
        (true, true) => format!(
            "UTF-8 mixed with {} (confidence: {})",
            best.encoding.name(),
            found.confidence.name()
        ),
        (false, false) => "cannot tell; choose the candidate that reads right".to_owned(),
        (false, true) => {
            "cannot tell; some lines are UTF-8, so choose the candidate that reads the others right"
                .to_owned()
        }
    };
    let width = found
        .candidates
        .iter()
        .map(|candidate| candidate.encoding.name().len())
        .max()
        .unwrap_or(0);
    let reading = |candidate: &Candidate| {
        format!("{:width$}  {}", candidate.encoding.name(), candidate.sample)
    };
    let mut rows = Vec::new();
    if !best.sample.is_empty() {
        rows.push((
            if is_told { "reads as" } else { "candidate" },
            reading(best),
        ));
    }
    rows.extend(runners_up.iter().map(|other| {
        (
            if is_told { "runner-up" } else { "candidate" },
            reading(other),
        )
    }));
    if is_told && !best.equivalents.is_empty() {
        rows.push(("same text", best.equivalents.join(", ")));
    }
    rows.push(("BOM", if found.has_bom { "yes" } else { "none" }.to_owned()));
    rows.push(("line ends", found.line_ends.name().to_owned()));
    rows.extend(
        found
            .record_length
            .map(|length| ("records", format!("{length} bytes each"))),
    );
    let notes = [
        (
            found.has_mixed_lines,
            "both encodings stand within one line",
        ),
        (
            found.needs_returns,
            "its format needs the CR line ends, so they are kept",
        ),
        (found.is_damaged, "some bytes are not valid"),
        (
            found.is_double_encoded,
            "some text looks encoded twice, as when é shows as Ã©",
        ),
        (
            found.is_unmarked_export && best.encoding.is_utf8(),
            "the export's header lacks the UTF-8 mark",
        ),
    ];
    rows.extend(
        notes
            .into_iter()
            .filter(|note| note.0)
            .map(|(_, note)| ("note", note.to_owned())),
    );
    rows.extend(
        advice
            .remarks
            .iter()
            .map(|remark| ("note", wording::remark(remark))),
    );
    let label = if is_told { "next" } else { "best guess" };
    match next_command(path, advice) {
        Some(command) => rows.push((label, command)),
        None if advice.remarks.is_empty() => rows.push((
            label,
            "nothing to convert: it reads as UTF-8 already".to_owned(),
        )),
        None => {}
    }
    let mut message = Message::from(format!("{name}: {answer}"));
    for (label, value) in rows {
        message = message.with_line(format!("  {label:10}  {value}"));
    }
    format!("{message}\n")
}

fn as_json(path: &Path, found: &Detection, advice: &Advice) -> String {
    let candidate = |candidate: &Candidate| json!({ "encoding": candidate.encoding.name(), "same_text": candidate.equivalents, "sample": candidate.sample });
    let told = found
        .candidates
        .first()
        .filter(|_| found.confidence > Confidence::Low);
    let object = json!({
        "path": if path == "-" { "<stdin>".into() } else { path.to_string_lossy() },
        "encoding": told.map(|best| best.encoding.name()),
        "confidence": found.confidence.name(),
        "candidates": found.candidates.iter().map(candidate).collect::<Vec<_>>(),
        "bom": found.has_bom,
        "line_ends": found.line_ends.name(),
        "record_length": found.record_length,
        "mixed_with_utf8": found.is_mixed,
        "double_encoded": found.is_double_encoded,
        "damaged": found.is_damaged,
        "problem": found.obstacle.map(wording::obstacle),
        "command": next_command(path, advice),
        "lossy": advice.is_lossy(),
        "remarks": advice.remarks.iter().map(wording::remark).collect::<Vec<_>>(),
    });
    json_line(&object)
}
