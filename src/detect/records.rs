//! The length of fixed records: the one at which a byte's column best foretells what kind of byte it is.

use super::family::Family;

/// The longest is the limit of a mainframe's data set.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=32760;

const FEWEST_RECORDS: usize = 3;

/// The columns must save this share of the bits that it takes to write down the kinds, and this many.
const LEAST_SHARE_SAVED: f32 = 0.03;
const LEAST_BITS_SAVED: f32 = 18.0;

/// Shares of the fields that start again a record later.
const NEARLY_ALL: f32 = 0.9;
const CLEARLY_MORE: f32 = 0.4;

/// What all columns have shown counts in each as so many records.
const PRESUMPTION: f32 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A blank after a blank.
    Padding,
    Blank,
    Digit,
    Capital,
    Other,
}

/// For each kind, how often each kind came next.
type Counts = [[f32; 5]; 5];

/// As [`length`], for an input whose units are known to be bytes.
pub(crate) fn record_length(is_ebcdic: bool, head: &[u8], total: u64) -> Option<usize> {
    length(
        if is_ebcdic {
            &Family::Ebcdic
        } else {
            &Family::Ascii
        },
        head,
        total,
    )
}

/// For an input of `total` bytes that begins with `head` and has no line ends.
pub(super) fn length(family: &Family, head: &[u8], total: u64) -> Option<usize> {
    let kinds = kinds(family, head);
    // Outside a mainframe, one long line with no padding is seldom a run of records.
    if !matches!(family, Family::Ebcdic) && !kinds.contains(&Kind::Padding) {
        return None;
    }
    let mut overall = [[0.5; _]; _];
    kinds
        .array_windows()
        .for_each(|&[kind, next]| overall[kind as usize][next as usize] += 1.0);
    let bits = |length: usize| bits_by_column(&kinds, &overall, length);
    let fits = |length: &usize| LENGTHS.contains(length) && length * FEWEST_RECORDS <= head.len();
    let divisors = LENGTHS.filter(|&length| fits(&length) && total.is_multiple_of(length as u64));
    let (best, least) = divisors
        .map(|length| (length, bits(length)))
        .min_by(|one, other| one.1.total_cmp(&other.1))?;
    if bits(1) - least < LEAST_BITS_SAVED.max(LEAST_SHARE_SAVED * least) {
        return None;
    }
    // Records that come in a cycle favour a multiple of their length, and a short or cut input a part of it.
    let starts = field_starts(&kinds);
    let recurrence = |length: usize| {
        let tried = &starts[..starts.partition_point(|at| at + length + 1 < kinds.len())];
        let recurs = |&&at: &&usize| kinds[at..at + 2] == kinds[at + length..at + length + 2];
        tried.iter().filter(recurs).count() as f32 / tried.len().max(1) as f32
    };
    let part = (*LENGTHS.start()..best)
        .find(|&part| best.is_multiple_of(part) && recurrence(part) >= NEARLY_ALL);
    let (length, own) = (part.unwrap_or(best), recurrence(part.unwrap_or(best)));
    let mut multiples = (2..).map(|factor| factor * length).take_while(fits);
    multiples
        .all(|multiple| recurrence(multiple) < own + CLEARLY_MORE)
        .then_some(length)
}

/// The first places where padding ends.
fn field_starts(kinds: &[Kind]) -> Vec<usize> {
    let places = kinds.array_windows().enumerate();
    places
        .filter(|(_, [kind, next])| *kind == Kind::Padding && next != kind)
        .map(|(at, _)| at)
        .take(1000)
        .collect()
}

fn kinds(family: &Family, bytes: &[u8]) -> Vec<Kind> {
    let (blank, is_ebcdic) = (family.blank(), matches!(family, Family::Ebcdic));
    let kind = |&[before, byte]: &[u8; 2]| match (byte, is_ebcdic) {
        _ if byte == blank && before == blank => Kind::Padding,
        _ if byte == blank => Kind::Blank,
        (b'0'..=b'9', false) | (0xF0..=0xF9, true) => Kind::Digit,
        (b'A'..=b'Z', false) | (0xC1..=0xE9, true) => Kind::Capital,
        _ => Kind::Other,
    };
    bytes.array_windows().map(kind).collect()
}

/// The bits that the `kinds` take when each of `length` columns learns its habits as it goes. The
/// learning is paid for, so a multiple of the true length does worse than the length itself.
fn bits_by_column(kinds: &[Kind], overall: &Counts, length: usize) -> f32 {
    let presumed =
        overall.map(|counts| counts.map(|count| PRESUMPTION * count / counts.iter().sum::<f32>()));
    let mut columns = vec![presumed; length];
    let bits = |(&[kind, next], column): (&[Kind; 2], usize)| {
        let counts = &mut columns[column][kind as usize];
        let odds = counts.iter().sum::<f32>() / counts[next as usize];
        counts[next as usize] += 1.0;
        odds.log2()
    };
    kinds
        .array_windows()
        .zip((0..length).cycle())
        .map(bits)
        .sum()
}
