//! Parses infix formulas by operator precedence. It uses explicit stacks, so deep nesting cannot
//! overflow the call stack.
//!
//! Every binary operator groups to the left, `->` included, because slugs reads it so.
//!
//! A formula goes straight into the [`Expressions`] until something in it needs expanding, and only
//! then becomes a [`Template`]. Large files are usually generated and need no expanding, so they
//! are never copied.

mod brackets;
mod errors;

use super::ambiguities::Ambiguities;
use super::lexer::{Lexer, Token, is_value_name, reserved};
use super::scope::{DefinitionId, Scope, Symbol};
use super::spelling::COMPARISON_POWER;
use super::template::{Quantifier, Step, Template};
use crate::source::{Diagnostic, SourceFile, Span, limits};
use crate::syntax::{Binary, Expr, ExprId, Expressions, Unary};

type Result<T = ()> = std::result::Result<T, Diagnostic>;

/// What a text is parsed as.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Requirement,
    /// A constant, or the body of a definition with these parameters.
    Value(&'a [&'a str]),
}

pub enum Parsed {
    Plain(ExprId),
    Template(Template),
}

/// An operand on the stack. Its span takes in its brackets.
#[derive(Clone, Copy)]
struct Operand {
    /// The expression. Unused once the formula is a template.
    id: ExprId,
    span: Span,
    /// Its outermost operator, if that is binary and not in brackets.
    operator: Option<Binary>,
    reads_variable: bool,
    /// Whether the last of its own operands reads a variable.
    ends_in_variable: bool,
}

/// What waits for an operand. A `usize` is the index of a step that may skip that operand.
#[derive(Clone, Copy)]
enum Waiting {
    Unary(Unary),
    Bounded(Unary),
    Binary(Binary, Option<usize>),
    In,
    Range,
    Else(usize),
    Body(usize),
    Opener(Opener),
}

/// What only a certain token ends. A count is that of the commas so far.
#[derive(Clone, Copy)]
enum Opener {
    Group,
    Index,
    Set { count: usize },
    Call { definition: Option<DefinitionId>, count: usize },
    HighBound(Unary),
    If,
    Then(usize),
    Domain(Quantifier),
}

/// Takes the tokens of one formula, over any number of lines.
pub struct Parser<'a, 'r> {
    source: &'a SourceFile,
    expressions: &'r mut Expressions,
    scope: &'r Scope,
    ambiguities: &'r mut Ambiguities,
    purpose: Purpose<'a>,
    /// The index of the formula's first expression.
    start: usize,
    template: Option<Template>,
    operands: Vec<Operand>,
    waiting: Vec<(Waiting, Span)>,
    openers: usize,
    bound: Vec<&'a str>,
    /// How many of the `bound` names make a requirement for each value.
    splitting: usize,
    wants_operand: bool,
    /// Whether the last tokens were like `X[2]`. Only an operand after that makes it a bound.
    may_be_bound: bool,
    last: Span,
    /// A reserved word of this formula that is also a declared name, and so perhaps the cause of an
    /// error.
    shadowed: Option<Span>,
    pub undeclared: Vec<Span>,
    /// Where the names that split the formula are read.
    pub bound_names: Vec<Span>,
}

impl<'a, 'r> Parser<'a, 'r> {
    pub fn new(
        source: &'a SourceFile,
        expressions: &'r mut Expressions,
        scope: &'r Scope,
        ambiguities: &'r mut Ambiguities,
        purpose: Purpose<'a>,
    ) -> Self {
        let (template, bound) = match purpose {
            Purpose::Requirement => (None, Vec::new()),
            Purpose::Value(parameters) => (Some(Vec::new()), parameters.to_vec()),
        };
        Parser {
            source,
            start: expressions.len(),
            expressions,
            scope,
            ambiguities,
            purpose,
            template,
            operands: Vec::new(),
            waiting: Vec::new(),
            openers: 0,
            bound,
            splitting: 0,
            wants_operand: true,
            may_be_bound: false,
            last: Span::default(),
            shadowed: None,
            undeclared: Vec::new(),
            bound_names: Vec::new(),
        }
    }

    /// Whether the formula must go on.
    pub fn is_open(&self) -> bool {
        self.wants_operand || self.openers > 0
    }

    pub fn take_line(&mut self, line: &'a str) -> Result {
        if self.last == Span::default() {
            self.last = self.source.span_of(&line[..0]);
        }
        let mut lexer = Lexer::new(self.source, self.scope, line);
        while let Some((token, span)) = lexer.token(&self.bound) {
            let token = self.resolve_reserved(token, span)?;
            if std::mem::take(&mut self.may_be_bound) {
                self.settle_next(token);
            }
            match (token, self.wants_operand) {
                (Token::Unknown, _) => Err(errors::unexpected(self.source.slice(span), span)),
                (_, true) => self.take_operand(token, span),
                (_, false) => self.take_operator(token, span),
            }?;
            self.last = span;
        }
        Ok(())
    }

