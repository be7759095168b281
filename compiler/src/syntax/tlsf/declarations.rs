//! Gives the names of a file their meanings, and declares its signals.

use super::code::{Enumeration, Shape};
use super::evaluate::{Evaluator, Global, Result};
use super::value::{Bus, Value};
use crate::source::text::quote;
use crate::source::{Diagnostic, limits};
use crate::syntax::errors::declared_twice;
use crate::syntax::ltl::{Conjunct, Problem};
use crate::syntax::{Array, Binary, Declaration, Reading, Type, VariableId};
use specc_runtime::internal::{Domain, Player};

impl<'a> Evaluator<'a> {
    /// Declares everything. The invariants that typed buses bring along go into `problem`.
    pub fn declare_all(&mut self, reading: &Reading, problem: &mut Problem) {
        let file = self.file;
        let names: Vec<&str> = file.parameters.iter().map(|parameter| parameter.name).collect();
        self.tree.errors.extend(reading.unknown_values(&names, &self.terms.steps.meter));
        for parameter in &file.parameters {
            self.attempt(|this| {
                let set = reading.integer(parameter.name, this.source.span_of(parameter.name))?;
                let set = set.map(|number| Global::Value(Value::Number(number)));
                this.define(parameter.name, set.unwrap_or(Global::Definition(parameter)))
            });
        }
        for definition in &file.definitions {
            self.attempt(|this| this.define(definition.name, Global::Definition(definition)));
        }
        for index in 0..file.enumerations.len() {
            self.attempt(|this| this.define_enumeration(index));
        }
        let sides = [
            (Player::Environment, &file.inputs, &mut problem.require),
            (Player::System, &file.outputs, &mut problem.assert),
        ];
        for (owner, signals, invariants) in sides {
            for (name, shape) in signals {
                self.attempt(|this| {
                    this.declare(name, shape, owner).map(|it| invariants.extend(it))
                });
            }
        }
    }

    /// Runs `job` and notes its error, unless there is no point in going on.
    pub fn attempt(&mut self, job: impl FnOnce(&mut Self) -> Result<()>) {
        if self.terms.is_exhausted()
            || self.tree.has_too_many_errors()
            || self.tree.has_too_many_variables()
        {
            return;
        }
        let Err(error) = job(self) else { return };
        // A fault in a definition shows at each use.
        if !self.tree.has_error_at(&error) {
            self.tree.errors.push(error);
        }
    }

    fn define(&mut self, name: &'a str, meaning: Global<'a>) -> Result<()> {
        if let Some((&other, _)) = self.globals.get_key_value(name) {
            return Err(declared_twice(
                name,
                self.source.span_of(name),
                self.source.span_of(other),
            ));
        }
        self.globals.insert(name, meaning);
        Ok(())
    }

    fn define_enumeration(&mut self, index: usize) -> Result<()> {
        let enumeration = &self.file.enumerations[index];
        self.define(enumeration.name, Global::Enumeration(index))?;
        let mut earlier: Vec<&str> = Vec::new();
        for (value, (name, patterns)) in enumeration.values.iter().enumerate() {
            self.define(name, Global::Value(Value::Named(index, value)))?;
            for pattern in patterns {
                let span = self.source.span_of(pattern);
                self.terms.spend(
                    (earlier.len() + patterns.len()).saturating_mul(pattern.len().div_ceil(16)),
                    span,
                )?;
                if let Some(other) = earlier.iter().find(|other| overlap(other, pattern)) {
                    let error = Diagnostic::error("two values of an enumeration overlap");
                    return Err(error.at(span, "").at(self.source.span_of(other), ""));
                }
            }
            earlier.extend(patterns);
        }
        Ok(())
    }

    /// Declares a signal or a bus, and returns the invariant that its type demands.
    fn declare(
        &mut self,
        name: &'a str,
        shape: &'a Shape<'a>,
        owner: Player,
    ) -> Result<Option<Conjunct>> {
        let (span, first) = (self.source.span_of(name), self.tree.declarations.len());
        let declaration = |name, word| Declaration { name, owner, kind: Type::Boolean, span, word };
        let (width, enumeration) = match shape {
            Shape::Single => {
                self.define(name, Global::Signal(first))?;
                return self.tree.declare(declaration(name.to_owned(), None)).map(|_| None);
            }
            Shape::Bus(code) => {
                let width = self.evaluate(code)?;
                (self.number(width)?, None)
            }
            Shape::Range(ends) => (self.bus_range(name, ends)?, None),
            Shape::Typed(kind) => {
                let Some(&Global::Enumeration(index)) = self.globals.get(kind) else {
                    return Err(Diagnostic::error(format!("`{}` is no enumeration", quote(kind)))
                        .at(self.source.span_of(kind), "")
                        .help("if it is a signal, put `;` after it"));
                };
                (self.file.enumerations[index].width() as i64, Some(index))
            }
        };

        let Some(width) = usize::try_from(width).ok().filter(|&width| width <= limits::BITS) else {
            let message = format!("a bus has from 0 to {} signals", limits::BITS);
            return Err(Diagnostic::error(message).at(span, format!("this would have {width}")));
        };
        let (bus, first) = (Bus { first, width }, VariableId::new(first));
        self.define(name, Global::Value(Value::Bus(bus)))?;
        for index in 0..width {
            self.tree
                .declare(declaration(format!("{name}[{index}]"), enumeration.map(|_| first)))?;
        }
        if width > 0 {
            let dimensions = vec![Domain::below(width)];
            self.tree.arrays.push(Array { name: name.to_owned(), dimensions, first });
        }

        // A typed bus holds one of its values in every step.
        let (Shape::Typed(kind), Some(index)) = (shape, enumeration) else { return Ok(None) };
        let (enumeration, span) =
            (&self.file.enumerations[index], self.source.span_of(kind).to(span));
        if names_every_valuation(enumeration) {
            return Ok(None);
        }
        let mut values = Vec::new();
        for value in 0..enumeration.values.len() {
            let holds = self.compare_with_value(Binary::Equal, bus, (index, value), span)?;
            values.push(self.formula((holds, span))?);
        }
        Ok(Some(Conjunct::new(self.terms.at(span).join(Binary::Or, values), span)))
    }
}

fn overlap(first: &str, second: &str) -> bool {
    first.bytes().zip(second.bytes()).all(|(a, b)| a == b || a == b'*' || b == b'*')
}

/// Whether the patterns of `enumeration` cover all values of its bus. The answer may be a false no,
/// for a very wide bus or overlapping patterns, which only adds an invariant that always holds.
fn names_every_valuation(enumeration: &Enumeration) -> bool {
    for (_, patterns) in &enumeration.values {
        if (0..patterns.len())
            .any(|k| patterns[..k].iter().any(|other| overlap(other, patterns[k])))
        {
            return false;
        }
    }
    let patterns = enumeration.values.iter().flat_map(|(_, patterns)| patterns);
    let valuations = patterns.map(|pattern| 1u128 << pattern.matches('*').count());
    enumeration.width() < 64 && valuations.sum::<u128>() == 1 << enumeration.width()
}
