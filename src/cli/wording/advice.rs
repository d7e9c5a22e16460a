//! The words for the remarks that `detect` and `check` print beside the command that they advise.

use super::files::obstacle;
use crate::audit::Remark;
use crate::translate::{InvalidPolicy, UnmappablePolicy};

pub(in crate::cli) fn remark(remark: &Remark) -> String {
    match remark {
        Remark::BrokenLines => {
            "No option gets past a broken line: correct it, or get the file again.".to_owned()
        }
        Remark::NotText(found) => format!(
            "It cannot be mended as it is, because {}.",
            obstacle(*found)
        ),
        Remark::CollisionsRemain => {
            "No option keeps these nodes apart: rename one of each pair.".to_owned()
        }
        Remark::EncodingIsGuessed(name) => {
            format!("{name} is only a guess: 'mcharset detect' shows how the others read.")
        }
        Remark::GlobalsMayBeBinary => {
            "For a global that holds binary data, add --skip-global NAME.".to_owned()
        }
        Remark::GlobalsSkipped(globals) => format!(
            "The command keeps the bytes of {} as they are, as they are evidently not all text.",
            globals.join(", ")
        ),
        Remark::InvalidBytesLost(InvalidPolicy::Escape) => "The command is lossy: no encoding \
                                                            reads every byte, so it writes each \
                                                            invalid one as text, such as \\xFF."
            .to_owned(),
        Remark::InvalidBytesLost(_) => "The command is lossy: no encoding reads every byte, so it \
                                        replaces the invalid ones. With --invalid escape their \
                                        values stay in the text."
            .to_owned(),
        Remark::CharactersLost { policy, to } => {
            let stand_in = if *policy == UnmappablePolicy::Escape {
                "an escape"
            } else {
                "the nearest text"
            };
            format!(
                "The command is lossy: it writes {stand_in} for what {to} lacks. With -t UTF-8 \
                 nothing is lost."
            )
        }
        Remark::BomDropped => "The command drops the BOM. Add --bom keep for a program that needs \
                               it, as Excel does."
            .to_owned(),
        Remark::NotTried => {
            "The command has not been tried, as a long pipe cannot be read again.".to_owned()
        }
        Remark::WouldFail(error) => {
            format!("No command converts it, as translate stops there: {error}")
        }
    }
}
