//! A whole specification as a file that reads back as the same game.
//!
//! Constants, quantifiers and inclusions are gone by now. Arrays, enumerations and the names of
//! requirements stay, and what is shared becomes a definition, so the text is linear in the model.

use super::lexicon::{Lexicon, identifier};
use super::{Domain, Model, Player, RequirementId, Section, Timing, Type, VariableId};
use crate::source::text::visible;
use crate::source::{Meter, Result};
use crate::syntax::Notation;
use specc_runtime::internal::Budget;
use std::fmt::{self, Write};

impl Model {
    /// The whole specification in specc's own language.
    pub fn listing(&self, budget: &Budget) -> Result<String> {
        let (meter, mut text) = (Meter::new(budget), String::new());
        let lexicon = Lexicon::new(self, &meter)?;
        self.write_sections(&mut text, &lexicon).expect("a string takes any text");
        meter.finish(text)
    }

    fn write_sections(&self, f: &mut String, lexicon: &Lexicon) -> fmt::Result {
        if self.timing == Timing::Moore {
            writeln!(f, "[TIMING]\nmoore\n")?;
        }
        if !self.parameters.variables.is_empty() {
            writeln!(f, "[PARAMETERS]")?;
            self.write_declarations(f, None, lexicon)?;
            writeln!(f)?;
        }
        for (owner, header) in [(Player::Environment, "[INPUT]"), (Player::System, "\n[OUTPUT]")] {
            writeln!(f, "{header}")?;
            self.write_declarations(f, Some(owner), lexicon)?;
        }
        for (count, (id, name)) in lexicon.meter.watch(lexicon.definitions()).enumerate() {
            let header = if count == 0 { "\n[DEFINITIONS]\n" } else { "" };
            writeln!(f, "{header}{name} := {}", self.infix_line(id, lexicon))?;
        }
        for section in Section::all() {
            let requirements = self.requirements_of(section.player, &[section.role]);
            if !requirements.is_empty() {
                writeln!(f, "\n[{}]", section.name())?;
            }
            lexicon
                .meter
                .watch(requirements)
                .try_for_each(|id| self.write_requirement(f, id, lexicon))?;
        }
        Ok(())
    }

    /// Declares the variables of `owner`, or the parameters if there is no owner.
    fn write_declarations(
        &self,
        f: &mut String,
        owner: Option<Player>,
        lexicon: &Lexicon,
    ) -> fmt::Result {
        let (variables, arrays) = self.with_parameters();
        let (mut arrays, mut next) = (arrays.iter().enumerate().peekable(), 0);
        while let Some(variable) = variables.get(next) {
            let id = VariableId::new(next);
            let array = arrays.next_if(|(_, array)| array.first == id);
            next += array.map_or(1, |(_, array)| array.size());
            let parameter = id.index().checked_sub(self.variables.len());
            if parameter.is_none().then_some(variable.owner) != owner {
                continue;
            }
            let (name, original) = match array {
                Some((index, array)) => (lexicon.array(index), &array.name),
                None => (lexicon.variable(id), &variable.name),
            };
            write!(f, "{name}")?;
            for Domain { low, high } in array.iter().flat_map(|(_, array)| &array.dimensions) {
                write!(f, "[{low}..{high}]")?;
            }

            // A comment keeps what the declaration cannot say.
            let mut notes = Vec::from_iter((name != original).then(|| original.clone()));
            if let Type::Enumeration(enumeration) = &variable.kind {
                let values = enumeration.values.iter().map(|value| lexicon.value(value));
                if let Some(values) = values.collect::<Option<Vec<_>>>() {
                    write!(f, ":{{{}}}", values.join(", "))?;
                } else {
                    write!(f, "{}", Type::Integer(variable.kind.domain()).annotation())?;
                    notes.push(enumeration.values.join(", "));
                }
            } else {
                write!(f, "{}", variable.kind.annotation())?;
            }
            if let Some(first) = parameter {
                let defaults = &self.parameters.defaults[first..next - self.variables.len()];
                write_default(f, &variable.kind, defaults, lexicon)?;
            }
            write_comment(f, &notes.join(": "))?;
        }
        Ok(())
    }

    fn write_requirement(
        &self,
        f: &mut String,
        id: RequirementId,
        lexicon: &Lexicon,
    ) -> fmt::Result {
        let (root, title) = (self[id].root, self.title(id));
        if let Some(name) = title.and_then(|title| title.name.as_ref()) {
            write!(f, "{}: ", identifier(name))?;
        }
        match (self[id].notation, lexicon.definition(root)) {
            (Notation::Prefix, _) => write!(f, "{}", self.prefix_line(root, lexicon))?,
            (Notation::Infix, Some(name)) => write!(f, "{name}")?,
            (Notation::Infix, None) => write!(f, "{}", self.infix_line(root, lexicon))?,
        }
        write_comment(f, &title.map(|title| title.values()).unwrap_or_default())
    }
}

/// An array has a default only if all its elements have the same.
fn write_default(
    f: &mut String,
    kind: &Type,
    defaults: &[Option<i64>],
    lexicon: &Lexicon,
) -> fmt::Result {
    let Some(value) =
        defaults[0].filter(|_| defaults.iter().all(|&default| default == defaults[0]))
    else {
        return Ok(());
    };
    match kind.name_of(value).and_then(|name| lexicon.value(name)) {
        Some(name) => write!(f, " = {name}"),
        None if *kind == Type::Boolean => {
            write!(f, " = {}", if value == 1 { "TRUE" } else { "FALSE" })
        }
        None => write!(f, " = {value}"),
    }
}

/// Ends the line, after `text` as a comment if there is any.
fn write_comment(f: &mut String, text: &str) -> fmt::Result {
    if text.is_empty() { writeln!(f) } else { writeln!(f, "  # {}", visible(text)) }
}
