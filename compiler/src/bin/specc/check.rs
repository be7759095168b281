//! `specc check`: interprets the plan.

use crate::arguments::{Input, Reporting, Solving};
use crate::failure::Answer;
use crate::session::Session;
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

pub fn main(Arguments { reporting, solving, input }: &Arguments) -> u8 {
    let session = Session::new(input, solving, Answer::Verdict.unless_json(reporting.json));
    session.with_stats(reporting.stats).run(|session, spec| {
        let (verdict, count) = match reporting.count {
            true => spec.count(&session.options).map(|it| (it.verdict, Some(it.winning_states)))?,
            false => (spec.check(&session.options)?, None),
        };
        let (report, stats) = session.report();
        Ok(report.answer(verdict, count.as_deref(), &stats))
    })
}
