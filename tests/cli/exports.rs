//! ZWR, GO and routine exports, in every command that reads them.

use std::io::{Read, Write};

use crate::support::{Folder, run};

const STAMP: &str = "01-JAN-2020  00:00:00";

fn export(mark: &str, format: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    [
        format!("label{mark}\n{STAMP}{format}\n").as_bytes(),
        body.as_ref(),
    ]
    .concat()
}

fn zwr(body: impl AsRef<[u8]>) -> Vec<u8> {
    export("", " ZWR", body)
}

fn utf8_zwr(body: impl AsRef<[u8]>) -> Vec<u8> {
    export(" UTF-8", " ZWR", body)
}

fn go(body: impl AsRef<[u8]>) -> Vec<u8> {
    export("", "", body)
}

fn utf8_go(body: impl AsRef<[u8]>) -> Vec<u8> {
    export(" UTF-8", "", body)
}

#[test]
fn strings_are_converted_and_quoted_for_the_other_mode() {
    let old = zwr(b"^N(\"Zo\xEB\",-1.5)=\"it\"_$C(146)_\"s \"\"$C(146)\"\"\"_$C(13,10,255)_\"\xAD\"\n^N(2)=7\n");
    let new =
        utf8_zwr("^N(\"Zoë\",-1.5)=\"it’s \"\"$C(146)\"\"\"_$C(13,10)_\"ÿ\"_$C(173)\n^N(2)=7\n");
    run("mcharset translate -f cp1252", &old)
        .prints(&new)
        .quietly();
    run("mcharset translate -t cp1252", &new)
        .prints(&old)
        .quietly();
}

#[test]
fn characters_that_an_extract_split_are_rejoined() {
    run(
        "mcharset translate -f utf-8",
        zwr(b"^A=\"\xE2\"_$C(130)_\"\xAC\"\n"),
    )
    .prints(utf8_zwr("^A=\"€\"\n"))
    .quietly();
    run("mcharset translate -f sjis", zwr(b"^A=$C(130)_\"\xA0\"\n"))
        .prints(utf8_zwr("^A=\"あ\"\n"));
    run(
        "mcharset translate --format zwr",
        b"^A=\"\xC3\"_$C(137,8217)_$c(55357,56832)\n",
    )
    .prints("^A=\"É’😀\"\n");
}

#[test]
fn a_mark_that_contradicts_the_data_is_pointed_out() {
    run("mcharset translate", zwr("^A=\"é\"\n"))
        .prints(utf8_zwr("^A=\"é\"\n"))
        .says(&["no UTF-8 mark"]);
    run("mcharset translate -f cp1252", utf8_zwr("^A=1\n"))
        .exits(0)
        .says(&["says that it is UTF-8"]);
    run("mcharset translate", utf8_zwr(b"^A=\"\xE9\"\n"))
        .exits(1)
        .says(&["<stdin>:3:5", "mark is wrong"]);
    run("mcharset translate", zwr("^A(1)=\"it\"_$C(9,146)\n"))
        .exits(1)
        .says(&[":3:17: byte 0x92", "^A(1)", "-f"]);
}

#[test]
fn the_headers_of_other_systems_are_known() {
    let body = |text: &[u8]| [b"^A(1)\n", text, b"\n\n\n"].concat();
    for header in [
        "YottaDB MUPIP EXTRACT /usr/bin/mupip extract all.go\n01-JAN-2020  00:00:00\n",
        "\nGT.M 01-JAN-2020 00:00:00\n",
        "patients~Format=5.S~\n08 Feb 2010   4:17 PM   Cache\n",
        "4:17 PM  8-FEB-2010   (MSM format)\npatients\n",
    ] {
        let expected = [
            header.replacen('\n', " UTF-8\n", 1).into(),
            body("é".as_bytes()),
        ]
        .concat();
        run(
            "mcharset translate -f latin1",
            [header.into(), body(b"\xE9")].concat(),
        )
        .prints(expected);
    }
    let log = "started\n12:00:01 ready\n12:00:02 done\n";
    run("mcharset translate -f latin1", log)
        .prints(log)
        .quietly();
    run(
        "mcharset translate -f latin1 --format text",
        zwr("^A=$C(233)\n"),
    )
    .prints(zwr("^A=$C(233)\n"));
    run("mcharset translate -f latin1", "^A=$C(233)\n")
        .prints("^A=$C(233)\n")
        .says(&["--format zwr"]);
    run(
        "mcharset translate -f latin1 --format go",
        b"any\ntext\n^A\n\xE9\n",
    )
    .prints("any UTF-8\ntext\n^A\né\n");
}

