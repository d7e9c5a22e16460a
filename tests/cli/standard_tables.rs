//! Holds the built-in profiles to the standard's tables, which the tests restate as rules.

use crate::support::run;
use crate::table_a2;

/// A row of `mcharset profile table`.
#[derive(Debug, PartialEq)]
struct ChartRow {
    code: u32,
    character: char,
    /// The pattern codes, as in `A,U,E`.
    classes: String,
    /// One or more sets of weights, as in `[65 0 1][69 0 0]`.
    weights: String,
}

fn chart(profile: &str) -> Vec<ChartRow> {
    let table = run(&format!("mcharset profile table {profile}"), "")
        .exits(0)
        .text();
    table.lines().skip(1).map(parse_row).collect()
}

fn parse_row(line: &str) -> ChartRow {
    let fields: Vec<&str> = line.split_whitespace().collect();
    let code_point = u32::from_str_radix(fields[2].strip_prefix("U+").unwrap(), 16).unwrap();

    // The weights end at the first bracket that a space follows, or with the line.
    let rest = &line[line.find('[').unwrap()..];
    let weights = match rest.find("] ") {
        Some(last_bracket) => &rest[..=last_bracket],
        None => rest,
    };
    ChartRow {
        code: fields[0].parse().unwrap(),
        character: char::from_u32(code_point).unwrap(),
        classes: fields[3].to_owned(),
        weights: weights.to_owned(),
    }
}

fn ascii_classes(code: u32) -> &'static str {
    match code as u8 {
        b'A'..=b'Z' => "A,U,E",
        b'a'..=b'z' => "A,L,E",
        b'0'..=b'9' => "N,E",
        0..=31 | 127 => "C,E",
        _ => "P,E",
    }
}

fn iso_8859_usa_row(byte: u8) -> ChartRow {
    let code = u32::from(byte);
    let character = char::from(byte);
    let classes = match byte {
        0..=127 => ascii_classes(code),
        128..=160 => "C,I,E",
        161..=191 | 215 | 247 => "I,P,E",
        192..=222 => "A,I,U,E",
        _ => "A,I,L,E",
    };
    let mut weights = String::new();
    for [first, second, third] in table_a2::weights(character) {
        weights += &format!("[{first} {second} {third}]");
    }
    ChartRow {
        code,
        character,
        classes: classes.to_owned(),
        weights,
    }
}

#[test]
fn iso_8859_usa_has_all_256_rows_of_table_a2() {
    let expected: Vec<_> = (0..=u8::MAX).map(iso_8859_usa_row).collect();
    assert_eq!(chart("ISO-8859-USA"), expected);
}

#[test]
fn the_benchmarks_check_tells_table_a2_from_other_orders() {
    let words = "role\nrôle\nRole\nstraße\nstrasse\n";
    run("LC_ALL=C sort | mcharset sort -p ISO-8859-USA", words).prints(words);
    assert_eq!(table_a2::first_disorder(words), None);

    // These are the orders of bytes, of en_US, and of a sort that has no third level.
    for wrong in ["Role\nrole\n", "Role\nrôle\n", "rôle\nrole\n"] {
        assert!(table_a2::first_disorder(wrong).is_some(), "{wrong}");
    }
}

/// Returns `None` if JIS X 0201 and JIS X 0208 have no character with this code.
///
/// The characters come from the web's EUC-JP, which encoding_rs decodes.
fn jis90_row(code: u32) -> Option<ChartRow> {
    const NOT_AS_ON_THE_WEB: &[(u32, char)] = &[
        (92, '¥'),
        (126, '‾'),
        (0x2141, '〜'),
        (0x2142, '‖'),
        (0x215D, '−'),
        (0x2171, '¢'),
        (0x2172, '£'),
        (0x224C, '¬'),
    ];

    let (euc_jp, classes) = match code.to_be_bytes() {
        [_, _, 0, byte @ 0..=127] => (vec![byte], ascii_classes(code)),
        [_, _, 0, byte @ 161..=223] => (vec![0x8E, byte], "ZHWKATAZ,ｶ,E"),
        [_, _, row @ (0x21..=0x28 | 0x30..=0x74), cell @ 0x21..=0x7E] => {
            (vec![row | 0x80, cell | 0x80], "ZFWCHARZ,全,E")
        }
        _ => return None,
    };
    let on_the_web =
        encoding_rs::EUC_JP.decode_without_bom_handling_and_without_replacement(&euc_jp)?;
    let character = match NOT_AS_ON_THE_WEB.iter().find(|(other, _)| *other == code) {
        Some(&(_, character)) => character,
        None => on_the_web.chars().next()?,
    };
    Some(ChartRow {
        code,
        character,
        classes: classes.to_owned(),
        weights: format!("[{code}]"),
    })
}

#[test]
fn jis90_has_all_7070_codes() {
    let expected: Vec<_> = (0..=0xFFFF).filter_map(jis90_row).collect();
    assert_eq!(expected.len(), 7070);
    assert!(chart("JIS90") == expected);
}
