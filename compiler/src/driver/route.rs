//! Runs the passes in order, and keeps the result of each.

use super::choice::{Automata, Memory, Remainder, choose};
use super::saved_tuning::named_bits;
use super::settings::{Method, Monitors, Optimisation, Settings, Thresholds};
use crate::circuit::{Encoding, Latch, Parts};
use crate::cocoa::chain::Chain;
use crate::cocoa::formula::{Equations, Formula};
use crate::cocoa::product::Product;
use crate::emit::solver::Code;
use crate::model::{Binding, Model, RequirementId};
use crate::objective::automaton::{Automaton, Bound, Side, too_many_states};
use crate::objective::letters::{Letters, Predicate};
use crate::plan::{self, Purpose, Solver};
use crate::source::{Failure, Result, Sources, limits};
use crate::syntax::{self, Reading};
use specc_runtime::internal::Budget;
use std::borrow::Cow;

/// Parses, checks and encodes the specification in `sources`, with its parameters as constants.
#[cfg(test)]
pub fn read(sources: &Sources, reading: &Reading, budget: &Budget) -> Result<Encoding> {
    read_with(sources, reading, Binding::Constants, budget)
}

pub fn read_with(
    sources: &Sources,
    reading: &Reading,
    binding: Binding,
    budget: &Budget,
) -> Result<Encoding> {
    budget.enter("reading");
    let mut model = Model::new(sources, syntax::parse(sources, reading, budget)?, budget)?;
    model.parameters.bind(&reading.values, binding)?;
    for (name, text) in &reading.values {
        // A solver's text must not depend on values that it is given when it runs.
        if let Ok(value) = text.parse()
            && !model.parameters.declares(name)
        {
            model.set_constants.insert(name.clone(), value);
        }
    }
    Encoding::new(model, budget)
}

/// The solver for the game that has only these `requirements`.
pub fn solver(
    encoding: &Encoding,
    requirements: &[RequirementId],
    purpose: Purpose,
    settings: &Settings,
    budget: &Budget,
) -> Result<Solver> {
    match purpose {
        Purpose::Verdict => {
            Translation::new(encoding, requirements, settings, budget)?.solver(settings)
        }
        Purpose::Strategy => {
            let settings = Settings { method: Method::Cocoa, ..settings.clone() };
            Translation::monitored(encoding, requirements, budget)?.solver(&settings)
        }
    }
}

/// The solver of the whole specification, and its code.
pub fn code(encoding: &Encoding, settings: &Settings, budget: &Budget) -> Result<(Solver, Code)> {
    let translation = Translation::new(encoding, &encoding.model.requirements(), settings, budget)?;
    let (solver, equations) = translation.solver_with_equations(settings)?;
    let code = Code::new(encoding, &solver, equations.as_ref());
    Ok((solver, code))
}

/// The objective with its latches chosen, before its parts are combined.
pub struct Draft<'a> {
    encoding: &'a Encoding,
    pub requirements: Vec<RequirementId>,
    letters: Letters<'a>,
    latches: Vec<Latch>,
    remainder: Remainder,
}

impl<'a> Draft<'a> {
    pub fn new(
        encoding: &'a Encoding,
        requirements: &[RequirementId],
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self> {
        let memory = match settings.monitors {
            Monitors::Auto => Memory::Either,
            Monitors::Never => Memory::Automaton,
        };
        Draft::with(encoding, requirements, memory, &settings.thresholds, budget)
    }

    fn with(
        encoding: &'a Encoding,
        requirements: &[RequirementId],
        memory: Memory,
        thresholds: &Thresholds,
        budget: &Budget,
    ) -> Result<Self> {
        budget.enter("objective");
        let mut letters = Letters::new(encoding, budget)?;
        let (remainder, monitors) =
            choose(encoding, requirements, &mut letters, memory, thresholds)?;
        let latches = [encoding.history.clone(), monitors].concat();
        Ok(Draft { encoding, requirements: requirements.to_vec(), letters, latches, remainder })
    }

    /// The bounds to try, if there are at `least` so many Streett and Rabin pairs to combine.
    pub fn bounds(&self, least: usize) -> Vec<Bound> {
        match &self.remainder {
            Remainder::Automata(_) => Vec::new(),
            Remainder::Parts(objective) => objective.bounds(least),
        }
    }

    /// The same with `bound` in the place of those pairs.
    pub fn bounded(mut self, bound: Bound) -> Result<Self> {
        if let Remainder::Parts(objective) = &mut self.remainder {
            objective.bound(bound, &mut self.letters)?;
        }
        Ok(self)
    }

    /// Whether its tree is worth a [cut](Draft::cut).
    pub fn has_large_tree(&self, most_cycles: usize) -> Result<bool> {
        let Remainder::Parts(objective) = &self.remainder else { return Ok(false) };
        Automata::has_large_tree(objective, &self.letters, most_cycles)
    }

    /// The same with its tree cut at `depth`, and the side on which that bounds the objective.
    pub fn cut(self, depth: usize, least_gain: usize) -> Result<Option<(Draft<'a>, Side)>> {
        let Remainder::Parts(objective) = &self.remainder else { return Ok(None) };
        let cut = Automata::cut(objective, &self.letters, depth, least_gain)?;
        Ok(cut.map(|(tree, side)| (Draft { remainder: Remainder::Automata(tree), ..self }, side)))
    }

    pub fn finish(self) -> Result<Translation<'a>> {
        let Draft { encoding, requirements, letters, latches, remainder } = self;
        letters.manager.budget().enter("objective");
        let automata = match remainder {
            Remainder::Automata(automata) => automata,
            Remainder::Parts(objective) => Automata::new(encoding, &objective, &letters)?,
        };
        Ok(Translation { encoding, requirements, letters, latches, automata })
    }
}

