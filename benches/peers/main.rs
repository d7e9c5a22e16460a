//! Times mcharset beside its peers, which are other programs that do the same jobs.
//!
//! `cargo bench --bench peers` runs every workload. After `--`, a word selects the workloads whose
//! names hold it, `--verify` checks their outputs without timing them, and `growth` prints a table
//! of its own. `.ci/install-peers` installs the peers and the corpus's sources.

mod corpus;
mod growth;
mod shell;
#[path = "../../tests/cli/table_a2.rs"]
mod table_a2;
mod verify;
mod workloads;

use std::path::Path;
use std::process::{ExitCode, Stdio};
use std::time::Instant;

use shell::shell;
use workloads::{NO_FILE, WORKLOADS, Workload};

/// How often each command is timed. The number is odd so that the median is one of the times.
const ROUNDS: usize = 7;

fn milliseconds(folder: &Path, command: &str) -> f64 {
    let start = Instant::now();
    let status = shell(folder, command).stdout(Stdio::null()).status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "failed: {command}"
    );
    start.elapsed().as_secs_f64() * 1e3
}

/// Returns each command's median time in milliseconds.
fn median_times(folder: &Path, commands: &[String]) -> Vec<f64> {
    // A round takes the commands in turn, so that a busy spell slows them all alike.
    let mut times = vec![Vec::new(); commands.len()];
    for _ in 0..ROUNDS {
        for (command, its_times) in commands.iter().zip(&mut times) {
            its_times.push(milliseconds(folder, command));
        }
    }
    times.into_iter().map(median).collect()
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// Returns the first word of `command` that does not set a variable.
fn program_name(command: &str) -> &str {
    let name = command.split(' ').find(|word| !word.contains('='));
    name.expect("a peer's command names a program")
}

/// Times a workload, and returns its row of the table.
fn timed_row(folder: &Path, workload: &Workload) -> String {
    let peers = workload.peer_commands();
    let mut commands = vec![workload.our_command(), workload.with_file("cat $FILE")];
    commands.extend(peers.clone());

    let times = median_times(folder, &commands);
    let our_time = times[0];
    let cat_time = times[1];
    let (peer, peer_time) = peers
        .iter()
        .zip(&times[2..])
        .min_by(|(_, one), (_, other)| one.total_cmp(other))
        .expect("a workload has a peer");

    let over_cat = if workload.file == NO_FILE {
        String::new()
    } else {
        format!("{:.1}x", our_time / cat_time)
    };
    format!(
        "| {} | {our_time:.0} ms | {} {peer_time:.0} ms | {:.1}x | {over_cat} |",
        workload.name,
        program_name(peer),
        peer_time / our_time
    )
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has_flag = |flag: &str| arguments.iter().any(|argument| argument == flag);
    // `cargo test --all-targets` runs this too, without the flag.
    if !has_flag("--bench") {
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

    let is_timed = !has_flag("--verify");
    if is_timed {
        println!("| Workload | mcharset | Fastest peer | Speed-up | Time over `cat`'s |");
        println!("|---|--:|--:|--:|--:|");
    }
    let mut status = ExitCode::SUCCESS;
    for workload in WORKLOADS {
        let name = workload.name;
        if !name.contains(word) {
            continue;
        }
        corpus::make(&folder, workload.file);
        match verify::verify(&folder, workload) {
            Ok(()) if is_timed => println!("{}", timed_row(&folder, workload)),
            Ok(()) => println!("{name}: right"),
            Err(reason) => {
                status = ExitCode::FAILURE;
                eprintln!("{name}: {reason}");
                if is_timed {
                    println!("| {name} | wrong output, or a peer is missing | | | |");
                }
            }
        }
    }
    status
}
