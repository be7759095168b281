//! Turns `asm`, `gar` and the lines of monitors into rules.

use super::super::ast::{Body, Constraint, Item, Kind, Line, Node, Typed, When};
use super::super::game::Rule;
use super::names::Namespace;
use super::surprises::Surprise;
use super::value::Reads;
use super::{Expander, Result, Scope};
use crate::source::{Diagnostic, Span};
use crate::syntax::terms::TermId;
use crate::syntax::{Binary, Role, Section, Title};
use specc_runtime::internal::Player;

/// The text that rules are cited as, and the player whom they bind.
#[derive(Clone)]
pub struct Origin {
    pub player: Player,
    pub span: Span,
    pub title: Title,
}

impl Origin {
    pub fn of_system(span: Span) -> Origin {
        Origin { player: Player::System, span, title: Title::default() }
    }

    /// For the rules that define its auxiliary variables, which always bind the system.
    pub fn auxiliary(&self) -> Origin {
        Origin { player: Player::System, ..self.clone() }
    }

    fn with_binding(&self, bound: &Typed, value: String) -> Origin {
        let mut origin = self.clone();
        origin.title.bindings.push((bound.name.text.to_owned(), value));
        origin
    }
}

impl<'a> Expander<'a> {
    pub(super) fn constraint(&mut self, constraint: &Constraint<'a>) -> Result<()> {
        let Constraint { player, label, parameters, body, span } = constraint;
        let title = Title { name: label.map(|label| label.text.to_owned()), bindings: Vec::new() };
        let origin = Origin { player: *player, span: *span, title };
        self.instances(body, parameters, &origin, &mut Scope::of(0))
    }

