//! The `mcharset` binary. All that it does is in the library's `cli` module.

// Only a binary can choose the allocator. This one ends the process with a message when memory
// runs out, where the default would abort.
#[global_allocator]
static ALLOCATOR: mcharset::ExitingAllocator = mcharset::COMMAND_LINE_ALLOCATOR;

fn main() -> std::process::ExitCode {
    mcharset::run_command_line()
}