#[test]
fn binary_and_xml_exports_are_declined_by_name() {
    for command in ["translate -f latin1", "sort"] {
        run(
            &format!("mcharset {command}"),
            b"\x64\0GDS BINARY EXTRACT LEVEL 7\n",
        )
        .exits(1)
        .says(&["binary extract"]);
        let xml = "<?xml version=\"1.0\"?>\n<Export generator=\"IRIS\">\n";
        run(&format!("mcharset {command}"), xml)
            .exits(1)
            .says(&["XML export"])
            .wrote("");
    }
}

#[test]
fn an_edited_export_gives_the_clean_one() {
    let clean = utf8_zwr("^A(1)=\"é\"\n^A(2)=\"’\"\n");
    let untidy = "\nlabel\n\n01-JAN-2020  00:00:00 ZWR\n\n^A(1)=$C(233) \n\n^A(2)=$c(146)\x1A";
    run("mcharset translate -f cp1252", untidy).prints(&clean);
    run(r"tr '\n' '\r' | mcharset translate -f cp1252", untidy).prints(&clean);
    run(r"sed 's/$/\r/' | mcharset translate --newline lf", &clean).prints(&clean);
    run(
        r"sed 's/$/\r/' | mcharset translate | grep -c $'\r$'",
        &clean,
    )
    .prints("4\n");
    run("mcharset translate -t utf-16 | mcharset translate", &clean).prints(&clean);
    let ebcdic = "mcharset translate -t IBM037 | tee >(mcharset translate -f IBM037 --format text >&2) | mcharset translate -f IBM037";
    run(ebcdic, utf8_zwr("^A(\"é\")=$C(9)\n"))
        .prints(utf8_zwr("^A(\"é\")=$C(9)\n"))
        .says(&["^A(\"é\")=$C(5)"]);
}

#[test]
fn a_broken_node_is_located_and_replaces_nothing() {
    for (node, cause) in [
        ("^A(1)=\"open", "3:7: this string has no closing quote"),
        ("^A(1", "truncated"),
        ("^A(1)", "no value"),
        ("^A(1)=$$RUN^EVIL", "expected a string"),
        ("^A(X)=1", "3:4"),
        ("^A=$C(1+1)", "3:8"),
        ("^A=$C(1114112)", "no character"),
        ("^A=\"a\"b\"", "3:7"),
        ("stray text", "is not a node"),
    ] {
        let folder = Folder::new().with("f", utf8_zwr(node));
        for command in [
            "translate --in-place",
            "sort --in-place",
            "match --format zwr 1A",
            "run -c q --load",
        ] {
            folder
                .run(&format!("mcharset {command} f"), "")
                .exits(1)
                .says(&["f:3:", cause]);
        }
        assert_eq!(folder.read("f"), utf8_zwr(node));
    }
    run("mcharset translate", go("^A(1)\nx\n^A(2)\n"))
        .exits(1)
        .says(&["<stdin>:5", "truncated"]);
    run("mcharset translate", go("^A(1)\ntwo\nlines\n"))
        .exits(1)
        .says(&["<stdin>:5", "line feed"]);
}