    /// The formula, and the span of all but the quantifiers that split it.
    pub fn finish(&mut self) -> Result<(Parsed, Span)> {
        if let Some(error) = self.unclosed() {
            return Err(error);
        }
        if self.wants_operand {
            return Err(self.error(
                "the formula ends too early",
                self.last,
                "nothing follows this",
                "complete the formula",
            ));
        }
        let splits = self.waiting.split_off(self.splitting);
        let splits = std::mem::replace(&mut self.waiting, splits);
        self.reduce(0)?;
        let root = self.operands[self.operands.len() - 1];
        if self.template.is_some() && matches!(self.purpose, Purpose::Requirement) {
            self.record(Step::Require, root.span)?;
        }
        self.waiting = splits;
        self.reduce(0)?;
        Ok((self.template.take().map_or(Parsed::Plain(root.id), Parsed::Template), root.span))
    }

    /// What a token means if it is a reserved word that is also declared.
    fn resolve_reserved(&mut self, token: Token, span: Span) -> Result<Token> {
        let text = self.source.slice(span);
        match reserved(text).and_then(|_| self.scope.symbol(text)) {
            None => Ok(token),
            Some(value @ Symbol::Value(_)) if is_value_name(text) => {
                Ok(if self.wants_operand { Token::Symbol(value) } else { token })
            }
            Some(_) => {
                self.shadowed = Some(span);
                if matches!(token, Token::Symbol(_)) {
                    let message = format!("`{text}` is both a constant and a declared name");
                    return Err(self.error(message, span, "", ""));
                }
                Ok(token)
            }
        }
    }

    fn take_operand(&mut self, token: Token, span: Span) -> Result {
        let text = self.source.slice(span);
        match token {
            Token::Symbol(Symbol::Definition(definition)) => {
                self.build(Step::Call { definition, count: 0 }, 0, span)
            }
            Token::Symbol(symbol) => {
                if matches!(symbol, Symbol::Bound(index) if index < self.splitting) {
                    self.bound_names.push(span);
                }
                self.build(Step::Symbol(symbol), 0, span)
            }
            Token::Digits => {
                let number = text.parse().map_err(|_| {
                    self.error("the number does not fit in 64 bits", span, "", "use a smaller one")
                })?;
                let literal = self.expressions.literal(number);
                self.build(Step::Symbol(Symbol::Atom(literal)), 0, span)
            }
            Token::Undeclared => {
                self.undeclared.push(span);
                self.build(Step::Symbol(Symbol::Atom(Expr::Constant(false))), 0, span)
            }
            Token::Unary(operator) if operator != Unary::Prime => {
                self.wait(Waiting::Unary(operator), span)
            }
            Token::Binary(Binary::Subtract) => self.wait(Waiting::Unary(Unary::Negate), span),
            Token::Open if text == "{" => self.open(Opener::Set { count: 0 }, span),
            Token::Open => self.open(Opener::Group, span),
            Token::Call(definition) => {
                if definition.is_none() {
                    self.undeclared.push(Span { end: span.end - 1, ..span });
                }
                self.open(Opener::Call { definition, count: 0 }, span)
            }
            Token::If => self.open(Opener::If, span),
            Token::Quantifier(quantifier) => self.open(Opener::Domain(quantifier), span),
            Token::Close if text == "}" && self.is_in_empty_set() => self.close_empty_set(span),
            _ => Err(self.missing_operand(token, span)),
        }
    }

    fn take_operator(&mut self, token: Token, span: Span) -> Result {
        match token {
            Token::Unary(Unary::Prime) => self.build(Step::Unary(Unary::Prime), 1, span),
            Token::Binary(operator) => {
                self.reduce(operator.power())?;
                self.note_chain(operator, span);
                let may_skip = matches!(operator, Binary::And | Binary::Or | Binary::Implies);
                let guard = match may_skip && self.template.is_some() {
                    true => Some(self.record(Step::Guard(operator, 0), span)?),
                    false => None,
                };
                self.wait(Waiting::Binary(operator, guard), span)
            }
            Token::In => {
                self.reduce(COMPARISON_POWER)?;
                self.wait(Waiting::In, span)
            }
            Token::Dots => {
                self.reduce(COMPARISON_POWER + 1)?;
                self.wait(Waiting::Range, span)
            }
            Token::Open if self.source.slice(span) == "[" && span.start == self.last.end => {
                self.open(Opener::Index, span)
            }
            Token::Close => self.close(span),
            Token::Then | Token::Else | Token::Comma | Token::Colon => self.separate(token, span),
            _ => Err(self.missing_operator(span)),
        }
    }

    /// Adds `step` to the template, which may begin here, and returns its index.
    fn record(&mut self, step: Step, span: Span) -> Result<usize> {
        let length = self.template.as_ref().map_or(self.expressions.len() - self.start, Vec::len);
        if length >= limits::EXPANSION {
            return Err(super::expand::STEP_LIMIT.error(span));
        }
        let template = self.template.get_or_insert_with(|| {
            let earlier = (self.start..self.expressions.len()).map(ExprId::new);
            let step = |id| (Step::of(self.expressions.get(id)), self.expressions.span(id));
            let template = earlier.map(step).collect();
            self.expressions.truncate(self.start);
            template
        });
        template.push((step, span));
        Ok(length)
    }

