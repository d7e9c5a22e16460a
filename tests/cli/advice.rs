//! The command that `detect` or `check` prints gives the text back, or says that it is lossy.

use mcharset::{TranslateOptions, Translator};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, contextualize_config};

use crate::support::Folder;

/// Lines of prose, and the legacy encodings that have all of their characters.
const TEXTS: &[(&[&str], &[&str])] = &[
    (
        &[
            "Le médecin a reçu Hélène à l'hôpital, après une très longue journée.",
            "Ses résultats étaient prêts, mais le dossier avait déjà été fermé.",
            "Noël est passé, et la fièvre n'a pas cédé malgré les soins répétés.",
            "Une deuxième prise de sang est prévue dès mercredi, à côté de l'entrée.",
        ],
        &["CP1252", "IBM850", "MACINTOSH"],
    ),
    (
        &[
            "Die Ärztin überprüfte die Größe der Wunde und wählte ein schärferes Gerät.",
            "Für die nächste Prüfung müssen Müller und Schröder früher kommen.",
            "Später hörte er, dass die Übergabe wegen der Straße verzögert würde.",
            "Natürlich können die Gäste während des Frühstücks draußen bleiben.",
        ],
        &["CP1252", "IBM850"],
    ),
    (
        &[
            "Врач осмотрел больного и назначил новое лечение на следующую неделю.",
            "Результаты анализов будут готовы только после обеда в четверг.",
            "Пациент просил перенести приём, потому что уезжает из города.",
            "Медсестра записала давление и температуру в журнал отделения.",
        ],
        &["CP1251", "KOI8-R"],
    ),
    (
        &[
            "患者は昨日の午後に入院し、今朝から検査を受けています。",
            "結果は来週の月曜日に主治医から説明される予定です。",
            "薬は食後に一日三回、忘れずに飲んでください。",
            "次の予約は受付で確認することができます。",
        ],
        &["CP932", "EUC-JP"],
    ),
    (
        &[
            "这种药的价格是五欧元，也就是€5，请病人先去付款。",
            "检查结果将在下个星期一由医生向家属说明。",
            "每天饭后服用三次，如果发烧请马上回到医院。",
            "下一次门诊的时间可以在大厅的服务台查询。",
        ],
        &["GBK"],
    ),
];

