//! A specification as typed variables and requirements, whatever language and files it came from.
//!
//! Requires: a parsed [`Tree`].
//! Ensures: every operand has the right type, and each requirement reads only what its section may.
//! Expressions are a graph that requirements may share, operands first.

mod check;
mod cite;
mod first_state;
mod lexicon;
mod listing;
mod parameters;
mod partition;
mod print;
mod shapes;

pub use crate::syntax::{
    Array, Binary, Bounds, Enumeration, Expr, ExprId, Expressions, ParameterId, Role, Section,
    Title, Type, Unary, VariableId, Wording,
};
pub use parameters::{Binding, Parameters};
pub use partition::Partition;
pub use print::{LONGEST_WORDS, Primes};
pub use shapes::Shapes;
pub use specc_runtime::internal::{Domain, Player, Timing};

use crate::source::{Diagnostic, Failure, Meter, Result, Sources, Span, index_type, limits};
use crate::syntax::slugs::digit_name;
use crate::syntax::{Declaration, Formula, Notation, Tree};
use specc_runtime::internal::Budget;
use specc_runtime::{Error, Init};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;

index_type! {
    /// The index of a requirement in its [`Model`].
    RequirementId
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub owner: Player,
    pub kind: Type,
    /// Its declaration.
    pub origin: Span,
    /// For a Boolean that seems to be one digit of a number, the first Boolean of that number. Only
    /// a hint.
    pub word: Option<VariableId>,
}

impl Variable {
    /// The name of binary digit `k` of its value less the least. A Boolean is its own one digit.
    pub fn digit_name(&self, k: u32) -> String {
        match self.kind {
            Type::Boolean => self.name.clone(),
            _ => digit_name(&self.name, self.kind.domain(), k),
        }
    }
}

/// An assumption or a guarantee.
#[derive(Clone, Debug)]
pub struct Requirement {
    pub section: Section,
    pub root: ExprId,
    /// Where it was written. Passes cite it through the methods of [`Model`], not through this.
    pub origin: Span,
    /// Whether it has a prime or an `X`.
    pub looks_ahead: bool,
    notation: Notation,
    title: Option<Box<Title>>,
}

#[derive(Debug)]
pub struct Model {
    pub sources: Sources,
    /// Inputs first, each side in the order of declaration.
    pub variables: Vec<Variable>,
    /// In the order of their variables.
    pub arrays: Vec<Array>,
    pub parameters: Parameters,
    /// The constants that were set from outside the text.
    pub set_constants: BTreeMap<String, i64>,
    pub timing: Timing,
    /// Whether its language says how play starts, as TLSF and bare formulas do.
    pub fixes_start: bool,
    pub wording: Wording,
    pub expressions: Expressions,
    /// What the parser warned of.
    pub warnings: Vec<Diagnostic>,
    requirements: Vec<Requirement>,
    /// What citations replace inside requirements, in ascending order: comments and bound names.
    gaps: Vec<Span>,
}

impl Model {
    /// Checks `tree`. A failure has the parser's errors too, all in the order of the files.
    pub fn new(sources: &Sources, tree: Tree, budget: &Budget) -> Result<Model> {
        let meter = &Meter::new(budget);
        let Tree {
            declarations,
            defaults,
            mut arrays,
            timing,
            fixes_start,
            wording,
            formulas,
            mut expressions,
            comments: mut gaps,
            bound_names,
            mut errors,
            warnings,
            ..
        } = tree;
        let variable = |Declaration { name, owner, kind, span, word }| Variable {
            name,
            owner,
            kind,
            origin: span,
            word,
        };
        let requirement = |Formula { section, span, root, notation, title }| Requirement {
            section,
            root,
            origin: span,
            looks_ahead: false,
            notation,
            title,
        };
        gaps.extend(bound_names);
        gaps.sort_unstable();
        let mut variables = declarations.into_iter().map(variable).collect();
        let parameters =
            Parameters::split_off(&mut variables, &mut arrays, &mut expressions, defaults, meter);
        let requirements = meter.finish(meter.watch(formulas).map(requirement).collect())?;
        let mut model = Model {
            sources: sources.clone(),
            variables,
            arrays,
            parameters,
            set_constants: BTreeMap::new(),
            timing,
            fixes_start,
            wording,
            expressions,
            warnings,
            requirements,
            gaps,
        };

        errors.extend(check::check(&mut model, meter)?);
        if errors.is_empty() {
            return Ok(model);
        }
        for error in &mut errors {
            let span = error.labels.first().map(|&(span, _)| span);
            let inclusion = span.and_then(|span| sources.inclusion(span));
            error.labels.extend(inclusion.map(|span| (span, "included here".to_owned())));
        }
        errors.sort_by_key(|error| error.labels.first().map(|&(span, _)| span));
        if errors.len() >= limits::ERRORS {
            errors.truncate(limits::ERRORS);
            errors.push(Diagnostic::error(format!(
                "stopped reading after {} errors",
                limits::ERRORS
            )));
        }
        Err(Failure::Input(errors))
    }

