//! `specc explain`: prints a core or findings, with plays and repairs.

use crate::arguments::{Input, Solving};
use crate::failure::Answer;
use crate::session::{Session, style, tell};
use clap::Args;
use specc_runtime::internal::report;

#[derive(Args)]
pub struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(Arguments { json, solving, input }: &Arguments) -> u8 {
    Session::new(input, solving, Answer::Verdict.unless_json(*json)).run(|session, spec| {
        session.cancel_on_interrupt();
        let found = spec.explain(&session.options)?;
        let text = if *json { found.json() } else { found.render(style(std::io::stdout())) };
        let status = report::print(text, report::status(found.verdict));
        found.warning().iter().for_each(tell);
        Ok(status)
    })
}
