//! Verdicts: for one game, for all its states, and for all values of its parameters.

use crate::analysis::{explain, sweep::Findings};
use crate::api::options::Job;
use crate::api::{Options, Result, Spec};
use crate::circuit::Encoding;
use crate::driver::engine::Engine;
use crate::driver::route;
use crate::model::Binding;
use crate::source::{self, Diagnostic};
use specc_runtime::internal::{self, Budget, Game};
use specc_runtime::{Init, Verdict};
use std::sync::Arc;

/// A verdict, with the number of states from which the system wins.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// Whether a controller exists.
    pub verdict: Verdict,
    /// In decimal, since it may exceed every integer type.
    pub winning_states: String,
}

/// The values of some parameters for which a controller exists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sweep {
    /// Whether it exists for any.
    pub verdict: Verdict,
    /// The names of those parameters.
    pub parameters: Vec<String>,
    /// For how many combinations of values it exists, in decimal.
    pub realizable: String,
    /// How many there are, in decimal.
    pub total: String,
    /// A formula that holds for exactly those, unless it is too long.
    pub condition: Option<String>,
    /// A table for one parameter or a picture for two, unless it is too large.
    pub illustration: Option<String>,
}

impl Job<'_> {
    pub(in crate::api) fn engine(&self) -> Engine<'_> {
        let Options { settings, init, limits, .. } = self.options;
        Engine { settings, init: *init, options: limits }
    }

    pub(in crate::api) fn warn_of_mistakes(&self, encoding: &Encoding) -> source::Result<()> {
        self.warn(|| likely_mistakes(encoding, self.options.init, self.budget))
    }
}

pub(super) fn likely_mistakes(
    encoding: &Encoding,
    init: Init,
    budget: &Budget,
) -> source::Result<Vec<Diagnostic>> {
    Ok(match encoding.parameter_bits.is_empty() {
        true => explain::warnings(encoding, init, &encoding.order_of_rules(budget)?, budget),
        // Whether the start is vacuous depends on the values.
        false => explain::lints(encoding),
    })
}

impl Spec {
    /// The game in which all parameters have their values, once its likely mistakes have been told.
    pub(in crate::api) fn game(&self, job: &Job) -> source::Result<&Arc<Encoding>> {
        let encoding = match self.encoding.get() {
            Some(known) => known,
            None => {
                let encoding = self.encode(Binding::Constants, job)?;
                self.encoding.get_or_init(|| encoding.into())
            }
        };
        encoding.model.check_start(job.options.init)?;
        job.warn_of_mistakes(encoding)?;
        Ok(encoding)
    }

    /// Decides whether a controller exists.
    ///
    /// # Errors
    /// If a parameter has no value, or a limit is reached. That holds for every call that solves.
    pub fn check(&self, options: &Options) -> Result<Verdict> {
        options.run(&self.sources, |job| job.engine().verdict_of_all(self.game(job)?, job.budget))
    }

    /// Decides every state, reachable or not, which takes longer than [`Spec::check`].
    pub fn count(&self, options: &Options) -> Result<Count> {
        options.run(&self.sources, |job| {
            let solver = route::solver(self.game(job)?, &options.settings, job.budget)?;
            let region =
                solver.with_portfolio(|games| games.region(&options.limits, job.budget))?;
            Ok(Count { verdict: region.verdict, winning_states: region.count() })
        })
    }

    /// Decides all values of the parameters or elements named in `over`, in one solve. If it names
    /// none, it sweeps all that have not been set.
    pub fn sweep(&self, over: &[&str], options: &Options) -> Result<Sweep> {
        options.run(&self.sources, |job| {
            let encoding = self.encode(Binding::Swept(over), job)?;
            let parameters = &encoding.model.parameters;
            if parameters.variables.is_empty() {
                let error = Diagnostic::error("the specification has no parameters to sweep");
                let help = "declare them under [PARAMETERS], as in `spare:0...3`. Constants, which \
                            TLSF calls parameters, change the game's shape, and take one `check` \
                            for each value";
                return Err(error.help(help).into());
            }
            job.warn_of_mistakes(&encoding)?;
            let solver = route::solver(&encoding, &options.settings, job.budget)?;
            let plan = |game: &Game| solver.plan.winning_states(game);
            let sweep = internal::Sweep::new(&solver.table, &plan, &options.limits, job.budget)?;

            let swept = Vec::from_iter(parameters.open().map(|index| &parameters.variables[index]));
            let findings = Findings::new(&sweep, swept.clone(), job.budget)?;
            let [realizable, total] = [sweep.realizable, sweep.all].map(|set| sweep.count(set));
            Ok(Sweep {
                verdict: if realizable == "0" {
                    Verdict::Unrealizable
                } else {
                    Verdict::Realizable
                },
                parameters: swept.iter().map(|parameter| parameter.name.clone()).collect(),
                condition: findings.condition()?,
                illustration: findings.illustration()?,
                realizable,
                total,
            })
        })
    }
}
