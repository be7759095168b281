//! From the steps that a controller takes to few gates that take them.
//!
//! Each output is a function that matters only on those steps. It reads as little as it can, and a
//! bit of the state is kept only if something reads it. Every choice here follows from the sizes of
//! BDDs that the set of steps determines, so one set always gives the same gates.

use super::gates::{Multiplexers, count, needed_registers};
use super::interval::{Interval, complete_all};
use super::resubstitute::{Freedom, Network};
use crate::circuit::Circuit;
use crate::model::Player;
use crate::source::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{Bdd, Bit, BitRange, Bits, Layout, Lit, Time, Timing, Var};
use std::cmp::Reverse;

/// The nodes that one search for a small support may visit, counting each attempt's function.
const SUPPORT_FUEL: usize = 400_000;
/// The supports of larger functions differ little, and are expensive to find.
const MOST_NODES_FOR_ALL_ORDERS: usize = 3000;
/// A pass of resubstitution is quadratic in the gates, and each of its BDDs may be as large as the
/// care set. All passes together get this product, which takes a tenth of a second or two.
const RESUBSTITUTING_FUEL: usize = 1_500_000;
/// The first pass saves most, and so may take half a second.
const MOST_FOR_ONE_PASS: usize = 8_000_000;
/// Observability don't-cares need the BDDs of all gates above each change, so they are used only if
/// this many passes are affordable.
const FEWEST_OBSERVING_PASSES: usize = 3;
/// Later passes seldom save a gate.
const MOST_PASSES: usize = 24;
const PATIENCE: usize = 3;

/// The steps that a circuit must take: at most one for each state and input.
pub struct Behaviour<'a> {
    pub bits: &'a Bits,
    pub steps: Bdd,
    pub layout: &'a Layout,
    pub timing: Timing,
}

/// How to weigh the choices.
#[derive(Clone, Copy)]
pub struct Recipe {
    /// What one more register is worth, in BDD nodes.
    pub register_cost: usize,
    pub registers: Registers,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Registers {
    /// The variables need no registers, as in software, so only hidden bits have a cost.
    Hidden,
    /// Each register holds a bit of the previous state.
    Previous,
    /// A register may also hold the next value of a hidden bit, if the state alone determines it.
    /// That register then replaces all the bits that the value was computed from.
    Retimed,
}

/// Gates over the next inputs and some registers, each named after the variable that it holds.
pub struct Logic {
    pub circuit: Circuit,
    pub outputs: Vec<Lit>,
    /// Each register, and what it holds one step later.
    pub registers: Vec<(Var, Lit)>,
}

impl Logic {
    /// Drops the registers that neither the outputs nor the `kept` bits depend on.
    fn trim(&mut self, kept: &[Bit]) {
        let is_kept = |var: Var| kept.contains(&var.bit());
        let needed = needed_registers(&self.circuit, &self.outputs, &self.registers, is_kept);
        self.registers.retain(|(var, _)| needed.contains(var));
    }
}

/// The value that a function computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Signal {
    /// The next value of a bit.
    Value(Bit),
    /// The value of a retimed bit after that.
    Ahead(Bit),
}

struct Builder<'a> {
    behaviour: &'a Behaviour<'a>,
    recipe: Recipe,
    /// The bits that may be retimed, each as a function of the state before.
    retimed: FxHashMap<Bit, Interval>,
    /// The registers that are read so far, in the order in which they were found.
    registers: Vec<Var>,
    signals: Vec<(Signal, Interval)>,
}

