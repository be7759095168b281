//! `specc run`: compiles the generated crate and becomes its binary.

use super::arguments::{Input, Reporting, Solving};
use super::support::session::{Answer, Session};
use super::support::solver_cache::Cache;
use super::support::toolchain::end_if_interrupted;
use crate::driver::files;
use crate::model::Binding;
use crate::source::{Failure, Result};
use clap::{Args, ValueHint};
use specc_runtime::Init;
use specc_runtime::internal::report;
use std::path::PathBuf;
use std::process::Command;

#[derive(Args)]
pub struct Arguments {
    /// Solve as this file of `specc build --tune` says, on one thread
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    tuning: Option<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    let answer = if arguments.reporting.json { Answer::Json } else { Answer::Verdict };
    Session::run(&arguments.input, &arguments.solving, answer, |session| run(session, arguments))
}

fn run(session: &Session, arguments: &Arguments) -> Result<u8> {
    let encoding = session.read_with(Binding::AtRunTime)?;
    let saved_tuning = arguments.tuning.as_deref().map(files::read_tuning).transpose()?;
    let code = session.code(&encoding, saved_tuning)?;
    session.warn_of_likely_mistakes(&encoding)?;
    // From here on there are children, which must be ended in good order.
    session.watchdog.stop();
    let front_end = session.started.elapsed();
    let announce = || {
        report::note(
            "Compiling CUDD and the runtime, once for all specifications. This can take a minute.",
        )
    };
    session.budget.enter("rustc");
    let binary = Cache::locate()?.solver(&code, &session.budget, announce)?;
    session.budget.check()?;

    let mut command = Command::new(&binary);
    let flags = [
        ("--json", arguments.reporting.json),
        ("--count", arguments.reporting.count),
        ("--init=robotics", session.init == Init::Robotics),
    ];
    command.args(flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag));
    command.args(
        session
            .budget
            .time_left()
            .map(|left| format!("--timeout={}", left.as_secs_f64().max(1e-6))),
    );
    command.args(arguments.input.memory.map(|mib| format!("--memory={mib}")));
    command.args(arguments.solving.threads.map(|threads| format!("--threads={threads}")));
    let parameters = &encoding.model.parameters;
    for (parameter, &given) in parameters.described().iter().zip(&parameters.given) {
        let value = given.filter(|_| given != parameter.default);
        command.args(
            value.map(|value| format!("--set={}={}", parameter.name, parameter.spell(value))),
        );
    }
    if arguments.reporting.stats {
        let times = [front_end, session.started.elapsed() - front_end]
            .map(|time| time.as_secs_f64().to_string());
        command.arg("--stats").env(report::EARLIER_STAGES, times.join(" "));
    }
    end_if_interrupted();
    execute(command).map_err(Failure::io("start", &binary))
}

#[cfg(unix)]
fn execute(mut command: Command) -> std::io::Result<u8> {
    Err(std::os::unix::process::CommandExt::exec(&mut command))
}

#[cfg(not(unix))]
fn execute(mut command: Command) -> std::io::Result<u8> {
    let code = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(report::FAILURE, |code| code.min(report::FAILURE)))
}
