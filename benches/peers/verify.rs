//! Checks that mcharset does a workload's job, so that no wrong answer is timed.
//!
//! A filter that is applied to both sides of a comparison hides every fault in what it drops.
//! So where a peer's output differs from ours by design, only the peer's is adjusted. The one
//! exception is the three-level sort, whose order is then checked separately.

use std::path::Path;

use crate::shell::output_of;
use crate::table_a2;
use crate::workloads::{Expected, Workload};

/// Returns the reason if the workload's output is wrong, or if a peer does not run.
pub fn verify(folder: &Path, workload: &Workload) -> Result<(), String> {
    let ours = workload.our_command();

    // Every peer is compared, because any of them may be the fastest and so appear in the table.
    for peer in workload.peer_commands() {
        match workload.expected {
            Expected::PeersOutput | Expected::NoFault => same_output(folder, &ours, &peer)?,
            Expected::PeersOutputThrough(filter) => {
                let filter = workload.with_file(filter);
                same_output(folder, &ours, &format!("({peer}) | {filter}"))?;
            }
            Expected::PeersLinesInTableA2Order => {
                let in_byte_order = |command: &str| format!("({command}) | LC_ALL=C sort");
                same_output(folder, &in_byte_order(&ours), &in_byte_order(&peer))?;
            }
        }
    }

    match workload.expected {
        Expected::PeersOutput | Expected::PeersOutputThrough(_) => Ok(()),
        Expected::PeersLinesInTableA2Order => is_in_table_a2_order(folder, &ours),
        Expected::NoFault => finds_a_fault_at_the_end(folder, workload),
    }
}

fn same_output(folder: &Path, ours: &str, theirs: &str) -> Result<(), String> {
    let checksum = |command: &str| output_of(folder, &format!("({command}) | cksum"));
    if checksum(ours)? != checksum(theirs)? {
        return Err(format!("the output differs from that of: {theirs}"));
    }
    Ok(())
}

fn is_in_table_a2_order(folder: &Path, command: &str) -> Result<(), String> {
    match table_a2::first_disorder(&output_of(folder, command)?) {
        Some((line, next)) => Err(format!("{line:?} is wrongly sorted before {next:?}")),
        None => Ok(()),
    }
}

/// Gives the command a copy of its file with a last line that Latin-1 cannot hold. On the sound
/// file it prints nothing, and so would a command that read nothing.
fn finds_a_fault_at_the_end(folder: &Path, workload: &Workload) -> Result<(), String> {
    let file = workload.file;
    let arguments = workload.arguments.replace("$FILE", "faulty");
    let script = format!(
        r#"trap 'rm faulty' EXIT
        (cat {file}; echo €) >faulty
        report=$("$MCHARSET" {arguments})
        [[ $? == 1 && $report == "faulty:$(($(wc -l <faulty))):1: U+20AC"* ]]"#
    );
    match output_of(folder, &script) {
        Ok(_) => Ok(()),
        Err(_) => Err("a fault in the last line is not reported".to_owned()),
    }
}
