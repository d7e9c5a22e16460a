//! What each format of export must say of itself.

use crate::diagnostic::GoObstacle;
use crate::export::codes::Unquoter;
use crate::export::node::Node;
use crate::export::parser::BrokenNode;
use crate::export::plain::{PlainRecord, PlainScanner};
use crate::export::record::{Record, RecordLines};
use crate::export::spelling::{GtmMode, Spelling};

/// The two lines that may be an export's header, without their line ends.
#[derive(Clone, Copy)]
pub(in crate::export) struct HeaderLines<'a> {
    /// Free text, which may be empty.
    pub(in crate::export) label: &'a [u8],
    /// Usually the date and the time.
    pub(in crate::export) stamp: &'a [u8],
}

/// How a format is recognised, and how its body divides into records.
///
/// The lines that these methods are given have ASCII for their quotes and commas, even where the
/// file does not. Only [`Self::whole_records`] sees the file's own bytes.
pub(in crate::export) trait ExportSyntax: Sync {
    /// Whether the header alone shows this format.
    fn is_named_by(&self, header: HeaderLines) -> bool;

    /// Whether `line` shows this format, when it follows a header that has a date but names none.
    fn begins_body(&self, header: HeaderLines, line: &[u8]) -> bool;

    /// Whether the body begins at `lines[at]`, in a file that the user says has this format. Its
    /// header may be free text or missing.
    fn has_first_record_at(&self, lines: &[&[u8]], at: usize) -> bool;

    /// Whether the first line of a header says that the data is UTF-8.
    fn is_marked(&self, label: &[u8]) -> bool;

    /// Rewrites the lines of a header, which may come from another format, for this one in `mode`.
    fn rewrite_header(&self, lines: &mut [Vec<u8>], mode: GtmMode);

    /// How many of `bytes`, which are whole lines from the start of a record, a thread can take
    /// alone. The first `seen` of them have been offered before, and none could be taken.
    fn whole_records(&self, lines: RecordLines, bytes: &[u8], seen: usize) -> usize;

    /// Whether each value has a line of its own, in which it stands unquoted.
    fn has_value_lines(&self) -> bool {
        false
    }

    /// Whether `line`, a last line with no line end, would look the same if the file had been cut.
    fn may_be_cut(&self, line: &[u8]) -> bool;

    /// Whether fillers may stand among the records. If not, a loader may stop at the first.
    fn allows_inner_fillers(&self) -> bool;

    /// How its nodes are read and written, if it holds globals.
    fn nodes(&self) -> Option<&'static dyn NodeSyntax>;
}

/// How a format reads and writes one node.
pub(in crate::export) trait NodeSyntax: Sync {
    /// Fills `node` from `record`, which is not a filler.
    fn read(&self, record: &Record, unquoter: Unquoter, node: &mut Node) -> Result<(), BrokenNode>;

    /// Writes `node`, without a last line end, to the empty `line`. It was converted from
    /// `original`.
    fn write(
        &self,
        node: &Node,
        original: &Node,
        spelling: &Spelling,
        line: &mut Vec<u8>,
    ) -> WrittenNode;

    /// Measures the record that `bytes` begin with, if converting it as text gives just what
    /// reading, converting and writing its node would. To return nothing is always right, but
    /// slower.
    fn plain_record(&self, scanner: &PlainScanner, bytes: &[u8]) -> Option<PlainRecord>;
}

pub(crate) struct WrittenNode {
    /// The line begins with this many bytes of reference, in the one spelling that GT.M gives it.
    pub(crate) reference_length: usize,
    /// Why a loader would not read back the value that was written, if it would not.
    pub(crate) obstacle: Option<GoObstacle>,
}
