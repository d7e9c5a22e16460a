//! From a damaged or unknown file to a correct conversion: check, auto, fallback, repair, records and warnings.

use serde_json::{Value, json};

use crate::support::{Folder, run};

const FRENCH: &str = "Après la pluie, les élèves ont quitté le lycée et sont allés dîner près de la rivière. \
    Le garçon a préféré une crêpe, et sa sœur un gâteau à la crème.\n";

/// Runs the command that `check` ends with.
fn mended(folder: &Folder, options: &str) -> Vec<u8> {
    let report = folder
        .run(&format!("mcharset check {options}"), "")
        .exits(1)
        .text();
    folder
        .run(report.lines().last().unwrap(), "")
        .exits(0)
        .stdout
}

#[test]
fn check_lists_every_fault_and_then_counts_them() {
    let report = "\
<stdin>:1:2: byte 0xFF is not valid UTF-8
<stdin>:1:4: U+20AC '€' is not in ISO-8859-1
<stdin>:3:1: U+20AC '€' is not in ISO-8859-1
<stdin>:3:4: bytes 0xE2 0x82 are not valid UTF-8
<stdin>: 3 invalid bytes, 2 characters that ISO-8859-1 lacks
        2  U+20AC '€', first at 1:4
";
    let input = [b"a\xFF", "é€\n\n€e\u{301}".as_bytes(), b"\xE2\x82"].concat();
    assert_eq!(
        run("mcharset check -t latin1", input)
            .exits(1)
            .text()
            .get(..report.len()),
        Some(report)
    );
    run("mcharset check -t latin1", "e\u{301}\n").prints("");
    run("mcharset check -t ascii | head -1", "a\rb\ré")
        .exits(1)
        .wrote("<stdin>:3:1: U+00E9 'é' is not in ASCII\n");
    run("mcharset check missing -", "")
        .exits(2)
        .says(&["missing", "<stdin>"]);
}

#[test]
fn check_counts_lines_across_chunks_on_any_number_of_threads() {
    let folder = Folder::new().with(
        "f",
        [&"é is fine\n".repeat(99_999).into_bytes(), &b"ab\xFF\n"[..]]
            .concat()
            .repeat(3),
    );
    for threads in [1, 3] {
        let places = format!("mcharset check -j{threads} f | grep -oE '^f:[0-9:]+'");
        folder
            .run(&places, "")
            .exits(1)
            .wrote("f:100000:3:\nf:200000:3:\nf:300000:3:\n");
    }
}

#[test]
fn check_ends_with_a_command_that_mends_the_file() {
    let folder = Folder::new()
        .with("it's.txt", FRENCH)
        .with("stray", [FRENCH.as_bytes(), b"\xFF"].concat());
    folder
        .run(
            "mcharset translate -t cp1252 it* >old; cat it* old >mixed",
            "",
        )
        .exits(0);
    assert_eq!(mended(&folder, "old"), FRENCH.as_bytes());
    assert_eq!(mended(&folder, "mixed"), FRENCH.repeat(2).as_bytes());
    assert!(mended(&folder, "-t ascii it*").ends_with(b"sa soeur un gateau a la creme.\n"));
    assert!(mended(&folder, "stray").starts_with(FRENCH.as_bytes()));
}

#[test]
fn check_reports_an_export_by_global() {
    let export = "l UTF-8\n1:00 ZWR\n^A(\"e\")=1\n^A(\"é\")=$C(8217)\n^B=1\n^B(=2\n^C=\"é\"\n";
    let lines = run("mcharset check -t ascii --json", export)
        .exits(1)
        .text();
    let objects: Vec<Value> = lines
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let kinds: Vec<String> = objects
        .iter()
        .map(|object| format!("{} {}", object["type"].as_str().unwrap(), object["line"]))
        .collect();
    assert_eq!(
        kinds,
        [
            "unmappable 4",
            "unmappable 4",
            "broken 6",
            "unmappable 7",
            "collision 4",
            "summary null"
        ]
    );
    let global = json!({"name": "^A", "nodes": 2, "clean": 1, "in_values": 1, "in_subscripts": 1, "collisions": 1});
    assert_eq!(objects[5]["globals"][0], global);
    assert_eq!(
        objects[5]["command"],
        "mcharset translate -t ascii --unmappable escape"
    );
    run("mcharset check", export.replace("^B(=2\n", ""))
        .exits(0)
        .text()
        .find("0  ^C")
        .unwrap();
}

