//! The length of fixed records, from fields that start in the same columns again and again.

use super::family::Family;

/// The longest is the limit of a mainframe's data set.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=32760;

const FEWEST_RECORDS: usize = 3;

/// What starts at a column.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Nothing,
    PaddedNumber,
    PaddedText,
    Number,
    Text,
}

/// For an input of `total` bytes that begins with `head` and has no line ends.
pub(super) fn length(family: &Family, head: &[u8], total: u64) -> Option<usize> {
    let (blank, is_ebcdic) = (family.blank(), matches!(family, Family::Ebcdic));
    let is_digit = |byte: u8| if is_ebcdic { matches!(byte, 0xF0..=0xF9) } else { byte.is_ascii_digit() };
    let start_at = |at: usize| {
        let before = |distance: usize| at.checked_sub(distance).map_or(blank, |at| head[at]);
        match (head[at] != blank, before(1) == blank && before(2) == blank, is_digit(head[at]), is_digit(before(1))) {
            (true, true, true, _) => Start::PaddedNumber,
            (true, true, false, _) => Start::PaddedText,
            (true, false, true, false) => Start::Number,
            (true, false, false, true) => Start::Text,
            _ => Start::Nothing,
        }
    };
    let starts: Vec<Start> = (0..head.len()).map(start_at).collect();
    let is_padded = |start: &Start| matches!(start, Start::PaddedNumber | Start::PaddedText);
    let padded: Vec<Start> =
        starts.iter().map(|start| if is_padded(start) { *start } else { Start::Nothing }).collect();
    // Outside a mainframe, one long line with no padding is seldom a run of records.
    period(&padded, total).or_else(|| period(&starts, total).filter(|_| is_ebcdic))
}

/// The shortest divisor of `total` at which the `starts` repeat about as well as at any.
fn period(starts: &[Start], total: u64) -> Option<usize> {
    let places: Vec<usize> = (0..starts.len()).filter(|&at| starts[at] != Start::Nothing).collect();
    let by_chance = places.len() as f32 / starts.len() as f32;
    let share_repeated = |length: usize| {
        let tried = &places[..places.partition_point(|at| at + length < starts.len())];
        let repeated = tried.iter().filter(|&&at| starts[at] == starts[at + length]).count();
        if repeated < FEWEST_RECORDS - 1 { 0.0 } else { repeated as f32 / tried.len() as f32 - by_chance }
    };
    let fits = |&length: &usize| total.is_multiple_of(length as u64) && length * FEWEST_RECORDS <= starts.len();
    let shares: Vec<(usize, f32)> = LENGTHS.filter(fits).map(|length| (length, share_repeated(length))).collect();
    let best = shares.iter().map(|&(_, share)| share).reduce(f32::max).filter(|&best| best >= 0.45)?;
    shares.into_iter().find(|&(_, share)| share >= 0.85 * best).map(|(length, _)| length)
}
