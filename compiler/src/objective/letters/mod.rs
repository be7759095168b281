//! Sets of letters as BDDs, where a letter is one step of the game.
//!
//! A small predicate is a BDD over the game's own bits, so that automata see how it relates to
//! others. A large one is a single atom. Either way, no pass enumerates letters.

mod cover;
mod cubes;
mod describe;
mod predicate;
mod propositions;
mod sources;
mod values;
mod vocabulary;
mod words;

pub use cover::Vocabulary;
pub use cubes::cubes;
pub use predicate::{Fold, Predicate};
pub use propositions::Propositional;
pub use values::{Run, Spelling, WholeVariable};
pub use words::{Rank, Words};

use crate::circuit::{Circuit, Connective, Encoding};
use crate::source::Result;
use crate::source::text::Names;
use describe::Description;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use specc_runtime::internal::{Bdd, Budget, Gate, Lit, Manager, Time, Var};
use vocabulary::{Comparison, Reading};

/// The most variables of a predicate that is not an atom. Its BDD is small in any order.
const SMALL_SUPPORT: usize = 12;
/// The most nodes of a combination of predicates that is not an atom. Every edge of an automaton
/// pays for the size of its letters, while an atom only hides which combinations cannot occur.
const SMALL_SIZE: usize = 400;

pub struct Letters<'a> {
    encoding: &'a Encoding,
    /// The specification's circuit, and the gates that the objective adds.
    pub circuit: Circuit,
    pub manager: Manager,
    /// What each variable of the manager stands for. The other variables are scratch variables of
    /// later passes.
    atoms: FxHashMap<u32, Predicate>,
    /// The atom of each variable of the game that a small predicate reads.
    bits: FxHashMap<Var, Bdd>,
    sets: FxHashMap<Lit, Bdd>,
    literals: FxHashMap<Bdd, Lit>,
    /// The user's predicates and their junctions, in the order in which they came.
    named: IndexMap<Bdd, Predicate, FxBuildHasher>,
    /// The other sets that have got words.
    described: FxHashMap<Bdd, Predicate>,
    /// Found when first needed.
    comparisons: Option<Vec<Comparison>>,
    /// The names of the predicates that are too long to spell out.
    labels: Names,
}

impl<'a> Letters<'a> {
    pub fn new(encoding: &'a Encoding, budget: &Budget) -> Result<Self> {
        Ok(Letters {
            encoding,
            circuit: encoding.circuit.clone(),
            manager: Manager::new(0, budget)?,
            atoms: FxHashMap::default(),
            bits: FxHashMap::default(),
            sets: FxHashMap::default(),
            literals: FxHashMap::default(),
            named: IndexMap::default(),
            described: FxHashMap::default(),
            comparisons: None,
            labels: Names::default(),
        })
    }

    /// The letters in which `predicate` holds.
    pub fn add(&mut self, predicate: Predicate) -> Result<Bdd> {
        let rank = self.rank(predicate.lit);
        let predicate = predicate.ranked(rank);
        let set = match self.sets.get(&predicate.lit.positive()).cloned() {
            Some(set) => set.negated_if(predicate.lit.is_negated()),
            None if self.is_small(predicate.lit) => self.spell_out(predicate.lit)?,
            None => self.atom(predicate.clone())?,
        };
        self.sets
            .insert(predicate.lit.positive(), set.clone().negated_if(predicate.lit.is_negated()));
        self.name(&set, predicate);
        Ok(set)
    }

    /// The letters in all of `sets`, or in any of them.
    pub fn join(&mut self, connective: Connective, sets: &[Bdd]) -> Result<Bdd> {
        if let [set] = sets {
            return Ok(set.clone());
        }
        let parts = sets.iter().map(|set| self.predicate(set)).collect::<Result<Vec<_>>>()?;
        let predicate = Predicate::junction(&mut self.circuit, connective, parts);
        let mut joined = self.manager.constant(connective.neutral());
        for set in sets {
            joined = match connective {
                Connective::And => joined.and(set)?,
                Connective::Or => joined.or(set)?,
            };
            if joined.size() > SMALL_SIZE {
                let predicate = self.labelled(predicate);
                return self.add(predicate);
            }
        }
        let mut junction = Description { set: joined.clone(), predicate };
        if !joined.is_constant() && !self.named.contains_key(&joined) {
            junction = self.plainest(&joined, &self.manager.constant(true), junction)?;
        }
        let predicate = self.labelled(junction.predicate);
        self.name(&joined, predicate);
        Ok(joined)
    }

    /// Joins `goal` with sets that change finitely often, and keeps a note of that for readers.
    pub fn fold(&mut self, connective: Connective, goal: &Bdd, settling: &[Bdd]) -> Result<Bdd> {
        let joined = self.join(connective, &[std::slice::from_ref(goal), settling].concat())?;
        if joined == *goal {
            return Ok(joined);
        }
        let mut parts = Vec::new();
        for set in settling {
            parts.push(self.predicate(set)?.formula());
        }
        let fold = Fold {
            connective,
            goal: self.predicate(goal)?,
            settling: Words::junction(connective, &parts),
        };
        if let Some(predicate) = self.named.get_mut(&joined) {
            predicate.set_fold(fold);
        }
        Ok(joined)
    }

