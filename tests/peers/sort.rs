//! `-p ASCII` against GNU sort, and `-p M` against GT.M's `$ORDER`.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::support::Folder;
use crate::{GTM, seeded};

/// Line feeds, NUL, and bytes that make both valid and invalid UTF-8.
const AWKWARD_BYTES: &[u8] = b"\n\n\0a\x7F\x80\xC3\xA9\xED\xB2\xFF";

/// Numbers around the limits of M's precision and range, and short strings that resemble numbers.
const NEAR_NUMBER: &str = r"-?[0-9]{0,20}0{0,30}(\.0{0,45}[0-9]{0,19})?|[-+.0-9Ea ]{1,4}";

/// Makes each line of its input a subscript, and prints the subscripts in order.
const ORDER_ROUTINE: &str = r#"order use $p:nowrap for  read x quit:$zeof  set:x'="" a(x)=1
 set x="" for  set x=$order(a(x)) quit:x=""  write x,!
"#;

/// Makes a `-k` option. Only the end of a key may have the character position 0.
fn key() -> impl Strategy<Value = String> {
    let position = |characters: &'static str| {
        prop::string::string_regex(&format!("[1-4](\\.[{characters}])?(b|f|n|r|br|)")).unwrap()
    };
    (position("1-4"), prop::option::of(position("0-4"))).prop_map(|(start, end)| match end {
        Some(end) => format!("-k{start},{end}"),
        None => format!("-k{start}"),
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn ascii_is_gnu_sort_in_the_c_locale(
        lines in prop::collection::vec("[aAbZ_ \t:0019.\x01-]{0,9}", 0..60),
        flags in subsequence(vec!["-r", "-u", "-s", "-n", "-f", "-b", "-t:"], 0..4),
        keys in prop::collection::vec(key(), 0..3),
    ) {
        let folder = Folder::new().with("f", lines.join("\n"));
        let arguments = format!("{} {} f", flags.join(" "), keys.join(" "));
        let theirs = folder.run(&format!("LC_ALL=C sort {arguments}"), "").exits(0).stdout;
        folder.run(&format!("mcharset sort -p ASCII {arguments}"), "").prints(theirs);
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn ascii_orders_any_bytes_as_gnu_sort(
        bytes in prop::collection::vec(select(AWKWARD_BYTES), 5000),
    ) {
        let folder = Folder::new().with("f", [b"first\n", &bytes[..]].concat());
        folder.run("mcharset sort -p ASCII f | cmp - <(LC_ALL=C sort f)", "").prints("");
    }

    #[test]
    fn m_is_the_order_of_subscripts(lines in prop::collection::vec(NEAR_NUMBER, 4000)) {
        let folder = Folder::new()
            .with("order.m", ORDER_ROUTINE)
            .with("f", lines.join("\n") + "\n");
        let theirs = folder.run(&format!("{GTM} M mumps -run order <f"), "").exits(0).stdout;
        folder.run("grep . f | mcharset sort -u -p M", "").prints(theirs);
    }
}
