//! Every kernel, chunk size and thread count must give what the plain code gives in one piece.

use std::io::Write;
use std::num::NonZeroUsize;

use proptest::prelude::*;
use proptest::{option, sample::select};

use super::*;
use crate::encoding::Kernel;
use crate::encoding::testing::{ENCODINGS, damage, damaged, encode, kernels, seeded, text};

fn options() -> impl Strategy<Value = TranslateOptions> {
    use {InvalidPolicy as I, UnmappablePolicy as U};
    let set = || {
        option::weighted(
            0.15,
            select(&["a-z", "aeiou ", "é亜\\n", "\\0-\\x7F", "A-ZЖ€"][..]).prop_map(String::from),
        )
    };
    let policies = (
        select(&[I::Error, I::Skip, I::Replace, I::Escape][..]),
        select(&[U::Error, U::Skip, U::Replace, U::Transliterate, U::Xml][..]),
        select(&[BomPolicy::Strip, BomPolicy::Keep][..]),
    );
    let newline = option::weighted(0.2, select(&[Newline::Lf, Newline::CrLf][..]));
    let case = option::weighted(0.15, select(&[Case::Upper, Case::Lower][..]));
    (
        select(ENCODINGS),
        select(ENCODINGS),
        policies,
        newline,
        case,
        [set(), set(), set(), set()],
    )
        .prop_map(
            |(from, to, (invalid, unmappable, bom), newline, case, [old, new, delete, keep])| {
                TranslateOptions {
                    from: Some(from.into()),
                    to: Some(to.into()),
                    map: old
                        .map(|old| (old, new.unwrap_or("A-Z".into())))
                        .into_iter()
                        .collect(),
                    delete: delete.into_iter().collect(),
                    keep: keep.into_iter().collect(),
                    invalid,
                    unmappable,
                    bom,
                    newline,
                    case,
                    ..Default::default()
                }
            },
        )
}

/// The output, the losses, and what the error says of its place and cause.
fn outcome(translator: &Translator, mut input: Input) -> (Vec<u8>, Losses, Option<String>) {
    let (mut output, mut losses) = (Vec::new(), Losses::default());
    let mut translation = translator.begin(&mut output);
    let appended = translation.append(&mut input, &mut losses);
    let error = appended
        .and(translation.finish())
        .err()
        .map(|error| error.to_string());
    (
        output,
        losses,
        error.map(|error| {
            error
                .split_once(':')
                .unwrap()
                .1
                .split([';', '^'])
                .next()
                .unwrap()
                .to_owned()
        }),
    )
}

pub(super) fn chunk_sizes() -> impl Strategy<Value = usize> {
    prop_oneof![1..20usize, 60..700usize, Just(1 << 16)]
}

/// The plain code in one piece must give what a kernel does, with this chunk size and thread count, from a file or not.
pub(super) fn assert_agree(
    options: &TranslateOptions,
    bytes: &[u8],
    (kernel, chunk_size, threads, is_file): (Kernel, usize, usize, bool),
) -> Result<(), TestCaseError> {
    let Ok(mut translator) = Translator::with_pool(
        options,
        Pool::new(NonZeroUsize::new(1)),
        Reporter::default(),
        Limits::default(),
    ) else {
        return Ok(());
    };
    translator.plan.kernel = Kernel::PLAIN;
    let plain = outcome(&translator, Input::from_reader("in", bytes));

    translator.plan.kernel = kernel;
    translator.pool = Pool::new(NonZeroUsize::new(threads));
    translator.pool.chunk_size = chunk_size;
    let fast = if is_file {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        outcome(&translator, Input::open(file.path()).unwrap())
    } else {
        outcome(&translator, Input::from_reader("in", bytes))
    };
    prop_assert_eq!(fast, plain);
    Ok(())
}

fn mended(options: TranslateOptions) -> impl Strategy<Value = TranslateOptions> {
    use Normalization::*;
    let records = || {
        option::weighted(
            0.3,
            (1..40usize).prop_map(|units| NonZeroUsize::new(4 * units).unwrap()),
        )
    };
    let normalization = option::weighted(0.3, select(&[Nfc, Nfd, Nfkc, Nfkd][..]));
    let fallback = option::weighted(0.2, select(&["CP1252", "SHIFT_JIS"][..]));
    (
        records(),
        records(),
        normalization,
        fallback,
        prop::bool::weighted(0.2),
    )
        .prop_map(
            move |(from_records, to_records, normalization, fallback, repair)| {
                let fallback = fallback.map(Into::into);
                TranslateOptions {
                    from_records,
                    to_records,
                    normalization,
                    fallback,
                    repair,
                    ..options.clone()
                }
            },
        )
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn fast_paths_agree_with_the_plain_one(
        options in prop_oneof![3 => options(), 2 => options().prop_flat_map(mended)],
        (text, damage) in (text(), damage()),
        manner in (kernels(), chunk_sizes(), 1..4usize, prop::bool::weighted(0.2)),
    ) {
        let from = Encoding::named(options.from.as_ref().unwrap().to_str().unwrap()).unwrap();
        assert_agree(&options, &damaged(encode(&from, &text), &damage), manner)?;
    }
}

#[test]
fn every_listed_encoding_loads_and_round_trips_a_digit_or_its_own_first_character() {
    for entry in crate::encoding::catalog() {
        let encoding = Encoding::named(&entry.name().to_lowercase()).unwrap();
        let character = ('0'..='\u{2900}')
            .find(|&character| encoding.has(character))
            .unwrap();
        let options = TranslateOptions {
            from: Some(entry.name().into()),
            ..Default::default()
        };
        let mut text = Vec::new();
        Translator::new(&options)
            .unwrap()
            .translate(
                "in",
                &encode(&encoding, &character.to_string())[..],
                &mut text,
            )
            .unwrap();
        assert_eq!(text, character.to_string().as_bytes(), "{}", entry.name());
    }
}

#[test]
fn the_advice_for_an_invalid_byte_does_not_depend_on_the_chunks() {
    let options = TranslateOptions {
        from: Some("ASCII".into()),
        ..Default::default()
    };
    for chunk_size in 1..40 {
        let mut translator = Translator::new(&options).unwrap();
        translator.pool.chunk_size = chunk_size;
        let error = translator
            .translate(
                "in",
                "a line with no end, あ and more".as_bytes(),
                Vec::new(),
            )
            .unwrap_err();
        assert!(
            error.to_string().contains("try -f UTF-8"),
            "{chunk_size}: {error}"
        );
    }
}
