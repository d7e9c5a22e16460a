//! How much memory this process may use.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

/// For a system that does not say how much it has.
const ASSUMED: u64 = 4 << 30;

fn physical() -> Option<u64> {
    let about = fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes = about.lines().find_map(|line| line.strip_prefix("MemTotal:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<u64>().ok()? << 10)
}

/// The tightest limit on the control groups that hold this process, as in a container.
fn control_group() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let root = Path::new("/sys/fs/cgroup");
    let files = Path::new(own).ancestors().map(|group| root.join(group).join("memory.max"));
    let files = files.chain([root.join("memory/memory.limit_in_bytes")]);
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

pub(crate) fn memory_limit() -> u64 {
    // Threads reserve much address space that they never use, so only half of that counts.
    let address_space = getrlimit(Resource::As).current.map(|limit| limit / 2);
    let limits = [physical(), control_group(), getrlimit(Resource::Data).current, address_space];
    limits.into_iter().flatten().min().unwrap_or(ASSUMED)
}

/// Has the system back part of `map` with memory in one call, which costs less than a fault for each page.
/// Huge pages are faster still when they are at hand, but in a virtual machine they often are not.
pub(crate) fn prefault(_map: &memmap2::MmapMut, _offset: usize, _length: usize) {
    #[cfg(target_os = "linux")]
    let _ = _map.advise_range(memmap2::Advice::PopulateWrite, _offset, _length);
}
