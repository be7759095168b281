//! Parameters, and when each gets its value.
//!
//! A reader declares them as the last variables, so that it needs no second kind of name. Here they
//! leave the variables for good, since they are no part of a state.

use super::{Array, Expr, Expressions, ParameterId, Type, Variable, VariableId};
use crate::source::{Diagnostic, Meter, Result};
use specc_runtime::internal::{Assignment, Kind, Parameter, Refusal};

/// When the parameters get their values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding<'a> {
    /// Now: each is the constant that was set, or else its default.
    Constants,
    /// When the solver runs. What was set becomes the default.
    NewDefaults,
    /// When the solver runs, which must be told what was set.
    AtRunTime,
    /// These take all their values at once, and the others are constants. If none is named, all are
    /// swept that were not set.
    Swept(&'a [&'a str]),
}

#[derive(Debug, Default)]
pub struct Parameters {
    /// One variable for each parameter or array element. The owner is unused.
    pub variables: Vec<Variable>,
    /// Their `first` is an index among the parameters.
    pub arrays: Vec<Array>,
    pub defaults: Vec<Option<i64>>,
    /// The values that were set.
    pub given: Vec<Option<i64>>,
    /// The values of those that are constants. The others are *open*, and have bits.
    pub constants: Vec<Option<i64>>,
    /// Whether one solve covers all values of the open ones.
    pub are_swept: bool,
}

impl Parameters {
    /// Takes one of the last `variables` for each of the `defaults`, and leaves it open.
    pub(super) fn split_off(
        variables: &mut Vec<Variable>,
        arrays: &mut Vec<Array>,
        expressions: &mut Expressions,
        defaults: Vec<Option<i64>>,
        meter: &Meter,
    ) -> Parameters {
        let first = variables.len() - defaults.len();
        let mut arrays =
            arrays.split_off(arrays.partition_point(|array| array.first.index() < first));
        for array in &mut arrays {
            array.first = VariableId::new(array.first.index() - first);
        }
        for expr in meter.watch(expressions.iter_mut()) {
            if let Expr::Variable(variable) = *expr
                && let Some(index) = variable.index().checked_sub(first)
            {
                *expr = Expr::Parameter(ParameterId::new(index));
            }
        }
        let (variables, unset) = (variables.split_off(first), vec![None; defaults.len()]);
        let (given, constants) = (unset.clone(), unset);
        Parameters { variables, arrays, defaults, given, constants, are_swept: false }
    }

    /// Whether `name` is that of a parameter, of an array of them, or of a part of one.
    pub fn declares(&self, name: &str) -> bool {
        let stem = name.split('[').next();
        self.variables.iter().any(|variable| variable.name.split('[').next() == stem)
    }

    /// Takes those of the names and `values` that are about parameters.
    pub fn bind(&mut self, values: &[(String, String)], binding: Binding) -> Result<()> {
        let described = self.described();
        let mut assignment = Assignment::new(&described);
        for (name, text) in values {
            // The other names are constants, which the reader has set.
            if assignment.elements(name.split('[').next().unwrap_or_default()).is_ok() {
                assignment.set(name, text).map_err(|refusal| self.error(refusal))?;
            }
        }
        self.given = assignment.given.clone();
        let known = (0..described.len()).map(|index| self.given[index].or(self.defaults[index]));

        match binding {
            Binding::NewDefaults => self.defaults = known.collect(),
            Binding::Constants | Binding::AtRunTime => {
                assignment.values().map_err(|refusal| self.error(refusal))?;
                if binding == Binding::Constants {
                    self.constants = known.collect();
                }
            }
            Binding::Swept([]) => self.constants = self.given.clone(),
            Binding::Swept(names) => {
                self.constants = known.collect();
                for name in names {
                    let elements = assignment.elements(name).map_err(|fault| self.error(fault))?;
                    self.constants[elements.clone()].fill(None);
                    // A value for a part of them still fixes that part.
                    for (set, _) in values {
                        if let Ok(part) = assignment.elements(set)
                            && part.len() < elements.len()
                            && elements.contains(&part.start)
                        {
                            self.constants[part.clone()].copy_from_slice(&self.given[part]);
                        }
                    }
                    // Swept parameters need no value.
                    assignment.given[elements].fill(Some(0));
                }
                assignment.values().map_err(|refusal| self.error(refusal))?;
            }
        }
        self.are_swept = matches!(binding, Binding::Swept(_));
        Ok(())
    }

    /// `refusal`, at the declaration of the parameter that it is about.
    pub fn error(&self, Refusal { parameter, message, help }: Refusal) -> Diagnostic {
        let error = Diagnostic::error(message).help(help);
        match parameter {
            Some(index) => error.at(self.variables[index].origin, "declared here"),
            None => error,
        }
    }

    /// Such as `closed = FALSE`, if the parameter is a constant.
    pub fn equation(&self, id: ParameterId) -> Option<String> {
        let (Variable { name, kind, .. }, value) =
            (&self.variables[id.index()], self.constants[id.index()]?);
        let value = match kind {
            Type::Boolean => if value == 1 { "TRUE" } else { "FALSE" }.to_owned(),
            _ => kind.spell(value),
        };
        Some(format!("{name} = {value}"))
    }

    /// The indices of the parameters that are not constants.
    pub fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.variables.len()).filter(|&index| self.constants[index].is_none())
    }

    /// The open parameters, as the runtime knows them.
    pub fn described(&self) -> Vec<Parameter> {
        let describe = |index: usize| {
            let Variable { name, kind, .. } = &self.variables[index];
            let kind = match kind {
                Type::Boolean => Kind::Boolean,
                Type::Integer(domain) => Kind::Integer(*domain),
                Type::Enumeration(enumeration) => Kind::Enumeration(enumeration.values.clone()),
            };
            Parameter { name: name.clone(), kind, default: self.defaults[index] }
        };
        self.open().map(describe).collect()
    }
}
