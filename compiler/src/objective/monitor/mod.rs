//! Moves the memory of an objective into the arena, as latches.
//!
//! A *monitor* is a few latches, and leaves limits of predicates on them in place of its formula.
//! That is sound at any Boolean position, and unlike a move into a TRANS section it never changes
//! who is stuck.
//!
//! Requires: a skeleton that was split for latches.

mod direct;
mod encoded;
mod fairness;
mod latches;
mod names;

use crate::circuit::{Connective, Encoding, Latch};
use crate::model::Player;
use crate::objective::automaton::{Objective, Part, SAFE, Translator};
use crate::objective::letters::Letters;
use crate::objective::ltl::{Condition, Formulas, Id, Limit, Ltl, Skeleton, Subformula};
use crate::source::Result;
use crate::source::graph::IndexSet;
use direct::Conjunct;
use fairness::{Assembler, Fair, Operand};
use latches::Latches;
use rustc_hash::FxHashSet;

/// The kind of monitor for one or more parts of the skeleton.
enum Plan {
    /// The conjunction of these deterministic formulas.
    Conjunction(Vec<Conjunct>),
    /// `FG` of a deterministic formula.
    Persistence(Conjunct),
    /// An explicit automaton for the part with this index.
    Automaton(usize),
}

/// The monitor of a part. The part is that monitor's formula or its negation.
#[derive(Clone, Copy)]
struct MonitorRef {
    monitor: usize,
    is_negated: bool,
}

/// A junction that reads a part.
#[derive(Clone, Copy)]
struct Reader {
    junction: usize,
    /// Whether it takes the part's negation as a conjunct. A disjunction is the negation of a
    /// conjunction.
    conjoins_negation: bool,
}

/// An objective in which every part that needs no automaton has become latches.
pub struct Monitored<'a> {
    latches: Latches<'a>,
    conditions: Vec<Condition>,
    /// One for each part of the skeleton.
    monitor_of: Vec<MonitorRef>,
    /// For each monitor, conditions that together say that its formula holds.
    monitors: Vec<Vec<Fair>>,
    /// The parts that are still explicit, each with its formula.
    automata: Vec<(Part, Id)>,
}

impl<'a> Monitored<'a> {
    pub fn new(
        encoding: &'a Encoding,
        formulas: &mut Formulas,
        skeleton: &Skeleton,
    ) -> Result<Self> {
        let (plans, monitor_of) = plan(formulas, skeleton)?;

        // Automata come first: their translation needs the manager's last variables, and latches
        // add more.
        let mut monitors = vec![Vec::new(); plans.len()];
        let (mut translator, mut automata, mut explicit) =
            (Translator::new(formulas), Vec::new(), IndexSet::default());
        for (plan, conditions) in plans.iter().zip(&mut monitors) {
            let &Plan::Automaton(part) = plan else { continue };
            let part_index = translator.add(&encoding.model, &skeleton.parts[part])?;
            if let [edges] = &translator.parts[part_index].automaton.states[..] {
                let accepted =
                    encoded::letters_of(formulas.letters, edges, |edge| edge.colour == SAFE)?;
                conditions.push(Fair::Limit(Limit::FG, accepted));
                continue;
            }
            let (index, is_new) = explicit.insert_full(part_index);
            if is_new {
                automata.push((part_index, skeleton.parts[part].formula));
            }
            conditions.push(Fair::Explicit { index, is_negated: false });
        }
        let automata = automata
            .into_iter()
            .map(|(part_index, formula)| (translator.parts[part_index].clone(), formula))
            .collect();

        let mut latches = Latches::new(encoding);
        let culprits = culprits(skeleton, &monitor_of, plans.len());
        for ((plan, conditions), culprit) in plans.iter().zip(&mut monitors).zip(culprits) {
            match plan {
                Plan::Conjunction(conjuncts) => {
                    *conditions = direct::conjunction(formulas, &mut latches, conjuncts, culprit)?
                }
                Plan::Persistence(safety) => {
                    conditions.push(direct::persistence(formulas, &mut latches, safety)?)
                }
                Plan::Automaton(_) => {}
            }
        }
        Ok(Monitored {
            latches,
            conditions: skeleton.conditions.clone(),
            monitor_of,
            monitors,
            automata,
        })
    }

    /// The number of parts that are still explicit automata.
    pub fn automata(&self) -> usize {
        self.automata.len()
    }

    /// Moves those into latches too, which leaves a fairness objective.
    pub fn encode_automata(&mut self, formulas: &mut Formulas) -> Result<()> {
        let mut encoded = Vec::new();
        for (part, formula) in std::mem::take(&mut self.automata) {
            encoded.push(encoded::encode(formulas, &mut self.latches, &part, formula)?);
        }
        for condition in self.monitors.iter_mut().flatten() {
            if let Fair::Explicit { index, is_negated } = *condition {
                *condition = encoded[index].clone().negated_if(is_negated);
            }
        }
        Ok(())
    }

