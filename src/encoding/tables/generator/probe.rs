//! Reads a whole table out of any program with iconv's `-c -f -t`. The peer tests include
//! this file to put the same questions to iconv and to mcharset.
//!
//! A *code* is a character's bytes read as one big-endian number.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Output, Stdio};

/// A program and its leading arguments.
#[derive(Clone, Copy)]
pub struct Converter(pub &'static [&'static str]);

pub const ICONV: Converter = Converter(&["iconv"]);

pub fn bytes_of(code: u32) -> Vec<u8> {
    code.to_be_bytes()[(code | 1).leading_zeros() as usize / 8..].to_vec()
}

/// Every code worth asking an ASCII-based multi-byte encoding about, in ascending order.
pub fn multi_byte_codes(name: &str) -> Vec<u32> {
    let trailed = |code: &u32| code & 0xFF >= 0x20;
    let mut codes: Vec<u32> = (0x01..=0xFF).filter(|&code| code != 0x0A).collect();
    codes.extend((0x8000..=0xFFFF).filter(trailed));
    if name == "EUC-JP" {
        codes.extend((0x8F_A100..=0x8F_FFFF).filter(trailed));
    }
    if name == "GB18030" {
        let halves =
            || (0x81..=0xFE).flat_map(|high| (0x30..=0x39).map(move |low| high << 8 | low));
        codes.extend(halves().flat_map(|first| halves().map(move |second| first << 16 | second)));
    }
    codes
}

impl Converter {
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

    /// The codes, of those given, that decode to one character. The encoding must read NUL
    /// and LF as ASCII does, and no code may hold either.
    pub fn decode_each(self, name: &str, codes: &[u32]) -> BTreeMap<u32, char> {
        let ask = |sequences: Vec<Vec<u8>>| -> Vec<String> {
            // A bad code may swallow the line feeds after it, but never reaches the NUL.
            let input = [sequences.join(&b"\n\n\n\0"[..]), b"\n\n\n".to_vec()].concat();
            let output = self.run(&["-c", "-f", name, "-t", "UTF-8"], &input).stdout;
            let text = String::from_utf8(output).expect("the output is UTF-8");
            let answers: Vec<String> = text
                .split('\0')
                .map(|answer| answer.replace('\n', ""))
                .collect();
            assert_eq!(answers.len(), sequences.len(), "{name}");
            answers
        };
        let whole = ask(codes.iter().map(|&code| bytes_of(code)).collect());
        let heads = ask(codes
            .iter()
            .map(|&code| {
                if code > 0xFF {
                    bytes_of(code >> 8)
                } else {
                    vec![]
                }
            })
            .collect());
        let tails = ask(codes
            .iter()
            .map(|&code| bytes_of(code)[1..].to_vec())
            .collect());
        let mut table = BTreeMap::new();
        for (index, answer) in whole.iter().enumerate() {
            // What is left after skipping a bad first or last byte is no answer for the code.
            if let (Ok(character), true) = (
                answer.parse(),
                *answer != heads[index] && *answer != tails[index],
            ) {
                table.insert(codes[index], character);
            }
        }
        table
    }

    /// The code of every character up to `last` that has one. The encoding must have
    /// `separator`, and write its byte for nothing else.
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
        let output = encode(
            &characters
                .iter()
                .flat_map(|&character| [separator, character])
                .collect::<String>(),
        );
        let answers: Vec<&[u8]> = output
            .split(|&byte| byte == separator_byte)
            .skip(1)
            .collect();
        let code_of = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(0, |code, &byte| code << 8 | u32::from(byte))
        };
        (answers.len() == characters.len()).then(|| {
            let found = characters
                .into_iter()
                .zip(answers)
                .filter(|(_, bytes)| !bytes.is_empty());
            let table = found.map(|(character, bytes)| (character, code_of(bytes)));
            table.chain([(separator, separator_byte.into())]).collect()
        })
    }
}
