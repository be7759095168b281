//! `specc slugs`: the command line of slugs, for the programs that call it.
//!
//! Callers read standard error by position and by keyword: a banner, then the RESULT line, and
//! after that nothing with the words "error" or "realizable".

mod call;
mod console;
mod dialogue;
mod prompts;

use crate::analysis::{explain, play};
use crate::circuit::Encoding;
use crate::controller::Gr1;
use crate::driver::files;
use crate::driver::probe::Probe;
use crate::driver::route::{self, on_deep_stack};
use crate::driver::settings::Settings;
use crate::driver::synthesis::{Form, Preference, Stance, Synthesis};
use crate::emit::controller::slugs::{self, Listing};
use crate::model::{Model, Player, Role};
use crate::plan::{Purpose, Solver};
use crate::source::text::visible;
use crate::source::{Diagnostic, Result, Sources, Style};
use call::{Call, Product, USAGE};
use dialogue::Dialogue;
use specc_runtime::internal::{Bit, Budget, Strategy, Timing, Wanted, report};
use std::ffi::OsString;

pub const FAILURE: u8 = 1;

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
    let mut sources = Sources::default();
    let outcome = Call::parse(arguments).and_then(|call| {
        files::read_source(&mut sources, &call.input, &Settings::default().reading)?;
        on_deep_stack(|| answer(&call, &sources))
    });
    outcome.unwrap_or_else(|failure| {
        for diagnostic in failure.diagnostics() {
            report::note(diagnostic.render(&sources, Style::Plain));
        }
        FAILURE
    })
}

fn answer(call: &Call, sources: &Sources) -> Result<u8> {
    let (budget, settings) = (Budget::start(&call.options), Settings::default());
    let encoding = route::read(sources, &settings.reading, &budget)?;
    if let Some(flag) = call.relational_flag() {
        require_gr1(&encoding, flag)?;
    }
    if call.stance == Stance::Cooperative {
        return cooperate(call, &encoding, &settings, &budget);
    }
    if call.product == Product::Nothing {
        let (settings, options, budget) = (&settings, &call.options, &budget);
        let probe = Probe { encoding: &encoding, settings, init: call.init, options, budget };
        let verdict = probe.outcome()?.solution(options, budget)?.verdict;
        let job =
            Job { call, encoding: &encoding, order: encoding.order_of_rules(budget)?, budget };
        return job.tell(verdict.is_realizable(), None);
    }
    let requirements = encoding.model.requirements();
    let solver = route::solver(&encoding, &requirements, Purpose::Strategy, &settings, &budget)?;
    let job = Job { call, encoding: &encoding, order: solver.order(), budget: &budget };
    match call.product {
        Product::CounterStrategy => job.list(&solver, Player::Environment),
        Product::Controller if call.relational_flag().is_none() => {
            job.list(&solver, Player::System)
        }
        _ => job.relate(&solver),
    }
}

/// As in slugs, the verdict says whether there is a cooperative controller.
fn cooperate(call: &Call, encoding: &Encoding, settings: &Settings, budget: &Budget) -> Result<u8> {
    let synthesis =
        Synthesis::new(encoding, call.stance, settings, call.init, &call.options, budget)?;
    let job = Job { call, encoding, order: synthesis.solver.order(), budget };
    match synthesis.controller(Preference::Progress, Form::Graph)?.0 {
        Some(found) if call.product == Product::Controller => {
            job.tell(true, Some(job.listed(&found.strategy)?))
        }
        found => job.tell(found.is_some(), None),
    }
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
    encoding: &'a Encoding<'a>,
    /// A good order of the bits.
    order: Vec<Bit>,
    budget: &'a Budget,
}

impl Job<'_> {
    /// Writes the solver's own strategy for `player`. Whether there is one gives the verdict.
    fn list(&self, solver: &Solver, player: Player) -> Result<u8> {
        let strategy = solver.strategy(Wanted::of(player), &self.call.options, self.budget)?;
        let text = strategy.map(|strategy| self.listed(&strategy)).transpose()?;
        self.tell(text.is_some() == (player == Player::System), text)
    }

    fn listed(&self, strategy: &Strategy) -> Result<String> {
        let explicit = play::list(self.encoding, strategy, self.call.init, self.budget)?;
        Ok(self.laid_out(Listing::of_strategy(&self.encoding.layout, &explicit)))
    }

    fn laid_out(&self, listing: Listing) -> String {
        if self.call.is_json { listing.json(self.encoding) } else { listing.text(self.encoding) }
    }

    /// Serves the products that come from a relation for each goal.
    fn relate(&self, solver: &Solver) -> Result<u8> {
        let Job { call, encoding, budget, .. } = *self;
        let game = Gr1::new(encoding, solver, call.bias, &call.options, budget)?;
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
            _ => Some(self.laid_out(slugs::controller(&game, call.inputs, call.init)?)),
        };
        self.tell(is_realizable, text)
    }

    /// Some callers ignore the exit status, so the result is told only once nothing can fail.
    fn tell(&self, is_realizable: bool, strategy: Option<String>) -> Result<u8> {
        let Job { call, encoding, budget, .. } = *self;
        if let (Some(path), Some(text)) = (&call.output, &strategy) {
            files::write(path, text.as_bytes())?;
        }
        report::note(format_args!(
            "RESULT: Specification is {}realizable.",
            if is_realizable { "" } else { "un" }
        ));
        let mistakes = explain::warnings(encoding, call.init, &self.order, budget);
        for warning in encoding.model.warnings.iter().chain(&mistakes) {
            report::note(harmless(warning, &encoding.model));
        }
        let printed = strategy.filter(|_| call.output.is_none());
        Ok(printed.map_or(0, |text| report::print(text, 0)).min(FAILURE))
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