    /// One constraint for each tuple of values of `parameters`.
    fn instances(
        &mut self,
        body: &Body<'a>,
        parameters: &[Typed<'a>],
        origin: &Origin,
        scope: &mut Scope<'a>,
    ) -> Result<()> {
        if let [first, others @ ..] = parameters {
            return self.for_each_value(first, scope, &mut |expander, scope, value| {
                expander.instances(body, others, &origin.with_binding(first, value), scope)
            });
        }
        let line = match body {
            Body::Line(line) => line,
            Body::Trigger(sides) => {
                let [cause, effect] = &**sides;
                let (cause, effect) = (self.regex(cause, scope)?, self.regex(effect, scope)?);
                return self.trigger(cause, effect, origin);
            }
        };
        match (line.when, &line.formula.kind) {
            (Some(When::EachStep | When::InfinitelyOften), Kind::Match(regex)) => {
                let (anything, mut effect) = (self.regexes.any_word(), self.regex(regex, scope)?);
                if line.when == Some(When::InfinitelyOften) {
                    effect = self.regexes.sequence(anything, effect);
                }
                self.trigger(anything, effect, origin)
            }
            (when, Kind::Call(name, arguments)) => {
                let entity = self.names.require(Namespace::Calls, *name, scope)?;
                if let Item::Pattern(pattern) = &self.names.declaration(entity).item {
                    if when.is_some() {
                        self.surprises.push((Surprise::KeywordOnPattern, line.span));
                    }
                    return self.pattern(entity, pattern, *name, arguments, origin, scope);
                }
                self.line(line, origin, scope)
            }
            _ => self.line(line, origin, scope),
        }
    }

    pub(super) fn line(
        &mut self,
        line: &Line<'a>,
        origin: &Origin,
        scope: &mut Scope<'a>,
    ) -> Result<()> {
        // `GF forall` is one goal, but any other `forall` is as well a rule for each value.
        let when = line.when.unwrap_or(When::Initially);
        let (mut parts, mut reads) = (Vec::new(), Reads::default());
        if when == When::InfinitelyOften {
            let (term, formula_reads) = self.boolean(&line.formula, scope)?;
            (parts, reads) = (vec![(term, origin.clone())], formula_reads);
        } else {
            self.parts(&line.formula, origin, scope, &mut parts, &mut reads)?;
        }

        let is_assumption = origin.player == Player::Environment;
        let when = match when {
            When::Always if reads.next.is_some() => When::EachStep,
            When::Always if scope.is_pattern || (is_assumption && reads.output.is_some()) => {
                self.surprises.push((Surprise::LateInvariant, line.span));
                When::EachStep
            }
            _ => when,
        };
        check_reads(reads, when, origin.player)?;
        for (term, origin) in parts {
            match when {
                When::Initially => self.add_rule(Role::Init, term, &origin),
                When::EachStep => self.add_rule(Role::Trans, term, &origin),
                When::InfinitelyOften => self.add_rule(Role::Liveness, term, &origin),
                When::Always => {
                    self.add_rule(Role::Init, term, &origin);
                    let next = self.game.terms.prime(term);
                    self.add_rule(Role::Trans, next, &origin);
                }
            }
        }
        Ok(())
    }

    /// Collects the instances of the `forall`s that `node` starts with, and all that they read.
    fn parts(
        &mut self,
        node: &Node<'a>,
        origin: &Origin,
        scope: &mut Scope<'a>,
        parts: &mut Vec<(TermId, Origin)>,
        reads: &mut Reads,
    ) -> Result<()> {
        if let Kind::Quantified(Binary::And, bound, body) = &node.kind {
            return self.for_each_value(bound, scope, &mut |expander, scope, value| {
                expander.parts(body, &origin.with_binding(bound, value), scope, parts, reads)
            });
        }
        let (term, formula_reads) = self.boolean(node, scope)?;
        *reads = reads.and(formula_reads);
        // A guard such as `i != j` leaves many instances with nothing to say.
        if origin.title.bindings.is_empty() || self.game.terms.as_constant(term) != Some(true) {
            self.game.terms.spend(RULE_STEPS * (1 + origin.title.bindings.len()), node.span)?;
            parts.push((term, origin.clone()));
        }
        Ok(())
    }

    pub(super) fn add_rule(&mut self, role: Role, term: TermId, origin: &Origin) {
        let Origin { player, span, title } = origin.clone();
        self.game.rules.push(Rule { section: Section { player, role }, term, span, title });
    }

    /// A name for the auxiliary variables of `origin`: its label, or else `kind` and its line, and
    /// then the values of its parameters.
    pub(super) fn stem(&self, origin: &Origin, kind: &str) -> String {
        let mut stem = match &origin.title.name {
            Some(label) => label.clone(),
            None => format!("{kind}_line_{}", self.sources.line(origin.span)),
        };
        for (_, value) in &origin.title.bindings {
            stem += &format!("_{}", value.replace('-', "minus"));
        }
        stem
    }
}

/// A rule, and each binding in its title, takes the memory of about this many terms.
const RULE_STEPS: usize = 2;

pub fn check_reads(reads: Reads, when: When, player: Player) -> Result<()> {
    let refusal =
        |message: &str, span, help: &str| Err(Diagnostic::error(message).at(span, "").help(help));
    if let Some(span) = reads.division {
        let help = "Spectra divides only in bounds, sizes and indices; multiply the other side";
        return refusal("`/` cannot stand here", span, help);
    }
    if let Some(span) = reads.negative_divisor {
        let help = "Spectra takes a negative one only in bounds, sizes and indices";
        return refusal("this divisor can be negative", span, help);
    }
    match (when, player, reads.next, reads.next_output) {
        (When::Initially, Player::System, Some(span), _) => refusal(
            "an initial guarantee reads a next value",
            span,
            "a constraint without a keyword is initial; write `G` for one on each step",
        ),
        (When::EachStep, Player::Environment, _, Some(span)) => refusal(
            "an assumption reads the next value of an output",
            span,
            "the system moves after the environment, and monitors, counters and past operators \
             are its variables too; read the current value, or make this a `gar`",
        ),
        _ => Ok(()),
    }
}
