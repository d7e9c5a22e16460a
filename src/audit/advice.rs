//! The `translate` command that would mend an input.
//!
//! Detection gives a first draft. That is then tried on the whole input, and changed for whatever
//! the trial meets, until it loses nothing. If no draft does, the advice says what is lost.

use std::ffi::OsString;

use super::summary::Summary;
use super::trial::{Trial, Trials};
use crate::detect::{Confidence, Detection, LineEndStyle};
use crate::diagnostic::{Concern, Error, Obstacle, Result, Setting};
use crate::encoding::Encoding;
use crate::export::Format;
use crate::translate::{InvalidPolicy, Newline, TranslateOptions, UnmappablePolicy};

#[derive(Default)]
pub(crate) struct Advice {
    pub(crate) remarks: Vec<Remark>,
    /// The options of the `translate` command.
    pub(crate) options: Option<TranslateOptions>,
}

/// What the user should know beside the command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    BrokenLines,
    NotText(Obstacle),
    CollisionsRemain,
    EncodingIsGuessed(String),
    GlobalsMayBeBinary,
    /// The command keeps the bytes of these globals, and so does not convert them.
    GlobalsSkipped(Vec<String>),
    /// The command is lossy, by this policy.
    InvalidBytesLost(InvalidPolicy),
    CharactersLost {
        policy: UnmappablePolicy,
        to: String,
    },
    BomDropped,
    /// The input was a pipe, and too long to keep.
    NotTried,
    /// There is no command, as the best one stops with this error.
    WouldFail(Error),
}

impl Remark {
    pub(crate) fn is_loss(&self) -> bool {
        matches!(
            self,
            Self::InvalidBytesLost(_) | Self::CharactersLost { .. }
        )
    }
}

impl Advice {
    pub(crate) fn is_lossy(&self) -> bool {
        self.remarks.iter().any(Remark::is_loss)
    }
}

/// One way to read the input: an encoding, and another for the lines that are not valid in that.
#[derive(Clone)]
struct Reading {
    from: Option<OsString>,
    fallback: Option<OsString>,
    /// Whether the fallback is only the likeliest of several.
    is_guess: bool,
}

/// The ways to read an input that what was `found` allows, the best first.
fn detected_readings(found: &Detection) -> Vec<Reading> {
    let Some(best) = found.candidates.first().map(|best| &best.encoding) else {
        return Vec::new();
    };
    let utf8 = || Some("UTF-8".into());
    let reading = |encoding: Encoding| {
        let name = Some(encoding.name().into());
        match found.is_mixed {
            true => Reading {
                from: utf8(),
                fallback: name,
                is_guess: false,
            },
            false => Reading {
                from: name,
                fallback: None,
                is_guess: false,
            },
        }
    };
    // A rare code may be missing from the sample that detection judged.
    let mut readings: Vec<Reading> = std::iter::once(best.clone())
        .chain(best.wider())
        .map(reading)
        .collect();
    if let Some(stray) = &found.stray_encoding {
        readings.push(Reading {
            from: utf8(),
            fallback: Some(stray.name().into()),
            is_guess: true,
        });
    }
    readings
}

/// `options` with the edits that what was `found` calls for.
fn with_detected_edits(found: &Detection, options: &TranslateOptions) -> TranslateOptions {
    let mut options = options.clone();
    options.from_records = options
        .from_records
        .or_else(|| found.record_length?.try_into().ok());
    options.repair = found.is_double_encoded || found.has_mixed_lines;
    let is_ebcdic = found
        .candidates
        .first()
        .is_some_and(|best| best.encoding.is_ebcdic());
    match found.line_ends {
        _ if found.needs_returns => {}
        LineEndStyle::Cr => options.newline = Some(Newline::Lf),
        LineEndStyle::Nel | LineEndStyle::Mixed if is_ebcdic => options.newline = Some(Newline::Lf),
        LineEndStyle::Nel => options.map.push(nel_to_line_feed()),
        _ => {}
    }
    options
}

fn nel_to_line_feed() -> (String, String) {
    (r"\u{85}".to_owned(), r"\n".to_owned())
}

/// Finds the command for one input.
pub(super) struct Adviser<'a> {
    pub(super) found: &'a Detection,
    /// What the user asked for.
    pub(super) asked: &'a TranslateOptions,
    /// Nothing if the input cannot be read again.
    pub(super) trials: Option<Trials<'a>>,
}

