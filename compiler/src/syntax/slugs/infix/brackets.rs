//! The forms that open and close: brackets, sets, calls, bounds, `if` and quantifiers.

use super::errors::unexpected;
use super::{Opener, Parser, Purpose, Result, Waiting};
use crate::source::{Span, limits};
use crate::syntax::characters::is_blank;
use crate::syntax::slugs::declarations::check_new_name;
use crate::syntax::slugs::lexer::{Token, first_word};
use crate::syntax::slugs::template::{Quantifier, Step};
use crate::syntax::{Binary, Unary};

impl Parser<'_, '_> {
    pub(super) fn open(&mut self, opener: Opener, span: Span) -> Result {
        self.openers += 1;
        self.wait(Waiting::Opener(opener), span)
    }

    /// Completes all inside the innermost opener, and takes that off the stack.
    fn pop_opener(&mut self) -> Result<Option<(Opener, Span)>> {
        self.reduce(0)?;
        let Some((Waiting::Opener(opener), span)) = self.waiting.pop() else { return Ok(None) };
        self.openers -= 1;
        Ok(Some((opener, span)))
    }

    /// Takes a token that ends one part of a form, and starts the next.
    pub(super) fn separate(&mut self, token: Token, span: Span) -> Result {
        let stray = unexpected(self.source.slice(span), span);
        let Some((opener, start)) = self.pop_opener()? else { return Err(stray) };
        match (opener, token) {
            (Opener::If, Token::Then) => {
                let then = self.record(Step::Then(0), span)?;
                self.open(Opener::Then(then), start)
            }
            (Opener::Then(then), Token::Else) => {
                let otherwise = self.record(Step::Else(0), span)?;
                self.aim(then);
                self.wait(Waiting::Else(otherwise), start)
            }
            (Opener::Set { count }, Token::Comma) => {
                self.open(Opener::Set { count: count + 1 }, start)
            }
            (Opener::Call { definition, count }, Token::Comma) => {
                self.open(Opener::Call { definition, count: count + 1 }, start)
            }
            (Opener::Domain(quantifier), Token::Colon) => self.bind(quantifier, start),
            (Opener::Group, Token::Colon) if self.source.slice(start) == "[" => {
                use Unary::{Finally, Globally, Historically, Once};
                match self.waiting.last() {
                    Some(&(
                        Waiting::Unary(operator @ (Finally | Globally | Once | Historically)),
                        _,
                    )) => self.open(Opener::HighBound(operator), start),
                    _ => {
                        Err(stray.help("`F`, `G`, `O` and `H` take two bounds, and `X` takes one"))
                    }
                }
            }
            (Opener::If | Opener::Then(_) | Opener::Domain(_), _) => self.unfinished(opener, start),
            _ => Err(stray),
        }
    }

    fn unfinished(&mut self, opener: Opener, start: Span) -> Result {
        self.open(opener, start)?;
        Err(self.unclosed().expect("something is open"))
    }

    /// Starts the body of the quantifier whose first words are at `head`.
    fn bind(&mut self, mut quantifier: Quantifier, head: Span) -> Result {
        let text = self.source.slice(head);
        let name = first_word(text[first_word(text).len()..].trim_start_matches(is_blank));
        check_new_name(self.source, name)?;
        if self.bound.len() >= limits::BOUND_NAMES {
            let message = format!("more than {} names are bound here", limits::BOUND_NAMES);
            return Err(self.error(message, head, "", "move the inner ones into a definition"));
        }
        if quantifier == Quantifier::Forall
            && matches!(self.purpose, Purpose::Requirement)
            && self.waiting.len() == self.splitting
        {
            quantifier = Quantifier::Each;
            self.splitting += 1;
        }
        self.bound.push(name);
        let enter = self.record(Step::Enter(quantifier, 0), self.source.span_of(name))?;
        self.wait(Waiting::Body(enter), head)
    }

    pub(super) fn close(&mut self, span: Span) -> Result {
        let Some((opener, start)) = self.pop_opener()? else {
            let help = "remove it, or add the opening one";
            return Err(self.error("this bracket closes nothing", span, "", help));
        };
        if matches!(opener, Opener::If | Opener::Then(_) | Opener::Domain(_)) {
            return self.unfinished(opener, start);
        }
        let pair = [start, span].map(|span| self.source.slice(span).bytes().last());
        if ![b"()", b"[]", b"{}"].iter().any(|brackets| brackets.map(Some) == pair) {
            let help = "use the same kind at both ends";
            let error = self.error("the brackets do not match", span, "closed here", help);
            return Err(error.at(start, "opened here"));
        }

        let whole = start.to(span);
        match opener {
            Opener::Index => self.build(Step::Index, 2, whole),
            Opener::Set { count } => self.build(Step::Set { count: count + 1 }, count + 1, whole),
            Opener::Call { definition, count } => {
                // A formula with an undeclared name is never expanded, so any step will do.
                let count = count + 1;
                let call = definition.map(|definition| Step::Call { definition, count });
                self.build(call.unwrap_or(Step::Set { count }), count, whole)
            }
            Opener::HighBound(operator) => {
                self.await_bounded(operator);
                Ok(())
            }
            _ => {
                let inner = self.top();
                (inner.span, inner.operator) = (whole, None);
                self.may_be_bound = !inner.reads_variable
                    && pair[1] == Some(b']')
                    && matches!(self.waiting.last(), Some((Waiting::Unary(Unary::Next), _)));
                Ok(())
            }
        }
    }

    pub(super) fn is_in_empty_set(&self) -> bool {
        matches!(self.waiting.last(), Some((Waiting::Opener(Opener::Set { count: 0 }), _)))
    }

    pub(super) fn close_empty_set(&mut self, span: Span) -> Result {
        let (_, start) = self.pop_opener()?.expect("a set is open");
        self.build(Step::Set { count: 0 }, 0, start.to(span))
    }

    /// Decides what `X[2]` was, from the `token` after it. Before an operator the brackets group,
    /// as in slugs.
    pub(super) fn settle_next(&mut self, token: Token) {
        match token {
            Token::Unary(Unary::Prime) => {}
            Token::Symbol(_)
            | Token::Digits
            | Token::Undeclared
            | Token::Call(_)
            | Token::Quantifier(_)
            | Token::Unary(_)
            | Token::Binary(Binary::Subtract)
            | Token::Open
            | Token::If => self.await_bounded(Unary::Next),
            _ => {}
        }
    }

    /// Makes the operands just read the bounds of `operator`, which waits on top of the stack.
    fn await_bounded(&mut self, operator: Unary) {
        self.waiting.last_mut().expect("the operator waits").0 = Waiting::Bounded(operator);
        self.wants_operand = true;
    }
}
