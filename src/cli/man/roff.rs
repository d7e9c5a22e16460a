//! Writes and tidies roff, the source language of manual pages.
//!
//! In roff, a line that begins with `.` or `'` is a request, such as `.SH` for a section. Other
//! lines are text, which the formatter joins and fills unless `.nf` has turned that off.

/// The most bytes in a line of text, where it can be broken.
const MAX_LINE_LENGTH: usize = 78;

/// Returns clap_mangen's `roff` without the faults of style that `mandoc -T lint` finds in it.
pub(super) fn tidy(roff: &str) -> String {
    let roff = escape_non_ascii(roff).replace(".br\n\n.br\n", ".sp\n");
    let mut tidied = String::new();
    let mut previous_line = "";
    for line in roff.lines().map(str::trim_end) {
        let is_request = line.starts_with('.');
        // The line after `.TP` is the tag of a paragraph, and must stay whole.
        let is_tag = previous_line == ".TP";
        if is_request || is_tag {
            tidied += line;
        } else {
            tidied += &wrap(line);
        }
        tidied.push('\n');
        previous_line = line;
    }
    tidied
}

/// Makes a section of each paragraph of `after_help` that begins with a heading, such as
/// `Examples:`. Its lines are kept as they are broken. Other paragraphs are left out.
pub(super) fn sections(after_help: &str) -> String {
    let mut roff = String::new();
    for paragraph in after_help.split("\n\n") {
        let Some((heading, body)) = paragraph.split_once(":\n") else {
            continue;
        };
        roff += &format!(".SH {}\n.nf\n", heading.to_uppercase());
        for line in body.lines() {
            roff += &literal_line(line.trim_start());
        }
        roff += ".fi\n";
    }
    escape_non_ascii(&roff)
}

/// A line that is shown exactly as `text`, so that a command can be copied from the page.
fn literal_line(text: &str) -> String {
    let escaped = text
        .replace('\\', r"\e")
        .replace('-', r"\-")
        .replace('\'', r"\(aq");
    // `\&` prints nothing, and keeps the line from being taken for a request.
    format!("\\&{escaped}\n")
}

/// Writes `é` as `\[u00E9]`, which every formatter reads alike, whatever encoding it expects.
fn escape_non_ascii(roff: &str) -> String {
    let mut escaped = String::new();
    for character in roff.chars() {
        if character.is_ascii() {
            escaped.push(character);
        } else {
            escaped += &format!("\\[u{:04X}]", u32::from(character));
        }
    }
    escaped
}

/// Breaks a line of text at spaces, so that the pieces fit [`MAX_LINE_LENGTH`].
fn wrap(line: &str) -> String {
    let mut wrapped = String::new();
    let mut rest = line;
    while rest.len() > MAX_LINE_LENGTH
        && let Some(space) = best_break(rest)
    {
        wrapped += &rest[..space];
        wrapped.push('\n');
        rest = &rest[space + 1..];
    }
    wrapped + rest
}

/// The last space to break `line` at that leaves a piece that fits, or failing that the first.
fn best_break(line: &str) -> Option<usize> {
    let mut breaks = line
        .match_indices(' ')
        .map(|(space, _)| space)
        .filter(|&space| can_break_at(line, space));
    let first = breaks.next()?;
    let last_that_fits = breaks.take_while(|&space| space <= MAX_LINE_LENGTH).last();
    Some(last_that_fits.unwrap_or(first))
}

/// A break must not split an escaped space or a run of spaces, or make the next line a request.
fn can_break_at(line: &str, space: usize) -> bool {
    !line[..space].ends_with([' ', '\\']) && !line[space + 1..].starts_with([' ', '.', '\''])
}
