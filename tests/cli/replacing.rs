//! What `--in-place` leaves alone and why, and where `-o` writes.

use std::fs;
use std::io::Write;

use crate::support::{Folder, run};

const PNG: &[u8] = b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\x02\0\0\0\x90wS\xDE";
const FRENCH: &str = "Très élégant, déjà prêt à être vu.\nZoë “naïve” Müller\n";

/// `job` must fail with status 1 and this `reason`, and leave `f` as it was.
#[track_caller]
fn assert_refused(job: &str, content: &[u8], reason: &str) {
    let folder = Folder::new().with("f", content);
    for destination in ["--in-place=.bak f", "f -o ./f"] {
        folder
            .run(&format!("mcharset {job} {destination}"), "")
            .exits(1)
            .says(&["not replaced", reason, "--force"]);
        assert_eq!(folder.names(), ["f"], "{job}");
        assert_eq!(folder.read("f"), content, "{job}");
    }
}

#[test]
fn a_binary_file_is_not_replaced() {
    let noise: Vec<u8> = (0..4000_u32)
        .map(|number| (number.wrapping_mul(2_654_435_761) >> 11) as u8)
        .collect();
    for (content, reason) in [
        (PNG, "PNG"),
        (b"%PDF-1.4\n%\xE2\xE3\n2 0 obj\n1 0 obj\n", "PDF"),
        (b"SQLite format 3\0\x10\0\x01\x01\xE9\nb\na\n", "SQLite"),
        (b"\x7FELF\x02\x01\x01\0\xE9\nb\na\n", "ELF"),
        (&noise, "binary data"),
        (
            b"\0\0\x01\0\x01\0\x10\x10\0\0\x01\0\x20\0\xE9\nb\na\n",
            "ICO",
        ),
        (
            &[
                &b"\x1A\x01\x2C\0\x07\0\x10\x01"[..],
                &b"name|other name\0\xFF\xFF\n".repeat(40),
            ]
            .concat(),
            "binary data",
        ),
    ] {
        for job in ["translate -f latin1", "translate -sc", "sort"] {
            assert_refused(job, content, reason);
        }
    }
}

#[test]
fn misread_text_is_not_replaced() {
    let late_utf8 = [
        &b"caf\xE9 cr\xE8me\n".repeat(100_000)[..],
        "Renée\n".as_bytes(),
    ]
    .concat();
    for (job, content, reason) in [
        (
            "translate -f cp1252",
            &b"\xFF\xFEZ\0o\0\xEB\0\n\0"[..],
            "BOM",
        ),
        ("translate -f cp1252", b"\xEF\xBB\xBFZo\xC3\xAB\n", "BOM"),
        (
            "translate -f cp1252",
            b"Z\0o\0\xEB\0 \0a\0n\0d\0\n\0",
            "UTF-16LE",
        ),
        (
            "translate -f latin1",
            b"\xC8\x85\x93\x93\x96\x40\xA3\x88\x85\x99\x85\x40\x86\x99\x89\x85\x95\x84\x25",
            "EBCDIC",
        ),
        (
            "translate -f ibm037",
            b"Tr\xE8s \xE9l\xE9gant, d\xE9j\xE0 pr\xEAt \xE0 \xEAtre vu.\n",
            "-f ",
        ),
        (
            "translate -f utf-16le",
            b"Tr\xE8s \xE9l\xE9gant, d\xE9j\xE0 pr\xEAt \xE0 \xEAtre lu !\n",
            "-f ",
        ),
        ("translate -f cp1252", &late_utf8, "--fallback CP1252"),
        (
            "translate -f cp1252 -t utf-16",
            FRENCH.as_bytes(),
            "leave out -f",
        ),
        (
            "translate --fallback cp1252",
            b"Ren\xC3\xA9e, G\xFCnther\n",
            "--repair",
        ),
        (
            "translate -f cp1252",
            "x\n1:00 ZWR\n^A=\"très élégant\"\n".as_bytes(),
            "leave out -f",
        ),
        (
            "translate -f cp1252",
            b"^A=\"\xE9\"_$C(146)\n",
            "--format zwr",
        ),
        ("sort", b"id,note\n2,\"top\nbottom\"\n1,plain\n", "CSV"),
        ("sort -u -t, -k2,2", b"b;1\na;2\n", "separator"),
        ("sort -nu", b"3,75\n3,5\n", "comma"),
    ] {
        assert_refused(job, content, reason);
    }
}

