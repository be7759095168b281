//! The `specc` command.

fn main() -> std::process::ExitCode {
    specc::command()
}