    /// Refuses a way to start that the specification's language rules out.
    pub fn check_start(&self, init: Init) -> Result<()> {
        if self.fixes_start && init == Init::Robotics {
            let help = "there the system picks its first outputs; leave out the flag";
            return Err(Diagnostic::error(Error::FixedStart.to_string()).help(help).into());
        }
        Ok(())
    }

    pub fn variables_of(&self, owner: Player) -> impl Iterator<Item = &Variable> + Clone {
        self.variables.iter().filter(move |variable| variable.owner == owner)
    }

    /// The variables and then the parameters, and the arrays among those.
    pub fn with_parameters(&self) -> (Vec<Variable>, Vec<Array>) {
        let mut arrays = self.arrays.clone();
        for array in &self.parameters.arrays {
            let first = VariableId::new(self.variables.len() + array.first.index());
            arrays.push(Array { first, ..array.clone() });
        }
        ([&self.variables[..], &self.parameters.variables].concat(), arrays)
    }

    /// All requirements, in order.
    pub fn requirements(&self) -> Vec<RequirementId> {
        (0..self.requirements.len()).map(RequirementId::new).collect()
    }

    /// The requirements of `player` in the sections that have one of these `roles`.
    pub fn requirements_of(&self, player: Player, roles: &[Role]) -> Vec<RequirementId> {
        let mut requirements = self.requirements();
        requirements.retain(|&id| {
            self[id].section.player == player && roles.contains(&self[id].section.role)
        });
        requirements
    }

    /// For each variable, whether one of `requirements` reads it.
    pub fn reads(&self, requirements: &[RequirementId]) -> Vec<bool> {
        let mut is_read = vec![false; self.variables.len()];
        for (id, _) in self.expressions.descendants(requirements.iter().map(|&id| self[id].root)) {
            if let Some(variable) = self.expressions.get(id).variable() {
                is_read[variable.index()] = true;
            }
        }
        is_read
    }

    /// The parameters that `requirements` read, in the order of their declarations.
    pub fn parameters_in(&self, requirements: &[RequirementId]) -> BTreeSet<ParameterId> {
        let parts = self.expressions.descendants(requirements.iter().map(|&id| self[id].root));
        let parameter = |(id, _)| match self.expressions.get(id) {
            Expr::Parameter(parameter) => Some(parameter),
            _ => None,
        };
        parts.filter_map(parameter).collect()
    }

    /// What to call a move of `player` where its ranges may be what forbids it.
    pub fn a_move(&self, player: Player) -> &'static str {
        if self.variables_of(player).all(|variable| variable.kind == Type::Boolean) {
            "move"
        } else {
            "move in range"
        }
    }

    /// Adds the guarantee `GF FALSE`, which stands in no file.
    pub fn add_impossible_goal(&mut self) -> RequirementId {
        self.add_unwritten(Section { player: Player::System, role: Role::Liveness })
    }

    pub fn remove_last_requirement(&mut self) {
        self.requirements.pop();
    }

    /// Adds a requirement that stands in no file, and that reads as `FALSE`.
    pub fn add_unwritten(&mut self, section: Section) -> RequirementId {
        let origin = Span::default();
        let root = self.expressions.push_past_limit(Expr::Constant(false), origin);
        self.requirements.push(Requirement {
            section,
            root,
            origin,
            looks_ahead: false,
            notation: Notation::Infix,
            title: None,
        });
        RequirementId::new(self.requirements.len() - 1)
    }
}

impl Index<VariableId> for Model {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }
}

impl Index<ParameterId> for Model {
    type Output = Variable;

    fn index(&self, id: ParameterId) -> &Variable {
        &self.parameters.variables[id.index()]
    }
}

impl Index<RequirementId> for Model {
    type Output = Requirement;

    fn index(&self, id: RequirementId) -> &Requirement {
        &self.requirements[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Reading, parse};
    use std::time::Duration;

    #[test]
    fn checking_and_listing_stop_at_the_time_limit() {
        // The budget is first checked after about a thousand steps. Copying 600 expressions, or
        // naming 200, takes fewer, so it is the check and the printer that must notice.
        let (unlimited, spent) = (Budget::default(), Budget::default().with_time(Duration::ZERO));
        let model = |formula: String, budget: &Budget| {
            let mut sources = Sources::default();
            sources.add("test", format!("[INPUT]\na\n[SYS_TRANS]\n{formula}").as_bytes()).unwrap();
            Model::new(&sources, parse(&sources, &Reading::default(), &unlimited)?, budget)
        };
        let is_timeout = |failure| matches!(failure, Failure::Stopped(Error::Timeout));
        assert!(model("a & ".repeat(300) + "a", &spent).is_err_and(is_timeout));
        for formula in ["a & ".repeat(100) + "a", "& a ".repeat(100) + "a"] {
            let model = model(formula, &unlimited).unwrap();
            assert!(model.listing(&spent).is_err_and(is_timeout));
        }
    }
}
