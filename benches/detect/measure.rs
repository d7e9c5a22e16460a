//! Encodes texts, has them detected, and compares what comes back with the originals.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::process::Command;

use mcharset::{TranslateOptions, Translator};
use tempfile::TempDir;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The least size in bytes of each text of one language in one encoding, and whether it is put in capitals.
const SHAPES: [(usize, bool); 8] = [
    (200, false),
    (200, false),
    (200, false),
    (300, false),
    (300, true),
    (500, false),
    (1000, false),
    (4000, false),
];

struct Text {
    language: &'static str,
    encoding: &'static str,
    size: usize,
    original: String,
    bytes: Vec<u8>,
}

pub struct Trial {
    folder: TempDir,
    texts: Vec<Text>,
    random: fastrand::Rng,
    translators: HashMap<(String, String), Translator>,
}

impl Trial {
    pub fn new() -> Result<Self> {
        let random = fastrand::Rng::with_seed(1977);
        Ok(Self {
            folder: TempDir::new()?,
            texts: Vec::new(),
            random,
            translators: HashMap::new(),
        })
    }

    fn convert(&mut self, from: &str, to: &str, bytes: &[u8]) -> Option<Vec<u8>> {
        let translator = self
            .translators
            .entry((from.to_owned(), to.to_owned()))
            .or_insert_with(|| {
                let mut options = TranslateOptions::default();
                (options.from, options.to) = (Some(from.into()), Some(to.into()));
                Translator::new(&options).expect("a known encoding")
            });
        let mut output = Vec::new();
        translator
            .translate("text", bytes, &mut output)
            .ok()
            .map(|_| output)
    }

    /// Adds texts of neighbouring `messages`, leaving out those that the encoding cannot hold.
    pub fn add(
        &mut self,
        language: &'static str,
        encoding: &'static str,
        messages: &[String],
    ) -> Result<()> {
        for (size, is_in_capitals) in SHAPES {
            let (before, after) = messages.split_at(self.random.usize(..=messages.len()));
            let (mut original, mut bytes) = (String::new(), Vec::new());
            for message in after.iter().chain(before).take(2000) {
                let line = if is_in_capitals {
                    message.to_uppercase()
                } else {
                    message.clone()
                } + "\n";
                let Some(encoded) = self.convert("UTF-8", encoding, line.as_bytes()) else {
                    continue;
                };
                if self
                    .convert(encoding, "UTF-8", &encoded)
                    .is_some_and(|back| back == line.as_bytes())
                {
                    original += &line;
                    bytes.extend(encoded);
                }
                // Plain ASCII would be right in any encoding that extends it.
                if bytes.len() >= size
                    && (bytes != original.as_bytes() || encoding == "UTF-8" && !original.is_ascii())
                {
                    std::fs::write(
                        self.folder.path().join(self.texts.len().to_string()),
                        &bytes,
                    )?;
                    self.texts.push(Text {
                        language,
                        encoding,
                        size,
                        original,
                        bytes,
                    });
                    break;
                }
            }
        }
        Ok(())
    }

    pub fn report(mut self, lists_misses: bool) -> Result<()> {
        let (texts, mut command) = (
            std::mem::take(&mut self.texts),
            Command::new(env!("CARGO_BIN_EXE_mcharset")),
        );
        command
            .args(["detect", "--json"])
            .args((0..texts.len()).map(|number| number.to_string()));
        let answers = String::from_utf8(command.current_dir(&self.folder).output()?.stdout)?;
        assert_eq!(
            answers.lines().count(),
            texts.len(),
            "an answer for each text"
        );
        let mut tallies = BTreeMap::<String, [usize; 3]>::new();
        for (text, line) in texts.iter().zip(answers.lines()) {
            let answer: serde_json::Value = serde_json::from_str(line)?;
            let outcome = match answer["encoding"]
                .as_str()
                .filter(|_| answer["mixed_with_utf8"] == false)
            {
                Some(name)
                    if self.convert(name, "UTF-8", &text.bytes).as_deref()
                        == Some(text.original.as_bytes()) =>
                {
                    0
                }
                Some(_) => 2,
                None => 1,
            };
            for row in [
                "All".to_owned(),
                kind(text.encoding).to_owned(),
                format!("From {:4} bytes", text.size),
            ] {
                tallies.entry(row).or_default()[outcome] += 1;
            }
            if lists_misses && outcome > 0 {
                let verdict = if outcome == 1 { "refused" } else { "wrong" };
                println!(
                    "{verdict} {} {} {} {}",
                    text.language, text.encoding, text.size, answer["candidates"]
                );
            }
        }
        let distinct =
            |key: fn(&Text) -> &str| texts.iter().map(key).collect::<BTreeSet<_>>().len();
        println!(
            "{} languages, {} encodings\n",
            distinct(|text| text.language),
            distinct(|text| text.encoding)
        );
        println!("| Texts | Number | Right | Refused | Wrong |\n|---|---|---|---|---|");
        for (row, tally) in tallies {
            let total: usize = tally.iter().sum();
            let shares = tally.map(|count| format!("{:.1}%", 100.0 * count as f64 / total as f64));
            println!("| {row} | {total} | {} |", shares.join(" | "));
        }
        Ok(())
    }
}

fn kind(encoding: &str) -> &'static str {
    let number = encoding
        .strip_prefix("IBM")
        .and_then(|number| number.parse::<u32>().ok());
    match (encoding, number) {
        (_, Some(..=297 | 500 | 870 | 871 | 875 | 1025..)) => "EBCDIC",
        (_, Some(_)) | ("CP737" | "CP775" | "CP1125", _) => "DOS",
        _ if encoding.starts_with("UTF") => "Unicode with no BOM",
        _ if encoding.starts_with("MAC") || encoding == "DEC-MCS" => "Macintosh and DEC",
        _ if ["CP125", "ISO-8859", "KOI", "TIS"]
            .iter()
            .any(|start| encoding.starts_with(start)) =>
        {
            "Windows, ISO and KOI"
        }
        _ => "East Asian",
    }
}