/// The ways in which a file may differ from plain UTF-8 with line feeds.
#[derive(Clone, Copy, Debug)]
enum Damage {
    Legacy,
    /// The text in a legacy encoding, and then again in UTF-8.
    HalfOfTheLines,
    /// Each line in UTF-8, and then again in a legacy encoding before its line feed.
    HalfOfEachLine,
    EncodedTwice,
    Wide(&'static str),
    ReturnsAlone,
    /// An HL7 message, whose segments end in CR and must go on doing so.
    Hl7,
    /// An export in a legacy encoding, whose header wrongly says UTF-8.
    Export,
}

fn convert(bytes: &[u8], from: &str, to: &str) -> Vec<u8> {
    let mut options = TranslateOptions::default();
    options.from = Some(from.into());
    options.to = Some(to.into());
    let mut converted = Vec::new();
    Translator::new(&options)
        .unwrap()
        .translate("text", bytes, &mut converted)
        .unwrap();
    converted
}

/// Returns the damaged file, and the text that mending it must give.
fn damaged(lines: &[&str], encoding: &str, damage: Damage) -> (Vec<u8>, String) {
    let legacy = |text: &str| convert(text.as_bytes(), "UTF-8", encoding);
    let joined = |end: &str| {
        lines
            .iter()
            .map(|line| format!("{line}{end}"))
            .collect::<String>()
    };
    let text = joined("\n");
    match damage {
        Damage::Legacy => (legacy(&text), text),
        Damage::HalfOfTheLines => (
            [legacy(&text), text.clone().into()].concat(),
            text.repeat(2),
        ),
        Damage::HalfOfEachLine => {
            let bytes = lines
                .iter()
                .flat_map(|line| [line.as_bytes(), b" | ", &legacy(line), b"\n"].concat());
            (
                bytes.collect(),
                lines
                    .iter()
                    .map(|line| format!("{line} | {line}\n"))
                    .collect(),
            )
        }
        Damage::EncodedTwice => (convert(text.as_bytes(), "ISO-8859-1", "UTF-8"), text),
        Damage::Wide(form) => (convert(text.as_bytes(), "UTF-8", form), text),
        Damage::ReturnsAlone => (legacy(&joined("\r")), text),
        Damage::Hl7 => {
            let notes: String = lines
                .iter()
                .map(|line| format!("NTE|1||{line}\r"))
                .collect();
            let message = format!("MSH|^~\\&|LAB|A|EHR|B|20240102||ORU^R01|1|P|2.5\r{notes}");
            (legacy(&message), message)
        }
        Damage::Export => {
            let nodes: String = (1..)
                .zip(lines)
                .map(|(number, line)| format!("^NOTE({number})=\"{line}\"\n"))
                .collect();
            let export = format!("Notes UTF-8\n01-JAN-2020  10:00:00 ZWR\n{nodes}");
            (legacy(&export), export)
        }
    }
}

/// Runs `command` on the file `f`, and returns the last line of its JSON, which holds the advice.
fn advice_of(folder: &Folder, command: &str) -> serde_json::Value {
    let text = folder
        .run(&format!("mcharset {command} --json f"), "")
        .text();
    serde_json::from_str(text.lines().last().unwrap()).unwrap()
}

fn damage() -> impl Strategy<Value = Damage> {
    select(vec![
        Damage::Legacy,
        Damage::HalfOfTheLines,
        Damage::HalfOfEachLine,
        Damage::EncodedTwice,
        Damage::ReturnsAlone,
        Damage::Hl7,
        Damage::Export,
        Damage::Wide("UTF-16"),
        Damage::Wide("UTF-16BE"),
        Damage::Wide("UTF-32LE"),
    ])
}

/// Picks the lines of one text in any order, and one of its encodings.
fn lines_and_encoding() -> impl Strategy<Value = (Vec<&'static str>, &'static str)> {
    select(TEXTS).prop_flat_map(|(lines, encodings)| {
        (Just(lines.to_vec()).prop_shuffle(), select(encodings))
    })
}

fn seeded() -> Config {
    let config = Config {
        cases: 120,
        rng_seed: RngSeed::Fixed(1966),
        failure_persistence: None,
        ..Config::default()
    };
    contextualize_config(config)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_printed_command_gives_the_text_back(
        (lines, encoding) in lines_and_encoding(),
        damage in damage(),
    ) {
        let (bytes, text) = damaged(&lines, encoding, damage);
        let folder = Folder::new().with("f", &bytes);
        for report in ["detect", "check"] {
            let advice = advice_of(&folder, report);
            // check speaks only where a conversion would stop.
            let Some(command) = advice["command"].as_str() else {
                prop_assert!(report == "check" && advice["invalid"] == 0, "{advice}");
                continue;
            };
            prop_assert_eq!(&advice["lossy"], false, "{}", command);
            prop_assert_eq!(&folder.run(command, "").exits(0).text(), &text, "{}", command);
        }
    }
}

#[test]
fn bytes_in_a_unicode_export_are_kept() {
    let export = "x UTF-8\n1:00 ZWR\n^A(1)=\"é\"\n^SCAN(1)=$ZCH(137)_\"PNG\"\n";
    let folder = Folder::new().with("f", export);
    let advice = advice_of(&folder, "check");
    assert_eq!(advice["command"], "mcharset translate --skip-global SCAN f");
    folder
        .run(advice["command"].as_str().unwrap(), "")
        .prints(export);
}

#[test]
fn a_stray_byte_in_utf8_is_read_and_not_replaced() {
    let folder = Folder::new().with(
        "f",
        [
            "Renée et Zoë, déjà prêtes à partir, chez O".as_bytes(),
            b"\x92Brien\n",
        ]
        .concat(),
    );
    for report in ["detect", "check"] {
        let advice = advice_of(&folder, report);
        folder
            .run(advice["command"].as_str().unwrap(), "")
            .prints("Renée et Zoë, déjà prêtes à partir, chez O’Brien\n");
    }
}

#[test]
fn what_a_command_loses_is_said() {
    let cut = &"患者は昨日の午後に入院しました".as_bytes()[..44];
    for (content, report, remark) in [
        (cut, "detect", "lossy"),
        (cut, "check", "lossy"),
        ("5 €\n".as_bytes(), "check -t latin1", "lossy"),
        (b"\xEF\xBB\xBFname\n", "detect", "--bom keep"),
        (b"\xFF\xFEa\0\n\0", "detect", "--bom keep"),
    ] {
        let folder = Folder::new().with("f", content);
        assert!(
            folder
                .run(&format!("mcharset {report} f"), "")
                .text()
                .contains(remark),
            "{report}"
        );
        assert_eq!(
            advice_of(&folder, report)["lossy"],
            remark == "lossy",
            "{report}"
        );
    }
}

#[test]
fn no_command_is_given_for_what_it_would_destroy() {
    let folder = Folder::new().with(
        "f",
        b"%PDF-1.4\n%\xE2\xE3\xCF\xD3\n1 0 obj\n<< /Title (R\xE9sum\xE9) >>\n",
    );
    for report in ["detect", "check"] {
        assert!(advice_of(&folder, report)["command"].is_null());
    }
}
