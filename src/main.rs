fn main() -> std::process::ExitCode {
    mcharset::run_command_line()
}
