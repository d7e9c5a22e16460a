//! An M process: its variables, its stack and its character set.

mod assign;
mod call;
mod charsets;
mod device;
mod evaluate;
mod execute;
mod hook;
mod indirection;
mod inspect;
mod library;
mod load;
mod place;
mod special;
mod stacks;
mod structured;
mod transaction;
mod trap;

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

pub(crate) use device::Terminal;
pub(crate) use hook::Hook;

use super::array::Key;
use super::fault::{Code, Fault, Interrupt, Run};
use super::repertoire::Repertoire;
use super::routine::Routine;
use super::tree::Next;
use super::value::Value;
use super::variables::{Symbol, Variables};
use super::{Library, Limits};
use crate::charset::Charset;
use crate::diagnostic::Setting;
use call::Frame;
use charsets::Charsets;
use device::Device;
use indirection::Cache;
use transaction::Transaction;
use trap::Traps;

/// Arrays are measured for the first time once they may hold this many bytes.
const UNMEASURED: usize = 4 << 20;

pub(crate) struct Machine {
    library: Arc<dyn Library>,
    limits: Limits,
    pub(super) repertoire: Repertoire,
    charsets: Charsets,
    variables: Variables,
    /// The subscripts of the references that are being evaluated.
    keys: Vec<Key>,
    /// The strings that are being built, one after another.
    pub(super) text: Vec<u8>,
    /// Operands and results that are held elsewhere, and would only be copied as text.
    values: Vec<Value>,
    /// Of the number that a closure is handing back.
    pub(super) exponent: i64,
    /// The last global referred to, with all of its subscripts.
    last_global: (Option<Symbol>, Vec<Key>),
    routines: Vec<Rc<Routine>>,
    routine_numbers: HashMap<String, usize>,
    cache: Cache,
    /// Never empty: the first is that of whoever runs code.
    frames: Vec<Frame>,
    /// Calls and indirections within one another.
    depth: usize,
    /// Up to this depth the limits need no looking at.
    checked_depth: usize,
    /// Below this address the stack may be too short for one more of those.
    stack_floor: usize,
    /// How much stack has been added to the thread's own.
    added_stack: usize,
    /// Where the top frame is to go on from, after a GOTO or the like.
    target: Next,
    /// Where the current command is in its frame's code.
    at: usize,
    test: bool,
    traps: Traps,
    transaction: Option<Box<Transaction>>,
    device: Device,
    /// Below zero once they have run out.
    steps_left: Cell<i64>,
    /// How many more bytes may be stored before the arrays are measured again.
    unmeasured: usize,
    pub(super) random: fastrand::Rng,
}

impl Machine {
    /// Without a `terminal` it runs hooks, which can neither read nor write.
    pub(crate) fn new(
        charset: &Arc<Charset>,
        library: Arc<dyn Library>,
        limits: Limits,
        terminal: Option<Terminal>,
    ) -> Self {
        let nowhere = Rc::new(Routine::new("", Vec::new()));
        Self {
            library,
            limits,
            repertoire: Repertoire::new(Arc::clone(charset)),
            charsets: Charsets::new(charset),
            variables: Variables::default(),
            keys: Vec::new(),
            text: Vec::new(),
            values: Vec::new(),
            exponent: 0,
            last_global: (None, Vec::new()),
            frames: vec![Frame::outermost(Rc::clone(&nowhere))],
            routines: vec![nowhere],
            routine_numbers: HashMap::new(),
            cache: Cache::default(),
            depth: 0,
            checked_depth: 0,
            stack_floor: usize::MAX,
            added_stack: 0,
            target: Next::End,
            at: 0,
            test: true,
            traps: Traps::default(),
            transaction: None,
            device: Device::new(terminal),
            steps_left: Cell::new(i64::MAX),
            unmeasured: limits
                .arrays
                .map_or(UNMEASURED, |limit| UNMEASURED.min(limit as usize)),
            random: fastrand::Rng::new(),
        }
    }

