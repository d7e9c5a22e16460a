//! The state of error processing: `$ECODE`, `$ETRAP` or `$ZTRAP`, `$ESTACK`, and the stack as an
//! error found it.

use super::frames::StackLevel;
use crate::m::fault::{Fault, Interrupt, MResult};
use crate::m::string::Str;

/// `$ECODE` stops growing here.
const LONGEST_CODES: usize = 32 * 1024;

/// What `$ZERROR` is until code sets it, as in GT.M.
const FIRST_ERROR_TEXT: &[u8] = b"Unprocessed $ZERROR, see $ZSTATUS";

/// `$ETRAP` and `$ZTRAP` are one slot, so whichever was not set last is empty.
#[derive(Clone)]
pub(in crate::m) struct Trap {
    pub(in crate::m) kind: TrapKind,
    pub(in crate::m) code: Str,
    /// Whether it is a `$ZTRAP` whose own code has failed. It then lets that error pass.
    pub(in crate::m) has_failed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::m) enum TrapKind {
    Etrap,
    Ztrap,
}

impl Trap {
    const NONE: Self = Self::new(TrapKind::Etrap, Str::EMPTY);

    const fn new(kind: TrapKind, code: Str) -> Self {
        Self {
            kind,
            code,
            has_failed: false,
        }
    }

    /// The value of `$ETRAP` or of `$ZTRAP`.
    pub(in crate::m) fn code_as(&self, kind: TrapKind) -> Str {
        if self.kind == kind {
            self.code.clone()
        } else {
            Str::EMPTY
        }
    }

    pub(in crate::m) fn is_set_as(&self, kind: TrapKind) -> bool {
        self.kind == kind && !self.code.is_empty()
    }
}

pub(in crate::m) struct Traps {
    /// `$ECODE`
    pub(in crate::m) error_codes: String,
    pub(in crate::m) trap: Trap,
    /// The level at which `$ESTACK` is zero.
    pub(in crate::m) base_level: usize,
    /// `$ZSTATUS`
    pub(in crate::m) status: String,
    /// `$ZERROR`, once code has set it.
    pub(in crate::m) error_text: Option<Str>,
    /// Whether code has given `VIEW "NOBADCHAR"`, and not taken it back.
    pub(in crate::m) allows_bad_characters: bool,
    /// What NEW has hidden, in the order of the levels.
    hidden: Vec<HiddenSetting>,
    /// The error whose trap is running, until `$ECODE` is cleared.
    active: Option<Box<ActiveError>>,
    /// The stack when the error happened. `$STACK` shows this until `$ECODE` is cleared.
    frozen: Vec<StackLevel>,
}

struct HiddenSetting {
    /// The level whose end puts it back.
    level: usize,
    setting: Setting,
}

enum Setting {
    Trap(Trap),
    BaseLevel(usize),
}

struct ActiveError {
    fault: Fault,
    /// The level whose trap has it.
    level: usize,
}

impl Default for Traps {
    fn default() -> Self {
        Self {
            error_codes: String::new(),
            trap: Trap::NONE,
            base_level: 0,
            status: String::new(),
            error_text: None,
            allows_bad_characters: false,
            hidden: Vec::new(),
            active: None,
            frozen: Vec::new(),
        }
    }
}

impl Traps {
    /// About how many bytes one NEW takes. A vector that doubles takes up to twice its length.
    pub(in crate::m) const HIDDEN_SIZE: usize = 2 * size_of::<HiddenSetting>();

    pub(in crate::m) fn size(&self) -> usize {
        self.hidden.len() * Self::HIDDEN_SIZE
    }

    /// Goes back to how a process begins.
    #[inline]
    pub(in crate::m) fn reset(&mut self) {
        self.clear_error();
        self.trap = Trap::NONE;
        self.base_level = 0;
        self.status.clear();
        self.error_text = None;
        self.allows_bad_characters = false;
        self.hidden.clear();
    }

    /// `SET $ECODE=""`
    #[inline]
    pub(in crate::m) fn clear_error(&mut self) {
        self.error_codes.clear();
        self.frozen.clear();
        self.active = None;
        self.trap.has_failed = false;
    }

    /// `$ZERROR`
    pub(in crate::m) fn error_text(&self) -> Str {
        match &self.error_text {
            Some(text) => text.clone(),
            None => Str::new(FIRST_ERROR_TEXT),
        }
    }

    /// `SET $ETRAP` or `SET $ZTRAP`
    pub(in crate::m) fn set_trap(&mut self, kind: TrapKind, code: Str) {
        self.trap = Trap::new(kind, code);
    }