    /// A variable of the manager that stands for no letter.
    pub fn scratch_variable(&self) -> Result<Bdd> {
        Ok(self.manager.variable(self.manager.variables())?)
    }

    /// What the manager's variable `index` stands for.
    #[cfg(test)]
    pub fn meaning(&self, index: u32) -> &Predicate {
        &self.atoms[&index]
    }

    /// The letters that share their current state with one in `set`.
    pub fn project(&self, set: &Bdd) -> Result<Bdd> {
        let primed = set
            .support()?
            .into_iter()
            .filter(|index| self.circuit.reads_next(self.atoms[index].lit));
        Ok(set.exists(&self.manager.cube(primed)?)?)
    }

    fn name(&mut self, set: &Bdd, mut predicate: Predicate) {
        // A solver has one guard for a set and its complement, so each knows the other's
        // requirements.
        if let Some(complement) = self.named.get_mut(&set.not()) {
            complement.add_requirements(&predicate.requirements);
            predicate.add_requirements(&complement.requirements);
        }
        if let Some(earlier) = self.named.get_mut(set) {
            earlier.add_requirements(&predicate.requirements);
        } else if !set.is_constant() {
            self.named.insert(set.clone(), predicate);
        }
    }

    fn atom(&mut self, predicate: Predicate) -> Result<Bdd> {
        self.atoms.insert(self.manager.variables(), predicate);
        self.scratch_variable()
    }

    /// Whether `lit` reads a next value, and has so few gates that a pass may take them one by one.
    pub fn is_short_step(&self, lit: Lit) -> bool {
        self.circuit.reads_next(lit)
            && self.circuit.walk(&[lit]).nth(SMALL_SUPPORT).is_none()
            && self.is_small(lit)
    }

    /// Where `lit` stands in a junction. A large predicate goes by the first few bits that it
    /// reads.
    fn rank(&self, lit: Lit) -> Rank {
        match self.circuit.support(lit).take(SMALL_SUPPORT).map(Var::bit).min() {
            Some(first) if self.circuit.reads_next(lit) => Rank::Primed(first),
            Some(first) => Rank::Current(first),
            None => Rank::Last,
        }
    }

    fn is_small(&self, lit: Lit) -> bool {
        let is_visible = |var: Var| self.encoding.layout.bits().contains(var.bit());
        let support: Vec<Var> = self.circuit.support(lit).take(SMALL_SUPPORT + 1).collect();
        support.len() <= SMALL_SUPPORT && support.into_iter().all(is_visible)
    }

    /// `root` over the game's bits. A pattern out of range counts as the nearest one in range.
    pub fn spell_out(&mut self, root: Lit) -> Result<Bdd> {
        let set = self.build(root)?;
        self.nearest_in_range(set)
    }

    /// `set` with each code out of range treated as the nearest in range, so that sets which differ
    /// only in such codes are equal. A wide integer is left alone, since its range would bring in
    /// all its bits.
    fn nearest_in_range(&mut self, mut set: Bdd) -> Result<Bdd> {
        let mut readings: Vec<Reading> =
            set.support()?.into_iter().filter_map(|index| self.reading(index)).collect();
        vocabulary::sort(&mut readings);
        for (time, variable) in readings {
            if self.encoding.field(variable).bits.len() <= SMALL_SUPPORT {
                set = set.constrain(&self.build(self.encoding.in_range(variable, time))?)?;
            }
        }
        Ok(set)
    }

    fn build(&mut self, root: Lit) -> Result<Bdd> {
        let mut built: FxHashMap<Lit, Bdd> = FxHashMap::default();
        let get = |built: &FxHashMap<Lit, Bdd>, lit: Lit| {
            built[&lit.positive()].clone().negated_if(lit.is_negated())
        };
        for lit in self.circuit.cone(&[root]) {
            let set = match self.circuit.gate(lit) {
                Gate::False => self.manager.constant(false),
                Gate::Var(var) => self.bit(lit, var)?,
                Gate::And(a, b) => get(&built, a).and(&get(&built, b))?,
                Gate::Xor(a, b) => get(&built, a).xor(&get(&built, b))?,
            };
            built.insert(lit, set);
        }
        Ok(get(&built, root))
    }

    fn bit(&mut self, lit: Lit, var: Var) -> Result<Bdd> {
        if let Some(set) = self.bits.get(&var) {
            return Ok(set.clone());
        }
        let name = self.encoding.bit_name(var.bit()).expect("monitors are atoms");
        let prime = if var.time() == Time::Next { "'" } else { "" };
        let set = self.atom(Predicate::word(lit, &name, prime).ranked(self.rank(lit)))?;
        self.bits.insert(var, set.clone());
        Ok(set)
    }
}
