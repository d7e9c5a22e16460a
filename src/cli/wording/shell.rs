//! Writes commands for the user to paste into a shell.

use std::ffi::OsStr;
use std::path::Path;

use crate::export::Format;
use crate::show::is_terminal_control;
use crate::translate::{InvalidPolicy, TranslateOptions, UnmappablePolicy};

/// Quotes `word` so that a shell reads it back as it is. If it has a control code that a terminal
/// would obey, or is not UTF-8, it is written with escapes, as `$'a\x1b'`.
pub(super) fn shell_word(word: &OsStr) -> String {
    let needs_no_quotes =
        |character: char| character.is_alphanumeric() || "-_./+,:@%".contains(character);
    match word.to_str() {
        Some(text) if !text.contains(is_terminal_control) => {
            if !text.is_empty() && text.chars().all(needs_no_quotes) {
                text.to_owned()
            } else {
                format!("'{}'", text.replace('\'', r"'\''"))
            }
        }
        _ => format!("$'{}'", word.as_encoded_bytes().escape_ascii()),
    }
}

/// As [`shell_word`], but `-x` becomes `./-x`, so that it is not taken for an option.
fn shell_path(path: &Path) -> String {
    if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        shell_word(Path::new(".").join(path).as_os_str())
    } else {
        shell_word(path.as_os_str())
    }
}

/// The `mcharset translate` command for `options`, which reads the file at `path` or else standard
/// input. It spells only the options and values that the advice of `detect` and `check` can hold.
pub(in crate::cli) fn translate_command(options: &TranslateOptions, path: Option<&Path>) -> String {
    let mut words = vec!["mcharset translate".to_owned()];
    if let Some(from) = &options.from {
        words.push(option("-f", from));
    }
    if let Some(fallback) = &options.fallback {
        words.push(option("--fallback", fallback));
    }
    if let Some(to) = &options.to {
        words.push(option("-t", to));
    }
    if let Some(length) = options.from_records {
        words.push(option("--from-records", length.to_string()));
    }
    if let Some(format) = format_word(options.format) {
        words.push(option("--format", format));
    }
    if let Some(policy) = invalid_word(options.invalid) {
        words.push(option("--invalid", policy));
    }
    if let Some(policy) = unmappable_word(options.unmappable) {
        words.push(option("--unmappable", policy));
    }
    // Advice asks for no line end but LF.
    if options.newline.is_some() {
        words.push(option("--newline", "lf"));
    }
    for global in &options.skip_globals {
        words.push(option("--skip-global", global));
    }
    for folder in &options.routines {
        words.push(option("--routines", folder));
    }
    for table in &options.tables {
        words.push(option("--load", &table.path));
    }
    for (old, new) in &options.map {
        words.push(option("--map", old));
        words.push(shell_word(new.as_ref()));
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

fn option(flag: &str, value: impl AsRef<OsStr>) -> String {
    format!("{flag} {}", shell_word(value.as_ref()))
}

fn format_word(format: Format) -> Option<&'static str> {
    match format {
        Format::Auto => None,
        Format::Text => Some("text"),
        Format::Zwr => Some("zwr"),
        Format::Go => Some("go"),
        Format::Routines => Some("ro"),
    }
}

fn invalid_word(policy: InvalidPolicy) -> Option<&'static str> {
    match policy {
        InvalidPolicy::Replace => Some("replace"),
        InvalidPolicy::Escape => Some("escape"),
        _ => None,
    }
}

fn unmappable_word(policy: UnmappablePolicy) -> Option<&'static str> {
    match policy {
        UnmappablePolicy::Transliterate => Some("translit"),
        UnmappablePolicy::Escape => Some("escape"),
        _ => None,
    }
}
