//! Runs of nodes converted as text must give what converting each node gives.

use proptest::prelude::*;
use proptest::sample::select;

use crate::encoding::Encoding;
use crate::encoding::testing::{damage, damaged, encode, seeded, text};
use crate::export::GtmMode;
use crate::translate::options::{InvalidPolicy, TranslateOptions, UnmappablePolicy};
use crate::translate::tests::{assert_agrees_with_plain_code, run_setups};

/// UTF-8 is listed three times so that it is picked more often.
const ENCODINGS: &[&str] = &[
    "UTF-8",
    "UTF-8",
    "UTF-8",
    "CP1252",
    "ISO-8859-1",
    "IBM437",
    "SHIFT_JIS",
    "GB18030",
    "CP1258",
];

/// Some of these are spelled as GT.M would, and others must be rewritten or refused.
const SUBSCRIPTS: &[&str] = &[
    "",
    "(1)",
    "(-.5,\"a\")",
    "(\"2\")",
    "(2)",
    "(01)",
    "(1.5,.25)",
    "(1.)",
    "(\"0\",0)",
    "(1.5.2)",
    "(\"\")",
    "(\"a\"\"b\",\"~\")",
    "($C(65))",
];

const POLICIES: &[(InvalidPolicy, UnmappablePolicy)] = &[
    (InvalidPolicy::Error, UnmappablePolicy::Error),
    (InvalidPolicy::Escape, UnmappablePolicy::Xml),
];

const CHARACTERS_PER_VALUE: usize = 9;

/// More damaged bytes than this would leave few exports that can be read far.
const MOST_DAMAGE: usize = 2;

/// How an export is laid out.
#[derive(Clone, Copy, Debug)]
struct ExportLayout {
    /// Whether it is GO, with each value on a line of its own, and not ZWR.
    is_go: bool,
    ending: &'static str,
}

/// Makes an export whose values are the pieces of `text`, with each of the `subscripts` in turn.
fn export_of(text: &str, from: &Encoding, subscripts: &[&str], layout: ExportLayout) -> Vec<u8> {
    let ExportLayout { is_go, ending } = layout;
    let mut characters: Vec<char> = text.chars().collect();
    let header_and_first_node = if is_go {
        characters.retain(|&character| character != '\n');
        format!("label{ending}1-JAN-99 1:00{ending}^A{ending}{ending}")
    } else {
        format!("label{ending}1-JAN-99 1:00 ZWR{ending}^A=1{ending}")
    };

    let mut export = header_and_first_node.into_bytes();
    for (index, piece) in characters.chunks(CHARACTERS_PER_VALUE).enumerate() {
        // An occasional blank line interrupts a run of nodes.
        if index % 11 == 5 {
            export.extend(ending.bytes());
        }
        export.extend(format!("^B{}", subscripts[index % subscripts.len()]).bytes());
        let value = encode(from, &String::from_iter(piece));
        if is_go {
            export.extend(ending.bytes());
            export.extend(value);
        } else if index % 3 == 0 {
            export.push(b'=');
            GtmMode::M.quote(&value, &mut export);
        } else {
            export.push(b'=');
            quote_carelessly(&value, &mut export);
        }
        export.extend(ending.bytes());
    }
    export
}

/// Appends `value` as one literal, with no `$C()` and with its own quotes not doubled.
fn quote_carelessly(value: &[u8], export: &mut Vec<u8>) {
    export.push(b'"');
    export.extend(value.iter().filter(|&&byte| byte != b'\n'));
    export.push(b'"');
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_bulk_path_agrees_with_the_plain_one(
        from in select(ENCODINGS),
        to in select(ENCODINGS),
        (invalid, unmappable) in select(POLICIES),
        text in text(),
        mut damage in damage(),
        subscripts in prop::collection::vec(select(SUBSCRIPTS), 1..4),
        is_go in any::<bool>(),
        ending in select(&["\n", "\n", "\r\n"][..]),
        setup in run_setups(0.0),
    ) {
        let options = TranslateOptions {
            from: Some(from.into()),
            to: Some(to.into()),
            invalid,
            unmappable,
            ..Default::default()
        };
        let layout = ExportLayout { is_go, ending };
        let export = export_of(&text, &Encoding::named(from).unwrap(), &subscripts, layout);
        damage.truncate(MOST_DAMAGE);
        assert_agrees_with_plain_code(&options, &damaged(export, &damage), setup)?;
    }
}
