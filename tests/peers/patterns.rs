//! Patterns against GT.M's `?` operator, and their regular expressions against ripgrep.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::Folder;
use crate::{GTM, seeded};

/// What may follow a repeat count in the standard of 1995, which GT.M implements.
const OF_1995: &[&str] = &[
    "A", "C", "E", "L", "N", "P", "U", "an", "UP", "\"a\"", "\"-1\"", "\"é\"",
];

/// The same for the draft standard, which adds negation, sets and ranges.
const OF_THE_DRAFT: &[&str] = &[
    "A",
    "'N",
    "'U",
    "C",
    "E",
    "P",
    "B",
    "\"^\"",
    "\"\"",
    "'\"a1\"",
    "[\"-a]\"]",
    "[\"1\":\"é\"]",
];

/// Makes patterns whose alternations nest at most `depth` deep. For GT.M that must be small, as it
/// is unreliable with repeats within repeats.
fn patterns(bodies: &'static [&str], depth: u32) -> impl Strategy<Value = String> {
    let sequence = |body: BoxedStrategy<String>| {
        let atom = (select(&["1", "1", ".", "1.", "2", ".2", "1.3"][..]), body)
            .prop_map(|(count, body)| format!("{count}{body}"));
        prop::collection::vec(atom, 1..4).prop_map(|atoms| atoms.concat())
    };
    let body = select(bodies)
        .prop_map(String::from)
        .prop_recursive(depth, 6, 2, move |inner| {
            prop::collection::vec(sequence(inner), 1..4)
                .prop_map(|branches| format!("({})", branches.join(",")))
        });
    sequence(body.boxed()).prop_filter("long patterns take long to compile", |source| {
        source.len() < 50
    })
}

fn lines() -> impl Strategy<Value = String> {
    prop::collection::vec("[aaB11 ^éÉ亜\t-]{0,5}", 150).prop_map(|lines| lines.join("\n") + "\n")
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn patterns_of_1995_match_as_in_gtm(pattern in patterns(OF_1995, 1), lines in lines()) {
        let routine = format!("test for  read x quit:$zeof  write:x?{pattern} x,!\n");
        let folder = Folder::new().with("test.m", routine).with("p", pattern).with("f", lines);
        let theirs = folder.run(&format!("timeout -s KILL 2 {GTM} UTF-8 mumps -run test <f"), "");
        // Some patterns take GT.M minutes.
        prop_assume!(theirs.status == Some(0));
        folder.run("mcharset match -f p f", "").wrote(theirs.stdout);
    }

    #[test]
    fn the_regular_expression_selects_the_same_lines(
        pattern in patterns(OF_THE_DRAFT, 2),
        lines in lines(),
        option in "(--contains)?",
    ) {
        let folder = Folder::new().with("p", pattern).with("f", lines);
        let to_regex = format!("mcharset match {option} --to-regex -f p 2>/dev/null");
        let ripgrep = format!(r#"rg --regex-size-limit 1G -e "$({to_regex})" f"#);
        let theirs = folder.run(&ripgrep, "").quietly().stdout;
        folder.run(&format!("mcharset match {option} -f p f"), "").wrote(theirs);
    }
}
