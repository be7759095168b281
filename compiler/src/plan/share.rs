//! Computes each set once: common subexpressions get a name, and what a loop does not change moves
//! out of it.
//!
//! This is value numbering. Each write to a local starts a new *version* of it, and two expressions
//! have the same *value* if they apply the same operations to the same versions.
//!
//! Ensures: no value is written twice in a function, and each is computed in the outermost loop
//! that changes it.

use super::{Function, Guard, Local, Set, Statement};
use crate::source::text::Names;
use rustc_hash::FxHashMap;

/// A longer name is harder to read than the expression that it spells, so the set is named after
/// its use instead.
const LONGEST_NAME: usize = 40;

pub fn share(function: &mut Function, guards: &[Guard], callees: &[Function]) {
    let mut body = std::mem::take(&mut function.body);
    let locals = &mut function.locals;
    let names = Names::reserving(&locals.iter().map(String::as_str).collect::<Vec<_>>());
    let mut namer = Namer { locals, guards, callees, names, known: FxHashMap::default() };
    carry(&mut body, &mut namer);

    let mut uses = FxHashMap::default();
    count(&body, 0, &mut Versions::new(namer.locals.len()), &mut uses);
    let versions = Versions::new(namer.locals.len());
    let mut binder =
        Binder { namer, versions, uses, bound: FxHashMap::default(), bodies: Vec::new() };
    function.body = binder.body(body);
}

/// A sweep needs `cpre(z')` of the new `z` for its later nodes, and again for the earlier ones of
/// the next sweep. Such a set is kept in a local that follows `z`.
fn carry(body: &mut Vec<Statement>, namer: &mut Namer) {
    for mut statement in std::mem::take(body) {
        statement.bodies_mut().iter_mut().for_each(|inner| carry(inner, namer));
        let is_plain =
            |it: &Statement| it.bodies().is_empty() && !matches!(it, Statement::Call { .. });
        if let Statement::Loop(inner) = &mut statement
            && inner.iter().all(is_plain)
        {
            body.extend(carry_through_sweep(inner, namer));
        }
        body.push(statement);
    }
}

/// Returns the statements that must come before the loop of `sweep`.
fn carry_through_sweep(sweep: &mut Vec<Statement>, namer: &mut Namer) -> Vec<Statement> {
    // The first and the last statement that reads each image of a variable.
    let mut readers: FxHashMap<Set, (usize, usize)> = FxHashMap::default();
    for (index, statement) in sweep.iter().enumerate() {
        for set in statement.sets() {
            set.visit(&mut |part| {
                if matches!(part, Set::Cpre(_) | Set::Next(_)) {
                    readers.entry(part.clone()).or_insert((index, index)).1 = index;
                }
            });
        }
    }

    // An image that is read both before and after its variable's update is carried.
    let (mut carried, mut starts, mut updates) =
        (FxHashMap::default(), Vec::new(), vec![Vec::new(); sweep.len()]);
    for (index, statement) in sweep.iter().enumerate() {
        let Statement::Assign(variable, _) = *statement else { continue };
        for image in [Set::Cpre, Set::Next].map(|image| image(Box::new(Set::Local(variable)))) {
            if readers.get(&image).is_some_and(|&(first, last)| first <= index && index < last) {
                let local = namer.local(&image, Use::Local(variable));
                starts.push(Statement::Let(local, image.clone()));
                updates[index].push(Statement::Assign(local, image.clone()));
                carried.insert(image, local);
            }
        }
    }
    for (mut statement, updates) in std::mem::take(sweep).into_iter().zip(updates) {
        statement.sets_mut().into_iter().for_each(|set| substitute(set, &carried));
        sweep.push(statement);
        sweep.extend(updates);
    }
    starts
}

fn substitute(set: &mut Set, locals: &FxHashMap<Set, Local>) {
    match locals.get(set) {
        Some(&local) => *set = Set::Local(local),
        None => set.operands_mut().iter_mut().for_each(|operand| substitute(operand, locals)),
    }
}

/// The versions of the locals at one point of a function.
struct Versions {
    /// The current version of each local.
    current: Vec<usize>,
    /// For each version, the number of loops around the statement that starts it.
    depths: Vec<usize>,
}

impl Versions {
    fn new(locals: usize) -> Versions {
        Versions { current: (0..locals).collect(), depths: vec![0; locals] }
    }

    /// Starts a version of each local that a statement has `written`. One with bodies does so at
    /// the start of each, and at its end. A part of a turn counts as a loop, since it may not run.
    fn advance(&mut self, written: &[Local], depth: usize) {
        for local in written {
            self.current[local.index()] = self.depths.len();
            self.depths.push(depth);
        }
    }

    /// `set`, with a version instead of each local.
    fn value(&self, set: &Set) -> Set {
        match set {
            Set::Local(local) => Set::Local(Local::new(self.current[local.index()])),
            _ => {
                let mut value = set.clone();
                value.operands_mut().iter_mut().for_each(|operand| *operand = self.value(operand));
                value
            }
        }
    }

    /// The number of loops that change `value`.
    fn depth(&self, value: &Set) -> usize {
        match value {
            Set::Local(version) => self.depths[version.index()],
            _ => value.operands().iter().map(|operand| self.depth(operand)).max().unwrap_or(0),
        }
    }
}

