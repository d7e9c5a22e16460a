//! `check`, and the encoding `auto`, which both start from a file that is damaged or unknown.

use serde_json::{Value, json};

use crate::support::{Folder, run};

const FRENCH: &str = "Après la pluie, les élèves ont quitté le lycée \
    et sont allés dîner près de la rivière. Le garçon a préféré une crêpe, \
    et sa sœur un gâteau à la crème.\n";

/// Runs the command that the report of `check` ends with, and returns its output.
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
    let printed = run("mcharset check -t latin1", input).exits(1).text();
    assert!(printed.starts_with(report), "{printed}");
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
    let export = r#"l UTF-8
1:00 ZWR
^A("e")=1
^A("é")=$C(8217)
^B=1
^B(=2
^C="é"
"#;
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
    let global = json!({
        "name": "^A",
        "nodes": 2,
        "clean": 1,
        "in_values": 1,
        "in_subscripts": 1,
        "collisions": 1,
    });
    let summary = &objects[5];
    assert_eq!(summary["globals"][0], global);
    assert_eq!(
        summary["command"],
        "mcharset translate -t ascii --unmappable escape"
    );

    let unbroken = export.replace("^B(=2\n", "");
    let report = run("mcharset check", unbroken).exits(0).text();
    assert!(report.contains("0  ^C"), "{report}");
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
