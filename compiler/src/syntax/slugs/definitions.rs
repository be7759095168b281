//! Reads the sections that give names to things: constants and definitions.

use super::declarations::check_new_name;
use super::formulas::Lines;
use super::includes::Passage;
use super::infix::{Parsed, Parser, Purpose};
use super::lexer::first_word;
use super::scope::{DefinitionId, Symbol};
use super::sections::{self, Header};
use super::template::{Step, Template};
use super::{Reader, lines_under};
use crate::source::graph::Components;
use crate::source::text::{counted, did_you_mean, quote};
use crate::source::{Diagnostic, SourceFile, Span, limits};
use crate::syntax::Reading;
use crate::syntax::characters::is_blank;
use crate::syntax::ranges::End;

/// The uses that the error for a cycle marks: enough to follow it.
const MARKS: usize = 5;

/// What stands before the `:=` of a definition.
pub struct Head<'a> {
    name: &'a str,
    span: Span,
    parameters: Vec<&'a str>,
}

/// The head of the definition that starts on `line`, and the rest of that line.
fn split_head<'a>(source: &SourceFile, line: &'a str) -> Result<(Head<'a>, &'a str), Diagnostic> {
    let malformed = || {
        Diagnostic::error("expected a definition")
            .at(source.span_of(line), "")
            .help("write `name := formula`, or `name(i, j) := formula`")
    };
    let (head, body) = line.split_once(":=").ok_or_else(malformed)?;
    let name = Some(first_word(head)).filter(|name| !name.is_empty()).ok_or_else(malformed)?;
    check_new_name(source, name)?;
    let (list, mut parameters) = (head[name.len()..].trim_matches(is_blank), Vec::new());
    if !list.is_empty() {
        let list = list.strip_prefix('(').and_then(|list| list.strip_suffix(')'));
        for parameter in list.ok_or_else(malformed)?.split(',') {
            let parameter = parameter.trim_matches(is_blank);
            if parameter.is_empty() {
                return Err(malformed());
            }
            check_new_name(source, parameter)?;
            let error =
                |message: String| Diagnostic::error(message).at(source.span_of(parameter), "");
            if parameters.contains(&parameter) {
                let error = error(format!("`{}` is listed twice", quote(parameter)));
                return Err(error.help("rename one of them"));
            }
            if parameters.len() == limits::BOUND_NAMES {
                let error =
                    error(format!("more than {} names are bound here", limits::BOUND_NAMES));
                return Err(error.help("pass an array or a set"));
            }
            parameters.push(parameter);
        }
    }
    Ok((Head { name, span: source.span_of(name), parameters }, body))
}

impl<'a> Reader<'a> {
    /// Reads the constants, and returns their names. It stops at an error, since later ones may
    /// build on it.
    pub(super) fn read_constants(
        &mut self,
        passages: &[Passage<'a>],
        reading: &Reading,
    ) -> Result<Vec<&'a str>, Diagnostic> {
        let mut names = Vec::new();
        for (source, line) in lines_under(passages, Header::Constants, &self.scope.meter) {
            let name = first_word(line);
            let text = line[name.len()..].trim_start_matches(is_blank).strip_prefix('=');
            let Some(text) = text.filter(|text| !name.is_empty() && !text.is_empty()) else {
                return Err(Diagnostic::error("expected a constant")
                    .at(source.span_of(line), "")
                    .help("write `n = 4`, one to a line"));
            };
            check_new_name(source, name)?;
            let (span, template) = (source.span_of(name), self.constant_template(source, text)?);
            let value = match reading.integer(name, span)? {
                Some(value) => value,
                None => self.expander().number(&template)?.value,
            };
            self.memory.steps.spend(limits::STEPS_OF_NAME, span)?;
            self.scope.define(name.to_owned(), Symbol::Constant(value), span)?;
            names.push(name);
        }
        Ok(names)
    }

    /// The value of `text`, which may read the constants so far.
    pub(super) fn evaluate(
        &mut self,
        source: &'a SourceFile,
        text: &'a str,
    ) -> Result<End, Diagnostic> {
        let template = self.constant_template(source, text)?;
        self.expander().number(&template)
    }

    fn constant_template(
        &mut self,
        source: &'a SourceFile,
        text: &'a str,
    ) -> Result<Template, Diagnostic> {
        let (expressions, purpose) = (&mut self.tree.expressions, Purpose::Value(&[]));
        let mut parser =
            Parser::new(source, expressions, &self.scope, &mut self.ambiguities, purpose);
        parser.take_line(text)?;
        let (Parsed::Template(template), _) = parser.finish()? else {
            unreachable!("a value is always a template")
        };
        let Some(&span) = parser.undeclared.first() else { return Ok(template) };
        let (name, mut known) = (source.slice(span), self.scope.names());
        known.retain(|name| matches!(self.scope.symbol(name), Some(Symbol::Constant(_))));
        let help = did_you_mean(name, self.scope.meter.watch(known)).unwrap_or_else(|| {
            "list it under [CONSTANTS], above any constant that reads it".to_owned()
        });
        Err(Diagnostic::error(format!("`{}` is not a constant", quote(name)))
            .at(span, "")
            .help(help))
    }

