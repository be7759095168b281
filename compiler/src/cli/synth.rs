//! `specc synth`: writes a controller or a counter-strategy.

use super::arguments::{Input, Replacing, Solving};
use super::support::c_files::Header;
use super::support::session::{Answer, Session};
use super::support::shield::{self, Language};
use super::support::summary::Summary;
use crate::analysis::checker::{self, Subject};
use crate::analysis::play;
use crate::circuit::Encoding;
use crate::controller::{Controller, Mealy};
use crate::driver::files;
use crate::driver::overwrite::Content;
use crate::driver::synthesis::{Form, Preference, Stance, Synthesis};
use crate::emit::controller::{AigerForm, Machine, Software, graph};
use crate::emit::mealy;
use crate::source::text::quote;
use crate::source::{Diagnostic, Result};
use clap::{Args, ValueEnum, ValueHint};
use specc_runtime::Verdict;
use specc_runtime::internal::report;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A graph of states, in slugs' layout (.json)
    Json,
    /// That graph for Graphviz (.dot, .gv)
    Dot,
    /// A circuit (.aig for the binary form, .aag for text)
    Aiger,
    /// A circuit (.v, .sv)
    Verilog,
    /// A no_std module without dependencies (.rs)
    Rust,
    /// Freestanding C99 (.c with its header beside it, or .h alone)
    C,
    /// A typed module without dependencies (.py)
    Python,
    /// The least Mealy machine, with guards in the specification's words (.mealy)
    Mealy,
    /// That machine for Graphviz
    MealyDot,
    /// That machine in the Hanoi Omega-Automata format (.hoa)
    Hoa,
}

impl Format {
    fn content(self) -> Content {
        match self {
            Format::Rust | Format::C | Format::Python | Format::Verilog => Content::SourceCode,
            _ => Content::Data,
        }
    }

    fn form(self) -> Form {
        match self {
            Format::Json | Format::Dot => Form::Graph,
            Format::Aiger | Format::Verilog => Form::Hardware,
            Format::Rust | Format::C | Format::Python => Form::Software,
            Format::Mealy | Format::MealyDot | Format::Hoa => Form::Software,
        }
    }
}

/// The format that an output's `extension` stands for. Without one it is JSON.
fn format_of(extension: Option<&str>) -> Result<Format> {
    Ok(match extension {
        Some("json") | None => Format::Json,
        Some("dot" | "gv") => Format::Dot,
        Some("aig" | "aag" | "aiger") => Format::Aiger,
        Some("v" | "sv") => Format::Verilog,
        Some("rs") => Format::Rust,
        Some("c" | "h") => Format::C,
        Some("py") => Format::Python,
        Some("mealy") => Format::Mealy,
        Some("hoa") => Format::Hoa,
        Some(other) => {
            let message = format!("`.{}` names no format", quote(other));
            let help = "pass `--format`, or end the name in .json, .dot, .aig, .aag, .v, .rs, .c, \
                        .h, .py, .mealy or .hoa; `--format mealy-dot` has no extension";
            return Err(Diagnostic::error(message).help(help).into());
        }
    })
}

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
    let answer = if arguments.json { Answer::Json } else { Answer::Other };
    Session::run(&arguments.input, &arguments.solving, answer, |session| synth(session, arguments))
}

