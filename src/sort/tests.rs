//! Every memory limit, chunk size and thread count must give what a plain stable sort of the keys
//! gives.

use std::num::NonZeroUsize;

use proptest::prelude::*;
use proptest::sample::select;

use super::entry::KeyedLine;
use super::options::SortOptions;
use super::sorter::Sorter;
use super::ties::TieRule;
use crate::encoding::testing::{encode, seeded};
use crate::encoding::{Buffer, Encoding, catalog};
use crate::export::Format;
use crate::m::Limits;
use crate::stream::{Pool, Reporter};

const PIECES: &[&str] = &[
    "a",
    "B",
    "é",
    " ",
    "^",
    "-",
    "1",
    ".5",
    "\0",
    "\x01",
    "a long start that many lines share",
];

fn plain_sort(sorter: &Sorter, lines: &[String]) -> Vec<u8> {
    let mut entries = Buffer::default();
    for line in lines {
        let mut key = Buffer::default();
        sorter
            .plan
            .keys
            .push_key(line.as_bytes(), &mut key, &mut Default::default())
            .unwrap();
        let write_key = |entries: &mut Buffer| {
            entries.push(&key);
            true
        };
        KeyedLine::push(
            write_key,
            format!("{line}\n").as_bytes(),
            line.len(),
            &mut entries,
        );
    }
    let mut entries: Vec<KeyedLine> = KeyedLine::all(&entries).collect();
    entries.sort_by(|one, other| sorter.plan.ties.compare(one, other));
    entries.dedup_by(|one, other| sorter.plan.ties == TieRule::KeepFirst && one.key == other.key);
    entries
        .iter()
        .flat_map(|entry| entry.line)
        .copied()
        .collect()
}

fn options() -> impl Strategy<Value = SortOptions> {
    let keys = prop::collection::vec(
        select(&["2", "2,2n", "1.2,1.4r", "1,1f"][..]).prop_map(String::from),
        0..3,
    );
    let memory = prop_oneof![Just(1), 100..5000u64, Just(1 << 30)];
    let profile = select(&["ASCII", "UTF-8", "FRENCH"][..]);
    let choices = (profile, keys, any::<[bool; 3]>(), memory);
    choices.prop_map(
        |(profile, keys, [reverse, stable, unique], memory)| SortOptions {
            profile: Some(profile.into()),
            encoding: Some("UTF-8".into()),
            separator: Some("^".into()),
            keys,
            reverse,
            stable,
            unique,
            memory: Some(memory),
            ..Default::default()
        },
    )
}

/// Lines made of only a few of the pieces, so that many begin alike or are equal.
fn similar_lines() -> impl Strategy<Value = Vec<String>> {
    prop::collection::vec(select(PIECES), 1..6).prop_flat_map(|pieces| {
        let line = prop::collection::vec(select(pieces), 0..9).prop_map(|line| line.concat());
        prop::collection::vec(line, 0..400)
    })
}

fn check(options: &SortOptions, lines: &[String], chunk_size: usize, threads: usize) {
    let mut pool = Pool::new(NonZeroUsize::new(threads));
    pool.chunk_size = chunk_size;
    let sorter = Sorter::with_pool(options, pool, Reporter::default(), Limits::default()).unwrap();
    let input: String = lines.iter().map(|line| format!("{line}\n")).collect();
    let mut sorted = Vec::new();
    sorter.sort("in", input.as_bytes(), &mut sorted).unwrap();
    assert!(sorted == plain_sort(&sorter, lines));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_output_is_that_of_a_plain_sort(
        options in options(),
        lines in similar_lines(),
        chunk_size in prop_oneof![1..300usize, Just(1 << 16)],
        threads in 1..4usize,
    ) {
        check(&options, &lines, chunk_size, threads);
    }
}

#[test]
fn batches_large_enough_to_share_between_threads() {
    let line = |index: usize| {
        format!(
            "{}{}^{}",
            "a shared start ".repeat(index % 2),
            index * 7919 % 30_011,
            index % 3
        )
    };
    let lines: Vec<String> = (0..120_000).map(line).collect();
    for (keys, reverse) in [(vec![], false), (vec!["2".to_owned()], true)] {
        check(
            &SortOptions {
                keys,
                reverse,
                separator: Some("^".into()),
                ..Default::default()
            },
            &lines,
            1 << 16,
            3,
        );
    }
}

#[test]
fn each_line_a_prefix_of_the_next_and_some_larger_than_a_block() {
    let lines: Vec<String> = (0..3000)
        .rev()
        .chain([5 << 20, 7, 6 << 20])
        .map(|length| "a".repeat(length))
        .collect();
    for memory in [1 << 20, 1 << 30] {
        check(
            &SortOptions {
                memory: Some(memory),
                ..Default::default()
            },
            &lines,
            1 << 16,
            2,
        );
    }
}

/// How many bytes of `lines` are dropped as repeats.
fn bytes_dropped(options: SortOptions, lines: &[Vec<u8>]) -> usize {
    let sorter = Sorter::new(&SortOptions {
        unique: true,
        format: Format::Text,
        ..options
    })
    .unwrap();
    let mut sorted = Vec::new();
    sorter.sort("in", &lines.concat()[..], &mut sorted).unwrap();
    lines.iter().map(Vec::len).sum::<usize>() - sorted.len()
}

#[test]
fn unique_keeps_every_character_of_every_encoding() {
    let is_layout = |character: char| {
        matches!(
            character,
            '\0' | '\n' | '\r' | '\x1A' | '\x1B' | '\u{85}' | '\u{FEFF}'
        )
    };
    for entry in catalog() {
        let encoding = Encoding::named(entry.name()).unwrap();
        if !encoding.has('\n') || encoding.is_unicode() && !encoding.is_utf8() {
            continue;
        }
        let last = if encoding.byte_characters().is_some() {
            '\u{FFFF}'
        } else {
            '\u{2FFFF}'
        };
        // Of several characters that share a code, the one that the code reads back as.
        let is_own = |&character: &char| match encoding.encode_character(character) {
            Some(code) => {
                encoding.is_stateful() && !character.is_ascii()
                    || encoding.decode_character(&code) == Some(character)
            }
            None => false,
        };
        let characters = ('\0'..=last)
            .filter(is_own)
            .filter(|&character| !is_layout(character));
        let mut lines: Vec<Vec<u8>> = characters
            .map(|character| encode(&encoding, &format!("{character}\n")))
            .collect();
        lines.sort();
        lines.dedup();
        let orders = [
            (None, None),
            (Some("FRENCH"), None),
            (Some("JIS90"), None),
            (None, Some("ja")),
        ];
        for (profile, locale) in orders {
            let options = SortOptions {
                profile: profile.map(Into::into),
                locale: locale.map(Into::into),
                encoding: Some(entry.name().into()),
                ..Default::default()
            };
            assert_eq!(
                bytes_dropped(options, &lines),
                0,
                "{} by {profile:?} {locale:?}",
                entry.name()
            );
        }
    }
}
