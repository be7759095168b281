//! One function of the plan as Rust, with real loops.
//!
//! It is laid out here rather than by a formatter, which cannot know that a union should have one
//! term on each line.
//!
//! Requires: names are identifiers, and comments hold no hidden character.

use super::rust::{WIDTH, comment};
use crate::plan::{
    Binding, Condition, Function, Local, MANY_ALIKE, Plan, Repeat, Set, Statement, Usage,
};
use crate::source::text::{indented, wrap};
use specc_runtime::internal::Extremum;

/// Statements stand in at most two loops and a `match`, and this much of a line is left for them
/// there.
const ROOM: usize = WIDTH - 5 * "    ".len();
/// A longer intersection has each operand on a line, which leaves room for the name of its result.
const LONGEST_INTERSECTION: usize = 76;

pub fn function(plan: &Plan, function: &Function) -> String {
    let writer = Writer { plan, function, usage: &function.usage(), element: None };
    let guards = if writer.usage.needs_guards { "guards" } else { "_guards" };
    let mut parameters = vec!["game: &Evaluator".to_owned(), format!("{guards}: &Guards")];
    for locals in &function.parameters {
        let pattern = group(locals.iter().map(|&local| writer.pattern(local)).collect());
        parameters.push(format!("{pattern}: {}", group_type(locals.len(), "&Set")));
    }
    let result_type = format!(") -> Result<{}> {{", group_type(function.results.len(), "Set"));
    let signature = list(&format!("fn {}(", function.name), parameters, &result_type, WIDTH);
    let results = group(function.results.iter().map(|&local| writer.name(local)).collect());
    format!(
        "{signature}\n{}\n{}\n}}\n",
        writer.body(&function.body),
        indented(&format!("Ok({results})"))
    )
}

/// `items` between `start` and `end`: on one line if they fit into `room`, and else on lines of
/// their own.
fn list(start: &str, items: Vec<String>, end: &str, room: usize) -> String {
    let flat = items.join(", ");
    let last_line = start.lines().last().unwrap_or_default();
    if last_line.len() + flat.len() + end.len() <= room && !flat.contains('\n') {
        return format!("{start}{flat}{end}");
    }
    let are_names = !flat.contains(['(', '[', ':']);
    let lines = if are_names { wrap(&flat, ROOM).join("\n") } else { items.join(",\n") };
    format!("{start}\n{},\n{end}", indented(&lines))
}

/// A single member as it is, or several as an array.
fn group(mut members: Vec<String>) -> String {
    if members.len() == 1 { members.remove(0) } else { list("[", members, "]", ROOM) }
}

fn group_type(members: usize, member: &str) -> String {
    if members == 1 { member.to_owned() } else { format!("[{member}; {members}]") }
}

/// `start` and then `set`, which goes below if it is a union or would not fit.
fn followed_by(start: &str, set: &str) -> String {
    match set.lines().next().map_or(0, str::len) {
        0 => format!("{start}{set}"),
        length if start.len() + length < ROOM => format!("{start} {set}"),
        _ => format!("{start}\n{}", indented(set)),
    }
}

/// The set in which one of many like calls differs from the others, as a loop over them names it.
#[derive(Clone)]
struct Element {
    set: Set,
    name: &'static str,
    /// Whether the loop asks for a symmetry before each call.
    is_mirrored: bool,
}

struct Writer<'a> {
    plan: &'a Plan,
    function: &'a Function,
    usage: &'a Usage,
    /// The element that varies, within a loop over similar calls.
    element: Option<Element>,
}

