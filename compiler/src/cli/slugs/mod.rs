//! `specc slugs`: the command line of slugs, for the programs that call it.
//!
//! Callers read standard error by position and by keyword: a banner, then the RESULT line, and
//! after that nothing with the words "error" or "realizable".

mod call;
mod console;
mod dialogue;
mod prompts;

use super::support::session::{Answer, SLUGS_FAILURE, Session};
use crate::analysis::{explain, play};
use crate::circuit::Encoding;
use crate::controller::Gr1;
use crate::driver::files;
use crate::driver::overwrite::Content;
use crate::driver::synthesis::{Form, Preference, Stance, Synthesis};
use crate::emit::controller::slugs::{self, Listing};
use crate::model::{Model, Player, Role};
use crate::plan::Solver;
use crate::source::text::visible;
use crate::source::{Diagnostic, Result, Sources};
use call::{Call, Product, USAGE};
use dialogue::Dialogue;
use specc_runtime::internal::{Scope, Strategy, Timing, report};
use std::ffi::OsString;

/// Few enough marks to fit on a screen.
const MARKED_LINES: usize = 6;

// Only for the help of `specc`: this command reads its arguments itself, as slugs does.
#[derive(clap::Args)]
pub struct Arguments {
    /// slugs' flags, the input file and perhaps an output file
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    pub arguments: Vec<OsString>,
}

pub fn main(arguments: &[OsString]) -> u8 {
    if arguments.iter().any(|argument| argument == "--version") {
        return report::print(format!("specc {}\n", crate::emit::solver::VERSION), 0);
    }
    if arguments.iter().any(|argument| argument == "--help") {
        return report::print(USAGE, 0);
    }
    report::note(format_args!("specc {}, standing in for slugs", crate::emit::solver::VERSION));
    match Call::parse(arguments) {
        Ok(call) => Session::run(&call.input, &call.solving, Answer::Slugs, |session| {
            answer(&call, session)
        }),
        Err(failure) => Answer::Slugs.fail(&failure, &Sources::default(), None),
    }
}

fn answer(call: &Call, session: &Session) -> Result<u8> {
    if let Some(output) = &call.output {
        session.read_files.check_output(output, Content::Data, call.replacing.foreign())?;
    }
    let (encoding, Session { options, budget, .. }) = (&session.read()?, session);
    if let Some(flag) = call.relational_flag() {
        require_gr1(encoding, flag)?;
    }
    let (all, engine) = (encoding.model.requirements(), session.engine());
    let job = Job { call, encoding, session };
    let is_listed = matches!(call.product, Product::Controller if call.relational_flag().is_none());
    let player = match call.product {
        _ if call.stance == Stance::Cooperative => return job.cooperate(),
        Product::Nothing => return job.tell(session.verdict(encoding)?.is_realizable(), None),
        Product::CounterStrategy => Player::Environment,
        _ if is_listed => Player::System,
        _ => return job.relate(&engine.latched(encoding, &all, budget)?),
    };
    let winner = engine.winner(
        encoding,
        &all,
        if is_listed { Scope::Controller } else { Scope::Verdict },
        budget,
    )?;
    let text =
        (winner.player() == player).then(|| job.listed(&winner.strategy(false, options, budget)?));
    job.tell(winner.verdict.is_realizable(), text.transpose()?)
}

/// Refuses a specification that needs more memory than slugs' relations have room for.
fn require_gr1(encoding: &Encoding, flag: &str) -> Result<()> {
    let model = &encoding.model;
    let mut lines = model.requirements();
    lines.retain(|&line| {
        model[line].section.role == Role::Ltl
            || encoding.history.iter().any(|latch| latch.requirements.contains(&line))
    });
    if lines.is_empty() && encoding.history.is_empty() && model.timing == Timing::Mealy {
        return Ok(());
    }
    let message = format!("{flag} takes no SPEC section, no past operator and no Moore timing");
    let help = "`--explicitStrategy` alone, `specc synth` and `specc simulate` take them all";
    Err(Diagnostic::error(message).at_each(&model.spans(&lines), MARKED_LINES).help(help).into())
}

