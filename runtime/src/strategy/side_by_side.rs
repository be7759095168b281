//! Joins the controllers of parts that share no output.
//!
//! The game of a part has all variables, but the part *controls* only some outputs, and the history
//! that depends on them. Of every other bit that it reads, apart from the inputs, it keeps a copy of
//! its own. So each controller plays exactly the game that it has won.

use super::Strategy;
use crate::arena::{Bit, BitRange, Diagram, Edge, Player, Var};
use std::collections::HashSet;

/// Where the bits of each part lie among those of the joint controller.
pub struct Wiring {
    /// For each part, what becomes of each of its bits, unless it is left out.
    pub parts: Vec<Vec<Option<Bit>>>,
    /// The joint bits, in an order that suits BDDs.
    pub order: Vec<Bit>,
}

impl Wiring {
    /// Each of the `parts` has the order of its bits, those that it controls, and those that it
    /// needs: the ones on which its controlled bits depend, in any step.
    pub fn new(inputs: BitRange, parts: &[(&[Bit], &[Bit], HashSet<Bit>)]) -> Wiring {
        let mut count = inputs.len() + parts.iter().map(|part| part.1.len()).sum::<usize>();
        let (mut wirings, mut order) = (Vec::new(), Vec::new());
        for (part_order, controlled, needed) in parts {
            let mut wiring = vec![None; part_order.len()];
            for bit in inputs.iter().chain(controlled.iter().copied()) {
                wiring[bit.index()] = Some(bit);
            }
            for bit in BitRange::first(wiring.len()).iter().filter(|bit| needed.contains(bit)) {
                wiring[bit.index()].get_or_insert_with(|| {
                    count += 1;
                    Bit::new(count - 1)
                });
            }
            let is_used = |bit: &&Bit| !inputs.contains(**bit) || needed.contains(bit);
            order.extend(part_order.iter().filter(is_used).filter_map(|bit| wiring[bit.index()]));
            wirings.push(wiring);
        }
        let mut placed = HashSet::new();
        order.extend(inputs);
        order.retain(|&bit| placed.insert(bit));
        Wiring { parts: wirings, order }
    }
}

impl Strategy {
    /// The controller that runs these `parts` at once, each with the bits that it controls.
    pub fn side_by_side(parts: &[(&Strategy, &[Bit])]) -> Strategy {
        let first = match parts {
            [(only, _)] => return (*only).clone(),
            _ => parts[0].0,
        };
        let needs: Vec<_> =
            parts.iter().map(|&(part, bits)| (&part.order[..], bits, part.needs(bits))).collect();
        let wiring = Wiring::new(first.layout.bits_of(Player::Environment), &needs);
        let mut joint = Strategy {
            player: Player::System,
            layout: first.layout.clone(),
            timing: first.timing,
            diagram: Diagram::default(),
            order: wiring.order,
            goal: BitRange::default(),
            start: Vec::new(),
            step: Vec::new(),
            initial: Edge::constant(true),
            region: Edge::constant(true),
            invariant: Edge::constant(true),
            taken: None,
            approach: Vec::new(),
            env_trans: Vec::new(),
            aims: Vec::new(),
            chooser: None,
        };
        for (&(part, _), wiring) in parts.iter().zip(&wiring.parts) {
            // A bit that is left out stands only in functions that are left out too.
            let rename = |var: Var| wiring[var.bit().index()].unwrap_or_default().at(var.time());
            let moved = joint.diagram.append(&part.diagram, rename);
            let kept =
                |&(bit, function): &(Bit, Edge)| Some((wiring[bit.index()]?, moved(function)));
            joint.start.extend(part.start.iter().filter_map(kept));
            joint.step.extend(part.step.iter().filter_map(kept));
            joint.env_trans.extend(part.env_trans.iter().map(|&rule| moved(rule)));
            joint.aims.extend(part.aims.iter().map(|&aim| moved(aim)));
            for (all, set) in [(&mut joint.initial, part.initial), (&mut joint.region, part.region)]
            {
                *all = joint.diagram.choice(moved(set), *all, Edge::constant(false));
            }
        }
        joint
    }

    /// The bits on which its sets and the `controlled` bits depend, in any step.
    fn needs(&self, controlled: &[Bit]) -> HashSet<Bit> {
        let (mut seen, mut needed) = (vec![false; self.diagram.nodes.len()], HashSet::new());
        let mut read: Vec<Var> = controlled.iter().map(|bit| bit.now()).collect();
        for &set in
            [&[self.initial, self.region][..], &self.env_trans, &self.aims].into_iter().flatten()
        {
            self.diagram.collect_support(set, &mut seen, &mut read);
        }
        let mut functions = vec![Vec::new(); self.order.len()];
        for &(bit, function) in self.start.iter().chain(&self.step) {
            functions[bit.index()].push(function);
        }
        while let Some(var) = read.pop() {
            needed.insert(var.bit());
            for function in std::mem::take(&mut functions[var.bit().index()]) {
                self.diagram.collect_support(function, &mut seen, &mut read);
            }
        }
        needed
    }
}
