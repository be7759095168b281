//! `specc run`: compiles the generated crate and becomes its binary.

use crate::arguments::{Input, Reporting, Solving};
use crate::failure::Answer;
use crate::session::{INTERRUPTED, Session};
use clap::{Args, ValueHint};
use specc::{Cache, Error, ErrorKind, Question, Tuning};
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

pub fn main(Arguments { tuning, reporting, solving, input }: &Arguments) -> u8 {
    let session = Session::new(input, solving, Answer::Verdict.unless_json(reporting.json));
    session.run(|session, spec| {
        let tuning =
            tuning.as_ref().map(|path| Tuning::load(path, &session.options)).transpose()?;
        let options = tuning.into_iter().fold(session.options.clone(), specc::Options::tuning);
        // Cargo must not outlive this process.
        session.cancel_on_interrupt();
        let notice =
            "Compiling CUDD and the runtime, once for all specifications. This can take a minute.";
        let question = if reporting.count { Question::Count } else { Question::Verdict };
        let mut command =
            Cache::locate()?.solver(spec, question, &options, || report::note(notice))?;

        let taken = session.started.elapsed();
        let left = input.timeout.map(|time| time.saturating_sub(taken).as_secs_f64().max(1e-6));
        command.args(left.map(|seconds| format!("--timeout={seconds}")));
        command.args(input.memory.map(|mib| format!("--memory={mib}")));
        command.args(solving.threads.map(|threads| format!("--threads={threads}")));
        command.args(reporting.json.then_some("--json"));
        if reporting.stats {
            let mut stages = options.stats().stages.into_iter();
            let rustc =
                stages.find(|&(stage, _)| stage == "rustc").unwrap_or_default().1.min(taken);
            let times = [taken - rustc, rustc].map(|time| time.as_secs_f64().max(1e-9).to_string());
            command.arg("--stats").env(report::EARLIER_STAGES, times.join(" "));
        }
        if session.cancel.is_cancelled() {
            return Ok(INTERRUPTED);
        }
        let message = format!("cannot start `{}`", command.get_program().display());
        execute(command)
            .map_err(|error| Error::new(ErrorKind::System, format!("{message}: {error}")))
    })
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
