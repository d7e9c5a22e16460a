//! `detect`, on texts that the tests encode and damage.

use serde_json::Value;

use crate::support::{Folder, run};

const FRENCH: &str = "Le médecin a reçu les résultats après le déjeuner.\n\
    La fièvre a baissé, et l'élève rentre à l'hôtel.\n";
const GERMAN: &str = "Die Ärztin prüft die Größe der Wunde täglich.\n\
    Für die Überweisung müssen wir später zurückrufen!\n";
const POLISH: &str = "Pacjent zgłosił się z gorączką i bólem głowy.\n\
    Wyniki badań będą gotowe w środę, proszę zadzwonić.\n";
const RUSSIAN: &str = "Больной поступил утром с высокой температурой.\n\
    Врач назначил лечение и покой на неделю.\n";
const GREEK: &str = "Ο ασθενής ήρθε το πρωί με υψηλό πυρετό.\n\
    Άλλη εξέταση θα γίνει την επόμενη εβδομάδα.\n";
const JAPANESE: &str = "患者は今朝、高い熱で来院しました。検査の結果は明日わかります。";
const CHINESE: &str = "病人今天早上因为发高烧来到医院，检查结果明天才能知道。";
const KOREAN: &str = "환자는 오늘 아침 고열로 병원에 왔습니다. 검사 결과는 내일 나옵니다.\n";

/// The end of a pipeline that runs the command on the `next` line of a report.
const RUN_THE_ADVICE: &str = "sed -n 's/^  next *//p' | bash";

fn encoded(text: &str, encoding: &str) -> Vec<u8> {
    run(&format!("mcharset translate -t {encoding}"), text)
        .exits(0)
        .stdout
}

/// Returns the JSON that `detect` prints for these bytes.
fn detected(bytes: impl AsRef<[u8]>) -> Value {
    serde_json::from_slice(&run("mcharset detect --json", bytes).stdout).unwrap()
}

#[test]
fn the_command_that_it_prints_gives_the_text_back() {
    let cases = [
        (
            FRENCH,
            "CP1252 IBM850 MACINTOSH IBM037 IBM297 UTF-16 UTF-16BE UTF-32LE",
        ),
        (GERMAN, "ISO-8859-1 IBM437 IBM273"),
        (
            "Sa sœur a le cœur très fragile, et elle évite déjà les œufs.\n",
            "CP1252 ISO-8859-15 DEC-MCS",
        ),
        (POLISH, "CP1250 ISO-8859-2 IBM852"),
        (RUSSIAN, "CP1251 KOI8-R IBM866 UTF-16LE"),
        (&RUSSIAN.to_uppercase(), "CP1251 KOI8-R"),
        (GREEK, "CP1253 CP737"),
        (
            JAPANESE,
            "SHIFT_JIS EUC-JP ISO-2022-JP UTF-16LE UTF-16BE UTF-32BE",
        ),
        (CHINESE, "GBK UTF-16LE UTF-16BE"),
        ("ﾔﾏﾀﾞ ﾀﾛｳ,ﾄｳｷｮｳ\nｽｽﾞｷ ﾊﾅｺ,ｵｵｻｶ\n", "SHIFT_JIS"),
        ("┌──────┐\n│ Ward │\n└──────┘\n", "IBM437"),
        (KOREAN, "EUC-KR UTF-16LE"),
    ];
    for (text, encodings) in cases {
        for encoding in encodings.split(' ') {
            let line = format!(
                "mcharset translate -t {encoding} >f; mcharset detect f | {RUN_THE_ADVICE}"
            );
            run(&line, text).prints(text);
        }
    }
}

