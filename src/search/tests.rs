//! Every chunk size, thread count and filter must print what a plain search in one piece prints.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use proptest::prelude::*;
use proptest::{option, sample::select};

use super::options::{OutputForm, Printing, SearchOptions};
use super::scan::WORTH_LANES;
use super::searcher::Searcher;
use crate::encoding::Encoding;
use crate::encoding::testing::{damage, damaged, encode, seeded};
use crate::m::Limits;
use crate::stream::{Input, Pool, Reporter};

const PATTERNS: &[&str] = &[
    "2N1\"-\"1N",
    "1\"abc\"",
    "1.L",
    "1\"é\"",
    "1\"K\"1E",
    ".E1N",
    "0E",
    "1U(x).E",
];
const PIECES: &[&str] = &[
    "12-3", "abc", "é", "e\u{301}", "\u{212A}", "K", "7", " ", "\n", "\n", "\r\n",
];

fn printing() -> impl Strategy<Value = Printing> {
    let forms = select(
        &[
            OutputForm::Line,
            OutputForm::Line,
            OutputForm::Pieces,
            OutputForm::Json,
            OutputForm::Nothing,
        ][..],
    );
    (
        forms,
        any::<[bool; 2]>(),
        option::of((0..4usize, 0..4usize)),
        option::weighted(0.3, 1..9u64),
    )
        .prop_map(
            |(form, [shows_numbers, has_colors], context, limit)| Printing {
                escapes_names: false,
                form,
                shows_names: false,
                shows_numbers,
                has_colors,
                context: if form == OutputForm::Line {
                    context
                } else {
                    None
                },
                limit,
            },
        )
}

fn searcher_with(options: &SearchOptions, threads: usize) -> Searcher {
    let pool = Pool::new(NonZeroUsize::new(threads));
    Searcher::with_pool(options, pool, Reporter::default(), Limits::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_output_is_that_of_a_plain_search(
        (pattern, contains, invert) in (select(PATTERNS), any::<bool>(), any::<bool>()),
        encoding in select(&["UTF-8", "UTF-8", "latin1", "UTF-16BE", "IBM037"][..]),
        (pieces, damage) in (prop::collection::vec(select(PIECES), 0..300), damage()),
        printing in printing(),
        (chunk_size, threads) in (1..200usize, 1..4usize),
    ) {
        let bytes = damaged(encode(&Encoding::named(encoding).unwrap(), &pieces.concat()), &damage);
        let options = SearchOptions {
            patterns: vec![pattern.into()],
            encoding: Some(encoding.into()),
            contains,
            invert,
            ..Default::default()
        };
        let mut searcher = searcher_with(&options, threads);
        let search = |searcher: &Searcher| {
            let mut input = Input::from_reader("in", &bytes[..]);
            let mut output = Vec::new();
            let count = searcher.begin(&printing, &mut output).add(&mut input);
            (count, output)
        };
        searcher.plan.pool.chunk_size = chunk_size;
        let fast = search(&searcher);
        searcher.plan.pool = Pool::default();
        let whole = search(&searcher);
        searcher.plan.selector.filter = None;
        prop_assert_eq!(&fast, &search(&searcher));
        prop_assert_eq!(fast, whole);
    }
}

const PATTERNS_FOR_LANES: &[&str] = &["1.E1C", ".(1L,1N,1P)", "1.300E"];
const LONG_PIECE: &str = "a long stretch of text that has no line end in it ";
const PIECES_FOR_LANES: &[&str] = &["\r", "Жук", "亜", LONG_PIECE];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn lanes_select_the_lines_that_one_automaton_does(
        (pattern, contains) in (select([PATTERNS, PATTERNS_FOR_LANES].concat()), any::<bool>()),
        pieces in prop::collection::vec(select([PIECES, PIECES_FOR_LANES].concat()), 1..300),
        (damage, stretch, threads) in (damage(), 1..9usize, 1..3usize),
    ) {
        let text = pieces.concat().replace(LONG_PIECE, &LONG_PIECE.repeat(stretch));
        let text = damaged(text.into(), &damage);
        let bytes = [&b"first\n"[..], &text.repeat(3 * WORTH_LANES / text.len())].concat();
        let options = SearchOptions {
            patterns: vec![pattern.into()],
            encoding: Some("UTF-8".into()),
            contains,
            ..Default::default()
        };
        let mut searcher = searcher_with(&options, threads);
        searcher.plan.selector.filter = None;
        searcher.plan.pool.chunk_size = WORTH_LANES + 1000 * stretch;
        let mut fast = Vec::new();
        let mut plain = Vec::new();
        let count = searcher.search("in", &bytes[..], &mut fast);
        searcher.plan.selector.lanes = OnceLock::from(None);
        prop_assert_eq!(count, searcher.search("in", &bytes[..], &mut plain));
        prop_assert!(fast == plain);
    }
}
