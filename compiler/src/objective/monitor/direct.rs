//! Compiles deterministic formulas straight to latches.
//!
//! Each obligation gets a predicate "it is owed now", which its parents raise. An `X` or a waiting
//! until carries that into the next step in a latch. Where a bounded formula must be known first,
//! the obligation waits for it, and from then on is checked with a *lag*: it reads the predicates
//! of that many steps ago from delay latches.
//!
//! Ensures: the formulas hold exactly if no check ever fails, and every goal is reached again and
//! again.

use super::fairness::Fair;
use super::latches::Latches;
use super::names::{self, Describer, Description};
use crate::circuit::{Connective, Timer};
use crate::model::{Player, RequirementId};
use crate::objective::ltl::{
    FALSE, Formulas, Id, Limit, Ltl, Modality, Obligation, ObligationId, Strength,
};
use crate::source::Result;
use crate::source::graph::IndexSet;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Lit};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A formula to be monitored.
#[derive(Clone)]
pub struct Conjunct {
    pub obligation: ObligationId,
    pub requirements: Vec<RequirementId>,
}

/// When one obligation is owed, at one lag.
#[derive(Default)]
struct Debt {
    /// It is owed in the first step.
    is_initial: bool,
    /// It is owed in the steps in which one of these holds.
    now: Vec<Lit>,
    /// It is owed one step after one of these holds.
    later: Vec<Lit>,
    requirements: Vec<RequirementId>,
}

struct Compiler<'a, 'b, 'c, 'd> {
    formulas: &'a mut Formulas<'b, 'c>,
    latches: &'a mut Latches<'d>,
    /// Operands first.
    obligations: IndexSet<ObligationId>,
    /// Keyed by the index among the `obligations` and the lag. The last debt is complete, since all
    /// its parents have been compiled.
    debts: BTreeMap<(usize, Reverse<usize>), Debt>,
    /// The requirements of the debt that is being compiled.
    requirements: Vec<RequirementId>,
    /// Cancels all debts while it is true.
    reset: Option<Lit>,
    /// The predicates that say how many steps have at least been taken.
    ages: FxHashMap<Lit, usize>,
    values: FxHashMap<(Id, isize), Lit>,
    checks: Vec<Lit>,
    goals: Vec<Bdd>,
}

/// Conditions that together say that all `conjuncts` hold. One latch tells whether any has been
/// violated.
pub fn conjunction(
    formulas: &mut Formulas,
    latches: &mut Latches,
    conjuncts: &[Conjunct],
    culprit: Option<Player>,
) -> Result<Vec<Fair>> {
    let mut compiler = Compiler::new(formulas, latches, conjuncts);
    let mut requirements = Vec::new();
    for conjunct in conjuncts {
        compiler.requirements.clone_from(&conjunct.requirements);
        compiler.debt(conjunct.obligation, 0).is_initial = true;
        requirements.extend(&conjunct.requirements);
    }
    let passes = compiler.run()?;
    let mut conditions: Vec<Fair> =
        compiler.goals.into_iter().map(|goal| Fair::Limit(Limit::GF, goal)).collect();
    if passes == Lit::TRUE {
        return Ok(conditions);
    }

    requirements.sort_unstable();
    requirements.dedup();
    let describer = Describer::new(&latches.encoding.model, requirements[0]);
    let description = match conjuncts {
        [only] => describer.broken(formulas, formulas.formula_of(only.obligation))?,
        _ => describer.one_broken(conjuncts.len(), requirements.len() - 1),
    };
    let broken = latches.add(formulas.letters, description, &requirements)?;
    latches.define(broken, formulas.letters.circuit.or(latches.value(broken), !passes));
    latches.blame(broken, culprit);
    conditions.push(Fair::Settling(latches.letters(formulas.letters, broken)?.not()));
    Ok(conditions)
}

