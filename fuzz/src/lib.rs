//! What the fuzz targets share: reading a case, and running an engine on it.
//!
//! A case is one input of the fuzzer. Its first line has a digit for each choice that the target
//! makes, in the order that it makes them, and the rest is the data. For example, a target that
//! calls `flag()` and then `one_of(&[7, 1, 2])` reads `12\nabc` as `true`, `2` and the data `abc`.
//! Changing the order of a target's choices therefore changes what its seeds mean.

use std::ffi::OsString;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::LazyLock;

use mcharset::{
    Error, InvalidPolicy, SearchOptions, Searcher, SortOptions, Sorter, TranslateOptions,
    Translator, UnmappablePolicy,
};
use tempfile::TempDir;

/// Every multi-byte layout, and a single-byte encoding of each kind.
pub const ENCODINGS: &[&str] = &[
    "UTF-8",
    "CP1252",
    "LATIN1",
    "UTF-16",
    "IBM037",
    "CP932",
    "ISO-2022-JP",
    "ASCII",
    "UTF-16BE",
    "UTF-16LE",
    "UTF-32",
    "UTF-32BE",
    "UCS-2",
    "UCS-4",
    "SHIFT_JIS",
    "EUC-JP",
    "EUC-KR",
    "CP949",
    "GB2312",
    "GBK",
    "GB18030",
    "BIG5",
    "IBM437",
    "DEC-MCS",
    "CP1255",
    "CP1258",
    "JIS90",
];

pub const PROFILES: &[&str] = &[
    "UTF-8",
    "M",
    "ISO-8859-USA/M",
    "UTF-16",
    "JIS90",
    "DOS",
    "EBCDIC",
    "NOCASE",
    "FRENCH",
    "ASCII",
];

/// Lines to try a pattern, a key or a profile on.
pub const SAMPLE: &str =
    "DOE,JOSÉ^555-0100\n\n-1.5\n10\n côte\tCôté \nchile ß æ\ne\u{301}\nｶﾅ 漢字 😀\n";

pub const ONE_THREAD: Option<NonZeroUsize> = NonZeroUsize::new(1);

/// The choices and the data of a case that have not been taken yet.
pub struct Case<'a> {
    choices: &'a [u8],
    pub data: &'a [u8],
}

impl<'a> Case<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        let mut case = Self {
            choices: &[],
            data: input,
        };
        case.choices = case.take_line();
        case
    }

    fn take_line(&mut self) -> &'a [u8] {
        match self.data.iter().position(|&byte| byte == b'\n') {
            Some(end) => {
                let line = &self.data[..end];
                self.data = &self.data[end + 1..];
                line
            }
            None => std::mem::take(&mut self.data),
        }
    }

    /// Takes the data's first line.
    pub fn line(&mut self) -> String {
        String::from_utf8_lossy(self.take_line()).into_owned()
    }

    /// Chooses a number below `count`. Once the choices run out, it is 0.
    pub fn below(&mut self, count: usize) -> usize {
        match self.choices.split_off_first() {
            Some(digit) => usize::from(digit.wrapping_sub(b'0')) % count,
            None => 0,
        }
    }

    pub fn flag(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn one_of<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())]
    }

    /// Chooses `None` for the digit 0, and the first of `all` for 1.
    pub fn maybe<T: Copy>(&mut self, all: &[T]) -> Option<T> {
        self.below(all.len() + 1)
            .checked_sub(1)
            .map(|index| all[index])
    }

    /// Chooses as [`Self::maybe`] does, for an option that names an encoding or a profile.
    pub fn name(&mut self, all: &[&str]) -> Option<OsString> {
        self.maybe(all).map(OsString::from)
    }

    /// Makes four choices: the two encodings, and the two policies for faults.
    pub fn conversion(&mut self) -> TranslateOptions {
        use {InvalidPolicy as Invalid, UnmappablePolicy as Unmappable};
        let mut options = TranslateOptions::default();
        options.from = self.name(ENCODINGS);
        options.to = self.name(ENCODINGS);
        options.invalid = self
            .maybe(&[Invalid::Skip, Invalid::Replace, Invalid::Escape])
            .unwrap_or_default();
        options.unmappable = self
            .maybe(&[
                Unmappable::Skip,
                Unmappable::Replace,
                Unmappable::Transliterate,
                Unmappable::Escape,
                Unmappable::Xml,
            ])
            .unwrap_or_default();
        options.threads = ONE_THREAD;
        options
    }
}

/// Gives a few bytes at a time, as a slow pipe does, so that chunks end in every kind of place.
pub struct Trickle<'a> {
    pub bytes: &'a [u8],
    pub step: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let length = room.len().min(self.step);
        self.bytes.read(&mut room[..length])
    }
}

pub fn translate(options: &TranslateOptions, input: impl Read + Send) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    Translator::new(options)?.translate("case", input, &mut output)?;
    Ok(output)
}

pub fn sort(options: &SortOptions, input: impl Read + Send) -> Result<Vec<u8>, Error> {
    let mut output = Vec::new();
    Sorter::new(options)?.sort("case", input, &mut output)?;
    Ok(output)
}

/// The lines that a search selected.
pub struct Selection {
    pub count: u64,
    pub lines: Vec<u8>,
}

pub fn search(options: &SearchOptions, input: impl Read + Send) -> Result<Selection, Error> {
    let mut output = Vec::new();
    let count = Searcher::new(options)?.search("case", input, &mut output)?;
    Ok(Selection {
        count,
        lines: output,
    })
}

/// Returns the lines of `text` in byte order, to tell whether two texts have the same ones.
pub fn line_set(text: &[u8]) -> Vec<&[u8]> {
    let mut lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
    lines.sort();
    lines
}

/// Writes a file in a folder that this process has to itself.
pub fn write_file(name: &str, content: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> =
        LazyLock::new(|| TempDir::with_prefix("mcharset-fuzz-").unwrap());
    let path = FOLDER.path().join(name);
    // Some file systems flush a file that is emptied and written again, which is far slower.
    let _ = std::fs::remove_file(&path);
    std::fs::write(&path, content).unwrap();
    path
}
