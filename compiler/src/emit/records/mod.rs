//! Variables as the members of structs in Rust, C or Python, with a type for each enumeration.
//!
//! Ensures: every name is an identifier of the target that no other name in its scope has.

pub mod c;
mod names;
mod reports;

pub use names::{Target, fields};
pub use reports::Report;

use crate::model::{Array, Domain, Enumeration, Type, Variable};
use crate::source::graph::IndexSet;
use std::ops::Range;

/// The type of a variable, or of the elements of an array.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Element {
    Boolean,
    Integer(Domain),
    /// An index into [`Records::enumerations`].
    Enumeration(usize),
}

/// A variable, or a whole array.
pub struct Member<'a> {
    /// The name in the specification.
    pub name: &'a str,
    /// The name in the target language.
    pub field: String,
    pub element: Element,
    /// The specification's indices, outermost first. In every target, they start at 0.
    pub dimensions: &'a [Domain],
    /// The positions of its variables, with the last index running fastest.
    pub variables: Range<usize>,
}

impl Member<'_> {
    /// The length of each dimension, outermost first.
    pub fn lengths(&self) -> Vec<usize> {
        let length = |indices: &Domain| indices.high.abs_diff(indices.low) as usize + 1;
        self.dimensions.iter().map(length).collect()
    }

    /// The position of its element `[i0][i1]...` among the variables from `first` on, as a sum.
    pub fn position(&self, first: usize) -> String {
        let (offset, mut stride) = (self.variables.start - first, self.variables.len());
        let mut terms = Vec::new();
        if offset > 0 || self.dimensions.is_empty() {
            terms.push(offset.to_string());
        }
        for (depth, length) in self.lengths().into_iter().enumerate() {
            stride /= length;
            terms.push(if stride == 1 {
                format!("i{depth}")
            } else {
                format!("{stride} * i{depth}")
            });
        }
        terms.join(" + ")
    }

    /// Its name with its indices, as in `load[0..1][1..4]`.
    pub fn heading(&self) -> String {
        heading(self.name, self.dimensions)
    }

    /// What its type leaves unsaid, to follow its [heading](Member::heading) in a comment. `show`
    /// sets off the specification's words.
    pub fn remarks(&self, show: impl Fn(&str) -> String) -> String {
        let mut remarks = String::new();
        if let Element::Integer(Domain { low, high }) = self.element {
            let each = if self.dimensions.is_empty() { "" } else { "each " };
            remarks += &format!(", {each}from {low} to {high}");
        }
        if self.dimensions.iter().any(|indices| indices.low != 0) {
            let first: String = self.dimensions.iter().map(|it| format!("[{}]", it.low)).collect();
            remarks +=
                &format!("; the first element is {}", show(&format!("{}{first}", self.name)));
        }
        remarks
    }
}

/// An enumeration as a type of the target.
pub struct NamedEnumeration<'a> {
    pub source: &'a Enumeration,
    pub name: String,
    /// The target's name for each value.
    pub values: Vec<String>,
}

pub struct Records<'a> {
    /// In the order of their variables.
    pub members: Vec<Member<'a>>,
    /// Each once, in the order of their first variables.
    pub enumerations: Vec<NamedEnumeration<'a>>,
}

impl<'a> Records<'a> {
    /// `arrays` group some of the `variables`, and come in their order.
    pub fn new(variables: &'a [Variable], arrays: &'a [Array], target: Target) -> Records<'a> {
        let (mut members, mut sources) = (Vec::new(), IndexSet::default());
        for (name, dimensions, indices) in groups(variables, arrays) {
            let element = match &variables[indices.start].kind {
                Type::Boolean => Element::Boolean,
                Type::Integer(domain) => Element::Integer(*domain),
                Type::Enumeration(source) => Element::Enumeration(sources.insert_full(&**source).0),
            };
            members.push(Member {
                name,
                field: String::new(),
                element,
                dimensions,
                variables: indices,
            });
        }

        // The types are named first, since a field must not hide one in C++ or Python.
        let enumerations = names::enumerations(sources.into_iter().collect(), target);
        let types: Vec<&str> =
            enumerations.iter().map(|enumeration| &enumeration.name[..]).collect();
        let preferred: Vec<&str> = members.iter().map(|member| member.name).collect();
        for (member, field) in members.iter_mut().zip(fields(&preferred, &types, target)) {
            member.field = field;
        }
        Records { members, enumerations }
    }

    /// The members of a struct over the variables at these positions.
    pub fn over(&self, variables: Range<usize>) -> &[Member<'a>] {
        let before =
            |position| self.members.partition_point(|member| member.variables.start < position);
        &self.members[before(variables.start)..before(variables.end)]
    }
}

/// A variable or an array as its declaration begins.
pub fn heading(name: &str, dimensions: &[Domain]) -> String {
    let indices = |Domain { low, high }: &Domain| format!("[{low}..{high}]");
    name.to_owned() + &dimensions.iter().map(indices).collect::<String>()
}

/// Each array, and each variable that is in none: its name, its indices and its variables.
pub fn groups<'a>(
    variables: &'a [Variable],
    arrays: &'a [Array],
) -> Vec<(&'a str, &'a [Domain], Range<usize>)> {
    let (mut groups, mut arrays, mut first) = (Vec::new(), arrays.iter().peekable(), 0);
    while let Some(variable) = variables.get(first) {
        let (name, dimensions, size) = match arrays.next_if(|array| array.first.index() == first) {
            Some(array) => (&array.name[..], &array.dimensions[..], array.size()),
            None => (&variable.name[..], &[][..], 1),
        };
        groups.push((name, dimensions, first..first + size));
        first += size;
    }
    groups
}