/// Counts the uses of each value. Its operands count only at its first use, since it is computed
/// once.
fn count(
    body: &[Statement],
    depth: usize,
    versions: &mut Versions,
    uses: &mut FxHashMap<Set, usize>,
) {
    for statement in body {
        let mut pending: Vec<Set> =
            statement.sets().into_iter().map(|set| versions.value(set)).collect();
        while let Some(value) = pending.pop() {
            if !uses.contains_key(&value) {
                pending.extend(value.operands().iter().cloned());
            }
            *uses.entry(value).or_default() += 1;
        }
        let written = statement.written();
        for inner in statement.bodies() {
            versions.advance(&written, depth + 1);
            count(inner, depth + 1, versions, uses);
        }
        versions.advance(&written, depth);
    }
}

/// Walks a function as [`count`] did, so that it meets the same versions.
struct Binder<'a> {
    namer: Namer<'a>,
    versions: Versions,
    uses: FxHashMap<Set, usize>,
    bound: FxHashMap<Set, Local>,
    /// The new statements so far: of the function, and of each loop around the current one.
    bodies: Vec<Vec<Statement>>,
}

impl Binder<'_> {
    fn body(&mut self, body: Vec<Statement>) -> Vec<Statement> {
        let depth = self.bodies.len();
        self.bodies.push(Vec::new());
        for mut statement in body {
            let written = statement.written();
            match &mut statement {
                Statement::Let(local, set) | Statement::Assign(local, set) => {
                    self.bind(set, depth, Use::Local(*local))
                }
                Statement::Call { function, arguments, .. } => {
                    arguments
                        .iter_mut()
                        .flatten()
                        .for_each(|set| self.bind(set, depth, Use::Call(*function)));
                }
                _ => {}
            }
            for inner in statement.bodies_mut() {
                self.versions.advance(&written, depth + 1);
                *inner = self.body(std::mem::take(inner));
            }
            self.versions.advance(&written, depth);
            self.bodies[depth].push(statement);
        }
        self.bodies.pop().expect("it was pushed above")
    }

    /// Replaces the parts of `set` that are needed again, or that change in fewer than `loops`
    /// loops, by locals.
    fn bind(&mut self, set: &mut Set, loops: usize, purpose: Use) {
        if set.operands().is_empty() {
            return;
        }
        let value = self.versions.value(set);
        if let Some(&local) = self.bound.get(&value) {
            *set = Set::Local(local);
            return;
        }
        let depth = self.versions.depth(&value);
        let local =
            (depth < loops || self.uses[&value] > 1).then(|| self.namer.local(set, purpose));
        set.operands_mut().iter_mut().for_each(|operand| self.bind(operand, depth, purpose));
        if let Some(local) = local {
            self.bodies[depth]
                .push(Statement::Let(local, std::mem::replace(set, Set::Local(local))));
            self.bound.insert(value, local);
        }
    }
}

/// What a set is first needed for.
#[derive(Clone, Copy)]
enum Use {
    Local(Local),
    Call(usize),
}

struct Namer<'a> {
    locals: &'a mut Vec<String>,
    guards: &'a [Guard],
    callees: &'a [Function],
    names: Names,
    /// An expression keeps its name, since its new value shadows one that is out of date.
    known: FxHashMap<Set, String>,
}

impl Namer<'_> {
    /// A new local for `set`.
    fn local(&mut self, set: &Set, purpose: Use) -> Local {
        if !self.known.contains_key(set) {
            let spelt = self.spelt(set).filter(|name| name.len() <= LONGEST_NAME);
            let name = self.names.fresh(&spelt.unwrap_or_else(|| self.after_use(set, purpose)));
            self.known.insert(set.clone(), name);
        }
        self.locals.push(self.known[set].clone());
        Local::new(self.locals.len() - 1)
    }

    /// A name that reads like `set`, if one can do without brackets.
    fn spelt(&self, set: &Set) -> Option<String> {
        let operand = |index: usize| self.spelt(&set.operands()[index]);
        Some(match set {
            Set::States => "states".to_owned(),
            Set::Local(local) => self.locals[local.index()].clone(),
            Set::And(operands) => match **operands {
                [_, Set::Guard(guard, value)] => {
                    let word = if value { "with" } else { "without" };
                    format!("{}_{word}_{}", operand(0)?, self.guards[guard].name)
                }
                _ => format!("{}_with_{}", operand(0)?, operand(1)?),
            },
            Set::Next(_) => format!("next_{}", operand(0)?),
            Set::Cpre(_) | Set::CpreSteps(_) => format!("cpre_{}", operand(0)?),
            Set::Nothing | Set::Guard(..) | Set::Or(_) | Set::Union(_) | Set::Ite(_) => {
                return None;
            }
        })
    }

    /// A name that says where `set` leads or, unless that is one variable, what it is for.
    fn after_use(&self, set: &Set, purpose: Use) -> String {
        let kind = if self.holds_steps(set) { "steps" } else { "states" };
        if let Set::And(operands) = set
            && let Set::Next(target) | Set::Cpre(target) = &operands[1]
            && let Set::Local(target) = **target
        {
            return format!("{kind}_into_{}", self.locals[target.index()]);
        }
        match purpose {
            Use::Local(local) => format!("{kind}_for_{}", self.locals[local.index()]),
            Use::Call(function) => format!("{kind}_for_{}", self.callees[function].name),
        }
    }

    fn holds_steps(&self, set: &Set) -> bool {
        match set {
            Set::Next(_) => true,
            Set::Cpre(_) | Set::CpreSteps(_) => false,
            Set::Local(local) => ["exit", "next_", "steps_"]
                .iter()
                .any(|start| self.locals[local.index()].starts_with(start)),
            _ => set.operands().iter().any(|operand| self.holds_steps(operand)),
        }
    }
}
