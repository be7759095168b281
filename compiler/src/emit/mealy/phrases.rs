//! The guards and outputs of a Mealy machine in the specification's words.

use super::DEAD_END;
use crate::circuit::{Connective, Encoding, Signal};
use crate::controller::{Mealy, Transition};
use crate::emit::drawing::Legend;
use crate::model::{LONGEST_WORDS, Player, Primes, Type, VariableId};
use crate::objective::letters::{Spelling, Vocabulary, WholeVariable, Words};
use crate::source::Result;
use crate::source::text::visible;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bdd, Time, Var};

/// The most comparisons that a guard is tried with. Each costs every term a few operations.
const MOST_COMPARISONS: usize = 16;
/// The work that the BDD of one comparison may take: ample for sums, but not for wide products.
const COMPARISON_WORK: u64 = 100_000;

pub struct Phrases<'a> {
    encoding: &'a Encoding,
    machine: &'a Mealy,
    inputs: Vec<WholeVariable>,
    in_range: Bdd,
    /// The user's comparisons between inputs, each with the variables of the manager that it reads.
    comparisons: Vec<(Spelling, Vec<u32>)>,
    /// The name of each of those variables.
    bit_names: FxHashMap<u32, Words>,
    /// The label of each set, within the inputs that matter.
    labels: FxHashMap<[Bdd; 2], String>,
    /// What stands for each set that has been spelt bit by bit.
    decisions: FxHashMap<Bdd, Words>,
    pub legend: Legend,
}

impl<'a> Phrases<'a> {
    /// A guard of more than `longest` characters goes to the legend.
    pub fn new(encoding: &'a Encoding, machine: &'a Mealy, longest: usize) -> Result<Phrases<'a>> {
        let bits = &machine.bits;
        let (mut inputs, mut bit_names) = (Vec::new(), FxHashMap::default());
        let mut in_range = bits.manager.constant(true);
        for Signal { variable, field } in encoding.signals_of(Player::Environment) {
            let indices = bits.indices(field.bits, Time::Now);
            for (k, &index) in (0..).zip(&indices) {
                bit_names.insert(index, Words::name(&variable.digit_name(k)));
            }
            let whole = WholeVariable::new(variable.name.clone(), &variable.kind, indices);
            in_range = in_range.and(&whole.in_range(&bits.manager)?)?;
            inputs.push(whole);
        }
        Ok(Phrases {
            comparisons: comparisons(encoding, machine)?,
            labels: FxHashMap::default(),
            decisions: FxHashMap::default(),
            legend: Legend::new(longest),
            encoding,
            machine,
            inputs,
            in_range,
            bit_names,
        })
    }

    /// What a state assumes of the inputs, unless that is nothing, and the guard of each of its
    /// `transitions` under that assumption.
    pub fn of_state(
        &mut self,
        transitions: &[Transition],
    ) -> Result<(Option<String>, Vec<String>)> {
        let guards = transitions.iter().map(|transition| &transition.guard);
        let legal = self.machine.bits.manager.any(guards.clone().cloned())?;
        let remark = if legal.is_false() {
            Some(DEAD_END.to_owned())
        } else if legal == self.in_range {
            None
        } else {
            Some(format!("assuming {}", self.label(&legal, &self.in_range.clone())?))
        };
        Ok((remark, guards.map(|guard| self.label(guard, &legal)).collect::<Result<_>>()?))
    }

    /// The Boolean outputs that an answer sets and the values of the others, or else a dash.
    pub fn outputs(&self, answer: usize) -> Vec<String> {
        let mut outputs = Vec::new();
        for signal in self.encoding.signals_of(Player::System) {
            let (name, kind) = (&signal.variable.name, &signal.variable.kind);
            match (kind, signal.value(&self.machine.answers[answer])) {
                (Type::Boolean, 0) => {}
                (Type::Boolean, _) => outputs.push(visible(name)),
                (_, value) => outputs.push(visible(&format!("{name}={}", kind.spell(value)))),
            }
        }
        if outputs.is_empty() { vec!["-".to_owned()] } else { outputs }
    }

    fn label(&mut self, set: &Bdd, care: &Bdd) -> Result<String> {
        let key = [set.clone(), care.clone()];
        if !self.labels.contains_key(&key) {
            let set = set.simplify(care)?;
            let label = match self.vocabulary(&set)?.spell(&set, care)? {
                Some(spelling) => self.legend.shortened(spelling.words.text()),
                None => self.bit_by_bit(&set).text().to_owned(),
            };
            self.labels.insert(key.clone(), label);
        }
        Ok(self.labels[&key].clone())
    }

    fn vocabulary(&self, set: &Bdd) -> Result<Vocabulary> {
        let support = set.support()?;
        let mut variables = self.inputs.clone();
        variables.retain(|variable| variable.bits.iter().any(|bit| support.contains(bit)));
        let is_known = |bit: &u32| variables.iter().any(|variable| variable.bits.contains(bit));
        let fitting = self.comparisons.iter().filter(|(_, bits)| bits.iter().all(is_known));
        let comparisons =
            fitting.take(MOST_COMPARISONS).map(|(comparison, _)| comparison.clone()).collect();
        Ok(Vocabulary { variables, comparisons, keeps_single_terms: true })
    }

    /// A set that has no short formula, with an entry of the legend for each node of its BDD.
    fn bit_by_bit(&mut self, set: &Bdd) -> Words {
        let Some((index, high, low)) = set.branches() else {
            return Words::constant(set.is_true());
        };
        if let Some(complement) = self.decisions.get(&set.not()) {
            return complement.clone().negated_if(true);
        }
        if !self.decisions.contains_key(set) {
            let mut terms = Vec::new();
            for (branch, is_low) in [(high, false), (low, true)] {
                let mut factors = vec![self.bit_names[&index].clone().negated_if(is_low)];
                factors.extend((!branch.is_constant()).then(|| self.bit_by_bit(&branch)));
                terms.extend(
                    (!branch.is_false()).then(|| Words::junction(Connective::And, &factors)),
                );
            }
            let key = self.legend.key(Words::junction(Connective::Or, &terms).text());
            self.decisions.insert(set.clone(), Words::name(&key));
        }
        self.decisions[set].clone()
    }
}

