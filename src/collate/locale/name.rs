//! Reads the name of a locale, in any of the ways that people write one.
//!
//! | Style | Example |
//! |---|---|
//! | A language tag | `de-u-co-phonebk-ks-level1`, `swe` |
//! | POSIX | `sv_SE.UTF-8`, `sr_RS@latin` |
//! | ICU | `de@collation=phonebook;colStrength=primary` |

use icu_locale::extensions::Extensions;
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
pub(super) struct LocaleName {
    /// The locale under its usual codes, so that `swe` is `sv`. It has no extensions.
    pub(super) locale: Locale,
    pub(super) settings: Vec<Setting>,
    /// The parts of the name that choose no order that is available here.
    pub(super) ignored: Vec<String>,
}

/// A key and its value, as a language tag spells them: `ks` and `level1`.
pub(super) struct Setting {
    pub(super) key: String,
    pub(super) value: String,
}

fn to_ascii_word<'a>(table: &[(&str, &'a str)], word: &str) -> Option<&'a str> {
    let &(_, short) = table.iter().find(|&&(long, _)| long == word)?;
    Some(short)
}

/// Rewrites the part of a name before any `@` as a language tag: `sv_SE.UTF-8` becomes `sv-SE`.
fn to_language_tag(name: &str) -> String {
    // What follows a point is the encoding, which has no bearing on the order.
    let (name, _encoding) = name.split_once('.').unwrap_or((name, ""));
    if name == "root" {
        "und".to_owned()
    } else {
        name.replace('_', "-")
    }
}

impl LocaleName {
    /// Returns `None` if the part before any `@` is not well formed.
    pub(super) fn parse(written: &str) -> Option<Self> {
        let (base, modifiers) = written.split_once('@').unwrap_or((written, ""));
        let mut locale = Locale::try_from_str(&to_language_tag(base)).ok()?;
        let extensions = std::mem::take(&mut locale.extensions);
        LocaleCanonicalizer::new_common().canonicalize(&mut locale);

        let mut name = Self {
            locale,
            settings: Vec::new(),
            ignored: Vec::new(),
        };
        name.add_extensions(&extensions);
        for modifier in modifiers.to_lowercase().split(';') {
            if !modifier.is_empty() {
                name.add_modifier(modifier);
            }
        }
        Some(name)
    }

    /// Takes in what a language tag has after its language, script and region.
    fn add_extensions(&mut self, extensions: &Extensions) {
        for (key, value) in extensions.unicode.keywords.iter() {
            // A key alone, as in `en-u-kn`, turns its setting on.
            let value = if value.is_empty() {
                "true".to_owned()
            } else {
                value.to_string()
            };
            let key = key.to_string();
            self.settings.push(Setting { key, value });
        }

        // A value in the place of a key, as in `de-u-phonebk`, parses as an attribute or a variant.
        for attribute in extensions.unicode.attributes.iter() {
            self.ignored.push(attribute.to_string());
        }
        for variant in self.locale.id.variants.iter() {
            self.ignored.push(variant.to_string());
        }
        for other in &extensions.other {
            self.ignored.push(other.to_string());
        }
    }

    /// Takes in one of the parts after `@`, such as `collation=phonebook` or `latin`.
    fn add_modifier(&mut self, modifier: &str) {
        if let Some((key, value)) = modifier.split_once('=') {
            self.settings.push(Setting {
                key: to_ascii_word(KEYS, key).unwrap_or(key).to_owned(),
                value: to_ascii_word(VALUES, value).unwrap_or(value).to_owned(),
            });
        } else if let Some(script) = to_ascii_word(SCRIPTS, modifier) {
            let script = Script::try_from_str(script).expect("the table has only valid codes");
            self.locale.id.script = Some(script);
        } else if modifier != "euro" {
            // `@euro` only names the currency, so it draws no warning.
            self.ignored.push(modifier.to_owned());
        }
    }
}
