//! The plan as pseudocode, in the notation of the formula. `[p]` is the set in which the guard `p`
//! holds.

use super::{Condition, Function, Local, Plan, Repeat, Set, Statement};
use crate::source::text::{counted, indented, wrap};
use specc_runtime::internal::Extremum;
use std::fmt;

/// A call with longer arguments has one on each line, so that it fits a terminal with its name and
/// indentation.
const LONGEST_ARGUMENTS: usize = 60;
/// Prose is wrapped at the width of terms in the formula.
const TEXT_WIDTH: usize = 96;

struct Printer<'a> {
    plan: &'a Plan,
    function: &'a Function,
}

impl Printer<'_> {
    fn names(&self, locals: &[Local]) -> String {
        locals
            .iter()
            .map(|&local| &self.function.locals[local.index()][..])
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn set(&self, set: &Set) -> String {
        // `&` binds tighter than `|`, as in a specification.
        let operand = |index: usize| match &set.operands()[index] {
            loose @ (Set::Or(_) | Set::Union(_) | Set::Ite(_)) => format!("({})", self.set(loose)),
            tight => self.set(tight),
        };
        match set {
            Set::Nothing => "FALSE".to_owned(),
            Set::States => "states".to_owned(),
            Set::Local(local) => self.names(&[*local]),
            Set::Guard(guard, value) => {
                let (guard, sign) = (&self.plan.guards[*guard], if *value { "" } else { "!" });
                format!("{sign}[{}]", if guard.is_short { &guard.words } else { &guard.name })
            }
            Set::And(_) => format!("{} & {}", operand(0), operand(1)),
            Set::Or(_) => format!("{} | {}", operand(0), operand(1)),
            Set::Union(terms) => {
                let terms: Vec<String> =
                    terms.iter().map(|term| format!("| {}", self.set(term))).collect();
                format!("\n{}\n", indented(&terms.join("\n")))
            }
            Set::Ite(_) => format!("{} | {} & {}", operand(2), operand(1), operand(0)),
            Set::Next(_) => format!("{}'", operand(0)),
            Set::Cpre(_) => format!("cpre({}')", operand(0)),
            Set::CpreSteps(steps) => format!("cpre({})", self.set(steps)),
        }
    }

    /// A set that no bracket surrounds yet.
    fn whole(&self, set: &Set) -> String {
        if matches!(set, Set::Union(_)) { format!("({})", self.set(set)) } else { self.set(set) }
    }

    fn condition(&self, condition: Condition) -> String {
        match condition {
            Condition::Unchanged => "unchanged".to_owned(),
            Condition::Stable(Repeat::Idempotent) => "settled".to_owned(),
            Condition::Stable(Repeat::MayChange) => "stable".to_owned(),
            Condition::Lost(variable) => format!("{} loses the start", self.names(&[variable])),
            Condition::Won(variable) => format!("{} wins the start", self.names(&[variable])),
        }
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Comment(text) => format!("# {}", wrap(text, TEXT_WIDTH).join("\n# ")),
            Statement::Let(local, set) | Statement::Assign(local, set) => {
                format!("{} := {}", self.names(&[*local]), self.whole(set))
            }
            Statement::Call { function, arguments, results, mirrored, .. } => {
                let arguments: Vec<String> =
                    arguments.iter().flatten().map(|set| self.whole(set)).collect();
                let mut list = arguments.join(", ");
                if list.len() > LONGEST_ARGUMENTS || list.contains('\n') {
                    list = format!("\n{},\n", indented(&arguments.join(",\n")));
                }
                format!(
                    "{} := {}({list}){}",
                    self.names(results),
                    self.plan.functions[*function].name,
                    if mirrored.is_some() {
                        " unless a symmetry gives it from an earlier goal"
                    } else {
                        ""
                    }
                )
            }
            Statement::Start { extremum, parts } => {
                let sign = if *extremum == Extremum::Greatest { 'ν' } else { 'μ' };
                let parts = if *parts == 1 {
                    String::new()
                } else {
                    format!(" in {}", counted(*parts, "part"))
                };
                format!("solve {sign} {}{parts}", self.names(&self.function.variables))
            }
            Statement::Report => "report".to_owned(),
            Statement::Loop(body) => format!("loop\n{}", self.body(body)),
            Statement::Turn(parts) => {
                let part = |(turn, part): (usize, &Vec<Statement>)| {
                    format!("on turn {turn}\n{}", self.body(part))
                };
                parts.iter().enumerate().map(part).collect::<Vec<_>>().join("\n")
            }
            Statement::BreakIf(conditions) => {
                let conditions: Vec<String> =
                    conditions.iter().map(|&condition| self.condition(condition)).collect();
                format!("break if {}", conditions.join(" or "))
            }
        }
    }

    fn body(&self, body: &[Statement]) -> String {
        indented(
            &body.iter().map(|statement| self.statement(statement)).collect::<Vec<_>>().join("\n"),
        )
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, index) in self.reading_order().into_iter().enumerate() {
            let function = &self.functions[index];
            let printer = Printer { plan: self, function };
            if number > 0 {
                writeln!(f)?;
            }
            writeln!(f, "{}({})", function.name, printer.names(&function.parameters.concat()))?;
            writeln!(f, "{}", printer.body(&function.body))?;
            writeln!(f, "    return {}", printer.names(&function.results))?;
        }
        for guard in self.guards.iter().filter(|guard| !guard.is_short) {
            writeln!(
                f,
                "\n[{}] is\n{}",
                guard.name,
                indented(&wrap(&guard.words, TEXT_WIDTH).join("\n"))
            )?;
        }
        Ok(())
    }
}
