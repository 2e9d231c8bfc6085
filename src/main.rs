//! The `cpinch` command.

fn main() -> std::process::ExitCode {
    cpinch::run_command_line()
}
