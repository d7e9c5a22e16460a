//! Finds the length of fixed records in an input that has no line ends.
//!
//! Each byte is reduced to its class, such as digit or padding. Written in rows of the true length,
//! the classes line up in columns, because each field keeps its place. So the length to choose is
//! the one at which a byte's column best predicts its class, measured in bits. That choice is then
//! checked against the places where fields start.

use std::ops::RangeInclusive;

use super::family::EBCDIC_BLANK;

/// The lengths that are tried. The longest is the limit of a mainframe's data set.
const LENGTHS: RangeInclusive<usize> = 4..=32760;

/// A length is tried only if the head of the input holds this many records of it.
const FEWEST_RECORDS: usize = 3;

/// Some length always does a little better than none, by chance. To be believed, it must save both
/// this share of the bits that the classes then take, and this many bits.
const LEAST_SHARE_SAVED: f32 = 0.03;
const LEAST_BITS_SAVED: f32 = 18.0;

/// A divisor of the best length takes its place if this share of the fields recur at that distance.
const DIVISOR_RECURRENCE: f32 = 0.9;

/// A length is given up if the share of fields that recur is this much greater at a multiple of it.
const MULTIPLE_RECURRENCE_LEAD: f32 = 0.4;

/// Only so many starts of fields are compared, which bounds the time for each length.
const MOST_FIELD_STARTS: usize = 1000;

/// A column starts out predicting as the whole input does, as if it had seen so many records. A
/// higher weight makes it slower to learn, and harder to mislead.
const PRIOR_WEIGHT: f32 = 3.0;

/// The count that every pair of classes starts with, so that none is impossible.
const INITIAL_COUNT: f32 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum ByteClass {
    /// A blank after a blank.
    Padding,
    Blank,
    Digit,
    Capital,
    Other,
}

const CLASS_COUNT: usize = ByteClass::Other as usize + 1;

/// For each class, how often each class came next.
type Transitions = [[f32; CLASS_COUNT]; CLASS_COUNT];

/// The length of the records in an input of `total` bytes that begins with `head`, if it seems to
/// be fixed records. The input must have no line ends, and must not be UTF-16 or UTF-32.
pub(crate) fn record_length(is_ebcdic: bool, head: &[u8], total: u64) -> Option<usize> {
    let classes = classify(is_ebcdic, head);
    // Outside a mainframe, one long line with no padding is seldom a run of records.
    if !is_ebcdic && !classes.contains(&ByteClass::Padding) {
        return None;
    }
    let longest = (head.len() / FEWEST_RECORDS).min(*LENGTHS.end());
    let length = most_predictive_length(&classes, longest, total)?;
    check_against_fields(&classes, length, longest)
}

/// The class of each byte but the first, which has no byte before it to tell padding by.
fn classify(is_ebcdic: bool, bytes: &[u8]) -> Vec<ByteClass> {
    let blank = if is_ebcdic { EBCDIC_BLANK } else { b' ' };
    let class = |&[before, byte]: &[u8; 2]| match (byte, is_ebcdic) {
        _ if byte == blank && before == blank => ByteClass::Padding,
        _ if byte == blank => ByteClass::Blank,
        (b'0'..=b'9', false) | (0xF0..=0xF9, true) => ByteClass::Digit,
        (b'A'..=b'Z', false) | (0xC1..=0xE9, true) => ByteClass::Capital,
        _ => ByteClass::Other,
    };
    bytes.array_windows().map(class).collect()
}

/// The divisor of `total`, up to `longest`, whose columns predict the `classes` best, unless that
/// is hardly better than having no columns.
fn most_predictive_length(classes: &[ByteClass], longest: usize, total: u64) -> Option<usize> {
    let prior = prior_transitions(classes);
    let (length, bits) = (*LENGTHS.start()..=longest)
        .filter(|&length| total.is_multiple_of(length as u64))
        .map(|length| (length, bits_in_columns(classes, &prior, length)))
        .min_by(|(_, one), (_, other)| one.total_cmp(other))?;
    let bits_saved = bits_in_columns(classes, &prior, 1) - bits;
    if bits_saved < LEAST_BITS_SAVED.max(LEAST_SHARE_SAVED * bits) {
        return None;
    }
    Some(length)
}

/// The transitions of all the `classes`, scaled so that those from each class sum to
/// [`PRIOR_WEIGHT`].
fn prior_transitions(classes: &[ByteClass]) -> Transitions {
    let mut transitions: Transitions = [[INITIAL_COUNT; _]; _];
    for &[class, next] in classes.array_windows() {
        transitions[class as usize][next as usize] += 1.0;
    }
    transitions.map(|counts| {
        let sum: f32 = counts.iter().sum();
        counts.map(|count| PRIOR_WEIGHT * count / sum)
    })
}

/// The bits that the `classes` take when each of `length` columns learns its transitions as it
/// goes. The learning is paid for, so a multiple of the true length does worse than the length
/// itself.
fn bits_in_columns(classes: &[ByteClass], prior: &Transitions, length: usize) -> f32 {
    let mut columns = vec![*prior; length];
    let mut bits = 0.0;
    for (&[class, next], column) in classes.array_windows().zip((0..length).cycle()) {
        let counts = &mut columns[column][class as usize];
        let odds = counts.iter().sum::<f32>() / counts[next as usize];
        bits += odds.log2();
        counts[next as usize] += 1.0;
    }
    bits
}

/// Corrects or rejects the `predicted` length by where fields start.
fn check_against_fields(classes: &[ByteClass], predicted: usize, longest: usize) -> Option<usize> {
    let starts = field_starts(classes);
    let recurrence = |distance: usize| share_that_recurs(classes, &starts, distance);

    // Records that come in a cycle of kinds are predicted best by a multiple of their length.
    let length = (*LENGTHS.start()..predicted)
        .filter(|&divisor| predicted.is_multiple_of(divisor))
        .find(|&divisor| recurrence(divisor) >= DIVISOR_RECURRENCE)
        .unwrap_or(predicted);

    // A short or cut input may be predicted best by only a part of its records.
    let clearly_better = recurrence(length) + MULTIPLE_RECURRENCE_LEAD;
    let mut multiples = (2 * length..=longest).step_by(length);
    if multiples.any(|multiple| recurrence(multiple) >= clearly_better) {
        return None;
    }
    Some(length)
}

/// The first places where padding ends, in order. Each is the index of the last byte of the
/// padding.
fn field_starts(classes: &[ByteClass]) -> Vec<usize> {
    classes
        .array_windows()
        .enumerate()
        .filter(|&(_, &[class, next])| class == ByteClass::Padding && next != ByteClass::Padding)
        .map(|(at, _)| at)
        .take(MOST_FIELD_STARTS)
        .collect()
}

/// The share of the field `starts` that have a like start `distance` bytes later. Those that are
/// too near the end to tell are left out.
fn share_that_recurs(classes: &[ByteClass], starts: &[usize], distance: usize) -> f32 {
    let testable = &starts[..starts.partition_point(|at| at + distance + 1 < classes.len())];
    if testable.is_empty() {
        return 0.0;
    }
    let pair_at = |at: usize| &classes[at..at + 2];
    let recurring = testable
        .iter()
        .filter(|&&at| pair_at(at) == pair_at(at + distance));
    recurring.count() as f32 / testable.len() as f32
}
