//! Keeps M's recursion from overflowing the thread's own stack.
//!
//! An M call is a Rust call, so deep M code needs a deep stack. Before each level the machine
//! compares its stack pointer with a floor, and goes on in a new segment if it is below that.
//! Within one level, the limit on nesting bounds what an expression can take.

use crate::m::fault::{ErrorCode, MResult};
use crate::m::limits::Limits;
use crate::m::syntax::STACK_FOR_NESTING;

/// A new segment has this much room for further calls, so that another is seldom needed.
const SPARE_ROOM: usize = 4 << 20;

#[derive(Default)]
pub(in crate::m) struct NativeStack {
    /// How many calls and indirections are within one another.
    pub(in crate::m) depth: usize,
    /// Up to this depth the limits need no looking at.
    pub(in crate::m) checked_depth: usize,
    pub(in crate::m) segment: Segment,
}

/// What is known of the piece of stack that code is running on.
#[derive(Clone, Copy)]
pub(in crate::m) struct Segment {
    /// Below this address the stack may be too short for one more level.
    floor: usize,
    /// How much stack has been added to the thread's own, this segment included.
    added: usize,
}

impl Default for Segment {
    /// Nothing is known yet, so every address is below the floor.
    fn default() -> Self {
        Self {
            floor: usize::MAX,
            added: 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::m) struct Growth {
    /// The stack that one level may take.
    pub(in crate::m) needed: usize,
    pub(in crate::m) segment_size: usize,
    /// Whether there is less than is needed, so that a new segment will be made.
    is_new_segment: bool,
}

/// About where the stack, which grows down, has got to.
#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}

impl NativeStack {
    #[inline(always)]
    pub(in crate::m) fn has_room(&self) -> bool {
        stack_address() > self.segment.floor
    }

    /// Works out what one more level needs, and fails if the memory does not allow that.
    pub(in crate::m) fn plan_growth(&self, limits: &Limits) -> MResult<Growth> {
        // Running a level of nesting takes less than a quarter of what is allowed for parsing one.
        let needed = (limits.nesting + 8) * STACK_FOR_NESTING / 4;
        let growth = Growth {
            needed,
            segment_size: needed + SPARE_ROOM,
            is_new_segment: stacker::remaining_stack().is_none_or(|left| left < needed),
        };
        // The system's refusal of a segment cannot be caught, so none is asked for that it might
        // refuse.
        let added = self.segment.added;
        if growth.is_new_segment && added > 0 && added + growth.segment_size > limits.memory() / 4 {
            let depth = self.depth;
            return ErrorCode::LIMIT.raise(format!(
                "calls are {depth} deep, which is all that the memory allows, and may never end"
            ));
        }
        Ok(growth)
    }

    /// Notes the floor of the segment that the caller is running on, after that `growth`.
    pub(in crate::m) fn enter_segment(&mut self, growth: Growth) {
        // Where the system does not tell, no room is assumed, and each level asks again.
        let remaining = stacker::remaining_stack().unwrap_or(0);
        self.segment.floor = stack_address().saturating_sub(remaining) + growth.needed;
        if growth.is_new_segment {
            self.segment.added += growth.segment_size;
        }
    }
}
