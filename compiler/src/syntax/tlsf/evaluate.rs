//! Runs the code of expressions: names, definitions and big operators.

use super::code::{
    Big, Code, Definition, File, Guard, Infix, Operation, Skip, Step, Values, span_of,
};
use super::forms::Forms;
use super::value::{Operand, Set, Value, undefined};
use crate::source::text::{counted, did_you_mean, quote};
use crate::source::{Diagnostic, Meter, SourceFile, Span, limits};
use crate::syntax::constants::short_circuit;
use crate::syntax::ltl::new_terms;
use crate::syntax::terms::{Term, TermId, Terms};
use crate::syntax::{Binary, Tree, Unary, VariableId};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use specc_runtime::internal::{Domain, Player};
use std::collections::BTreeSet;
use std::rc::Rc;

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// The most bindings that a conjunct keeps a copy of. Beyond that, conjuncts are numbered.
const CITED_BINDINGS: usize = 8;

/// What a name means throughout the file.
#[derive(Clone)]
pub enum Global<'a> {
    Signal(usize),
    Value(Value),
    Definition(&'a Definition<'a>),
    /// A definition without arguments, while its value is being found.
    Evaluating,
    /// With its index among the file's enumerations.
    Enumeration(usize),
}

/// The names that arguments, binders and patterns have bound, innermost last.
pub type Locals<'a> = Vec<(&'a str, Value)>;

