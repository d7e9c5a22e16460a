//! Faults of the system that only strace can bring about, and calls that only it can see.

use crate::support::Folder;

/// Makes the folder `d` seem to be on a file system that has no files without names.
const NO_UNNAMED_FILES: &str =
    "strace -f -o log -P d -e trace=openat -e inject=openat:error=EOPNOTSUPP:when=1";

#[test]
fn an_error_at_close_fails_every_command() {
    let folder = Folder::new().with("f", "b\né\n").with("out", "");
    let fail_close = "strace -f -o /dev/null -P $PWD/out -e inject=close:error=EDQUOT";
    for job in [
        "translate f",
        "sort f",
        "match .E f",
        "check -t ascii f",
        "detect f",
        "eval 1",
        "run -c 'write 1 zhalt 3'",
        "list",
        "--help",
    ] {
        folder
            .run(&format!("{fail_close} mcharset {job} >out"), "")
            .exits(2)
            .says(&["standard output", "quota"]);
    }
}

#[test]
fn an_error_at_close_or_sync_replaces_nothing() {
    let folder = Folder::new().with("d/f", "b\na\n");
    // The new file is the last to be closed before it is renamed. A first run counts the calls of
    // `close` up to there, so that the second can make just that one fail.
    let count = "strace -o log -e trace=close,rename,renameat,renameat2 \
                 mcharset sort -j1 d/f -o d/f; \
                 printf 'b\\na\\n' >d/f; n=$(sed '/rename/q' log | grep -c close)";
    for fault in ["close:error=EIO:when=$n", "fsync:error=EIO"] {
        let job = format!("{count}; strace -o log -e inject={fault} mcharset sort -j1 d/f -o d/f");
        folder
            .run(&job, "")
            .exits(2)
            .says(&["cannot write d/f", "Input/output error"]);
        folder.run("ls -A d; cat d/f", "").prints("f\nb\na\n");
    }
}

#[test]
fn a_replaced_file_is_synced_and_then_its_folder() {
    let job = "strace -f -y -o log -e trace=fsync,rename,renameat,renameat2 \
               mcharset sort --in-place d/f; \
               grep -oE 'rename|fsync|/d>' log | paste -sd' '";
    Folder::new()
        .with("d/f", "b\na\n")
        .run(job, "")
        .prints("fsync rename fsync /d>\n");
}

#[test]
fn a_signal_removes_a_named_temporary_file_with_no_thread_to_help() {
    for signal in ["TERM", "USR1", "ALRM"] {
        // While the job waits for input, `d` has two files and the job has one thread.
        // After the signal, only the old file is left.
        let job = format!(
            "mkfifo in; {NO_UNNAMED_FILES} \
             bash -c 'echo $$ >pid;  exec mcharset translate -j1 in -o d/f' & \
             exec 3>in; ls -A d | wc -l; ls /proc/$(cat pid)/task | wc -l; \
             kill -{signal} $(cat pid); wait; ls -A d; cat d/f"
        );
        Folder::new()
            .with("d/f", "old\n")
            .run(&job, "")
            .prints("2\n1\nf\nold\n");
    }
}

#[test]
fn every_job_runs_where_no_thread_can_start() {
    let folder = Folder::new().with("zwr", "x\n1:00 ZWR\n^A=1\n");
    let no_threads = "strace -f -o /dev/null -e inject=clone,clone3:error=EAGAIN";
    folder
        .run(
            &format!("seq 300000 >f; {no_threads} mcharset sort -j4 f | cmp - f"),
            "",
        )
        .prints("");
    folder
        .run(&format!("{no_threads} mcharset eval --load zwr ^A"), "")
        .prints("1\n");
}
