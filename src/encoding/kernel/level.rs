//! The choice, at run time, of the instruction set that the vector kernels use.

use std::sync::LazyLock;

use fearless_simd::Level;

/// The environment variable that forces an instruction set, for tests and measurements.
const OVERRIDE_VARIABLE: &str = "MCHARSET_KERNEL";

/// The names that [`Kernel::available`] gives on any processor.
const ALL_NAMES: [&str; 5] = ["plain", "sse4.2", "avx2", "avx512", "neon"];

/// The instruction set that the vector kernels run with. Most kernels are methods of this type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    /// This is `None` if all the work is left to the plain code.
    pub(super) level: Option<Level>,
}

impl Kernel {
    /// Uses no vectors at all.
    pub(crate) const PLAIN: Self = Self { level: None };

    /// Lists what this CPU can run, by name, with the fastest last.
    pub(crate) fn available() -> Vec<(&'static str, Self)> {
        let detected = Level::new();
        // SSE2 is left out: it lacks a byte shuffle, and without one the plain code is faster.
        let levels: &[(&str, Option<Level>)] = &[
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("sse4.2", detected.as_sse4_2().map(Level::Sse4_2)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", detected.as_avx2().map(Level::Avx2)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", detected.as_avx512().map(Level::Avx512)),
            #[cfg(target_arch = "aarch64")]
            ("neon", detected.as_neon().map(Level::Neon)),
        ];

        let mut kernels = vec![("plain", Self::PLAIN)];
        for &(name, level) in levels {
            if level.is_some() {
                kernels.push((name, Self { level }));
            }
        }
        kernels
    }

    /// Returns the fastest kernel, unless `MCHARSET_KERNEL` names another that this CPU can run.
    pub(crate) fn best() -> Self {
        static BEST: LazyLock<Kernel> = LazyLock::new(Kernel::choose);
        *BEST
    }

    fn choose() -> Self {
        let wanted = std::env::var(OVERRIDE_VARIABLE).ok();
        let mut fastest = Self::PLAIN;
        for (name, kernel) in Self::available() {
            if wanted.as_deref() == Some(name) {
                return kernel;
            }
            fastest = kernel;
        }
        fastest
    }

    /// Returns the value of `MCHARSET_KERNEL`, if that names no kernel on any processor.
    pub(crate) fn misspelled_name() -> Option<String> {
        let wanted = std::env::var(OVERRIDE_VARIABLE).ok()?;
        if wanted.is_empty() || ALL_NAMES.contains(&wanted.as_str()) {
            return None;
        }
        Some(wanted)
    }

    pub(crate) fn is_plain(self) -> bool {
        self.level.is_none()
    }
}
