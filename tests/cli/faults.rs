//! Signals, full disks and other faults of the system.
//!
//! Whatever goes wrong, either the old file or the new one is whole, the exit status is true,
//! and no temporary file is left behind.

#![cfg(target_os = "linux")]

use std::fs::{self, Metadata};
use std::io::{Read, Write};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::{Duration, Instant};

use libc::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

use crate::support::{BINARY, Folder, run};

const SIGNALS: [i32; 4] = [SIGHUP, SIGINT, SIGTERM, SIGKILL];

/// With these options and [`STALL_ROUTINE`] in `S.m`, a command runs for ever on the line `stop`.
const STALL: [&str; 6] = [
    "-R",
    ".",
    "--expr",
    "$$STALL^S(X)",
    "--max-steps",
    "999999999999999",
];
const STALL_ROUTINE: &str = "STALL(x) for  quit:x'=\"stop\"\n quit x\n";

/// Returns lines that are all different and in no order.
fn lines(count: u32) -> String {
    (0..count)
        .map(|number| format!("line {}\n", number.wrapping_mul(2_654_435_761)))
        .collect()
}

/// Tells whether this process ignores `signal`. Bit 0 of the kernel's mask is signal 1.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))
        .unwrap();
    u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
}

/// Waits until `child` has written to a file that has no name, and returns that file's metadata.
fn wait_for_unnamed_file(child: &Child) -> Metadata {
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(60) {
        let descriptors = fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap();
        // A descriptor may close at any moment, so one that cannot be read is passed over.
        for descriptor in descriptors.flatten() {
            if let Ok(file) = fs::metadata(descriptor.path())
                && file.is_file()
                && file.nlink() == 0
                && file.len() > 0
            {
                return file;
            }
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    panic!("no temporary file appeared");
}

#[test]
fn a_signal_in_the_middle_leaves_the_old_file_and_nothing_else() {
    let old = lines(40_000) + "stop\n";
    let jobs: [&[&str]; 4] = [
        &["translate", "--in-place=.bak", "f"],
        &["translate", "f", "-o", "f"],
        &["translate", "f", "-o", "new"],
        &["sort", "-S64K", "-T.", "--in-place", "f"],
    ];
    for job in jobs {
        for signal in SIGNALS {
            // mcharset inherits the signals that the tests ignore, as they do under nohup.
            let signal = if is_ignored(signal) { SIGKILL } else { signal };
            let folder = Folder::new().with("f", &old).with("S.m", STALL_ROUTINE);
            let mut child = folder.spawn(&[job, &STALL].concat());
            wait_for_unnamed_file(&child);

            run(&format!("kill -{signal} {}", child.id()), "").exits(0);
            assert_eq!(child.wait().unwrap().signal(), Some(signal));
            assert_eq!(folder.names(), ["S.m", "f"], "{job:?}");
            assert_eq!(folder.read("f"), old.as_bytes(), "{job:?}");
        }
    }
}

#[test]
fn a_temporary_file_is_no_more_readable_than_its_target() {
    for job in [
        &["translate", "--in-place", "f"][..],
        &["sort", "-S64K", "-T.", "f"],
    ] {
        let folder = Folder::new()
            .with("f", lines(40_000) + "stop\n")
            .with("S.m", STALL_ROUTINE);
        folder.run("chmod 600 f", "").exits(0);
        let mut child = folder.spawn(&[job, &STALL].concat());
        let mode = wait_for_unnamed_file(&child).mode();
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(mode & 0o077, 0, "{job:?}");
    }
}

#[test]
fn a_full_disk_replaces_nothing() {
    let nodes: String = (0..200_000)
        .map(|number| format!("^A(\"a long key, é, number {number}\")=1\n"))
        .collect();
    let folder = Folder::new()
        .with("f", lines(200_000))
        .with("zwr", format!("l UTF-8\n1:00 ZWR\n{nodes}"));
    for (job, cause) in [
        ("translate --in-place=.bak f", "cannot write f"),
        ("sort f -o f", "cannot write f"),
        ("sort -S 100K -T . f -o /dev/null", "-T names another"),
        ("translate zwr -o /dev/null", "TMPDIR names another"),
        (
            "translate -f auto -o /dev/null < <(cat f f)",
            "TMPDIR names another",
        ),
    ] {
        folder
            .run(
                &format!("trap '' XFSZ; ulimit -f 500; TMPDIR=. mcharset {job}"),
                "",
            )
            .exits(2)
            .says(&[cause]);
        assert_eq!(folder.names(), ["f", "zwr"]);
        assert_eq!(folder.read("f"), lines(200_000).into_bytes());
    }
}

/// A job for each command that writes to standard output.
const PRINTERS: [&str; 8] = [
    "translate f",
    "sort f",
    "match .E f",
    "check -t ascii f",
    "detect f",
    "eval 1",
    "list",
    "run -c 'for  write 1,!'",
];

#[test]
fn every_command_reports_a_full_output() {
    let folder = Folder::new().with("f", "é\n");
    for job in PRINTERS {
        folder
            .run(&format!("mcharset {job} >/dev/full"), "")
            .exits(2)
            .says(&["No space"]);
    }
}

#[test]
fn every_command_ends_quietly_at_a_closed_pipe() {
    let folder = Folder::new().with("f", "é\n".repeat(500_000));
    for job in PRINTERS {
        // `check` has found a fault before its pipe closes.
        let status = if job.starts_with("check") { 1 } else { 0 };
        folder
            .run(&format!("mcharset {job} | head -c1 >/dev/null"), "")
            .exits(status)
            .quietly();
    }
}

#[test]
fn a_read_error_is_trouble_and_replaces_nothing() {
    let folder = Folder::new().with("f", "old\n");
    for job in [
        "translate -o f",
        "sort -o f",
        "match .E",
        "check",
        "detect",
        "eval 1 --load",
    ] {
        // Reading /proc/self/mem fails at once, as the first page of memory is never mapped.
        folder
            .run(&format!("mcharset {job} /proc/self/mem"), "")
            .exits(2)
            .says(&["Input/output error"]);
        folder
            .run(&format!("mcharset {job} ."), "")
            .exits(2)
            .says(&["directory"]);
    }
    assert_eq!(folder.names(), ["f"]);
    assert_eq!(folder.read("f"), b"old\n");
}

#[test]
fn an_input_that_shrinks_is_trouble() {
    for job in [
        &["translate"][..],
        &["sort", "--emit-keys"],
        &["check", "-t", "ascii"],
    ] {
        let folder = Folder::new().with("f", "é, and a line that is long enough\n".repeat(500_000));
        let mut child = folder.spawn(&[job, &["-j2", "f"]].concat());
        // It cannot get far while its output waits to be read.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        fs::File::create(folder.path("f"))
            .unwrap()
            .write_all(b"short\n")
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{job:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("shrank"));
    }
}

#[test]
fn what_may_not_be_written_is_left_alone() {
    let folder = Folder::new()
        .with("locked/f", "b\na\n")
        .with("open/f", "b\na\n");
    // Permissions do not bind root, so it becomes nobody, who may not reach the build's folder.
    let is_root = fs::metadata(folder.path("open")).unwrap().uid() == 0;
    let user = if is_root {
        "setpriv --reuid=65534 --regid=65534 --clear-groups"
    } else {
        ""
    };
    let set_up = format!(
        "cp '{BINARY}' copy; chmod 755 . copy; chmod 666 locked/f; \
         chmod 555 locked; chmod 777 open; chmod 444 open/f"
    );
    folder.run(&set_up, "").exits(0);
    for (job, cause) in [
        ("--in-place locked/f", "new file in locked"),
        ("open/f -o open/f", "open/f: Permission denied"),
    ] {
        folder
            .run(&format!("{user} ./copy sort {job}"), "")
            .exits(2)
            .says(&[cause]);
    }
    folder
        .run(
            "chmod 755 locked; cat locked/* open/*; ls -A locked open | wc -w",
            "",
        )
        .prints("b\na\nb\na\n4\n");
}

#[test]
fn links_and_fifos_are_what_they_were() {
    let folder = Folder::new().with("f", "b\na\n");
    folder
        .run(
            "ln f hard; ln -s f soft; mcharset sort --in-place soft; test -L soft && cat f hard",
            "",
        )
        .prints("a\nb\nb\na\n");
    folder
        .run(
            "ln -s gone dangling; mcharset sort f -o dangling; test -L dangling && cat gone",
            "",
        )
        .prints("a\nb\n");
    folder
        .run("ln -s loop loop; mcharset sort f -o loop", "")
        .exits(2)
        .says(&["loop"]);
    folder
        .run("mkfifo pipe; cat hard >pipe & mcharset sort pipe", "")
        .prints("a\nb\n");
    folder
        .run("mcharset sort --in-place pipe", "")
        .exits(2)
        .says(&["regular files"]);
}

#[test]
fn few_descriptors_are_enough_and_too_few_are_trouble() {
    let folder = Folder::new().with("f", lines(100_000));
    // Inherited descriptors are closed first, so that they do not use up the limit.
    let limited = |count: u32, job: &str| {
        format!(
            "for n in {{3..20}}; do eval \"exec $n>&-\"; done; ulimit -n {count}; mcharset {job}"
        )
    };
    let sorted = folder.run("mcharset sort f", "").exits(0).stdout;
    folder.run("split -l 500 f part-", "").exits(0);
    folder
        .run(&limited(10, "sort -S 32K -T . part-* -o sorted"), "")
        .prints("");
    assert_eq!(folder.read("sorted"), sorted);
    folder
        .run(&limited(10, "translate --in-place part-*"), "")
        .prints("");
    folder
        .run(&limited(4, "sort f -o f"), "")
        .exits(2)
        .says(&["Too many open files"]);
    assert_eq!(folder.read("f"), lines(100_000).into_bytes());
}
