//! Runs a plan in process, statement by statement.

use super::{Condition, Local, Plan, Repeat, Set, Statement};
use specc_runtime::Result;
use specc_runtime::internal::{Bdd, Fixpoint, Game};
use std::ops::ControlFlow;

const STARTED: &str = "a fixpoint starts before its loop";

impl Plan {
    pub fn winning_states(&self, game: &Game) -> Result<Bdd> {
        Ok(self.call(game, self.functions.len() - 1, Vec::new())?.remove(0))
    }

    fn call(&self, game: &Game, function: usize, arguments: Vec<Bdd>) -> Result<Vec<Bdd>> {
        let function = &self.functions[function];
        let mut sets = vec![game.no_states(); function.locals.len()];
        for (&parameter, argument) in function.parameters.iter().flatten().zip(arguments) {
            sets[parameter.index()] = argument;
        }
        let mut frame =
            Frame { plan: self, game, sets, variables: &function.variables, fixpoint: None };
        let flow = frame.run(&function.body)?;
        debug_assert!(flow.is_continue(), "only loops are left early");
        Ok(function.results.iter().map(|&result| frame.sets[result.index()].clone()).collect())
    }
}

struct Frame<'a> {
    plan: &'a Plan,
    game: &'a Game<'a>,
    sets: Vec<Bdd>,
    variables: &'a [Local],
    fixpoint: Option<Fixpoint<'a>>,
}

impl<'a> Frame<'a> {
    fn run(&mut self, statements: &[Statement]) -> Result<ControlFlow<()>> {
        for statement in statements {
            match statement {
                Statement::Comment(_) => {}
                Statement::Let(local, set) | Statement::Assign(local, set) => {
                    self.sets[local.index()] = self.evaluate(set)?
                }
                Statement::Call { function, arguments, results, mirrored, .. } => {
                    if let Some(goal) = *mirrored
                        && self.game.mirror(goal, &mut self.sets[results[0].index()])?
                    {
                        continue;
                    }
                    let arguments = arguments
                        .iter()
                        .flatten()
                        .map(|set| self.evaluate(set))
                        .collect::<Result<_>>()?;
                    for (&result, value) in
                        results.iter().zip(self.plan.call(self.game, *function, arguments)?)
                    {
                        self.sets[result.index()] = value;
                    }
                }
                Statement::Start { extremum, parts } => {
                    self.fixpoint = Some(
                        self.game
                            .fixpoint(*extremum, &values(&self.sets, self.variables))
                            .with_parts(*parts),
                    );
                }
                Statement::Report => drop(self.report(Fixpoint::update)),
                Statement::Loop(body) => while self.run(body)?.is_continue() {},
                Statement::Turn(parts) => {
                    let turn = self.fixpoint.as_mut().expect(STARTED).turn();
                    if self.run(&parts[turn])?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                Statement::BreakIf(conditions) => {
                    for condition in conditions {
                        if self.holds(condition)? {
                            return Ok(ControlFlow::Break(()));
                        }
                    }
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn holds(&mut self, condition: &Condition) -> Result<bool> {
        match condition {
            Condition::Unchanged => Ok(!self.report(Fixpoint::update)),
            Condition::Stable(Repeat::MayChange) => Ok(self.report(Fixpoint::is_stable)),
            Condition::Stable(Repeat::Idempotent) => Ok(self.report(Fixpoint::is_settled)),
            Condition::Lost(variable) => self.game.is_lost(&self.sets[variable.index()]),
            Condition::Won(variable) => self.game.is_won(&self.sets[variable.index()]),
        }
    }

    fn report(&mut self, tell: fn(&mut Fixpoint<'a>, &[&Bdd]) -> bool) -> bool {
        tell(self.fixpoint.as_mut().expect(STARTED), &values(&self.sets, self.variables))
    }

    fn evaluate(&self, set: &Set) -> Result<Bdd> {
        let operand = |index: usize| self.evaluate(&set.operands()[index]);
        match set {
            Set::Nothing => Ok(self.game.no_states()),
            Set::States => Ok(self.game.states()),
            Set::Local(local) => Ok(self.sets[local.index()].clone()),
            Set::Guard(guard) => Ok(self.game.guard(*guard)),
            Set::And(_) => operand(0)?.and(&operand(1)?),
            Set::Or(_) => operand(0)?.or(&operand(1)?),
            Set::Union(terms) => {
                let terms =
                    terms.iter().map(|term| self.evaluate(term)).collect::<Result<Vec<_>>>()?;
                self.game.union(&terms.iter().collect::<Vec<_>>())
            }
            Set::Without(_) => operand(0)?.without(&operand(1)?),
            Set::Ite(_) => operand(0)?.ite(&operand(1)?, &operand(2)?),
            Set::Next(_) => self.game.next(&operand(0)?),
            Set::Cpre(_) => self.game.cpre(&operand(0)?),
            Set::CpreSteps(_) => self.game.cpre_steps(&operand(0)?),
        }
    }
}

fn values<'a>(sets: &'a [Bdd], variables: &[Local]) -> Vec<&'a Bdd> {
    variables.iter().map(|&variable| &sets[variable.index()]).collect()
}
