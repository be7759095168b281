//! `specc check`: interprets the plan.

use super::arguments::{Input, Reporting, Solving};
use super::support::session::{Answer, Session};
use crate::driver::route;
use crate::source::Result;
use clap::Args;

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
    let (encoding, Session { settings, options, budget, .. }) = (session.read_checked()?, session);
    let (verdict, count) = if arguments.reporting.count {
        let solver = route::solver(&encoding, settings, budget)?;
        let region = solver.with_portfolio(|portfolio| portfolio.region(options, budget))?;
        (region.verdict, Some(region.count()))
    } else {
        (session.verdict(&encoding)?, None)
    };
    session.watchdog.stop();
    let (report, stats) = session.report(arguments.reporting.stats);
    Ok(report.answer(verdict, count.as_deref(), &stats))
}
