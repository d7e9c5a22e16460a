//! The words for files that cannot be read or written, and for files that are not text.

use super::message::Message;
use super::nested::NestedWording;
use super::phrases::size;
use super::remedies::flag;
use crate::diagnostic::{BinaryFormat, Container, DetectionProblem, FileProblem, Obstacle};

pub(super) fn problem(problem: &FileProblem, nested: NestedWording) -> Message {
    let sentence = match problem {
        FileProblem::System { reason } => reason.clone(),
        FileProblem::CannotWrite { target, cause } => {
            let target = target.as_deref().unwrap_or("standard output");
            return (nested.error)(cause).with_prefix(&format!("cannot write {target}: "));
        }
        FileProblem::NoNewFile { folder, reason } => {
            format!("cannot make a new file in {folder}: {reason}")
        }
        FileProblem::NoBackup { backup, reason } => {
            format!("cannot keep the old file as {backup}: {reason}")
        }
        FileProblem::FolderNotSynced { folder, reason } => {
            format!(
                "it is replaced, but that may not be on the disk, as {folder} cannot be synced: \
                 {reason}"
            )
        }
        FileProblem::NoTemporaryFile { folder, reason } => {
            format!("cannot use a temporary file in {folder}: {reason}")
        }
        FileProblem::InputIsOutput => "the input is also the output, so it is not read".to_owned(),
        FileProblem::Shrank => "the file shrank while it was read".to_owned(),
        FileProblem::ShrankOrDiskFailed => {
            "the file shrank while it was read, or its disk failed".to_owned()
        }
        FileProblem::ChangedWhileRead => "not replaced, as it changed while it was read; run this \
                                          again once nothing writes to it"
            .to_owned(),
        FileProblem::LineTooLong { offset, limit } => format!(
            "the line at offset {offset} is longer than the limit of {}; it may have other line \
             ends, or none",
            size(*limit as u64)
        ),
        FileProblem::TooLarge { limit } => {
            format!("the file is larger than the limit of {}", size(*limit))
        }
        FileProblem::Misread(cause) => return (nested.warning)(cause),
        FileProblem::NotReplaced(cause) => {
            return (nested.warning)(cause).with_prefix("not replaced, as ");
        }
        FileProblem::EbcdicSource => {
            "this looks like EBCDIC; 'mcharset detect' shows how to convert it".to_owned()
        }
        FileProblem::UnnamedEbcdic => "this looks like EBCDIC; name its code page with -E, such \
                                       as IBM037, IBM500 or IBM1047"
            .to_owned(),
        FileProblem::InvalidDocument { byte, encoding } => format!(
            "byte 0x{byte:02X} is not valid {encoding}; convert the file with 'mcharset translate \
             -f ENCODING --in-place'"
        ),
        FileProblem::Undetected(doubt) => return undetected(doubt),
    };
    sentence.into()
}

/// Why `auto` chose no encoding, and a sample of the input in each one that the user may choose.
fn undetected(doubt: &DetectionProblem) -> Message {
    let (headline, choices) = match doubt {
        DetectionProblem::NoText(found) => return obstacle(*found).into(),
        DetectionProblem::Mixed {
            other,
            is_within_lines,
        } => {
            let repair = if *is_within_lines { " --repair" } else { "" };
            return format!(
                "some lines are UTF-8 and some are {other}; translate -f UTF-8 --fallback \
                 {other}{repair} reads both"
            )
            .into();
        }
        DetectionProblem::Choices { choices, setting } => (
            format!(
                "cannot tell the encoding; choose the one that reads right with {}",
                flag(*setting)
            ),
            choices,
        ),
        DetectionProblem::MixedChoices { choices } => {
            let headline = "some lines are UTF-8; for the others, choose the encoding that reads \
                            right with translate -f UTF-8 --fallback ENCODING";
            (headline.to_owned(), choices)
        }
    };
    let width = choices
        .iter()
        .map(|(encoding, _)| encoding.len())
        .fold(0, usize::max);
    let mut message = Message::from(headline);
    for (encoding, sample) in choices {
        message = message.with_line(format!("  {encoding:width$}  {sample}"));
    }
    message
}

/// Why a file has no encoding that can be detected.
pub(in crate::cli) fn obstacle(obstacle: Obstacle) -> String {
    match obstacle {
        Obstacle::Container(found) => container(found),
        Obstacle::Format(found) => binary_format(found),
        Obstacle::Binary => "this is binary data, not text; if it is text after all, name its \
                             encoding with -f"
            .to_owned(),
        Obstacle::OtherIso2022 => {
            "this is a form of ISO 2022 other than ISO-2022-JP; convert it with iconv".to_owned()
        }
    }
}

/// What kind of archive or compressed file this is, and how to get the text out of it.
pub(in crate::cli) fn container(container: Container) -> String {
    let (what, remedy) = match container {
        Container::Gzip => ("gzip-compressed", "pipe it through gzip -dc"),
        Container::Compress => ("compressed by compress", "pipe it through gzip -dc"),
        Container::Bzip2 => ("bzip2-compressed", "pipe it through bzip2 -dc"),
        Container::Xz => ("xz-compressed", "pipe it through xz -dc"),
        Container::Zstd => ("zstd-compressed", "pipe it through zstd -dc"),
        Container::Lz4 => ("lz4-compressed", "pipe it through lz4 -dc"),
        Container::SevenZip => ("a 7z archive", "extract it"),
        Container::Rar => ("a RAR archive", "extract it"),
        Container::Tar => ("a tar archive", "extract it"),
        Container::Zip => (
            "a zip archive, or an xlsx or ods spreadsheet",
            "extract it, or save it as CSV",
        ),
        Container::OldOffice => (
            "an xls spreadsheet or another Office file",
            "save it as CSV or text",
        ),
    };
    format!("this is {what}, not text; {remedy}")
}

pub(super) fn binary_format(format: BinaryFormat) -> String {
    let (noun, name) = match format {
        BinaryFormat::Image(name) => ("image", name),
        BinaryFormat::Document(name) => ("document", name),
        BinaryFormat::Database(name) => ("database", name),
        BinaryFormat::Program(name) => ("program", name),
        BinaryFormat::Other(name) => ("file", name),
    };
    format!("this is a binary {noun} ({name}), not text")
}
