//! Lowers a plan to the instructions that the runtime interprets.

use super::{Condition, Function, Plan, Repeat, Set, Statement};
use specc_runtime::internal::{Extremum, Op, Program};

pub fn assemble(plan: &Plan) -> Program {
    let order = plan.reading_order();
    let mut numbers = vec![0; plan.functions.len()];
    order.iter().enumerate().for_each(|(number, &index)| numbers[index] = number);
    let assembled = |&index: &usize| {
        let function = &plan.functions[index];
        let code = vec![(Op::Locals, function.locals.len())];
        let mut assembler = Assembler { function, numbers: &numbers, code, breaks: Vec::new() };
        let parameters = function.parameters.iter().flatten().rev();
        assembler.code.extend(parameters.map(|local| (Op::Store, local.index())));
        assembler.body(&function.body);
        assembler.code.extend(function.results.iter().map(|local| (Op::Load, local.index())));
        assembler.code
    };
    Program(order.iter().map(assembled).collect())
}

struct Assembler<'a> {
    function: &'a Function,
    /// The index in the program of each function of the plan.
    numbers: &'a [usize],
    code: Vec<(Op, usize)>,
    /// The jumps out of the innermost loop.
    breaks: Vec<usize>,
}

impl Assembler<'_> {
    /// Adds a jump whose target is not known yet, and returns its index.
    fn jump(&mut self) -> usize {
        self.code.push((Op::Jump, 0));
        self.code.len() - 1
    }

    /// Makes `jumps` lead to the next instruction.
    fn land(&mut self, jumps: impl IntoIterator<Item = usize>) {
        jumps.into_iter().for_each(|jump| self.code[jump].1 = self.code.len());
    }

    fn set(&mut self, set: &Set) {
        set.operands().iter().for_each(|operand| self.set(operand));
        self.code.push(match set {
            Set::Nothing | Set::Or(_) | Set::Union(_) => (Op::Union, set.operands().len()),
            Set::States => (Op::States, 0),
            Set::Local(local) => (Op::Load, local.index()),
            Set::Guard(guard, _) => (Op::Guard, *guard),
            Set::And(_) => (Op::And, 0),
            Set::Ite(_) => (Op::KeepEither, 0),
            Set::Next(_) => (Op::Next, 0),
            Set::Cpre(_) => (Op::Cpre, 0),
            Set::CpreSteps(_) => (Op::CpreSteps, 0),
        });
        if matches!(set, Set::Guard(_, false)) {
            self.code.push((Op::Not, 0));
        }
    }

    fn body(&mut self, body: &[Statement]) {
        body.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Comment(_) => {}
            Statement::Let(local, set) | Statement::Assign(local, set) => {
                self.set(set);
                self.code.push((Op::Store, local.index()));
            }
            Statement::Call { function, arguments, results, mirrored, .. } => {
                let bypass = mirrored.map(|goal| {
                    self.code.push((Op::IsMirrored, goal));
                    self.jump()
                });
                arguments.iter().flatten().for_each(|set| self.set(set));
                self.code.push((Op::Call, self.numbers[*function]));
                self.code.extend(results.iter().rev().map(|local| (Op::Store, local.index())));
                self.land(bypass);
            }
            Statement::Start { extremum, parts } => {
                let variables = self.function.variables.iter();
                self.code.extend(variables.map(|local| (Op::Variable, local.index())));
                let start = if *extremum == Extremum::Least { Op::Least } else { Op::Greatest };
                self.code.push((start, *parts));
            }
            Statement::Report => self.code.push((Op::Report, 0)),
            Statement::Loop(body) => {
                let (start, outer_breaks) = (self.code.len(), std::mem::take(&mut self.breaks));
                self.body(body);
                self.code.push((Op::Jump, start));
                let breaks = std::mem::replace(&mut self.breaks, outer_breaks);
                self.land(breaks);
            }
            Statement::Turn(parts) => {
                self.code.push((Op::Turn, 0));
                let entries: Vec<usize> = parts.iter().map(|_| self.jump()).collect();
                let mut exits = Vec::new();
                for (entry, part) in entries.into_iter().zip(parts) {
                    self.land([entry]);
                    self.body(part);
                    exits.push(self.jump());
                }
                self.land(exits);
            }
            Statement::BreakIf(conditions) => {
                for condition in conditions {
                    self.code.push(match condition {
                        Condition::Unchanged => (Op::IsUnchanged, 0),
                        Condition::Stable(Repeat::MayChange) => (Op::IsStable, 0),
                        Condition::Stable(Repeat::Idempotent) => (Op::IsSettled, 0),
                        Condition::Lost(variable) => (Op::IsLost, variable.index()),
                        Condition::Won(variable) => (Op::IsWon, variable.index()),
                    });
                    let jump = self.jump();
                    self.breaks.push(jump);
                }
            }
        }
    }
}