fn synth(session: &Session, arguments: &Arguments) -> Result<u8> {
    let output = arguments.output.as_deref().filter(|path| path.as_os_str() != "-");
    let extension = output
        .and_then(|path| path.extension())
        .map(|extension| extension.to_string_lossy().to_lowercase());
    let format = arguments.format.map_or_else(|| format_of(extension.as_deref()), Ok)?;
    if arguments.counter_strategy && !matches!(format, Format::Json | Format::Dot) {
        return Err(Diagnostic::error("a counter-strategy is written only as JSON or dot").into());
    }
    if arguments.json && output.is_none() {
        let error = Diagnostic::error("`--json` and the controller cannot share standard output");
        return Err(error.help("name a file with `-o`").into());
    }
    let header = Header::beside(output.filter(|_| format == Format::C))?;
    for path in output.into_iter().chain(header.as_ref().map(|header| header.path.as_path())) {
        session.read_files.check_output(path, format.content(), arguments.replacing.foreign())?;
    }
    session.watchdog.report_stats(arguments.stats);
    if arguments.shield {
        let language = match format {
            Format::Rust => Some(Language::Rust),
            Format::C => Some(Language::C(header)),
            Format::Python => Some(Language::Python),
            _ => None,
        };
        return shield::write(session, language, output, arguments.stats);
    }
    let (encoding, Session { options, budget, .. }) = (session.read_checked()?, session);
    let stance = if arguments.cooperative { Stance::Cooperative } else { Stance::Winning };
    let synthesis = Synthesis::new(session.engine(), &encoding, arguments.prefer, stance, budget)?;
    let mut summary = Summary::new(session, arguments.stats);
    let is_wanted =
        |it: &Synthesis| arguments.counter_strategy || it.winner.verdict.is_realizable();
    let Some(synthesis) = synthesis.filter(is_wanted) else {
        let status = report::status(Verdict::Unrealizable);
        if arguments.cooperative && session.verdict(&encoding)?.is_realizable() {
            let help = "whichever controller wins, on some play the environment cannot meet its \
                        assumptions; without `--cooperative` one of them is written";
            summary.note(format!("There is no cooperative controller.\nhelp: {help}"));
            summary.set("cooperative", false);
            return Ok(summary.tell(Verdict::Realizable, status));
        }
        let help =
            "`specc explain` says why, and `--counter-strategy` writes how the environment wins";
        summary.note(format!("help: {help}"));
        return Ok(summary.tell(Verdict::Unrealizable, status));
    };
    let (verdict, synthesizer) =
        (synthesis.winner.verdict, session.synthesizer(&encoding, &synthesis));
    let mut found = Vec::new();
    if verdict.is_realizable() {
        found = synthesizer.controllers(format.form().care_set(session.init))?;
    }
    if arguments.cooperative {
        summary.set("cooperative", true);
    } else if !session.quiet {
        session.warn(synthesizer.starvation(&found)?.as_slice());
    }

    // Bring it into the form that is written, and check that.
    let (strategy, clocked, controller);
    let subject = match format.form() {
        Form::Graph => {
            strategy = match verdict {
                Verdict::Realizable => synthesizer.graph(&found),
                Verdict::Unrealizable => synthesis.winner.strategy(false, options, budget)?,
            };
            Subject::Strategy(&strategy)
        }
        Form::Hardware => {
            clocked = synthesizer.hardware(&found)?;
            summary.sizes([("gates", clocked.gates()), ("registers", clocked.registers.len())]);
            Subject::Hardware(&clocked)
        }
        Form::Software => {
            controller = synthesizer.software(&found)?;
            let memory = controller.bits().len() - encoding.bits().len();
            if matches!(format, Format::Rust | Format::C | Format::Python) {
                summary.sizes([("gates", controller.gates()), ("memory bits", memory)]);
            }
            Subject::Software(&controller)
        }
    };
    summary.set("verified", arguments.verify);
    if arguments.verify {
        session.budget.enter("verifying");
        checker::verify(&encoding, subject, synthesis.property(), session.init, &session.budget)?;
        summary.note("The model checker confirms the strategy.".to_owned());
    }

    // A file's extension tells the form of AIGER, and a terminal gets text.
    let is_ascii = if output.is_some() {
        extension.as_deref() == Some("aag")
    } else {
        std::io::stdout().is_terminal()
    };
    let form = if is_ascii { AigerForm::Ascii } else { AigerForm::Binary };
    session.budget.enter("writing");
    let bytes = match subject {
        Subject::Hardware(clocked) if format == Format::Aiger => {
            Machine::new(&encoding, clocked).aiger(form)
        }
        Subject::Hardware(clocked) => Machine::new(&encoding, clocked).verilog().into_bytes(),
        Subject::Software(controller) => {
            program(session, &encoding, controller, format, header, &mut summary)?.into_bytes()
        }
        Subject::Strategy(strategy) => {
            let explicit = play::list(&encoding, strategy, session.init, &session.budget)?;
            let edges = explicit.successors.iter().map(Vec::len).sum();
            summary.sizes([("nodes", explicit.states.len()), ("edges", edges)]);
            let write = if format == Format::Json { graph::json } else { graph::dot };
            write(&encoding, &explicit).into_bytes()
        }
    };
    summary.sizes([("bytes", bytes.len())]);
    session.watchdog.stop();
    let status = match output {
        Some(path) => files::write(path, &bytes).map(|()| report::status(verdict))?,
        None => report::print(bytes, report::status(verdict)),
    };
    Ok(if status == report::FAILURE { status } else { summary.tell(verdict, status) })
}

/// The text of `controller` in one of the formats for [`Form::Software`].
fn program(
    session: &Session,
    encoding: &Encoding,
    controller: &Controller,
    format: Format,
    header: Option<Header>,
    summary: &mut Summary,
) -> Result<String> {
    let software = || Software::new(encoding, controller);
    let write = match (format, header) {
        (Format::Rust, _) => return Ok(software().rust()),
        (Format::Python, _) => return Ok(software().python()),
        (Format::C, None) => return Ok(software().c_alone()),
        (Format::C, Some(header)) => {
            let software = software();
            session.watchdog.stop();
            return header.write(&software);
        }
        (Format::MealyDot, _) => mealy::dot,
        (Format::Hoa, _) => mealy::hoa,
        _ => mealy::text,
    };
    let machine = Mealy::new(encoding, controller, &session.budget)?;
    let edges = machine.states.iter().map(Vec::len).sum();
    summary.sizes([("states", machine.states.len()), ("edges", edges)]);
    write(encoding, &machine)
}
