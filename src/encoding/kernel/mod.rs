//! Vector kernels, written once over `fearless_simd` and compiled for each kind of CPU.
//!
//! A *kernel* converts whole blocks for as long as nothing unusual turns up, and says how far it
//! got. The caller's *plain* code, which takes one character at a time, does the rest. A kernel
//! therefore never decides that input is bad, and its output is always what the plain code would
//! have written.
//!
//! The files here share these terms:
//!
//! - A *vector* holds 16, 32 or 64 bytes, as the CPU allows. That number is its *width*, and each
//!   of its bytes is a *lane*.
//! - A *block* is one vector's worth of input.
//! - A *mask* has a truth value for each lane. As a *bitmask* it is a `u64` whose bit 0 is lane 0.
//!   Drawings put lane 0 on the left.
//! - The *room* is the slice that a kernel writes to. Kernels store whole vectors, so they leave
//!   junk in the room past the end of their output.
//!
//! | Files | Job |
//! |---|---|
//! | `level`, `driver` | Choose the instruction set, and take turns between a kernel and the plain code |
//! | `vector`, `byte_set`, `byte_table` | The operations that kernels are made of |
//! | `code_page`, `unicode` | Convert between UTF-8 and code pages, UTF-16 or UTF-32 |
//! | `recode`, `memo` | Convert text that needs a large table, which is filled in as it is used |
//! | `bytes`, `validate` | Map, delete, find and count bytes, and check UTF-8 |
//! | `spread`, `window` | Make collation keys for `sort`, and find likely places for `match` |
//!
//! Generic functions here are `#[inline(always)]`, because they get the CPU's instructions only
//! when they are inlined into `dispatch!`.

/// Runs `$body` with the kernel's instructions, or gives `$plain` if it has none.
macro_rules! vectorized {
    ($kernel:expr, $simd:ident => $body:expr, $plain:expr) => {
        match $kernel.level {
            Some(level) => fearless_simd::dispatch!(level, $simd => $body),
            None => $plain,
        }
    };
}

mod byte_set;
mod byte_table;
mod bytes;
mod code_page;
mod driver;
mod level;
mod memo;
mod recode;
mod spread;
mod unicode;
mod validate;
mod vector;
mod window;

pub(crate) use byte_set::ByteSet;
pub(crate) use bytes::ByteMap;
pub(super) use code_page::{FromUtf8Tables, ToUtf8Tables};
pub(crate) use driver::{Converted, alternate};
pub(crate) use level::Kernel;
pub(crate) use memo::{Memo, MemoEntry};
pub(crate) use recode::Recoding;
pub(crate) use spread::Spread;
pub(crate) use window::Window;
