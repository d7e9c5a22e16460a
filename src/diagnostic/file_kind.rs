//! The kinds of file that are not text. `encoding::sniff` knows them by their first bytes.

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
    /// Also xlsx, docx and OpenDocument.
    Zip,
    /// xls, doc and their kin.
    OldOffice,
}

/// A file that any conversion or sort would destroy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryFormat {
    /// Each of these has its format's name.
    Image(&'static str),
    Document(&'static str),
    Database(&'static str),
    Program(&'static str),
    Other(&'static str),
}
