//! What slugs writes and how it converses, for the programs that call it.

mod console;
mod dialogue;
mod prompts;

use super::Destination;
use crate::analysis::play;
use crate::api::options::Job;
use crate::api::{self, Options, Spec};
use crate::circuit::Encoding;
use crate::controller::{Bias, Gr1};
use crate::driver::synthesis::{Form, Stance, Synthesis, Synthesizer};
use crate::emit::controller::slugs::{self, Counter, Inputs, Listing};
use crate::model::{Player, Role};
use crate::source::{Diagnostic, Failure, Result};
use console::Console;
use dialogue::Dialogue;
use specc_runtime::Verdict;
use specc_runtime::internal::{Scope, Strategy, Timing};
use std::io::{BufReader, Read, Write};

/// Few enough marks to fit on a screen.
const MARKED_LINES: usize = 6;

/// What a call asks for besides the verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "`FLAGS` says what slugs calls each")]
pub enum Product {
    #[default]
    Nothing,
    Controller,
    CounterStrategy,
    Permissive,
    Symbolic,
    SimpleSymbolic,
    Dialogue,
}

impl Product {
    /// Each with the flag of slugs that asks for it.
    pub const FLAGS: [(&str, Product); 6] = [
        ("--explicitStrategy", Product::Controller),
        ("--counterStrategy", Product::CounterStrategy),
        ("--extractExplicitPermissiveStrategy", Product::Permissive),
        ("--symbolicStrategy", Product::Symbolic),
        ("--simpleSymbolicStrategy", Product::SimpleSymbolic),
        ("--interactiveStrategy", Product::Dialogue),
    ];

    /// Its flag, which is empty for [`Product::Nothing`].
    pub fn flag(self) -> &'static str {
        Product::FLAGS.iter().find(|(_, product)| *product == self).map_or("", |(flag, _)| flag)
    }
}

/// A call of slugs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    /// What to write.
    pub product: Product,
    /// `--jsonOutput`
    pub json: bool,
    /// `--cooperativeGR1Strategy`. The verdict then says whether there is such a controller.
    pub cooperative: bool,
    /// `--biasForAction`
    pub bias_for_action: bool,
    /// `--simpleRecovery`
    pub simple_recovery: bool,
}

impl Request {
    /// Two of its flags that cannot be heeded together, if there are any.
    pub fn clash(&self) -> Option<[&'static str; 2]> {
        use Product::{CounterStrategy, Dialogue, Permissive, SimpleSymbolic, Symbolic};
        let product = self.product;
        let uncooperative =
            self.relational_flag().or((product == CounterStrategy).then(|| product.flag()));
        let clashes = [
            ("--jsonOutput", self.json, &[Permissive, Symbolic, SimpleSymbolic, Dialogue][..]),
            ("--biasForAction", self.bias_for_action, &[CounterStrategy]),
            ("--simpleRecovery", self.simple_recovery, &[CounterStrategy, Permissive, Dialogue]),
        ];
        let clash =
            clashes.iter().find(|(_, is_set, products)| *is_set && products.contains(&product));
        let cooperative = uncooperative.filter(|_| self.cooperative);
        (cooperative.map(|flag| ["--cooperativeGR1Strategy", flag]))
            .or(clash.map(|it| [product.flag(), it.0]))
    }

