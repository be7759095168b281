//! `specc completions`: prints a completion script for a shell.

use clap::{Args, Command};
use specc_runtime::internal::report;

#[derive(Args)]
pub struct Arguments {
    shell: clap_complete::Shell,
}

pub fn main(arguments: &Arguments, mut command: Command) -> u8 {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "specc", &mut script);
    report::print(script, 0)
}
