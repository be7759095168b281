//! The whole variables, and the user's comparisons, in which a set of letters can be spelt.

use super::{Letters, Rank, Spelling, Vocabulary, WholeVariable, Words};
use crate::model::{ExprId, LONGEST_WORDS, Player, Primes, Role, Type, VariableId};
use crate::source::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bdd, Gate, Lit, Time, Var};

/// The most comparisons that one formula is tried with. Each costs every term a few operations.
const MOST_COMPARISONS: usize = 16;

/// A variable of the model in one state of a step.
pub type Reading = (Time, VariableId);

/// A comparison of integers that the objective holds, or the same in the other state of the step.
#[derive(Clone)]
pub struct Comparison {
    pub lit: Lit,
    pub words: Words,
    pub readings: Vec<Reading>,
}

impl Letters<'_> {
    /// All that a formula for `set` may need.
    pub(super) fn vocabulary(&mut self, set: &Bdd) -> Result<Vocabulary> {
        let (mut vocabulary, mut readings, mut opaque) =
            (Vocabulary::default(), Vec::new(), Vec::new());
        for index in set.support()? {
            match self.reading(index) {
                Some(reading) => readings.push(reading),
                None => opaque.push(WholeVariable::boolean(self.atoms[&index].formula(), index)),
            }
        }
        sort(&mut readings);
        for &reading in &readings {
            vocabulary.variables.push(self.whole_variable(reading)?);
        }
        vocabulary.variables.extend(opaque);

        if readings.iter().filter(|&&reading| self.is_integer(reading)).count() > 1 {
            // Runs of values say all that a comparison of one variable does.
            let relations = self
                .comparisons_among(&readings)
                .into_iter()
                .filter(|comparison| comparison.readings.len() > 1);
            for Comparison { lit, words, .. } in relations.take(MOST_COMPARISONS) {
                vocabulary.comparisons.push(Spelling { set: self.spell_out(lit)?, words });
            }
        }
        Ok(vocabulary)
    }

    /// What the manager's variable `index` is a bit of, unless it stands for a larger predicate or
    /// a latch.
    pub(super) fn reading(&self, index: u32) -> Option<Reading> {
        let Gate::Var(var) = self.circuit.gate(self.atoms[&index].lit) else { return None };
        self.reading_with(var)
    }

    fn reading_with(&self, var: Var) -> Option<Reading> {
        Some((var.time(), self.encoding.variable_with(var.bit())?))
    }

    pub(super) fn is_integer(&self, (_, variable): Reading) -> bool {
        self.encoding.model[variable].kind != Type::Boolean
    }

    pub(super) fn whole_variable(&mut self, (time, id): Reading) -> Result<WholeVariable> {
        let (mut bits, mut rank) = (Vec::new(), Rank::Last);
        for bit in self.encoding.field(id).bits {
            let lit = self.circuit.var(bit.at(time));
            rank = rank.with(self.rank(lit));
            bits.extend(self.bit(lit, bit.at(time))?.support()?);
        }
        let variable = &self.encoding.model[id];
        let name = format!("{}{}", variable.name, if time == Time::Next { "'" } else { "" });
        Ok(WholeVariable::new(name, &variable.kind, bits).ranked(rank))
    }

    /// The objective's small comparisons that read nothing but `readings`.
    pub(super) fn comparisons_among(&mut self, readings: &[Reading]) -> Vec<Comparison> {
        if self.comparisons.is_none() {
            self.comparisons = Some(self.find_comparisons());
        }
        let fits = |comparison: &&Comparison| {
            comparison.readings.iter().all(|reading| readings.contains(reading))
        };
        self.comparisons.iter().flatten().filter(fits).cloned().collect()
    }

    fn find_comparisons(&mut self) -> Vec<Comparison> {
        let model = &self.encoding.model;
        let lits: FxHashMap<ExprId, Lit> = self.encoding.comparisons.iter().copied().collect();
        let requirements = [Player::Environment, Player::System]
            .map(|player| model.requirements_of(player, &Role::OBJECTIVE));
        let roots = requirements.iter().flatten().map(|&requirement| model[requirement].root);
        let mut written: Vec<(ExprId, Lit)> = Vec::new();
        for (expr, _) in model.expressions.descendants(roots) {
            written
                .extend(lits.get(&expr).filter(|&&lit| self.is_small(lit)).map(|&lit| (expr, lit)));
        }

        // Descendants come last first. An `X` around a comparison, or a limit, moves it to the
        // other state.
        let mut spellings = Vec::new();
        for (expr, lit) in written.into_iter().rev() {
            let text = model.words(expr, Primes::Kept);
            match (self.circuit.reads_now(lit), self.circuit.reads_next(lit)) {
                (true, false) => {
                    spellings.push((self.circuit.mirror(lit), model.words(expr, Primes::Added)))
                }
                (false, true) => {
                    spellings.push((self.circuit.mirror(lit), model.words(expr, Primes::Dropped)))
                }
                _ => {}
            }
            spellings.push((lit, text));
        }

        // Keep the shortest spelling of each.
        spellings.sort_by_key(|(_, text)| text.len());
        let (mut comparisons, mut seen) = (Vec::new(), FxHashSet::default());
        for (lit, text) in spellings {
            if text.len() <= LONGEST_WORDS && !lit.is_constant() && seen.insert(lit.positive()) {
                let mut readings: Vec<_> =
                    self.circuit.support(lit).filter_map(|var| self.reading_with(var)).collect();
                sort(&mut readings);
                let words = Words::printed(&text).ranked(self.rank(lit));
                comparisons.push(Comparison { lit, words, readings });
            }
        }
        comparisons
    }
}

/// Leaves each once: current values first, and in the order of their declarations.
pub fn sort(readings: &mut Vec<Reading>) {
    readings.sort_unstable_by_key(|&(time, variable)| (time == Time::Next, variable));
    readings.dedup();
}
