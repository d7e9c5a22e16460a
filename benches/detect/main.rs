//! Measures how often `mcharset detect` is right. See `docs/detect.md`.
//!
//! The argument is the part to measure: `held-out` (the default), `names` or `tuning`. With
//! `--misses` after it, each text that was not detected correctly is listed. The argument `count`
//! writes the detector's table of languages instead.

mod catalogues;
mod count;
#[path = "../../src/detect/letters.rs"]
mod letters;
mod measure;

const WESTERN: &str = "CP1252 ISO-8859-15 IBM850 IBM437 MACINTOSH DEC-MCS IBM037 IBM500 IBM1047";
const CENTRAL: &str = "CP1250 ISO-8859-2 IBM852 IBM870";
const BALTIC: &str = "CP1257 ISO-8859-13 ISO-8859-4 CP775";
const CYRILLIC: &str = "CP1251 ISO-8859-5 IBM855 MAC-UK";
const UNICODE: &[&str] = &["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"];

/// Each language with the legacy encodings that it is tried in.
const LANGUAGES: &[(&str, &[&str])] = &[
    ("en", &["IBM037 IBM500 IBM1047"]),
    ("af", &[WESTERN]),
    ("ca", &[WESTERN]),
    ("da", &[WESTERN, "IBM865 IBM277"]),
    ("de", &[WESTERN, "IBM273"]),
    ("es", &[WESTERN, "IBM284"]),
    ("et", &[BALTIC, "ISO-8859-15"]),
    ("eu", &[WESTERN]),
    ("fi", &[WESTERN, "IBM278"]),
    ("fr", &[WESTERN, "IBM863 IBM297"]),
    ("ga", &[WESTERN]),
    ("gl", &[WESTERN]),
    ("is", &["CP1252 IBM850 IBM861 IBM871"]),
    ("it", &[WESTERN, "IBM280"]),
    ("nb", &[WESTERN, "IBM865 IBM277"]),
    ("nl", &[WESTERN]),
    ("pt", &[WESTERN, "IBM860"]),
    ("sq", &["CP1252 CP1250 IBM850"]),
    ("sv", &[WESTERN, "IBM278"]),
    ("cs", &[CENTRAL, "MAC-CENTRALEUROPE"]),
    ("hr", &[CENTRAL]),
    ("hu", &[CENTRAL, "MAC-CENTRALEUROPE"]),
    ("pl", &[CENTRAL, "MAC-CENTRALEUROPE"]),
    ("ro", &[CENTRAL, "ISO-8859-16"]),
    ("sk", &[CENTRAL]),
    ("sl", &[CENTRAL]),
    ("lt", &[BALTIC]),
    ("lv", &[BALTIC]),
    ("eo", &["ISO-8859-3"]),
    ("tr", &["CP1254 ISO-8859-9 IBM857 IBM1026"]),
    ("vi", &["CP1258"]),
    ("be", &[CYRILLIC]),
    ("bg", &[CYRILLIC, "IBM866"]),
    ("mk", &[CYRILLIC]),
    ("ru", &[CYRILLIC, "KOI8-R IBM866 IBM1025"]),
    ("sr", &[CYRILLIC]),
    ("uk", &[CYRILLIC, "KOI8-U CP1125"]),
    ("el", &["CP1253 ISO-8859-7 CP737 IBM869 IBM875"]),
    ("he", &["CP1255 ISO-8859-8 IBM862"]),
    ("ar", &["CP1256 ISO-8859-6"]),
    ("fa", &["CP1256"]),
    ("th", &["TIS-620"]),
    ("ja", &["SHIFT_JIS CP932 EUC-JP ISO-2022-JP"]),
    ("ko", &["EUC-KR CP949"]),
    ("zh_CN", &["GB2312 GBK GB18030"]),
    ("zh_TW", &["BIG5"]),
];

/// Languages that the detector has no table for.
const UNLISTED: &[(&str, &[&str])] = &[
    ("ast", &["CP1252 IBM850"]),
    ("oc", &["CP1252 MACINTOSH"]),
    ("hi", &[]),
    ("ka", &[]),
    ("ta", &[]),
];

fn write_table() -> std::io::Result<()> {
    let mut table = String::new();
    for (language, _) in LANGUAGES {
        let entries = count::entries(language, &catalogues::read(language).tuning);
        table += &format!("{language} {}\n", entries.join(" "));
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/detect/languages.txt");
    std::fs::write(path, table)
}

/// Returns the Unicode forms in which to try the language at `index` in the lists.
///
/// Unicode is easy to detect, so it must not make up most of the texts. The languages take the
/// forms in turn, one each, except that an East Asian language gets them all.
fn unicode_forms(language: &str, index: usize) -> &'static [&'static str] {
    if matches!(language, "ja" | "ko" | "zh_CN" | "zh_TW") {
        UNICODE
    } else {
        std::slice::from_ref(&UNICODE[index % UNICODE.len()])
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let is_given = |word: &str| std::env::args().any(|argument| argument == word);
    if is_given("count") {
        return Ok(write_table()?);
    }

    let mut trial = measure::Trial::new()?;
    for (index, (language, legacy)) in LANGUAGES.iter().chain(UNLISTED).enumerate() {
        let parts = catalogues::read(language);
        let messages = if is_given("tuning") {
            parts.tuning
        } else if is_given("names") {
            parts.names
        } else {
            parts.held_out
        };

        let legacy = legacy.iter().flat_map(|names| names.split(' '));
        let unicode = unicode_forms(language, index).iter().copied();
        for encoding in legacy.chain(unicode) {
            trial.add(language, encoding, &messages)?;
        }
    }
    trial.report(is_given("--misses"))
}
