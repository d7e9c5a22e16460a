//! Reads the name of a locale, in any of the ways that people write one.
//!
//! | Style | Example |
//! |---|---|
//! | A language tag | `de-u-co-phonebk-ks-level1`, `swe` |
//! | POSIX | `sv_SE.UTF-8`, `sr_RS@latin` |
//! | ICU | `de@collation=phonebook;colStrength=primary` |

use icu_locale::subtags::Script;
use icu_locale::{Locale, LocaleCanonicalizer};

/// ICU's long keywords, each with its key in a language tag.
const KEYS: &[(&str, &str)] = &[
    ("collation", "co"),
    ("colalternate", "ka"),
    ("colbackwards", "kb"),
    ("colcasefirst", "kf"),
    ("colcaselevel", "kc"),
    ("colnormalization", "kk"),
    ("colnumeric", "kn"),
    ("colstrength", "ks"),
    ("maxvariable", "kv"),
];

/// ICU's long values, each with its form in a language tag.
const VALUES: &[(&str, &str)] = &[
    ("phonebook", "phonebk"),
    ("traditional", "trad"),
    ("dictionary", "dict"),
    ("gb2312han", "gb2312"),
    ("non-ignorable", "noignore"),
    ("primary", "level1"),
    ("secondary", "level2"),
    ("tertiary", "level3"),
    ("quaternary", "level4"),
    ("identical", "identic"),
    ("yes", "true"),
    ("no", "false"),
];

/// glibc's modifiers that name a script.
const SCRIPTS: &[(&str, &str)] = &[
    ("latin", "Latn"),
    ("cyrillic", "Cyrl"),
    ("devanagari", "Deva"),
];

/// A locale's name, taken apart.
pub(super) struct Tag {
    /// Under its usual codes, so that `swe` is `sv`, and with no extensions.
    pub(super) locale: Locale,
    /// Each key and value, as a language tag spells them. A key alone has the value `true`.
    pub(super) settings: Vec<(String, String)>,
    /// The parts that say nothing about any order that we have.
    pub(super) unread: Vec<String>,
}

fn look_up<'a>(table: &[(&str, &'a str)], word: &str) -> Option<&'a str> {
    table
        .iter()
        .find(|(long, _)| *long == word)
        .map(|&(_, short)| short)
}

impl Tag {
    pub(super) fn parse(written: &str) -> Option<Self> {
        let (name, modifiers) = written.split_once('@').unwrap_or((written, ""));
        // What follows a point is the encoding, which has no bearing on the order.
        let name = name
            .split_once('.')
            .map_or(name, |(before, _)| before)
            .replace('_', "-");
        let mut locale = Locale::try_from_str(if name == "root" { "und" } else { &name }).ok()?;
        let extensions = std::mem::take(&mut locale.extensions);
        LocaleCanonicalizer::new_common().canonicalize(&mut locale);

        let mut tag = Self {
            locale,
            settings: Vec::new(),
            unread: Vec::new(),
        };
        for (key, value) in extensions.unicode.keywords.iter() {
            let value = if value.is_empty() {
                "true".to_owned()
            } else {
                value.to_string()
            };
            tag.settings.push((key.to_string(), value));
        }
        // A value in the place of a key, as in `de-u-phonebk`, parses as an attribute or a variant.
        tag.unread.extend(
            extensions
                .unicode
                .attributes
                .iter()
                .map(ToString::to_string),
        );
        tag.unread
            .extend(tag.locale.id.variants.iter().map(ToString::to_string));
        tag.unread
            .extend(extensions.other.iter().map(ToString::to_string));
        for modifier in modifiers
            .to_lowercase()
            .split(';')
            .filter(|modifier| !modifier.is_empty())
        {
            tag.add_modifier(modifier);
        }
        Some(tag)
    }

    fn add_modifier(&mut self, modifier: &str) {
        if let Some((key, value)) = modifier.split_once('=') {
            let key = look_up(KEYS, key).unwrap_or(key);
            self.settings.push((
                key.to_owned(),
                look_up(VALUES, value).unwrap_or(value).to_owned(),
            ));
        } else if let Some(script) = look_up(SCRIPTS, modifier) {
            self.locale.id.script = Script::try_from_str(script).ok();
        } else if modifier != "euro" {
            // `@euro` only names the currency.
            self.unread.push(modifier.to_owned());
        }
    }
}
