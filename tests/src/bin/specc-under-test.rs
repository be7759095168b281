//! The `specc` command, built in this package so that Cargo tells the tests where it is.

fn main() -> std::process::ExitCode {
    specc::command()
}
