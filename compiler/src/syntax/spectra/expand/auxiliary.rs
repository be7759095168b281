//! Monitors, counters and patterns. Their variables are the system's, and so are the initial and
//! step rules that define them, even where an assumption gave rise to them.

use super::super::ast::{Change, Counter, Item, Name, Node, PastBound, Pattern, When};
use super::super::game::Rule;
use super::constraints::{Origin, check_reads};
use super::names::check_arguments;
use super::surprises::Surprise;
use super::value::{FullType, Scalar, Shape, Value};
use super::{Expander, Result, Scope};
use crate::source::{Diagnostic, Span};
use crate::syntax::interval::Interval;
use crate::syntax::terms::{Term, TermId};
use crate::syntax::{Binary, Role, Tree, Unary};
use rustc_hash::FxHashSet;
use specc_runtime::internal::{Player, Timing};

impl<'a> Expander<'a> {
    /// Adds the rules of `entity`, whose variable is `variable`.
    pub(super) fn monitor_or_counter(
        &mut self,
        entity: usize,
        variable: &Value<'a>,
        tree: &mut Tree,
    ) {
        let declaration = self.names.declaration(entity);
        match (&declaration.item, &variable.shape) {
            (Item::Monitor(_, lines), _) => {
                for line in lines {
                    self.attempt(tree, line.span, |expander| {
                        expander.defining(|expander| {
                            expander.line(line, &Origin::of_system(line.span), &mut Scope::of(0))
                        })
                    });
                }
            }
            (Item::Counter(counter), &Shape::Integer(now)) => {
                let head = declaration.name.span.to(counter.range.span);
                self.attempt(tree, head, |expander| {
                    expander.defining(|expander| expander.counter(counter, now, head))
                });
            }
            _ => unreachable!("nothing else has rules of its own"),
        }
    }

    /// Runs `job`, which adds rules that define auxiliary variables. A Moore machine sets those
    /// before it sees the inputs of the same step, so it would lose by a rule that ties the two.
    fn defining(&mut self, job: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let first = self.game.rules.len();
        job(self)?;
        if self.reading.timing != Some(Timing::Moore) {
            return Ok(());
        }
        for index in first..self.game.rules.len() {
            let Rule { section, term, span, .. } = self.game.rules[index];
            if section.role != Role::Liveness && self.breaks_moore_timing(term, span)? {
                let message = "under `--moore`, a monitor, counter or pattern cannot follow an \
                               input of the same step";
                let help = "its variable is an output, and so is set before that input; \
                            let it follow a step later, as in `G next(m) <-> a`";
                return Err(Diagnostic::error(message).at(span, "").help(help));
            }
        }
        Ok(())
    }

    /// Whether `rule` reads an auxiliary variable, and none in a later step than its last input.
    fn breaks_moore_timing(&mut self, rule: TermId, span: Span) -> Result<bool> {
        let (mut last_auxiliary, mut last_input) = (None, None);
        let (mut pending, mut seen) = (vec![(rule, 0i64)], FxHashSet::default());
        while let Some((id, step)) = pending.pop() {
            // What lies before the current step is known.
            if step < 0 || !seen.insert((id, step)) {
                continue;
            }
            self.game.terms.spend(1, span)?;
            match self.game.terms.get(id) {
                Term::Variable(variable) if variable.index() >= self.declared => {
                    last_auxiliary = last_auxiliary.max(Some(step));
                }
                Term::Variable(variable)
                    if self.game.variables[variable.index()].owner == Player::Environment =>
                {
                    last_input = last_input.max(Some(step));
                }
                Term::Unary(Unary::Prime, operand) => pending.push((operand, step + 1)),
                Term::Unary(Unary::Previously, operand) => pending.push((operand, step - 1)),
                term => pending.extend(term.operands().map(|operand| (operand, step))),
            }
        }
        Ok(last_auxiliary.is_some() && last_input >= last_auxiliary)
    }

