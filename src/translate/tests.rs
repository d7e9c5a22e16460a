//! Every kernel, chunk size and thread count must give what the plain code gives in one piece.

use std::io::Write;
use std::num::NonZeroUsize;

use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use super::options::{
    BomPolicy, Case, InvalidPolicy, Newline, Normalization, TranslateOptions, UnmappablePolicy,
};
use super::policy::Losses;
use super::translator::Translator;
use crate::encoding::testing::{ENCODINGS, damage, damaged, encode, kernels, seeded, text};
use crate::encoding::{Encoding, Kernel};
use crate::stream::{Input, Pool};

const INVALID_POLICIES: &[InvalidPolicy] = &[
    InvalidPolicy::Error,
    InvalidPolicy::Skip,
    InvalidPolicy::Replace,
    InvalidPolicy::Escape,
];
const UNMAPPABLE_POLICIES: &[UnmappablePolicy] = &[
    UnmappablePolicy::Error,
    UnmappablePolicy::Skip,
    UnmappablePolicy::Replace,
    UnmappablePolicy::Transliterate,
    UnmappablePolicy::Xml,
];
const NORMAL_FORMS: &[Normalization] = &[
    Normalization::Nfc,
    Normalization::Nfd,
    Normalization::Nfkc,
    Normalization::Nfkd,
];
const SETS: &[&str] = &["a-z", "aeiou ", "é亜\\n", "\\0-\\x7F", "A-ZЖ€"];

/// How a conversion is run. None of this may change its outcome.
#[derive(Clone, Copy, Debug)]
pub(super) struct RunSetup {
    kernel: Kernel,
    chunk_size: usize,
    threads: usize,
    reads_file: bool,
}

prop_compose! {
    /// Makes setups, of which the share `file_share` read a file and the rest a stream.
    pub(super) fn run_setups(file_share: f64)(
        kernel in kernels(),
        chunk_size in prop_oneof![1..20usize, 60..700usize, Just(1 << 16)],
        threads in 1..4usize,
        reads_file in prop::bool::weighted(file_share),
    ) -> RunSetup {
        RunSetup { kernel, chunk_size, threads, reads_file }
    }
}

fn rare_set() -> impl Strategy<Value = Option<String>> {
    option::weighted(0.15, select(SETS).prop_map(String::from))
}

fn rare_record_size() -> impl Strategy<Value = Option<NonZeroUsize>> {
    // A multiple of four bytes holds whole code units of every encoding.
    let size = (1..40usize).prop_map(|units| NonZeroUsize::new(4 * units).unwrap());
    option::weighted(0.3, size)
}

prop_compose! {
    /// Makes options with any encodings, policies and edits.
    fn editing_options()(
        from in select(ENCODINGS),
        to in select(ENCODINGS),
        invalid in select(INVALID_POLICIES),
        unmappable in select(UNMAPPABLE_POLICIES),
        bom in select(&[BomPolicy::Strip, BomPolicy::Keep][..]),
        newline in option::weighted(0.2, select(&[Newline::Lf, Newline::CrLf][..])),
        case in option::weighted(0.15, select(&[Case::Upper, Case::Lower][..])),
        [old, new, delete, keep] in [rare_set(), rare_set(), rare_set(), rare_set()],
    ) -> TranslateOptions {
        let mapping = old.map(|old| (old, new.unwrap_or("A-Z".into())));
        TranslateOptions {
            from: Some(from.into()),
            to: Some(to.into()),
            map: mapping.into_iter().collect(),
            delete: delete.into_iter().collect(),
            keep: keep.into_iter().collect(),
            invalid,
            unmappable,
            bom,
            newline,
            case,
            ..Default::default()
        }
    }
}

prop_compose! {
    /// Adds the options that restrict where a chunk may be cut.
    fn cut_restricting_options()(
        options in editing_options(),
        from_records in rare_record_size(),
        to_records in rare_record_size(),
        normalization in option::weighted(0.3, select(NORMAL_FORMS)),
        fallback in option::weighted(0.2, select(&["CP1252", "SHIFT_JIS"][..])),
        repair in prop::bool::weighted(0.2),
    ) -> TranslateOptions {
        let fallback = fallback.map(Into::into);
        TranslateOptions { from_records, to_records, normalization, fallback, repair, ..options }
    }
}

