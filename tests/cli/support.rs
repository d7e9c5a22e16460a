use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_mcharset");

/// An empty folder to run commands in.
pub struct Folder(TempDir);

pub struct Run {
    line: String,
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

/// Runs a line of bash in an empty folder.
pub fn run(line: &str, input: impl AsRef<[u8]>) -> Run {
    Folder::new().run(line, input)
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    pub fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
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
            .timeout(Duration::from_secs(120))
            .output()
            .unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Run {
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

impl Run {
    /// Succeeded, with exactly this output.
    #[track_caller]
    pub fn prints(self, expected: impl AsRef<[u8]>) -> Self {
        self.exits(0).wrote(expected)
    }

    #[track_caller]
    pub fn wrote(self, expected: impl AsRef<[u8]>) -> Self {
        let show = |bytes: &[u8]| {
            str::from_utf8(bytes).map_or(bytes.escape_ascii().to_string(), str::to_owned)
        };
        assert!(
            self.stdout == expected.as_ref(),
            "{}\n{:?}\nis not\n{:?}",
            self.line,
            show(&self.stdout),
            show(expected.as_ref())
        );
        self
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.line, self.stderr);
        self
    }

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

    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.stderr, "", "{}", self.line);
        self
    }

    pub fn text(self) -> String {
        String::from_utf8(self.stdout).unwrap()
    }
}
