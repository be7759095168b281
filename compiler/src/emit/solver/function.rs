//! One function of the plan as Rust, with real loops.
//!
//! It is laid out here rather than by a formatter, which cannot know that a union should have one
//! term on each line.
//!
//! Requires: names are identifiers, and comments hold no hidden character.

use super::rust::{WIDTH, comment};
use crate::plan::{Binding, Condition, Function, Local, Plan, Repeat, Set, Statement, Usage};
use crate::source::text::{indented, wrap};
use specc_runtime::internal::Extremum;

/// Statements stand in at most two loops and a `match`, and this much of a line is left for them
/// there.
const ROOM: usize = WIDTH - 5 * "    ".len();

pub fn function(plan: &Plan, function: &Function) -> String {
    let writer = Writer { plan, function, usage: function.usage() };
    let guards = if writer.usage.needs_guards { "guards" } else { "_guards" };
    let mut parameters = vec!["game: &Game".to_owned(), format!("{guards}: &Guards")];
    for locals in &function.parameters {
        let pattern = group(locals.iter().map(|&local| writer.pattern(local)).collect());
        parameters.push(format!("{pattern}: {}", group_type(locals.len(), "&Bdd")));
    }
    let result_type = format!(") -> Result<{}> {{", group_type(function.results.len(), "Bdd"));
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

/// One thing as it is, and several as an array.
fn group(mut members: Vec<String>) -> String {
    if members.len() == 1 { members.remove(0) } else { list("[", members, "]", ROOM) }
}

fn group_type(members: usize, member: &str) -> String {
    if members == 1 { member.to_owned() } else { format!("[{member}; {members}]") }
}

struct Writer<'a> {
    plan: &'a Plan,
    function: &'a Function,
    usage: Usage,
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

    /// The set, as something to call a method on.
    fn place(&self, set: &Set) -> String {
        let operands = set.operands();
        let call = |receiver: &str, method: &str, arguments: &[Set]| {
            let arguments: Vec<String> =
                arguments.iter().map(|argument| self.reference(argument)).collect();
            format!("{receiver}.{method}({})?", arguments.join(", "))
        };
        let method = |method: &str| call(&self.place(&operands[0]), method, &operands[1..]);
        match set {
            Set::Nothing => "game.no_states()".to_owned(),
            Set::States => "game.states()".to_owned(),
            Set::Local(local) => self.name(*local),
            Set::Guard(guard) => format!("guards.{}", self.plan.guards[*guard].name),
            Set::And(_) => method("and"),
            Set::Or(_) => method("or"),
            Set::Without(_) => method("without"),
            Set::Ite(_) => method("ite"),
            Set::Union(terms) => {
                let terms: Vec<String> = terms.iter().map(|term| self.reference(term)).collect();
                format!("game.union(&[\n{},\n])?", indented(&terms.join(",\n")))
            }
            Set::Next(_) => call("game", "next", operands),
            Set::Cpre(_) => call("game", "cpre", operands),
            Set::CpreSteps(_) => call("game", "cpre_steps", operands),
        }
    }

    fn reference(&self, set: &Set) -> String {
        let is_parameter =
            |local| self.function.parameters.iter().any(|group| group.contains(local));
        let borrow = if matches!(set, Set::Local(local) if is_parameter(local)) { "" } else { "&" };
        format!("{borrow}{}", self.place(set))
    }

    fn value(&self, set: &Set) -> String {
        let clone = if matches!(set, Set::Local(_) | Set::Guard(_)) { ".clone()" } else { "" };
        format!("{}{clone}", self.place(set))
    }

    /// A call of `method` on the function's variables.
    fn on_variables(&self, method: &str) -> String {
        let variables =
            self.function.variables.iter().map(|&variable| format!("&{}", self.name(variable)));
        list(&format!("{method}(&["), variables.collect(), "])", ROOM)
    }

    fn report(&self, method: &str) -> String {
        self.on_variables(&format!("{}.{method}", self.function.fixpoint))
    }

    fn body(&self, body: &[Statement]) -> String {
        indented(
            &body.iter().map(|statement| self.statement(statement)).collect::<Vec<_>>().join("\n"),
        )
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Comment(text) => {
                comment("//", &wrap(text, ROOM).join("\n")).trim_end().to_owned()
            }
            Statement::Let(local, set) => {
                format!("let {} = {};", self.pattern(*local), self.value(set))
            }
            Statement::Assign(local, set) => {
                format!("{} = {};", self.name(*local), self.value(set))
            }
            Statement::Call { function, arguments, results, binding, mirrored } => {
                let results = match binding {
                    Binding::Let => format!(
                        "let {}",
                        group(results.iter().map(|&it| self.pattern(it)).collect())
                    ),
                    Binding::Assign => group(results.iter().map(|&it| self.name(it)).collect()),
                };
                let mut items = vec!["game".to_owned(), "guards".to_owned()];
                for sets in arguments {
                    items.push(group(sets.iter().map(|set| self.reference(set)).collect()));
                }
                let start = format!("{results} = {}(", self.plan.functions[*function].name);
                let call = list(&start, items, ")?;", ROOM);
                match mirrored {
                    Some(goal) => {
                        let test = format!("!game.mirror({goal}, &mut {results})?");
                        format!("if {test} {{\n{}\n}}", indented(&call))
                    }
                    None => call,
                }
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
                let arm = |(turn, part): (usize, &Vec<Statement>)| {
                    let turn = if turn + 1 < parts.len() { &turn.to_string() } else { "_" };
                    indented(&format!("{turn} => {{\n{}\n}}", self.body(part)))
                };
                let arms: Vec<String> = parts.iter().enumerate().map(arm).collect();
                format!("match {}.turn() {{\n{}\n}}", self.function.fixpoint, arms.join("\n"))
            }
            Statement::BreakIf(conditions) => {
                let conditions: Vec<String> =
                    conditions.iter().map(|&condition| self.condition(condition)).collect();
                format!("if {} {{\n    break;\n}}", conditions.join(" || "))
            }
        }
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
