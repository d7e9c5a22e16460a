//! What stops code that would never end, or would take all the memory.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use super::fault::{ErrorCode, Fault, Interrupt, MResult};
use super::syntax::STACK_FOR_NESTING;
use crate::diagnostic::Setting;
use crate::stream::{is_interrupted, memory_limit, thread_count};

/// Variables are measured for the first time once they may hold this many bytes.
const FIRST_MEASUREMENT: usize = 4 << 20;

/// Work on this many bytes of a string counts as one step.
const BYTES_PER_STEP: usize = 32;

/// Code that Ctrl-C may stop is given this many steps at a time, and is checked when they run out.
/// So counting a step costs no more at the prompt than anywhere else.
const STEPS_BETWEEN_CHECKS: i64 = 1000;

/// A HANG that Ctrl-C may stop sleeps for no longer than this at a time.
const SLEEP_BETWEEN_CHECKS: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// How deep calls, XECUTEs and indirections may be within one another.
    pub(crate) depth: usize,
    /// How deep parentheses, operators and blocks may be within one another.
    pub(crate) nesting: usize,
    /// The most bytes in a string.
    pub(crate) string: usize,
    /// The most steps for one line of a hook. Rounds of loops, calls and work on long strings
    /// count.
    pub(crate) steps: u64,
    /// The most bytes in variables. Without it, that is half of this machine's share of the memory.
    pub(crate) arrays: Option<u64>,
    /// The threads that were asked for, each of which may have a machine. Without it, one for each
    /// core.
    pub(crate) threads: Option<NonZeroUsize>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 10_000,
            nesting: 500,
            string: 1 << 20,
            steps: 20_000_000,
            arrays: None,
            threads: Some(NonZeroUsize::MIN),
        }
    }
}

impl Limits {
    /// The same limits, for machines that run side by side and share the memory.
    pub(crate) fn on_threads(self, threads: Option<NonZeroUsize>) -> Self {
        Self { threads, ..self }
    }

    /// The deepest nesting that the memory allows, as parsing and evaluating recurse on the stack.
    pub(crate) fn deepest_nesting(&self) -> usize {
        self.memory() / 8 / STACK_FOR_NESTING
    }

    /// One machine's share of the memory.
    pub(super) fn memory(&self) -> usize {
        usize::try_from(memory_limit()).unwrap_or(usize::MAX) / thread_count(self.threads)
    }
}

/// Fails if a Ctrl-C has been caught. No trap sees the error, or code could keep itself running.
pub(super) fn check_interrupt() -> MResult<()> {
    if !is_interrupted() {
        return Ok(());
    }
    let mut fault = ErrorCode::INTERRUPT.fault("stopped by Ctrl-C");
    fault.is_final = true;
    Err(fault.into())
}

/// Counts what one machine uses against its limits.
pub(super) struct Meter {
    pub(super) limits: Limits,
    /// Below zero once they have run out. It is a cell so that work can be charged while the
    /// strings that are worked on are borrowed.
    steps_left: Cell<i64>,
    /// How many more bytes may be stored before the variables are measured again. Measuring walks
    /// every array, so between times only an upper bound of their growth is kept.
    unmeasured_room: usize,
    /// Whether steps are counted only to know when to look for Ctrl-C, and have no limit.
    stops_at_interrupts: bool,
}

impl Meter {
    /// A meter with no limit on steps, until [`Self::begin_line`] sets one.
    pub(super) fn new(limits: Limits) -> Self {
        let unmeasured_room = match limits.arrays {
            Some(limit) => FIRST_MEASUREMENT.min(limit as usize),
            None => FIRST_MEASUREMENT,
        };
        Self {
            limits,
            steps_left: Cell::new(i64::MAX),
            unmeasured_room,
            stops_at_interrupts: false,
        }
    }

    /// Fails if a string of this `length` is too long.
    #[inline(always)]
    pub(super) fn check_length(&self, length: usize) -> MResult<()> {
        if length > self.limits.string {
            Err(self.too_long())
        } else {
            Ok(())
        }
    }

