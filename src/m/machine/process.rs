//! The parts that a machine is made of, and the limits that need several of them to check.

use std::sync::Arc;

use super::program::Compiler;
use super::state::{
    Charsets, CompiledStrings, Device, Frames, LookupTables, NakedIndicator, NativeStack, Routines,
    StackHeights, Stacks, Terminal, Transactions, Traps,
};
use crate::charset::Charset;
use crate::diagnostic::Setting;
use crate::m::fault::{ErrorCode, Fault, MResult};
use crate::m::functions::Process;
use crate::m::library::Library;
use crate::m::limits::{Limits, Meter};
use crate::m::repertoire::Repertoire;
use crate::m::variables::{Scope, Variables};

/// An M process.
pub(crate) struct Machine {
    pub(in crate::m) variables: Variables,
    pub(in crate::m) stacks: Stacks,
    pub(in crate::m) frames: Frames,
    pub(in crate::m) meter: Meter,
    /// How strings are held in the process's character set.
    pub(in crate::m) repertoire: Repertoire,
    pub(super) naked: NakedIndicator,
    pub(super) native_stack: NativeStack,
    pub(super) traps: Traps,
    pub(super) transactions: Transactions,
    pub(super) tables: LookupTables,
    pub(in crate::m) device: Device,
    pub(super) charsets: Charsets,
    pub(super) routines: Routines,
    pub(super) compiled_strings: CompiledStrings,
    pub(super) compiler: &'static Compiler,
    random: fastrand::Rng,
}

impl Machine {
    pub(in crate::m) fn with_compiler(
        compiler: &'static Compiler,
        charset: &Arc<Charset>,
        library: Arc<dyn Library>,
        limits: Limits,
        terminal: Option<Terminal>,
    ) -> Self {
        let repertoire = Repertoire::new(Arc::clone(charset));
        let routines = Routines::new(Arc::clone(&library));
        Self {
            variables: Variables::default(),
            stacks: Stacks::default(),
            frames: Frames::new(routines.get(Routines::NONE)),
            meter: Meter::new(limits),
            naked: NakedIndicator::default(),
            native_stack: NativeStack::default(),
            traps: Traps::default(),
            transactions: Transactions::default(),
            tables: LookupTables::default(),
            device: Device::new(terminal),
            charsets: Charsets::new(&repertoire, library),
            repertoire,
            routines,
            compiled_strings: CompiledStrings::default(),
            compiler,
            random: fastrand::Rng::new(),
        }
    }

    /// Makes the globals that there are now outlast [`Self::start_afresh`], each as it is now.
    pub(crate) fn keep_globals_as_tables(&mut self) {
        self.tables = LookupTables::new(self.variables.defined(Scope::Global));
    }

    /// Forgets all that code has done, and allows the steps for one line of a hook.
    pub(in crate::m) fn start_afresh(&mut self, random_seed: u64) {
        self.lower_stacks(StackHeights::default());
        self.tables.undo_changes(&mut self.variables);
        self.variables
            .clear_all_but(|symbol| self.tables.has(symbol));
        self.frames.test = true;
        self.traps.reset();
        self.transactions.forget();
        self.naked.clear();
        self.device.column = 0;
        self.device.row = 0;
        self.meter.begin_line();
        self.random.seed(random_seed);
    }

    /// What a function that is handed values may use of the machine.
    #[inline]
    pub(in crate::m) fn process(&mut self) -> Process<'_> {
        Process {
            repertoire: &self.repertoire,
            meter: &self.meter,
            random: &mut self.random,
        }
    }

    #[inline(always)]
    pub(super) fn stack_heights(&self) -> StackHeights {
        self.stacks.heights(self.variables.passed_count())
    }

    /// Drops what unfinished expressions and calls have left above these `heights`.
    #[inline]
    pub(super) fn lower_stacks(&mut self, heights: StackHeights) {
        self.stacks.lower_to(heights);
        self.variables.drop_passed(heights.passed_arrays);
    }

    /// Notes that variables may have grown by so many `bytes`, and fails if they are past their
    /// limit.
    #[inline(always)]
    pub(in crate::m) fn grow(&mut self, bytes: usize) -> MResult<()> {
        if self.meter.has_room_for(bytes) {
            Ok(())
        } else {
            self.measure_variables()
        }
    }

    #[cold]
    fn measure_variables(&mut self) -> MResult<()> {
        self.meter.check_variables(|| {
            self.variables.total_size()
                + self.transactions.size()
                + self.stacks.size()
                + self.traps.size()
                + self.tables.size()
        })
    }

    /// Runs `run` one level deeper, as a call or an indirection does.
    #[inline(always)]
    pub(in crate::m) fn deeper<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> MResult<T>,
    ) -> MResult<T> {
        self.descend()?;
        let result = if self.native_stack.has_room() {
            run(self)
        } else {
            self.with_more_stack(run)
        };
        self.native_stack.depth -= 1;
        result
    }

    /// Counts one more level. If this succeeds, the caller must take the level off again.
    #[inline(always)]
    pub(super) fn descend(&mut self) -> MResult<()> {
        if self.native_stack.depth >= self.native_stack.checked_depth {
            self.check_depth()?;
        }
        self.meter.spend(1)?;
        self.native_stack.depth += 1;
        Ok(())
    }

    /// Each level may hold a long string that no variable has, so memory is counted whenever the
    /// stack goes much deeper than it has been.
    #[cold]
    fn check_depth(&mut self) -> MResult<()> {
        const LEVELS_PER_CHECK: usize = 16;
        let depth = self.native_stack.depth;
        let limits = self.meter.limits;
        if depth >= limits.depth {
            let limit = limits.depth;
            let message = format!("calls are more than {limit} deep, and may never end");
            return Err(Fault::past_limit(ErrorCode::LIMIT, Setting::MaxDepth, message).into());
        }
        if depth > 0 {
            self.grow(LEVELS_PER_CHECK.saturating_mul(limits.string))?;
        }
        self.native_stack.checked_depth = limits.depth.min(depth + LEVELS_PER_CHECK);
        Ok(())
    }

    /// Runs `run` where there is stack for one more level, on a new segment if need be.
    #[inline(never)]
    pub(super) fn with_more_stack<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> MResult<T>,
    ) -> MResult<T> {
        let outer = self.native_stack.segment;
        let growth = self.native_stack.plan_growth(&self.meter.limits)?;
        let result = stacker::maybe_grow(growth.needed, growth.segment_size, || {
            self.native_stack.enter_segment(growth);
            run(self)
        });
        self.native_stack.segment = outer;
        result
    }
}
