//! Reads a whole table out of any program with iconv's `-c -f -t`. The peer tests include
//! this file to put the same questions to iconv and to mcharset.
//!
//! A *code* is a character's bytes read as one big-endian number.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Output, Stdio};

/// A program that converts as iconv does, and its leading arguments.
#[derive(Clone, Copy)]
pub struct Converter(pub &'static [&'static str]);

pub const ICONV: Converter = Converter(&["iconv"]);

/// Returns the bytes of `code`, less its leading zeros. The code 0 is one zero byte.
pub fn bytes_of(code: u32) -> Vec<u8> {
    let unused_bytes = (code | 1).leading_zeros() / u8::BITS;
    code.to_be_bytes()[unused_bytes as usize..].to_vec()
}

fn code_of(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |code, &byte| (code << u8::BITS) | u32::from(byte))
}

/// Returns every code worth asking an ASCII-based multi-byte encoding about, in ascending order.
/// None holds NUL or a line feed, which [`Converter::decode_each`] keeps for itself.
pub fn multi_byte_codes(name: &str) -> Vec<u32> {
    let may_end_in_trail = |code: &u32| code & 0xFF >= 0x20;
    let mut codes: Vec<u32> = (0x01..=0xFF).filter(|&code| code != 0x0A).collect();
    codes.extend((0x8000..=0xFFFF).filter(may_end_in_trail));
    if name == "EUC-JP" {
        codes.extend((0x8F_A100..=0x8F_FFFF).filter(may_end_in_trail));
    }
    if name == "GB18030" {
        // A code of four bytes is two halves, each of which is a lead byte and a digit.
        let mut halves = Vec::new();
        for lead in 0x81..=0xFE {
            halves.extend((b'0'..=b'9').map(|digit| code_of(&[lead, digit])));
        }
        for first in &halves {
            codes.extend(halves.iter().map(|second| (first << u16::BITS) | second));
        }
    }
    codes
}

impl Converter {
    /// Runs the program on `input`, with its messages in English.
    pub fn run(self, arguments: &[&str], input: &[u8]) -> Output {
        let mut child = Command::new(self.0[0])
            .args(&self.0[1..])
            .args(arguments)
            .env("LC_ALL", "C")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("the converter is installed");
        let mut stdin = child.stdin.take().expect("standard input is piped");
        std::thread::scope(|scope| {
            // A converter that stops early closes the pipe, which its status shows.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().expect("the converter ran")
        })
    }

    /// Returns the character of each of `codes` that decodes to exactly one. The encoding must
    /// read NUL and the line feed as ASCII does, and no code may hold either.
    pub fn decode_each(self, name: &str, codes: &[u32]) -> BTreeMap<u32, char> {
        let sequences: Vec<Vec<u8>> = codes.iter().map(|&code| bytes_of(code)).collect();
        let whole = self.decode_parts(name, &sequences, |bytes| bytes);
        let without_last = self.decode_parts(name, &sequences, |bytes| &bytes[..bytes.len() - 1]);
        let without_first = self.decode_parts(name, &sequences, |bytes| &bytes[1..]);

        let mut table = BTreeMap::new();
        for (index, answer) in whole.iter().enumerate() {
            // What is left after skipping a bad first or last byte is no answer for the code.
            let is_leftover = *answer == without_last[index] || *answer == without_first[index];
            if !is_leftover && let Ok(character) = answer.parse() {
                table.insert(codes[index], character);
            }
        }
        table
    }

    /// Returns the text of a `part` of each sequence, less what is invalid. One run of the program
    /// decodes them all.
    fn decode_parts(
        self,
        name: &str,
        sequences: &[Vec<u8>],
        part: fn(&[u8]) -> &[u8],
    ) -> Vec<String> {
        // A bad code may swallow the line feeds after it, but never reaches the NUL.
        let questions: Vec<Vec<u8>> = sequences
            .iter()
            .map(|bytes| [part(bytes), b"\n\n\n"].concat())
            .collect();
        let input = questions.join(&b'\0');

        let output = self.run(&["-c", "-f", name, "-t", "UTF-8"], &input).stdout;
        let text = String::from_utf8(output).expect("the output is UTF-8");
        let answers: Vec<String> = text
            .split('\0')
            .map(|answer| answer.replace('\n', ""))
            .collect();
        assert_eq!(answers.len(), sequences.len(), "{name}");
        answers
    }

    /// Returns the code of every character up to `last` that has one. Returns `None` unless the
    /// encoding writes `separator` as one byte, and writes that byte for nothing else.
    pub fn encode_each(
        self,
        name: &str,
        last: char,
        separator: char,
    ) -> Option<BTreeMap<char, u32>> {
        let encode = |text: &str| {
            self.run(&["-c", "-f", "UTF-8", "-t", name], text.as_bytes())
                .stdout
        };
        let &[separator_byte] = encode(&separator.to_string()).as_slice() else {
            return None;
        };

        let characters: Vec<char> = ('\0'..=last)
            .filter(|&character| character != separator)
            .collect();
        let questions: String = characters
            .iter()
            .flat_map(|&character| [separator, character])
            .collect();
        let output = encode(&questions);
        let answers: Vec<&[u8]> = output
            .split(|&byte| byte == separator_byte)
            .skip(1)
            .collect();
        if answers.len() != characters.len() {
            return None;
        }

        let mut table = BTreeMap::from([(separator, separator_byte.into())]);
        for (character, bytes) in characters.into_iter().zip(answers) {
            // `-c` leaves out a character that the encoding lacks.
            if !bytes.is_empty() {
                table.insert(character, code_of(bytes));
            }
        }
        Some(table)
    }
}