#[test]
fn nodes_that_would_become_one_are_named_however_far_apart() {
    let filler: String = (0..300_000)
        .map(|number| format!("^B(\"key {number}\")=\"\"\n"))
        .collect();
    let folder = Folder::new().with("f", utf8_zwr(format!("^A(\"e\")=1\n{filler}^A(\"é\")=2\n")));
    let line = "mcharset translate -t ascii//translit f -o new";
    folder
        .run(line, "")
        .exits(1)
        .says(&["f:300004", "^A(\"é\")", "^A(\"e\")", "f:3"]);
    assert_eq!(folder.names(), ["f"]);
    run(
        "mcharset translate -ct ascii",
        utf8_zwr("^A(1)=1\n^A(\"1é\")=2\n"),
    )
    .exits(1)
    .says(&["one node"]);
    run(
        "mcharset translate -t latin1",
        utf8_zwr("^A(\"é\")=1\n^A(\"e\u{301}\")=2\n"),
    )
    .exits(1)
    .says(&["one node"]);
    run(
        "mcharset translate --upper",
        utf8_zwr("^A(\"a\")=1\n^A(\"A\")=2\n"),
    )
    .exits(1)
    .says(&["one node"]);
    let repeated = utf8_zwr("^A(\"é\")=1\n^A($C(233))=2\n");
    run("mcharset translate -t ascii//translit", repeated)
        .prints(zwr("^A(\"e\")=1\n^A(\"e\")=2\n"));
}

#[test]
fn a_skipped_global_keeps_its_bytes_in_either_mode() {
    let old = zwr(b"^BIN(\"\xE9\")=\"\xC3\xA9\xFE\"_$C(0,146)\n^TEXT=\"\xE9\"\n");
    let new = utf8_zwr("^BIN($ZCH(233))=\"é\"_$ZCH(254)_$C(0)_$ZCH(146)\n^TEXT=\"é\"\n");
    run("mcharset translate -f cp1252 --skip-global ^BIN", &old)
        .prints(&new)
        .quietly();
    run("mcharset translate -t cp1252 --skip-global BIN,BNI", &new)
        .prints(&old)
        .says(&["BNI: there is no such"]);
}

#[test]
fn zwr_and_go_change_into_each_other() {
    let (as_zwr, as_go) = (
        utf8_zwr("^A(\"é\")=\"\"\n^A(2)=\"^B\"_$C(9)_\"\"\"\"\n"),
        utf8_go("^A(\"é\")\n\n^A(2)\n^B\t\"\n"),
    );
    run("mcharset translate --to-format go", &as_zwr).prints(&as_go);
    run("mcharset translate --to-format zwr", &as_go).prints(&as_zwr);
    for value in ["$C(10)", "\"a\"_$C(13)"] {
        run(
            "mcharset translate --to-format go",
            zwr(format!("^A(1)={value}\n")),
        )
        .exits(1)
        .says(&["^A(1)", "GO cannot"]);
    }
    run(
        "mcharset translate --to-format zwr",
        go("^A\nx\r\n***GBL END***\n"),
    )
    .prints(utf8_zwr("^A=\"x\"_$C(13)\n"));
    run("mcharset translate --to-format go", "text\n")
        .exits(2)
        .says(&["--format"]);
}

#[test]
fn policies_edits_and_hooks_apply_to_each_string() {
    let nodes = utf8_zwr("^A(\"k€\",1)=\"a€\"_$C(10)\n");
    run("mcharset translate -t latin1 --unmappable xml", &nodes)
        .prints(zwr("^A(\"k&#8364;\",1)=\"a&#8364;\"_$C(10)\n"));
    run("mcharset translate --expr '$L(X)' --upper", &nodes)
        .prints(utf8_zwr("^A(\"K€\",1)=\"3\"\n"));
    let profile = "format = 1\nname = \"YOLD\"\nextends = \"DEC\"\n[output]\nDOS = \"$$OUT^OLD\"\n";
    let folder = Folder::new()
        .with("old.toml", profile)
        .with("OLD.m", "OUT(s) quit $translate(s,\"x\",\"\"\"\")\n");
    folder
        .run(
            "mcharset translate -f old.toml -t DOS",
            zwr("^A(\"x\")=\"axb\"\n"),
        )
        .prints(zwr("^A(\"\"\"\")=\"a\"\"b\"\n"));
    let half_done = zwr("^A=\"é\"_$C(146)\n");
    run("mcharset translate --fallback cp1252", half_done)
        .prints(utf8_zwr("^A=\"é’\"\n"))
        .says(&["1 line as CP1252"]);
}

