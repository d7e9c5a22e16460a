//! Holds the built-in profiles to the standard's tables, which are restated here as rules.

use crate::support::run;

/// Each row of a chart: its code, code point, pattern codes and weights.
fn chart(profile: &str) -> Vec<(u32, char, String, String)> {
    let row = |line: &str| {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let character = char::from_u32(u32::from_str_radix(&fields[2][2..], 16).unwrap()).unwrap();
        let weights = &line[line.find('[').unwrap()..];
        (
            fields[0].parse().unwrap(),
            character,
            fields[3].to_owned(),
            weights[..weights.find("] ").map_or(weights.len(), |end| end + 1)].to_owned(),
        )
    };
    run(&format!("mcharset profile table {profile}"), "")
        .exits(0)
        .text()
        .lines()
        .skip(1)
        .map(row)
        .collect()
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

fn table_a2(character: char) -> String {
    const ALPHABET: &str = "abcdðefghijklmnopqrstuvwxyzþ";
    const ACCENTED: &[(u32, &str, &str)] = &[
        (2, "áéíóúý", "aeiouy"),
        (3, "àèìòù", "aeiou"),
        (4, "âêîôû", "aeiou"),
        (5, "äëïöüÿ", "aeiouy"),
        (6, "ãñõ", "ano"),
        (10, "å", "a"),
        (13, "ç", "c"),
        (16, "ø", "o"),
    ];
    let (code, small) = (
        u32::from(character),
        character.to_lowercase().next().unwrap(),
    );
    let letter = |base, accent| {
        Some(format!(
            "[{} {} {accent}]",
            65 + ALPHABET.chars().position(|own| own == base)?,
            u8::from(small != character)
        ))
    };
    let accented = ACCENTED.iter().find_map(|&(accent, letters, bases)| {
        letter(
            letters
                .chars()
                .zip(bases.chars())
                .find(|pair| pair.0 == small)?
                .1,
            accent,
        )
    });
    match (small, code) {
        ('æ', _) => letter('a', 1).unwrap() + &letter('e', 0).unwrap(),
        ('ß', _) => letter('s', 1).unwrap() + &letter('s', 0).unwrap(),
        (_, 91..=96) => format!("[{} {code} {code}]", code + 2),
        (_, 123..=191) => format!("[{} {code} {code}]", code - 24),
        ('×', _) => "[168 215 215]".to_owned(),
        ('÷', _) => "[169 247 247]".to_owned(),
        _ => accented
            .or(letter(small, 1))
            .unwrap_or(format!("[{code} {code} {code}]")),
    }
}

#[test]
fn iso_8859_usa_has_all_256_rows_of_table_a2() {
    let row = |code: u32| {
        let classes = match code {
            0..=127 => ascii_classes(code),
            128..=160 => "C,I,E",
            161..=191 | 215 | 247 => "I,P,E",
            192..=222 => "A,I,U,E",
            _ => "A,I,L,E",
        };
        (
            code,
            char::from(code as u8),
            classes.to_owned(),
            table_a2(char::from(code as u8)),
        )
    };
    assert_eq!(chart("ISO-8859-USA"), (0..256).map(row).collect::<Vec<_>>());
}

#[test]
fn jis90_has_all_7070_codes() {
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
    let row = |code: u32| {
        let (euc_jp, classes) = match code.to_be_bytes() {
            [_, _, 0, byte @ 0..=127] => (vec![byte], ascii_classes(code)),
            [_, _, 0, byte @ 161..=223] => (vec![0x8E, byte], "ZHWKATAZ,ｶ,E"),
            [_, _, row @ (0x21..=0x28 | 0x30..=0x74), cell @ 0x21..=0x7E] => {
                (vec![row | 0x80, cell | 0x80], "ZFWCHARZ,全,E")
            }
            _ => return None,
        };
        let web = encoding_rs::EUC_JP
            .decode_without_bom_handling_and_without_replacement(&euc_jp)?
            .chars()
            .next()?;
        let character = NOT_AS_ON_THE_WEB
            .iter()
            .find(|other| other.0 == code)
            .map_or(web, |other| other.1);
        Some((code, character, classes.to_owned(), format!("[{code}]")))
    };
    let expected: Vec<_> = (0..=0xFFFF).filter_map(row).collect();
    assert_eq!(expected.len(), 7070);
    assert!(chart("JIS90") == expected);
}