struct Job<'a> {
    call: &'a Call,
    encoding: &'a Encoding,
    session: &'a Session<'a>,
}

impl Job<'_> {
    /// As in slugs, the verdict says whether there is a cooperative controller.
    fn cooperate(&self) -> Result<u8> {
        let Job { call, encoding, session } = *self;
        let (engine, preference) = (session.engine(), Preference::Progress);
        match Synthesis::new(engine, encoding, preference, call.stance, &session.budget)? {
            Some(synthesis) if call.product == Product::Controller => {
                let synthesizer = session.synthesizer(encoding, &synthesis);
                let found = synthesizer.controllers(Form::Graph.care_set(session.init))?;
                self.tell(true, Some(self.listed(&synthesizer.graph(&found))?))
            }
            synthesis => self.tell(synthesis.is_some(), None),
        }
    }

    fn listed(&self, strategy: &Strategy) -> Result<String> {
        let explicit =
            play::list(self.encoding, strategy, self.session.init, &self.session.budget)?;
        Ok(self.laid_out(Listing::of_strategy(&self.encoding.layout, &explicit)))
    }

    fn laid_out(&self, listing: Listing) -> String {
        if self.call.is_json { listing.json(self.encoding) } else { listing.text(self.encoding) }
    }

    /// Serves the products that come from a relation for each goal.
    fn relate(&self, solver: &Solver) -> Result<u8> {
        let Job { call, encoding, session: Session { init, options, budget, .. }, .. } = *self;
        let game = Gr1::new(encoding, solver, call.bias, options, budget)?;
        let is_realizable = game.verdict.is_realizable();
        let text = match call.product {
            Product::Dialogue => {
                let dialogue = Dialogue::new(&game, slugs::bit_names(encoding))?;
                // The caller's time to think is not limited.
                game.bits.manager.renew(&budget.without_deadline());
                self.tell(is_realizable, None)?;
                return dialogue.run().map(|()| 0);
            }
            _ if !is_realizable => None,
            Product::Symbolic(counter) => Some(slugs::dddmp(encoding, &game, counter)?),
            Product::Permissive => Some(slugs::permissive(&game)?.paragraphs(encoding)),
            _ => Some(self.laid_out(slugs::controller(&game, call.inputs, *init)?)),
        };
        self.tell(is_realizable, text)
    }

    /// Some callers ignore the exit status, so the result is told only once nothing can fail.
    fn tell(&self, is_realizable: bool, strategy: Option<String>) -> Result<u8> {
        let Job { call, encoding, session, .. } = *self;
        let order = encoding.order_of_rules(&session.budget)?;
        session.watchdog.stop();
        if let (Some(path), Some(text)) = (&call.output, &strategy) {
            files::write(path, text.as_bytes())?;
        }
        report::note(format_args!(
            "RESULT: Specification is {}realizable.",
            if is_realizable { "" } else { "un" }
        ));
        let mistakes = explain::warnings(encoding, session.init, &order, &session.budget);
        for warning in encoding.model.warnings.iter().chain(&mistakes) {
            report::note(harmless(warning, &encoding.model));
        }
        let printed = strategy.filter(|_| call.output.is_none());
        Ok(printed.map_or(0, |text| report::print(text, 0)).min(SLUGS_FAILURE))
    }
}

/// A warning on one line, without the words that callers search for. Users' names may hold them
/// too.
fn harmless(warning: &Diagnostic, model: &Model) -> String {
    let place =
        warning.labels.first().map(|&(span, _)| model.place_of(span) + ": ").unwrap_or_default();
    let mut text = place
        + &visible(&warning.message.replace("anything is realizable", "any objective is met"));
    while let Some(at) =
        ["error", "realizable"].iter().find_map(|word| text.to_ascii_lowercase().find(word))
    {
        text.replace_range(at + 1..at + 2, "*");
    }
    format!("warning: {text}")
}
