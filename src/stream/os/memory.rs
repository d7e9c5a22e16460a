//! How much memory this process may use.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustix::process::{Resource, getrlimit};

/// The memory of a system that does not say how much it has.
const ASSUMED_MEMORY: u64 = 4 << 30;

/// The machine's memory, in bytes.
static PHYSICAL_MEMORY: LazyLock<Option<u64>> = LazyLock::new(|| {
    // The line reads like `MemTotal:  16318480 kB`.
    let report = fs::read_to_string("/proc/meminfo").ok()?;
    let total = report
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?;
    let kibibytes: u64 = total.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024)
});

/// The tightest limit that a container or `ulimit` sets, in bytes.
static IMPOSED_LIMIT: LazyLock<Option<u64>> = LazyLock::new(|| {
    let control_group = match fs::read_to_string("/proc/self/cgroup") {
        Ok(groups) => control_group_limit(&groups, Path::new("/sys/fs/cgroup")),
        Err(_) => None,
    };
    // The program, its libraries and any mapped file take addresses too, so only half are counted.
    let address_space = getrlimit(Resource::As).current.map(|limit| limit / 2);
    let data = getrlimit(Resource::Data).current;
    [control_group, address_space, data]
        .into_iter()
        .flatten()
        .min()
});

/// The tightest memory limit of the control groups that hold this process, which are under `root`.
///
/// `groups` is the text of `/proc/self/cgroup`. Each line has a number, some controllers and a
/// path: `4:memory:/batch/job` in version 1, and `0::/batch/job` with no controllers in version 2.
fn control_group_limit(groups: &str, root: &Path) -> Option<u64> {
    let mut limit_files: Vec<PathBuf> = Vec::new();
    for line in groups.lines() {
        let fields: Vec<&str> = line.splitn(3, ':').collect();
        let [_, controllers, path] = fields[..] else {
            continue;
        };
        // A limit on any ancestor binds too. In a container only the topmost may be in sight.
        let ancestors = Path::new(path.trim_start_matches('/')).ancestors();
        if controllers.is_empty() {
            limit_files.extend(ancestors.map(|group| root.join(group).join("memory.max")));
        } else if controllers.split(',').any(|name| name == "memory") {
            let mount = root.join("memory");
            limit_files
                .extend(ancestors.map(|group| mount.join(group).join("memory.limit_in_bytes")));
        }
    }
    // A group with no limit has no such file, or one that says `max`.
    limit_files
        .into_iter()
        .filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok())
        .min()
}

/// The bytes that this process may use: the least that the machine, container and `ulimit` allow.
pub(crate) fn memory_limit() -> u64 {
    let known_limits = [*PHYSICAL_MEMORY, *IMPOSED_LIMIT].into_iter().flatten();
    known_limits.min().unwrap_or(ASSUMED_MEMORY)
}

/// Whether the container or `ulimit` allows less than the machine has. A process that passes such
/// a limit fails, where one that passes the machine's memory may only swap.
pub(crate) fn is_memory_capped() -> bool {
    let Some(imposed) = *IMPOSED_LIMIT else {
        return false;
    };
    PHYSICAL_MEMORY.is_none_or(|physical| imposed < physical)
}

/// Has the system back part of `map` with memory in one call, which costs less than a fault for
/// each page. Huge pages are faster still when they are at hand, but in a virtual machine they
/// often are not.
pub(crate) fn prefault(_map: &memmap2::MmapMut, _offset: usize, _length: usize) {
    #[cfg(target_os = "linux")]
    let _ = _map.advise_range(memmap2::Advice::PopulateWrite, _offset, _length);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_nested_control_groups_binds_in_either_version() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/batch/memory.limit_in_bytes", "3000"),
            ("memory/batch/job/memory.limit_in_bytes", "5000"),
            ("slice/memory.max", "4000"),
            ("slice/unit/memory.max", "max"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{limit}\n")).unwrap();
        }
        assert_eq!(
            control_group_limit("5:cpu:/other\n4:memory:/batch/job\n0::/\n", root.path()),
            Some(3000)
        );
        assert_eq!(
            control_group_limit("0::/slice/unit\n", root.path()),
            Some(4000)
        );
        assert_eq!(control_group_limit("0::/\n", root.path()), None);
    }
}
