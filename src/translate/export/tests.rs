//! Runs of nodes converted as text must give what converting each node gives.

use proptest::prelude::*;
use proptest::sample::select;

use crate::encoding::Encoding;
use crate::encoding::testing::{damage, damaged, encode, kernels, seeded, text};
use crate::export::GtmMode;
use crate::translate::tests::{assert_agree, chunk_sizes};
use crate::translate::{InvalidPolicy, TranslateOptions, UnmappablePolicy};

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

fn export(
    from: &Encoding,
    text: &str,
    subscripts: &[&str],
    (is_go, ending): (bool, &str),
) -> Vec<u8> {
    let mut export = format!(
        "label{ending}1-JAN-99 1:00{}{ending}^A{}",
        if is_go { "" } else { " ZWR" },
        if is_go { ending } else { "=1" }
    )
    .into_bytes();
    let characters: Vec<char> = text
        .chars()
        .filter(|&character| !is_go || character != '\n')
        .collect();
    for (index, (value, subscripts)) in characters
        .chunks(9)
        .zip(subscripts.iter().cycle())
        .enumerate()
    {
        let value = encode(from, &value.iter().collect::<String>());
        export.extend(
            format!(
                "{ending}{}^B{subscripts}",
                if index % 11 == 5 { ending } else { "" }
            )
            .bytes(),
        );
        export.extend(if is_go { ending } else { "=" }.bytes());
        match index % 3 {
            _ if is_go => export.extend(value),
            0 => GtmMode::M.quote(&value, &mut export),
            _ => export.extend(
                [b'"']
                    .into_iter()
                    .chain(value.into_iter().filter(|&byte| byte != b'\n'))
                    .chain([b'"']),
            ),
        }
    }
    export.extend(ending.bytes());
    export
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_bulk_path_agrees_with_the_plain_one(
        (from, to) in (select(ENCODINGS), select(ENCODINGS)),
        (invalid, unmappable) in select(&[(InvalidPolicy::Error, UnmappablePolicy::Error), (InvalidPolicy::Escape, UnmappablePolicy::Xml)][..]),
        (text, damage) in (text(), damage()),
        subscripts in prop::collection::vec(select(SUBSCRIPTS), 1..4),
        layout in (any::<bool>(), select(&["\n", "\n", "\r\n"][..])),
        manner in (kernels(), chunk_sizes(), 1..4usize, Just(false)),
    ) {
        let options = TranslateOptions { from: Some(from.into()), to: Some(to.into()), invalid, unmappable, ..Default::default() };
        let export = export(&Encoding::named(from).unwrap(), &text, &subscripts, layout);
        assert_agree(&options, &damaged(export, &damage[..damage.len().min(2)]), manner)?;
    }
}
