//! Parameters, and their values as users write them.

use super::Domain;
use std::collections::HashMap;
use std::ops::Range;

/// The values that a parameter may take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// False is 0, and true is 1.
    Boolean,
    /// A range of integers.
    Integer(Domain),
    /// Names for 0, 1, ...
    Enumeration(Vec<String>),
}

/// A value that is fixed during a play, and given when solving. An array has one for each element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Such as `blocked[2][3]`. The elements of an array follow each other, in order.
    pub name: String,
    /// Its values.
    pub kind: Kind,
    /// The value that it has unless it is given another.
    pub default: Option<i64>,
}

impl Parameter {
    /// Its values as numbers.
    pub fn domain(&self) -> Domain {
        match &self.kind {
            Kind::Boolean => Domain::BOOLEAN,
            Kind::Integer(domain) => *domain,
            Kind::Enumeration(names) => Domain::below(names.len()),
        }
    }

    /// `value`, which must be in range, as `--set` takes it.
    pub fn spell(&self, value: i64) -> String {
        match &self.kind {
            Kind::Boolean => (value == 1).to_string(),
            Kind::Integer(_) => value.to_string(),
            Kind::Enumeration(names) => names[value as usize].clone(),
        }
    }

    /// What it takes, in words.
    pub fn choices(&self) -> String {
        match &self.kind {
            Kind::Boolean => "true or false".to_owned(),
            Kind::Integer(Domain { low, high }) => format!("a whole number from {low} to {high}"),
            Kind::Enumeration(names) => format!("one of {}", names.join(", ")),
        }
    }

    /// The name of its array, or else its own.
    pub fn declared_name(&self) -> &str {
        self.name.split('[').next().unwrap_or_default()
    }

    fn read(&self, text: &str) -> Option<i64> {
        match &self.kind {
            Kind::Boolean => match text {
                "true" | "TRUE" | "1" => Some(1),
                "false" | "FALSE" | "0" => Some(0),
                _ => None,
            },
            Kind::Integer(domain) => text.parse().ok().filter(|&value| domain.contains(value)),
            Kind::Enumeration(names) => Some(names.iter().position(|name| name == text)? as i64),
        }
    }
}

/// Why parameters have not got their values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The index of the parameter concerned, unless there is none of that name.
    pub parameter: Option<usize>,
    /// What is wrong.
    pub message: String,
    /// A way out.
    pub help: String,
}

/// Collects what users say about the values of parameters. A later word overrules an earlier one.
pub struct Assignment<'a> {
    parameters: &'a [Parameter],
    /// The elements of each name: a parameter's, an array's, or that of a row such as `blocked[2]`.
    named: HashMap<&'a str, Range<usize>>,
    /// The value that each parameter has been given, if any.
    pub given: Vec<Option<i64>>,
}

impl<'a> Assignment<'a> {
    /// An assignment in which no parameter has a value yet.
    pub fn new(parameters: &'a [Parameter]) -> Self {
        let mut named: HashMap<&str, Range<usize>> = HashMap::new();
        for (index, Parameter { name, .. }) in parameters.iter().enumerate() {
            for end in name.match_indices('[').map(|(end, _)| end).chain([name.len()]) {
                named.entry(&name[..end]).or_insert(index..index).end = index + 1;
            }
        }
        Assignment { parameters, named, given: vec![None; parameters.len()] }
    }

    /// The indices of the parameters that `name` stands for.
    ///
    /// # Errors
    /// If there are none.
    pub fn elements(&self, name: &str) -> Result<Range<usize>, Refusal> {
        self.named.get(name).cloned().ok_or_else(|| self.unknown(name))
    }

    /// Takes `name=text`. An array, or a row of one, takes one value for all its elements, or a
    /// list such as `[1, 2]`.
    ///
    /// # Errors
    /// If nothing has that name, or it takes no such value.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), Refusal> {
        let (elements, text) = (self.elements(name)?, text.trim());
        let parts = self.parts(name);
        if let Some(items) = list_items(text).filter(|_| !parts.is_empty()) {
            if items.len() != parts.len() {
                return Err(Refusal {
                    parameter: Some(elements.start),
                    message: format!("`{name}` takes {} values, not {}", parts.len(), items.len()),
                    help: format!(
                        "list one for each of `{}` to `{}`",
                        parts[0],
                        parts[parts.len() - 1]
                    ),
                });
            }
            return parts.into_iter().zip(items).try_for_each(|(part, item)| self.set(part, item));
        }

        let first = &self.parameters[elements.start];
        let value = first.read(text).ok_or_else(|| Refusal {
            parameter: Some(elements.start),
            message: format!("the parameter `{name}` cannot be `{}`", shown(text)),
            help: format!("it takes {}", first.choices()),
        })?;
        self.given[elements].fill(Some(value));
        Ok(())
    }

    /// The names that have one index more than `name`.
    fn parts(&self, name: &str) -> Vec<&'a str> {
        let (mut parts, mut rest) = (Vec::new(), self.named[name].clone());
        while !rest.is_empty() {
            let element = &self.parameters[rest.start].name;
            let Some(end) = element[name.len()..].find(']') else { break };
            let part = &element[..=name.len() + end];
            rest.start = self.named[part].end;
            parts.push(part);
        }
        parts
    }

    fn unknown(&self, name: &str) -> Refusal {
        let message = format!("`{}` is no parameter", shown(name));
        if let Some(elements) = name.split_once('[').and_then(|(array, _)| self.named.get(array)) {
            let [first, last] =
                [elements.start, elements.end - 1].map(|index| &self.parameters[index].name);
            let help = if first == last {
                format!("there is only `{first}`")
            } else {
                format!("the elements are `{first}` to `{last}`")
            };
            return Refusal { parameter: Some(elements.start), message, help };
        }
        let mut names: Vec<&str> = self.parameters.iter().map(Parameter::declared_name).collect();
        names.dedup();
        let help = if names.is_empty() {
            "the specification has no parameters".to_owned()
        } else {
            format!("the parameters are {}", names.join(", "))
        };
        Refusal { parameter: None, message, help }
    }

    /// The value of each parameter: the one that it was given, or else its default.
    ///
    /// # Errors
    /// If one has neither.
    pub fn values(&self) -> Result<Vec<i64>, Refusal> {
        let mut values = Vec::new();
        for (index, (parameter, given)) in self.parameters.iter().zip(&self.given).enumerate() {
            let name = &parameter.name;
            values.push(given.or(parameter.default).ok_or_else(|| Refusal {
                parameter: Some(index),
                message: format!("the parameter `{name}` has no value"),
                help: format!("give it {} with `--set '{name}=VALUE'`", parameter.choices()),
            })?);
        }
        Ok(values)
    }
}

/// The items of `text`, if it is a list between brackets. They may be lists themselves.
fn list_items(text: &str) -> Option<Vec<&str>> {
    let inside = text.strip_prefix('[')?.strip_suffix(']')?;
    if inside.trim().is_empty() {
        return Some(Vec::new());
    }
    let mut depth = 0isize;
    let ends_item = |c: char| {
        depth += isize::from(c == '[') - isize::from(c == ']');
        c == ',' && depth == 0
    };
    Some(inside.split(ends_item).collect())
}

/// The start of `text`, without characters that a terminal would obey.
fn shown(text: &str) -> String {
    /// Any name or number fits, and a file's worth of text does not flood the screen.
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    format!("{}{}", start.escape_debug(), if start.len() < text.len() { "..." } else { "" })
}
