//! `mcharset translate`.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::arguments::{Code, FORMATS, Running, one_of, or_standard_input};
use super::console::{Status, mistake, report, say};
use super::conversion::Conversion;
use super::destination::{Destination, Job, Safeguard, not_replaced};
use super::{Outcome, list, wording};
use crate::diagnostic::{Concern, ErrorKind, Result};
use crate::encoding::BOM as BOM_CHARACTER;
use crate::export::Format;

use crate::stream::{Input, Output, Reporter};
use crate::translate::{
    BomPolicy, Case, InvalidPolicy, Losses, Newline, Normalization, TranslateOptions, Translator,
    UnmappablePolicy,
};

const INVALID: &[(&str, InvalidPolicy, &str)] = &[
    ("error", InvalidPolicy::Error, "Stop, and say where"),
    ("skip", InvalidPolicy::Skip, "Leave them out"),
    (
        "replace",
        InvalidPolicy::Replace,
        "Write U+FFFD, or ? if TO lacks that",
    ),
    ("escape", InvalidPolicy::Escape, r"Write each as \xFF"),
];

const UNMAPPABLE: &[(&str, UnmappablePolicy, &str)] = &[
    ("error", UnmappablePolicy::Error, "Stop, and say where"),
    ("skip", UnmappablePolicy::Skip, "Leave them out"),
    ("replace", UnmappablePolicy::Replace, "Write ?"),
    (
        "translit",
        UnmappablePolicy::Transliterate,
        "Write the nearest text that TO has, or else ?",
    ),
    (
        "escape",
        UnmappablePolicy::Escape,
        r"Write each as \u{20AC}",
    ),
    ("xml", UnmappablePolicy::Xml, "Write each as &#8364;"),
];

const BOM: &[(&str, BomPolicy, &str)] = &[
    ("strip", BomPolicy::Strip, "Write none"),
    ("keep", BomPolicy::Keep, "Write one if the input has one"),
    ("add", BomPolicy::Add, "Write one"),
];

const NEWLINE: &[(&str, Newline, &str)] = &[
    ("lf", Newline::Lf, "Unix"),
    ("crlf", Newline::CrLf, "DOS and Windows"),
    ("nel", Newline::Nel, "EBCDIC's byte 15"),
];

const NORMALIZE: &[(&str, Normalization, &str)] = &[
    (
        "nfc",
        Normalization::Nfc,
        "Compose letters and their accents",
    ),
    ("nfd", Normalization::Nfd, "Take them apart"),
    (
        "nfkc",
        Normalization::Nfkc,
        "As nfc, and make ligatures and widths plain",
    ),
    (
        "nfkd",
        Normalization::Nfkd,
        "As nfd, and make ligatures and widths plain",
    ),
];

const AFTER_HELP: &str = r"TO may end in //TRANSLIT or //IGNORE, as for iconv.

Sets:
  A SET is characters, ranges (a-z), escapes (\n \t \\ \- \xE9 \u{20AC}) and tr's ASCII
  classes ([:digit:]). Edits apply in this order: repair, normalize, expr, newline, delete,
  keep, map, case.

