//! The job in `examples/spark`, in Spark's local mode, against one run of mcharset.

use crate::support::{Folder, Outcome};

const PYTHON: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/peers/python/bin");
const JOB: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/examples/spark/mcharset_job.py"
);
const BOM: &[u8] = b"\xEF\xBB\xBF";

/// Runs the job on the file `in`, listening on the loopback address only.
fn submit(folder: &Folder, arguments: &str) -> Outcome {
    let environment =
        format!("PATH='{PYTHON}':$PATH SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=localhost");
    let settings = "--master 'local[2]' --conf spark.ui.enabled=false \
        --conf spark.local.dir=scratch \
        --conf spark.driver.bindAddress=127.0.0.1 --conf spark.driver.host=127.0.0.1";
    folder.run(
        &format!(
            "{environment} spark-submit {settings} '{JOB}' --part-size 8000 in out {arguments}"
        ),
        "",
    )
}

/// Asserts that the job writes at least three parts, which together are what one run of mcharset
/// prints. Returns what the driver printed.
fn assert_agrees(input: &[u8], arguments: &str) -> String {
    let folder = Folder::new().with("in", input);
    let job = submit(&folder, arguments).exits(0);
    folder
        .run(
            &format!("cat out/part-* | cmp - <(mcharset {arguments} in)"),
            "",
        )
        .prints("");
    folder
        .run("test -e out/_SUCCESS -a -s out/part-00000002", "")
        .exits(0);
    job.text()
}

/// Makes lines of two of `words` and one of `endings`, and then a last line with no ending.
fn lines(words: &[&[u8]], endings: &[&[u8]]) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1977);
    let mut pick = |all: &[&[u8]]| all[random.usize(..all.len())].to_vec();
    let lines = (0..3000).flat_map(|_| [pick(words), b"^".into(), pick(words), pick(endings)]);
    lines.flatten().chain(*b"last").collect()
}

#[test]
fn translate_keeps_every_byte() {
    let shift_jis = lines(
        &[b"\x95\x5C", b"\xB6\xC5", b"a\rb", b"", b"\xFF"],
        &[b"\r\n", b"\n"],
    );
    let log = assert_agrees(&shift_jis, "translate -f cp932 -t utf-16 --invalid escape");
    assert!(
        log.contains("bytes 0 to ") && log.contains("escaped"),
        "{log}"
    );
    // Every part but the first begins with what would be a BOM at the start of a file.
    assert_agrees(
        &lines(&["\u{FEFF}é".as_bytes()], &[b"\n"]),
        "translate --newline crlf",
    );
}

#[test]
fn match_prints_the_bytes_that_went_in() {
    let names = lines(&[b"Zo\xEB", b"\xC9mile", b"zorn", b"12"], &[b"\r\n", b"\n"]);
    // With no -E every part draws a note, and the first parts also match nothing.
    let input = [&b"un caf\xE9 cr\xE8me\n".repeat(1200)[..], &names].concat();
    assert_agrees(&input, "match -p DEC -t ^ -k 2 1U.L");
}

#[test]
fn sort_gives_the_same_order() {
    let words: &[&[u8]] = &[
        b"c\xF4te", b"C\xF4te", b"cot\xE9", b"10", b"9", b"", b"a\tb", b"a\x01",
    ];
    assert_agrees(
        &lines(words, &[b"\n", b"\r\n"]),
        "sort -p ISO-8859-USA/M -E latin1 -t ^ -k 2,2r",
    );
    let words = ["côte", "COTE", "cote", "Côté", "\u{FEFF}"].map(str::as_bytes);
    assert_agrees(
        &[BOM, &lines(&words, &[b"\r\n"]), b"\x1A"].concat(),
        "sort -p NOCASE -r",
    );
}

#[test]
fn a_failing_part_fails_the_job() {
    let input = [&b"1\n".repeat(9000)[..], b"\xFF\n"].concat();
    for (arguments, fault) in [
        ("translate", "byte 0xFF"),
        ("match -E latin1 --expr '1/X=2'", "division by zero"),
    ] {
        let folder = Folder::new().with("in", &input);
        let job = submit(&folder, arguments).exits(1).text();
        assert!(
            job.contains("bytes 16000 to 18002") && job.contains(fault),
            "{job}"
        );
        assert!(!folder.path("out/_SUCCESS").exists());
    }
}

#[test]
fn what_cannot_be_split_is_refused() {
    let text = "yes 'The patient was seen today.' 2>/dev/null | head -50";
    for (input, arguments, reason) in [
        (format!("{text} | iconv -t utf-16"), "sort", "UTF-16"),
        (
            format!("{text} | iconv -t ibm037"),
            "translate -f ibm037",
            "ibm037 cannot be split",
        ),
        (format!("{text} | gzip"), "match .E", "gzip"),
        (format!("{text} | tr '\\n' '\\r'"), "sort", "no line feed"),
        (text.into(), "translate -f iso-2022-jp", "cannot be split"),
        (text.into(), "translate -f auto", "mcharset detect"),
        (
            text.into(),
            "translate --from-records 28",
            "cannot run on parts",
        ),
        (text.into(), "sort -u", "cannot run on parts"),
        (text.into(), "sort in", "no file after it"),
        (
            "printf 'x\\n1:00 ZWR\\n^A=1\\n'".into(),
            "translate",
            "an export",
        ),
    ] {
        let folder = Folder::new();
        let line = format!("{input} >in; '{PYTHON}/python' '{JOB}' in out {arguments}");
        folder.run(&line, "").exits(2).says(&[reason]);
        assert_eq!(folder.names(), ["in"]);
    }
}
