//! Holds both engines, the filter and the captures to a backtracking matcher that follows the
//! standard's words.

use proptest::prelude::*;
use proptest::sample::select;

use super::syntax::{Constant, Kind, Member, Written};
use super::*;
use crate::charset::{Algoref, Charset, Ranges};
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

fn compile(source: &str, is_contained: bool) -> (Syntax, Pattern) {
    static CHARSET: std::sync::LazyLock<std::sync::Arc<Charset>> =
        std::sync::LazyLock::new(|| Profile::load(None).unwrap().charset);
    let syntax = Syntax::parse(source).ok().unwrap();
    let pattern = Pattern::new(
        std::slice::from_ref(&syntax),
        is_contained,
        &mut Classes::new(CHARSET.clone(), false),
        &mut NoRoutines,
    );
    (syntax, pattern.unwrap())
}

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

/// Exactly `count` repetitions and then `rest`, each as long as can be and at least `shortest`.
fn repeat(
    branches: &[Vec<Written>],
    (count, shortest): (usize, usize),
    text: &[char],
    rest: &dyn Fn(&[char]) -> Option<Captured>,
) -> Option<Captured> {
    if count == 0 {
        return rest(text);
    }
    (shortest..=text.len().saturating_sub(shortest * (count - 1)))
        .rev()
        .find_map(|length| {
            let first = branches
                .iter()
                .find_map(|branch| naive(branch, &text[..length]))?;
            Some(
                [
                    first,
                    repeat(branches, (count - 1, shortest), &text[length..], rest)?,
                ]
                .concat(),
            )
        })
}

fn naive(atoms: &[Written], text: &[char]) -> Option<Captured> {
    let Some((atom, later)) = atoms.split_first() else {
        return text.is_empty().then(Vec::new);
    };
    let rest = |after: &[char]| {
        let own = atom.destination.iter().map(|name| {
            (
                name.clone(),
                text[..text.len() - after.len()].iter().collect(),
            )
        });
        Some(own.chain(naive(later, after)?).collect())
    };
    let counts = atom.least..=atom.most.min(atom.least.max(text.len()));
    let plain = |width: usize, fits: &dyn Fn(&[char]) -> bool| {
        let covers = |&count: &usize| {
            count * width <= text.len()
                && (0..count).all(|index| fits(&text[index * width..][..width]))
        };
        counts
            .clone()
            .rev()
            .filter(covers)
            .find_map(|count| rest(&text[count * width..]))
    };
    match &atom.kind {
        Kind::Codes {
            is_negated,
            members,
        } => plain(1, &|piece| {
            members.iter().any(|member| is_member(member, piece[0])) != *is_negated
        }),
        Kind::Literal { is_negated, text } => plain(text.len(), &|piece| {
            text.iter()
                .zip(piece)
                .all(|(&own, &other)| is_member(&Member::Set(vec![own]), other))
                != *is_negated
        }),
        // With an empty repetition among more than are needed, fewer would have done.
        Kind::Choice(branches) => counts.clone().find_map(|count| {
            repeat(
                branches,
                (count, usize::from(count > atom.least)),
                text,
                &rest,
            )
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

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn matches_and_captures_are_the_standards(source in patterns(), texts in prop::collection::vec("[aa1éÉ]{0,4}", 8)) {
        let (syntax, pattern) = compile(&source, false);
        for text in texts {
            let expected = naive(&syntax.atoms, &text.chars().collect::<Vec<_>>());
            prop_assert_eq!(pattern.is_match(text.as_bytes()), expected.is_some(), "{}", text);
            prop_assert_ne!(pattern.is_match_if_short(text.as_bytes()), Some(expected.is_none()), "{}", text);
            prop_assert_eq!(pattern.is_match_by_positions(text.as_bytes()), expected.is_some(), "{}", text);
            if let Some(expected) = expected {
                let named = |(number, piece): (usize, Range<usize>)| (pattern.destinations()[number].clone(), text[piece].to_owned());
                prop_assert_eq!(pattern.captures(text.as_bytes()).into_iter().map(named).collect::<Captured>(), expected, "{}", text);
            } else {
                prop_assert!(text.is_char_boundary(pattern.explain(text.as_bytes()).at));
            }
        }
    }

    #[test]
    fn the_engines_and_the_filter_agree_on_longer_text(
        source in prop_oneof![4 => patterns(), 1 => r#"1N(33|33\.|34\.36)("a1"|\(1L1N,2N\))1L"#],
        text in "(É{0,90}[a1é]{0,4}(a1){0,50}){1,3}",
        kernel in kernels(),
    ) {
        let (text, (_, pattern), (_, mut by_positions)) = (text.as_bytes(), compile(&source, true), compile(&source, true));
        (by_positions.automaton, by_positions.piece_automata) = (None, OnceLock::from(None));
        prop_assert_eq!(pattern.is_match(text), by_positions.is_match(text));
        prop_assert_eq!(pattern.pieces(text), by_positions.pieces(text));
        if let Some(filter) = pattern.filter() {
            prop_assert_eq!(filter.find(kernel, text), filter.find(crate::encoding::Kernel::PLAIN, text));
            prop_assert!(pattern.pieces(text).into_iter().all(|piece| filter.find(kernel, &text[piece]).is_some()));
        }
    }
}