Examples:
  mcharset translate -f cp1252 -t utf-8 old.txt > new.txt
  mcharset translate -f latin1 --in-place=.bak *.csv
  mcharset translate -f cp1252 export.zwr -o utf8.zwr
  mcharset translate --fallback cp1252 --repair mixed.txt
  mcharset translate -f IBM037 --from-records 80 cards.ebc
  mcharset translate -t ASCII//TRANSLIT names.txt
  mcharset translate --map '^' '\t' --delete '\r' records.txt";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Translate {
    /// The files to read; none or - is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// List the encodings
    #[arg(short, long)]
    list: bool,

    #[command(flatten)]
    conversion: Conversion,

    /// What to do with bytes that are not valid in FROM [default: error]
    #[arg(long, value_name = "HOW", value_parser = one_of(INVALID), help_heading = "Faults")]
    invalid: Option<InvalidPolicy>,

    /// What to do with characters that TO lacks [default: error]
    #[arg(long, value_name = "HOW", value_parser = one_of(UNMAPPABLE), help_heading = "Faults")]
    unmappable: Option<UnmappablePolicy>,

    /// Undo double encoding, such as Ã© for é, and leave correct text alone
    #[arg(long, help_heading = "Faults")]
    repair: bool,

    /// Skip both invalid bytes and unmappable characters
    #[arg(short = 'c', long, help_heading = "Faults")]
    discard: bool,

    /// Print no counts or warnings, only errors
    #[arg(short, long, help_heading = "Faults")]
    silent: bool,

    /// Name each file as it is read
    #[arg(long, help_heading = "Running")]
    verbose: bool,

    /// Change each character of OLD to its partner in NEW, or delete it if it has none
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"], allow_hyphen_values = true, help_heading = "Edits")]
    map: Vec<String>,

    /// Delete the characters of SET
    #[arg(
        long,
        value_name = "SET",
        allow_hyphen_values = true,
        help_heading = "Edits"
    )]
    delete: Vec<String>,

    /// Delete all but the characters of SET and line ends
    #[arg(
        long,
        value_name = "SET",
        allow_hyphen_values = true,
        help_heading = "Edits"
    )]
    keep: Vec<String>,

    /// Change letters to upper case
    #[arg(long, conflicts_with = "lower", help_heading = "Edits")]
    upper: bool,

    /// Change letters to lower case
    #[arg(long, help_heading = "Edits")]
    lower: bool,

    /// Rewrite each LF, CRLF and CR, and EBCDIC's NEL, as this line end
    #[arg(long, value_name = "END", value_parser = one_of(NEWLINE), help_heading = "Edits")]
    newline: Option<Newline>,

    /// Put the text in one of Unicode's normal forms
    #[arg(long, value_name = "FORM", value_parser = one_of(NORMALIZE), ignore_case = true, help_heading = "Edits")]
    normalize: Option<Normalization>,

    /// Write each line as a record of N bytes, filled out with blanks
    #[arg(long, value_name = "N", help_heading = "Fixed records")]
    to_records: Option<NonZeroUsize>,

    /// Write an export of globals in this format [default: the input's]
    #[arg(long, value_name = "KIND", value_parser = one_of(&FORMATS[2..4]), ignore_case = true, help_heading = "Exports")]
    to_format: Option<Format>,

    /// Whether to write a byte order mark; plain UTF-16 and UTF-32 always get one [default: strip]
    #[arg(long, value_name = "HOW", value_parser = one_of(BOM), help_heading = "Output")]
    bom: Option<BomPolicy>,

    #[command(flatten)]
    destination: Destination,

    /// Replace each line X, or each value of an export, with the value of this M expression
    #[arg(
        long,
        value_name = "EXPR",
        allow_hyphen_values = true,
        help_heading = "M code"
    )]
    expr: Option<String>,

    #[command(flatten)]
    code: Code,

    #[command(flatten)]
    running: Running,
}

/// An encoding's name, apart from iconv's suffixes.
#[derive(Default)]
struct Suffixed {
    name: Option<OsString>,
    transliterates: bool,
    ignores: bool,
}

impl Suffixed {
    fn parse(written: Option<&OsStr>) -> Result<Self> {
        let written = written.filter(|name| !name.is_empty());
        let split = written
            .and_then(OsStr::to_str)
            .filter(|text| !text.ends_with(".toml"))
            .and_then(|text| text.split_once("//"));
        let Some((name, suffixes)) = split else {
            return Ok(Self {
                name: written.map(OsStr::to_owned),
                ..Self::default()
            });
        };
        let mut parsed = Self {
            name: (!name.is_empty()).then(|| name.into()),
            ..Self::default()
        };
        for suffix in suffixes.split(['/', ',']) {
            match suffix.to_uppercase().as_str() {
                "" => {}
                "TRANSLIT" => parsed.transliterates = true,
                "IGNORE" => parsed.ignores = true,
                _ => {
                    return Err(mistake(format!(
                        "unknown suffix //{suffix}; there are //TRANSLIT and //IGNORE"
                    )));
                }
            }
        }
        Ok(parsed)
    }
}

