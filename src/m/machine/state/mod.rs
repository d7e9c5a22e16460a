//! The parts of a machine. Each owns its data, and none knows the others.

mod charsets;
mod compiled_strings;
mod device;
mod frames;
mod naked;
mod native_stack;
mod routines;
mod stacks;
mod tables;
mod transactions;
mod traps;
mod undo;

pub(crate) use device::Terminal;

pub(in crate::m) use routines::Routine;
pub(in crate::m) use transactions::RestartedLocals;

pub(super) use charsets::{Charsets, GlobalSettings, Order};
pub(super) use compiled_strings::{BySource, CompiledStrings};
pub(super) use device::{Device, PRINCIPAL, PatternTable};
pub(super) use frames::{FrameKind, Frames, StackLevel};
pub(super) use naked::NakedIndicator;
pub(super) use native_stack::NativeStack;
pub(super) use routines::{LineBody, Routines};
pub(super) use stacks::{StackHeights, Stacks};
pub(super) use tables::LookupTables;
pub(super) use transactions::{RestartPoint, Transactions};
pub(super) use traps::{TrapKind, Traps};
pub(super) use undo::Undo;