    /// The flag, if any, that needs a relation for each goal.
    fn relational_flag(&self) -> Option<&'static str> {
        match self.product {
            Product::Controller if self.simple_recovery => Some("--simpleRecovery"),
            Product::Controller if self.bias_for_action => Some("--biasForAction"),
            Product::Nothing | Product::Controller | Product::CounterStrategy => None,
            other => Some(other.flag()),
        }
    }

    /// The verdict and, if the right player wins, the strategy, which is also saved to `destination`.
    pub fn answer(
        &self,
        spec: &Spec,
        destination: Option<&Destination>,
        options: &Options,
    ) -> api::Result<(Verdict, Option<String>)> {
        options.run(&spec.sources, |job| {
            let (verdict, text) = self.solve(self.encoding(spec, job)?, job)?;
            if let Some((destination, text)) = destination.zip(text.as_deref()) {
                destination.save(text, &[])?;
            }
            Ok((verdict, text))
        })
    }

    /// Solves the game, passes the verdict to `begin`, and then answers the commands of
    /// `--interactiveStrategy` until `input` ends. A malformed command draws a warning.
    pub fn converse(
        &self,
        spec: &Spec,
        (input, mut output): (impl Read + Send, impl Write + Send),
        options: &Options,
        begin: impl FnOnce(Verdict) + Send,
    ) -> api::Result<()> {
        options.run(&spec.sources, |job| {
            let encoding = Request { product: Product::Dialogue, ..*self }.encoding(spec, job)?;
            let (game, mut input) = (self.relations(encoding, job)?, BufReader::new(input));
            let console = Console::new(&mut input, &mut output);
            let dialogue = Dialogue::new(&game, slugs::bit_names(encoding), console)?;
            // The caller's time to think is not limited.
            game.bits.manager.renew(&job.budget.without_deadline());
            begin(game.verdict);
            dialogue.run(job)
        })
    }

    fn encoding<'a>(&self, spec: &'a Spec, job: &Job) -> Result<&'a Encoding> {
        if let Some([first, second]) = self.clash() {
            return Err(Failure::from(Diagnostic::error(format!(
                "{first} and {second} exclude each other"
            ))));
        }
        let encoding = spec.game(job)?;
        self.relational_flag().map_or(Ok(()), |flag| require_gr1(encoding, flag))?;
        Ok(encoding)
    }

    fn relations(&self, encoding: &Encoding, job: &Job) -> Result<Gr1> {
        let solver = job.engine().latched(encoding, &encoding.model.requirements(), job.budget)?;
        let bias = if self.bias_for_action { Bias::Action } else { Bias::default() };
        Gr1::new(encoding, &solver, bias, &job.options.limits, job.budget)
    }

    fn solve(&self, encoding: &Encoding, job: &Job) -> Result<(Verdict, Option<String>)> {
        let (engine, budget, init) = (job.engine(), job.budget, job.options.init);
        let laid_out = |it: Listing| if self.json { it.json(encoding) } else { it.text(encoding) };
        let listed = |strategy: Strategy| -> Result<String> {
            let explicit = play::list(encoding, &strategy, init, budget)?;
            Ok(laid_out(Listing::of_strategy(&encoding.layout, &explicit)))
        };
        if self.cooperative {
            let Some(synthesis) = &Synthesis::new(engine, encoding, Stance::Cooperative, budget)?
            else {
                return Ok((Verdict::Unrealizable, None));
            };
            let synthesizer = Synthesizer { synthesis, engine, encoding, budget };
            let graph =
                || listed(synthesizer.graph(&synthesizer.controllers(Form::Graph.care_set(init))?));
            Ok((
                Verdict::Realizable,
                (self.product == Product::Controller).then(graph).transpose()?,
            ))
        } else if self.product == Product::Nothing {
            Ok((engine.verdict_of_all(encoding, budget)?, None))
        } else if self.relational_flag().is_none() {
            let (player, scope) = match self.product {
                Product::Controller => (Player::System, Scope::Controller),
                _ => (Player::Environment, Scope::Verdict),
            };
            let winner = engine.winner(encoding, &encoding.model.requirements(), scope, budget)?;
            let text = || listed(winner.strategy(false, engine.options, budget)?);
            Ok((winner.verdict, (winner.player() == player).then(text).transpose()?))
        } else {
            let game = self.relations(encoding, job)?;
            let inputs = if self.simple_recovery { Inputs::Recoverable } else { Inputs::default() };
            let text = match self.product {
                _ if !game.verdict.is_realizable() => None,
                Product::Dialogue => None,
                Product::Symbolic => Some(slugs::dddmp(encoding, &game, Counter::External)?),
                Product::SimpleSymbolic => Some(slugs::dddmp(encoding, &game, Counter::Internal)?),
                Product::Permissive => Some(slugs::permissive(&game)?.paragraphs(encoding)),
                _ => Some(laid_out(slugs::controller(&game, inputs, init)?)),
            };
            Ok((game.verdict, text))
        }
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
