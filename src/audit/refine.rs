//! Tries a draft of the `translate` command on the whole input, and changes it until it runs to the
//! end. Changes that lose nothing come first, and each that loses something gets a remark.

use std::ffi::OsStr;

use super::advice::Remark;
use super::draft::{Draft, map_nel_to_line_feed};
use super::summary::{GlobalCounts, Summary};
use super::trial::TrialRunner;
use crate::diagnostic::{Concern, Result};
use crate::encoding::Encoding;
use crate::export::Format;
use crate::translate::{InvalidPolicy, TranslateOptions, UnmappablePolicy};

/// A global is taken for binary data if at least one in so many of its nodes has invalid bytes.
/// Text has a stray byte here and there, and binary data has one in most nodes.
const NODES_PER_FAULT_IN_BINARY: u64 = 4;

/// What goes wrong in writing the input in the target encoding.
pub(super) struct TargetFaults {
    /// Whether the target lacks some characters.
    pub(super) has_unmappable: bool,
    /// Whether some nodes of an export would overwrite others.
    pub(super) has_collisions: bool,
}

pub(super) struct Refiner<'a> {
    /// The options that the user gave, which tell a guess from an instruction.
    pub(super) asked: &'a TranslateOptions,
    /// There is none if the input cannot be read again. The command then goes by what is expected.
    pub(super) trials: Option<&'a TrialRunner<'a>>,
    pub(super) remarks: &'a mut Vec<Remark>,
}

