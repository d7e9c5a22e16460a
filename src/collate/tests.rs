//! Checks that keys order as texts do when their weights are compared level by level.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::encoding::testing::seeded;
use crate::profile::Profile;

const TAILORED: &str = r#"
format = 1
name = "YTAILORED"
extends = "FRENCH"
[collation]
numbers-first = true
backward = [1, 3]
ignore = ["-"]
[collation.after]
c = ["ch", "chh"]
z = ["ä", "😀"]
[collation.weights]
"ß" = "sz亜亜亜"
"0" = [0, "", 70000]
"#;

const PIECES: &[&str] = &[
    "a", "A", "c", "h", "z", "s", "e", "é", "É", "ê", "ä", "æ", "Æ", "ß", "ð", "_", "-", ".", "0",
    "1", "9", "\0", "\x03", "€", "亜", "ｱ", "\\", "😀", "\u{FF21}", "\u{301}",
];

/// Every built-in profile, and [`TAILORED`].
static COLLATORS: LazyLock<Vec<(Arc<Charset>, Collator)>> = LazyLock::new(|| {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    std::fs::write(&file, TAILORED).unwrap();
    let profiles = Profile::all().chain([Profile::load(Some(file.path().as_ref()))]);
    profiles
        .map(|profile| profile.unwrap().charset)
        .map(|charset| (Arc::clone(&charset), Collator::new(&charset)))
        .collect()
});

/// Compares two texts without making keys.
fn naive_order(charset: &Charset, one: &[u8], other: &[u8]) -> Ordering {
    let number = |text: &[u8]| {
        let is_number = charset.collation.numbers_first && Numeral::canonic(text).is_some();
        is_number.then(|| str::from_utf8(text).unwrap().parse::<f64>().unwrap())
    };
    let levels = |text: &[u8]| -> Vec<_> {
        let elements = elements(charset, text);
        (0..charset.collation.levels.len())
            .map(|level| weights::at_level(charset, &elements, level))
            .collect()
    };

    if one.is_empty() || other.is_empty() {
        return one.len().cmp(&other.len());
    }
    match (number(one), number(other)) {
        (Some(one), Some(other)) => one.total_cmp(&other),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => levels(one).cmp(&levels(other)),
    }
}

fn key(collator: &Collator, text: &[u8]) -> Buffer {
    let mut key = Buffer::default();
    collator.push_key(text, &mut key, &mut Vec::new());
    key
}

/// Makes six texts from the same few pieces, so that they often tie at the first levels.
fn similar_texts() -> impl Strategy<Value = Vec<Vec<&'static str>>> {
    vec(select(PIECES), 2..6).prop_flat_map(|pieces| vec(vec(select(pieces), 0..5), 6))
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn keys_order_as_the_levels_do(texts in similar_texts()) {
        let texts: Vec<Vec<u8>> = texts.iter().map(|pieces| pieces.concat().into_bytes()).collect();
        for (charset, collator) in &*COLLATORS {
            for pair in texts.windows(2) {
                let mut one = key(collator, &pair[0]);
                let mut other = key(collator, &pair[1]);
                let expected = naive_order(charset, &pair[0], &pair[1]);
                prop_assert_eq!(
                    one.cmp(&other),
                    expected,
                    "{}: {} and {}",
                    charset.name,
                    text::show(&pair[0]),
                    text::show(&pair[1])
                );
                prop_assert!(!collator.is_own_key(&pair[0]) || *one == *pair[0]);
                seal(&mut one, 0, true);
                seal(&mut other, 0, true);
                prop_assert_eq!(one.cmp(&other), expected.reverse());
            }
        }
    }
}

#[test]
fn iso_8859_usa_gives_every_string_of_one_or_two_characters_its_own_key() {
    let profile = Profile::load(Some("ISO-8859-USA".as_ref())).unwrap();
    let collator = Collator::new(&profile.charset);

    let mut keys = HashSet::new();
    for first in '\0'..='ÿ' {
        keys.insert(key(&collator, first.to_string().as_bytes()).to_vec());
        for second in '\0'..='ÿ' {
            keys.insert(key(&collator, format!("{first}{second}").as_bytes()).to_vec());
        }
    }
    assert_eq!(keys.len(), 65_792);
}
