//! The bytes that a ZWR export writes as numbers: `"it"_$C(146)_"s"`.

use crate::encoding::Buffer;

/// Whether `head` begins a ZWR export from M mode, where the arguments of `$C` are bytes.
pub(super) fn is_unmarked_zwr(head: &[u8]) -> bool {
    let end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut lines = head
        .split(|&byte| byte == end)
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty());
    let ends_in = |line: &[u8], word: &[u8]| {
        line[line.len().saturating_sub(word.len())..].eq_ignore_ascii_case(word)
    };
    // An empty label leaves the stamp first.
    let (first, second) = (
        lines.next().unwrap_or_default(),
        lines.next().unwrap_or_default(),
    );
    let has_no_header = first.starts_with(b"^") && first.contains(&b'=');
    has_no_header
        || !ends_in(first, b"UTF-8")
            && (ends_in(second, b"ZWR") || ends_in(first, b"ZWR") && second.starts_with(b"^"))
}

/// Writes `lines` with each `$C` as its bytes, joined to the strings beside it. Writes nothing,
/// and says so, if there is no call.
pub(super) fn expand(lines: &[u8], output: &mut Buffer) -> bool {
    let (mut copied, mut scanned, mut is_quoted) = (0, 0, false);
    for dollar in memchr::memchr_iter(b'$', lines) {
        let Some((codes, length)) = call(&lines[dollar..]) else {
            continue;
        };
        if let Some(line_end) = memchr::memrchr2(b'\n', b'\r', &lines[scanned..dollar]) {
            (scanned, is_quoted) = (scanned + line_end, false);
        }
        is_quoted ^= memchr::memchr_iter(b'"', &lines[scanned..dollar]).count() % 2 == 1;
        scanned = dollar;
        if !is_quoted {
            let before = &lines[copied..dollar];
            output.push(
                before
                    .strip_suffix(b"\"_")
                    .or(before.strip_suffix(b"_"))
                    .unwrap_or(before),
            );
            // A control code would end the line, or make it look binary.
            codes
                .into_iter()
                .for_each(|code| output.push_byte(code.max(b' ')));
            copied = dollar + length;
            copied += if lines[copied..].starts_with(b"_\"") {
                2
            } else {
                0
            };
        }
    }
    if copied > 0 {
        output.push(&lines[copied..]);
    }
    copied > 0
}

/// The arguments and the length of the `$C(...)` or `$ZCH(...)` that `text` begins with.
fn call(text: &[u8]) -> Option<(Vec<u8>, usize)> {
    let is_named = |name: &&[u8]| {
        text.get(..name.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(name))
    };
    let start = [&b"$C("[..], b"$ZCH("].into_iter().find(is_named)?.len();
    let end = start
        + text[start..]
            .iter()
            .position(|byte| !matches!(byte, b'0'..=b'9' | b','))?;
    let codes = str::from_utf8(&text[start..end])
        .ok()?
        .split(',')
        .map(|code| code.parse().ok());
    Some((
        codes.collect::<Option<_>>().filter(|_| text[end] == b')')?,
        end + 1,
    ))
}