impl Behaviour<'_> {
    /// Gates for the outputs and the `kept` hidden bits.
    pub fn logic(&self, kept: &[Bit], recipe: Recipe) -> Result<Logic> {
        let mut builder = Builder {
            behaviour: self,
            recipe,
            retimed: FxHashMap::default(),
            registers: kept.iter().map(|bit| bit.now()).collect(),
            signals: Vec::new(),
        };
        if recipe.registers == Registers::Retimed {
            builder.find_retimed()?;
        }
        builder.define_outputs()?;
        builder.define_registers()?;
        let mut logic = builder.into_gates()?;
        // Fewer registers leave fewer roots to keep.
        logic.trim(kept);
        loop {
            let registers = logic.registers.len();
            logic = self.resubstitute(logic)?;
            logic.trim(kept);
            if logic.registers.len() == registers {
                return Ok(logic);
            }
        }
    }

    /// Shrinks `logic` further, gate by gate, if it is small enough for that.
    fn resubstitute(&self, logic: Logic) -> Result<Logic> {
        let Logic { circuit, outputs, registers } = logic;
        let roots: Vec<Lit> =
            outputs.iter().copied().chain(registers.iter().map(|&(_, next)| next)).collect();
        let mut read: FxHashSet<Var> = registers.iter().map(|&(var, _)| var).collect();
        read.extend(self.inputs().iter().map(Bit::next));
        let care = self.steps.exists(&self.cube(|var| !read.contains(&var))?)?;
        let gates = count(&circuit, &roots);
        let cost = 1 + gates * (gates + care.size());
        let passes = (RESUBSTITUTING_FUEL / cost).max(usize::from(cost <= MOST_FOR_ONE_PASS));
        if passes == 0 {
            return Ok(Logic { circuit, outputs, registers });
        }
        let mut network = Network {
            bits: self.bits,
            care,
            circuit,
            roots,
            moore_roots: if self.timing == Timing::Moore { outputs.len() } else { 0 },
            unseen: self.inputs().iter().map(Bit::next).collect(),
            freedom: if passes >= FEWEST_OBSERVING_PASSES {
                Freedom::Unobservable
            } else {
                Freedom::Unreached
            },
        };
        network.shrink(passes.min(MOST_PASSES), PATIENCE)?;
        let (outputs, values) = network.roots.split_at(outputs.len());
        let registers = registers.iter().map(|&(var, _)| var).zip(values.iter().copied()).collect();
        Ok(Logic { outputs: outputs.to_vec(), registers, circuit: network.circuit })
    }

    fn inputs(&self) -> BitRange {
        self.layout.bits_of(Player::Environment)
    }

    fn is_hidden(&self, bit: Bit) -> bool {
        !self.layout.bits().contains(bit)
    }

    /// What quantifies the variables that are `chosen`.
    fn cube(&self, chosen: impl Fn(Var) -> bool) -> Result<Bdd> {
        let all = self.bits.all().iter().flat_map(|bit| [bit.now(), bit.next()]);
        Ok(self
            .bits
            .manager
            .cube(all.filter(|&var| chosen(var)).map(|var| self.bits.index(var)))?)
    }
}

