//! Compares the DFA, the matcher by positions and the captures with a backtracking matcher that
//! follows the standard's words, and checks that the filter misses no match.

use proptest::prelude::*;
use proptest::sample::select;

use super::syntax::{Constant, Member, WrittenAtom, WrittenBody};
use super::*;
use crate::charset::{Algoref, Charset, Ranges};
use crate::encoding::Kernel;
use crate::encoding::testing::{kernels, seeded};
use crate::profile::Profile;

struct NoRoutines;

impl Routines for NoRoutines {
    type Error = ();

    fn tabulate(&mut self, _: &Algoref) -> Result<Ranges, ()> {
        Err(())
    }

    fn key(&mut self, _: &Algoref, _: &[u8]) -> Result<Vec<u8>, ()> {
        Err(())
    }
}

#[derive(PartialEq)]
enum Extent {
    Whole,
    Contained,
}

fn classes() -> Classes {
    static CHARSET: std::sync::LazyLock<std::sync::Arc<Charset>> =
        std::sync::LazyLock::new(|| Profile::load(None).unwrap().charset);
    Classes::new(CHARSET.clone(), false)
}

fn compile_deferred(source: &str) -> Pattern {
    let syntax = Syntax::parse(source).ok().unwrap();
    Pattern::deferred(&syntax, &mut classes(), &mut NoRoutines).unwrap()
}

fn compile(source: &str, extent: Extent) -> (Syntax, Pattern) {
    let syntax = Syntax::parse(source).ok().unwrap();
    let pattern = Pattern::new(
        std::slice::from_ref(&syntax),
        extent == Extent::Contained,
        &mut classes(),
        &mut NoRoutines,
    );
    (syntax, pattern.unwrap())
}

/// The name and the text of each capture, in the order in which they are assigned.
type Captured = Vec<(String, String)>;

fn is_member(member: &Member, character: char) -> bool {
    let is =
        |constant: &Constant| matches!(constant, Constant::Character(own) if *own == character);
    match member {
        Member::Code(name) if name == "E" => true,
        Member::Code(name) if name == "N" => character.is_ascii_digit(),
        Member::Code(name) if name == "L" => character.is_lowercase(),
        Member::Code(name) => name == "U" && character.is_uppercase(),
        Member::Set(constants) => constants.iter().any(is),
        Member::Range(Some(Constant::Character(low)), Some(Constant::Character(high))) => {
            (*low..=*high).contains(&character)
        }
        Member::Range(..) => unreachable!(),
    }
}

/// Matches exactly `count` repetitions and then `rest`. Each repetition is as long as it can be,
/// and at least `shortest`.
fn repeat(
    branches: &[Vec<WrittenAtom>],
    count: usize,
    shortest: usize,
    text: &[char],
    rest: &dyn Fn(&[char]) -> Option<Captured>,
) -> Option<Captured> {
    if count == 0 {
        return rest(text);
    }
    let longest = text.len().saturating_sub(shortest * (count - 1));
    (shortest..=longest).rev().find_map(|length| {
        let (piece, after) = text.split_at(length);
        let first = branches.iter().find_map(|branch| naive(branch, piece))?;
        let later = repeat(branches, count - 1, shortest, after, rest)?;
        Some([first, later].concat())
    })
}

/// Matches by backtracking. Returns the captures, or `None` if `atoms` do not match `text`.
fn naive(atoms: &[WrittenAtom], text: &[char]) -> Option<Captured> {
    let Some((atom, later)) = atoms.split_first() else {
        return text.is_empty().then(Vec::new);
    };
    // This finishes the match, given the text that is left after `atom`.
    let rest = |after: &[char]| {
        let mut captured = naive(later, after)?;
        if let Some(name) = &atom.destination {
            let piece = &text[..text.len() - after.len()];
            captured.insert(0, (name.clone(), piece.iter().collect()));
        }
        Some(captured)
    };
    let counts = atom.least..=atom.most.min(atom.least.max(text.len()));
    let most_repetitions = |width: usize, fits: &dyn Fn(&[char]) -> bool| {
        let covers = |&count: &usize| {
            count * width <= text.len()
                && (0..count).all(|index| fits(&text[index * width..][..width]))
        };
        let mut possible = counts.clone().rev().filter(covers);
        possible.find_map(|count| rest(&text[count * width..]))
    };

    match &atom.body {
        WrittenBody::CodeTable {
            is_negated,
            members,
        } => most_repetitions(1, &|piece| {
            members.iter().any(|member| is_member(member, piece[0])) != *is_negated
        }),
        WrittenBody::Literal { is_negated, text } => most_repetitions(text.len(), &|piece| {
            let mut pairs = text.iter().zip(piece);
            let is_same = pairs.all(|(&own, &other)| is_member(&Member::Set(vec![own]), other));
            is_same != *is_negated
        }),
        WrittenBody::Alternation(branches) => counts.clone().find_map(|count| {
            // If there are more repetitions than needed and one is empty, fewer would have done.
            let shortest = usize::from(count > atom.least);
            repeat(branches, count, shortest, text, &rest)
        }),
    }
}

