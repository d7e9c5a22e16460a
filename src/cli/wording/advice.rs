//! The words that go with a printed command.

use super::files::obstacle;
use crate::audit::Remark;

pub(in crate::cli) fn remark(remark: &Remark) -> String {
    match remark {
        Remark::BrokenLines => "No option gets past a broken line: correct it, or get the file again.".to_owned(),
        Remark::NotText(found) => format!("It cannot be mended as it is, because {}.", obstacle(*found)),
        Remark::CollisionsRemain => "No option keeps these nodes apart: rename one of each pair.".to_owned(),
        Remark::EncodingIsGuessed(name) => {
            format!("{name} is only a guess: 'mcharset detect' shows how the others read.")
        }
        Remark::GlobalsMayBeBinary => "For a global that holds binary data, add --skip-global NAME.".to_owned(),
    }
}
