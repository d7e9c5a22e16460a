//! The encodings that detection chooses among, and what each costs before any text is read.

use std::sync::LazyLock;

use super::cost;
use super::languages::{Costs, LANGUAGES};
use crate::encoding::Encoding;

/// What a text pays for being in a language that its encoding is not made for, as French would in
/// CP1250. It decides between code pages whose readings are each good in some language.
const OTHER_LANGUAGE_COST: f32 = 10.0;

const WESTERN: &str = "en af ca da de es et eu fi fr ga gl is it nb nl pt sq sv";
const CENTRAL: &str = "cs de hr hu pl ro sk sl sq";
const BALTIC: &str = "et lt lv";
const CYRILLIC: &str = "be bg mk ru sr uk";
const CHINESE: &str = "zh_CN zh_TW";
/// Unicode suits every language, so it lists none.
const ANY: &str = "";

/// A [`CandidateEncoding`] as the tables below write it.
pub(super) struct TableRow {
    /// The encoding's main name.
    name: &'static str,
    rarity: f32,
    /// The names of the languages that it is made for, with blanks between.
    languages: &'static str,
}

const fn row(name: &'static str, rarity: f32, languages: &'static str) -> TableRow {
    TableRow {
        name,
        rarity,
        languages,
    }
}

/// The encodings of the web, which chardetng chooses among too.
pub(super) const WEB: &[TableRow] = &[
    row("CP1252", 0.0, WESTERN),
    row("ISO-8859-1", 1.0, WESTERN),
    row("CP1250", 2.0, CENTRAL),
    row("ISO-8859-2", 3.0, CENTRAL),
    row("CP1251", 2.0, CYRILLIC),
    row("KOI8-R", 4.0, "bg ru"),
    row("KOI8-U", 5.0, "ru uk"),
    row("IBM866", 5.0, "be bg ru uk"),
    row("ISO-8859-5", 6.0, CYRILLIC),
    row("CP1253", 3.0, "el"),
    row("ISO-8859-7", 4.0, "el"),
    row("CP1254", 3.0, "tr"),
    row("ISO-8859-9", 4.0, "tr"),
    row("CP1255", 4.0, "he"),
    row("ISO-8859-8", 5.0, "he"),
    row("CP1256", 4.0, "ar fa"),
    row("ISO-8859-6", 6.0, "ar"),
    row("CP1257", 4.0, BALTIC),
    row("ISO-8859-13", 6.0, BALTIC),
    row("ISO-8859-4", 7.0, BALTIC),
    row("CP1258", 6.0, "vi"),
    row("TIS-620", 4.0, "th"),
    row("IBM874", 5.0, "th"),
    row("CP932", 2.0, "ja"),
    row("EUC-JP", 3.0, "ja"),
    row("GB18030", 2.0, CHINESE),
    row("BIG5", 3.0, "zh_TW"),
    row("CP949", 3.0, "ko"),
];

