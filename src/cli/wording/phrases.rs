//! Pieces of wording that messages on several subjects share.

/// Follows the name of an option that would solve the user's problem, but does not exist yet.
pub(in crate::cli) const PLANNED: &str = "is planned but not in this version";

/// The whole message for running out of memory, when there is none left to build a message in.
pub(in crate::cli) const OUT_OF_MEMORY: &str = "\
    mcharset: the system has no more memory for this job, and no unfinished file is kept; \
    allow more, or use fewer threads (-j) or a smaller -S\n";

/// `; did you mean 'NAME'?`, or nothing if no name is near.
pub(super) fn suggestion(nearest: &Option<String>) -> String {
    match nearest {
        Some(name) => format!("; did you mean '{name}'?"),
        None => String::new(),
    }
}

/// A size in whole MiB, or in whole KiB if it is less than one MiB.
pub(super) fn size(bytes: u64) -> String {
    const KIB: u64 = 1 << 10;
    const MIB: u64 = 1 << 20;
    if bytes >= MIB {
        format!("{} MiB", bytes / MIB)
    } else {
        format!("{} KiB", bytes / KIB)
    }
}
