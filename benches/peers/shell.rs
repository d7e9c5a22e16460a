//! Runs the benchmark's lines of bash.

use std::path::Path;
use std::process::{Command, Stdio};

/// Prepares `line` to run in `folder`, with its standard error discarded.
///
/// In the line, `$MCHARSET` is the program, `$BENCHES` is the folder of `LOADS.m`, and `gtm` runs
/// one of GT.M's programs.
pub fn shell(folder: &Path, line: &str) -> Command {
    let script = format!(r#"gtm() {{ bash "$BENCHES/../../tests/peers/gtm" "$@"; }}; {line}"#);
    let benches = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers");

    let mut command = Command::new("bash");
    command
        .args(["-o", "pipefail", "-c", &script])
        .current_dir(folder)
        .env("MCHARSET", env!("CARGO_BIN_EXE_mcharset"))
        .env("BENCHES", benches)
        .stderr(Stdio::null());
    command
}

/// Returns what `line` prints, or an error that names it if it fails.
pub fn output_of(folder: &Path, line: &str) -> Result<String, String> {
    let output = shell(folder, line).output().expect("bash is installed");
    if !output.status.success() {
        return Err(format!("failed: {line}"));
    }
    String::from_utf8(output.stdout).map_err(|_| format!("printed what is not UTF-8: {line}"))
}
