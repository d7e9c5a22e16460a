//! The kinds of file that are not text. They are recognised by their first bytes.

/// A file that holds text, which another program can get out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    Gzip,
    Compress,
    Bzip2,
    Xz,
    Zstd,
    Lz4,
    SevenZip,
    Rar,
    Tar,
    /// This includes xlsx, docx and OpenDocument files.
    Zip,
    /// The binary formats of Microsoft Office, such as xls and doc.
    OldOffice,
}

/// A file that any conversion or sort would destroy. Each variant holds the name of its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryFormat {
    Image(&'static str),
    Document(&'static str),
    Database(&'static str),
    Program(&'static str),
    Other(&'static str),
}
