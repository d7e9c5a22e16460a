//! The loop that shares a conversion between a vector kernel and the plain code, which takes one
//! character at a time, and the report that a kernel gives back to that loop.

use super::vector::MAX_WIDTH;
use crate::encoding::buffer::Buffer;

/// The room that a kernel may write junk to beyond its output. One block's stores cover four
/// vectors at most, so this leaves a margin.
pub(super) const SLACK: usize = 8 * MAX_WIDTH;

/// Less input than the widest vector is not worth entering a kernel for.
const MIN_KERNEL_INPUT: usize = MAX_WIDTH;

/// How many bytes the plain code takes before the kernel is first tried. A caller starts again
/// after each fault, so this keeps input that is dense in faults out of the kernel altogether.
const PLAIN_START: usize = 8;

/// How far a kernel got. It always stops between two characters.
#[derive(Clone, Copy)]
pub(crate) struct Converted {
    /// The bytes of input that were converted.
    pub(crate) read: usize,
    /// The bytes of output, at the start of the room.
    pub(crate) written: usize,
    /// The characters that were read and gave no output. Only kernels that delete have any.
    pub(crate) dropped: usize,
}

impl Converted {
    pub(crate) const NOTHING: Self = Self::new(0, 0);

    pub(super) const fn new(read: usize, written: usize) -> Self {
        Self {
            read,
            written,
            dropped: 0,
        }
    }
}

/// Converts `input` by taking turns between the kernel `fast` and the `plain` code.
///
/// The kernel's output must be at most `growth` times as long as its input. `plain` converts at
/// least one character and returns how many bytes it read, or returns `None` to stop there.
/// The result is how much was read by the time that the input ended or `plain` stopped.
#[inline]
pub(crate) fn alternate(
    input: &[u8],
    output: &mut Buffer,
    growth: usize,
    mut fast: impl FnMut(&[u8], &mut [u8]) -> Converted,
    mut plain: impl FnMut(&[u8], &mut Buffer) -> Option<usize>,
) -> usize {
    let mut read = 0;
    let mut plain_turn = PLAIN_START;
    loop {
        let turn_end = input.len().min(read + plain_turn);
        while read < turn_end {
            match plain(&input[read..], output) {
                Some(length) => read += length,
                None => return read,
            }
        }

        let rest = &input[read..];
        if rest.is_empty() {
            return read;
        }

        // The plain code's next turn is as long as the widest vector, unless the kernel makes good
        // progress. Then it takes just one character before the kernel is tried again.
        plain_turn = MIN_KERNEL_INPUT;
        if rest.len() >= MIN_KERNEL_INPUT {
            let converted = fast(rest, output.room(growth * rest.len() + SLACK));
            output.advance(converted.written);
            read += converted.read;
            if converted.read >= MIN_KERNEL_INPUT {
                plain_turn = 1;
            }
        }
    }
}