#[test]
fn a_key_that_outgrows_the_limit_draws_a_warning() {
    let node = [b"^A(\"", &[0xE9; 600][..], b"\")=1\n"].concat();
    run("mcharset translate -f latin1", zwr(node))
        .exits(0)
        .says(&["<stdin>:3", "1205 bytes", "1019"]);
}

#[test]
fn lists_are_converted_item_by_item() {
    let old = zwr("^A=$C(4,1)_\"a\"_$C(146,3,4,200,5,1,3,1,128,1)\n");
    let folder = Folder::new().with("old", &old);
    folder
        .run("mcharset translate -f cp1252 old -o new", "")
        .prints("")
        .says(&["1 $LIST value"]);
    let read = "mcharset eval --load new '$LI(^A)' '$LI(^A,2)' '$LI($LI(^A,3))' '$LL(^A)'";
    folder.run(read, "").prints("a’\n200\n€\n4\n");
    let respelled = zwr(b"^A=$C(4,1)_\"a\"_$C(146,3,4)_\"\xC8\"_$C(5,1,3,1,128,1)\n");
    folder
        .run("mcharset translate -t cp1252 new", "")
        .prints(respelled);
    let written = zwr("^A=$lb($c(146),,1234567890123456789,$lb(\"x\"_$c(128)),$double(1.5))\n");
    run("mcharset translate -f cp1252", &written).prints(utf8_zwr(
        "^A=$lb(\"’\",,1234567890123456789,$lb(\"x€\"),$double(1.5))\n",
    ));
    let through_go = "mcharset translate -f cp1252 --to-format go | mcharset eval --load - '$LI($LI(^A,4))_$LI(^A,5)'";
    run(through_go, zwr("^A=$lb(1,2,3,$lb($c(128)),$double(1.5))\n")).prints("€1.5\n");
    let long = zwr(format!("^A=$C(202,1)_\"{}\"_$C(146)\n", "a".repeat(199)));
    run(
        "mcharset translate -f cp1252 | mcharset eval --load - '$L($LI(^A))_$E($LI(^A),200)'",
        long,
    )
    .prints("200’\n");
}

#[test]
fn text_that_looks_like_a_list_is_text() {
    for separator in ["$C(13)", "$C(12)", "$C(1)_\"x\"_$C(1)"] {
        let filler = "a".repeat(if separator.len() > 6 { 28 } else { 30 });
        let (old, new) = (
            format!("^A=\"!\"_{separator}_\"{filler}\"_$C(146)\n"),
            format!("^A=\"!\"_{separator}_\"{filler}’\"\n"),
        );
        run("mcharset translate -f cp1252", zwr(old))
            .prints(utf8_zwr(new))
            .quietly();
    }
    run(
        "mcharset translate -f cp1252 --no-lists",
        zwr("^A=$C(3,1,146)\n"),
    )
    .prints(utf8_zwr("^A=$C(3,1)_\"’\"\n"));
}

#[test]
fn a_routine_archive_is_text_under_its_header() {
    let archive = |text: &[u8]| {
        [
            b"label\nGT.M 01-JAN-2020 00:00:00\nab\nab ;",
            text,
            b"\n w $C(146)\n\n\n\n",
        ]
        .concat()
    };
    run("mcharset translate -f latin1", archive(b"\xE9")).prints(archive("é".as_bytes()));
    run("mcharset translate --upper | sed -n 3,4p", archive(b"x")).prints("ab\nAB ;X\n");
    let cache = |mark: &str| {
        format!(
            "Cache for UNIX^INT^^~Format=Cache.S~{mark}\n%RO on 08 Feb 2010\nR^INT^1^^0\nR q\n\n"
        )
    };
    run("mcharset translate -f latin1", cache("")).prints(cache("^UTF8"));
    run("mcharset translate -t latin1", cache("^UTF8")).prints(cache(""));
    run("mcharset sort", archive(b""))
        .exits(2)
        .says(&["routine archive"]);
}

