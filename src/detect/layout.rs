//! Knows the inputs that are not ordinary lines: fixed records, and messages whose segments end in
//! CR.

use super::decode::decode_lossily;
use super::line_ends::LineEndStyle;
use super::records;
use super::survey::Survey;
use crate::encoding::{BOM, Encoding, RECORD_TRAILERS};

/// How many bytes are searched for the start of a message.
const MESSAGE_START_LENGTH: usize = 64;

/// The segments that begin an HL7 message, file and batch. Each is followed by the field separator.
const HL7_HEADERS: [&str; 3] = ["MSH", "FHS", "BHS"];

/// The start of ASTM's header record, with its usual delimiters.
const ASTM_HEADER: &str = r"H|\^&";

/// Whether `head` begins an HL7 or ASTM message, whose standard ends each segment with a CR.
pub(super) fn is_hl7_or_astm(encoding: &Encoding, head: &[u8]) -> bool {
    let start = decode_lossily(encoding, &head[..head.len().min(MESSAGE_START_LENGTH)]);
    // A capture keeps the control codes that framed the message on the wire, and ASTM's frame
    // number.
    let start =
        start.trim_start_matches(|character: char| character.is_control() || character == BOM);
    let is_hl7 = HL7_HEADERS
        .iter()
        .filter_map(|header| start.strip_prefix(header))
        .any(|rest| rest.starts_with(|separator: char| separator.is_ascii_punctuation()));
    is_hl7 || start.trim_start_matches('1').starts_with(ASTM_HEADER)
}

/// The length of the input's records, if it is fixed records in `encoding` with no line ends
/// between.
pub(super) fn record_length(
    survey: &Survey,
    encoding: &Encoding,
    line_ends: LineEndStyle,
) -> Option<usize> {
    // A transfer often adds a line end or a Ctrl-Z after the last record.
    let trailer = RECORD_TRAILERS
        .into_iter()
        .find(|trailer| survey.tail.ends_with(trailer))
        .unwrap_or(b"");
    let body_length = survey.length - trailer.len() as u64;
    let head_length = body_length.min(survey.head.len() as u64) as usize;
    let head = &survey.head[..head_length];

    let is_one_line = line_ends == LineEndStyle::None
        || trailer.ends_with(b"\n") && encoding.line_ends().after_first(head).is_none();
    if !is_one_line || encoding.unit_size() > 1 || survey.has_bom {
        return None;
    }
    records::record_length(survey.family.is_ebcdic(), head, body_length)
}
