//! Says what each residual is: a name, a shortest way to it, and what remains if play never leaves.
//!
//! Minimised automata keep no formulas, so what a residual owes is read from its moves. A name is
//! a hint for readers, and nothing is computed from it.

use super::spoken::spoken;
use super::{Child, Formula, Test};
use crate::circuit::Connective;
use crate::cocoa::product::BlockId;
use crate::objective::automaton::Edge;
use crate::objective::letters::{Letters, Predicate, Words};
use crate::source::Result;
use crate::source::graph::IndexSet;
use crate::source::text::{Names, indented, wrap};
use specc_runtime::internal::{Bdd, Extremum};

/// Leaves room for a comment mark and two levels of indentation.
const WIDTH: usize = 96;
/// A condition with more `G F` and `F G` terms is read more easily as the fixpoint itself. Blocks
/// are shared, so it could have exponentially many.
const MOST_LIMITS: usize = 8;
/// More residuals are numbered, since naming them takes time and helps no reader.
const MOST_NAMED: usize = 32;
/// The name of a residual is part of those of variables and functions.
const LONGEST_SUBJECT: usize = 28;

const HEADING: &str =
    "These variables are the states that win what remains of the objective after some steps:";

impl Formula {
    /// The block and the node of each residual.
    fn residual_nodes(&self) -> Vec<(BlockId, usize)> {
        let mut nodes = vec![(BlockId::new(0), 0); self.residuals.len()];
        for root in &self.roots {
            for (node, entry) in root.entries.iter().enumerate() {
                nodes[entry.parent] = (root.block, node);
            }
        }
        nodes
    }

    /// For each residual but the start, the last edge of a shortest word to it, with its source.
    fn last_steps(&self) -> Vec<Option<(usize, &Edge)>> {
        let mut steps = vec![None; self.residuals.len()];
        let (mut order, mut done) = (IndexSet::from_iter([0]), 0);
        while let Some(&source) = order.get_index(done) {
            for edge in self.residuals[source].iter().filter(|edge| order.insert(edge.target)) {
                steps[edge.target] = Some((source, edge));
            }
            done += 1;
        }
        steps
    }

    fn is_sink(&self, residual: usize) -> bool {
        self.residuals[residual].iter().all(|edge| edge.target == residual)
    }

    /// Names each residual after what it owes that the start does not, or else after a step to it.
    pub(super) fn name_residuals(&self, letters: &mut Letters) -> Result<Vec<String>> {
        let mut names =
            Vec::from_iter((0..self.residuals.len()).map(|it| format!("residual_{it}")));
        names[0] = "start".to_owned();
        if !(2..=MOST_NAMED).contains(&names.len()) {
            return Ok(names);
        }
        let (nodes, mut sinks) = (self.residual_nodes(), Vec::new());
        for (index, &(block, node)) in nodes.iter().enumerate() {
            let sink = self.is_sink(index).then(|| self.condition(block, node, letters, &mut 0));
            sinks.push(sink.transpose()?.flatten());
        }
        let is_rejecting = |residual: usize| self[nodes[residual].0].extremum == Extremum::Least;
        let is_lost = |residual: usize| matches!(sinks[residual], Some(Condition::Lost));

        // The steps that an accepting residual must take to avoid a rejecting sink, and those by
        // which a rejecting one leaves its block without losing.
        let manager = letters.manager.clone();
        let good_steps = |source: usize, must_leave: bool| {
            let is_good = |&&Edge { target, .. }: &&Edge| match is_rejecting(source) {
                true => !(is_lost(target) || must_leave && nodes[target].0 == nodes[source].0),
                false => !(self.is_sink(target) && is_rejecting(target)),
            };
            manager.any(self.residuals[source].iter().filter(is_good).map(|it| it.letters.clone()))
        };
        // The goals that an accepting residual must reach.
        let goals = |residual: usize| -> Vec<Test> {
            let (block, node) = nodes[residual];
            let entries = self[block].children.iter().flat_map(|child| &child.entries);
            let entries = entries.filter(|entry| entry.parent == node && !is_rejecting(residual));
            entries.map(|entry| entry.staying().negated()).collect()
        };
        let is_informative = |it: &Predicate| it.is_spelt() && !it.lit.is_constant();
        let named = |verb: &str, words: &Words| {
            let subject = spoken(words.text()).filter(|it| it.len() <= LONGEST_SUBJECT)?;
            Some(format!("{verb}_{subject}"))
        };

        let (mut taken, safe_at_start) = (Names::default(), good_steps(0, false)?);
        for (index, step) in self.last_steps().into_iter().enumerate() {
            let Some((source, step)) = step else { continue };
            let step = letters.predicate(&widened(&step.letters, &good_steps(source, false)?)?)?;
            let after = named("after", &step.formula()).filter(|_| is_informative(&step));
            let new_goals = goals(index).into_iter().filter(|goal| !goals(0).contains(goal));
            let new_goals: Vec<Predicate> = new_goals.filter_map(|it| self.predicate(it)).collect();
            let owing = match &sinks[index] {
                Some(Condition::Won) => Some("satisfied".to_owned()),
                Some(Condition::Lost) => Some("violated".to_owned()),
                Some(Condition::Limits(words)) => named("owing", words),
                None if new_goals.is_empty() => {
                    // `after_reply` says more than `owing_request_or_not_reply`.
                    let owed = letters.describe(&good_steps(index, true)?, &safe_at_start)?;
                    let is_plainer = after.is_none() || !owed.words().contains(['&', '|']);
                    named("owing", &owed.formula()).filter(|_| is_plainer && is_informative(&owed))
                }
                None => {
                    let owed: Vec<Words> = new_goals.iter().map(Predicate::formula).collect();
                    named("owing", &Words::junction(Connective::And, &owed))
                }
            };
            // A bare number after the name would read as an index.
            if let Some(name) = owing.or(after) {
                let is_taken = names.contains(&name);
                names[index] =
                    taken.fresh(&if is_taken { format!("{name}_residual_{index}") } else { name });
            }
        }
        Ok(names)
    }

