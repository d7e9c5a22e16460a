//! Runs the cases in `tests/cases`, whose README describes their format.

mod format;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::support::{Folder, Outcome, readable};
use format::{Assertion, Case, File, Stream};

#[test]
fn every_case_passes() {
    let wanted = std::env::var("CASES").unwrap_or_default();
    let mut cases = Vec::new();
    let mut failures = Vec::new();
    for path in case_files() {
        let file_name = path.file_name().unwrap().to_string_lossy();
        match format::parse(&file_name, &fs::read_to_string(&path).unwrap()) {
            Ok(parsed) => cases.extend(parsed),
            Err(error) => failures.push(format!("tests/cases/{file_name}: {error}")),
        }
    }

    cases.retain(|case| format!("{}: {}", case.file_name, case.name).contains(&wanted));
    if cases.is_empty() {
        failures.push(format!("no case has {wanted:?} in its name"));
    }

    failures.par_extend(cases.par_iter().flat_map(run_case));
    assert!(failures.is_empty(), "\n{}\n", failures.join("\n\n"));
}

fn case_files() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("toml".as_ref()))
        .collect();
    paths.sort();
    paths
}

/// Runs every step, and returns a report for each assertion that fails.
fn run_case(case: &Case) -> Vec<String> {
    let folder = Folder::new();
    write_files(&folder, &case.files);

    let mut failures = Vec::new();
    for step in &case.steps {
        write_files(&folder, &step.files);
        let outcome = folder.run(&step.command, &step.stdin);
        for assertion in &step.assertions {
            if let Err(difference) = check(assertion, &outcome, &folder) {
                failures.push(format!(
                    "tests/cases/{}:{}: {}\n$ {}\n{difference}\n{}",
                    case.file_name, step.line_number, case.name, step.command, outcome.stderr
                ));
            }
        }
    }
    failures
}

fn write_files(folder: &Folder, files: &[File]) {
    for file in files {
        folder.write(&file.path, &file.content);
    }
}

fn check(assertion: &Assertion, outcome: &Outcome, folder: &Folder) -> Result<(), String> {
    let bytes_of = |stream: &Stream| match stream {
        Stream::Stdout => &outcome.stdout[..],
        Stream::Stderr => outcome.stderr.as_bytes(),
    };
    match assertion {
        Assertion::Status(expected) => match outcome.status {
            Some(status) if expected.contains(&status) => Ok(()),
            Some(status) => Err(format!("The status is {status}, not among {expected:?}")),
            None => Err("A signal ended the command".to_owned()),
        },
        Assertion::Equals(stream, expected) => {
            compare_bytes(&format!("{stream:?}"), bytes_of(stream), expected)
        }
        Assertion::Contains(stream, part) => {
            if memchr::memmem::find(bytes_of(stream), part).is_some() {
                return Ok(());
            }
            let whole = readable(bytes_of(stream));
            Err(format!("{stream:?} lacks {}: {whole}", readable(part)))
        }
        Assertion::FileAfter(file) => match fs::read(folder.path(&file.path)) {
            Ok(content) => compare_bytes(&file.path, &content, &file.content),
            Err(error) => Err(format!("{}: {error}", file.path)),
        },
        Assertion::FolderAfter(names) => {
            let found = folder.names();
            if found == *names {
                return Ok(());
            }
            Err(format!("The folder holds {found:?}, not {names:?}"))
        }
    }
}

fn compare_bytes(what: &str, found: &[u8], expected: &[u8]) -> Result<(), String> {
    if found == expected {
        return Ok(());
    }
    let found = readable(found);
    Err(format!("{what} is\n{found}\nnot\n{}", readable(expected)))
}

/// Reads a file of one case that has these keys beside its name and command.
fn parse_one(keys: &str) -> Result<Vec<Case>, String> {
    let source = format!("[[case]]\nname = 'n'\nrun = 'echo a | tee f'\n{keys}");
    format::parse("test.toml", &source)
}

#[test]
fn each_kind_of_assertion_can_fail() {
    for keys in [
        "status = 1",
        "status = [1, 2]",
        "stdout = 'a'",
        "stderr = 'a'",
        "stdout-has = ['a', 'b']",
        "stderr-has = ['a']",
        "files-after.f = 'b'",
        "files-after.missing = ''",
        "folder-after = []",
    ] {
        let failures = run_case(&parse_one(keys).unwrap()[0]);
        assert_eq!(failures.len(), 1, "{keys}");
        assert!(failures[0].starts_with("tests/cases/test.toml:3: n\n"));
    }
}

#[test]
fn a_slip_in_a_case_is_rejected() {
    for (keys, complaint) in [
        ("", "asserts nothing"),
        ("files-after = {}", "asserts nothing"),
        ("status = 0\nstdot = ''", "unknown key 'stdot'"),
        ("status = 0\n[[cases]]", "unknown key 'cases'"),
        ("[[case.step]]\nrun = ':'\nstatus = 0", "unknown key 'run'"),
        ("status = '0'", "expected an exit status"),
        ("status = []", "must not be empty"),
        ("stderr-has = []", "must not be empty"),
        ("stderr-has = ['']", "must not be empty"),
        ("stdout = '<xE>'", "malformed escape"),
        ("stdout = '<xE9'", "malformed escape"),
        (
            "status = 0\n[[case]]\nname = 'n'\nrun = ':'\nstatus = 0",
            "two cases",
        ),
    ] {
        let error = parse_one(keys).err().expect(keys);
        assert!(error.contains(complaint), "{keys}: {error}");
    }
}