/// The condition that `safety`, which has no `U`, holds at all positions from some time on.
pub fn persistence(
    formulas: &mut Formulas,
    latches: &mut Latches,
    safety: &Conjunct,
) -> Result<Fair> {
    let formula = formulas.formula_of(safety.obligation);
    let description = Describer::new(&latches.encoding.model, safety.requirements[0])
        .failed(formulas, formula)?;
    let failed = latches.add(formulas.letters, description, &safety.requirements)?;

    // A debt that never expires could fail again and again, though it stems from a single position.
    let reset = (!formulas.shape(formula).is_bounded()).then(|| latches.value(failed));
    let mut compiler =
        Compiler { reset, ..Compiler::new(formulas, latches, std::slice::from_ref(safety)) };
    compiler.requirements.clone_from(&safety.requirements);
    compiler.debt(safety.obligation, 0).now.push(Lit::TRUE);
    let passes = compiler.run()?;
    latches.define(failed, !passes);
    Ok(Fair::Limit(Limit::FG, latches.letters(formulas.letters, failed)?.not()))
}

fn add_operands_first(
    formulas: &Formulas,
    id: ObligationId,
    obligations: &mut IndexSet<ObligationId>,
) {
    if !obligations.contains(&id) {
        for operand in formulas.obligation_node(id).operands().into_iter().rev() {
            add_operands_first(formulas, operand, obligations);
        }
        obligations.insert(id);
    }
}

impl<'a, 'b, 'c, 'd> Compiler<'a, 'b, 'c, 'd> {
    fn new(
        formulas: &'a mut Formulas<'b, 'c>,
        latches: &'a mut Latches<'d>,
        conjuncts: &[Conjunct],
    ) -> Self {
        // Obligations are compiled last to first, so the first conjunct gets the first latches.
        let mut obligations = IndexSet::default();
        for conjunct in conjuncts.iter().rev() {
            add_operands_first(formulas, conjunct.obligation, &mut obligations);
        }
        let ages = FxHashMap::from_iter([(Lit::TRUE, 0)]);
        let (debts, requirements, values, checks, goals) = Default::default();
        Compiler {
            formulas,
            latches,
            obligations,
            debts,
            requirements,
            reset: None,
            ages,
            values,
            checks,
            goals,
        }
    }

    /// Compiles all debts, and returns the predicate that every check passes.
    fn run(&mut self) -> Result<Lit> {
        while let Some(((index, Reverse(lag)), mut debt)) = self.debts.pop_last() {
            self.formulas.letters.manager.check()?;
            self.requirements = std::mem::take(&mut debt.requirements);
            self.requirements.sort_unstable();
            self.requirements.dedup();
            self.compile(self.obligations[index], lag, debt)?;
        }

        // A balanced tree, since adding the checks to one BDD in turn would take quadratic time.
        let (circuit, mut checks) =
            (&mut self.formulas.letters.circuit, std::mem::take(&mut self.checks));
        while checks.len() > 1 {
            checks = checks.chunks(2).map(|pair| circuit.all(pair.iter().copied())).collect();
        }
        Ok(circuit.all(checks))
    }

    /// The debt of `id` at this `lag`, to which the one at hand is about to add.
    fn debt(&mut self, id: ObligationId, lag: usize) -> &mut Debt {
        let index = self.obligations.get_index_of(&id).expect("all operands are listed");
        let debt = self.debts.entry((index, Reverse(lag))).or_default();
        debt.requirements.extend(&self.requirements);
        debt
    }

