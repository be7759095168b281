//! `specc check`: interprets the plan.

use crate::arguments::{Input, Reporting, Solving};
use crate::failure::Answer;
use crate::session::Session;
use clap::Args;
use specc_runtime::internal::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// Also prove the verdict, by model-checking the winner's strategy
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(Arguments { verify, reporting, solving, input }: &Arguments) -> u8 {
    let session = Session::new(input, solving, Answer::Verdict.unless_json(reporting.json));
    session.with_stats(reporting.stats).run(|session, spec| {
        let options = &session.options;
        let certified = verify.then(|| spec.certify(options)).transpose()?;
        // The likely mistakes have been told by then.
        let options = &if *verify { options.clone().on_warning(|_| {}) } else { options.clone() };
        let (verdict, count) = match (reporting.count, certified) {
            (true, _) => spec.count(options).map(|it| (it.verdict, Some(it.winning_states)))?,
            (false, Some(verdict)) => (verdict, None),
            (false, None) => (spec.check(options)?, None),
        };
        let (report, stats) = session.report();
        Ok(Report { is_verified: *verify, ..report }.answer(verdict, count.as_deref(), &stats))
    })
}
