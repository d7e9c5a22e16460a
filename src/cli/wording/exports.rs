//! The words for exports that cannot be read or written.

use crate::diagnostic::{
    ExportKind, ExportProblem, GoObstacle, NodeContext, NodeJob, NodePart, UnreadableExport,
};

/// A kind of export, with its article.
pub(super) fn kind_name(kind: ExportKind) -> &'static str {
    match kind {
        ExportKind::Zwr => "a ZWR export",
        ExportKind::Go => "a GO export",
        ExportKind::Routines => "a routine archive",
    }
}

/// What was expected at some point in the line of a node.
fn part_name(part: NodePart) -> &'static str {
    match part {
        NodePart::CommaOrParenthesis => "a comma or ')'",
        NodePart::Parenthesis => "')'",
        NodePart::EqualsSign => "'='",
        NodePart::StringOrNumber => "a string or a number",
        NodePart::StringPiece => "a string, $C() or $ZCH() with plain codes",
        NodePart::LineEnd => "the end of the line",
    }
}

/// The text that follows the message about a byte or a character in one of the strings of `node`.
pub(super) fn node_with_bad_string(node: &NodeContext) -> String {
    let NodeContext {
        reference, global, ..
    } = node;
    let as_list = if node.is_guessed_list {
        ", read as a $LIST unless --no-lists is given"
    } else {
        ""
    };
    let mark = if node.contradicts_mark {
        ", and the header's UTF-8 mark is wrong"
    } else {
        ""
    };
    format!(
        ". The node is {reference}{as_list}{mark}; if {global} is binary, pass --skip-global \
         '{global}'"
    )
}

pub(super) fn problem(problem: &ExportProblem) -> String {
    match problem {
        ExportProblem::Unreadable(format) => {
            let what = match format {
                UnreadableExport::GtmBinary => "a binary extract of GT.M",
                UnreadableExport::Gof => "a block-format (GOF) export of Caché or IRIS",
                UnreadableExport::Xml => "an XML export of Caché or IRIS",
            };
            format!("this is {what}, which cannot be read; export the data again as ZWR or GO")
        }
        ExportProblem::BrokenHeader => "its header is broken".to_owned(),
        ExportProblem::HeaderTooLate => "this is an export, but its header came too slowly to be \
                                         known in time; pass --format zwr, go, ro or text"
            .to_owned(),
        ExportProblem::NoHeader => "--to-format needs an export, and this has no export's header; \
                                    name its kind with --format"
            .to_owned(),
        ExportProblem::NoNodes(job) => {
            let job = match job {
                NodeJob::Sort => "sort; --format text sorts its lines",
                NodeJob::Match => "test; leave out --format to search its lines",
                NodeJob::Load => "load; --routines names a folder of routines",
            };
            format!("a routine archive has no nodes to {job}")
        }
        ExportProblem::ContextInGo => {
            "-A, -B and -C count lines, and would part GO's references from their values".to_owned()
        }
        ExportProblem::MixedWithText { first, later } => format!(
            "{first} and {later} cannot make one output, as one is an export and the other is \
             not; convert them apart, or pass --format"
        ),
        ExportProblem::MixedKinds { input, output } => {
            format!(
                "{} cannot become part of {}",
                kind_name(*input),
                kind_name(*output)
            )
        }
        ExportProblem::StatefulTarget { to } => {
            format!("no M system holds globals in {to}; choose another -t")
        }
        ExportProblem::NelOutsideEbcdic => {
            "only in EBCDIC can an export's lines end in NEL".to_owned()
        }
        ExportProblem::NotANode {
            start,
            kind: ExportKind::Go,
        } => format!(
            "'{start}' is not a node; if the value before it has a line feed, which GO cannot \
             carry, export the data as ZWR"
        ),
        ExportProblem::NotANode { start, .. } => format!(
            "'{start}' is not a node; if exports were joined, give them as separate files, and if \
             this is text, pass --format text"
        ),
        ExportProblem::NotAPlainName { start } => {
            format!("'{start}' is not a node; only plain names of globals can be read")
        }
        ExportProblem::NodeCutShort(part) => {
            format!(
                "the node stops where {} is due; the file may be truncated",
                part_name(*part)
            )
        }
        ExportProblem::UnexpectedInNode { expected, found } => {
            format!(
                "this node is broken: expected {}, but found '{found}'",
                part_name(*expected)
            )
        }
        ExportProblem::NoValueInZwr => {
            "this node has no value; the file may be truncated, or be GO (--format go)".to_owned()
        }
        ExportProblem::ValueInGoReference => {
            "this line has a value, as in ZWR; pass --format zwr".to_owned()
        }
        ExportProblem::NoValueLine => "the file ends after this reference, with no line for its \
                                       value; it may be truncated"
            .to_owned(),
        ExportProblem::UnclosedString => "this string has no closing quote; the file may be \
                                          truncated, or a line may be broken"
            .to_owned(),
        ExportProblem::CodeIsNoCharacter { encoding } => {
            format!("this code in $C() is no character of {encoding}")
        }
        ExportProblem::ListTooDeep { limit } => format!("lists may nest at most {limit} deep"),
        ExportProblem::NameSpoiled { node } => {
            format!("the name of {node} would be no name once it is converted")
        }
        ExportProblem::BytesNotCarried { node } => {
            format!("{node} has bytes that the target's encoding cannot hold")
        }
        ExportProblem::NotForGo { node, obstacle } => {
            let obstacle = match obstacle {
                GoObstacle::LineFeed => "has a line feed",
                GoObstacle::FinalReturn => "ends in a return",
                GoObstacle::BadBytes => "has bytes that are not UTF-8",
            };
            format!("the value of {node} {obstacle}, which GO cannot carry; pass --to-format zwr")
        }
        ExportProblem::Collision {
            node,
            earlier,
            earlier_path,
            earlier_line,
            count,
            is_lossy,
        } => {
            let more = match count {
                1 => String::new(),
                _ => format!(" ({count} nodes would be lost so, and 'mcharset check' lists them)"),
            };
            let hint = if *is_lossy {
                ", such as --unmappable escape"
            } else {
                ""
            };
            format!(
                "{node} and {earlier}, at {earlier_path}:{earlier_line}, would become one \
                 node{more}; rename one, or convert in a way that keeps them apart{hint}"
            )
        }
    }
}