impl Translate {
    fn options(&self) -> Result<TranslateOptions> {
        let shared = self.conversion.options();
        let (from, to) = (
            Suffixed::parse(shared.from.as_deref())?,
            Suffixed::parse(shared.to.as_deref())?,
        );
        let skips = self.discard || to.ignores;
        let transliteration = to.transliterates.then_some(UnmappablePolicy::Transliterate);
        Ok(TranslateOptions {
            invalid: self
                .invalid
                .or((skips || from.ignores).then_some(InvalidPolicy::Skip))
                .unwrap_or_default(),
            unmappable: self
                .unmappable
                .or(transliteration)
                .or(skips.then_some(UnmappablePolicy::Skip))
                .unwrap_or_default(),
            from: from.name,
            to: to.name,
            bom: self.bom.unwrap_or_default(),
            newline: self.newline,
            map: self
                .map
                .chunks_exact(2)
                .map(|pair| (pair[0].clone(), pair[1].clone()))
                .collect(),
            delete: self.delete.clone(),
            keep: self.keep.clone(),
            case: self
                .upper
                .then_some(Case::Upper)
                .or(self.lower.then_some(Case::Lower)),

            repair: self.repair,
            normalization: self.normalize,

            to_records: self.to_records,

            to_format: self.to_format,

            expression: self.expr.clone(),
            routines: self.code.folders()?,
            ..shared
        })
    }

    /// A note for each option that another overrides, that has nothing to work on, or that is not what it is in tr.
    fn idle_options(&self, translator: &Translator) -> Result<Vec<String>> {
        let shared = self.conversion.options();
        let from = Suffixed::parse(shared.from.as_deref())?;
        let to = Suffixed::parse(shared.to.as_deref())?;
        let options = translator.options();
        let target = translator.target();
        let skips_any =
            options.invalid == InvalidPolicy::Skip || options.unmappable == UnmappablePolicy::Skip;
        let has_sets = !self.delete.is_empty() || !self.map.is_empty();
        let names_no_encoding = shared.from.is_none() && shared.to.is_none();
        let checks = [
            (
                from.transliterates,
                "//TRANSLIT has no effect after FROM; put it after TO",
            ),
            (
                to.transliterates && options.unmappable != UnmappablePolicy::Transliterate,
                "//TRANSLIT has no effect, as --unmappable takes its place",
            ),
            (
                (to.ignores || from.ignores) && !skips_any,
                "//IGNORE has no effect, as --invalid and --unmappable take its place",
            ),
            (
                self.discard && !skips_any,
                "-c has no effect, as --invalid and --unmappable take its place",
            ),
            (
                self.discard && has_sets && names_no_encoding,
                "-c skips invalid bytes, as in iconv, and does not complement a set; for tr -cd, use --keep",
            ),
            (
                self.unmappable.is_some() && to.name.is_none(),
                "--unmappable has no effect without -t, as UTF-8 has every character",
            ),
            (
                self.bom == Some(BomPolicy::Keep) && !target.has(BOM_CHARACTER),
                "--bom keep has no effect, as TO has no byte order mark",
            ),
            (
                self.bom == Some(BomPolicy::Strip) && target.needs_bom(),
                "--bom strip has no effect, as plain UTF-16 and UTF-32 always get a BOM; name the byte order, as in UTF-16LE",
            ),
            (
                self.newline.is_some() && self.to_records.is_some(),
                "--newline ends no lines with --to-records, as records have no line ends",
            ),
        ];
        let mut notes: Vec<String> = checks
            .into_iter()
            .filter(|&(applies, _)| applies)
            .map(|(_, note)| note.to_owned())
            .collect();
        notes.extend(self.code.idle_options(translator.runs_code(), ""));
        notes.extend(self.destination.idle_options());
        Ok(notes)
    }

