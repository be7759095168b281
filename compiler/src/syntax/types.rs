//! The types of variables, and the arrays that group them.

use super::VariableId;
use specc_runtime::internal::Domain;
use std::sync::Arc;

/// Values by name, stored as 0, 1, ... After reading, they are integers that print as their names.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Enumeration {
    /// Its own name if the language gave it one, and otherwise that of its first variable.
    pub name: String,
    /// At least one, and none twice.
    pub values: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Integer(Domain),
    Enumeration(Arc<Enumeration>),
}

impl Type {
    /// Its values as numbers.
    pub fn domain(&self) -> Domain {
        match self {
            Type::Boolean => Domain::BOOLEAN,
            Type::Integer(domain) => *domain,
            Type::Enumeration(enumeration) => Domain::below(enumeration.values.len()),
        }
    }

    /// What follows the name in a declaration, such as `:0...9`.
    pub fn annotation(&self) -> String {
        match self {
            Type::Boolean => String::new(),
            Type::Integer(Domain { low, high }) => format!(":{low}...{high}"),
            Type::Enumeration(enumeration) => format!(":{{{}}}", enumeration.values.join(", ")),
        }
    }

    /// The name of `value`, if this is an enumeration that has it.
    pub fn name_of(&self, value: i64) -> Option<&str> {
        let Type::Enumeration(enumeration) = self else { return None };
        enumeration.values.get(usize::try_from(value).ok()?).map(String::as_str)
    }

    /// `value` as plays and traces show it: by name, or else as a number.
    pub fn spell(&self, value: i64) -> String {
        self.name_of(value).map_or_else(|| value.to_string(), str::to_owned)
    }
}

/// Variables of one type and owner that were declared together. Each is named like `load[1][3]`.
#[derive(Clone, Debug)]
pub struct Array {
    pub name: String,
    /// The indices of each dimension, outermost first.
    pub dimensions: Vec<Domain>,
    /// The others follow it, with the last index running fastest. An array without elements is not
    /// listed.
    pub first: VariableId,
}

impl Array {
    /// The number of its elements.
    pub fn size(&self) -> usize {
        self.dimensions
            .iter()
            .map(|indices| indices.high.abs_diff(indices.low) as usize + 1)
            .product()
    }
}
