//! Reads `[PARAMETERS]`: declarations, each perhaps with a default.

use super::declarations::{array_name, check_new_name, split_annotation};
use super::lexer::first_word;
use super::sections::Header;
use super::{Passage, Reader, lines_under};
use crate::source::text::quote;
use crate::source::{Diagnostic, Meter, SourceFile};
use crate::syntax::characters::is_blank;
use crate::syntax::{Reading, Type};
use specc_runtime::internal::{Domain, Player};

/// An error for each value that was set for none of the `constants` and no parameter. The model
/// checks the parameters' indices and values.
pub fn unknown_values(
    passages: &[Passage],
    reading: &Reading,
    constants: &[&str],
    meter: &Meter,
) -> Vec<Diagnostic> {
    let lines = lines_under(passages, Header::Parameters, meter);
    let parameters: Vec<&str> = lines.map(|(_, line)| first_word(line)).collect();
    let mut others = reading.clone();
    others.values.retain(|(name, _)| !parameters.contains(&name.split('[').next().unwrap_or(name)));
    others.unknown_values(&[constants, &parameters].concat(), meter)
}

impl<'a> Reader<'a> {
    /// Declares each as a variable, after all others.
    pub(super) fn read_parameters(&mut self, passages: &[Passage<'a>]) {
        (self.scope.has_all_variables, self.tree.parameter_size) = (true, Some(0));
        let first = self.tree.declarations.len();
        for (source, line) in lines_under(passages, Header::Parameters, &self.scope.meter) {
            let default = self.parameter(source, line).unwrap_or_else(|error| {
                self.excused.add_broken_line(line);
                self.tree.errors.push(error);
                None
            });
            self.tree.defaults.resize(self.tree.declarations.len() - first, default);
            if self.must_stop() {
                return;
            }
        }
    }

    /// Declares the parameter or array of `line`, and returns its default.
    fn parameter(
        &mut self,
        source: &'a SourceFile,
        line: &'a str,
    ) -> Result<Option<i64>, Diagnostic> {
        let (declaration, default) = match line.split_once('=') {
            Some((declaration, default)) => (declaration.trim_matches(is_blank), Some(default)),
            None => (line, None),
        };
        // Its name goes into command lines, JSON and code, so it is a plain one.
        let name = array_name(declaration).unwrap_or(split_annotation(declaration).0);
        if name.is_empty() || name.contains(is_blank) {
            return Err(Diagnostic::error("expected one parameter")
                .at(source.span_of(line), "")
                .help(
                    "write `spare:0...3 = 1` or `broken[0..3] = FALSE`; the default is optional",
                ));
        }
        check_new_name(source, name)?;
        let count = self.tree.declarations.len();
        self.declare(source, declaration, Player::Environment)?;

        // An array may be empty.
        let (Some(declared), Some(text)) = (self.tree.declarations.get(count), default) else {
            return Ok(None);
        };
        let (kind, text) = (declared.kind.clone(), text.trim_matches(is_blank));
        let (value, wanted) = match &kind {
            Type::Boolean => {
                let value =
                    ["FALSE", "TRUE"].iter().position(|word| word.eq_ignore_ascii_case(text));
                (value.map(|value| value as i64), "`TRUE` or `FALSE`".to_owned())
            }
            Type::Enumeration(enumeration) => {
                let value = enumeration.values.iter().position(|value| value == text);
                let wanted = format!("one of {}", quote(&enumeration.values.join(", ")));
                (value.map(|value| value as i64), wanted)
            }
            Type::Integer(Domain { low, high }) => {
                let value = match text.parse() {
                    Ok(value) => Some(value),
                    Err(_) if text.is_empty() => None,
                    Err(_) => Some(self.evaluate(source, text)?.value),
                };
                (value, format!("a number from {low} to {high}"))
            }
        };
        let value = value.filter(|&value| kind.domain().contains(value));
        value.map(Some).ok_or_else(|| {
            Diagnostic::error(format!(
                "`{}` cannot have the default `{}`",
                quote(name),
                quote(text)
            ))
            .at(source.span_of(line), "")
            .help(format!("write {wanted}"))
        })
    }
}
