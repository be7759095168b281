//! `specc syntcomp`: answers as the LTL tracks of the Reactive Synthesis Competition ask.

use crate::arguments::{Input, Solving};
use crate::failure::Answer;
use crate::session::Session;
use clap::Args;
use specc::{Format, Preference};
use specc_runtime::internal::report;

#[derive(Args)]
pub struct Arguments {
    /// Print the verdict alone, without a controller
    #[arg(long)]
    realizability: bool,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    // The competition checks a circuit against the formula as it is written.
    let mut input = arguments.input.clone();
    input.ignores_target = true;
    Session::new(&input, &arguments.solving, Answer::Verdict).run(|session, spec| {
        let (verdict, circuit) = if arguments.realizability {
            (spec.check(&session.options)?, None)
        } else {
            let winner = spec.synthesize(&session.options.clone().prefer(Preference::Small))?;
            (
                winner.verdict(),
                winner.controller().map(|it| it.write(Format::Syntcomp)).transpose()?,
            )
        };
        let circuit = circuit.map(|written| written.bytes).unwrap_or_default();
        Ok(report::print(
            [format!("{verdict}\n").into_bytes(), circuit].concat(),
            report::status(verdict),
        ))
    })
}
