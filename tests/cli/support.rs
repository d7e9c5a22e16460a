//! Runs lines of bash in temporary folders, and asserts what comes of them.

use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mcharset");

/// How long a line may run before it is taken to hang.
const TIMEOUT: Duration = Duration::from_secs(120);

/// A temporary folder to run commands in. It starts empty.
pub struct Folder(TempDir);

/// What came of a line of bash. Each assertion returns it, so that assertions can be chained.
pub struct Outcome {
    line: String,
    /// This is `None` if a signal ended the shell.
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

/// Runs a line of bash in an empty folder.
pub fn run(line: &str, input: impl AsRef<[u8]>) -> Outcome {
    Folder::new().run(line, input)
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Adds a file to the folder.
    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    /// Writes a file, and makes any folders on its path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Returns the sorted names of all that is in the folder.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    /// Runs a line of bash, with `pipefail` set and the built `mcharset` first on `PATH`.
    pub fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        let programs = Path::new(BINARY).parent().unwrap().display();
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", line])
            .env(
                "PATH",
                format!("{programs}:{}", std::env::var("PATH").unwrap()),
            )
            .env_remove("MCHARSET_PATH")
            .current_dir(&self.0)
            .write_stdin(input.as_ref())
            .timeout(TIMEOUT)
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Outcome {
            line: line.to_owned(),
            status: output.status.code(),
            stdout: output.stdout,
            stderr,
        }
    }

    /// Starts mcharset with all three streams piped.
    pub fn spawn(&self, arguments: &[&str]) -> Child {
        let mut command = std::process::Command::new(BINARY);
        command
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.spawn().unwrap()
    }
}

impl Outcome {
    /// Asserts status 0 and exactly this standard output.
    #[track_caller]
    pub fn prints(self, expected: impl AsRef<[u8]>) -> Self {
        self.exits(0).wrote(expected)
    }

    /// Asserts exactly this standard output, whatever the status.
    #[track_caller]
    pub fn wrote(self, expected: impl AsRef<[u8]>) -> Self {
        assert!(
            self.stdout == expected.as_ref(),
            "{}\n{}\nis not\n{}",
            self.line,
            readable(&self.stdout),
            readable(expected.as_ref())
        );
        self
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.line, self.stderr);
        self
    }

    /// Asserts that each of `parts` is somewhere in standard error.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        for part in parts {
            assert!(
                self.stderr.contains(part),
                "{}\n{part:?} is not in\n{}",
                self.line,
                self.stderr
            );
        }
        self
    }

    /// Asserts that standard error is empty.
    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.stderr, "", "{}", self.line);
        self
    }

    /// Returns standard output, which must be UTF-8.
    pub fn text(self) -> String {
        String::from_utf8(self.stdout).unwrap()
    }
}

/// Quotes bytes for a failure's message, as text if they are UTF-8.
pub fn readable(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}
