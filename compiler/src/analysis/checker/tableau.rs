//! The tableau of Clarke, Grumberg and Hamaguchi (1994): a formula as constraints on a path with
//! further bits.

use crate::circuit::{Circuit, Connective, Encoding, Meaning, Temporal, TemporalId, Timer};
use crate::model::RequirementId;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bit, BitRange, Lit, Time, Var};

/// Constraints on an infinite path.
#[derive(Clone, Default)]
pub struct Constraints {
    pub start: Vec<Lit>,
    pub step: Vec<Lit>,
    /// Predicates on a step that hold again and again.
    pub recurring: Vec<Lit>,
    /// Predicates on a step that hold from some time on.
    pub persisting: Vec<Lit>,
    /// Streett pairs: if the first predicate on a step holds again and again, so does the second.
    pub pairs: Vec<[Lit; 2]>,
}

impl Constraints {
    pub fn and(mut self, other: &Constraints) -> Constraints {
        self.start.extend(&other.start);
        self.step.extend(&other.step);
        self.recurring.extend(&other.recurring);
        self.persisting.extend(&other.persisting);
        self.pairs.extend(&other.pairs);
        self
    }

    /// All that it is made of.
    pub fn predicates(&self) -> Vec<Lit> {
        [&self.start[..], &self.step, &self.recurring, &self.persisting, self.pairs.as_flattened()]
            .concat()
    }
}

/// Turns requirements into constraints, with a further bit for each subformula that looks ahead.
pub struct Tableau<'a> {
    encoding: &'a Encoding,
    pub circuit: Circuit,
    pub order: Vec<Bit>,
    /// The translation of each subformula of the current requirement.
    values: FxHashMap<TemporalId, Lit>,
    untils: FxHashMap<(Lit, Lit), Lit>,
    constraints: Constraints,
}

impl<'a> Tableau<'a> {
    /// `order` lists the bits that are in use.
    pub fn new(encoding: &'a Encoding, order: Vec<Bit>) -> Self {
        Tableau {
            encoding,
            circuit: encoding.circuit.clone(),
            order,
            values: FxHashMap::default(),
            untils: FxHashMap::default(),
            constraints: Constraints::default(),
        }
    }

    /// That the latches of the past operators follow the path.
    pub fn history(&mut self) -> Constraints {
        let mut constraints = Constraints::default();
        for (bit, latch) in self.encoding.history_bits().iter().zip(&self.encoding.history) {
            let (now, next) = (self.circuit.var(bit.now()), self.circuit.var(bit.next()));
            constraints.start.push(!now);
            constraints.step.push(!self.circuit.xor(next, latch.next));
        }
        constraints
    }

    /// That a requirement of a LIVENESS or SPEC section holds.
    pub fn holds(&mut self, requirement: RequirementId) -> Constraints {
        match self.encoding.meaning(requirement) {
            Meaning::Predicate(lit) => {
                Constraints { recurring: vec![lit], ..Constraints::default() }
            }
            Meaning::Formula(formula) => {
                let (bit, constraints) = self.truth(formula);
                Constraints { start: vec![bit], ..constraints }
            }
        }
    }

    /// That a requirement of a LIVENESS or SPEC section does not hold.
    pub fn fails(&mut self, requirement: RequirementId) -> Constraints {
        match self.encoding.meaning(requirement) {
            Meaning::Predicate(lit) => {
                Constraints { persisting: vec![!lit], ..Constraints::default() }
            }
            Meaning::Formula(formula) => {
                let (bit, constraints) = self.truth(formula);
                Constraints { start: vec![!bit], ..constraints }
            }
        }
    }

    /// A bit, and the constraints under which it is set exactly where `formula` holds.
    pub fn truth(&mut self, formula: TemporalId) -> (Lit, Constraints) {
        let value = self.value(formula);
        (self.define(value, |_, _| value), self.take_definitions())
    }

    /// The constraints on the bits that have been added since the last call. Later formulas get bits
    /// of their own.
    pub(super) fn take_definitions(&mut self) -> Constraints {
        self.values.clear();
        self.untils.clear();
        std::mem::take(&mut self.constraints)
    }

