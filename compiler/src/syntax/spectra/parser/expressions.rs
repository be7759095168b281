//! Expressions, by precedence climbing.

use super::super::ast::{Kind, Member, Name, Node, Typed};
use super::{Parser, Result, Token};
use crate::source::{Diagnostic, Span};
use crate::syntax::{Binary, Unary};

const COMPARISON_LEVEL: u8 = 4;
const REMAINDER_LEVEL: u8 = 5;

/// The operator that `token` spells, and its level. Higher levels bind more tightly.
fn operator(token: Token) -> Option<(Binary, u8)> {
    let Token::Fixed(sign) = token else { return None };
    Some(match sign {
        "->" => (Binary::Implies, 0),
        "<->" => (Binary::Iff, 1),
        "|" => (Binary::Or, 2),
        "xor" => (Binary::Xor, 2),
        "&" => (Binary::And, 3),
        "=" => (Binary::Equal, COMPARISON_LEVEL),
        "!=" => (Binary::NotEqual, COMPARISON_LEVEL),
        "<" => (Binary::Less, COMPARISON_LEVEL),
        "<=" => (Binary::LessOrEqual, COMPARISON_LEVEL),
        ">" => (Binary::Greater, COMPARISON_LEVEL),
        ">=" => (Binary::GreaterOrEqual, COMPARISON_LEVEL),
        "%" => (Binary::Remainder, REMAINDER_LEVEL),
        "+" => (Binary::Add, 6),
        "-" => (Binary::Subtract, 6),
        "*" => (Binary::Multiply, 7),
        "/" => (Binary::Divide, 7),
        "S" | "T" => (Binary::Since, 8),
        _ => return None,
    })
}

