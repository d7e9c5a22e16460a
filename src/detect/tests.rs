//! Tests of the detector as a whole.

use proptest::prelude::*;
use proptest::sample::select;

use super::detector::BLOCK_SIZE;
use super::{Detection, Detector, candidates};
use crate::diagnostic::{Error, FileProblem, Setting};
use crate::encoding::Encoding;
use crate::encoding::testing::{ENCODINGS, damage, damaged, encode, seeded, text};

/// Feeds `bytes` to a detector in pieces whose sizes go round `piece_sizes`.
fn detect(bytes: &[u8], piece_sizes: &[usize]) -> Detection {
    let mut detector = Detector::default();
    let mut rest = bytes;
    for &size in piece_sizes.iter().cycle() {
        let (piece, later) = rest.split_at(size.min(rest.len()));
        detector.feed(piece);
        rest = later;
        if rest.is_empty() {
            break;
        }
    }
    detector.finish()
}

fn refusal(found: &Detection) -> Option<String> {
    found
        .trusted_encoding(Setting::From)
        .err()
        .map(|doubt| Error::data(FileProblem::Undetected(doubt)).to_string())
}

fn describe(found: &Detection) -> String {
    let candidates: Vec<_> = found
        .candidates
        .iter()
        .map(|each| (each.encoding.name(), &each.sample))
        .collect();
    let flags = [
        found.has_bom,
        found.is_mixed,
        found.is_double_encoded,
        found.is_damaged,
    ];
    format!(
        "{candidates:?} {:?} {flags:?} {:?} {:?}",
        found.confidence, found.line_ends, found.record_length
    )
}

/// Damaged text, sometimes repeated past a block's end and sometimes under an export's header.
fn input() -> impl Strategy<Value = Vec<u8>> {
    let header = select(vec![
        "",
        "",
        "\u{FEFF}",
        "label\ndate ZWR\n^A=\"$C(1)\"_$C(146,200)_$C(130)_\"$C(",
    ]);
    let length = select(vec![0, 0, 0, BLOCK_SIZE, 2 * BLOCK_SIZE + 1]);
    (header, text(), select(ENCODINGS), damage(), length).prop_map(
        |(header, text, name, damage, length)| {
            let bytes = damaged(
                encode(&Encoding::named(name).unwrap(), &format!("{header}{text}")),
                &damage,
            );
            bytes
                .iter()
                .copied()
                .cycle()
                .take(length.max(bytes.len()))
                .collect()
        },
    )
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn pieces_make_no_difference(
        bytes in input(),
        sizes in prop::collection::vec(prop_oneof![1..9usize, 1..2 * BLOCK_SIZE], 1..4),
    ) {
        let in_pieces = detect(&bytes, &sizes);
        let at_once = detect(&bytes, &[usize::MAX]);
        prop_assert_eq!(describe(&in_pieces), describe(&at_once));
    }

    #[test]
    fn any_bytes_get_an_answer_or_a_reason(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        prop_assert!(refusal(&detect(&bytes, &[7])).is_none_or(|message| message.contains("-f")));
    }
}

#[test]
fn every_candidate_is_an_encoding_under_its_main_name() {
    assert_eq!(
        candidates::CANDIDATES.len(),
        candidates::WEB.len() + candidates::OTHERS.len()
    );
    candidates::CANDIDATES
        .iter()
        .for_each(|candidate| assert_eq!(candidate.name, candidate.encoding.name()));
}

#[test]
fn a_refusal_shows_the_choices() {
    let message = refusal(&detect(b"\xB1\n", &[1])).unwrap();
    assert!(
        ["-f", "CP1252", "±"]
            .iter()
            .all(|part| message.contains(part)),
        "{message}"
    );
}

#[test]
fn nothing_is_split_at_the_end_of_a_block() {
    for (name, unit, line_ends) in [
        ("UTF-8", "é\r\n", "CRLF"),
        ("UTF-8", "語", "none"),
        ("UTF-16LE", "😀 a\r\n", "CRLF"),
    ] {
        for padding in 0..6 {
            let text = "a".repeat(padding) + &unit.repeat(BLOCK_SIZE / 2);
            let found = detect(
                &encode(&Encoding::named(name).unwrap(), &text),
                &[usize::MAX],
            );
            assert_eq!(found.trusted_encoding(Setting::From).unwrap().name(), name);
            assert_eq!(
                (found.line_ends.name(), found.is_damaged),
                (line_ends, false)
            );
        }
    }
}