#[test]
fn several_exports_make_one() {
    let folder = Folder::new()
        .with("a", zwr("^B=1\n\n\n"))
        .with("b", go("^A\n2\n"))
        .with("c", zwr("^A=3"))
        .with("t", "x\n");
    folder
        .run("mcharset translate a b", "")
        .prints(utf8_zwr("^B=1\n^A=\"2\"\n"));
    folder
        .run("mcharset sort a c", "")
        .prints(zwr("^A=3\n^B=1\n\n\n"));
    for command in ["translate a t", "sort a t", "sort a b"] {
        folder
            .run(&format!("mcharset {command}"), "")
            .exits(2)
            .says(&["a and "]);
    }
}

#[test]
fn a_header_that_comes_too_slowly_is_an_error_and_not_text() {
    let folder = Folder::new();
    let mut child = folder.spawn(&["translate", "-f", "latin1"]);
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    stdin.write_all(b"label\n").unwrap();
    stdout.read_exact(&mut [0; 6]).unwrap();
    stdin.write_all(&zwr("^A=1\n")[6..]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("--format"));
}

#[test]
fn sort_puts_nodes_in_the_order_of_their_subscripts() {
    let ordered = [
        "^%Z=1",
        "^A=1",
        "^A(\"\")=1",
        "^A(-2)=1",
        "^A(9)=1",
        "^A(\"9\",1)=1",
        "^A(10)=1",
        "^A($C(0))=1",
        "^A(\"01\")=1",
        "^A(\"a\")=1",
        "^A(\"a\",1)=1",
        "^A(\"a\"_$C(0))=1",
        "^AA=1",
    ];
    let (forwards, backwards) = (
        ordered.join("\n") + "\n",
        ordered
            .iter()
            .rev()
            .map(|node| format!("{node}\n"))
            .collect::<String>(),
    );
    run("mcharset sort", zwr(&backwards))
        .prints(zwr(&forwards))
        .quietly();
    run("mcharset sort -r", zwr(&forwards)).prints(zwr(&backwards));
    run("mcharset sort -c", zwr(&forwards)).prints("");
    run("mcharset sort -c", go("^A(10)\n^A(11)\n^A(9)\nx\n"))
        .exits(1)
        .says(&["<stdin>:5"]);
    run("mcharset sort", go("^A(10)\n^A(1)\n\n^A(9)\n\n")).prints(go("^A(9)\n\n^A(10)\n^A(1)\n\n"));
    run("mcharset sort -k2", zwr(""))
        .exits(2)
        .says(&["-k", "--format text"]);
    run("mcharset sort --debug", zwr("^A(1,\"x\")=1\n"))
        .exits(0)
        .text()
        .find("subscript 2: \"x\"")
        .unwrap();
}

#[test]
fn sort_follows_the_profile_and_keeps_subtrees_together() {
    let nodes = |order: &[&[u8]]| {
        zwr(order
            .iter()
            .map(|node| [b"^A(", *node, b")=1\n"].concat())
            .collect::<Vec<_>>()
            .concat())
    };
    run(
        "mcharset sort -p ISO-8859-USA/M",
        nodes(&[b"\"f\"", b"\"\xE9\"", b"2"]),
    )
    .prints(nodes(&[b"2", b"\"\xE9\"", b"\"f\""]));
    run(
        "mcharset sort -p NOCASE",
        nodes(&[b"\"a\",1", b"\"A\",2", b"\"a\",3"]),
    )
    .prints(nodes(&[b"\"A\",2", b"\"a\",1", b"\"a\",3"]));
}

#[test]
fn sort_drops_no_node_when_it_spills_merges_or_is_unique() {
    let node = |number: u32| format!("^A({},\"k\")=\"{number}\"\n", number / 2);
    let shuffled: String = (0..10_000)
        .map(|number| number * 7919 % 10_000)
        .flat_map(|half| [node(2 * half), node(2 * half + 1)])
        .collect();
    let ordered = zwr((0..20_000).map(node).collect::<String>());
    run("mcharset sort -u -S 64K", zwr(shuffled)).prints(&ordered);
    run("mcharset sort -u", zwr("^A=2\n^A=2\n^A=1\n")).prints(zwr("^A=2\n^A=1\n"));
    let folder = Folder::new()
        .with("a", zwr("^A(2)=1\n^A(10)=1\n"))
        .with("b", zwr("^A(9)=1\n"));
    folder
        .run("mcharset sort -m a b", "")
        .prints(zwr("^A(2)=1\n^A(9)=1\n^A(10)=1\n"));
}

