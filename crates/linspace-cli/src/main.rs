//! The `linspace` executable.

fn main() -> std::process::ExitCode {
    linspace_cli::run(std::env::args_os()).into()
}
