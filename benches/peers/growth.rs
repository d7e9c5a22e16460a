//! How time and memory grow: each command runs on its usual file, on ten copies of it, and on the
//! same text as one line.

use std::path::Path;

use crate::corpus;
use crate::shell::output_of;

/// Arguments, and the file that they are given.
const JOBS: &[(&str, &str)] = &[
    ("translate -f latin1", "prose.latin1"),
    ("translate --repair --normalize nfd", "prose.utf-8"),
    ("translate -f auto", "prose.latin1"),
    ("translate -f cp1252", "nodes.latin1"),
    ("check -t latin1", "prose.utf-8"),
    ("detect", "prose.latin1"),
    ("match -c .E1N", "records.utf-8"),
    ("sort -p ISO-8859-USA", "names.utf-8"),
    ("sort -p ASCII -S 64M", "names.utf-8"),
    ("sort -p M", "nodes.latin1"),
];

/// What one run of a command took.
struct Usage {
    seconds: f64,
    peak_kibibytes: u64,
}

/// Returns `None` if the command ends in trouble. Status 1 is an answer, such as "no match".
fn run_once(folder: &Path, arguments: &str, file: &str) -> Option<Usage> {
    let script = format!(
        r#"/usr/bin/time -qf '%e %M' -o usage "$MCHARSET" {arguments} {file} >/dev/null
        (($? < 2)) && cat usage"#
    );
    let printed = output_of(folder, &script).ok()?;
    let (seconds, kibibytes) = printed.trim().split_once(' ')?;
    Some(Usage {
        seconds: seconds.parse().ok()?,
        peak_kibibytes: kibibytes.parse().ok()?,
    })
}

/// Returns a cell of the table: the least time of three runs, with that run's peak memory.
fn measure(folder: &Path, arguments: &str, file: &str) -> String {
    let fastest = (0..3)
        .filter_map(|_| run_once(folder, arguments, file))
        .min_by(|one, other| one.seconds.total_cmp(&other.seconds));
    match fastest {
        Some(usage) => format!("{:.2} s, {} MB", usage.seconds, usage.peak_kibibytes / 1024),
        None => "failed".to_owned(),
    }
}

/// Writes ten copies of `file` to `copies`, and its text as one line to `line`.
/// An export stays an export: it keeps one header, and its one line is a node.
fn write_variants(folder: &Path, file: &str) {
    let is_export = file.starts_with("nodes");
    let header_lines = if is_export { 2 } else { 0 };
    let copies = format!(
        "head -{header_lines} {file}; for copy in {{1..10}}; do tail -n +{} {file}; done",
        header_lines + 1
    );
    let one_line = if is_export {
        format!(r#"head -2 {file}; printf '^A="'; tr -d '\n"' <{file}; echo '"'"#)
    } else {
        format!(r"tr '\n' ' ' <{file}")
    };
    output_of(folder, &format!("({copies}) >copies; ({one_line}) >line"))
        .expect("the corpus can be written");
}

pub fn print_table(folder: &Path) {
    println!("| Command | File | As it is | Ten copies | As one line |\n|---|---|--:|--:|--:|");
    for &(arguments, file) in JOBS {
        corpus::make(folder, file);
        write_variants(folder, file);
        let [usual, copies, line] =
            [file, "copies", "line"].map(|file| measure(folder, arguments, file));
        println!("| `{arguments}` | {file} | {usual} | {copies} | {line} |");
    }
    output_of(folder, "rm copies line usage").expect("the files can be removed");
}
