//! Encodes texts, has them detected, and compares what comes back with the originals.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::process::Command;

use mcharset::{TranslateOptions, Translator};
use tempfile::TempDir;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy)]
enum Letters {
    AsWritten,
    Capitals,
}

/// For each text of one language in one encoding, its least size in bytes and its letters.
const SHAPES: [(usize, Letters); 8] = [
    (200, Letters::AsWritten),
    (200, Letters::AsWritten),
    (200, Letters::AsWritten),
    (300, Letters::AsWritten),
    (300, Letters::Capitals),
    (500, Letters::AsWritten),
    (1000, Letters::AsWritten),
    (4000, Letters::AsWritten),
];

/// How many messages are tried for one text, before the encoding is taken to hold too few of them.
const MOST_MESSAGES: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    /// The detected encoding gives the original back, even if it is not the one that was used.
    Right,
    /// No single encoding was named.
    Refused,
    Wrong,
}

/// How many texts got each verdict, indexed by [`Verdict`].
type GlobalTally = [usize; 3];

/// One text to detect. `size` is the least size that was asked for.
struct Text {
    language: &'static str,
    encoding: &'static str,
    size: usize,
    original: String,
    bytes: Vec<u8>,
}

/// The texts to detect. Each is also a file in `folder`, named by its index.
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
                options.from = Some(from.into());
                options.to = Some(to.into());
                Translator::new(&options).expect("a known encoding")
            });
        let mut output = Vec::new();
        translator.translate("text", bytes, &mut output).ok()?;
        Some(output)
    }

    /// Returns `None` unless `line` comes back unchanged from the encoding.
    fn encode_exactly(&mut self, line: &str, encoding: &str) -> Option<Vec<u8>> {
        let encoded = self.convert("UTF-8", encoding, line.as_bytes())?;
        if self.convert(encoding, "UTF-8", &encoded)? != line.as_bytes() {
            return None;
        }
        Some(encoded)
    }

    /// Adds texts of neighbouring `messages`, leaving out those that the encoding cannot hold.
    pub fn add(
        &mut self,
        language: &'static str,
        encoding: &'static str,
        messages: &[String],
    ) -> Result<()> {
        for (size, letters) in SHAPES {
            let (before, after) = messages.split_at(self.random.usize(..=messages.len()));
            let mut text = Text {
                language,
                encoding,
                size,
                original: String::new(),
                bytes: Vec::new(),
            };
            for message in after.iter().chain(before).take(MOST_MESSAGES) {
                let line = match letters {
                    Letters::AsWritten => format!("{message}\n"),
                    Letters::Capitals => format!("{}\n", message.to_uppercase()),
                };
                if let Some(encoded) = self.encode_exactly(&line, encoding) {
                    text.original += &line;
                    text.bytes.extend(encoded);
                }
                if text.is_complete() {
                    let path = self.folder.path().join(self.texts.len().to_string());
                    std::fs::write(path, &text.bytes)?;
                    self.texts.push(text);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Runs `mcharset detect` on the first `count` files, and returns its line of JSON for each.
    fn detect(&self, count: usize) -> Result<String> {
        let output = Command::new(env!("CARGO_BIN_EXE_mcharset"))
            .args(["detect", "--json"])
            .args((0..count).map(|index| index.to_string()))
            .current_dir(&self.folder)
            .output()?;
        let answers = String::from_utf8(output.stdout)?;
        assert_eq!(answers.lines().count(), count, "an answer for each text");
        Ok(answers)
    }

    fn judge(&mut self, text: &Text, answer: &serde_json::Value) -> Verdict {
        let Some(encoding) = answer["encoding"].as_str() else {
            return Verdict::Refused;
        };
        if answer["mixed_with_utf8"] != false {
            return Verdict::Refused;
        }
        match self.convert(encoding, "UTF-8", &text.bytes) {
            Some(decoded) if decoded == text.original.as_bytes() => Verdict::Right,
            _ => Verdict::Wrong,
        }
    }

    pub fn report(mut self, lists_misses: bool) -> Result<()> {
        let texts = std::mem::take(&mut self.texts);
        let answers = self.detect(texts.len())?;

        let mut tallies = BTreeMap::<String, GlobalTally>::new();
        for (text, line) in texts.iter().zip(answers.lines()) {
            let answer: serde_json::Value = serde_json::from_str(line)?;
            let verdict = self.judge(text, &answer);
            let size_row = format!("From {:4} bytes", text.size);
            for row in ["All", family(text.encoding), &size_row] {
                tallies.entry(row.to_owned()).or_default()[verdict as usize] += 1;
            }

            let miss = match verdict {
                Verdict::Right => continue,
                Verdict::Refused => "refused",
                Verdict::Wrong => "wrong",
            };
            if lists_misses {
                println!(
                    "{miss} {} {} {} {}",
                    text.language, text.encoding, text.size, answer["candidates"]
                );
            }
        }
        print_table(&texts, &tallies);
        Ok(())
    }
}

impl Text {
    /// A text must be long enough and not plain ASCII, which is right in any encoding that
    /// extends it.
    fn is_complete(&self) -> bool {
        let is_plain_ascii = self.bytes == self.original.as_bytes() && self.original.is_ascii();
        self.bytes.len() >= self.size && !is_plain_ascii
    }
}

fn print_table(texts: &[Text], tallies: &BTreeMap<String, GlobalTally>) {
    let languages: BTreeSet<_> = texts.iter().map(|text| text.language).collect();
    let encodings: BTreeSet<_> = texts.iter().map(|text| text.encoding).collect();
    println!(
        "{} languages, {} encodings\n",
        languages.len(),
        encodings.len()
    );

    println!("| Texts | Number | Right | Refused | Wrong |\n|---|---|---|---|---|");
    for (row, tally) in tallies {
        let total: usize = tally.iter().sum();
        let shares = tally.map(|count| format!("{:.1}%", 100.0 * count as f64 / total as f64));
        println!("| {row} | {total} | {} |", shares.join(" | "));
    }
}

/// Returns the row of the table that an encoding is counted in.
fn family(encoding: &str) -> &'static str {
    if let Some(number) = encoding.strip_prefix("IBM")
        && let Ok(code_page) = number.parse::<u32>()
    {
        return match code_page {
            ..=297 | 500 | 870 | 871 | 875 | 1025.. => "EBCDIC",
            _ => "DOS",
        };
    }

    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|start| encoding.starts_with(start));
    if matches!(encoding, "CP737" | "CP775" | "CP1125") {
        "DOS"
    } else if starts_with(&["UTF"]) {
        "Unicode with no BOM"
    } else if starts_with(&["MAC", "DEC-MCS"]) {
        "Macintosh and DEC"
    } else if starts_with(&["CP125", "ISO-8859", "KOI", "TIS"]) {
        "Windows, ISO and KOI"
    } else {
        "East Asian"
    }
}