impl Writer<'_> {
    fn name(&self, local: Local) -> String {
        self.function.locals[local.index()].clone()
    }

    /// The pattern that declares `local`.
    fn pattern(&self, local: Local) -> String {
        let mutable = if self.usage.is_assigned[local.index()] { "mut " } else { "" };
        let unused = if self.usage.is_read[local.index()] { "" } else { "_" };
        format!("{mutable}{unused}{}", self.name(local))
    }

    /// An expression of the type `Set` or `&Set`, which moves no local.
    fn set(&self, set: &Set) -> String {
        match (&self.element, set) {
            (Some(element), _) if element.set == *set => return element.name.to_owned(),
            (Some(element), &Set::Guard(guard, value))
                if element.set == Set::Guard(guard, !value) =>
            {
                return format!("!{}", element.name);
            }
            _ => {}
        }
        let operand = |index: usize| self.set(&set.operands()[index]);
        match set {
            Set::Nothing => "game.no_states()".to_owned(),
            Set::States => "game.states()".to_owned(),
            Set::Local(local) => {
                let is_parameter = self.function.parameters.iter().any(|it| it.contains(local));
                format!("{}{}", if is_parameter { "" } else { "&" }, self.name(*local))
            }
            Set::Guard(guard, value) => {
                format!("{}guards.{}", if *value { "" } else { "!" }, self.plan.guards[*guard].name)
            }
            Set::And(operands) => {
                let [left, right] = operands.each_ref().map(|operand| match operand {
                    Set::Or(_) | Set::Union(_) => format!("({})", self.set(operand)),
                    _ => self.set(operand),
                });
                let length = left.len() + right.lines().next().map_or(0, str::len);
                format!(
                    "{left}{}& {right}",
                    if length > LONGEST_INTERSECTION { "\n    " } else { " " }
                )
            }
            Set::Or(_) => format!("{} | {}", operand(0), operand(1)),
            Set::Union(terms) => {
                let term = |term: &Set| self.set(term).trim().to_owned();
                let terms: Vec<String> = terms.iter().map(term).collect();
                format!("\n{}\n", indented(&format!("  {}", terms.join("\n| "))))
            }
            Set::Ite(_) => unreachable!("only the update of a variable chooses"),
            Set::Next(_) => format!("game.next({})", operand(0)),
            Set::Cpre(_) => format!("game.cpre({})", operand(0)),
            Set::CpreSteps(_) => format!("game.cpre_steps({})", operand(0)),
        }
    }

    /// A set without operands, as a `&Set`.
    fn reference(&self, set: &Set) -> String {
        let text = self.set(set);
        if text.starts_with('!') || text.starts_with("game.") { format!("&{text}") } else { text }
    }

    /// The statement that starts with `start` and ends with `set`, as a `Set`.
    fn assignment(&self, start: &str, set: &Set) -> String {
        let value = match set {
            Set::Local(_) | Set::Guard(_, true) => {
                format!("{}.clone()", self.set(set).trim_start_matches('&'))
            }
            _ => self.set(set),
        };
        followed_by(start, value.trim_end()) + ";"
    }

    /// A call of `method` on the function's variables.
    fn on_variables(&self, method: &str) -> String {
        let variables =
            self.function.variables.iter().map(|&variable| format!("&{}", self.name(variable)));
        list(&format!("{method}(&["), variables.collect(), "])?", ROOM - ".with_parts(2);".len())
    }

    fn report(&self, method: &str) -> String {
        self.on_variables(&format!("{}.{method}", self.function.fixpoint))
    }

    fn body(&self, body: &[Statement]) -> String {
        let is_shown = |it: &&Statement| self.element.is_none() || !it.is_comment();
        let lines = body.iter().filter(is_shown).map(|statement| self.statement(statement));
        indented(&lines.collect::<Vec<_>>().join("\n"))
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Comment(text) => {
                comment("//", &wrap(text, ROOM - "    ".len()).join("\n")).trim_end().to_owned()
            }
            Statement::Let(local, set) => {
                self.assignment(&format!("let {} =", self.pattern(*local)), set)
            }
            Statement::Assign(local, set) => self.update(*local, set),
            Statement::Call { function, arguments, results, binding, mirrored } => {
                let results = match binding {
                    Binding::Let => format!(
                        "let {}",
                        group(results.iter().map(|&it| self.pattern(it)).collect())
                    ),
                    Binding::Assign => group(results.iter().map(|&it| self.name(it)).collect()),
                };
                let call = self.call(&self.plan.functions[*function], arguments, &results);
                let goal = match &self.element {
                    Some(element) => element.is_mirrored.then(|| "turn - 1".to_owned()),
                    None => mirrored.map(|goal| goal.to_string()),
                };
                let Some(goal) = goal else { return call };
                format!("if !game.mirror({goal}, &mut {results})? {{\n{}\n}}", indented(&call))
            }
            Statement::Start { extremum, parts } => {
                let start =
                    if *extremum == Extremum::Greatest { "game.greatest" } else { "game.least" };
                let parts =
                    if *parts == 1 { String::new() } else { format!(".with_parts({parts})") };
                format!("let mut {} = {}{parts};", self.function.fixpoint, self.on_variables(start))
            }
            Statement::Report => self.report("update") + ";",
            Statement::Loop(body) => format!("loop {{\n{}\n}}", self.body(body)),
            Statement::Turn(parts) => {
                let arms = indented(&self.arms(parts).join("\n"));
                format!("match {}.turn() {{\n{arms}\n}}", self.function.fixpoint)
            }
            Statement::BreakIf(conditions) => {
                let conditions: Vec<String> =
                    conditions.iter().map(|&condition| self.condition(condition)).collect();
                format!("if {} {{\n    break;\n}}", conditions.join(" || "))
            }
        }
    }

    fn update(&self, local: Local, set: &Set) -> String {
        let name = self.name(local);
        match (set, set.operands()) {
            (Set::Ite(_), [forced, _, won]) => {
                let start = format!("{name}.keep_either({},", self.set(won));
                followed_by(&start, &self.set(forced)) + ");"
            }
            (Set::And(_) | Set::Or(_), [first, second]) if *first == Set::Local(local) => {
                let operator = if matches!(set, Set::And(_)) { "&=" } else { "|=" };
                followed_by(&format!("{name} {operator}"), self.set(second).trim_end()) + ";"
            }
            _ => self.assignment(&format!("{name} ="), set),
        }
    }

    /// A call, after a `let` for each argument that takes an operation, such as `y_open`.
    fn call(&self, callee: &Function, arguments: &[Vec<Set>], results: &str) -> String {
        let (mut lines, mut items) = (Vec::new(), vec!["game".to_owned(), "guards".to_owned()]);
        for (sets, parameters) in arguments.iter().zip(&callee.parameters) {
            let mut references = Vec::new();
            for (set, parameter) in sets.iter().zip(parameters) {
                if set.operands().is_empty() {
                    references.push(self.reference(set));
                    continue;
                }
                let (_, letter) = callee.fixpoint.split_once('_').expect("as in `mu_y`");
                let name = format!("{letter}_{}", callee.locals[parameter.index()]);
                lines.push(self.assignment(&format!("let {name} ="), set));
                references.push(format!("&{name}"));
            }
            items.push(group(references));
        }
        lines.push(list(&format!("{results} = {}(", callee.name), items, ")?;", ROOM));
        lines.join("\n")
    }

    /// The arms for the `parts` of a loop. Many neighbours that read the same but for one set share
    /// an arm, which takes that set from a list.
    fn arms(&self, parts: &[Vec<Statement>]) -> Vec<String> {
        let is_mirrored = (parts.iter().flatten())
            .any(|statement| matches!(statement, Statement::Call { mirrored: Some(_), .. }));
        let shared = |part: &[Statement]| {
            let element = self.element_of(part, is_mirrored)?;
            Some((Writer { element: Some(element.clone()), ..*self }.body(part), element))
        };
        let turns: Vec<_> = parts.iter().map(|part| shared(part)).enumerate().collect();
        let mut arms = Vec::new();
        for run in turns
            .chunk_by(|(_, a), (_, b)| a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| a.0 == b.0))
        {
            let (first, last) = (run[0].0, run[run.len() - 1].0);
            let Some((body, Element { name, .. })) =
                run[0].1.as_ref().filter(|_| run.len() >= MANY_ALIKE)
            else {
                for &(turn, _) in run {
                    let pattern = if turn + 1 < parts.len() { &turn.to_string() } else { "_" };
                    arms.push(format!("{pattern} => {{\n{}\n}}", self.body(&parts[turn])));
                }
                continue;
            };
            let mut rows = Vec::new();
            for (turn, shared) in run {
                let comments = parts[*turn].iter().filter(|statement| statement.is_comment());
                rows.extend(comments.map(|statement| self.statement(statement)));
                rows.extend(shared.iter().map(|(_, element)| self.reference(&element.set) + ","));
            }
            let rows = indented(&rows.join("\n"));
            let choice =
                format!("let {name}s = [\n{rows}\n];\nlet {name} = {name}s[turn - {first}];");
            let range = if last + 1 < parts.len() { &format!(" @ {first}..={last}") } else { "" };
            arms.push(format!("turn{range} => {{\n{}\n{body}\n}}", indented(&choice)));
        }
        arms
    }

    /// The guard that ends the call in `part`, or else the states in which that call may go on.
    fn element_of(&self, part: &[Statement], is_mirrored: bool) -> Option<Element> {
        let Statement::Call { arguments, .. } = part.iter().find(|it| !it.is_comment())? else {
            return None;
        };
        let open = &arguments[1][0];
        let (set, name) = match (open, open.operands()) {
            (Set::And(_), &[_, Set::Guard(guard, value)]) => (Set::Guard(guard, !value), "goal"),
            (Set::Local(local), _) if !self.usage.is_assigned[local.index()] => {
                (open.clone(), "wait")
            }
            _ => return None,
        };
        Some(Element { set, name, is_mirrored })
    }

    fn condition(&self, condition: Condition) -> String {
        match condition {
            Condition::Unchanged => format!("!{}", self.report("update")),
            Condition::Stable(Repeat::Idempotent) => self.report("is_settled"),
            Condition::Stable(Repeat::MayChange) => self.report("is_stable"),
            Condition::Lost(variable) => format!("game.is_lost(&{})?", self.name(variable)),
            Condition::Won(variable) => format!("game.is_won(&{})?", self.name(variable)),
        }
    }
}