#[test]
fn match_tests_values_and_prints_nodes() {
    let nodes = zwr("^A(12)=\"x\"\n^A(1)=$C(49)_\"2\"\n\n^A(2)=\"a^34\"\n");
    run("mcharset match --format zwr -n 2N", &nodes).prints("4:^A(1)=$C(49)_\"2\"\n");
    run("mcharset match --format zwr -vc 2N", &nodes).prints("2\n");
    run("mcharset match --format zwr -t^ -k2 -o 2N", &nodes).prints("34\n");
    run("mcharset match --format zwr --expr 'X>5' --json", &nodes)
        .text()
        .find(r#""value":"12""#)
        .unwrap();
    run(
        "mcharset match --format go -n 1A",
        go("^A(1)\n1\n^A(2)\nx\n"),
    )
    .prints("5:^A(2)\nx\n");
}

#[test]
fn run_loads_globals_in_the_profiles_set() {
    let folder = Folder::new()
        .with("a", zwr(b"^A(\"\xE9\",2)=$C(255)\n"))
        .with("b", "^B(1)\nx\n");
    folder
        .run(
            "mcharset run -p ISO-8859-USA --load a --load b -c 'w $q(^A),$a(^A(\"é\",2)),^B(1)'",
            "",
        )
        .prints("^A(\"é\",2)255x");
    folder
        .run("mcharset eval --load a '$D(^A)'", "")
        .prints("10\n")
        .says(&["not UTF-8"]);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_nodes_that_might_collide() {
    let nodes = r#"(printf 'l UTF-8\n1:00 ZWR\n'; seq -f '^A("a key that is long enough to count, number %.0f")=1' 1500000)"#;
    run(
        &format!("{nodes} | (ulimit -d 60000; mcharset translate -j2 -t ascii//translit) | wc -l"),
        "",
    )
    .prints("1500002\n");
}

#[test]
fn a_list_may_begin_with_a_double_and_text_never_becomes_one() {
    let list = zwr("^A=$C(10,9,154,153,153,153,153,153,241,63,4,1,97,146)\n");
    run(
        "mcharset translate -f cp1252 | mcharset eval --load - '$E($LI(^A),1,3)_$LI(^A,2)'",
        list,
    )
    .prints("1.1a’\n");
    let text = zwr(b"^A=$C(4,1)_\"\xE9\"\n^B=$C(4,5)_\"\xE9\"\n");
    run(
        "mcharset translate -f latin1 | mcharset translate -t latin1",
        &text,
    )
    .prints(&text);
    run(
        "mcharset translate -f cp1252",
        zwr("^A($C(3,1,146))=1\n^A($C(4,2,25,32))=2\n"),
    )
    .exits(1)
    .says(&["one node"]);
}

#[test]
fn an_end_that_may_have_been_cut_draws_a_warning() {
    for export in [
        zwr("^A=12"),
        go("^A\nhalf"),
        b"l\nGT.M 1-JAN-99 0:00\nR\nR quit\n".into(),
    ] {
        run("mcharset translate", export)
            .exits(0)
            .says(&["may be truncated"]);
    }
    run("mcharset translate", zwr("^A=\"12\""))
        .exits(0)
        .quietly();
}

#[test]
fn text_is_not_taken_for_an_export_nor_an_export_for_text() {
    let patterns = "# patterns\n# updated 10:30\n^foo\nbar\n";
    run("mcharset translate -f latin1", patterns)
        .prints(patterns)
        .quietly();
    run("mcharset translate", "any\ntext\n^A=1\n")
        .exits(0)
        .says(&["--format zwr"]);
    run("mcharset match 1N", zwr("^A=1\n"))
        .exits(1)
        .says(&["--format"]);
    let msm = "4:17 PM  8-FEB-10 (MSM format)\nnote\n^A\nx\n";
    run(
        "mcharset translate --to-format zwr | mcharset sort | tail -1",
        msm,
    )
    .prints("^A=\"x\"\n");
    run("mcharset translate -ct ascii", utf8_zwr("^É=1\n"))
        .exits(1)
        .says(&["no name"]);
}
