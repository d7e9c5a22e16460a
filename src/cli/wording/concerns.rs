//! The words for warnings.

use super::files::{binary_format, container};
use super::phrases::{PLANNED, size, suggestion};
use super::profiles;
use super::remedies::flag;
use super::shell::shell_word;
use crate::diagnostic::{Concern, Outgrown, Setting};
use crate::show::{character_name, counted};

/// What a warning says, without its place and its remedies.
pub(super) fn concern(concern: &Concern) -> String {
    use Concern::*;
    match concern {
        // The input is not text, or is not in the encoding that it is read in.
        Container(found) => container(*found),
        BinaryFormat(found) => binary_format(*found),
        BinaryData => {
            "this has too many control codes for text, and is evidently binary data".to_owned()
        }
        OtherBom { bom, named } => {
            format!("it begins with the BOM of {bom}, so it is hardly {named}")
        }
        LooksLike { encoding } => {
            format!("this looks like {encoding}; if it is, pass -f {encoding}")
        }
        LooksEbcdic { named } => {
            format!("this looks like EBCDIC, which reading it as {named} garbles")
        }
        Utf8Garbled { named } => {
            format!("this is evidently UTF-8, which reading it as {named} garbles")
        }
        SomeUtf8Garbled { named } => {
            format!("some of this is UTF-8, which reading it as {named} garbles")
        }
        Utf8Misread { named } => format!("this is evidently UTF-8, and not {named}"),
        LineMixesEncodings { fallback } => {
            format!(
                "a line mixes UTF-8 with {fallback}, and reading all of it as {fallback} garbles \
                 the UTF-8"
            )
        }
        AlreadyConverted { to } => format!("it is evidently {to} already"),
        WindowsBytes { named, windows } => format!(
            "it has bytes from 0x80 to 0x9F, which are control codes in {named}; if they are \
             quotes and dashes, it is from Windows, so pass -f {windows}"
        ),

        // How the input is read.
        Detected { encoding } => format!("detected {encoding}"),
        ReadAsEvident { encoding } => {
            format!("this looks like {encoding}, and is read as that; -E names the encoding")
        }
        BadBytes { encoding, fallback } => {
            let reading = match fallback {
                Some(fallback) => format!("are read as {fallback}"),
                None => "their bad bytes are read one by one".to_owned(),
            };
            format!(
                "some lines are not valid {encoding}, and {reading}; -E names the input's encoding"
            )
        }
        LinesEndInReturns => "its lines end in CR alone, and are read so".to_owned(),
        EndsInsideCharacter => {
            "it ends in the middle of a character, which is filled out with zero bytes".to_owned()
        }
        LooksDoubleEncoded => {
            "some of it looks encoded twice, which translate --repair undoes".to_owned()
        }
        LooksLikeRecords { length } => {
            format!("it seems to be fixed records, which translate --from-records {length} reads")
        }
        RecordHasLineEnd { record } => format!(
            "record {record} has a line end in it, so it makes more than one line; the length may \
             be wrong, or --map '\\n' ' ' makes those blanks"
        ),
        LoneReturnsRewritten { count } => format!(
            "--newline made a line end of {} inside its lines, which end in LF or CRLF; \
             --from-newline {PLANNED}, so if a lone CR should end no line, first drop every CR \
             with \"mcharset translate --delete '\\r'\"",
            counted(*count, "lone CR")
        ),

        // Lines, fields and keys that are probably not what the user takes them for.
        RecordsReadAsLines { length } => {
            let of_length = length.map_or(String::new(), |length| format!(" of {length} bytes"));
            let length = length.map_or("N".to_owned(), |length| length.to_string());
            format!(
                "this seems to be fixed records{of_length}, which are not lines and so are not \
                 told apart; if they hold only text, 'mcharset translate --from-records {length}' \
                 makes lines of them"
            )
        }
        CsvRecordSpansLines => format!(
            "a quoted CSV field holds a line break, and reading by lines tears its record apart; \
             --csv {PLANNED}, so use a tool that reads CSV"
        ),
        CsvFieldIsQuoted => format!(
            "this is CSV with quoted fields, but -t keeps the quotes and splits at every \
             separator, even between them; --csv {PLANNED}, so use a tool that reads CSV"
        ),
        NoSeparator {
            separator,
            lines,
            likely,
        } => {
            format!(
                "{} the separator '{separator}'{}",
                no_line_has(*lines),
                other_separator(*likely)
            )
        }
        NoSuchField {
            field,
            lines,
            likely,
        } => {
            format!(
                "{} a field {field}, so the key is empty{}",
                no_line_has(*lines),
                other_separator(*likely)
            )
        }
        NonCanonicNumbers { canonic, other } => format!(
            "{other} is not a canonic number, so it sorts as a string, after numbers such as \
             {canonic}; -n sorts all by value, -p ASCII sorts all as text, and --numbers-first \
             keeps this order"
        ),
        DecimalComma {
            number,
            has_grouping_points,
            has_text_keys,
        } => {
            let expression = if *has_grouping_points {
                r#"$TRANSLATE(X,",.",".")"#
            } else {
                r#"$TRANSLATE(X,",",".")"#
            };
            format!(
                "-n reads {number} only as far as its comma; --decimal {PLANNED}, so for a \
                 decimal comma {}",
                rewrite_numbers(expression, *has_text_keys)
            )
        }
        GroupedDigits {
            number,
            has_text_keys,
        } => format!(
            "-n reads {number} only as far as its comma; --grouping or --decimal {PLANNED}, so \
             for a thousands separator {}",
            rewrite_numbers(r#"$TRANSLATE(X,",")"#, *has_text_keys)
        ),
        NoNumbers { lines, first_key } => format!(
            "{} a number at the start of its key, such as '{first_key}', so -n takes each for 0; \
             -k and -t pick the key",
            no_line_has(*lines)
        ),
        RepeatedHeader => "it begins with the first input's header, which --header keeps only \
                           there, so this copy is sorted among the data; take it off first"
            .to_owned(),

        // Exports.
        NodesWithoutHeader => "this looks like ZWR, but with no known header it is read as text; \
                               --format zwr reads it as nodes"
            .to_owned(),
        ExportLacksHeader => format!(
            "this export has no header, so 'mupip load' would take its first lines for one and \
             lose those nodes; --add-header {PLANNED}, so put the two header lines of another \
             extract before it, and convert that"
        ),
        ExportSearchedAsText => {
            "this export is searched as text; --format auto tests its values".to_owned()
        }
        MarkedAsUtf8 { named } => format!(
            "its header says that it is UTF-8, but it is read as {named}; if it is converted \
             already, leave out -f"
        ),
        UnmarkedUtf8 => "its header has no UTF-8 mark, but its data is UTF-8 and is read as that; \
                         -f names the encoding"
            .to_owned(),
        HeaderLeftOut => "its header is left out, as the output has one".to_owned(),
        LastValueMayBeCut => "its last value has no line end, so it may be truncated".to_owned(),
        LastRoutineMayBeCut => {
            "no empty line ends its last routine, so it may be truncated".to_owned()
        }
        Outgrown {
            part,
            size,
            limit,
            count,
        } => {
            let part = if *part == self::Outgrown::Key {
                "key"
            } else {
                "value"
            };
            let others = if *count > 1 {
                format!(", as do {} more", count - 1)
            } else {
                String::new()
            };
            format!("this {part} grows to {size} bytes, past GT.M's limit of {limit}{others}")
        }
        ListsConverted { count } => {
            format!(
                "converted {} item by item; --no-lists would read them as text",
                counted(*count, "$LIST value")
            )
        }
        NoSuchGlobal { name } => format!("--skip-global {name}: there is no such global"),
        LoadedBadBytes => "some strings are not UTF-8, and keep their bytes; convert it first \
                           with 'mcharset translate', or name its set with -p"
            .to_owned(),
        NoNodes => "it has no nodes".to_owned(),
        OnlyForExports(setting) => format!(
            "{} has no effect, as this is read as text; if it is an export, --format names its \
             kind",
            flag(*setting)
        ),

        // Options, profiles and routines.
        OverriddenByKeys(Setting::Reverse) => "-r reverses no key, as each has letters of its \
                                               own; add r to them, as in -k2,2nr"
            .to_owned(),
        OverriddenByKeys(setting) => {
            format!(
                "{} has no effect, as each key has letters of its own; add its letter to them",
                flag(*setting)
            )
        }
        UnusedByNumbers(setting) => format!(
            "{} has no effect, as every key is compared as a number",
            flag(*setting)
        ),
        SeparatorWithoutKeys => {
            "-t has no effect without -k, so whole lines are compared".to_owned()
        }
        KeyIsAlwaysEmpty { key } => {
            format!("-k {key} ends before it begins, so it is empty in every line")
        }
        SortMemoryCut { bytes } => {
            format!(
                "-S asks for more than half of the memory that is allowed, so {} is used",
                size(*bytes)
            )
        }
        ThreadsCut { asked, used } => {
            format!(
                "-j {asked} is more than the limits on memory and threads allow, so it is taken \
                 as -j {used}"
            )
        }
        UnknownLanguage {
            code,
            language: Some(language),
        } => format!(
            "--locale: '{code}' is no language that is known, so CLDR's root order is used; for \
             the country with that code, pass --locale {language}"
        ),
        UnknownLanguage {
            code,
            language: None,
        } => {
            format!("--locale: '{code}' is no language that is known, so CLDR's root order is used")
        }
        LocaleSettingIgnored { setting } => {
            format!("--locale: '{setting}' cannot be honoured, and is left out")
        }
        TrSyntaxInSet { setting, piece } => format!(
            "{} reads {piece} as plain characters, and not as tr does; write out the characters \
             that are meant",
            flag(*setting)
        ),
        MapIsShadowed { character } => format!(
            "--map has no effect on {}, as --delete, --keep or an earlier --map takes it first",
            character_name(*character)
        ),
        UndefinedPatternCode {
            profile,
            code,
            nearest,
        } => {
            format!(
                "profile {profile} has no pattern code {code}, so that matches nothing{}",
                suggestion(nearest)
            )
        }
        RoutineNotUtf8 => "this routine is not UTF-8, so its literals keep their bytes; 'mcharset \
                           detect' shows how to convert it"
            .to_owned(),
        CommentNotUtf8 { encoding } => format!(
            "this routine is read as UTF-8, but for the comments that are not, which are read as \
             {encoding}"
        ),
        NoBreakSpaces => {
            "the code has no-break spaces (U+00A0) outside its strings, which are read as spaces"
                .to_owned()
        }
        EncodingNote(words) => words.clone(),
        ProfileWarning(slip) => profiles::slip(slip),
    }
}

/// The advice to rewrite numbers with `--expr`. As `expression` rewrites the whole line, it is not
/// offered where it could make two keys of text equal.
fn rewrite_numbers(expression: &str, has_text_keys: bool) -> String {
    if has_text_keys {
        "add an --expr that rewrites that field alone, with $PIECE and $TRANSLATE".to_owned()
    } else {
        format!("add --expr '{expression}'")
    }
}

/// The start of a sentence about what is missing from the first so many `lines` of an input.
fn no_line_has(lines: usize) -> String {
    if lines == 1 {
        "its first line lacks".to_owned()
    } else {
        format!("none of its first {lines} lines has")
    }
}

/// The advice about `-t`, which names the `likely` separator if the lines have one in common.
fn other_separator(likely: Option<char>) -> String {
    match likely {
        Some('\t') => "; each has a tab, so try -t '\\t'".to_owned(),
        Some(separator) => format!(
            "; each has '{separator}', so try -t {}",
            shell_word(separator.to_string().as_ref())
        ),
        None => "; -t names the separator".to_owned(),
    }
}
