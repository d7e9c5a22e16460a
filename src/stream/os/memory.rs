//! How much memory this process may use.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustix::process::{Resource, getrlimit};

/// For a system that does not say how much it has.
const ASSUMED: u64 = 4 << 30;

static PHYSICAL: LazyLock<Option<u64>> = LazyLock::new(|| {
    let about = fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes = about
        .lines()
        .find_map(|line| line.strip_prefix("MemTotal:"))?
        .split_whitespace()
        .next()?;
    Some(kibibytes.parse::<u64>().ok()? << 10)
});

static IMPOSED: LazyLock<Option<u64>> = LazyLock::new(|| {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let control_group = control_group_limit(&groups, Path::new("/sys/fs/cgroup"));
    // The program and its libraries take addresses too, and so does a mapped file, so only half of those count.
    let address_space = getrlimit(Resource::As).current.map(|limit| limit / 2);
    [
        control_group,
        getrlimit(Resource::Data).current,
        address_space,
    ]
    .into_iter()
    .flatten()
    .min()
});

/// The tightest limit on the control groups below `root` that hold this process, as in a container.
/// Each line of `groups` is a number, some controllers and a path, with no controllers in version 2.
fn control_group_limit(groups: &str, root: &Path) -> Option<u64> {
    let mut files: Vec<PathBuf> = Vec::new();
    for line in groups.lines() {
        let mut parts = line.splitn(3, ':').skip(1);
        let (Some(controllers), Some(path)) = (parts.next(), parts.next()) else {
            continue;
        };
        let (mount, file) = if controllers.is_empty() {
            (root.to_owned(), "memory.max")
        } else if controllers
            .split(',')
            .any(|controller| controller == "memory")
        {
            (root.join("memory"), "memory.limit_in_bytes")
        } else {
            continue;
        };
        // A limit on any ancestor binds too. In a container only the mount's root may be in sight.
        let ancestors = Path::new(path.trim_start_matches('/')).ancestors();
        files.extend(ancestors.map(|group| mount.join(group).join(file)));
    }
    files
        .into_iter()
        .filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok())
        .min()
}

/// The least that the machine, the container and `ulimit` allow.
pub(crate) fn memory_limit() -> u64 {
    PHYSICAL
        .into_iter()
        .chain(*IMPOSED)
        .min()
        .unwrap_or(ASSUMED)
}

/// Whether the container or `ulimit` allows less than the machine has. Past such a limit there is no swapping.
pub(crate) fn is_memory_capped() -> bool {
    IMPOSED.is_some_and(|imposed| PHYSICAL.is_none_or(|physical| imposed < physical))
}

/// Has the system back part of `map` with memory in one call, which costs less than a fault for each page.
/// Huge pages are faster still when they are at hand, but in a virtual machine they often are not.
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
