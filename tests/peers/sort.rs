//! `-p ASCII` against GNU sort, and `-p M` against GT.M's `$ORDER`.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::support::Folder;
use crate::{GTM, seeded};

fn key() -> impl Strategy<Value = String> {
    let position = |characters: &'static str| {
        prop::string::string_regex(&format!("[1-4](\\.[{characters}])?(b|f|n|r|br|)")).unwrap()
    };
    (position("1-4"), prop::option::of(position("0-4"))).prop_map(|(start, end)| {
        format!(
            "-k{start}{}",
            end.map_or(String::new(), |end| format!(",{end}"))
        )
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
        let (folder, arguments) = (Folder::new().with("f", lines.join("\n")), format!("{} {} f", flags.join(" "), keys.join(" ")));
        let theirs = folder.run(&format!("LC_ALL=C sort {arguments}"), "").exits(0).stdout;
        folder.run(&format!("mcharset sort -p ASCII {arguments}"), "").prints(theirs);
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn ascii_orders_any_bytes_as_gnu_sort(bytes in prop::collection::vec(select(b"\n\n\0a\x7F\x80\xC3\xA9\xED\xB2\xFF".to_vec()), 5000)) {
        let folder = Folder::new().with("f", [b"first\n", &bytes[..]].concat());
        folder.run("mcharset sort -p ASCII f | cmp - <(LC_ALL=C sort f)", "").prints("");
    }

    #[test]
    fn m_is_the_order_of_subscripts(lines in prop::collection::vec("-?[0-9]{0,20}0{0,30}(\\.0{0,45}[0-9]{0,19})?|[-+.0-9Ea ]{1,4}", 4000)) {
        let routine = "order use $p:nowrap for  read x quit:$zeof  set:x'=\"\" a(x)=1\n set x=\"\" for  set x=$order(a(x)) quit:x=\"\"  write x,!\n";
        let folder = Folder::new().with("order.m", routine).with("f", lines.join("\n") + "\n");
        let theirs = folder.run(&format!("{GTM} M mumps -run order <f"), "").exits(0).stdout;
        folder.run("grep . f | mcharset sort -u -p M", "").prints(theirs);
    }
}