/// The encodings that gain and lose nothing by chardetng's choice.
pub(super) const OTHERS: &[TableRow] = &[
    row("UTF-8", 2.0, ANY),
    row("ISO-8859-15", 4.0, WESTERN),
    row("IBM850", 4.0, WESTERN),
    row("IBM437", 4.5, WESTERN),
    row("MACINTOSH", 5.0, WESTERN),
    row("DEC-MCS", 7.0, WESTERN),
    row("IBM858", 8.0, WESTERN),
    row("HP-ROMAN8", 12.0, WESTERN),
    row("IBM860", 8.0, "pt"),
    row("IBM861", 8.0, "is"),
    row("IBM863", 10.0, "fr"),
    row("IBM865", 7.0, "da nb"),
    row("IBM852", 5.0, CENTRAL),
    row("MAC-CENTRALEUROPE", 10.0, "cs et hu lt lv pl sk"),
    row("ISO-8859-16", 8.0, "ro"),
    row("ISO-8859-3", 11.0, "eo"),
    row("CP775", 9.0, BALTIC),
    row("IBM857", 6.0, "tr"),
    row("IBM855", 8.0, CYRILLIC),
    row("CP1125", 8.0, "uk"),
    row("MAC-UK", 8.0, CYRILLIC),
    row("CP737", 6.0, "el"),
    row("IBM869", 8.0, "el"),
    row("IBM862", 7.0, "he"),
    row("IBM037", 6.0, WESTERN),
    row("IBM500", 7.0, WESTERN),
    row("IBM1047", 7.0, WESTERN),
    row("IBM1140", 9.0, WESTERN),
    row("IBM1148", 10.0, WESTERN),
    row("IBM273", 8.0, "de"),
    row("IBM1141", 9.0, "de"),
    row("IBM277", 8.0, "da nb"),
    row("IBM278", 8.0, "fi sv"),
    row("IBM280", 8.0, "it"),
    row("IBM284", 8.0, "ca es eu gl"),
    row("IBM285", 12.0, "en ga"),
    row("IBM297", 8.0, "fr"),
    row("IBM871", 9.0, "is"),
    row("IBM870", 9.0, "cs hr hu pl ro sk sl"),
    row("IBM1025", 9.0, CYRILLIC),
    row("IBM1026", 9.0, "tr"),
    row("IBM875", 9.0, "el"),
    row("UTF-16LE", 8.0, ANY),
    row("UTF-16BE", 9.0, ANY),
    row("UTF-32LE", 10.0, ANY),
    row("UTF-32BE", 10.0, ANY),
];

/// Each candidate with the smaller and better known sets that it extends, the smallest first.
const SUBSETS: &[(&str, &[&str])] = &[
    ("CP932", &["SHIFT_JIS"]),
    ("GB18030", &["GB2312", "GBK"]),
    ("CP949", &["EUC-KR"]),
];

/// An encoding that detection may choose.
pub(super) struct CandidateEncoding {
    pub(super) name: &'static str,
    pub(super) encoding: Encoding,
    pub(super) is_known_to_chardetng: bool,
    /// How rare its files are taken to be, in bits: at 3, CP1252's are eight times as common.
    pub(super) rarity: f32,
    /// The languages that it is made for, as indices into [`Costs`]. Empty if it suits them all.
    languages: Vec<usize>,
}

pub(super) static CANDIDATES: LazyLock<Vec<CandidateEncoding>> = LazyLock::new(|| {
    let web = WEB.iter().map(|row| CandidateEncoding::load(row, true));
    let others = OTHERS.iter().map(|row| CandidateEncoding::load(row, false));
    web.chain(others).collect()
});

/// Takes GB18030's place for a text that has GBK's euro sign.
pub(super) static GBK: LazyLock<CandidateEncoding> =
    LazyLock::new(|| CandidateEncoding::load(&row("GBK", 2.0, CHINESE), true));

impl CandidateEncoding {
    fn load(row: &TableRow, is_known_to_chardetng: bool) -> Self {
        let languages = row
            .languages
            .split_whitespace()
            .map(|language| LANGUAGES.index(language))
            .collect();
        Self {
            name: row.name,
            encoding: built_in(row.name),
            is_known_to_chardetng,
            rarity: row.rarity,
            languages,
        }
    }

    /// The whole cost of a text in this encoding, given what the text costs in each language.
    pub(super) fn cost(&self, text_costs: &Costs) -> f32 {
        let in_any_language = cost::least(text_costs);
        if self.languages.is_empty() {
            return self.rarity + in_any_language;
        }
        let in_own_languages = self.languages.iter().map(|&language| text_costs[language]);
        self.rarity + in_own_languages.fold(in_any_language + OTHER_LANGUAGE_COST, f32::min)
    }
}

/// The smaller and better known sets that `encoding` extends, the smallest first.
pub(super) fn subsets(encoding: &Encoding) -> impl Iterator<Item = Encoding> {
    SUBSETS
        .iter()
        .filter(|(name, _)| *name == encoding.name())
        .flat_map(|(_, subsets)| *subsets)
        .map(|name| built_in(name))
}

fn built_in(name: &str) -> Encoding {
    Encoding::named(name).expect("the tables of candidates name only built-in encodings")
}
