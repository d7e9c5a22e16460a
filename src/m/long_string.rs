//! The shared buffer of a string that is too long to be held inline.
//!
//! M code makes and drops such strings all the time, and the allocator would take a tenth of its
//! time. So each thread keeps a few small buffers that are no longer used, and uses them again.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::scan;

/// A thread keeps at most this many buffers, of at most this many bytes. A kept buffer may go to a
/// short value that is then stored for good, so its size bounds what such a value wastes.
const MOST_SPARES: usize = 64;
const LARGEST_SPARE: usize = 160;

thread_local! {
    static SPARES: RefCell<Vec<Rc<LongBytes>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Default)]
pub(super) struct LongBytes {
    pub(super) bytes: Vec<u8>,
    /// If this is set, each byte is a character, so a position needs no counting.
    pub(super) is_ascii: bool,
}

#[derive(Clone)]
pub(super) struct LongString(Rc<LongBytes>);

impl LongString {
    /// About how many bytes its two allocations take beyond its text.
    pub(super) const OVERHEAD: usize = 64;

    #[inline(never)]
    pub(super) fn new(bytes: &[u8]) -> Self {
        Self::with_room(&[bytes], bytes.len())
    }

    /// The string of these `parts`, in a buffer that has `room` for at least so many bytes.
    #[inline(always)]
    pub(super) fn with_room(parts: &[&[u8]], room: usize) -> Self {
        let mut shared = take_spare(room).unwrap_or_default();
        // A spare has no other owner, so this copies nothing.
        let buffer = Rc::make_mut(&mut shared);
        buffer.bytes.clear();
        buffer.bytes.reserve_exact(room);
        buffer.is_ascii = true;
        for part in parts {
            buffer.bytes.extend_from_slice(part);
            buffer.is_ascii &= scan::is_ascii(part);
        }
        Self(shared)
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    #[inline(always)]
    pub(super) fn is_ascii(&self) -> bool {
        self.0.is_ascii
    }

    /// Its buffer, unless another string shares that.
    #[inline(always)]
    pub(super) fn unshared(&mut self) -> Option<&mut LongBytes> {
        Rc::get_mut(&mut self.0)
    }
}

/// A kept buffer, if a string of this `length` is one that they serve.
#[inline(always)]
fn take_spare(length: usize) -> Option<Rc<LongBytes>> {
    if length > LARGEST_SPARE {
        return None;
    }
    SPARES.try_with(|spares| spares.borrow_mut().pop()).ok()?
}

impl Drop for LongString {
    #[inline]
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 1 {
            keep_as_spare(&self.0);
        }
    }
}

#[inline(never)]
fn keep_as_spare(buffer: &Rc<LongBytes>) {
    if buffer.bytes.capacity() > LARGEST_SPARE {
        return;
    }
    // A thread that is ending may have dropped its spares already. The buffer is then just freed.
    let _ = SPARES.try_with(|spares| {
        let mut spares = spares.borrow_mut();
        if spares.len() < MOST_SPARES {
            spares.push(Rc::clone(buffer));
        }
    });
}

/// Whether a `buffer` is not far larger than a string of this `length` needs.
#[inline(always)]
fn is_in_proportion(buffer: &Vec<u8>, length: usize) -> bool {
    buffer.capacity() / 4 <= length + 64
}

impl LongBytes {
    /// Whether this buffer is worth keeping for a string of this `length`.
    #[inline(always)]
    pub(super) fn suits(&self, length: usize) -> bool {
        is_in_proportion(&self.bytes, length)
    }

    /// Takes the end of `text`, from `start` on. If that is all of a long text, the two trade
    /// buffers.
    #[inline(always)]
    pub(super) fn replace_by_end_of(&mut self, text: &mut Vec<u8>, start: usize) {
        self.is_ascii = scan::is_ascii(&text[start..]);
        self.bytes.clear();
        if start == 0 && text.len() > LARGEST_SPARE && is_in_proportion(text, text.len()) {
            std::mem::swap(&mut self.bytes, text);
        } else {
            self.bytes.extend_from_slice(&text[start..]);
            text.truncate(start);
        }
    }

    /// Puts `new` in place of the `replaced` bytes, and returns how many of the others it moved.
    #[inline(always)]
    pub(super) fn splice(&mut self, replaced: Range<usize>, new: &[u8]) -> usize {
        let moved = replaced.end..self.bytes.len();
        let new_end = replaced.start + new.len();
        if new_end > replaced.end {
            self.bytes.resize(new_end + moved.len(), 0);
        }
        let bytes = &mut self.bytes[..];
        if new_end != replaced.end {
            bytes.copy_within(moved.clone(), new_end);
        }
        bytes[replaced.start..new_end].copy_from_slice(new);
        self.bytes.truncate(new_end + moved.len());
        self.is_ascii = if self.is_ascii {
            scan::is_ascii(new)
        } else {
            self.bytes.is_ascii()
        };
        moved.len()
    }
}
