#[global_allocator]
static ALLOCATOR: mcharset::ExitingAllocator = mcharset::COMMAND_LINE_ALLOCATOR;

fn main() -> std::process::ExitCode {
    mcharset::run_command_line()
}