    /// A predicate on a state that holds where the step from it meets `value`.
    pub(super) fn on_state(&mut self, value: Lit) -> Lit {
        if self.circuit.reads_next(value) { self.define(value, |_, _| value) } else { value }
    }

    /// A new bit, placed after those that `near` reads, that equals `value` of its own next value.
    fn define(&mut self, near: Lit, value: impl FnOnce(&mut Circuit, Lit) -> Lit) -> Lit {
        self.define_word(near, 1, |circuit, next| vec![value(circuit, next[0])])[0]
    }

    /// Like [`Tableau::define`], for several bits at once.
    fn define_word(
        &mut self,
        near: Lit,
        width: usize,
        values: impl FnOnce(&mut Circuit, Vec<Lit>) -> Vec<Lit>,
    ) -> Vec<Lit> {
        let bits = BitRange::new(Bit::new(self.order.len()), width);
        let read: FxHashSet<Bit> = self.circuit.support(near).map(Var::bit).collect();
        let position = self
            .order
            .iter()
            .rposition(|other| read.contains(other))
            .map_or(0, |position| position + 1);
        self.order.splice(position..position, bits);
        let [now, next] = [Time::Now, Time::Next]
            .map(|time| bits.iter().map(|bit| self.circuit.var(bit.at(time))).collect::<Vec<_>>());
        for (&bit, value) in now.iter().zip(values(&mut self.circuit, next)) {
            self.constraints.step.push(!self.circuit.xor(bit, value));
        }
        now
    }

    /// `F[0:steps] awaited`, by a timer that runs backwards in time from each occurrence.
    fn soon(&mut self, steps: u32, awaited: Lit) -> Lit {
        let full = u64::from(steps) + 1;
        let timer = self.define_word(awaited, Timer::width(full), |circuit, next| {
            Timer(next).tick(circuit, awaited, full)
        });
        Timer(timer).is_running(&mut self.circuit)
    }

    fn until(&mut self, hold: Lit, release: Lit) -> Lit {
        if let Some(&holds) = self.untils.get(&(hold, release)) {
            return holds;
        }
        let near = self.circuit.or(hold, release);
        let holds = self.define(if near == Lit::TRUE { release } else { near }, |circuit, next| {
            let waiting = circuit.and(hold, next);
            circuit.or(release, waiting)
        });
        self.constraints.recurring.push(self.circuit.or(!holds, release));
        self.untils.insert((hold, release), holds);
        holds
    }

    /// A predicate on a step that holds where the formula does.
    pub(super) fn value(&mut self, id: TemporalId) -> Lit {
        if let Some(&value) = self.values.get(&id) {
            return value;
        }
        let formula = self.encoding.formula(id);
        let operands: Vec<Lit> =
            formula.operands().iter().map(|&operand| self.value(operand)).collect();
        let value = match *formula {
            Temporal::Step(lit, _) => lit,
            Temporal::Not(_) => !operands[0],
            Temporal::Junction(connective, _) => self.circuit.join(connective, operands),
            Temporal::Xor(_) => self.circuit.xor(operands[0], operands[1]),
            Temporal::Next(_) => {
                let bit = self.on_state(operands[0]);
                self.circuit.mirror(bit)
            }
            Temporal::Finally(_) => self.until(Lit::TRUE, operands[0]),
            Temporal::Globally(_) => !self.until(Lit::TRUE, !operands[0]),
            Temporal::Within(Connective::Or, steps, _) => self.soon(steps, operands[0]),
            Temporal::Within(Connective::And, steps, _) => !self.soon(steps, !operands[0]),
            Temporal::Until(_) => self.until(operands[0], operands[1]),
            Temporal::Release(_) => !self.until(!operands[0], !operands[1]),
            Temporal::WeakUntil(_) => {
                let neither = self.circuit.and(!operands[0], !operands[1]);
                !self.until(!operands[1], neither)
            }
        };
        self.values.insert(id, value);
        value
    }
}
