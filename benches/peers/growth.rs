//! How time and memory grow: each command on its usual file, on ten copies of it, and on it as one line.

use std::path::Path;

use crate::{corpus, shell};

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

/// The least time of three runs, with that run's peak memory.
fn measure(folder: &Path, arguments: &str, file: &str) -> String {
    let line = format!(
        r#"/usr/bin/time -qf '%e %M' -o usage "$MCHARSET" {arguments} {file} >/dev/null; (($? < 2)) && cat usage"#
    );
    let run = |_| {
        let usage = String::from_utf8(shell(folder, &line).output().ok()?.stdout).ok()?;
        let (seconds, kibibytes) = usage.trim().split_once(' ')?;
        Some((seconds.parse::<f64>().ok()?, kibibytes.parse::<u64>().ok()?))
    };
    let least = (0..3)
        .filter_map(run)
        .min_by(|one, other| one.0.total_cmp(&other.0));
    least.map_or("failed".to_owned(), |(seconds, kibibytes)| {
        format!("{seconds:.2} s, {} MB", kibibytes >> 10)
    })
}

pub fn print_table(folder: &Path) {
    println!("| Command | File | As it is | Ten copies | As one line |\n|---|---|--:|--:|--:|");
    for &(arguments, file) in JOBS {
        corpus::make(folder, file);
        let (header, one_line) = if file.starts_with("nodes") {
            (
                2,
                format!(r#"head -2 {file}; printf '^A="'; tr -d '\n"' <{file}; echo '"'"#),
            )
        } else {
            (0, format!(r"tr '\n' ' ' <{file}"))
        };
        let copies = format!(
            "head -{header} {file}; for copy in {{1..10}}; do tail -n +{} {file}; done",
            header + 1
        );
        assert!(
            shell(folder, &format!("({copies}) >copies; ({one_line}) >line"))
                .status()
                .is_ok_and(|status| status.success())
        );
        let [usual, copies, line] =
            [file, "copies", "line"].map(|file| measure(folder, arguments, file));
        println!("| `{arguments}` | {file} | {usual} | {copies} | {line} |");
    }
    assert!(shell(folder, "rm copies line usage").status().is_ok());
}
