//! The benchmark's files, made from Debian's word lists and EDICT with a fixed seed.
//! A file is named `TEXT.ENCODING`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::workloads::NO_FILE;

/// The size of a full text in UTF-8. The texts that are sorted are fractions of it.
const SIZE: usize = 128_000_000;

/// The SplitMix64 generator. It is written out so that no crate's update can change the corpus.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ (mixed >> 31)) as usize % bound
    }

    fn pick<'a>(&mut self, words: &'a [String]) -> &'a str {
        &words[self.below(words.len())]
    }

    fn phrase(&mut self, words: &[String], length: usize, between: &str) -> String {
        (0..length)
            .map(|_| self.pick(words))
            .collect::<Vec<_>>()
            .join(between)
    }
}

fn iconv(from: &str, to: &str, path: &Path) -> Vec<u8> {
    Command::new("iconv")
        .args(["-c", "-f", from, "-t", to])
        .arg(path)
        .output()
        .expect("iconv is installed")
        .stdout
}

fn western_words() -> Vec<String> {
    let read = |list| {
        fs::read_to_string(Path::new("/usr/share/dict").join(list)).expect("run .ci/install-peers")
    };
    let lists = ["american-english", "french", "ngerman", "spanish"]
        .map(read)
        .concat();
    lists
        .lines()
        .filter(|word| word.chars().all(|letter| letter < 'ÿ'))
        .map(String::from)
        .collect()
}

/// The entries made only of characters on which iconv and uconv agree.
fn dictionary_entries() -> Vec<String> {
    let text = String::from_utf8(iconv(
        "euc-jp",
        "utf-8",
        Path::new("/usr/share/edict/edict"),
    ))
    .expect("UTF-8");
    let is_agreed =
        |letter: char| matches!(letter, ' '..='}' | 'ぁ'..='ん' | 'ァ'..='ヶ' | 'ー' | '一'..='龠');
    let is_mapped = |entry: &&str| {
        let (_, _, has_unmappable) = encoding_rs::SHIFT_JIS.encode(entry);
        entry.chars().all(is_agreed) && !has_unmappable
    };
    text.lines().filter(is_mapped).map(String::from).collect()
}

/// Joins lines that `line` makes until there are at least `size` bytes.
fn lines(size: usize, mut line: impl FnMut(&mut Random) -> String) -> String {
    let mut text = String::new();
    let mut random = Random(1995);
    while text.len() < size {
        text += &(line(&mut random) + "\n");
    }
    text
}

/// A value such as an M global holds. One identifier in fifty lacks a hyphen.
fn record(random: &mut Random, words: &[String]) -> String {
    let name = random.phrase(words, 2, ",").to_uppercase();
    let hyphen = if random.below(50) == 0 { "" } else { "-" };
    let identifier = format!(
        "{:03}{hyphen}{:02}-{:04}",
        random.below(1000),
        random.below(100),
        random.below(10_000)
    );
    format!(
        "{name}^{identifier}^{}^{}",
        random.below(9_999_999),
        random.phrase(words, 3, " ")
    )
}

/// Replaces each letter with one of the 32 small letters from `а` to `я`.
fn in_cyrillic(word: &str) -> String {
    word.chars()
        .filter_map(|letter| char::from_u32(u32::from('а') + u32::from(letter) % 32))
        .collect()
}

fn japanese_headwords() -> Vec<String> {
    let mut headwords = Vec::new();
    for entry in dictionary_entries() {
        if let Some((headword, _)) = entry.split_once(' ') {
            headwords.push(headword.to_owned());
        }
    }
    headwords
}

/// Returns two words in the form `Surname,given`.
fn full_name(random: &mut Random, words: &[String]) -> String {
    let mut surname = random.pick(words).chars();
    let initial = surname.next().expect("no word is empty").to_uppercase();
    format!("{initial}{},{}", surname.as_str(), random.pick(words))
}

/// Returns a ZWR export of shuffled nodes, with `apostrophe` once in each value.
fn export(apostrophe: &str) -> String {
    // Multiplying by a constant modulo a prime scatters the subscripts, and repeats none.
    const MULTIPLIER: u64 = 48_271;
    const PRIME: u64 = 2_147_483_647;

    let words = western_words();
    let mut count = 0;
    let nodes = lines(SIZE / 2, |random| {
        count += 1;
        let entry = count * MULTIPLIER % PRIME;
        let value = record(random, &words).replacen(',', apostrophe, 1);
        let field = ["0", ".1", r#""NOTE""#][random.below(3)];
        format!(r#"^REC({entry},{field})="{value}""#)
    });
    format!("GT.M MUPIP EXTRACT\n01-JAN-2020  00:00:00 ZWR\n{nodes}")
}

/// Returns the text called `name`.
fn text(name: &str) -> String {
    match name {
        "prose" => {
            let words = western_words();
            lines(SIZE, |random| random.phrase(&words, 7, " "))
        }
        "cards" => {
            let words = western_words();
            lines(SIZE, |random| format!("{:120.120}", record(random, &words))).replace('\n', "")
        }
        "cyrillic" => {
            let words: Vec<String> = western_words()
                .iter()
                .map(|word| in_cyrillic(word))
                .collect();
            lines(SIZE, |random| random.phrase(&words, 7, " "))
        }
        "dictionary" => {
            let entries = dictionary_entries();
            lines(SIZE, |random| random.pick(&entries).to_owned())
        }
        "japanese" => {
            let words = japanese_headwords();
            lines(SIZE, |random| random.phrase(&words, 9, ""))
        }
        "names" => {
            let words = western_words();
            lines(SIZE / 4, |random| full_name(random, &words))
        }
        "numbers" => lines(SIZE / 8, |random| {
            format!(
                "{}{}",
                random.below(2_000_000_000) as i64 - 999_999_999,
                ["", ".25"][random.below(2)]
            )
        }),
        "records" => {
            let words = western_words();
            lines(SIZE, |random| record(random, &words))
        }
        "nodes" => export("'"),
        "escapes" => export(r#""_$C(146)_""#),
        "words" => {
            let words: BTreeSet<String> = western_words().into_iter().step_by(4).collect();
            words.into_iter().map(|word| word + "\n").collect()
        }
        "paths" => {
            let words = western_words();
            lines(SIZE / 2, |random| {
                format!(
                    "/srv/records/archive/{}/patients/by-name/{}",
                    2020 + random.below(3),
                    random.pick(&words)
                )
            })
        }
        "repeats" => {
            let names: Vec<String> = text("names").lines().take(200).map(String::from).collect();
            lines(SIZE / 4, |random| random.pick(&names).to_owned())
        }
        "sorted" => {
            let mut names: Vec<String> = text("names").lines().map(String::from).collect();
            names.sort();
            names.join("\n") + "\n"
        }
        _ => panic!("there is no text called {name}"),
    }
}

/// Writes `file` into `folder`, unless it is there.
pub fn make(folder: &Path, file: &str) {
    fs::create_dir_all(folder).expect("the folder can be made");
    if file == NO_FILE || folder.join(file).exists() {
        return;
    }

    let (name, encoding) = file.split_once('.').expect("a file is named TEXT.ENCODING");
    let content = if encoding == "utf-8" {
        text(name).into_bytes()
    } else {
        let source = format!("{name}.utf-8");
        make(folder, &source);
        iconv("utf-8", encoding, &folder.join(source))
    };
    // On an empty file, every conversion would agree with every other.
    assert!(!content.is_empty(), "{file} came out empty");
    fs::write(folder.join(file), content).expect("the corpus can be written");
}