    fn compile(&mut self, id: ObligationId, lag: usize, debt: Debt) -> Result<()> {
        match *self.formulas.obligation_node(id) {
            // Wait until the bounded formula is known.
            Obligation::Check(bounded)
            | Obligation::Unless { excuse: bounded, .. }
            | Obligation::Within { operand: bounded, .. }
            | Obligation::Until { release: bounded, .. }
                if lag < self.formulas.shape(bounded).lag() =>
            {
                let owed = self.owed(id, lag, debt)?;
                self.debt(id, lag + 1).later.push(owed);
            }
            Obligation::Check(formula) => {
                let (owed, holds) = (self.owed(id, lag, debt)?, self.value(formula, lag as isize)?);
                let circuit = &mut self.formulas.letters.circuit;
                for conjunct in circuit.conjuncts(&[holds]) {
                    self.checks.push(circuit.or(!owed, conjunct));
                }
            }
            Obligation::All(ref operands) => {
                let operands = operands.clone();
                let owed = self.owed(id, lag, debt)?;
                for operand in operands {
                    self.debt(operand, lag).now.push(owed);
                }
            }
            Obligation::Unless { excuse, owed: operand } => {
                let (owed, excused) =
                    (self.owed(id, lag, debt)?, self.value(excuse, lag as isize)?);
                let raised = self.formulas.letters.circuit.and(owed, !excused);
                self.debt(operand, lag).now.push(raised);
            }
            Obligation::Next(operand) => {
                let owed = self.owed(id, lag, debt)?;
                match lag.checked_sub(1) {
                    Some(less) => self.debt(operand, less).now.push(owed),
                    None => self.debt(operand, 0).later.push(owed),
                }
            }
            Obligation::Within { modality, steps, operand } => {
                let (owed, holds) = (self.owed(id, lag, debt)?, self.value(operand, lag as isize)?);
                self.time(id, modality, steps, owed, holds)?;
            }
            // A `G` that is owed at the start is owed in every step.
            Obligation::Until { strength: Strength::Weak, hold, release: FALSE, .. }
                if debt.is_initial =>
            {
                self.debt(hold, lag).now.push(Lit::TRUE)
            }
            Obligation::Until { strength, hold, release, then } => {
                let released = self.value(release, lag as isize)?;
                let owed = self.wait(id, lag, debt, strength, (release, released))?;
                for (operand, when) in [(hold, !released), (then, released)] {
                    let raised = self.formulas.letters.circuit.and(owed, when);
                    self.debt(operand, lag).now.push(raised);
                }
            }
        }
        Ok(())
    }

    /// That `id` is owed now.
    fn owed(&mut self, id: ObligationId, lag: usize, mut debt: Debt) -> Result<Lit> {
        if debt.is_initial {
            debt.now.push(!self.delay(Lit::TRUE, names::started(1))?);
        }
        if !debt.later.is_empty() {
            debt.now.push(self.carried(id, lag, debt.later)?);
        }
        Ok(self.formulas.letters.circuit.any(debt.now))
    }

    /// That in the step before, one of `raisers` has made `id` owed in this one.
    fn carried(&mut self, id: ObligationId, lag: usize, raisers: Vec<Lit>) -> Result<Lit> {
        let raised = self.formulas.letters.circuit.any(raisers);
        if let Some(&age) = self.ages.get(&raised) {
            let older = self.delay(raised, names::started(age + 1))?;
            self.ages.insert(older, age + 1);
            return Ok(older);
        }
        let description =
            self.describer().owed(self.formulas, self.formulas.formula_of(id), lag)?;
        let raised = self.unless_cancelled(raised);
        self.delay(raised, description)
    }

    /// Gives the until `id` the latch that keeps it owed until it is released. Returns that it is
    /// owed now.
    fn wait(
        &mut self,
        id: ObligationId,
        lag: usize,
        mut debt: Debt,
        strength: Strength,
        (release, released): (Id, Lit),
    ) -> Result<Lit> {
        // An `X` raises the until in this same latch, unless the goal would then have to spell a
        // delayed release.
        let release = self.formulas.set_of(release).filter(|_| lag == 0);
        if strength == Strength::Strong && release.is_none() && !debt.later.is_empty() {
            debt.now.push(self.carried(id, lag, std::mem::take(&mut debt.later))?);
        }
        let is_raised_anew = !debt.later.is_empty();

        // Latches start as false, so what is owed at the start is stored negated.
        let formula = self.formulas.formula_of(id);
        let description = match debt.is_initial {
            true => self.describer().paid(self.formulas, formula)?,
            false => self.describer().owed(self.formulas, formula, lag)?,
        };
        let latch = self.latches.add(self.formulas.letters, description, &self.requirements)?;
        let circuit = &mut self.formulas.letters.circuit;
        debt.now.push(self.latches.value(latch).negated_if(debt.is_initial));
        let owed = circuit.any(debt.now);
        debt.later.push(circuit.and(owed, !released));
        let next = circuit.any(debt.later);
        let next = self.unless_cancelled(next);
        self.latches.define(latch, next.negated_if(debt.is_initial));

        // A release discharges all that is owed so far. If an `X` raises the latch anew, it need
        // never be false.
        if strength == Strength::Strong {
            let mut reached = vec![
                self.latches.letters(self.formulas.letters, latch)?.negated_if(!debt.is_initial),
            ];
            reached.extend(release.filter(|_| is_raised_anew));
            self.goals.push(self.formulas.letters.join(Connective::Or, &reached)?);
        }
        Ok(owed)
    }