    pub(super) fn run(&self) -> Outcome {
        if self.list {
            let shared = self.conversion.options();
            if !self.files.is_empty() || shared.from.is_some() || shared.to.is_some() {
                self.note("-l only lists the encodings, so nothing is converted");
            }
            return list::encodings();
        }
        let inputs = or_standard_input(&self.files);
        let console = self.running.reporter(
            "converting",
            &inputs,
            self.destination.is_terminal(),
            self.silent,
        );
        let safeguard = Safeguard::new(console, false);
        let reporter = Reporter::new(safeguard.clone());
        let translator = Translator::with_pool(
            &self.options()?,
            self.running.pool(&reporter),
            reporter.clone(),
            self.code.limits(self.running.threads),
        )?;
        let jobs = self.destination.jobs(&inputs)?;
        self.idle_options(&translator)?
            .into_iter()
            .for_each(|note| self.note(note));
        let statuses = jobs.iter().map(|job| {
            self.convert(&translator, &reporter, &safeguard, job)
                .unwrap_or_else(|error| report(&error))
        });
        Ok(statuses.max().unwrap_or(Status::Done))
    }

    /// Goes on past an input that cannot be read, as iconv does, but then replaces no file.
    fn convert(
        &self,
        translator: &Translator,
        reporter: &Reporter,
        safeguard: &Safeguard,
        job: &Job,
    ) -> Outcome {
        let mut output = Output::create(job.output)?;
        let protected: Vec<bool> = job
            .inputs
            .iter()
            .map(|path| job.must_protect(&output, path))
            .collect();
        for (path, _) in job
            .inputs
            .iter()
            .zip(&protected)
            .filter(|&(_, &is_protected)| is_protected)
        {
            let input = Input::open(path)?;
            let Some(objection) = translator.objection_to_replacing(&input)? else {
                continue;
            };
            // Such a file is no failure, so that running the same command again finishes a folder.
            if job.inputs.len() == 1 && matches!(objection.found, Concern::AlreadyConverted { .. })
            {
                self.note(
                    wording::warning(&objection)
                        .after(&format!("{}: left alone, as ", input.name())),
                );
                if self.has_edits() {
                    self.note(format!(
                        "{}: its edits are not made either; for those, name its encoding with -f",
                        input.name()
                    ));
                }
                return Ok(Status::Done);
            }
            return Err(not_replaced(input.name(), objection));
        }

        let guard = output.guard();
        let replacing = job.replacing(&output);
        let mut translation = translator.begin(&mut output);
        let mut status = Status::Done;
        for (path, is_protected) in job.inputs.iter().zip(protected) {
            let result = Input::open(path).and_then(|input| {
                guard.check(&input)?;
                let name = input.name().to_owned();
                if self.verbose {
                    say(format!("reading {name}"));
                }
                let mut losses = Losses::default();
                let result = safeguard.watch(&name, is_protected, || {
                    translation.append(&mut input.counted_by(reporter), &mut losses)
                });
                // Nothing is lost from a file that is not replaced, and no one is left to tell at a closed pipe.
                let is_moot = result
                    .as_ref()
                    .is_err_and(|error| is_protected || error.kind() == ErrorKind::ClosedOutput);
                if !is_moot {
                    wording::losses(&losses, translator)
                        .iter()
                        .for_each(|loss| self.note(format!("{name}: {loss}")));
                }
                result
            });
            let Err(error) = result else { continue };
            status = status.max(report(&error));
            match error.kind() {
                ErrorKind::Read => {}
                ErrorKind::Data => break,
                _ => return Ok(status),
            }
        }
        translation.finish()?;
        if status == Status::Done {
            output.commit(replacing)?;
        }
        Ok(status)
    }

    /// Whether more is asked for than a change of encoding.
    fn has_edits(&self) -> bool {
        let has_sets = !(self.map.is_empty() && self.delete.is_empty() && self.keep.is_empty());
        let changes_text =
            self.upper || self.lower || self.normalize.is_some() || self.expr.is_some();
        has_sets || changes_text || self.newline.is_some()
    }

    fn note(&self, message: impl Into<wording::Message>) {
        if !self.silent {
            say(message);
        }
    }
}
