//! The `specc` command: turns flags into calls of the library, prints what they return, and ends
//! with an exit status.

// What the commands share.
mod arguments;
mod failure;
mod prompt;
mod session;
mod summary;

// One file for each command.
mod build;
mod cache;
mod check;
mod completions;
mod explain;
mod run;
mod show;
mod simulate;
mod slugs;
mod sweep;
mod syntcomp;
mod synth;

use clap::{CommandFactory, Parser};
use failure::SLUGS_FAILURE;
use specc_runtime::internal::report;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  specc check arbiter.slugs                    Is there a controller?
  specc explain arbiter.slugs                  Why not, or is it only vacuously so?
  specc synth arbiter.slugs -o controller.rs   Write the controller
  specc build arbiter.slugs -o solver          Write a solver crate to read and embed
  specc show formula arbiter.slugs             Print the fixpoint formula

Exit status: 0 realizable or done, 1 unrealizable, 2 bad input or usage, 3 a limit was hit, 4 any other failure.";

/// Compiles reactive specifications (slugs, GR(1) and full LTL) to solvers and controllers
#[derive(Parser)]
#[command(name = "specc", bin_name = "specc", version, after_help = EXAMPLES)]
enum Command {
    /// Decide a specification in process, without a toolchain
    #[command(
        after_help = "Examples:\n  specc check lift.slugs\n  specc check lift.slugs --init robotics --count --json"
    )]
    Check(check::Arguments),
    /// Compile a specification's solver, keep it in the cache, and run it
    #[command(after_help = "Example:\n  specc run lift.slugs --timeout 60 --stats")]
    Run(run::Arguments),
    /// Write a solver crate: a library and a binary
    #[command(
        after_help = "Examples:\n  specc build lift.slugs\n  specc build lift.slugs -o solvers/lift --runtime solvers/runtime"
    )]
    Build(build::Arguments),
    /// Find the values of the parameters for which a controller exists, in one solve
    #[command(
        after_help = "Examples:\n  specc sweep buffer.slugs --set burst=3\n  specc sweep rover.slugs --over 'blocked[2]' --json"
    )]
    Sweep(sweep::Arguments),
    /// Print one stage of the compiler
    #[command(
        after_help = "Examples:\n  specc show formula lift.slugs\n  specc show product lift.slugs --format dot | dot -Tsvg > product.svg"
    )]
    Show(show::Arguments),
    /// Write a controller, or the environment's counter-strategy
    #[command(
        after_help = "Examples:\n  specc synth lift.slugs --verify -o lift.v\n  specc synth broken.slugs --counter-strategy --format dot"
    )]
    Synth(synth::Arguments),
    /// Say why a specification is unrealizable, or whether it is only vacuously realizable
    #[command(after_help = "Example:\n  specc explain broken.slugs --timeout 60")]
    Explain(explain::Arguments),
    /// Play against the winner
    #[command(
        after_help = "Examples:\n  specc simulate lift.slugs\n  specc simulate lift.slugs --random 100 --seed 7 --trace play.vcd"
    )]
    Simulate(simulate::Arguments),
    /// Answer as SYNTCOMP asks: the verdict, then the controller as ASCII AIGER
    #[command(
        after_help = "Examples:\n  specc syntcomp arbiter.tlsf\n  specc syntcomp arbiter.tlsf --set n=8 --realizability"
    )]
    Syntcomp(syntcomp::Arguments),
    /// Behave as slugs does towards the programs that call it
    #[command(disable_help_flag = true)]
    Slugs(slugs::Arguments),
    /// Find or empty the cache of `specc run`
    #[command(subcommand)]
    Cache(cache::Action),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  specc completions bash > ~/.local/share/bash-completion/completions/specc"
    )]
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let is_called_slugs = arguments
        .first()
        .is_some_and(|program| Path::new(program).file_stem().is_some_and(|name| name == "slugs"));
    let for_slugs = if is_called_slugs {
        Some(1)
    } else {
        arguments.get(1).filter(|word| *word == "slugs").map(|_| 2)
    };
    // A panic has printed its message; its own exit status would mean nothing to callers.
    let status = match for_slugs {
        Some(first) => {
            std::panic::catch_unwind(|| slugs::main(&arguments[first..])).unwrap_or(SLUGS_FAILURE)
        }
        None => std::panic::catch_unwind(|| dispatch(&arguments)).unwrap_or(report::FAILURE),
    };
    ExitCode::from(status)
}

fn dispatch(arguments: &[OsString]) -> u8 {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(error) => {
            error.print().ok();
            return if error.use_stderr() { report::BAD_INPUT } else { 0 };
        }
    };
    match &command {
        Command::Check(arguments) => check::main(arguments),
        Command::Run(arguments) => run::main(arguments),
        Command::Build(arguments) => build::main(arguments),
        Command::Sweep(arguments) => sweep::main(arguments),
        Command::Show(arguments) => show::main(arguments),
        Command::Synth(arguments) => synth::main(arguments),
        Command::Explain(arguments) => explain::main(arguments),
        Command::Simulate(arguments) => simulate::main(arguments),
        Command::Syntcomp(arguments) => syntcomp::main(arguments),
        Command::Slugs(arguments) => slugs::main(&arguments.arguments),
        Command::Cache(action) => cache::main(action),
        Command::Completions(arguments) => completions::main(arguments, Command::command()),
    }
}