    /// What is left of the objective, over the game's bits and the latches.
    pub fn objective(&self, letters: &mut Letters) -> Result<Objective> {
        let mut assembler =
            Assembler::new(letters, self.automata.iter().map(|(part, _)| part.clone()).collect());
        let mut junctions: Vec<Option<Operand>> = vec![None; self.conditions.len()];
        for (position, condition) in self.conditions.iter().enumerate() {
            let &Condition::Junction(connective, ref children) = condition else { continue };
            let (mut operands, mut seen) = (Vec::new(), FxHashSet::default());
            for &child in children {
                let Condition::Part { index, is_negated } = self.conditions[child] else {
                    operands.push(junctions[child].clone().expect("operands come first"));
                    continue;
                };
                // The parts that share a monitor count once.
                let (monitor, is_negated) = (
                    self.monitor_of[index].monitor,
                    self.monitor_of[index].is_negated != is_negated,
                );
                if !seen.insert((monitor, is_negated)) {
                    continue;
                }
                let conditions = self.monitors[monitor].iter();
                let conditions = conditions
                    .map(|fair| Operand::Loose(fair.clone().negated_if(is_negated)))
                    .collect();
                match if is_negated { Connective::Or } else { Connective::And } {
                    inner if inner == connective => operands.extend(conditions),
                    inner => operands.push(assembler.junction(inner, conditions)?),
                }
            }
            junctions[position] = Some(assembler.junction(connective, operands)?);
        }
        assembler.finish(junctions.pop().flatten().expect("the objective is a junction"))
    }

    pub fn into_latches(self) -> Vec<Latch> {
        self.latches.finish()
    }
}

/// Chooses a monitor for each part. Deterministic parts that are only ever conjoined with each
/// other share one.
fn plan(formulas: &mut Formulas, skeleton: &Skeleton) -> Result<(Vec<Plan>, Vec<MonitorRef>)> {
    let (mut plans, mut monitor_of) = (Vec::new(), Vec::new());
    let (mut groups, mut monitors) = (IndexSet::<Vec<usize>>::default(), Vec::new());
    for (part_index, (part, readers)) in skeleton.parts.iter().zip(readers(skeleton)).enumerate() {
        // A bounded formula is deterministic either way round, so it takes the one that suits its
        // junction.
        let is_negated = formulas.shape(part.formula).is_bounded() && readers[0].conjoins_negation;
        let formula = if is_negated { formulas.not(part.formula)? } else { part.formula };
        let mut reference = MonitorRef { monitor: plans.len(), is_negated };
        match conjunct(formulas, formula, part)? {
            Some(conjunct)
                if readers.iter().all(|reader| reader.conjoins_negation == is_negated) =>
            {
                let (group, is_new) =
                    groups.insert_full(readers.iter().map(|reader| reader.junction).collect());
                if is_new {
                    monitors.push(plans.len());
                    plans.push(Plan::Conjunction(Vec::new()));
                }
                reference.monitor = monitors[group];
                let Plan::Conjunction(conjuncts) = &mut plans[reference.monitor] else {
                    unreachable!("it is a group")
                };
                conjuncts.push(conjunct);
            }
            Some(conjunct) => plans.push(Plan::Conjunction(vec![conjunct])),
            None => plans.push(match *formulas.node(formula) {
                Ltl::Limit(Limit::FG, operand) if formulas.set_of(operand).is_none() => {
                    conjunct(formulas, operand, part)?
                        .map_or(Plan::Automaton(part_index), Plan::Persistence)
                }
                _ => Plan::Automaton(part_index),
            }),
        }
        monitor_of.push(reference);
    }
    Ok((plans, monitor_of))
}

/// For each monitor, who is to blame if its formula fails: the environment if that alone meets the
/// objective, and the system if it can only harm it.
fn culprits(
    skeleton: &Skeleton,
    monitor_of: &[MonitorRef],
    monitors: usize,
) -> Vec<Option<Player>> {
    let negated_monitor = |condition: &Condition| match *condition {
        Condition::Part { index, is_negated } if is_negated != monitor_of[index].is_negated => {
            Some(monitor_of[index].monitor)
        }
        _ => None,
    };
    let mut culprits = vec![Some(Player::System); monitors];
    for monitor in skeleton.conditions.iter().filter_map(negated_monitor) {
        culprits[monitor] = None;
    }
    if let Some(Condition::Junction(connective, operands)) = skeleton.conditions.last()
        && (*connective == Connective::Or || operands.len() == 1)
    {
        for monitor in
            operands.iter().filter_map(|&operand| negated_monitor(&skeleton.conditions[operand]))
        {
            culprits[monitor] = Some(Player::Environment);
        }
    }
    culprits
}

/// `formula`, which stems from `part`, if it is deterministic.
fn conjunct(formulas: &mut Formulas, formula: Id, part: &Subformula) -> Result<Option<Conjunct>> {
    Ok(formulas
        .obligation(formula)?
        .map(|obligation| Conjunct { obligation, requirements: part.requirements.clone() }))
}

/// The readers of each part, in ascending order.
fn readers(skeleton: &Skeleton) -> Vec<Vec<Reader>> {
    let mut readers = vec![Vec::new(); skeleton.parts.len()];
    for (junction, condition) in skeleton.conditions.iter().enumerate() {
        let Condition::Junction(connective, operands) = condition else { continue };
        for &operand in operands {
            if let Condition::Part { index, is_negated } = skeleton.conditions[operand] {
                let conjoins_negation = is_negated != (*connective == Connective::Or);
                readers[index].push(Reader { junction, conjoins_negation });
            }
        }
    }
    readers
}