    /// `NEW $ETRAP` or `NEW $ZTRAP` at this `level`. Only `NEW $ETRAP` keeps a value, its own.
    pub(in crate::m) fn new_trap(&mut self, kind: TrapKind, level: usize) {
        let setting = Setting::Trap(self.trap.clone());
        self.hidden.push(HiddenSetting { level, setting });
        if kind == TrapKind::Ztrap || self.trap.kind == TrapKind::Ztrap {
            self.set_trap(kind, Str::EMPTY);
        }
    }

    /// `NEW $ESTACK` at this `level`.
    pub(in crate::m) fn new_base_level(&mut self, level: usize) {
        let setting = Setting::BaseLevel(self.base_level);
        self.hidden.push(HiddenSetting { level, setting });
        self.base_level = level;
    }

    /// Whether leaving the frame at `level` has nothing to do here.
    #[inline(always)]
    pub(in crate::m) fn are_idle_at(&self, level: usize) -> bool {
        self.active.is_none() && self.hidden.last().is_none_or(|hidden| hidden.level < level)
    }

    /// Undoes the NEWs of the frame at `level`, which has ended with `result`. If its trap ran and
    /// did not clear the error, that error is the result, and so goes on to its caller.
    #[inline(never)]
    pub(in crate::m) fn leave_level<T>(&mut self, level: usize, result: MResult<T>) -> MResult<T> {
        while let Some(hidden) = self.hidden.pop_if(|hidden| hidden.level >= level) {
            match hidden.setting {
                Setting::Trap(trap) => self.trap = trap,
                Setting::BaseLevel(base_level) => self.base_level = base_level,
            }
        }
        let uncleared = self.take_error_from(level);
        let ends_process = result
            .as_ref()
            .is_err_and(|interrupt| matches!(**interrupt, Interrupt::Halt(_) | Interrupt::Host(_)));
        match uncleared {
            Some(fault) if !ends_process => Err(fault.into()),
            _ => result,
        }
    }

    /// Takes the error that a trap at `level`, or deeper, has not cleared.
    pub(in crate::m) fn take_error_from(&mut self, level: usize) -> Option<Fault> {
        let active = self.active.take_if(|active| active.level >= level)?;
        Some(active.fault)
    }

    /// Notes that the trap of this `level` is about to run for `fault`.
    pub(in crate::m) fn begin_trap(&mut self, fault: Fault, level: usize) {
        self.active = Some(Box::new(ActiveError { fault, level }));
    }

    /// If `fault`, at this `level`, has happened during a trap, it takes the place of that trap's
    /// error, and this returns true.
    pub(in crate::m) fn replace_active_error(&mut self, fault: &Fault, level: usize) -> bool {
        match &mut self.active {
            Some(active) if active.level <= level => {
                active.fault = fault.clone();
                true
            }
            _ => false,
        }
    }

    /// Adds `fault` to `$ECODE`, `$STACK` and `$ZSTATUS`. It happened at `place`, with these
    /// `levels` on the stack.
    pub(in crate::m) fn record(&mut self, fault: &Fault, place: &str, levels: Vec<StackLevel>) {
        let mut level = levels.len() - 1;
        // An error in the trap itself has a level of its own, above the one that is trapped.
        if let Some(trapped) = self.frozen.last()
            && self.frozen.len() == levels.len()
            && !trapped.error_codes.is_empty()
        {
            let mut of_trap = trapped.clone();
            of_trap.error_codes.clear();
            self.frozen.push(of_trap);
            level += 1;
        }
        let already_frozen = self.frozen.len();
        self.frozen.extend(levels.into_iter().skip(already_frozen));
        append_codes(&mut self.error_codes, &fault.codes);
        append_codes(&mut self.frozen[level].error_codes, &fault.codes);

        // GT.M's `$ZSTATUS` begins with its own number for the error, which is the last code.
        let last_code = match fault.codes.rsplit_once(',') {
            Some((_, last)) => last,
            None => &fault.codes,
        };
        let number = last_code.trim_start_matches('Z');
        self.status = format!("{number},{place},{}", fault.message);
    }

    /// The levels that `$STACK` shows: those that an error froze, and any `current` ones above
    /// them.
    pub(in crate::m) fn shown_levels(
        &self,
        current: impl Iterator<Item = StackLevel>,
    ) -> Vec<StackLevel> {
        let frozen = self.frozen.iter().cloned();
        frozen.chain(current.skip(self.frozen.len())).collect()
    }
}

/// Appends `codes` to `list`, which is empty or has the form `,M9,Z150373210,`.
fn append_codes(list: &mut String, codes: &str) {
    if list.len() < LONGEST_CODES {
        *list = format!("{},{codes},", list.trim_end_matches(','));
    }
}