/// The objective as one automaton.
pub struct Translation<'a> {
    encoding: &'a Encoding,
    /// The requirements that count.
    requirements: Vec<RequirementId>,
    pub letters: Letters<'a>,
    /// Those of the past operators, and then those of the monitors.
    pub latches: Vec<Latch>,
    automata: Automata,
}

impl<'a> Translation<'a> {
    pub fn new(
        encoding: &'a Encoding,
        requirements: &[RequirementId],
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self> {
        Draft::new(encoding, requirements, settings, budget)?.finish()
    }

    /// The objective as a fairness objective, with monitors for all that has states.
    pub fn monitored(
        encoding: &'a Encoding,
        requirements: &[RequirementId],
        budget: &Budget,
    ) -> Result<Self> {
        Draft::with(encoding, requirements, Memory::Latches, &Thresholds::default(), budget)?
            .finish()
    }

    fn blame(&self, failure: Failure) -> Failure {
        failure.blame(&self.encoding.model.spans(&self.automata.costly_requirements))
    }

    pub fn automaton(&self) -> Result<Cow<'_, Automaton>> {
        if let Some(automaton) = &self.automata.parity {
            return Ok(Cow::Borrowed(automaton));
        }
        let automaton = self
            .automata
            .decomposition
            .parity_automaton(&self.automata.combined, limits::AUTOMATON_STATES);
        let automaton = automaton.and_then(|automaton| automaton.ok_or_else(too_many_states));
        automaton.map(Cow::Owned).map_err(|failure| self.blame(failure))
    }

    pub fn chain(&self) -> Result<Chain> {
        match &self.automata.parity {
            Some(automaton) => Chain::from_parity(automaton, &self.letters.manager)
                .map_err(|failure| self.blame(failure)),
            None => Ok(Chain::Tree(self.automata.decomposition.clone())),
        }
    }

    pub fn product(&self, method: Method) -> Result<Product> {
        match method {
            Method::Cocoa => Product::new(&self.chain()?, &self.letters.manager)
                .map_err(|failure| self.blame(failure)),
            Method::Parity => Product::of_parity(&*self.automaton()?),
        }
    }

    pub fn formula(&mut self, settings: &Settings) -> Result<Formula> {
        Formula::new(&self.product(settings.method)?, &mut self.letters, settings.for_formula())
    }

    pub fn solver(mut self, settings: &Settings) -> Result<Solver> {
        let formula = self.formula(settings)?;
        self.solver_of(&formula, settings)
    }

    /// A solver of which only the verdict is wanted, so that the order of its goals does not show.
    pub fn decider(mut self, settings: &Settings) -> Result<Solver> {
        let mut formula = self.formula(settings)?;
        if settings.uses(Optimisation::GoalOrder) {
            formula.put_unlike_goals_first(&self.encoding.model);
        }
        self.solver_of(&formula, settings)
    }

    /// The solver, and its formula as text.
    pub fn solver_with_formula(mut self, settings: &Settings) -> Result<(Solver, String)> {
        let formula = self.formula(settings)?;
        Ok((self.solver_of(&formula, settings)?, formula.text(&mut self.letters)?))
    }

    /// The solver and, unless its plan is too large to be written as Rust, the equations that stand
    /// above its functions.
    pub fn solver_with_equations(
        mut self,
        settings: &Settings,
    ) -> Result<(Solver, Option<Equations>)> {
        let formula = self.formula(settings)?;
        let solver = self.solver_of(&formula, settings)?;
        let equations = (solver.plan.weight() <= settings.thresholds.plan_weight)
            .then(|| formula.equations(&solver.plan.reading_order(), &mut self.letters));
        Ok((solver, equations.transpose()?))
    }

    fn solver_of(&mut self, formula: &Formula, settings: &Settings) -> Result<Solver> {
        let parts = Parts {
            latches: self.latches.clone(),
            guards: formula.guards.iter().map(|guard| guard.predicate.lit).collect(),
            product: plan::product(formula, &mut self.letters.circuit),
        };
        let budget = &self.letters.manager.budget().clone();
        let mut table = self.encoding.table(
            &self.requirements,
            &self.letters.circuit,
            &parts,
            settings.for_table(),
            budget,
        )?;
        if let Some(saved_tuning) = &settings.saved_tuning {
            saved_tuning.apply(&named_bits(self.encoding, &parts.latches, &table), &mut table);
        }
        let plan = plan::build(formula, &self.encoding.model, settings.for_plan());
        Ok(Solver { table, plan, latches: parts.latches, aims: aims(formula) })
    }
}

fn aims(formula: &Formula) -> Vec<Option<Predicate>> {
    let mut aims = vec![None; formula.blocks.len()];
    formula
        .blocks
        .iter()
        .flat_map(|block| &block.children)
        .for_each(|child| aims[child.block.index()] = formula.aim(child));
    aims
}

/// Runs `job` on a thread whose stack suffices for everything within the limits.
pub fn on_deep_stack<T: Send>(job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let worker =
            std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, job);
        let worker = worker.map_err(|_| specc_runtime::Error::OutOfMemory)?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