    /// No change has priority: conditions that hold together must agree on the next value.
    fn counter(&mut self, counter: &Counter<'a>, now: TermId, head: Span) -> Result<()> {
        if let Some(initial) = &counter.initial {
            let term = self.condition(initial, When::Initially)?;
            self.add_rule(Role::Init, term, &Origin::of_system(initial.span));
        } else {
            self.surprises.push((Surprise::FreeStart, head));
        }
        let Interval { low, high } = self.game.terms.interval(now);
        let (low, high, next) = (low as i64, high as i64, self.game.terms.prime(now));
        let mut conditions = Vec::new();
        for (change, condition, span) in &counter.changes {
            let condition = self.condition(condition, When::EachStep)?;
            conditions.push(condition);
            self.game.terms.at(*span);
            let effect = match change {
                Change::Increment => self.count(now, Binary::Add, [high, low], counter.overflow),
                Change::Decrement => {
                    self.count(now, Binary::Subtract, [low, high], counter.underflow)
                }
                Change::Reset => self.game.terms.compare(Binary::Equal, next, low),
            };
            let rule = self.game.terms.binary(Binary::Implies, condition, effect);
            self.add_rule(Role::Trans, rule, &Origin::of_system(*span));
        }

        let terms = &mut self.game.terms;
        terms.at(head);
        let (changes, stays) =
            (terms.join(Binary::Or, conditions), terms.binary(Binary::Equal, next, now));
        let rule = terms.binary(Binary::Or, changes, stays);
        self.add_rule(Role::Trans, rule, &Origin::of_system(head));
        Ok(())
    }

    fn condition(&mut self, node: &Node<'a>, when: When) -> Result<TermId> {
        let (term, reads) = self.boolean(node, &mut Scope::of(0))?;
        check_reads(reads, when, Player::System).map(|()| term)
    }

    /// That a counter takes one step in the direction of `bound`, and away from `opposite`.
    fn count(
        &mut self,
        now: TermId,
        direction: Binary,
        [bound, opposite]: [i64; 2],
        past_bound: Option<PastBound>,
    ) -> TermId {
        let terms = &mut self.game.terms;
        let (next, one) = (terms.prime(now), terms.number(1));
        let moved = terms.binary(direction, now, one);
        let steps = terms.binary(Binary::Equal, next, moved);
        let target = match past_bound.unwrap_or(PastBound::NoMove) {
            PastBound::NoMove => return steps,
            PastBound::Keep => bound,
            PastBound::Modulo => opposite,
        };
        let is_at_bound = terms.compare(Binary::Equal, now, bound);
        let lands = terms.compare(Binary::Equal, next, target);
        let jumps = terms.binary(Binary::And, is_at_bound, lands);
        terms.binary(Binary::Or, steps, jumps)
    }

    /// Gives a call of `pattern`, which is `entity`, variables of its own. Only its goals bind the
    /// caller's player.
    pub(super) fn pattern(
        &mut self,
        entity: usize,
        pattern: &Pattern<'a>,
        name: Name<'a>,
        arguments: &[Node<'a>],
        origin: &Origin,
        scope: &mut Scope<'a>,
    ) -> Result<()> {
        let declared = self.names.declaration(entity).name;
        check_arguments(name, arguments.len(), declared, pattern.parameters.len())?;
        let mut inner = Scope { is_pattern: true, ..self.names.scope(entity) };
        for (parameter, argument) in pattern.parameters.iter().zip(arguments) {
            inner.locals.push((parameter.text, self.evaluate(argument, scope)?));
        }
        for variable in &pattern.variables {
            let preferred = format!("{}_{}", self.stem(origin, name.text), variable.name.text);
            let kind = self.full_type(&variable.kind, &preferred, &mut inner)?;
            let value = self.declare_auxiliary(&preferred, &kind, origin.span)?;
            inner.locals.push((variable.name.text, value));
        }
        let auxiliary = origin.auxiliary();
        for line in &pattern.lines {
            let is_goal = line.when == Some(When::InfinitelyOften);
            let origin = if is_goal { origin } else { &auxiliary };
            self.defining(|expander| expander.line(line, origin, &mut inner))?;
        }
        Ok(())
    }

    /// `PREV step`, where `step` has a `next`. A latch cannot follow that.
    pub(super) fn delay(&mut self, step: TermId, span: Span) -> Result<TermId> {
        // The variable is an output, which a Moore machine would have to set before the step.
        if self.reading.timing == Some(Timing::Moore) {
            return Err(Diagnostic::error("`PREV` around a `next` cannot be read under `--moore`")
                .at(span, "")
                .help("move `PREV` inwards: `PREV(a & next(b))` is `PREV(a) & b`"));
        }
        if let Some(&known) = self.delays.get(&step) {
            return Ok(known);
        }
        let origin = Origin::of_system(span);
        let kind = FullType { scalar: Scalar::Boolean, sizes: Vec::new() };
        let Shape::Boolean(held) =
            self.declare_auxiliary(&self.stem(&origin, "prev"), &kind, span)?.shape
        else {
            unreachable!("it was declared a Boolean")
        };
        let terms = &mut self.game.terms;
        let (starts_false, next) = (terms.not(held), terms.prime(held));
        let follows = terms.binary(Binary::Iff, next, step);
        self.add_rule(Role::Init, starts_false, &origin);
        self.add_rule(Role::Trans, follows, &origin);
        self.delays.insert(step, held);
        Ok(held)
    }
}