#[derive(Debug, PartialEq)]
struct Outcome {
    output: Vec<u8>,
    losses: Losses,
    /// What the error says of its place and cause.
    error: Option<String>,
}

fn outcome(translator: &Translator, mut input: Input) -> Outcome {
    let mut output = Vec::new();
    let mut losses = Losses::default();
    let mut translation = translator.begin(&mut output);
    let appended = translation.append(&mut input, &mut losses);
    let error = appended.and(translation.finish()).err();
    Outcome {
        output,
        losses,
        error: error.map(|error| place_and_cause(&error.to_string())),
    }
}

/// Takes the input's name off the front of a `message`, and any advice or node off its end.
fn place_and_cause(message: &str) -> String {
    let (_name, rest) = message.split_once(':').unwrap();
    rest.split([';', '^']).next().unwrap().to_owned()
}

/// Checks that converting `bytes` with `setup` gives what the plain code does in one piece.
/// Options that conflict are passed over.
pub(super) fn assert_agrees_with_plain_code(
    options: &TranslateOptions,
    bytes: &[u8],
    setup: RunSetup,
) -> Result<(), TestCaseError> {
    let on_one_thread = TranslateOptions {
        threads: NonZeroUsize::new(1),
        ..options.clone()
    };
    let Ok(mut translator) = Translator::new(&on_one_thread) else {
        return Ok(());
    };
    translator.plan.kernel = Kernel::PLAIN;
    let plain = outcome(&translator, Input::from_reader("in", bytes));

    translator.plan.kernel = setup.kernel;
    translator.pool = Pool::new(NonZeroUsize::new(setup.threads));
    translator.pool.chunk_size = setup.chunk_size;
    let fast = if setup.reads_file {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        outcome(&translator, Input::open(file.path()).unwrap())
    } else {
        outcome(&translator, Input::from_reader("in", bytes))
    };
    prop_assert_eq!(fast, plain);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn fast_paths_agree_with_the_plain_one(
        options in prop_oneof![3 => editing_options(), 2 => cut_restricting_options()],
        text in text(),
        damage in damage(),
        setup in run_setups(0.2),
    ) {
        let name = options.from.as_ref().unwrap().to_str().unwrap();
        let bytes = damaged(encode(&Encoding::named(name).unwrap(), &text), &damage);
        assert_agrees_with_plain_code(&options, &bytes, setup)?;
    }
}

fn translator_from(name: &str) -> Translator {
    let options = TranslateOptions {
        from: Some(name.into()),
        ..Default::default()
    };
    Translator::new(&options).unwrap()
}

#[test]
fn every_listed_encoding_loads_and_round_trips_a_digit_or_its_own_first_character() {
    for entry in crate::encoding::catalog() {
        let encoding = Encoding::named(&entry.name().to_lowercase()).unwrap();
        let character = ('0'..='\u{2900}')
            .find(|&character| encoding.has(character))
            .unwrap();
        let bytes = encode(&encoding, &character.to_string());
        let mut text = Vec::new();
        translator_from(entry.name())
            .translate("in", &bytes[..], &mut text)
            .unwrap();
        assert_eq!(text, character.to_string().as_bytes(), "{}", entry.name());
    }
}

#[test]
fn the_advice_for_an_invalid_byte_does_not_depend_on_the_chunks() {
    let bytes = "a line with no end, あ and more".as_bytes();
    for chunk_size in 1..40 {
        let mut translator = translator_from("ASCII");
        translator.pool.chunk_size = chunk_size;
        let error = translator.translate("in", bytes, Vec::new()).unwrap_err();
        assert!(
            error.to_string().contains("try -f UTF-8"),
            "{chunk_size}: {error}"
        );
    }
}