#[test]
fn a_csv_record_that_would_tear_is_found_anywhere() {
    let rows = "\"1\",\"plain\"\r\n".repeat(300_000) + "\"2\",\"top\nbottom\"\r\n";
    assert_refused("sort", rows.as_bytes(), "f:300001:");
    let wide: Vec<u8> = "\u{FEFF}a;b\n\"x\ny\";1\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_refused("sort", &wide, "CSV");
}

#[test]
fn a_second_run_changes_nothing_and_succeeds() {
    for (from, to, more) in [
        ("cp1252", "utf-8", ""),
        ("cp1252", "utf-8", "--bom add"),
        ("cp1252", "utf-16", ""),
        ("cp1252", "utf-16be", ""),
        ("cp1252", "ibm1140", "--unmappable translit"),
        ("macintosh", "cp1252", ""),
        ("utf-16le", "utf-8", ""),
        ("ibm037", "utf-8", ""),
        ("gb18030", "utf-8", ""),
        ("ibm037", "latin1", ""),
        ("utf-16le", "cp1252", "--unmappable translit"),
        ("utf-8", "cp1252", ""),
        ("utf-8", "cp1252", "-c"),
        ("utf-8", "ibm1140", "-c"),
    ] {
        for text in [
            FRENCH,
            "Nothing but plain words here,\nand some more.\n",
            "x\n1:00 ZWR\n^A(1)=\"très élégant, déjà prêt\"\n",
        ] {
            let folder = Folder::new();
            folder
                .run(
                    &format!("mcharset translate --format text -t {from}//translit >f"),
                    text,
                )
                .exits(0);
            let job = format!("mcharset translate -f {from} -t {to} {more} --in-place=.bak f");
            let original = folder.read("f");
            folder.run(&job, "").exits(0);
            let converted = folder.read("f");
            folder.run(&job, "").exits(0);
            assert_eq!(folder.read("f"), converted, "{job}: {text}");
            assert_eq!(folder.read("f.bak"), original, "{job}: {text}");
        }
    }
}

#[test]
fn a_file_that_changes_while_it_is_read_is_not_replaced() {
    // The job cannot end before its last input does.
    let folder = Folder::new().with("f", "b\na\n");
    folder.run("mkfifo later", "").exits(0);
    let child = folder.spawn(&["sort", "f", "later", "-o", "f"]);
    let mut later = fs::File::options()
        .write(true)
        .open(folder.path("later"))
        .unwrap();
    fs::File::options()
        .append(true)
        .open(folder.path("f"))
        .unwrap()
        .write_all(b"new\n")
        .unwrap();
    later.write_all(b"c\n").unwrap();
    drop(later);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("changed while it was read"));
    assert_eq!(folder.read("f"), b"b\na\nnew\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_path_through_proc_or_a_descriptor_is_replaced_and_not_appended_to() {
    for job in [
        "-o /proc/self/cwd/o",
        "-o /dev/fd/3/o 3<.",
        "-o /dev/fd/3 3<>o",
        "-o /proc/self/fd/3 3>>o",
    ] {
        run(
            &format!("echo 'old and longer' >o; mcharset translate {job}; cat o"),
            "new\n",
        )
        .prints("new\n");
    }
    run(
        "echo old >o; mcharset translate -o /dev/fd/3 3<>o; cat o",
        b"\xFF",
    )
    .prints("old\n");
    run(
        "{ echo one; mcharset translate -o /dev/stdout; echo three; } >o; cat o",
        "two\n",
    )
    .prints("one\ntwo\nthree\n");
}
