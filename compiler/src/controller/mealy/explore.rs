//! Finds the states that legal inputs reach.
//!
//! A state of the circuit holds the latest inputs, so listing those states would list the inputs.
//! Here a state is what is left of the circuit's functions once its bits are put in. All inputs
//! that leave the same functions are found at once, by quantification.

use super::{Mealy, Transition, least_member};
use crate::circuit::Encoding;
use crate::controller::Controller;
use crate::model::{Player, Role};
use crate::source::graph::IndexSet;
use crate::source::limits::MEALY_EDGES;
use crate::source::{Diagnostic, Failure, Result};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Bit, BitRange, Bits, Budget, Lit, Schedule, Time, Var};
use std::cmp::Reverse;
use std::collections::hash_map::Entry;

/// A state with so many cases may have far too many, which counting shows at once.
const LISTED_BEFORE_COUNTING: usize = 1000;

/// What a state does with the next inputs.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Reaction {
    legal: Bdd,
    /// The next value of each bit that is followed.
    values: Vec<Bdd>,
}

impl Reaction {
    /// With the variables of `point` put in. Equal answers to legal inputs give equal reactions.
    fn at(&self, point: &Bdd) -> Result<Reaction> {
        let legal = self.legal.constrain(point)?;
        let value = |value: &Bdd| Ok(value.constrain(point)?.and(&legal)?);
        let values = self.values.iter().map(value).collect::<Result<_>>()?;
        Ok(Reaction { legal, values })
    }

    /// With these current `inputs` put in, and all the inputs, as next values, that give the same.
    fn after(&self, inputs: &[bool], bits: &Bits) -> Result<(Reaction, Bdd)> {
        let input_bits = BitRange::first(inputs.len());
        let reaction = self.at(&bits.assignment(input_bits, Time::Now, inputs)?)?;
        let next_inputs = bits.cube(input_bits, Time::Next)?;
        let mut others = self.legal.xor(&reaction.legal)?.exists(&next_inputs)?;
        for (general, specific) in self.values.iter().zip(&reaction.values) {
            others = others.or(&general.xor(specific)?.exists(&next_inputs)?)?;
        }
        Ok((reaction, others.not().swap_pairs()?))
    }
}

/// The states of the circuit that differ only in their inputs.
struct Family {
    /// The reaction, which still reads the current inputs.
    reaction: Reaction,
    /// For some inputs: all that give the same state, as next values, and that state.
    members: FxHashMap<Vec<bool>, (Bdd, usize)>,
}

struct Explorer<'a> {
    bits: &'a Bits,
    inputs: BitRange,
    /// The bits, other than inputs, that the outputs and the assumptions depend on. The outputs
    /// come first.
    followed: Vec<Bit>,
    /// The reaction of the whole circuit.
    step: Reaction,
    families: FxHashMap<Vec<bool>, Family>,
    states: IndexSet<Reaction>,
    edges: usize,
}

/// The machine, not yet minimal, with guards over the next values of the inputs.
pub fn explore(encoding: &Encoding, controller: &Controller, budget: &Budget) -> Result<Mealy> {
    let bits = Bits::with_sifting(&controller.order, budget)?;
    let layout = &encoding.layout;
    let assumed = encoding.rule(&encoding.model.requirements(), Player::Environment, Role::Trans);
    let followed = followed_bits(encoding, controller, &assumed);
    let of_followed = |values: &[Lit]| {
        let roots: Vec<Lit> = followed.iter().map(|bit| values[bit.index()]).collect();
        bits.build(controller.circuit.gates(), &roots)
    };
    let step = Reaction {
        legal: bits.conjoin(encoding.circuit.gates(), &assumed)?,
        values: of_followed(&controller.step)?,
    };

    // First inputs are legal if the state that they give is initial.
    let first =
        bits.build(controller.circuit.gates(), &controller.start[layout.bits().indices()])?;
    let value = |var: Var| Ok(first[var.bit().index()].clone());
    let legal = controller.circuit.bdds(&[controller.initial], &bits.manager, value)?.remove(0);
    let start = Reaction { legal, values: of_followed(&controller.start)? };

    let mut explorer = Explorer {
        bits: &bits,
        inputs: layout.bits_of(Player::Environment),
        followed,
        step,
        families: FxHashMap::default(),
        states: IndexSet::from_iter([start.at(&bits.manager.constant(true))?]),
        edges: 0,
    };
    let (mut states, mut answers) = (Vec::new(), IndexSet::default());
    while let Some(reaction) = explorer.states.get_index(states.len()).cloned() {
        let mut transitions = Vec::new();
        for (inputs, values) in explorer.cases(&reaction)? {
            let mut answer = vec![false; explorer.inputs.len()];
            answer.extend(&values[..layout.bits_of(Player::System).len()]);
            let answer = answers.insert_full(answer).0;
            for (guard, target) in explorer.targets(inputs, values)? {
                transitions.push(Transition { guard, answer, target });
            }
        }
        states.push(transitions);
    }
    drop(explorer);
    Ok(Mealy { bits, states, answers })
}

