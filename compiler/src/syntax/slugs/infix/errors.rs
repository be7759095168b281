//! The errors of the infix parser.

use super::{Opener, Parser, Waiting};
use crate::source::text::quote;
use crate::source::{Diagnostic, Span};
use crate::syntax::Unary;
use crate::syntax::numbers::{WHOLE_NUMBERS, is_decimal};
use crate::syntax::slugs::lexer::{OVERWRITES, Token, keyword, quantifier, reserved};

impl Parser<'_, '_> {
    pub(super) fn error(
        &self,
        message: impl Into<String>,
        span: Span,
        label: &str,
        help: &str,
    ) -> Diagnostic {
        let help = self.shadowed.map_or(help.to_owned(), |word| {
            format!(
                "`{}` is a reserved word in infix formulas; rename the variable",
                self.source.slice(word)
            )
        });
        Diagnostic::error(message).at(span, label).help(help)
    }

    /// The error for the innermost thing that is still open.
    pub(super) fn unclosed(&self) -> Option<Diagnostic> {
        let (opener, span) =
            self.waiting.iter().rev().find_map(|&(waiting, span)| match waiting {
                Waiting::Opener(opener) => Some((opener, span)),
                _ => None,
            })?;
        let conditional = "write `if c then a else b`";
        let (message, label, help) = match opener {
            Opener::If => ("this `if` has no `then`", "", conditional),
            Opener::Then(_) => ("this `if` has no `else`", "", conditional),
            Opener::Domain(_) => {
                ("this quantifier has no `:`", "", "write `forall i in 0..3: a[i]`")
            }
            _ => (
                "a bracket is never closed",
                "opened here",
                "close it; until then, the formula runs on over the next lines",
            ),
        };
        Some(self.error(message, span, label, help))
    }

    pub(super) fn missing_operand(&self, token: Token, span: Span) -> Diagnostic {
        let text = quote(self.source.slice(span));
        let word = [self.last, span].map(|span| self.source.slice(span));
        let word = word.into_iter().find(|word| keyword(word).is_some() && self.is_unknown(word));
        if matches!(token, Token::Binary(_))
            && word.is_none()
            && self.waiting.is_empty()
            && self.shadowed.is_none()
        {
            let help = "to continue a formula, put the operator at the end of the line before";
            return self.error(format!("a formula starts with `{text}`"), span, "", help);
        }
        let help = match word {
            Some(word) => {
                format!("`{word}` is a word of the language here, as nothing declares it")
            }
            None => "put a name, a number or a bracket here".to_owned(),
        };
        self.error(format!("expected a formula, found `{text}`"), span, "", &help)
    }

    fn is_unknown(&self, word: &str) -> bool {
        self.scope.symbol(word).is_none() && !["true", "false"].contains(&word)
    }

    pub(super) fn missing_operator(&self, span: Span) -> Diagnostic {
        let source = self.source;
        let (text, last) = (source.slice(span), source.slice(self.last));
        let is_hidden = |word: &&str| {
            (keyword(word).is_some() || quantifier(word).is_some())
                && reserved(word).is_none()
                && self.scope.symbol(word).is_some()
        };
        let help = match (text, [text, last].into_iter().find(is_hidden)) {
            (_, Some(word)) => {
                &format!("`{word}` is a declared name here, so it is no operator; rename it")
            }
            _ if matches!(last, "GF" | "FG") => {
                "`GF` or `FG` is a declared name here; write the operators apart, as in `G F`"
            }
            ("and" | "AND" | "or" | "OR" | "implies" | "iff", _) => {
                "the connectives are `!`, `&`, `|`, `^`, `->` and `<->`"
            }
            _ if last == "]" && text != "[" && self.follows_temporal_operator() => {
                "bounds are constants, written as in `X[2] a` and `F[0:3] a`"
            }
            _ => {
                "join the two with an operator such as `&` or `->`, or give each a line of its own"
            }
        };
        let on_new_line = source.line(span) > source.line(self.last);
        let error =
            self.error(format!("expected an operator, found `{}`", quote(text)), span, "", help);
        self.unclosed().filter(|_| on_new_line).unwrap_or(error)
    }

    fn follows_temporal_operator(&self) -> bool {
        matches!(self.waiting.last(), Some((Waiting::Unary(operator), _)) if ![Unary::Not, Unary::Negate].contains(operator))
    }
}

pub fn unexpected(text: &str, span: Span) -> Diagnostic {
    let help = match text {
        _ if is_decimal(text) => WHOLE_NUMBERS.to_owned(),
        _ if text.len() > 1 && text.starts_with('<') => "equivalence is written `<->`".to_owned(),
        _ if text.starts_with('=') => {
            "implication is written `->`, and at least is `>=`".to_owned()
        }
        OVERWRITES => "specc does not have this undocumented operator of slugs".to_owned(),
        "`" => "a next value takes a prime, as in `a'`".to_owned(),
        "//" => "comments start with `#`".to_owned(),
        ":=" => "definitions belong under [DEFINITIONS], each at the start of a line".to_owned(),
        "then" | "else" => "write `if c then a else b`".to_owned(),
        ";" | "," => "a formula ends with its line".to_owned(),
        ":" => "declarations belong under [INPUT] or [OUTPUT]".to_owned(),
        _ => format!(
            "U+{:04X} is no part of a name or an operator",
            text.chars().next().map_or(0, u32::from)
        ),
    };
    Diagnostic::error(format!("unexpected `{}`", quote(text))).at(span, "").help(help)
}
