//! Vector kernels, written once over `fearless_simd` and compiled for each kind of CPU.
//!
//! A kernel converts whole blocks for as long as nothing unusual turns up, and says how far it
//! got. The caller's plain code does the rest, so a kernel never decides that input is bad.
//! Generic functions here are `#[inline(always)]`: only inlined into `dispatch!` do they get
//! the CPU's instructions.

/// Runs `$body` with the kernel's instructions, or gives `$plain` if it has none.
macro_rules! vectorized {
    ($kernel:expr, $simd:ident => $body:expr, $plain:expr) => {
        match $kernel.0 {
            Some(level) => fearless_simd::dispatch!(level, $simd => $body),
            None => $plain,
        }
    };
}

mod bytes;
mod code_page;
mod memo;
mod recode;
mod spread;
mod unicode;
mod validate;
mod vector;
mod window;

use std::sync::LazyLock;

use fearless_simd::Level;

pub(crate) use bytes::ByteMap;
pub(super) use code_page::{FromUtf8Tables, ToUtf8Tables};
pub(crate) use memo::{Memo, MemoEntry};
pub(crate) use recode::Recoding;
pub(crate) use spread::Spread;
pub(crate) use vector::ByteSet;

pub(crate) use window::Window;

use super::Buffer;

/// The room that a kernel may use beyond its output.
const SLACK: usize = 512;

/// The instructions that kernels use, if any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel(Option<Level>);

/// How far a kernel got.
#[derive(Clone, Copy)]
pub(crate) struct Converted {
    pub(crate) read: usize,
    pub(crate) written: usize,
    /// The characters that were read and gave no output.
    pub(crate) dropped: usize,
}

impl Converted {
    pub(crate) const NOTHING: Self = Self::new(0, 0);

    const fn new(read: usize, written: usize) -> Self {
        Self {
            read,
            written,
            dropped: 0,
        }
    }
}

impl Kernel {
    pub(crate) const PLAIN: Self = Self(None);

    /// What this CPU can run, by name, the fastest last.
    pub(crate) fn available() -> Vec<(&'static str, Self)> {
        let level = Level::new();
        // Without a byte shuffle, which SSE2 lacks, the plain code is faster.
        let levels: &[(&str, Option<Level>)] = &[
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("sse4.2", level.as_sse4_2().map(Level::Sse4_2)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", level.as_avx2().map(Level::Avx2)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", level.as_avx512().map(Level::Avx512)),
            #[cfg(target_arch = "aarch64")]
            ("neon", level.as_neon().map(Level::Neon)),
        ];
        let present = levels
            .iter()
            .filter(|(_, level)| level.is_some())
            .map(|&(name, level)| (name, Self(level)));
        [("plain", Self::PLAIN)]
            .into_iter()
            .chain(present)
            .collect()
    }

    /// The fastest, unless `MCHARSET_KERNEL` names another that this CPU can run.
    pub(crate) fn best() -> Self {
        static BEST: LazyLock<Kernel> = LazyLock::new(|| {
            let (available, wanted) = (
                Kernel::available(),
                std::env::var("MCHARSET_KERNEL").unwrap_or_default(),
            );
            available
                .iter()
                .find(|(name, _)| *name == wanted)
                .or(available.last())
                .map_or(Kernel::PLAIN, |found| found.1)
        });
        *BEST
    }

    /// What `MCHARSET_KERNEL` says, if that is the name of no kernel on any processor.
    pub(crate) fn misspelled_name() -> Option<String> {
        let wanted = std::env::var("MCHARSET_KERNEL").ok()?;
        let is_known = ["", "plain", "sse4.2", "avx2", "avx512", "neon"].contains(&wanted.as_str());
        (!is_known).then_some(wanted)
    }

    pub(crate) fn is_plain(self) -> bool {
        self.0.is_none()
    }
}

/// Takes turns between a kernel, whose output is at most `growth` times its input, and `plain`,
/// which converts one character and returns its length. Returns how much was read when the input
/// ends or `plain` gives up.
#[inline]
pub(crate) fn alternate(
    input: &[u8],
    output: &mut Buffer,
    growth: usize,
    mut fast: impl FnMut(&[u8], &mut [u8]) -> Converted,
    mut plain: impl FnMut(&[u8], &mut Buffer) -> Option<usize>,
) -> usize {
    /// Less than this is not worth entering a kernel for.
    const BLOCK: usize = 64;
    // A short plain start keeps input that is dense in faults out of the kernel.
    let (mut read, mut stretch) = (0, 8);
    loop {
        let stop = input.len().min(read + stretch);
        while read < stop {
            match plain(&input[read..], output) {
                Some(length) => read += length,
                None => return read,
            }
        }
        let rest = &input[read..];
        stretch = BLOCK;
        if rest.is_empty() {
            return read;
        } else if rest.len() >= BLOCK {
            let moved = fast(rest, output.room(growth * rest.len() + SLACK));
            output.advance(moved.written);
            read += moved.read;
            if moved.read >= BLOCK {
                stretch = 1;
            }
        }
    }
}