impl Refiner<'_> {
    /// The options of `draft`, with the first of its sources in which every byte is valid. If there
    /// is none, they have the very first, and a way past its invalid bytes.
    pub(super) fn settle_source(&mut self, draft: Draft) -> Result<TranslateOptions> {
        let mut first_failure = None;
        for source in draft.sources {
            let mut options = TranslateOptions {
                from: source.from,
                fallback: source.fallback,
                ..draft.options.clone()
            };
            let Some(trials) = self.trials else {
                if draft.expects_invalid_bytes {
                    // This may be an export, in which replacing could make two nodes one.
                    self.lose_invalid_bytes(&mut options, InvalidPolicy::Escape);
                }
                return Ok(options);
            };
            let summary = self.try_and_adjust(trials, &mut options)?;
            if summary.broken > 0 && !self.remarks.contains(&Remark::BrokenLines) {
                self.remarks.push(Remark::BrokenLines);
            }
            if summary.invalid == 0 {
                if source.is_guess
                    && let Some(fallback) = &options.fallback
                {
                    let name = fallback.to_string_lossy().into_owned();
                    self.remarks.push(Remark::EncodingIsGuessed(name));
                }
                return Ok(options);
            }
            if first_failure.is_none() {
                first_failure = Some((options, summary));
            }
        }
        let (mut options, summary) = first_failure.expect("a draft has at least one source");
        if summary.is_of_export() {
            self.get_past_faulty_globals(&mut options, &summary);
        } else {
            self.lose_invalid_bytes(&mut options, InvalidPolicy::Replace);
        }
        Ok(options)
    }

    /// `options`, with a policy for the characters that the target `to` lacks, if there are any.
    /// What is `expected` counts only where no trial is run.
    pub(super) fn settle_target(
        &mut self,
        mut options: TranslateOptions,
        to: &Encoding,
        expected: TargetFaults,
    ) -> Result<TranslateOptions> {
        let faults = match self.trials {
            Some(trials) if !to.is_utf8() => {
                let summary = trials.run(&options)?.summary;
                TargetFaults {
                    has_unmappable: summary.unmappable > 0,
                    has_collisions: summary.collisions > 0,
                }
            }
            _ => expected,
        };
        if faults.has_unmappable {
            // Transliteration reads better, but only escapes keep distinct subscripts apart.
            options.unmappable = if faults.has_collisions {
                UnmappablePolicy::Escape
            } else {
                UnmappablePolicy::Transliterate
            };
            self.remarks.push(Remark::CharactersLost {
                policy: options.unmappable,
                to: to.name().to_owned(),
            });
        }
        Ok(options)
    }

    /// Tries reading by `options`, and adds or takes back whichever edit a warning calls for, until
    /// none does. Returns what the last trial found.
    fn try_and_adjust(
        &self,
        trials: &TrialRunner,
        options: &mut TranslateOptions,
    ) -> Result<Summary> {
        let mut has_tried_zwr = false;
        // This ends, as each change is made at most once.
        loop {
            // The default target is UTF-8, which lacks no character, so every fault is one of
            // reading.
            let trial = trials.run(&TranslateOptions {
                to: None,
                ..options.clone()
            })?;
            let has_headless_nodes = trial.warns(|it| matches!(it, Concern::NodesWithoutHeader));
            let mixes_encodings =
                trial.warns(|it| matches!(it, Concern::LineMixesEncodings { .. }));
            let splits_records = trial.warns(|it| matches!(it, Concern::RecordHasLineEnd { .. }));
            let splits_lines = trial.warns(|it| matches!(it, Concern::LoneReturnsRewritten { .. }));

            if has_headless_nodes && !has_tried_zwr {
                options.format = Format::Zwr;
                has_tried_zwr = true;
            } else if trial.summary.broken > 0 && options.format != self.asked.format {
                // It only began like an export.
                options.format = self.asked.format;
            } else if mixes_encodings && !options.repair {
                options.repair = true;
            } else if splits_records && options.from_records != self.asked.from_records {
                options.from_records = None;
            } else if splits_lines && options.newline.is_some() {
                options.newline = None;
                map_nel_to_line_feed(options);
            } else {
                return Ok(trial.summary);
            }
        }
    }

    /// Has `options` skip each global that `summary` shows invalid bytes in, where that leaves no
    /// text unconverted, and escape the invalid bytes of the others.
    fn get_past_faulty_globals(&mut self, options: &mut TranslateOptions, summary: &Summary) {
        let is_skipping_harmless = changes_no_text(options);
        let mut skipped = Vec::new();
        let mut has_faulty_text = false;
        for (name, counts) in &summary.globals {
            if counts.faulty() == 0 {
                continue;
            }
            if is_skipping_harmless || seems_binary(counts) {
                skipped.push(name.clone());
            } else {
                has_faulty_text = true;
            }
        }
        // If no global has the invalid bytes, they are in a line that holds no node.
        if has_faulty_text || skipped.is_empty() {
            // Replacing could make two nodes one.
            self.lose_invalid_bytes(options, InvalidPolicy::Escape);
        }
        if !skipped.is_empty() {
            let names = skipped.iter().map(|name| name.trim_start_matches('^'));
            options.skip_globals.extend(names.map(str::to_owned));
            self.remarks.push(Remark::GlobalsSkipped(skipped));
        }
    }

    fn lose_invalid_bytes(&mut self, options: &mut TranslateOptions, policy: InvalidPolicy) {
        options.invalid = policy;
        self.remarks.push(Remark::InvalidBytesLost(policy));
    }
}

fn seems_binary(global: &GlobalCounts) -> bool {
    NODES_PER_FAULT_IN_BINARY * global.faulty() >= global.nodes
}

/// Whether `options` convert from UTF-8 to UTF-8, with no fallback and no repair.
fn changes_no_text(options: &TranslateOptions) -> bool {
    means_utf8(options.from.as_deref())
        && means_utf8(options.to.as_deref())
        && options.fallback.is_none()
        && !options.repair
}

/// Whether an option with this value names UTF-8, which is also the default.
fn means_utf8(name: Option<&OsStr>) -> bool {
    let Some(name) = name else {
        return true;
    };
    let encoding = name.to_str().and_then(Encoding::named);
    encoding.is_some_and(|encoding| encoding.is_utf8())
}
