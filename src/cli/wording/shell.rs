//! Commands that are printed for the user to paste into a shell.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::export::Format;
use crate::show::is_obeyed;
use crate::translate::{InvalidPolicy, TranslateOptions, UnmappablePolicy};

/// `word` as a shell reads it back, with nothing left bare that a terminal would obey.
pub(super) fn shell_word(word: &OsStr) -> String {
    let is_bare = |sign: char| sign.is_alphanumeric() || "-_./+,:@%".contains(sign);
    match word.to_str().filter(|word| !word.contains(is_obeyed)) {
        Some(word) if !word.is_empty() && word.chars().all(is_bare) => word.to_owned(),
        Some(word) => format!("'{}'", word.replace('\'', r"'\''")),
        None => format!("$'{}'", word.as_encoded_bytes().escape_ascii()),
    }
}

/// As [`shell_word`], and never taken for an option.
fn shell_path(path: &Path) -> String {
    let folder = if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        "."
    } else {
        ""
    };
    shell_word(Path::new(folder).join(path).as_os_str())
}

/// The command line for those of the `options` that advice ever holds. No `path` is standard input.
pub(in crate::cli) fn translate_command(options: &TranslateOptions, path: Option<&Path>) -> String {
    let word = |word: &str| Some(OsString::from(word));
    let format = match options.format {
        Format::Auto => None,
        Format::Text => word("text"),
        Format::Zwr => word("zwr"),
        Format::Go => word("go"),
        Format::Routines => word("ro"),
    };
    let unmappable = match options.unmappable {
        UnmappablePolicy::Transliterate => word("translit"),
        UnmappablePolicy::Escape => word("escape"),
        _ => None,
    };
    let invalid = match options.invalid {
        InvalidPolicy::Replace => word("replace"),
        InvalidPolicy::Escape => word("escape"),
        _ => None,
    };
    let mut valued = vec![
        ("-f", options.from.clone()),
        ("--fallback", options.fallback.clone()),
        ("-t", options.to.clone()),
        (
            "--from-records",
            options.from_records.map(|length| length.to_string().into()),
        ),
        ("--format", format),
        ("--invalid", invalid),
        ("--unmappable", unmappable),
        ("--newline", options.newline.and(word("lf"))),
    ];
    valued.extend(
        options
            .skip_globals
            .iter()
            .map(|global| ("--skip-global", Some(global.into()))),
    );
    valued.extend(
        options
            .routines
            .iter()
            .map(|folder| ("--routines", Some(folder.into()))),
    );

    let mut words = vec!["mcharset translate".to_owned()];
    for (flag, value) in valued {
        if let Some(value) = value {
            words.push(format!("{flag} {}", shell_word(&value)));
        }
    }
    for (old, new) in &options.map {
        words.push(format!(
            "--map {} {}",
            shell_word(old.as_ref()),
            shell_word(new.as_ref())
        ));
    }
    if options.repair {
        words.push("--repair".to_owned());
    }
    if options.no_lists {
        words.push("--no-lists".to_owned());
    }
    words.extend(path.map(shell_path));
    words.join(" ")
}