    #[cold]
    pub(super) fn too_long(&self) -> Box<Interrupt> {
        let message = format!("a string may have at most {} bytes", self.limits.string);
        Fault::past_limit(ErrorCode::STRING_TOO_LONG, Setting::MaxString, message).into()
    }

    /// Allows the steps for one line of a hook.
    pub(super) fn begin_line(&mut self) {
        self.set_steps_left(self.limits.steps.try_into().unwrap_or(i64::MAX));
    }

    #[inline(always)]
    pub(super) fn steps_left(&self) -> i64 {
        self.steps_left.get()
    }

    pub(super) fn set_steps_left(&mut self, steps: i64) {
        self.steps_left.set(steps);
    }

    /// Counts so many `steps`, and fails if there are no more.
    #[inline(always)]
    pub(super) fn spend(&mut self, steps: i64) -> MResult<()> {
        *self.steps_left.get_mut() -= steps;
        if self.steps_left.get() < 0 {
            self.renew_steps()
        } else {
            Ok(())
        }
    }

    /// Counts work on so many `bytes` as steps, so that a limit on steps is a limit on time. The
    /// next round of a loop, or the next call, finds out whether any are left.
    #[inline(always)]
    pub(super) fn charge(&self, bytes: usize) {
        let steps = (bytes / BYTES_PER_STEP) as i64;
        self.steps_left.update(|left| left - steps);
    }

    /// Has a Ctrl-C that has been caught stop the code. It is for a machine that runs no hooks.
    pub(super) fn stop_at_interrupts(&mut self) {
        self.stops_at_interrupts = true;
        self.set_steps_left(STEPS_BETWEEN_CHECKS);
    }

    /// Allows more steps once they have run out, or fails if the code is to stop.
    #[cold]
    #[inline(never)]
    fn renew_steps(&self) -> MResult<()> {
        if !self.stops_at_interrupts {
            return Err(self.out_of_steps());
        }
        check_interrupt()?;
        self.steps_left.set(STEPS_BETWEEN_CHECKS);
        Ok(())
    }

    /// Waits for `duration`, and fails if Ctrl-C stops the code meanwhile.
    pub(super) fn sleep(&self, duration: Duration) -> MResult<()> {
        if !self.stops_at_interrupts {
            std::thread::sleep(duration);
            return Ok(());
        }
        let started = Instant::now();
        while let Some(left) = duration.checked_sub(started.elapsed()) {
            std::thread::sleep(left.min(SLEEP_BETWEEN_CHECKS));
            check_interrupt()?;
        }
        Ok(())
    }

    fn out_of_steps(&self) -> Box<Interrupt> {
        let steps = self.limits.steps;
        let message = format!("this took more than {steps} steps for one line, and may never end");
        let mut fault = Fault::past_limit(ErrorCode::LIMIT, Setting::MaxSteps, message);
        fault.is_final = true;
        fault.into()
    }

    /// Notes that variables may have grown by so many `bytes`. Returns false if they are then due
    /// for [`Self::check_variables`].
    #[inline(always)]
    pub(super) fn has_room_for(&mut self, bytes: usize) -> bool {
        match self.unmeasured_room.checked_sub(bytes) {
            Some(room) => {
                self.unmeasured_room = room;
                true
            }
            None => false,
        }
    }

    /// Fails if the variables, whose size `measure` gives, are past their limit.
    #[cold]
    pub(super) fn check_variables(&mut self, measure: impl FnOnce() -> usize) -> MResult<()> {
        // Finding the size of the memory reads files, which a short run need never do.
        let is_first_time = self.limits.arrays.is_none();
        let limit = match self.limits.arrays {
            Some(limit) => limit,
            None => *self.limits.arrays.insert(self.limits.memory() as u64 / 2),
        };
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        let size = if is_first_time && limit > 2 * FIRST_MEASUREMENT {
            FIRST_MEASUREMENT
        } else {
            measure()
        };
        // Near the limit, a sixteenth is still let through, or every SET would walk every array.
        self.unmeasured_room = limit.saturating_sub(size).max(limit / 16);
        if size > limit {
            let message = format!("variables may take at most {limit} bytes");
            return Err(Fault::past_limit(ErrorCode::LIMIT, Setting::MaxArrays, message).into());
        }
        Ok(())
    }
}