impl Adviser<'_> {
    /// The command that turns the input into UTF-8 by its best candidate, unless it is that already.
    pub(super) fn for_detection(&self) -> Advice {
        let found = self.found;
        let draft = with_detected_edits(found, self.asked);
        let is_edited =
            draft.from_records.is_some() || draft.newline.is_some() || !draft.map.is_empty();
        let is_sound = !(is_edited || found.has_bom || found.is_damaged || found.is_double_encoded);
        let is_utf8 = |encoding: Encoding| {
            encoding.name() == "ASCII" || encoding.is_utf8() && !found.is_unmarked_export
        };
        if found.candidates.is_empty()
            || is_sound && found.certain(Setting::From).is_ok_and(is_utf8)
        {
            return Advice::default();
        }
        let mut remarks = Vec::new();
        let options = self.settle_reading(
            draft,
            detected_readings(found),
            found.is_damaged,
            &mut remarks,
        );
        self.conclude(options, remarks)
    }

    /// The options that were asked for gave the findings in `summary`, for this target.
    pub(super) fn for_findings(&self, summary: &Summary, to: &Encoding) -> Advice {
        let found = self.found;
        let mut remarks = Vec::new();
        if summary.broken > 0 {
            remarks.push(Remark::BrokenLines);
        }
        if summary.invalid + summary.unmappable == 0 {
            if summary.collisions > 0 {
                remarks.push(Remark::CollisionsRemain);
            }
            return Advice {
                remarks,
                options: None,
            };
        }
        // An export may hold binary values, and its faults are then dealt with by global.
        let is_export = !summary.globals.is_empty();
        if let Some(obstacle) = found.obstacle
            && (summary.invalid > 0 || matches!(obstacle, Obstacle::Format(_)))
            && !is_export
        {
            remarks.push(Remark::NotText(obstacle));
            return Advice {
                remarks,
                options: None,
            };
        }

        let heeds_detection = self.heeds_detection(summary);
        let is_read_anew = heeds_detection && !self.is_as_asked();
        let mut readings = if heeds_detection {
            detected_readings(found)
        } else {
            Vec::new()
        };
        if !is_read_anew {
            let TranslateOptions { from, fallback, .. } = self.asked.clone();
            readings.splice(
                ..readings.len().min(1),
                [Reading {
                    from,
                    fallback,
                    is_guess: false,
                }],
            );
        } else if found.confidence == Confidence::Low {
            remarks.push(Remark::EncodingIsGuessed(
                found.candidates[0].encoding.name().to_owned(),
            ));
        }
        let draft = if heeds_detection {
            with_detected_edits(found, self.asked)
        } else {
            self.asked.clone()
        };
        let is_damaged = if is_read_anew {
            found.is_damaged
        } else {
            summary.invalid > 0
        };
        let options = self
            .settle_reading(draft, readings, is_damaged, &mut remarks)
            .and_then(|options| {
                // What another encoding will read is not known until it is tried.
                let may_lack = summary.unmappable > 0 || is_read_anew && !to.is_unicode();
                self.settle_target(options, to, may_lack, summary.collisions > 0, &mut remarks)
            });
        if is_export
            && !remarks
                .iter()
                .any(|remark| matches!(remark, Remark::GlobalsSkipped(_)))
        {
            remarks.push(Remark::GlobalsMayBeBinary);
        }
        self.conclude(options, remarks)
    }

    /// The encoding that was asked for, unless that was a profile or detection.
    fn asked_encoding(&self) -> Option<Encoding> {
        self.asked
            .from
            .as_ref()
            .map_or(Some(Encoding::utf8()), |name| {
                Encoding::named(name.to_str()?)
            })
    }

    /// A profile is more than its encoding, so it is replaced only if bytes are invalid in it.
    fn heeds_detection(&self, summary: &Summary) -> bool {
        let is_sure = self.found.confidence > Confidence::Low;
        let is_plainly_named = self.asked_encoding().is_some() && self.asked.fallback.is_none();
        !self.found.candidates.is_empty() && (summary.invalid > 0 || is_sure && is_plainly_named)
    }

    /// Whether detection reads the input just as the user did.
    fn is_as_asked(&self) -> bool {
        let (Some(asked), Some(best)) = (self.asked_encoding(), self.found.candidates.first())
        else {
            return false;
        };
        !self.found.is_mixed
            && (best.encoding.name() == asked.name() || best.equivalents.contains(&asked.name()))
    }

    fn conclude(&self, options: Result<TranslateOptions>, mut remarks: Vec<Remark>) -> Advice {
        let options = match options {
            Ok(options) => options,
            Err(error) => {
                return Advice {
                    remarks: vec![Remark::WouldFail(error)],
                    options: None,
                };
            }
        };
        if self.found.has_bom && options.to.is_none() {
            remarks.push(Remark::BomDropped);
        }
        if self.trials.is_none() {
            remarks.push(Remark::NotTried);
        }
        Advice {
            remarks,
            options: Some(options),
        }
    }

    /// `draft` with the first of `readings` in which every byte is valid. Failing that it has the first,
    /// and gets past the faults. Where nothing can be tried, `is_damaged` says whether to expect any.
    fn settle_reading(
        &self,
        draft: TranslateOptions,
        readings: Vec<Reading>,
        is_damaged: bool,
        remarks: &mut Vec<Remark>,
    ) -> Result<TranslateOptions> {
        let mut first_failure = None;
        for Reading {
            from,
            fallback,
            is_guess,
        } in readings
        {
            let mut options = TranslateOptions {
                from,
                fallback,
                ..draft.clone()
            };
            let Some(trials) = &self.trials else {
                if is_damaged {
                    // This may be an export, in which replacing could make two nodes one.
                    lose_invalid_bytes(&mut options, InvalidPolicy::Escape, remarks);
                }
                return Ok(options);
            };
            let summary = self.try_and_adjust(trials, &mut options)?.summary;
            if summary.broken > 0 && !remarks.contains(&Remark::BrokenLines) {
                remarks.push(Remark::BrokenLines);
            }
            if summary.invalid == 0 {
                if is_guess && let Some(fallback) = &options.fallback {
                    remarks.push(Remark::EncodingIsGuessed(
                        fallback.to_string_lossy().into_owned(),
                    ));
                }
                return Ok(options);
            }
            first_failure.get_or_insert((options, summary));
        }
        let (mut options, summary) = first_failure.unwrap_or_else(|| (draft, Summary::default()));
        if summary.globals.is_empty() {
            lose_invalid_bytes(&mut options, InvalidPolicy::Replace, remarks);
        } else {
            self.skip_binary_globals(&mut options, &summary, remarks);
        }
        Ok(options)
    }

    /// Tries reading by `options`, and takes back or adds whichever edit the warnings call for.
    fn try_and_adjust(&self, trials: &Trials, options: &mut TranslateOptions) -> Result<Trial> {
        let mut may_be_export = true;
        // This ends, as each change is made at most once.
        loop {
            // In UTF-8 no character is lacking, so every fault is one of reading.
            let trial = trials.run(&TranslateOptions {
                to: None,
                ..options.clone()
            })?;
            let met = |is_it: fn(&Concern) -> bool| trial.concerns.iter().any(is_it);
            let has_guessed_records = options.from_records != self.asked.from_records;
            if may_be_export && met(|concern| matches!(concern, Concern::NodesWithoutHeader)) {
                options.format = Format::Zwr;
                may_be_export = false;
            } else if options.format != self.asked.format && trial.summary.broken > 0 {
                // It only began like an export.
                options.format = self.asked.format;
            } else if !options.repair
                && met(|concern| matches!(concern, Concern::LineMixesEncodings { .. }))
            {
                options.repair = true;
            } else if has_guessed_records
                && met(|concern| matches!(concern, Concern::RecordHasLineEnd { .. }))
            {
                options.from_records = None;
            } else if options.newline.is_some()
                && met(|concern| matches!(concern, Concern::LoneReturnsRewritten { .. }))
            {
                options.newline = None;
                options.map.push(nel_to_line_feed());
            } else {
                return Ok(trial);
            }
        }
    }

    /// Has `options` keep the bytes of the globals that `summary` shows faults in, where that leaves no text behind.
    fn skip_binary_globals(
        &self,
        options: &mut TranslateOptions,
        summary: &Summary,
        remarks: &mut Vec<Remark>,
    ) {
        let is_utf8 = |name: &Option<OsString>| {
            name.as_ref().is_none_or(|name| {
                name.to_str()
                    .and_then(Encoding::named)
                    .is_some_and(|named| named.is_utf8())
            })
        };
        let changes_no_text = is_utf8(&options.from)
            && is_utf8(&options.to)
            && options.fallback.is_none()
            && !options.repair;
        let mut skipped = Vec::new();
        let mut has_other_faults = false;
        for (name, global) in summary
            .globals
            .iter()
            .filter(|(_, global)| global.clean < global.nodes)
        {
            // Text has a stray byte here and there, and binary data has one in most nodes.
            let seems_binary = 4 * (global.nodes - global.clean) >= global.nodes;
            if changes_no_text || seems_binary {
                skipped.push(name.clone());
            } else {
                has_other_faults = true;
            }
        }
        if has_other_faults || skipped.is_empty() {
            // Replacing could make two nodes one.
            lose_invalid_bytes(options, InvalidPolicy::Escape, remarks);
        }
        if !skipped.is_empty() {
            options.skip_globals.extend(
                skipped
                    .iter()
                    .map(|name| name.trim_start_matches('^').to_owned()),
            );
            remarks.push(Remark::GlobalsSkipped(skipped));
        }
    }

    /// `options`, with a policy for the characters that the target lacks if there are any. Where nothing
    /// can be tried, `may_lack` and `may_collide` say what to expect.
    fn settle_target(
        &self,
        mut options: TranslateOptions,
        to: &Encoding,
        mut may_lack: bool,
        mut may_collide: bool,
        remarks: &mut Vec<Remark>,
    ) -> Result<TranslateOptions> {
        if let Some(trials) = &self.trials
            && !to.is_utf8()
        {
            let summary = trials.run(&options)?.summary;
            may_lack = summary.unmappable > 0;
            may_collide = summary.collisions > 0;
        }
        if may_lack {
            options.unmappable = if may_collide {
                UnmappablePolicy::Escape
            } else {
                UnmappablePolicy::Transliterate
            };
            remarks.push(Remark::CharactersLost {
                policy: options.unmappable,
                to: to.name().to_owned(),
            });
        }
        Ok(options)
    }
}

fn lose_invalid_bytes(
    options: &mut TranslateOptions,
    policy: InvalidPolicy,
    remarks: &mut Vec<Remark>,
) {
    options.invalid = policy;
    remarks.push(Remark::InvalidBytesLost(policy));
}