fn patterns() -> impl Strategy<Value = String> {
    const BODIES: &[&str] = &[
        "L",
        "l",
        "N",
        "E",
        "E",
        "UN",
        "'N",
        "B",
        "\"a\"",
        "\"a1\"",
        "\"é\"",
        "\"\"",
        "'\"a1\"",
        "[\"aÉ\"]",
        "[\"b\":\"ÿ\"]",
    ];
    let sequence = |body: BoxedStrategy<String>| {
        let atom = (
            select(&["1", "1", ".", ".", "1.", "2", ".1", "0", "1.2", "2."][..]),
            body,
            select(&["", "", "(x)", "(y)"][..]),
        );
        prop::collection::vec(
            atom.prop_map(|(count, body, capture)| format!("{count}{body}{capture}")),
            1..4,
        )
        .prop_map(|atoms| atoms.concat())
    };
    let body = select(BODIES)
        .prop_map(String::from)
        .prop_recursive(2, 8, 2, move |inner| {
            prop::collection::vec(sequence(inner), 1..3)
                .prop_map(|branches| format!("({})", branches.join(",")))
        });
    sequence(body.boxed()).prop_filter("long patterns take long to compile", |source| {
        source.len() < 60
    })
}

/// How many matches of `text` it takes for a deferred pattern to get its DFA, if `most` are enough.
fn matches_until_built(source: &str, text: &str, most: usize) -> Option<usize> {
    let pattern = compile_deferred(source);
    (1..=most).find(|_| {
        assert!(pattern.is_match(text.as_bytes()));
        pattern.has_automaton()
    })
}

#[test]
fn a_deferred_automaton_is_built_once_it_is_repaid() {
    let small = matches_until_built(r#"3N1"-"4N"#, "555-0100", 1000);
    assert!(small.is_some_and(|count| count > 1));

    let large = matches_until_built(r#"1.2000A1","1.2000A"#, "DOE,JANE", 1_000_000);
    assert!(large.is_some_and(|count| count > 1000));

    let on_long_text = matches_until_built(".A", &"a".repeat(100_000), 1);
    assert_eq!(on_long_text, Some(1));
}

#[test]
fn a_deferred_automaton_that_is_too_large_is_given_up() {
    let text = "a".repeat(100_000);
    assert_eq!(matches_until_built(r#".E1"a"30E"#, &text, 200), None);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn matches_and_captures_are_the_standards(
        source in patterns(),
        texts in prop::collection::vec("[aa1éÉ]{0,4}", 8),
    ) {
        let (syntax, pattern) = compile(&source, Extent::Whole);
        let deferred = compile_deferred(&source);
        for text in texts {
            let bytes = text.as_bytes();
            let expected = naive(&syntax.atoms, &text.chars().collect::<Vec<_>>());
            prop_assert_eq!(pattern.is_match(bytes), expected.is_some(), "{}", text);
            prop_assert_ne!(pattern.is_match_if_short(bytes), Some(expected.is_none()), "{}", text);
            prop_assert_eq!(pattern.is_match_by_positions(bytes), expected.is_some(), "{}", text);
            // Over the texts, this is enough for most patterns to change engines on the way.
            for _ in 0..100 {
                prop_assert_eq!(deferred.is_match(bytes), expected.is_some(), "{}", text);
                prop_assert_ne!(deferred.is_match_if_short(bytes), Some(expected.is_none()));
            }

            if let Some(expected) = expected {
                let mut captured = Captured::new();
                for (number, piece) in pattern.captures(bytes) {
                    captured.push((pattern.destinations()[number].clone(), text[piece].to_owned()));
                }
                prop_assert_eq!(captured, expected, "{}", text);
            } else {
                prop_assert!(text.is_char_boundary(pattern.explain(bytes).at));
            }
        }
    }

    #[test]
    fn the_engines_and_the_filter_agree_on_longer_text(
        source in prop_oneof![4 => patterns(), 1 => r#"1N(33|33\.|34\.36)("a1"|\(1L1N,2N\))1L"#],
        text in "(É{0,90}[a1é]{0,4}(a1){0,50}){1,3}",
        kernel in kernels(),
    ) {
        let text = text.as_bytes();
        let (_, pattern) = compile(&source, Extent::Contained);
        let (_, mut by_positions) = compile(&source, Extent::Contained);
        by_positions.automaton = OnceLock::new();
        by_positions.piece_automata = OnceLock::from(None);

        prop_assert_eq!(pattern.is_match(text), by_positions.is_match(text));
        prop_assert_eq!(pattern.pieces(text), by_positions.pieces(text));
        if let Some(filter) = pattern.filter() {
            prop_assert_eq!(filter.find(kernel, text), filter.find(Kernel::PLAIN, text));
            for piece in pattern.pieces(text) {
                prop_assert!(filter.find(kernel, &text[piece]).is_some());
            }
        }
    }
}
