//! Times mcharset beside its peers: `cargo bench`, or `cargo bench -- WORD` for the workloads whose
//! names hold WORD. `growth` is a table of its own. `.ci/install-peers` installs the peers and the corpus's sources.

mod corpus;
mod growth;
mod workloads;

use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use workloads::{WORKLOADS, Workload};

const ROUNDS: usize = 7;

fn shell(folder: &Path, line: &str) -> Command {
    let mut command = Command::new("bash");
    command
        .args([
            "-o",
            "pipefail",
            "-c",
            &format!(r#"gtm() {{ bash "$BENCHES/../../tests/peers/gtm" "$@"; }}; {line}"#),
        ])
        .current_dir(folder)
        .stderr(Stdio::null());
    command.env("MCHARSET", env!("CARGO_BIN_EXE_mcharset")).env(
        "BENCHES",
        concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers"),
    );
    command
}

fn milliseconds(folder: &Path, line: &str) -> f64 {
    let start = Instant::now();
    assert!(
        shell(folder, line)
            .stdout(Stdio::null())
            .status()
            .is_ok_and(|status| status.success()),
        "failed: {line}"
    );
    start.elapsed().as_secs_f64() * 1e3
}

/// A row of the table, unless our output differs from the first peer's.
fn measure(folder: &Path, workload: &Workload) -> Option<String> {
    let ours = format!("\"$MCHARSET\" {}", workload.arguments);
    let lines: Vec<String> = [&ours, "cat $FILE"]
        .iter()
        .chain(workload.peers)
        .map(|line| line.replace("$FILE", workload.file))
        .collect();
    let digest = |line: &str| {
        shell(folder, &format!("({line}) | {} | cksum", workload.compared))
            .output()
            .ok()
    };
    digest(&lines[0])
        .filter(|ours| ours.status.success() && Some(ours) == digest(&lines[2]).as_ref())?;

    // Rounds take the commands in turn, so that a busy spell slows them all alike.
    let rounds: Vec<Vec<f64>> = (0..ROUNDS)
        .map(|_| {
            lines
                .iter()
                .map(|line| milliseconds(folder, line))
                .collect()
        })
        .collect();
    let median = |command: usize| {
        let mut times: Vec<f64> = rounds.iter().map(|round| round[command]).collect();
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    };
    let fastest = (2..lines.len()).min_by(|&one, &other| median(one).total_cmp(&median(other)))?;
    let peer = lines[fastest].split(' ').find(|word| !word.contains('='))?;
    let (own, reading, theirs) = (median(0), median(1), median(fastest));
    let to_reading = if workload.file == "/dev/null" {
        String::new()
    } else {
        format!("{:.1}x", own / reading)
    };
    Some(format!(
        "| {} | {own:.0} ms | {peer} {theirs:.0} ms | {:.1}x | {to_reading} |",
        workload.name,
        theirs / own
    ))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let word = arguments
        .iter()
        .find(|argument| !argument.starts_with('-'))
        .map_or("", String::as_str);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("corpus");
    if word == "growth" {
        growth::print_table(&folder);
        return ExitCode::SUCCESS;
    }
    let mut status = ExitCode::SUCCESS;
    println!(
        "| Workload | mcharset | Fastest peer | Speed-up | Time over `cat`'s |\n|---|--:|--:|--:|--:|"
    );
    for workload in WORKLOADS
        .iter()
        .filter(|workload| workload.name.contains(word))
    {
        corpus::make(&folder, workload.file);
        let row = measure(&folder, workload).unwrap_or_else(|| {
            status = ExitCode::FAILURE;
            format!(
                "| {} | wrong output, or a peer is missing | | | |",
                workload.name
            )
        });
        println!("{row}");
    }
    status
}