/// The outputs, and the other bits beyond the inputs that they or `assumed` read, in any step.
fn followed_bits(encoding: &Encoding, controller: &Controller, assumed: &[Lit]) -> Vec<Bit> {
    let inputs = encoding.layout.bits_of(Player::Environment);
    let mut followed: IndexSet<Bit> = encoding.layout.bits_of(Player::System).iter().collect();
    let read = assumed.iter().flat_map(|&root| encoding.circuit.support(root));
    followed.extend(read.map(|var| var.bit()).filter(|&bit| !inputs.contains(bit)));
    let mut done = 0;
    while let Some(bit) = followed.get_index(done) {
        let read = controller.circuit.support(controller.step[bit.index()]);
        followed.extend(read.map(|var| var.bit()).filter(|&bit| !inputs.contains(bit)));
        done += 1;
    }
    followed.into_iter().collect()
}

impl Explorer<'_> {
    /// The legal inputs, split by the values that they give to the followed bits.
    fn cases(&self, reaction: &Reaction) -> Result<Vec<(Bdd, Vec<bool>)>> {
        let (mut cases, mut pending) = (Vec::new(), vec![(reaction.legal.clone(), Vec::new())]);
        while let Some((mut inputs, mut values)) = pending.pop().filter(|(set, _)| !set.is_false())
        {
            self.bits.manager.check()?;
            for value in &reaction.values[values.len()..] {
                let set = inputs.and(value)?;
                if !set.is_false() && set != inputs {
                    pending.push((inputs.without(&set)?, [&values[..], &[false]].concat()));
                }
                values.push(!set.is_false());
                if !set.is_false() {
                    inputs = set;
                }
            }
            cases.push((inputs, values));
            if cases.len() == LISTED_BEFORE_COUNTING {
                check_size(self.edges.saturating_add(self.count_cases(reaction)?))?;
            }
            check_size(self.edges + cases.len())?;
        }
        Ok(cases)
    }

    /// The number of [`Explorer::cases`], without listing them.
    fn count_cases(&self, reaction: &Reaction) -> Result<usize> {
        let (bits, mut parts) = (self.bits, vec![reaction.legal.clone()]);
        for (bit, value) in self.followed.iter().zip(&reaction.values) {
            parts.push(bits.var(bit.next())?.xor(value)?.not());
        }
        let inputs = bits.indices(self.inputs, Time::Next);
        let cases =
            Schedule::new(&bits.manager, &parts, &inputs)?.apply(&bits.manager.constant(true))?;
        let (diagram, roots) = bits.export(&[cases])?;
        Ok(diagram.count(roots[0], self.followed.len()).try_into().unwrap_or(usize::MAX))
    }

    /// `inputs`, split by the state that they give together with these `values` of the followed
    /// bits.
    fn targets(&mut self, mut inputs: Bdd, values: Vec<bool>) -> Result<Vec<(Bdd, usize)>> {
        let bits = self.bits;
        if !self.families.contains_key(&values) {
            let followed = self.followed.iter().copied().zip(values.iter().copied());
            let point = bits.point(followed, Time::Now)?;
            let family = Family { reaction: self.step.at(&point)?, members: FxHashMap::default() };
            self.families.insert(values.clone(), family);
        }
        let family = self.families.get_mut(&values).expect("it is known or was added");

        let mut targets = Vec::new();
        while !inputs.is_false() {
            bits.manager.check()?;
            let least = least_member(&inputs);
            let is_set = |bit: Bit| least.contains(&Reverse(bits.index(bit.next())));
            let (members, target) =
                match family.members.entry(self.inputs.iter().map(is_set).collect()) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        let (reaction, members) = family.reaction.after(new.key(), bits)?;
                        new.insert((members, self.states.insert_full(reaction).0))
                    }
                };
            targets.push((inputs.and(members)?, *target));
            inputs = inputs.without(members)?;
            self.edges += 1;
            check_size(self.edges)?;
        }
        Ok(targets)
    }
}

fn check_size(edges: usize) -> Result<()> {
    if edges <= MEALY_EDGES {
        return Ok(());
    }
    let message =
        format!("there is a controller, but its Mealy machine needs more than {MEALY_EDGES} edges");
    let help =
        "`specc synth --format aiger`, `verilog`, `rust`, `c` or `python` writes one of any size";
    Err(Failure::TooLarge(Diagnostic::error(message).help(help)))
}