#[test]
fn a_bom_and_valid_utf8_decide() {
    let answer = |bytes: &[u8]| {
        ["encoding", "confidence", "bom"]
            .map(|key| detected(bytes)[key].to_string())
            .join(" ")
    };
    assert_eq!(answer(b""), r#""ASCII" "certain" false"#);
    assert_eq!(answer(b"@@@@"), r#""ASCII" "certain" false"#);
    assert_eq!(answer(b"plain\n"), r#""ASCII" "certain" false"#);
    assert_eq!(answer(b"\xEF\xBB\xBFplain\n"), r#""UTF-8" "certain" true"#);
    assert_eq!(answer(b"\xFE\xFF\0a"), r#""UTF-16BE" "certain" true"#);
    assert_eq!(answer(RUSSIAN.as_bytes()), r#""UTF-8" "certain" false"#);
    assert_eq!(detected(RUSSIAN)["command"], Value::Null);
}

#[test]
fn it_looks_past_a_long_ascii_start() {
    let start = "nothing but plain text on this line\n".repeat(30_000);
    assert_eq!(
        detected([start.as_bytes(), &encoded(RUSSIAN, "KOI8-R")].concat())["encoding"],
        "KOI8-R"
    );
    assert_eq!(detected(start + FRENCH)["encoding"], "UTF-8");
}

#[test]
fn a_late_byte_still_tells_two_pages_apart() {
    let start: String = (0..5000)
        .map(|number| format!("{number} La fièvre a baissé.\n"))
        .collect();
    assert_eq!(
        detected(encoded(
            &(start + "Sa sœur a mal au cœur.\n"),
            "ISO-8859-15"
        ))["encoding"],
        "ISO-8859-15"
    );
}

#[test]
fn it_says_when_it_cannot_tell() {
    let shown = run("mcharset detect", b"\xB1\n").exits(1).text();
    assert!(
        shown.starts_with("<stdin>: cannot tell") && shown.contains('±'),
        "{shown}"
    );
    assert_eq!(detected(b"\xB1\n")["encoding"], Value::Null);
}

#[test]
fn line_ends_are_named() {
    for (text, name) in [
        ("a\nb\n", "LF"),
        ("a\r\nb\r\n", "CRLF"),
        ("a\rb\r", "CR"),
        ("a\r\nb\n", "mixed"),
        ("a b", "none"),
    ] {
        assert_eq!(detected(text)["line_ends"], name);
        assert_eq!(detected(encoded(text, "UTF-16"))["line_ends"], name);
    }
    let found = detected(encoded(&FRENCH.replace('\n', "\u{85}"), "IBM037"));
    assert_eq!(found["line_ends"], "NEL");
    assert_eq!(
        found["command"],
        "mcharset translate -f IBM037 --newline lf"
    );
    run(
        &format!("cat >f; mcharset detect f | {RUN_THE_ADVICE}"),
        "one\u{85}two\u{85}",
    )
    .prints("one\ntwo\n");
}

#[test]
fn fixed_records_get_their_length() {
    let names = [
        "Ada Byron",
        "Grace Hopper",
        "Neil Pappalardo",
        "Octo Barnett",
        "Curt Marble",
        "Jean Sammet",
    ];
    let records: String = names
        .iter()
        .zip(1..)
        .map(|(name, number)| format!("{number:04}{name:20}{:13}", "open"))
        .collect();
    assert_eq!(
        detected(encoded(&records, "IBM037"))["command"],
        "mcharset translate -f IBM037 --from-records 37"
    );
    let cards: String = names.iter().map(|name| format!("{name:80}")).collect();
    assert_eq!(detected(&cards)["record_length"], 80);
    assert_eq!(detected(cards.repeat(20))["record_length"], 80);
    assert_eq!(
        detected(&cards.repeat(20)[..1580])["record_length"],
        Value::Null
    );
    assert_eq!(
        detected(encoded(&FRENCH.replace('\n', " "), "IBM037"))["record_length"],
        Value::Null
    );
}

#[test]
fn mixed_and_damaged_files_get_the_option_that_mends_them() {
    let command = |bytes: &[u8]| {
        detected(bytes)["command"]
            .as_str()
            .unwrap_or("none")
            .replace("mcharset translate ", "")
    };
    assert_eq!(
        command(&[GERMAN.as_bytes(), &encoded(FRENCH, "CP1252")].concat()),
        "-f UTF-8 --fallback CP1252"
    );
    assert_eq!(
        command(&[&encoded(RUSSIAN, "CP1251"), RUSSIAN.as_bytes()].concat()),
        "-f UTF-8 --fallback CP1251"
    );
    assert_eq!(
        command(&JAPANESE.as_bytes()[..JAPANESE.len() - 1]),
        "-f UTF-8 --invalid replace"
    );
    for text in [FRENCH, RUSSIAN, "it’s\n"] {
        assert_eq!(
            command(&run("mcharset translate -f CP1252", text).stdout),
            "-f UTF-8 --repair"
        );
    }
    assert_eq!(
        command("“IRMÃ” NÃO „groß“ «\u{A0}été\u{A0}»\n".as_bytes()),
        "none"
    );
}

#[test]
fn an_export_shows_its_bytes_as_numbers() {
    let encoding = |label: &str, value: &str| {
        detected(format!(
            "{label}\n01-JAN-2020 10:00:00 ZWR\n^A(1)={value}\n"
        ))["encoding"]
            .clone()
    };
    assert_eq!(
        encoding("Notes", r#""Check the nurse"_$C(146)_"s notes""#),
        "CP1252"
    );
    assert_eq!(
        encoding("Notes UTF-8", r#""Check the nurse"_$C(146)_"s notes""#),
        "ASCII"
    );
    assert_eq!(
        encoding("Notes", r#""write ""a""_$C(146) here"_$C(13,10)"#),
        "ASCII"
    );
    let split = b"Notes\n01-JAN-2020 10:00:00 ZWR\n^A(1)=\"\xC3\"_$C(137)_\"mile\"\n";
    assert_eq!(detected(split)["command"], "mcharset translate -f UTF-8");
}

#[test]
fn what_is_not_text_is_named() {
    let shown = run("mcharset detect", b"\x1F\x8B\x08\0\0\0")
        .exits(1)
        .text();
    assert!(shown.contains("gzip -dc"), "{shown}");

    let noise: Vec<u8> = (0..4000u32)
        .map(|number| (number.wrapping_mul(2_654_435_761) >> 13) as u8)
        .collect();
    let shown = run("mcharset detect", noise).exits(1).text();
    assert!(shown.contains("binary"), "{shown}");
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let shown = Folder::new()
        .with("b", "text\n")
        .run("mcharset detect a . b", "")
        .exits(2)
        .says(&["a: ", ".: "])
        .text();
    assert!(shown.starts_with("b: ASCII"), "{shown}");
}

#[test]
fn control_characters_are_escaped() {
    let folder = Folder::new().with(
        "-it's\x1B\u{9B}\n",
        encoded(&FRENCH.replace("a ", "a\x1B "), "CP1252"),
    );
    for options in ["", "--json"] {
        let shown = folder
            .run(&format!("mcharset detect {options} -- *"), "")
            .exits(0)
            .text();
        assert!(
            !shown.contains(|character: char| character.is_control() && character != '\n'),
            "{shown}"
        );
    }
    folder
        .run(&format!("mcharset detect -- * | {RUN_THE_ADVICE}"), "")
        .prints(FRENCH.replace("a ", "a\x1B "));
}