pub struct Evaluator<'a> {
    pub source: &'a SourceFile,
    pub file: &'a File<'a>,
    pub tree: Tree,
    pub terms: Terms,
    pub forms: Forms,
    /// The keys are slices of the declarations.
    pub globals: IndexMap<&'a str, Global<'a>, FxBuildHasher>,
    /// The player whose signals are read a step after the one that the text says.
    pub late: Option<Player>,
    /// The spans outside of definitions that read a bound name, which no other shadows.
    pub bound_names: BTreeSet<Span>,
    /// How many calls are under way, and how many calls and bindings.
    calls: usize,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(source: &'a SourceFile, file: &'a File<'a>, tree: Tree, meter: &Meter) -> Self {
        let (forms, globals, late, bound_names, calls, depth) = Default::default();
        let terms = new_terms(meter);
        Evaluator { source, file, tree, terms, forms, globals, late, bound_names, calls, depth }
    }

    /// The value of an expression that stands outside of all definitions.
    pub fn evaluate(&mut self, code: &'a Code<'a>) -> Result<Operand> {
        (self.calls, self.depth) = (0, 0);
        self.run(code, &mut Vec::new())
    }

    /// Warns once for each span, however often it is evaluated.
    pub fn warn(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        let warnings = &mut self.tree.warnings;
        let is_here = |other: &Diagnostic| other.labels[0].0 == span;
        if warnings.len() < limits::ERRORS && !warnings.iter().any(is_here) {
            warnings.push(warning().at(span, ""));
        }
    }

    pub fn run(&mut self, code: &'a Code<'a>, locals: &mut Locals<'a>) -> Result<Operand> {
        let (mut stack, mut next): (Vec<Operand>, usize) = (Vec::new(), 0);
        while let Some(&(ref operation, span)) = code.get(next) {
            self.terms.spend(1 + locals.len() / 16, span)?;
            let (done, first) = (&code[..next], stack.len() - operation.operands());
            next += 1;
            let value = match *operation {
                Operation::Name(name) => self.name(name, locals, span)?,
                Operation::Call(name, _) => self.call(name, stack.split_off(first), span)?,
                Operation::Big(ref big) => self.over(big, 0, locals, span)?.0,
                Operation::Skip(skip, length) => {
                    let (operator, span) = &code[next + length - 1];
                    if let Some(value) = self.skipped(skip, &stack, done, locals, *span)? {
                        stack.truncate(stack.len() + 1 - operator.operands());
                        stack.push((value, *span));
                        next += length;
                    }
                    continue;
                }
                _ => match undefined(&stack[first..]) {
                    Some(undefined) => undefined,
                    None => self.operate(operation, &mut stack, done, locals, span)?,
                },
            };
            stack.truncate(first);
            stack.push((value, span));
        }
        Ok(stack.pop().expect("an expression has a value"))
    }

    /// The value of the operator at `span`, if its operands so far settle that. The code that is
    /// `done` has left them on the `stack`.
    fn skipped(
        &mut self,
        skip: Skip,
        stack: &[Operand],
        done: &[Step<'a>],
        locals: &Locals<'a>,
        span: Span,
    ) -> Result<Option<Value>> {
        match (skip, stack) {
            (Skip::Decided(operator), [.., left]) => {
                Ok(short_circuit(operator, self.truth(left.clone())?).map(Value::truth))
            }
            (Skip::NoStep(operator), [.., low, high]) => {
                if !self.has_no_step([low, high], done, locals)? {
                    return Ok(None);
                }
                if matches!(operator, Unary::Finally | Unary::Once) {
                    let (low, high) = (self.spell(&low.0), self.spell(&high.0));
                    self.warn(span, || {
                        Diagnostic::warning(format!("no step lies from {low} to {high}"))
                            .help("as in syfco, the formula then holds")
                    });
                }
                Ok(Some(Value::Formula(self.terms.at(span).constant(true))))
            }
            _ => unreachable!("operands come first"),
        }
    }

    pub fn signal(&mut self, index: usize, span: Span) -> TermId {
        let owner = self.tree.declarations[index].owner;
        let signal = self.terms.at(span).variable(VariableId::new(index), owner, Domain::BOOLEAN);
        if self.late == Some(owner) { self.terms.at(span).add(Term::Late(signal)) } else { signal }
    }

    pub fn name(&mut self, name: &'a str, locals: &Locals<'a>, span: Span) -> Result<Value> {
        if let Some((_, value)) = locals.iter().rfind(|(local, _)| *local == name) {
            if self.calls == 0 && locals.iter().filter(|(local, _)| *local == name).count() == 1 {
                self.bound_names.insert(span);
            }
            return Ok(value.clone());
        }
        let value = match self.global(name, locals, span)? {
            Global::Signal(index) => return Ok(Value::Formula(self.signal(index, span))),
            Global::Value(value) => value,
            Global::Definition(definition) => {
                check_arguments(definition, 0, span)?;
                self.globals[name] = Global::Evaluating;
                let value = self.apply(definition, Vec::new(), span);
                self.globals[name] =
                    value.clone().map_or(Global::Definition(definition), Global::Value);
                value?
            }
            Global::Evaluating => return Err(misuse(name, "is defined by itself", span)),
            Global::Enumeration(_) => return Err(misuse(name, "is a type, not a value", span)),
        };
        Ok(self.used(value, span))
    }

    fn global(&self, name: &str, locals: &Locals<'a>, span: Span) -> Result<Global<'a>> {
        self.globals.get(name).cloned().ok_or_else(|| {
            let names = locals.iter().map(|&(name, _)| name).chain(self.globals.keys().copied());
            let operand = name.trim_start_matches(['G', 'F', 'X']);
            let help = match did_you_mean(
                name,
                self.terms.steps.meter.watch(names).chain(["true", "false"]),
            ) {
                _ if operand.is_empty() || self.globals.contains_key(operand) => {
                    "put a blank after each temporal operator".to_owned()
                }
                Some(help) => help,
                None => "declare it under INPUTS, OUTPUTS, PARAMETERS or DEFINITIONS".to_owned(),
            };
            misuse(name, "is not declared", span).help(help)
        })
    }

    /// The `value` of a definition, for its use at `span`.
    fn used(&mut self, value: Value, span: Span) -> Value {
        match value {
            Value::Formula(body) => Value::Formula(self.terms.at(span).add(Term::Use(body))),
            _ => value,
        }
    }

    fn call(&mut self, name: &'a str, arguments: Vec<Operand>, span: Span) -> Result<Value> {
        let Global::Definition(definition) = self.global(name, &Vec::new(), span)? else {
            return match arguments.len() {
                0 => self.name(name, &Vec::new(), span),
                _ => Err(misuse(name, "takes no arguments", span)),
            };
        };
        check_arguments(definition, arguments.len(), span)?;
        let values = arguments.into_iter().map(|(value, _)| value);
        let locals = definition.arguments.iter().copied().zip(values).collect();
        let value = self.apply(definition, locals, span)?;
        Ok(self.used(value, span))
    }

    fn descend(&mut self, span: Span) -> Result<()> {
        self.depth += 1;
        if self.depth <= limits::TLSF_RECURSION {
            return Ok(());
        }
        let message =
            format!("definitions and big operators nest more than {} deep", limits::TLSF_RECURSION);
        let help = "a recursive definition needs a guard that ends it";
        Err(Diagnostic::error(message).at(span, "").help(help))
    }

    /// The value of `definition` for the arguments in `locals`, as used at `span`.
    fn apply(
        &mut self,
        definition: &'a Definition<'a>,
        mut locals: Locals<'a>,
        span: Span,
    ) -> Result<Value> {
        self.descend(span)?;
        self.calls += 1;
        let body = self.choose(definition, &mut locals, span);
        let value = body.and_then(|body| self.run(body, &mut locals));
        (self.calls, self.depth) = (self.calls - 1, self.depth - 1);
        match value {
            Ok((value, _)) => Ok(value),
            Err(error) if self.calls == 0 && error.labels[0].0 != span => {
                Err(error.at(span, "needed here"))
            }
            Err(error) => Err(error),
        }
    }

    /// The first case whose guard holds. What its pattern binds is added to `locals`.
    fn choose(
        &mut self,
        definition: &'a Definition<'a>,
        locals: &mut Locals<'a>,
        span: Span,
    ) -> Result<&'a Code<'a>> {
        let (arguments, mut chosen, mut otherwise) = (locals.len(), None, None);
        for (guard, body) in &definition.cases {
            let holds = match guard {
                Guard::Always => true,
                Guard::If(code) => {
                    let value = self.run(code, locals)?;
                    self.truth(value)?
                }
                Guard::Otherwise => {
                    otherwise.get_or_insert(body);
                    false
                }
            };
            let bound = locals.split_off(arguments);
            if holds && chosen.is_some() {
                self.warn(span_of(body), || {
                    Diagnostic::warning("this case applies too, but an earlier one is taken")
                        .help("syfco takes the least of their values; make the guards exclusive")
                });
            } else if holds {
                chosen = Some((body, bound));
            }
        }
        if let Some((body, bound)) = chosen {
            locals.extend(bound);
            return Ok(body);
        }
        otherwise.ok_or_else(|| {
            let values: Vec<String> = locals.iter().map(|(_, value)| self.spell(value)).collect();
            let call = format!("{}({})", definition.name, values.join(", "));
            misuse(&call, "meets none of its guards", span).help("add a case `otherwise : ...`")
        })
    }

    /// The value of `big`, given that the binders before `first` have their values.
    fn over(
        &mut self,
        big: &'a Big<'a>,
        first: usize,
        locals: &mut Locals<'a>,
        span: Span,
    ) -> Result<Operand> {
        let Some(&(name, ref values)) = big.binders.get(first) else {
            return self.run(&big.body, locals);
        };
        self.descend(span)?;
        let (outer, mut operands) = (locals.len(), Vec::new());
        for value in &self.values(name, values, locals)?.elements {
            locals.push((name, value.clone()));
            let mut operand = self.over(big, first + 1, locals, span)?;
            locals.truncate(outer);
            // Inside a definition the name would mean nothing to one who reads the requirement.
            if let Value::Formula(body) = &mut operand.0
                && big.operator == Infix::Binary(Binary::And)
                && self.calls == 0
                && outer < CITED_BINDINGS
            {
                *body = self.terms.instance(quote(name), self.spell(value), *body);
            }
            let is_decided = match big.operator {
                Infix::Binary(operator) if big.is_guard => {
                    short_circuit(operator, self.truth(operand.clone())?).is_some()
                }
                _ => false,
            };
            operands.push(operand);
            if is_decided {
                break;
            }
        }
        self.depth -= 1;
        let value =
            undefined(&operands).map_or_else(|| self.fold(big.operator, operands, span), Ok);
        Ok((value?, span))
    }

    fn values(
        &mut self,
        name: &str,
        values: &'a Values<'a>,
        locals: &mut Locals<'a>,
    ) -> Result<Rc<Set>> {
        let operand = match values {
            Values::Of(code) => self.run(code, locals)?,
            Values::Between(ends) => self.between(name, ends, locals)?,
        };
        self.set(operand)
    }

    /// `value` in a few words.
    fn spell(&self, value: &Value) -> String {
        match *value {
            Value::Number(number) => number.to_string(),
            Value::Truth(truth, _) => truth.to_string(),
            Value::Undefined(span) => quote(self.source.slice(span)),
            Value::Formula(id) => match self.terms.signal_of(id) {
                Some(signal) => self.tree.declarations[signal.index()].name.clone(),
                None => quote(self.source.slice(self.terms.span(id))),
            },
            Value::Set(ref set) => {
                // No more would fit a quotation.
                let elements = set.elements.iter().take(40).map(|element| match element {
                    Value::Set(_) => "{…}".to_owned(),
                    _ => self.spell(element),
                });
                quote(&format!("{{{}}}", elements.collect::<Vec<_>>().join(", ")))
            }
            Value::Bus(bus) => match self.tree.declarations.get(bus.first) {
                Some(first) if bus.width > 0 => self.source.slice(first.span).to_owned(),
                _ => "an empty bus".to_owned(),
            },
            Value::Named(enumeration, index) => {
                self.file.enumerations[enumeration].values[index].0.to_owned()
            }
        }
    }
}

fn misuse(name: &str, fault: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("`{}` {fault}", quote(name))).at(span, "")
}

fn check_arguments(definition: &Definition, count: usize, span: Span) -> Result<()> {
    match definition.arguments.len() {
        wanted if wanted == count => Ok(()),
        wanted => {
            let fault = format!("takes {}, not {count}", counted(wanted, "argument"));
            Err(misuse(definition.name, &fault, span))
        }
    }
}