    /// Runs lines of commands. Variables last from one call to the next.
    pub(crate) fn run_commands(&mut self, source: &[u8]) -> Run<()> {
        self.traps.clear_error();
        self.run_outermost(0, Rc::new(Routine::new("", source.to_vec())))
    }

    /// Runs `LABEL^ROUTINE`, perhaps with arguments. Without any it is at level 0 of the stack, as in GT.M.
    pub(crate) fn run_entry(&mut self, entry: &str) -> Run<()> {
        self.run_commands(
            format!(
                "{} {entry}",
                if entry.contains('(') { "do" } else { "goto" }
            )
            .as_bytes(),
        )
    }

    /// Runs a routine from its first line, whatever its name.
    pub(crate) fn run_routine(&mut self, name: &str) -> Run<()> {
        let home = self.load_routine(name)?;
        self.run_outermost(home, Rc::clone(&self.routines[home]))
    }

    /// Writes the value of an expression on a line.
    pub(crate) fn print_expression(&mut self, source: &[u8]) -> Run<()> {
        let value = self.evaluate_source(source)?;
        self.write_value(&value).and_then(|()| self.new_line())
    }

    /// Sets a variable, perhaps with subscripts, to `text`.
    pub(crate) fn set_variable(&mut self, name: &[u8], text: &[u8]) -> Run<()> {
        let (reference, value) = (
            self.parse(name, |parser| parser.reference())?,
            self.repertoire.import_strictly(text)?,
        );
        self.with_place(&reference, |machine, place| {
            machine.store(place, Value::String(value))
        })
    }

    #[inline(always)]
    pub(super) fn check_length(&self, length: usize) -> Run<()> {
        if length > self.limits.string {
            Err(self.too_long())
        } else {
            Ok(())
        }
    }

    #[cold]
    fn too_long(&self) -> Box<Interrupt> {
        let limit = self.limits.string;
        let message = format!("a string may have at most {limit} bytes");
        Fault::past_limit(Code::STRING_TOO_LONG, Setting::MaxString, message).into()
    }

    #[inline(always)]
    fn spend(&mut self, steps: i64) -> Run<()> {
        *self.steps_left.get_mut() -= steps;
        if self.steps_left.get() < 0 {
            Err(self.out_of_steps())
        } else {
            Ok(())
        }
    }

    /// Work on long strings counts as steps, so that a limit on steps is a limit on time. The next
    /// round of a loop, or the next call, finds out whether any are left.
    #[inline(always)]
    pub(super) fn charge(&self, bytes: usize) {
        self.steps_left.update(|left| left - (bytes / 32) as i64);
    }

    #[cold]
    fn out_of_steps(&self) -> Box<Interrupt> {
        let message = format!(
            "this took more than {} steps for one line, and may never end",
            self.limits.steps
        );
        Fault {
            is_final: true,
            ..Fault::past_limit(Code::LIMIT, Setting::MaxSteps, message)
        }
        .into()
    }

    /// Notes that arrays may have grown by `bytes`.
    #[inline(always)]
    fn grow(&mut self, bytes: usize) -> Run<()> {
        match self.unmeasured.checked_sub(bytes) {
            Some(left) => self.unmeasured = left,
            None => return self.measure_arrays(),
        }
        Ok(())
    }

    #[cold]
    fn measure_arrays(&mut self) -> Run<()> {
        let is_first = self.limits.arrays.is_none();
        let share = self.limits.memory() as u64 / 2;
        let limit = usize::try_from(*self.limits.arrays.get_or_insert(share)).unwrap_or(usize::MAX);
        let measure = || {
            let transaction = self
                .transaction
                .as_ref()
                .map_or(0, |transaction| transaction.size());
            self.variables.total_size() + transaction + self.stacks_size() + self.traps.size()
        };
        let size = if is_first && limit > 2 * UNMEASURED {
            UNMEASURED
        } else {
            measure()
        };
        self.unmeasured = limit.saturating_sub(size).max(limit / 16);
        if size > limit {
            let message = format!("variables may take at most {limit} bytes");
            Err(Fault::past_limit(Code::LIMIT, Setting::MaxArrays, message).into())
        } else {
            Ok(())
        }
    }
}
