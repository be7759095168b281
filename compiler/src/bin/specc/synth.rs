//! `specc synth`: writes a controller or a counter-strategy.

use crate::arguments::{Input, Replacing, Solving};
use crate::failure::{Answer, bad_input};
use crate::session::Session;
use crate::summary::Summary;
use clap::{Args, ValueHint};
use specc::{Destination, Format, Preference, Result, Spec, Verdict, Winner, Written};
use specc_runtime::internal::report;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(Args)]
pub struct Arguments {
    /// What to write [default: by the file's extension, or else JSON]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// If the specification is unrealizable, write the environment's strategy, as JSON or dot
    #[arg(long)]
    counter_strategy: bool,
    /// Which of the winning moves to take
    #[arg(long, value_enum, default_value_t)]
    prefer: Preference,
    /// Never win by keeping the environment from meeting its liveness assumptions
    #[arg(long, conflicts_with = "counter_strategy")]
    cooperative: bool,
    /// Model-check the result before writing it
    #[arg(long)]
    verify: bool,
    /// Write a shield, which corrects an agent's outputs only where they would lose
    #[arg(long, conflicts_with_all = ["counter_strategy", "prefer", "cooperative", "verify"])]
    shield: bool,
    /// Print the verdict and the sizes as one JSON object
    #[arg(long, requires = "output")]
    json: bool,
    /// Say how large the result is, and where the time went
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    replacing: Replacing,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    let answer = Answer::Other.unless_json(arguments.json);
    let session = Session::new(&arguments.input, &arguments.solving, answer);
    session.with_stats(arguments.stats).run(|session, spec| {
        let output = arguments.output.as_ref().filter(|path| path.as_os_str() != "-");
        let destination = match (output, arguments.format) {
            (Some(path), format) => {
                Destination::file(spec, path, format, arguments.replacing.overwrite())?
            }
            (None, _) if arguments.json => {
                let error = bad_input("`--json` and the controller cannot share standard output");
                return Err(error.help("name a file with `-o`"));
            }
            (None, Some(Format::Aiger)) if std::io::stdout().is_terminal() => {
                Format::AsciiAiger.into()
            }
            (None, format) => format.unwrap_or(Format::Json).into(),
        };
        let mut summary = Summary::default();
        let write = if arguments.shield { shield } else { strategy };
        let (verdict, written) = write(arguments, session, spec, destination, &mut summary)?;
        let Some(Written { bytes, sizes, .. }) = written else {
            return Ok(summary.tell(session, verdict, report::status(Verdict::Unrealizable)));
        };
        summary.sizes = sizes;
        summary.set("verified", arguments.verify);
        if arguments.verify {
            summary.note("The model checker confirms the strategy.");
        }
        let status = report::status(verdict);
        let status = if output.is_none() { report::print(bytes, status) } else { status };
        Ok(if status == report::FAILURE { status } else { summary.tell(session, verdict, status) })
    })
}

fn shield(
    _: &Arguments,
    session: &Session,
    spec: &Spec,
    destination: Destination,
    summary: &mut Summary,
) -> Result<(Verdict, Option<Written>)> {
    destination.format().check_for_shield()?;
    let Some(shield) = spec.shield(&session.options)? else {
        summary.note("help: `specc explain` says why");
        return Ok((Verdict::Unrealizable, None));
    };
    summary.note("The shield keeps the goals possible, and does not pursue them.");
    Ok((Verdict::Realizable, Some(shield.write(destination)?)))
}

fn strategy(
    arguments: &Arguments,
    session: &Session,
    spec: &Spec,
    destination: Destination,
    summary: &mut Summary,
) -> Result<(Verdict, Option<Written>)> {
    if arguments.counter_strategy {
        destination.format().check_for_counter_strategy()?;
    }
    let options = session.options.clone().prefer(arguments.prefer);
    let winner = match arguments.cooperative {
        true => spec.synthesize_cooperative(&options)?.map(Winner::System),
        false => Some(spec.synthesize(&options)?),
    };
    match winner {
        Some(Winner::System(controller)) => {
            if arguments.cooperative {
                summary.set("cooperative", true);
            }
            if arguments.verify {
                controller.verify(destination.format())?;
            }
            Ok((Verdict::Realizable, Some(controller.write(destination)?)))
        }
        Some(Winner::Environment(strategy)) if arguments.counter_strategy => {
            if arguments.verify {
                strategy.verify()?;
            }
            Ok((Verdict::Unrealizable, Some(strategy.write(destination)?)))
        }
        None if spec.check(&options.on_warning(|_| {}))?.is_realizable() => {
            summary.note(
                "There is no cooperative controller.\nhelp: whichever controller wins, on some play \
                 the environment cannot meet its assumptions; without `--cooperative` one of them is \
                 written",
            );
            summary.set("cooperative", false);
            Ok((Verdict::Realizable, None))
        }
        _ => {
            summary.note(
                "help: `specc explain` says why, and `--counter-strategy` writes how the environment wins",
            );
            Ok((Verdict::Unrealizable, None))
        }
    }
}
