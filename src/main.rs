//! The `ringfence` command.

fn main() -> std::process::ExitCode {
    ringfence::command_line(std::env::args_os()).into()
}