    /// Makes the step at `index` skip to the one that was recorded last.
    fn aim(&mut self, index: usize) {
        let template = self.template.as_mut().expect("the step was recorded");
        let last = template.len() - 1;
        template[index].0.aim_at(last);
    }

    /// Replaces the last `count` operands by what `step`, which is written at `span`, makes of
    /// them.
    fn build(&mut self, step: Step, count: usize, span: Span) -> Result {
        let first = self.operands.len() - count;
        let operands = &self.operands[first..];
        let span = operands.iter().fold(span, |span, operand| span.to(operand.span));
        let is_variable = matches!(
            step,
            Step::Symbol(
                Symbol::Atom(Expr::Variable(_)) | Symbol::Enumerated(_) | Symbol::Array(_)
            )
        );
        let mut result = Operand {
            id: ExprId::new(0),
            span,
            operator: if let Step::Binary(operator) = step { Some(operator) } else { None },
            reads_variable: is_variable || operands.iter().any(|operand| operand.reads_variable),
            ends_in_variable: operands.last().is_some_and(|operand| operand.reads_variable),
        };
        let plain = match (step, operands) {
            _ if self.template.is_some() => None,
            (Step::Symbol(Symbol::Atom(expr)), _) => Some(expr),
            (Step::Unary(operator), [operand]) => Some(Expr::Unary(operator, operand.id)),
            (Step::Binary(operator), [left, right]) => {
                Some(Expr::Binary(operator, left.id, right.id))
            }
            _ => None,
        };
        match plain {
            Some(expr) => result.id = self.expressions.push(expr, span)?,
            None => drop(self.record(step, span)?),
        }
        self.operands.truncate(first);
        self.operands.push(result);
        self.wants_operand = false;
        Ok(())
    }

    fn top(&mut self) -> &mut Operand {
        self.operands.last_mut().expect("operands and operators alternate")
    }

    fn wait(&mut self, waiting: Waiting, span: Span) -> Result {
        if self.waiting.len() == limits::NESTING {
            let message = format!("the formula nests more than {} levels deep", limits::NESTING);
            return Err(self.error(
                message,
                span,
                "",
                "split it into several lines, or write it as a prefix line",
            ));
        }
        self.waiting.push((waiting, span));
        self.wants_operand = true;
        Ok(())
    }

    /// Applies the waiting operators that bind at least as tightly as `power`.
    fn reduce(&mut self, power: u8) -> Result {
        while let Some(&(waiting, span)) = self.waiting.last() {
            let (step, count, skipper) = match waiting {
                Waiting::Unary(operator) if operator.symbol_and_power().1 >= power => {
                    if operator == Unary::Next {
                        self.note_wide_next(span);
                    }
                    (Step::Unary(operator), 1, None)
                }
                Waiting::Bounded(operator) if operator.symbol_and_power().1 >= power => {
                    (Step::Bounded(operator), if operator == Unary::Next { 2 } else { 3 }, None)
                }
                Waiting::Binary(operator, guard) if operator.power() >= power => {
                    self.note_tight_until(span);
                    (Step::Binary(operator), 2, guard)
                }
                Waiting::In if COMPARISON_POWER >= power => (Step::In, 2, None),
                Waiting::Range if COMPARISON_POWER >= power => (Step::Range, 2, None),
                // These two extend as far to the right as they can.
                Waiting::Else(otherwise) if power == 0 => (Step::Choose, 3, Some(otherwise)),
                Waiting::Body(enter) if power == 0 => {
                    self.bound.pop();
                    (Step::Repeat, 2, Some(enter))
                }
                _ => break,
            };
            self.build(step, count, span)?;
            if let Some(index) = skipper {
                self.aim(index);
            }
            self.waiting.pop();
        }
        Ok(())
    }

    fn note_chain(&mut self, operator: Binary, span: Span) {
        if self.top().operator.is_some_and(|earlier| earlier.power() == operator.power())
            && (matches!(operator, Binary::Implies | Binary::Since) || operator.is_temporal())
        {
            self.ambiguities.chains.push(span);
        }
    }

    /// Notes the binary operator at `span`, if syfco would give it other operands.
    fn note_tight_until(&mut self, span: Span) {
        let mut operands = self.operands.iter().rev().take(2);
        if operands.any(|operand| operand.operator.is_some_and(Binary::is_temporal))
            && matches!(self.source.slice(span), "&&" | "||")
        {
            self.ambiguities.tight_untils.push(span);
        }
    }

    /// Notes an `X` whose operand is a comparison that starts with a bracket and has a variable on
    /// its right.
    fn note_wide_next(&mut self, next: Span) {
        let operand = *self.top();
        if operand.operator.is_some_and(Binary::is_comparison)
            && operand.ends_in_variable
            && self.source.slice(operand.span).starts_with('(')
        {
            self.ambiguities.wide_nexts.push(next.to(operand.span));
        }
    }
}
