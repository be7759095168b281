//! Turns each block of the formula into a function.
//!
//! A function takes, for each node, the states that are `won` already and those that are still
//! `open`, in which play may stay in the block. All others are lost. Its variables move one way
//! only, a greatest fixpoint's down from `won | open` and a least one's up from `won`, so its parts
//! may run in any order. Plain `cpre` steps are far cheaper than inner loops, and run to their own
//! fixpoint first, and again after each inner loop that has changed something.
//!
//! Ensures, for the ranks of strategies: a block's function has one fixpoint, which hears of each
//! sweep and each call. A sweep updates the nodes in order, and the children take turns.

use super::assemble::assemble;
use super::merge::merge;
use super::share::share;
use super::{Binding, Condition, Function, Guard, Local, Plan, Repeat, Set, Statement};
use crate::circuit::Connective;
use crate::cocoa::formula::{Block, Child, Formula, Move, Test};
use crate::model::Model;
use specc_runtime::internal::Extremum;

/// A comment spells an aim of up to two lines. Longer ones stand only in the formula and at their
/// guards.
const LONGEST_AIM: usize = 200;

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether each variable is closed under `cpre` before inner loops are solved.
    pub attractors: bool,
    /// Whether a loop is left as soon as its result is known.
    pub early_exit: bool,
    /// Whether a symmetry may stand in for the loop of a goal.
    pub symmetry: bool,
}

pub fn build(formula: &Formula, model: &Model, options: Options) -> Plan {
    let mut plan = Plan::default();
    for guard in &formula.guards {
        let (name, predicate) = (guard.name.clone(), &guard.predicate);
        plan.guards.push(Guard { name, words: predicate.words(), is_short: predicate.is_short() });
    }
    let builder = |name: &str| {
        let function = Function { name: name.to_owned(), ..Function::default() };
        Builder { formula, model, options, function }
    };
    let mut add = |mut function: Function| {
        share(&mut function, &plan.guards, &plan.functions);
        plan.functions.push(function);
    };
    for (index, block) in formula.blocks.iter().enumerate() {
        let is_whole = formula.only_root().is_some_and(|root| root.block.index() == index);
        add(builder(&block.name)
            .block(block, if is_whole { Portion::Whole } else { Portion::Part }));
    }
    if formula.only_root().is_none() {
        add(builder("winning_states").residuals());
    }
    merge(&mut plan.functions);
    plan.program = assemble(&plan);
    plan
}

/// Whether a block is the whole formula or a part of it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Portion {
    /// Every state is open, and its first variable is the winning region.
    Whole,
    Part,
}

struct Builder<'a> {
    formula: &'a Formula,
    model: &'a Model,
    options: Options,
    function: Function,
}

/// A part of a block's loop, and what it would do if it ran again at once.
type Part = (Vec<Statement>, Repeat);

/// The sets that belong to one node.
struct Node {
    variable: Local,
    won: Set,
    open: Set,
    exits: Set,
}

/// The parameters or the arguments of a block's function. Only some nodes have exits.
struct Groups<T> {
    won: Vec<T>,
    open: Vec<T>,
    exits: Vec<T>,
}

impl<T> Groups<T> {
    fn new() -> Groups<T> {
        Groups { won: Vec::new(), open: Vec::new(), exits: Vec::new() }
    }

    fn listed(self) -> Vec<Vec<T>> {
        [self.won, self.open, self.exits].into_iter().filter(|group| !group.is_empty()).collect()
    }
}

/// The members of `set` that pass `test`.
fn passing(set: Set, test: Test) -> Set {
    match test {
        Test::Constant(true) => set,
        Test::Constant(false) => Set::Nothing,
        Test::Guard(guard, value) => set.and(Set::Guard(guard, value)),
    }
}

/// The term of each of `moves`: its guard, and the `image` of its target's variable.
fn terms<'m>(
    moves: impl IntoIterator<Item = &'m Move>,
    image: fn(Box<Set>) -> Set,
    variables: &[Local],
) -> Vec<Set> {
    let term = |taken: &Move| {
        let target = image(Box::new(Set::Local(variables[taken.target])));
        match taken.test {
            Test::Guard(guard, value) => Set::Guard(guard, value).and(target),
            constant => passing(target, constant),
        }
    };
    moves.into_iter().map(term).collect()
}

