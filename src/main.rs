//! The `ringfence` command.

/// It asks for huge pages, without which a large population's state is slow to look up.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ringfence::command_line(std::env::args_os()).into()
}
