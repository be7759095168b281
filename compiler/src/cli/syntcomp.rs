//! `specc syntcomp`: answers as the LTL tracks of the Reactive Synthesis Competition ask.

use super::arguments::{Input, Solving};
use super::support::session::{Answer, Session};
use crate::driver::synthesis::{Preference, Stance, Synthesis};
use crate::emit::controller::{AigerForm, Machine};
use crate::model::Model;
use crate::source::Result;
use clap::Args;
use specc_runtime::Verdict;
use specc_runtime::internal::{CareSet, report};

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
    Session::run(&input, &arguments.solving, Answer::Verdict, |session| {
        let (verdict, circuit) = if arguments.realizability {
            (session.verdict(&session.read_checked()?)?, Vec::new())
        } else {
            synth(session)?
        };
        let answer = [format!("{verdict}\n").into_bytes(), circuit].concat();
        session.print(answer, report::status(verdict))
    })
}

fn synth(session: &Session) -> Result<(Verdict, Vec<u8>)> {
    let (mut encoding, budget) = (session.read_checked()?, &session.budget);
    let synthesis =
        Synthesis::new(session.engine(), &encoding, Preference::Small, Stance::Winning, budget)?;
    let Some(synthesis) = synthesis.filter(|it| it.winner.verdict.is_realizable()) else {
        return Ok((Verdict::Unrealizable, Vec::new()));
    };
    let synthesizer = session.synthesizer(&encoding, &synthesis);
    let clocked = synthesizer.hardware(&synthesizer.controllers(CareSet::OwnStarts)?)?;
    name_as_syfco_does(&mut encoding.model);
    let circuit = Machine::new(&encoding, &clocked).aiger(AigerForm::Ascii);
    Ok((Verdict::Realizable, circuit))
}

/// The competition's checker joins a circuit to its monitor by name, and knows `r[0]` as `r_0`.
fn name_as_syfco_does(model: &mut Model) {
    for array in &model.arrays {
        for element in &mut model.variables[array.first.index()..][..array.size()] {
            element.name = element.name.replace('[', "_").replace(']', "");
        }
    }
}
