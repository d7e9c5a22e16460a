//! The encodings that detection chooses among.

use std::sync::LazyLock;

use super::cost;
use super::languages::{Costs, LANGUAGES};
use crate::encoding::Encoding;

/// For a text in a language that the encoding is not made for.
const OTHER_LANGUAGE: f32 = 10.0;

const WESTERN: &str = "en af ca da de es et eu fi fr ga gl is it nb nl pt sq sv";
const CENTRAL: &str = "cs de hr hu pl ro sk sl sq";
const BALTIC: &str = "et lt lv";
const CYRILLIC: &str = "be bg mk ru sr uk";
const CHINESE: &str = "zh_CN zh_TW";
const ANY: &str = "";

/// A name, how rare its files are in bits, and the languages that it is made for.
type Row = (&'static str, f32, &'static str);

/// Those that chardetng knows too.
pub(super) const WEB: &[Row] = &[
    ("CP1252", 0.0, WESTERN),
    ("ISO-8859-1", 1.0, WESTERN),
    ("CP1250", 2.0, CENTRAL),
    ("ISO-8859-2", 3.0, CENTRAL),
    ("CP1251", 2.0, CYRILLIC),
    ("KOI8-R", 4.0, "bg ru"),
    ("KOI8-U", 5.0, "ru uk"),
    ("IBM866", 5.0, "be bg ru uk"),
    ("ISO-8859-5", 6.0, CYRILLIC),
    ("CP1253", 3.0, "el"),
    ("ISO-8859-7", 4.0, "el"),
    ("CP1254", 3.0, "tr"),
    ("ISO-8859-9", 4.0, "tr"),
    ("CP1255", 4.0, "he"),
    ("ISO-8859-8", 5.0, "he"),
    ("CP1256", 4.0, "ar fa"),
    ("ISO-8859-6", 6.0, "ar"),
    ("CP1257", 4.0, BALTIC),
    ("ISO-8859-13", 6.0, BALTIC),
    ("ISO-8859-4", 7.0, BALTIC),
    ("CP1258", 6.0, "vi"),
    ("TIS-620", 4.0, "th"),
    ("IBM874", 5.0, "th"),
    ("CP932", 2.0, "ja"),
    ("EUC-JP", 3.0, "ja"),
    ("GB18030", 2.0, CHINESE),
    ("BIG5", 3.0, "zh_TW"),
    ("CP949", 3.0, "ko"),
];

pub(super) const OTHERS: &[Row] = &[
    ("UTF-8", 2.0, ANY),
    ("ISO-8859-15", 4.0, WESTERN),
    ("IBM850", 4.0, WESTERN),
    ("IBM437", 4.5, WESTERN),
    ("MACINTOSH", 5.0, WESTERN),
    ("DEC-MCS", 7.0, WESTERN),
    ("IBM858", 8.0, WESTERN),
    ("HP-ROMAN8", 12.0, WESTERN),
    ("IBM860", 8.0, "pt"),
    ("IBM861", 8.0, "is"),
    ("IBM863", 10.0, "fr"),
    ("IBM865", 7.0, "da nb"),
    ("IBM852", 5.0, CENTRAL),
    ("MAC-CENTRALEUROPE", 10.0, "cs et hu lt lv pl sk"),
    ("ISO-8859-16", 8.0, "ro"),
    ("ISO-8859-3", 11.0, "eo"),
    ("CP775", 9.0, BALTIC),
    ("IBM857", 6.0, "tr"),
    ("IBM855", 8.0, CYRILLIC),
    ("CP1125", 8.0, "uk"),
    ("MAC-UK", 8.0, CYRILLIC),
    ("CP737", 6.0, "el"),
    ("IBM869", 8.0, "el"),
    ("IBM862", 7.0, "he"),
    ("IBM037", 6.0, WESTERN),
    ("IBM500", 7.0, WESTERN),
    ("IBM1047", 7.0, WESTERN),
    ("IBM1140", 9.0, WESTERN),
    ("IBM1148", 10.0, WESTERN),
    ("IBM273", 8.0, "de"),
    ("IBM1141", 9.0, "de"),
    ("IBM277", 8.0, "da nb"),
    ("IBM278", 8.0, "fi sv"),
    ("IBM280", 8.0, "it"),
    ("IBM284", 8.0, "ca es eu gl"),
    ("IBM285", 12.0, "en ga"),
    ("IBM297", 8.0, "fr"),
    ("IBM871", 9.0, "is"),
    ("IBM870", 9.0, "cs hr hu pl ro sk sl"),
    ("IBM1025", 9.0, CYRILLIC),
    ("IBM1026", 9.0, "tr"),
    ("IBM875", 9.0, "el"),
    ("UTF-16LE", 8.0, ANY),
    ("UTF-16BE", 9.0, ANY),
    ("UTF-32LE", 10.0, ANY),
    ("UTF-32BE", 10.0, ANY),
];

/// Each candidate with the smaller and better known sets that it extends, the smallest first.
const SUBSETS: &[(&str, &[&str])] = &[
    ("CP932", &["SHIFT_JIS"]),
    ("GB18030", &["GB2312", "GBK"]),
    ("CP949", &["EUC-KR"]),
];

pub(super) struct Known {
    pub(super) name: &'static str,
    pub(super) encoding: Encoding,
    pub(super) is_known_to_chardetng: bool,
    pub(super) rarity: f32,
    languages: Vec<usize>,
}

pub(super) static KNOWN: LazyLock<Vec<Known>> = LazyLock::new(|| {
    let web = WEB.iter().filter_map(|row| Known::load(row, true));
    web.chain(OTHERS.iter().filter_map(|row| Known::load(row, false)))
        .collect()
});

/// Takes GB18030's place for a text that has GBK's euro sign.
pub(super) static GBK: LazyLock<Option<Known>> =
    LazyLock::new(|| Known::load(&("GBK", 2.0, CHINESE), true));

impl Known {
    fn load(&(name, rarity, languages): &Row, is_known_to_chardetng: bool) -> Option<Self> {
        let languages = languages
            .split(' ')
            .filter_map(|language| LANGUAGES.index(language))
            .collect();
        Some(Self {
            name,
            encoding: Encoding::named(name)?,
            is_known_to_chardetng,
            rarity,
            languages,
        })
    }

    /// The cost of a text with these `costs`, and of its being in this encoding.
    pub(super) fn cost(&self, costs: &Costs) -> f32 {
        let in_any = cost::least(costs)
            + if self.languages.is_empty() {
                0.0
            } else {
                OTHER_LANGUAGE
            };
        self.rarity
            + self
                .languages
                .iter()
                .map(|&language| costs[language])
                .fold(in_any, f32::min)
    }
}

pub(super) fn subsets(encoding: &Encoding) -> impl Iterator<Item = Encoding> {
    let names = SUBSETS
        .iter()
        .filter(|(name, _)| *name == encoding.name())
        .flat_map(|(_, subsets)| *subsets);
    names.filter_map(|name| Encoding::named(name))
}
