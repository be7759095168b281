//! `specc check`: interprets the plan.

use super::arguments::{Input, Reporting, Solving};
use super::support::session::{Answer, Session};
use crate::source::Result;
use clap::Args;
use specc_runtime::internal::Scope;
use specc_runtime::internal::report::Report;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    let answer = if arguments.reporting.json { Answer::Json } else { Answer::Verdict };
    Session::run(&arguments.input, &arguments.solving, answer, |session| check(session, arguments))
}

fn check(session: &Session, arguments: &Arguments) -> Result<u8> {
    session.watchdog.report_stats(arguments.reporting.stats);
    let scope = if arguments.reporting.count { Scope::All } else { Scope::Verdict };
    let solution = session.decide(scope)?;
    session.watchdog.stop();
    let report = Report {
        json: arguments.reporting.json,
        stats: arguments.reporting.stats,
        earlier_stages: vec![("front end", solution.stats.time_outside(session.started))],
    };
    Ok(report.solution(&solution))
}