    pub(super) fn read_definitions(&mut self, passages: &[Passage<'a>]) {
        // All are named first, so that their order does not matter.
        for (source, line) in lines_under(passages, Header::Definitions, &self.scope.meter) {
            let Ok((head, _)) = split_head(source, line) else { continue };
            let symbol = Symbol::Definition(DefinitionId::new(self.heads.len()));
            let named = self.memory.steps.spend(limits::STEPS_OF_NAME, head.span);
            match named.and_then(|()| self.scope.define(head.name.to_owned(), symbol, head.span)) {
                Ok(()) => self.heads.push(head),
                Err(error) => self.tree.errors.push(error),
            }
            if self.must_stop() {
                return;
            }
        }

        let mut bodies = vec![None; self.heads.len()];
        for passage in passages.iter().filter(|passage| passage.header == Header::Definitions) {
            let mut lines = sections::lines(passage.text, &self.scope.meter).peekable();
            while let Some(line) = lines.next().filter(|_| !self.must_stop()) {
                if let Some((id, body)) = self.read_definition(passage.source, line, &mut lines) {
                    bodies[id.index()] = Some(body);
                }
            }
        }

        // With a broken definition, formulas are still parsed, but none is expanded.
        let Some(bodies) = bodies.into_iter().collect::<Option<Vec<_>>>() else { return };
        match self.recursion(&bodies) {
            Some(error) => self.tree.errors.push(error),
            None => self.definitions = bodies,
        }
    }

    fn read_definition(
        &mut self,
        source: &'a SourceFile,
        line: &'a str,
        rest: &mut Lines<impl Iterator<Item = &'a str>>,
    ) -> Option<(DefinitionId, Template)> {
        let (head, body) = match split_head(source, line) {
            Ok(parts) => parts,
            Err(error) => {
                self.excused.add_broken_line(line);
                self.tree.errors.push(error);
                while rest.next_if(|line| !line.contains(":=")).is_some() {}
                return None;
            }
        };
        let purpose = Purpose::Value(&head.parameters);
        let (Parsed::Template(body), span) = self.read_infix(source, body, rest, purpose)? else {
            unreachable!("a value is always a template")
        };
        self.memory
            .steps
            .spend(body.len(), span)
            .map_err(|error| self.tree.errors.push(error))
            .ok()?;
        match self.scope.symbol(head.name)? {
            Symbol::Definition(id) if self.heads[id.index()].span == head.span => Some((id, body)),
            _ => None,
        }
    }

    /// Refuses a use in `template` that has too many or too few arguments.
    pub(super) fn check_arguments(&self, template: &Template) -> Result<(), Diagnostic> {
        for (definition, count, span) in calls(template) {
            let head = &self.heads[definition];
            if count != head.parameters.len() {
                let (name, wanted) = (quote(head.name), counted(head.parameters.len(), "argument"));
                let list = match head.parameters.is_empty() {
                    true => String::new(),
                    false => format!("({})", quote(&head.parameters.join(", "))),
                };
                return Err(Diagnostic::error(format!("`{name}` takes {wanted}, not {count}"))
                    .at(span, "used here")
                    .at(head.span, "defined here")
                    .help(format!("use it as `{name}{list}`")));
            }
        }
        Ok(())
    }

    /// The error if a definition uses itself, perhaps by way of others.
    fn recursion(&self, bodies: &[Template]) -> Option<Diagnostic> {
        let uses = || {
            let each = self.scope.meter.watch(bodies).enumerate();
            each.flat_map(|(user, body)| calls(body).map(move |(used, _, span)| (user, used, span)))
        };
        let components =
            Components::new(bodies.len(), uses().map(|(user, used, _)| (user, used))).of;
        let (first, ..) = uses().find(|&(user, used, _)| components[user] == components[used])?;
        let is_inside = |definition: usize| components[definition] == components[first];
        let cycle = uses().filter(|&(user, used, _)| is_inside(user) && is_inside(used));
        let spans: Vec<Span> = cycle.map(|(.., span)| span).collect();
        let message = format!("the definition of `{}` uses itself", quote(self.heads[first].name));
        let help = "definitions cannot recur; a quantifier repeats a formula";
        Some(Diagnostic::error(message).at_each(&spans, MARKS).help(help))
    }
}

/// Each definition that `template` uses, with the number of arguments and the span.
fn calls(template: &Template) -> impl Iterator<Item = (usize, usize, Span)> {
    template.iter().filter_map(|&(step, span)| match step {
        Step::Call { definition, count } => Some((definition.index(), count, span)),
        _ => None,
    })
}
