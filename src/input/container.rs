//! Compressed files and archives. None is unpacked: each is named, so that the user can unpack it.
//!
//! They are known by the signatures in `encoding/sniff.rs`.

use crate::diagnostic::{Container, Error, FileProblem, Result};
use crate::encoding::sniff;
use crate::stream::Input;

/// The kind of compressed file or archive that `input` is, if it is one.
pub(crate) fn container(input: &mut Input) -> Result<Option<Container>> {
    let head = input.peek(|head| !head.is_empty())?;
    Ok(sniff::container(head))
}

/// Fails if the input called `name`, which begins with `head`, is compressed or an archive.
pub(super) fn refuse_container(name: &str, head: &[u8]) -> Result<()> {
    match sniff::container(head) {
        Some(container) => Err(Error::unreadable(name, FileProblem::from(container))),
        None => Ok(()),
    }
}
