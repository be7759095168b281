//! `specc show`: prints one stage.

use crate::arguments::{Input, Solving};
use crate::failure::Answer;
use crate::session::Session;
use clap::Args;
use specc::{Notation, Stage};
use specc_runtime::internal::report;

#[derive(Args)]
pub struct Arguments {
    /// What to print
    stage: Stage,
    /// How to print an automaton, a chain or a product
    #[arg(long, value_enum, default_value_t)]
    format: Notation,
    #[command(flatten)]
    input: Input,
}

pub fn main(Arguments { stage, format, input }: &Arguments) -> u8 {
    Session::new(input, &Solving::default(), Answer::Other)
        .run(|session, spec| Ok(report::print(spec.show(*stage, *format, &session.options)?, 0)))
}