    /// Gives the bounded `F` or `G` of `id` a timer. Of all open debts, only the oldest `F` or the
    /// newest `G` matters.
    fn time(
        &mut self,
        id: ObligationId,
        modality: Modality,
        steps: u32,
        owed: Lit,
        holds: Lit,
    ) -> Result<()> {
        let mut digits = Vec::new();
        for digit in 0..Timer::width(steps.into()) {
            let description =
                self.describer().timer(self.formulas, self.formulas.formula_of(id), digit)?;
            digits.push(self.latches.add(
                self.formulas.letters,
                description,
                &self.requirements,
            )?);
        }
        let timer = Timer(digits.iter().map(|&latch| self.latches.value(latch)).collect());
        let circuit = &mut self.formulas.letters.circuit;
        let is_running = timer.is_running(circuit);
        let (is_due, is_set, is_cleared) = match modality {
            Modality::Finally => {
                (timer.is_running_out(circuit), circuit.and(owed, !is_running), holds)
            }
            Modality::Globally => (circuit.or(owed, is_running), owed, Lit::FALSE),
        };
        self.checks.push(circuit.or(!is_due, holds));
        for (latch, next) in digits.into_iter().zip(timer.tick(circuit, is_set, steps.into())) {
            let next = self.formulas.letters.circuit.and(next, !is_cleared);
            let next = self.unless_cancelled(next);
            self.latches.define(latch, next);
        }
        Ok(())
    }

    fn unless_cancelled(&mut self, raised: Lit) -> Lit {
        self.formulas.letters.circuit.and(raised, !self.reset.unwrap_or(Lit::FALSE))
    }

    /// That the bounded `formula` held `lag` steps ago, if play has lasted so long. A lag of -1 is
    /// the next state.
    fn value(&mut self, formula: Id, lag: isize) -> Result<Lit> {
        if let Some(&value) = self.values.get(&(formula, lag)) {
            return Ok(value);
        }
        let value = match self.formulas.node(formula).clone() {
            Ltl::Letter(set) if set.is_constant() => Lit::constant(set.is_true()),
            Ltl::Letter(set) => self.letter(&set, lag)?,
            Ltl::Next(operand) => self.value(operand, lag - 1)?,
            Ltl::Junction(connective, operands) => {
                let values = operands
                    .into_iter()
                    .map(|operand| self.value(operand, lag))
                    .collect::<Result<Vec<_>>>()?;
                self.formulas.letters.circuit.join(connective, values)
            }
            Ltl::Within { modality, steps, operand } => {
                let values = (0..=steps as isize)
                    .map(|step| self.value(operand, lag - step))
                    .collect::<Result<Vec<_>>>()?;
                self.formulas.letters.circuit.join(modality.connective(), values)
            }
            Ltl::Until { .. } | Ltl::Limit(..) => unreachable!("the formula is bounded"),
        };
        self.values.insert((formula, lag), value);
        Ok(value)
    }

    fn letter(&mut self, set: &Bdd, lag: isize) -> Result<Lit> {
        // A predicate and its negation share their latches.
        let lit = self.formulas.letters.predicate(set)?.lit;
        let mut value = lit.positive();
        if lag < 0 {
            value = self.formulas.letters.circuit.mirror(value);
        }
        for steps in 1..=lag.max(0) as usize {
            let positive = self.formulas.letter(set.clone().negated_if(lit.is_negated()))?;
            let description = self.describer().held(self.formulas, positive, steps)?;
            value = self.delay(value, description)?;
        }
        Ok(value.negated_if(lit.is_negated()))
    }

    fn delay(&mut self, lit: Lit, description: Description) -> Result<Lit> {
        self.latches.delay(self.formulas.letters, lit, description, &self.requirements)
    }

    fn describer(&self) -> Describer {
        Describer::new(&self.latches.encoding.model, self.requirements[0])
    }
}