impl Builder<'_> {
    fn find_retimed(&mut self) -> Result<()> {
        let Behaviour { bits, steps, .. } = self.behaviour;
        let is_hidden = |var: Var| self.behaviour.is_hidden(var.bit());
        let visible = self.behaviour.cube(|var| var.time() == Time::Next && !is_hidden(var))?;
        let (steps, next) = (steps.exists(&visible)?, bits.cube(bits.all(), Time::Next)?);
        for bit in bits.all().iter().filter(|&bit| self.behaviour.is_hidden(bit)) {
            if let Some(interval) = Interval::of(&steps, &bits.var(bit.next())?)?.without(&next)?
                && !interval.on.is_false()
                && !interval.off.is_false()
            {
                self.retimed.insert(bit, interval);
            }
        }
        Ok(())
    }

    fn is_register(&self, var: Var) -> bool {
        var.time() == Time::Now || self.retimed.contains_key(&var.bit())
    }

    /// Whether `var` is the next value of a hidden bit, which is known only after the outputs.
    fn is_late(&self, var: Var) -> bool {
        self.behaviour.is_hidden(var.bit()) && !self.is_register(var)
    }

    /// Each output may read those before it.
    fn define_outputs(&mut self) -> Result<()> {
        let Behaviour { bits, steps, layout, timing } = self.behaviour;
        let mut relation = steps.exists(&self.behaviour.cube(|var| self.is_late(var))?)?;
        if *timing == Timing::Moore {
            relation = relation.exists(&bits.cube(self.behaviour.inputs(), Time::Next)?)?;
        }
        let mut intervals = Vec::new();
        for bit in layout.bits_of(Player::System).iter().rev() {
            let variable = bits.var(bit.next())?;
            intervals.push((bit, Interval::of(&relation, &variable)?));
            relation = relation.exists(&variable)?;
        }
        for (bit, interval) in intervals.into_iter().rev() {
            self.define(Signal::Value(bit), &interval)?;
        }
        Ok(())
    }

    /// Defines what the registers take, which may need further registers.
    fn define_registers(&mut self) -> Result<()> {
        let Behaviour { bits, steps, .. } = self.behaviour;
        let (entered, mut visited) = (steps.exists(&bits.cube(bits.all(), Time::Now)?)?, 0);
        while let Some(&register) = self.registers.get(visited) {
            visited += 1;
            let bit = register.bit();
            match register.time() {
                Time::Now => self.need_value(bit)?,
                Time::Next => {
                    let Interval { on, off } = &self.retimed[&bit];
                    let [on, off] = [on, off].map(|set| set.swap_pairs()?.and(&entered));
                    let ahead = Interval { on: on?, off: off? };
                    self.define(Signal::Ahead(bit), &ahead)?;
                }
            }
        }
        Ok(())
    }

    /// Defines the next value of `bit`, unless it is defined already.
    fn need_value(&mut self, bit: Bit) -> Result<()> {
        if self.is_register(bit.next()) {
            self.need_register(bit.next());
        } else if self.is_late(bit.next()) && !self.is_defined(bit) {
            let Behaviour { bits, steps, .. } = self.behaviour;
            let others = self.behaviour.cube(|var| self.is_late(var) && var != bit.next())?;
            let interval = Interval::of(&steps.exists(&others)?, &bits.var(bit.next())?)?;
            self.define(Signal::Value(bit), &interval)?;
        }
        Ok(())
    }

    fn need_register(&mut self, var: Var) {
        if !self.registers.contains(&var) {
            self.registers.push(var);
        }
    }

    fn is_defined(&self, bit: Bit) -> bool {
        self.signals.iter().any(|(signal, _)| *signal == Signal::Value(bit))
    }

    /// Whether reading `var` takes something that is not there yet.
    fn is_new(&self, var: Var) -> bool {
        if self.recipe.registers == Registers::Hidden && !self.behaviour.is_hidden(var.bit()) {
            false
        } else if self.is_register(var) {
            !self.registers.contains(&var)
        } else {
            self.is_late(var) && !self.is_defined(var.bit())
        }
    }

    /// Chooses what `signal` reads, among a few small supports.
    fn define(&mut self, signal: Signal, interval: &Interval) -> Result<()> {
        let bits = self.behaviour.bits;
        let (Signal::Value(bit) | Signal::Ahead(bit)) = signal;
        let level = |index: u32| bits.manager.level(index);
        let distance = |index: u32| Reverse(level(index).abs_diff(level(bits.index(bit.next()))));
        let is_old = |index: u32| !self.is_new(bits.var_at(index));
        let is_next = |index: u32| bits.var_at(index).time() == Time::Next;

        // Try three orders of dropping variables: new registers first, the previous state first, or
        // the variables that lie furthest away first.
        let mut orders = vec![interval.support()?; 3];
        orders[0].sort_by_key(|&index| (is_old(index), is_next(index), distance(index)));
        orders[1].sort_by_key(|&index| (is_next(index), level(index)));
        orders[2].sort_by_key(|&index| distance(index));
        if interval.size() > MOST_NODES_FOR_ALL_ORDERS {
            orders.truncate(1);
        }
        let mut best: Option<(usize, Interval)> = None;
        for order in &orders {
            let mut fuel = SUPPORT_FUEL;
            let smaller = interval.with_least_support(order, &mut fuel)?;
            let new = smaller.support()?.into_iter().filter(|&index| !is_old(index)).count();
            let cost = smaller.estimate()?.size() + self.recipe.register_cost * new;
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, smaller));
            }
        }

        let (_, interval) = best.expect("there is an order");
        for var in interval.support()?.into_iter().map(|index| bits.var_at(index)) {
            if self.is_register(var) {
                self.need_register(var);
            } else {
                self.need_value(var.bit())?;
            }
        }
        self.signals.push((signal, interval));
        Ok(())
    }

    /// Completes the functions in an order that suits them, and wires them up.
    fn into_gates(mut self) -> Result<Logic> {
        let Behaviour { bits, layout, .. } = self.behaviour;
        let (signals, intervals): (Vec<Signal>, Vec<Interval>) =
            std::mem::take(&mut self.signals).into_iter().unzip();
        let (simplifier, functions) = complete_all(bits, &intervals)?;

        let mut circuit = Circuit::default();
        let mut wires: FxHashMap<Var, Lit> = FxHashMap::default();
        for var in self.behaviour.inputs().iter().map(Bit::next).chain(self.registers.clone()) {
            wires.insert(var, circuit.var(var));
        }
        let (mut multiplexers, mut ahead) = (Multiplexers::default(), FxHashMap::default());
        for (signal, function) in signals.into_iter().zip(&functions) {
            let wire = |index| wires[&simplifier.var_at(index)];
            let lit = multiplexers.gates(&mut circuit, function, &wire)?;
            match signal {
                Signal::Value(bit) => wires.insert(bit.next(), lit),
                Signal::Ahead(bit) => ahead.insert(bit, lit),
            };
        }
        let later = |&var: &Var| match var.time() {
            Time::Now => (var, wires[&var.mirrored()]),
            Time::Next => (var, ahead[&var.bit()]),
        };
        Ok(Logic {
            outputs: layout.bits_of(Player::System).iter().map(|bit| wires[&bit.next()]).collect(),
            registers: self.registers.iter().map(later).collect(),
            circuit,
        })
    }
}
