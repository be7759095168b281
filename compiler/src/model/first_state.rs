//! A line of a SPEC section speaks of the first state, and a rule of every step. This file has the
//! advice and the warning for a line that goes from one to the other.

use super::{Binary, Expr, ExprId, Model, Player, Requirement, Role, Section, Unary};
use crate::source::{Diagnostic, Meter};

/// A longer formula is shown as dots: a user edits it in place, rather than copying it.
const LONGEST_REWRITTEN: usize = 300;
/// The lines that the warning marks: enough to show the pattern.
const MARKS: usize = 3;

impl Model {
    /// How to say in a SPEC section what `requirement` says in its own.
    pub(super) fn how_to_move(&self, requirement: &Requirement) -> String {
        let Section { player, role } = requirement.section;
        let target = Section { player, role: Role::Ltl }.name();
        let operand = |id: ExprId, wanted: Unary| match self.expressions.get(id) {
            Expr::Unary(operator, operand) if operator == wanted => Some(operand),
            _ => None,
        };
        let under_always = operand(requirement.root, Unary::Globally);
        let operators = match (role, under_always) {
            (Role::Trans, None) => "G",
            (Role::Trans, Some(_)) => {
                return format!(
                    "move this line to [{target}]; a line here holds in every step without `G`"
                );
            }
            (Role::Liveness, Some(body)) if operand(body, Unary::Finally).is_some() => {
                return format!("move this line to [{target}]; a line here recurs without `G F`");
            }
            (Role::Liveness, _) if operand(requirement.root, Unary::Finally).is_some() => "G",
            (Role::Liveness, _) => "G F",
            (Role::Init | Role::Ltl, _) => return format!("move this line to [{target}]"),
        };
        format!("move it to [{target}] as `{}`", self.rewritten(requirement, operators))
    }

    /// The line of `requirement`, with `operators` after its name and its quantifiers.
    fn rewritten(&self, requirement: &Requirement, operators: &str) -> String {
        let (origin, file) = (requirement.origin, self.sources.file(requirement.origin));
        let head = &file.text[file.line_range(file.line(origin)).start..file.range(origin).start];
        let formula = file.slice(origin);
        if head.len() + formula.len() > LONGEST_REWRITTEN {
            return format!("{operators} (...)");
        }
        let code = formula.lines().map(|line| line.split('#').next().unwrap_or(line));
        let words: Vec<&str> = code.flat_map(str::split_whitespace).collect();
        format!("{}{operators} ({})", head.trim_start(), words.join(" "))
    }

    /// A warning of the implications in SPEC sections whose condition is asked only once.
    /// `is_temporal` tells whether an expression has `F`, `G`, `U`, `W` or `R`.
    pub(super) fn first_state_implications(
        &self,
        is_temporal: impl Fn(ExprId) -> bool,
        meter: &Meter,
    ) -> Option<Diagnostic> {
        // A condition on parameters alone is the same in every state.
        let is_suspect = |condition: ExprId| {
            let mut parts = meter.watch(self.expressions.descendants([condition]));
            !is_temporal(condition)
                && parts.any(|(id, _)| self.expressions.get(id).variable().is_some())
        };
        let binds_first_state = |root: ExprId| {
            let mut conjuncts = std::collections::BTreeSet::from([root]);
            while let Some(conjunct) = conjuncts.pop_last()
                && meter.advance(1)
            {
                match self.expressions.get(conjunct) {
                    Expr::Binary(Binary::And, left, right) => conjuncts.extend([left, right]),
                    Expr::Binary(Binary::Implies, left, _) if is_suspect(left) => return true,
                    _ => {}
                }
            }
            false
        };
        let mut lines = [Player::Environment, Player::System]
            .map(|player| self.requirements_of(player, &[Role::Ltl]))
            .concat();
        lines.retain(|&id| self.wording.is_native && binds_first_state(self[id].root));
        let help = format!(
            "to bind every state, write `{}`; if the first is meant, write `a -> b` as `!a | b`",
            self.rewritten(&self[*lines.first()?], "G")
        );
        let warning = Diagnostic::warning("an implication without `G` binds only the first state");
        Some(warning.at_each(&self.spans(&lines), MARKS).help(help))
    }
}