/// The comparisons in the specification that relate several inputs of one state.
fn comparisons(encoding: &Encoding, machine: &Mealy) -> Result<Vec<(Spelling, Vec<u32>)>> {
    let (circuit, bits) = (&encoding.circuit, &machine.bits);
    let inputs = encoding.layout.bits_of(Player::Environment);
    let (mut comparisons, mut seen) = (Vec::new(), FxHashSet::default());
    for &(expr, lit) in &encoding.comparisons {
        if circuit.reads_now(lit) == circuit.reads_next(lit)
            || !circuit.support(lit).all(|var| inputs.contains(var.bit()))
        {
            continue;
        }
        // Runs of values say all that a comparison of one variable does.
        let read: FxHashSet<VariableId> =
            circuit.support(lit).filter_map(|var| encoding.variable_with(var.bit())).collect();
        let primes = if circuit.reads_next(lit) { Primes::Dropped } else { Primes::Kept };
        let text = encoding.model.words(expr, primes);
        if read.len() < 2 || text.len() > LONGEST_WORDS {
            continue;
        }
        let value = |var: Var| bits.var(var.bit().now());
        let build = || Ok(circuit.bdds(&[lit], &bits.manager, value));
        let built = bits.manager.try_within(COMPARISON_WORK, build)?;
        let Some(Ok(mut sets)) = built else { continue };
        let set = sets.remove(0);
        if !set.is_constant() && !seen.contains(&set.not()) && seen.insert(set.clone()) {
            let support = set.support()?;
            comparisons.push((Spelling { set, words: Words::printed(&text) }, support));
        }
    }
    Ok(comparisons)
}