fn refused(message: &str, span: Span, help: &str) -> Kind<'static> {
    Kind::Refused(Box::new(Diagnostic::error(message).at(span, "").help(help)))
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Node<'a>> {
        let (start, subject) = (self.span(), self.operation(0)?);
        let is_negated = self.token() == Token::Name("not");
        if is_negated {
            self.advance();
        } else if self.ahead[1].0 != Token::Fixed("{") || !self.is_at("in") {
            return Ok(subject);
        }
        self.expect("in")?;
        self.expect("{")?;
        let kind = Kind::In(Box::new(subject), self.list("}", Self::member)?);
        let span = self.since(start);
        let test = Node { kind, span };
        Ok(if is_negated {
            Node { kind: Kind::Unary(Unary::Not, test.into()), span }
        } else {
            test
        })
    }

    fn member(&mut self) -> Result<Member<'a>> {
        if self.ahead[1].0 != Token::Fixed("-") {
            return self.operand().map(Member::Value);
        }
        let low = self.number()?;
        self.advance();
        Ok(Member::Range(low, self.number()?))
    }

    /// An operand, with all operators from the level `loosest` up.
    fn operation(&mut self, loosest: u8) -> Result<Node<'a>> {
        let (start, mut left) = (self.span(), self.operand()?);
        while let Some((_, level)) = operator(self.token()).filter(|&(_, level)| level >= loosest) {
            left = Node { kind: self.chain(left, level)?, span: self.since(start) };
        }
        Ok(left)
    }

    fn chain(&mut self, first: Node<'a>, level: u8) -> Result<Kind<'a>> {
        let (mut rest, mut triggered) = (Vec::new(), None);
        while let Some((binary, _)) =
            operator(self.token()).filter(|&(_, next_level)| next_level == level)
        {
            let sign = self.span();
            if !rest.is_empty() && matches!(level, COMPARISON_LEVEL | REMAINDER_LEVEL) {
                let error = Diagnostic::error("comparisons and `mod` do not chain").at(sign, "");
                return Err(error.help("add brackets, or write `a < b & b < c`"));
            }
            triggered = triggered.or(self.is_at("T").then_some(sign));
            self.advance();
            let (start, right) = (self.span(), self.nested(|parser| parser.operation(level + 1))?);
            let is_bare_chain =
                matches!(right.kind, Kind::Chain(..)) && right.span.start == start.start;
            if level == REMAINDER_LEVEL && is_bare_chain {
                self.loose_remainders.push(sign);
            }
            rest.push((binary, right));
        }
        Ok(if let Some(sign) = triggered {
            let message = "`TRIGGERED` is refused: Spectra does not compute the dual of `SINCE`";
            refused(message, sign, "write `!(!a SINCE !b)` for the dual")
        } else if level == COMPARISON_LEVEL {
            let (binary, right) = rest.remove(0);
            Kind::Comparison(binary, Box::new([first, right]))
        } else {
            Kind::Chain(Box::new(first), rest)
        })
    }

    pub(super) fn operand(&mut self) -> Result<Node<'a>> {
        let start = self.span();
        if self.eat("(") {
            return self.closed_expression(")");
        }
        let kind = match self.ahead.map(|(token, _)| token) {
            [Token::Fixed("!"), ..] => self.prefixed(Unary::Not),
            [Token::Fixed("-"), ..] => self.prefixed(Unary::Negate),
            [Token::Fixed("Y"), ..] => self.prefixed(Unary::Previously),
            [Token::Fixed("O"), ..] => self.prefixed(Unary::Once),
            [Token::Fixed("H"), ..] => self.prefixed(Unary::Historically),
            [Token::Fixed("next"), Token::Fixed("("), _] => self.prefixed(Unary::Prime),
            [Token::Fixed("next"), ..] => {
                self.advance();
                Err(self.unexpected("`(`"))
            }
            [Token::Fixed("regexp"), ..] => self.regex_match(),
            [Token::Fixed(value @ ("true" | "false")), ..] => {
                self.advance();
                Ok(Kind::Boolean(value == "true"))
            }
            [Token::Number(_), ..] => self.number().map(Kind::Number),
            [Token::Name("forall"), Token::Name(_), _] => self.quantified(Binary::And),
            [Token::Name("exists"), Token::Name(_), Token::Fixed("in")] => {
                self.quantified(Binary::Or)
            }
            [Token::Name(_), ..] => self.reference(),
            _ => Err(self.unexpected("an expression")),
        };
        Ok(Node { kind: kind?, span: self.since(start) })
    }

    pub(super) fn closed_expression(&mut self, closing: &'static str) -> Result<Node<'a>> {
        let (opening, inside) = (self.previous, self.nested(Self::expression)?);
        self.expect(closing).map_err(|error| error.at(opening, "opened here"))?;
        Ok(inside)
    }

    fn prefixed(&mut self, unary: Unary) -> Result<Kind<'a>> {
        self.advance();
        Ok(Kind::Unary(unary, Box::new(self.nested(Self::operand)?)))
    }

    fn regex_match(&mut self) -> Result<Kind<'a>> {
        self.advance();
        self.expect("(")?;
        let regex = self.nested(Self::regex)?;
        self.expect(")")?;
        Ok(Kind::Match(Box::new(regex)))
    }

    fn quantified(&mut self, joint: Binary) -> Result<Kind<'a>> {
        self.advance();
        let name = self.name()?;
        self.expect("in")?;
        let kind = self.nested(Self::type_syntax)?;
        self.expect(".")?;
        let hides = self.bound.remove(name.text);
        let body = self.nested(Self::expression)?;
        self.bound.extend(hides.then_some(name.text));
        Ok(Kind::Quantified(joint, Box::new(Typed { name, kind }), Box::new(body)))
    }

    fn reference(&mut self) -> Result<Kind<'a>> {
        let name = self.name()?;
        Ok(if self.eat("(") {
            Kind::Call(name, self.bracketed_list(|parser| parser.nested(Self::expression))?)
        } else if self.is_at("[") {
            Kind::Element(name, self.subscripts()?)
        } else if self.eat(".") {
            self.fold(name)?
        } else {
            self.bound_uses.extend(self.bound.contains(name.text).then_some(name.span));
            Kind::Name(name)
        })
    }

    fn fold(&mut self, array: Name<'a>) -> Result<Kind<'a>> {
        let kind = match self.token() {
            Token::Name("all") => Kind::Fold(array, Binary::And),
            Token::Name("any") => Kind::Fold(array, Binary::Or),
            Token::Name("sum") => Kind::Fold(array, Binary::Add),
            Token::Name("prod") => Kind::Fold(array, Binary::Multiply),
            Token::Name("min" | "max") => refused(
                "`.min` and `.max` are refused: Spectra does not compute the extremum",
                array.span.to(self.span()),
                "compare with each element, as in `forall i in Int(0..3) . a[i] <= x`",
            ),
            _ => return Err(self.unexpected("`all`, `any`, `sum` or `prod`")),
        };
        self.advance();
        Ok(kind)
    }

    /// Any number of indices or sizes.
    pub(super) fn subscripts(&mut self) -> Result<Vec<Node<'a>>> {
        let mut subscripts = Vec::new();
        while self.eat("[") {
            subscripts.push(self.closed_expression("]")?);
        }
        Ok(subscripts)
    }
}