    /// A paragraph on the residuals, if there are several.
    pub(super) fn residual_notes(&self, letters: &mut Letters) -> Result<Option<String>> {
        if self.residuals.len() == 1 {
            return Ok(None);
        }
        let nodes = self.residual_nodes();
        let name = |index: usize| match self.only_root() {
            Some(root) => self[root.block].variable(nodes[index].1),
            None => self.residual_variable(index),
        };
        let mut text = HEADING.to_owned();
        for (index, (&(block, node), step)) in nodes.iter().zip(self.last_steps()).enumerate() {
            let mut sentences = vec![format!("{} is residual {index}.", name(index))];
            if let Some((source, edge)) = step {
                let step = letters.predicate(&edge.letters)?.words();
                sentences.push(format!("It follows {} after `{step}`.", name(source)));
            }
            if self.is_sink(index) {
                sentences.push(match self.condition(block, node, letters, &mut 0)? {
                    Some(Condition::Won) => "It is won outright.".to_owned(),
                    Some(Condition::Lost) => {
                        "It is lost outright, unless the environment gets stuck.".to_owned()
                    }
                    Some(Condition::Limits(words)) => {
                        format!("Play never leaves it, and all that remains is `{}`.", words.text())
                    }
                    None => "Play never leaves it.".to_owned(),
                });
            }
            let lines: Vec<String> = sentences.iter().flat_map(|it| wrap(it, WIDTH)).collect();
            text += &format!("\n{}", indented(&lines.join("\n    ")));
        }
        Ok(Some(text))
    }

    /// Which of the plays that loop at `node` forever are won. `limits` counts those used so far.
    fn condition(
        &self,
        id: BlockId,
        node: usize,
        letters: &mut Letters,
        limits: &mut usize,
    ) -> Result<Option<Condition>> {
        // An accepting block wins if play leaves each child again and again, or wins in it. A
        // rejecting one is the dual.
        let connective = match self[id].extremum {
            Extremum::Greatest => Connective::And,
            Extremum::Least => Connective::Or,
        };
        let mut operands = Vec::new();
        for Child { block, entries } in &self[id].children {
            for (inner, _) in entries.iter().enumerate().filter(|(_, entry)| entry.parent == node) {
                let staying = match &self[*block].nodes[inner].moves[..] {
                    [] => continue,
                    [only] if only.target == inner => &only.letters,
                    _ => return Ok(None),
                };
                *limits += 1;
                if *limits > MOST_LIMITS {
                    return Ok(None);
                }
                let Some(within) = self.condition(*block, inner, letters, limits)? else {
                    return Ok(None);
                };
                if staying.is_true() {
                    operands.push(within);
                    continue;
                }
                let staying = letters.predicate(staying)?.formula();
                let limit = match connective {
                    Connective::And => staying.negated_if(true).under("G F"),
                    Connective::Or => staying.under("F G"),
                };
                let parts = vec![Condition::Limits(limit), within];
                operands.push(Condition::junction(connective.dual(), parts));
            }
        }
        Ok(Some(Condition::junction(connective, operands)))
    }
}

/// A set that agrees with `set` within `care`, and reads no variable that it can do without.
fn widened(set: &Bdd, care: &Bdd) -> Result<Bdd> {
    let (mut widened, excluded) = (set.clone(), care.without(set)?);
    for variable in set.support()? {
        let wider = widened.exists(&set.manager().variable(variable)?)?;
        if !wider.meets(&excluded)? {
            widened = wider;
        }
    }
    Ok(widened)
}

/// Which plays the system wins.
enum Condition {
    Won,
    Lost,
    Limits(Words),
}

impl Condition {
    fn junction(connective: Connective, operands: Vec<Condition>) -> Condition {
        let mut limits = Vec::new();
        for operand in operands {
            match (operand, connective) {
                (Condition::Limits(words), _) => limits.push(words),
                (Condition::Won, Connective::And) | (Condition::Lost, Connective::Or) => {}
                (decisive, _) => return decisive,
            }
        }
        match (&limits[..], connective) {
            ([], Connective::And) => Condition::Won,
            ([], Connective::Or) => Condition::Lost,
            _ => Condition::Limits(Words::junction(connective, &limits)),
        }
    }
}