#[test]
fn control_characters_never_reach_a_terminal() {
    for options in ["", "--json"] {
        let line = format!("cat >$'a\\e\\xFF'; mcharset check -t ascii {options} a*");
        let report = run(&line, "l UTF-8\n1:00 ZWR\n^A=$C(155)\n\x1B[2J\n")
            .exits(1)
            .text();
        assert!(
            !report.replace('\n', "").contains(char::is_control),
            "{report}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_findings() {
    let line =
        "yes ééééé | head -400000 >f; (ulimit -d 100000; mcharset check -j2 -t ascii f) | wc -l";
    run(line, "").exits(1).wrote("2000004\n");
}

#[test]
fn auto_reads_pipes_and_files_past_a_long_ascii_start() {
    let text = "plain\n".repeat(1_000_000) + FRENCH;
    let folder = Folder::new().with("f", &text);
    folder
        .run(
            "mcharset translate -t cp1252 f | tee old | mcharset translate -f auto",
            "",
        )
        .prints(&text)
        .says(&["CP1252"]);
    folder
        .run("mcharset translate -f auto old f", "")
        .prints(text.repeat(2));
    folder
        .run("mcharset match -E auto -c --contains '1\"œ\"' old", "")
        .prints("1\n");
    run("mcharset translate -f auto", b"\xB1\n")
        .exits(1)
        .wrote("")
        .says(&["-f", "CP1252"]);
}

#[test]
fn a_fallback_reads_only_the_lines_that_need_it() {
    let mixed = ["né\n".as_bytes(), b"n\xE9 \x80\r\n", "ñ".as_bytes()].concat();
    run("mcharset translate --fallback cp1252", &mixed)
        .prints("né\nné €\r\nñ")
        .says(&["read 1 line as CP1252"]);
    run(
        "mcharset translate --fallback cp1252 | mcharset translate --fallback cp1252",
        &mixed,
    )
    .prints("né\nné €\r\nñ");
    run(
        "mcharset translate --fallback cp1252",
        b"n\xC3\xA9\rn\xE9\r",
    )
    .prints("né\rné\r");
    run("mcharset translate --fallback sjis", b"ok\n\x82\xA0\xFF\n")
        .exits(1)
        .says(&["<stdin>:2:", "UTF-8 or SHIFT_JIS"]);
    run("mcharset translate -f latin1 --fallback cp1252", "")
        .exits(2)
        .says(&["leave out -f"]);
    run("mcharset translate --fallback utf-16", "").exits(2);
}

#[test]
fn repair_undoes_double_and_triple_encoding() {
    let text =
        "déjà vu, «À l’œil» — 5 € ”\nŁódź, Ærø, ÜBER, CAFÉ, São João\nЖук, Ελλάδα, 日本語, 😀\n";
    for page in ["cp1252", "latin1"] {
        let garble = format!("mcharset translate -sf {page}");
        run(&format!("{garble} | mcharset translate --repair"), text)
            .prints(text)
            .says(&["repaired 32 double-encoded"]);
        run(
            &format!("{garble} | {garble} | mcharset translate --repair"),
            text,
        )
        .prints(text)
        .says(&["repaired 32 "]);
    }
    let lone = "Côte\nSó\nNí\nKÖLN\nMALMÖ\nMÅL\nLà\nDvořák\nπ\n";
    run(
        "mcharset translate -sf cp1252 | mcharset translate --repair",
        lone,
    )
    .prints(lone);
    run("mcharset translate --repair", "é and Ã© in one line\n").prints("é and é in one line\n");
}

#[test]
fn repair_leaves_correct_text_alone() {
    let text = "“CAFÉ” „groß“ «\u{A0}voilà\u{A0}» IRMÃ… NÃO\nVÝŠKA, Úžasný, PROHLÍŽEČ\nNESTLÉ® JOSÉ’S 3×² Å\u{A0}\n\
        3×£5\nØ½\nÄ–Ö für\n„Ä“ und „Ö“\n«Ñ»\nkcal/Å·mol\nà\u{A0}£5\n1\u{A0}Å\u{A0}wide\n";
    run("mcharset translate --repair", text)
        .prints(text)
        .quietly();
}

#[test]
fn normal_forms_hold_across_chunks() {
    for (form, expected) in [
        ("nfc", "ệﬁ한"),
        ("nfd", "e\u{323}\u{302}ﬁ\u{1112}\u{1161}\u{11AB}"),
        ("NFKC", "ệfi한"),
    ] {
        let folder = Folder::new().with(
            "f",
            "e\u{302}\u{323}ﬁ\u{1112}\u{1161}\u{11AB}".repeat(100_000),
        );
        folder
            .run(&format!("mcharset translate --normalize {form} f"), "")
            .prints(expected.repeat(100_000));
    }
    run(
        r"mcharset translate --normalize nfd --delete '\p{Mn}'",
        "crème",
    )
    .prints("creme");
}

#[test]
fn a_letter_is_composed_where_the_target_has_only_that_form() {
    run("mcharset translate -t sjis", "か\u{3099}")
        .prints(b"\x82\xAA")
        .quietly();
    run("mcharset translate -t euc-kr", "\u{1112}\u{1161}\u{11AB}").prints(b"\xC7\xD1");
    run("mcharset translate -t latin1", "e\u{301}a\u{30C}")
        .exits(1)
        .wrote(b"\xE9a")
        .says(&["1:4: U+030C"]);
}

#[test]
fn records_become_lines_and_lines_records() {
    run(
        "mcharset translate -f IBM037 --from-records 3 --newline crlf",
        b"\x51\x40\x40\x40\x40\x40\x40\xC1\x40\x1A",
    )
    .prints("é\r\n\r\n A\r\n");
    for lines in [
        "é\n\n A\n",
        "é\r\n\r\n A",
        "é\r\r A\r",
        "\u{FEFF}é\n\n A\n\x1A",
    ] {
        run("mcharset translate -t IBM037 --to-records 3", lines)
            .prints(b"\x51\x40\x40\x40\x40\x40\x40\xC1\x40");
    }
    run("mcharset translate -t utf-16be --to-records 4", "a\n").prints(b"\0a\0 ");
    run(
        "mcharset translate -f latin1 --from-records 2 --to-records 3",
        b"\xE9 ab",
    )
    .prints("é ab ");
    run("mcharset translate --from-records 2", "aba\n")
        .prints("ab\na\n\n")
        .says(&["record 2"]);
}

#[test]
fn no_record_is_cut() {
    run("mcharset translate --from-records 3", "abcde")
        .exits(1)
        .wrote("abc\n")
        .says(&["<stdin>:2:1", "2 bytes of its 3"]);
    run("mcharset translate --to-records 3", "abc\nabé\n")
        .exits(1)
        .wrote("abc")
        .says(&["<stdin>:2:1", "4 bytes"]);
    run("mcharset translate --from-records 2", "abcé ")
        .exits(1)
        .says(&["<stdin>:2:2", "0xC3"]);
    run("mcharset translate -t utf-16le --to-records 3", "").exits(2);
}

#[test]
fn the_usual_mistakes_draw_a_warning_and_change_nothing() {
    run("mcharset translate -f cp1252", "été")
        .prints("Ã©tÃ©")
        .says(&["evidently UTF-8"]);
    run("mcharset translate -f cp1252", b"\xC3\xA9\n\xE9\n")
        .prints("Ã©\né\n")
        .says(&["--fallback CP1252"]);
    run("mcharset translate -f latin1", b"it\x92s")
        .prints("it\u{92}s")
        .says(&["-f CP1252"]);
    run("mcharset translate -f latin1", b"\xEF\xBB\xBFa")
        .exits(0)
        .says(&["BOM of UTF-8"]);
    run("mcharset translate", b"a\0b\0c\0\n\0")
        .exits(0)
        .says(&["-f UTF-16LE"]);
    run("mcharset translate -f latin1", b"PK\x03\x04")
        .exits(0)
        .says(&["spreadsheet"]);
    for command in ["translate", "check"] {
        run(&format!("gzip | mcharset {command}"), "a")
            .exits(1)
            .says(&["gzip -dc"]);
    }
    run("mcharset translate -f latin1", b"\xE9t\xE9")
        .prints("été")
        .quietly();
}

#[test]
fn m_code_from_standard_input_is_read_as_a_routine_file_is() {
    for form in [
        "cat",
        r"tr '\n' '\r'",
        "mcharset translate -t utf-16 --newline crlf",
        r"(cat; printf '\x1A')",
    ] {
        run(&format!("{form} | mcharset run"), "write \"é\"\nwrite 2\n").prints("é2");
    }
}

#[test]
fn read_sees_the_same_lines_however_they_were_saved() {
    for form in [
        "cat",
        r"tr '\n' '\r'",
        "mcharset translate --bom add --newline crlf",
        r"(cat; printf '\x1A') | mcharset translate -t utf-16",
    ] {
        run(
            &format!("{form} | mcharset run -c 'for  read x quit:$zeof  write x+1,$l(x),\",\"'"),
            "12\né\n",
        )
        .prints("132,11,");
    }
}

#[test]
fn a_routine_in_another_encoding_is_pointed_out_once() {
    let folder = Folder::new()
        .with("R.m", b"K(x) quit x=\"caf\xE9\"\n")
        .with("f", "café\n".repeat(200_000));
    assert_eq!(
        folder
            .run("mcharset match -j3 -R . --expr '$$K^R(X)' f", "")
            .exits(1)
            .stderr
            .matches("not UTF-8")
            .count(),
        1
    );
    folder
        .run(
            "mcharset translate -f latin1 -t IBM037 --in-place R.m; mcharset run ^R",
            "",
        )
        .exits(1)
        .says(&["EBCDIC"]);
}

#[test]
fn a_final_control_z_is_no_line_in_any_encoding() {
    for encoding in ["utf-16le", "utf-32be", "IBM037"] {
        let line = format!(
            "mcharset translate -t {encoding} | mcharset sort -E {encoding} | mcharset translate -f {encoding}"
        );
        run(&line, "b\na\n\x1A").prints("a\nb\n\x1A");
    }
    run(
        r"(mcharset translate -t utf-16; printf '\x1A') | mcharset match -c .E",
        "b\na\n",
    )
    .prints("2\n");
}

#[test]
fn check_does_not_trust_an_encoding_that_the_file_belies() {
    let folder = Folder::new().with("f", FRENCH).with(
        "cut",
        [FRENCH.repeat(9).as_bytes(), &FRENCH.as_bytes()[..4]].concat(),
    );
    folder
        .run(
            "mcharset translate -sf cp1252 f >twice; mcharset translate -t cp1252 f >old",
            "",
        )
        .exits(0);
    for options in ["-f latin1 f", "twice", "-f latin1 old"] {
        assert!(
            mended(&folder, &format!("-t ascii {options}"))
                .starts_with(b"Apres la pluie, les eleves"),
            "{options}"
        );
    }
    assert!(mended(&folder, "-f ascii cut").starts_with(FRENCH.as_bytes()));
}

#[test]
fn what_is_not_text_is_not_replaced() {
    let line = "gzip >f; cp f old; mcharset translate -f latin1 --in-place f; echo $?; cmp f old";
    run(line, "a").prints("1\n").says(&["not replaced"]);
    run("mcharset match -E auto .E", b"\xB1\n")
        .exits(2)
        .says(&["-E"]);
}