impl Builder<'_> {
    fn local(&mut self, name: String) -> Local {
        self.function.locals.push(name);
        Local::new(self.function.locals.len() - 1)
    }

    /// The states from which the system can force one of `exits`, or a move into the variable of
    /// its target.
    fn forced(&self, exits: &Set, moves: &[Move], variables: &[Local]) -> Set {
        let is_primed = |taken: &Move| matches!(taken.test, Test::Guard(guard, _) if self.formula.guards[guard].is_primed);
        if *exits != Set::Nothing || moves.iter().any(is_primed) {
            let steps = [exits.clone()].into_iter().chain(terms(moves, Set::Next, variables));
            return Set::CpreSteps(Box::new(Set::union(steps)));
        }
        // The tests partition the current states, which is the only split of `cpre` that is sound.
        Set::union(terms(moves, Set::Cpre, variables))
    }

    fn block(mut self, block: &Block, portion: Portion) -> Function {
        let nodes = self.start(block, portion);
        let settles = block.children.is_empty() || self.options.attractors;
        let repeat = if settles { Repeat::Idempotent } else { Repeat::MayChange };
        let mut sweeps = self.sweeps(block, &nodes, repeat);
        if block.children.is_empty() {
            self.function.body.extend(sweeps);
            return self.function;
        }
        let letter = block.letter.to_uppercase();
        let aim = match block.extremum {
            Extremum::Greatest => {
                format!("Keep the states from which the system can stay in {letter}.")
            }
            Extremum::Least => {
                format!("Add the states from which the system can force its way into {letter}.")
            }
        };
        sweeps.insert(0, Statement::Comment(aim));

        // The parts take turns until none of them changes anything.
        let mut parts = vec![(sweeps, repeat)];
        let repeats = match portion {
            Portion::Whole if self.options.symmetry => self.formula.repeated_goals(self.model),
            _ => Vec::new(),
        };
        for (goal, child) in block.children.iter().enumerate() {
            parts.push(self.child(block, &nodes, child, repeats.contains(&goal).then_some(goal)));
        }
        let decided = (portion == Portion::Whole).then(|| match block.extremum {
            Extremum::Greatest => Condition::Lost(nodes[0].variable),
            Extremum::Least => Condition::Won(nodes[0].variable),
        });
        let body = self.in_turn(parts, decided);
        self.function.body.push(Statement::Loop(body));
        self.function
    }

    /// The body of a loop that runs `parts` until they are stable, or the start is `decided`.
    fn in_turn(&self, parts: Vec<Part>, decided: Option<Condition>) -> Vec<Statement> {
        let exit = |repeat| {
            Statement::BreakIf([Condition::Stable(repeat)].into_iter().chain(decided).collect())
        };
        if !self.options.early_exit {
            let mut body: Vec<Statement> = parts
                .into_iter()
                .flat_map(|(part, _)| part.into_iter().chain([Statement::Report]))
                .collect();
            body.pop();
            body.push(Statement::BreakIf(vec![Condition::Stable(Repeat::MayChange)]));
            return body;
        }
        let with_exit = |(mut part, repeat): Part| {
            part.push(exit(repeat));
            part
        };
        if !self.options.attractors || parts.len() == 2 {
            return parts.into_iter().flat_map(with_exit).collect();
        }
        if parts.iter().all(|&(_, repeat)| repeat == Repeat::Idempotent) {
            let parts = parts.into_iter().map(|(part, _)| part).collect();
            return vec![Statement::Turn(parts), exit(Repeat::Idempotent)];
        }
        vec![Statement::Turn(parts.into_iter().map(with_exit).collect())]
    }

    /// Declares the parameters and variables of `block`, and starts its fixpoint.
    fn start(&mut self, block: &Block, portion: Portion) -> Vec<Node> {
        let (mut nodes, mut parameters) = (Vec::new(), Groups::new());
        for (index, node) in block.nodes.iter().enumerate() {
            let mut parameter = |group: &mut Vec<Local>, name: &str| {
                let local = self.local(block.indexed(name, index));
                group.push(local);
                Set::Local(local)
            };
            let (won, open) = match portion {
                Portion::Whole => (Set::Nothing, Set::States),
                Portion::Part => {
                    (parameter(&mut parameters.won, "won"), parameter(&mut parameters.open, "open"))
                }
            };
            let exits = if node.has_exits {
                parameter(&mut parameters.exits, "exit")
            } else {
                Set::Nothing
            };
            let variable = self.local(block.indexed(&block.letter, index));
            let may_stay = node.has_exits || !node.moves.is_empty();
            let is_shrinking = block.extremum == Extremum::Greatest && may_stay;
            let start = if is_shrinking { won.clone().or(open.clone()) } else { won.clone() };
            self.function.body.push(Statement::Let(variable, start));
            self.function.variables.push(variable);
            nodes.push(Node { variable, won, open, exits });
        }
        let function = &mut self.function;
        function.parameters = parameters.listed();
        function.results = if portion == Portion::Whole {
            vec![nodes[0].variable]
        } else {
            function.variables.clone()
        };
        function.fixpoint = format!(
            "{}_{}",
            if block.extremum == Extremum::Least { "mu" } else { "nu" },
            block.letter
        );
        let parts = if self.options.early_exit { 1 + block.children.len() } else { 1 };
        function.body.push(Statement::Start { extremum: block.extremum, parts });
        nodes
    }

    /// Applies `cpre` to the block's own variables, once or until that is idempotent.
    fn sweeps(&self, block: &Block, nodes: &[Node], repeat: Repeat) -> Vec<Statement> {
        let mut sweep = Vec::new();
        for (node, sets) in block.nodes.iter().zip(nodes) {
            let variable = Set::Local(sets.variable);
            let forced = self.forced(&sets.exits, &node.moves, &self.function.variables);
            let update = match (block.extremum, &sets.won, &forced) {
                // A node without moves starts at its final value.
                (_, _, Set::Nothing) => continue,
                (Extremum::Least, ..) => variable.or(sets.open.clone().and(forced)),
                (Extremum::Greatest, Set::Nothing, _) => variable.and(forced),
                // `won | variable & forced` in one pass, as the variable includes `won`.
                (Extremum::Greatest, won, _) => Set::Ite(Box::new([forced, variable, won.clone()])),
            };
            sweep.push(Statement::Assign(sets.variable, update));
        }
        if repeat == Repeat::MayChange {
            return sweep;
        }
        if block.nodes.iter().all(|node| node.moves.is_empty()) {
            sweep.push(Statement::Report);
            return sweep;
        }
        sweep.push(Statement::BreakIf(vec![Condition::Unchanged]));
        vec![Statement::Loop(sweep)]
    }

    /// The statements that solve `child` and take in its result.
    fn child(
        &mut self,
        block: &Block,
        nodes: &[Node],
        child: &Child,
        mirrored: Option<usize>,
    ) -> Part {
        let inner = &self.formula[child.block];
        let mut arguments = Groups::new();
        for (entry, node) in child.entries.iter().zip(&inner.nodes) {
            let (outer, variable) =
                (&nodes[entry.parent], Set::Local(nodes[entry.parent].variable));
            let (won, open) = match block.extremum {
                Extremum::Greatest => (
                    outer.won.clone().or(passing(variable.clone(), entry.may_stay.negated())),
                    variable,
                ),
                Extremum::Least => (variable, outer.open.clone()),
            };
            arguments.won.push(won);
            arguments.open.push(passing(open, entry.may_stay));
            if node.has_exits {
                let mut exits = vec![outer.exits.clone()];
                let leaving = terms(&entry.leaving, Set::Next, &self.function.variables);
                if entry.leaving.iter().all(|taken| taken.test == entry.stays.negated()) {
                    exits.extend(leaving);
                } else {
                    exits.push(passing(Set::union(leaving), entry.stays.negated()));
                }
                arguments.exits.push(Set::union(exits));
            }
        }

        // If each node of the child refines a different node, the results are those nodes' new
        // values.
        let parents: Vec<Local> =
            child.entries.iter().map(|entry| nodes[entry.parent].variable).collect();
        let is_one_to_one = parents.is_sorted_by(|a, b| a < b);
        let repeat = if is_one_to_one && arguments.exits.is_empty() {
            Repeat::Idempotent
        } else {
            Repeat::MayChange
        };
        let (function, arguments) = (child.block.index(), arguments.listed());
        let mut statements = vec![Statement::Comment(self.purpose(child))];
        statements.extend(self.folding(child).map(Statement::Comment));
        if is_one_to_one {
            statements.push(Statement::Call {
                function,
                arguments,
                results: parents,
                binding: Binding::Assign,
                mirrored,
            });
            return (statements, repeat);
        }

        // Otherwise the player who picks among the children picks among their nodes too.
        let results: Vec<Local> =
            (0..parents.len()).map(|node| self.local(inner.indexed(&inner.letter, node))).collect();
        statements.push(Statement::Call {
            function,
            arguments,
            results: results.clone(),
            binding: Binding::Let,
            mirrored: None,
        });
        let join = if block.extremum == Extremum::Greatest { Set::and } else { Set::or };
        for (parent, result) in parents.into_iter().zip(results) {
            statements
                .push(Statement::Assign(parent, join(Set::Local(parent), Set::Local(result))));
        }
        (statements, repeat)
    }

    /// Why `child` is called, and which requirements that comes from.
    fn purpose(&self, child: &Child) -> String {
        let inner = &self.formula[child.block];
        let letter = inner.letter.to_uppercase();
        let aim = self
            .formula
            .aim(child)
            .map(|aim| aim.words())
            .filter(|words| words.len() <= LONGEST_AIM);
        let purpose = match (inner.extremum, aim) {
            (Extremum::Greatest, Some(aim)) => {
                format!("system may also win while `{aim}` keeps holding.")
            }
            (Extremum::Least, Some(aim)) => {
                format!("system must reach `{aim}` again and again, or win on the way.")
            }
            (Extremum::Greatest, None) => {
                format!("system may also win by taking the terms of {letter} forever.")
            }
            (Extremum::Least, None) => {
                format!("system must leave the terms of {letter}, or win on the way.")
            }
        };
        let mut cited = Vec::new();
        for test in child.entries.iter().flat_map(|entry| [entry.may_stay, entry.stays]) {
            if let Test::Guard(guard, _) = test {
                cited.extend(&self.formula.guards[guard].predicate.requirements);
            }
        }
        cited.sort_unstable();
        cited.dedup();
        if cited.is_empty() {
            return format!("The {purpose}");
        }
        format!("{}: the {purpose}", self.model.places_with_files(&cited))
    }

    /// A note on the aim of `child`, if an `F G` condition has been folded into it.
    fn folding(&self, child: &Child) -> Option<String> {
        let fold = self.formula.aim(child)?.fold()?;
        let settling = match fold.settling.text() {
            words if words.len() <= LONGEST_AIM => format!("`{words}`"),
            _ => "A part of that".to_owned(),
        };
        let limit =
            if self.formula[child.block].extremum == Extremum::Least { "G F" } else { "F G" };
        let sign = if fold.connective == Connective::And { '&' } else { '|' };
        Some(format!(
            "{settling} changes only finitely often. Such an `s` needs no loop of its own, and \
             shares this one: ({limit} g) {sign} (F G s) = {limit} (g {sign} s)."
        ))
    }

    /// Solves the blocks of the residuals, each after those that it leads to.
    fn residuals(mut self) -> Function {
        let formula = self.formula;
        let variables: Vec<Local> =
            formula.residual_names.iter().map(|name| self.local(name.clone())).collect();
        for root in &formula.roots {
            let names = root.entries.iter().map(|entry| formula.residual_variable(entry.parent));
            let summary = format!("The states that win {}.", names.collect::<Vec<_>>().join(", "));
            self.function.body.push(Statement::Comment(summary));
            let mut arguments = Groups::new();
            for (entry, node) in root.entries.iter().zip(&formula[root.block].nodes) {
                let leaving = &formula.leaving[entry.parent];
                let forced = self.forced(&Set::Nothing, leaving, &variables);
                // Where the state alone decides whether play leaves, the guards in `forced` already
                // exclude the states in which it may stay.
                let is_tested = !node.has_exits && !matches!(forced, Set::CpreSteps(_));
                let must_leave = if is_tested { Test::ALWAYS } else { entry.may_stay.negated() };
                arguments.won.push(passing(Set::States, must_leave).and(forced));
                arguments.open.push(passing(Set::States, entry.may_stay));
                if node.has_exits {
                    arguments.exits.push(Set::union(terms(leaving, Set::Next, &variables)));
                }
            }
            let (function, arguments) = (root.block.index(), arguments.listed());
            let results = root.entries.iter().map(|entry| variables[entry.parent]).collect();
            self.function.body.push(Statement::Call {
                function,
                arguments,
                results,
                binding: Binding::Let,
                mirrored: None,
            });
        }
        self.function.results = vec![variables[0]];
        self.function
    }
}
