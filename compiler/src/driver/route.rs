//! Runs the passes in order, and keeps the result of each.

use super::choice::{Automata, Remainder, choose};
use super::saved_tuning::named_bits;
use super::settings::{Method, Settings};
use crate::circuit::{Encoding, Latch, Parts};
use crate::cocoa::chain::Chain;
use crate::cocoa::formula::{Equations, Formula};
use crate::cocoa::product::Product;
use crate::model::{Model, RequirementId};
use crate::objective::automaton::{Automaton, Bound, Side, too_many_states};
use crate::objective::letters::{Letters, Predicate};
use crate::plan::{self, Solver};
use crate::source::{Failure, Result, Sources, limits};
use crate::syntax::{self, Reading};
use specc_runtime::internal::{Bit, Budget};
use std::borrow::Cow;

/// Parses and checks the specification in `sources`. Its parameters are still open.
pub fn model(sources: &Sources, reading: &Reading, budget: &Budget) -> Result<Model> {
    budget.enter("reading");
    let mut model = Model::new(sources, syntax::parse(sources, reading, budget)?, budget)?;
    for (name, text) in &reading.values {
        // A solver's text must not depend on values that it is given when it runs.
        if let Ok(value) = text.parse()
            && !model.parameters.declares(name)
        {
            model.set_constants.insert(name.clone(), value);
        }
    }
    Ok(model)
}

/// The solver for the game of all requirements, without any reduction.
pub fn solver(encoding: &Encoding, settings: &Settings, budget: &Budget) -> Result<Solver> {
    Translation::new(encoding, &encoding.model.requirements(), settings, budget)?.solver(settings)
}

/// The objective with its latches chosen, before its parts are combined.
pub struct Draft<'a> {
    encoding: &'a Encoding,
    requirements: Vec<RequirementId>,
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
        budget.enter("objective");
        let mut letters = Letters::new(encoding, budget)?;
        let (remainder, monitors) =
            choose(encoding, requirements, &mut letters, settings.memory, &settings.thresholds)?;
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

    /// Combines the parts, under a `budget` that may be another than the draft's.
    pub fn finish(self, budget: &Budget) -> Result<Translation<'a>> {
        let Draft { encoding, requirements, letters, latches, remainder } = self;
        budget.enter("objective");
        letters.manager.renew(budget);
        let automata = match remainder {
            Remainder::Automata(automata) => automata,
            Remainder::Parts(objective) => Automata::new(encoding, &objective, &letters)?,
        };
        let ordered_for = requirements.clone();
        let controls = None;
        Ok(Translation {
            encoding,
            requirements,
            ordered_for,
            controls,
            letters,
            latches,
            automata,
        })
    }
}

/// The objective as one automaton.
pub struct Translation<'a> {
    encoding: &'a Encoding,
    /// The requirements that count.
    requirements: Vec<RequirementId>,
    /// Those whose rules the orders of the bits must suit.
    pub ordered_for: Vec<RequirementId>,
    /// If it is one of several parts: the bits that its controller sets.
    pub controls: Option<Vec<Bit>>,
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
        Draft::new(encoding, requirements, settings, budget)?.finish(budget)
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
            [&self.requirements, &self.ordered_for],
            &self.letters.circuit,
            &parts,
            settings.for_table(),
            budget,
        )?;
        table.controls.clone_from(&self.controls);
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
