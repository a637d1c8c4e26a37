//! The `zenwet` program.

fn main() -> std::process::ExitCode {
    zenwet::run_command_line()
}
