//! Parses expressions by operator precedence, which is that of syfco.
//!
//! Brackets and operators wait on a stack, since generated files nest them deeply. Only indices,
//! arguments, sets and bounds recurse.

use super::code::{Big, Code, End, Infix, Measure, Operation, Skip, Values, span_of};
use super::lexer::{Tokens, is_name, is_number};
use super::value::too_wide;
use crate::source::{Diagnostic, Span, limits};
use crate::syntax::{Binary, Unary};
use rustc_hash::FxHashSet;

type Result<T> = std::result::Result<T, Diagnostic>;

/// How tightly operators bind, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Power {
    Match,
    Triggered,
    Since,
    Release,
    Until,
    WeakUntil,
    Implication,
    Or,
    And,
    Logical,
    Member,
    Comparison,
    Union,
    Intersection,
    Difference,
    BigSet,
    Sum,
    Quotient,
    Product,
    Measure,
}

impl Power {
    fn groups_to_the_right(self) -> bool {
        use Power::*;
        matches!(self, Since | Until | WeakUntil | Implication | Difference | Quotient)
    }
}

fn infix(token: &str) -> Option<(Infix, Power)> {
    let (operator, power) = match token {
        "&&" | "AND" => (Binary::And, Power::And),
        "||" | "OR" => (Binary::Or, Power::Or),
        "->" | "IMPLIES" => (Binary::Implies, Power::Implication),
        "<->" | "EQUIV" => (Binary::Iff, Power::Implication),
        "W" => (Binary::WeakUntil, Power::WeakUntil),
        "U" => (Binary::Until, Power::Until),
        "R" => (Binary::Release, Power::Release),
        "S" => (Binary::Since, Power::Since),
        "==" | "EQ" => (Binary::Equal, Power::Comparison),
        "!=" | "/=" | "NEQ" => (Binary::NotEqual, Power::Comparison),
        "<" | "LE" => (Binary::Less, Power::Comparison),
        "<=" | "LEQ" => (Binary::LessOrEqual, Power::Comparison),
        ">" | "GE" => (Binary::Greater, Power::Comparison),
        ">=" | "GEQ" => (Binary::GreaterOrEqual, Power::Comparison),
        "+" | "PLUS" => (Binary::Add, Power::Sum),
        "-" | "MINUS" => (Binary::Subtract, Power::Sum),
        "/" | "DIV" => (Binary::Divide, Power::Quotient),
        "%" | "MOD" => (Binary::Remainder, Power::Quotient),
        "*" | "MUL" => (Binary::Multiply, Power::Product),
        "T" => return Some((Infix::Triggered, Power::Triggered)),
        "<-" | "IN" | "ELEM" => return Some((Infix::Member, Power::Member)),
        "(+)" | "CUP" => return Some((Infix::Union, Power::Union)),
        "(*)" | "CAP" => return Some((Infix::Intersection, Power::Intersection)),
        "(-)" | "(\\)" | "SETMINUS" => return Some((Infix::Difference, Power::Difference)),
        _ => return None,
    };
    Some((Infix::Binary(operator), power))
}

/// What `token` is before a `[`.
fn big(token: &str) -> Option<(Infix, Power)> {
    Some(match token {
        "&&" | "AND" | "FORALL" => (Infix::Binary(Binary::And), Power::Logical),
        "||" | "OR" | "EXISTS" => (Infix::Binary(Binary::Or), Power::Logical),
        "+" | "SUM" => (Infix::Binary(Binary::Add), Power::Measure),
        "*" | "PROD" => (Infix::Binary(Binary::Multiply), Power::Measure),
        "(+)" | "CUP" => (Infix::Union, Power::BigSet),
        "(*)" | "CAP" => (Infix::Intersection, Power::BigSet),
        _ => return None,
    })
}

fn prefix(token: &str) -> Option<(Operation<'static>, Power)> {
    let measure = |measure| Some((Operation::Measure(measure), Power::Measure));
    let operator = match token {
        "!" | "NOT" => Unary::Not,
        "X" => Unary::Next,
        "F" => Unary::Finally,
        "G" => Unary::Globally,
        "Y" => Unary::Previously,
        "O" => Unary::Once,
        "H" => Unary::Historically,
        "SIZE" => return measure(Measure::Size),
        "MIN" => return measure(Measure::Min),
        "MAX" => return measure(Measure::Max),
        "SIZEOF" => return measure(Measure::Width),
        _ => return None,
    };
    Some((Operation::Unary(operator), Power::Logical))
}

/// An operator whose last operand is being parsed, or with no operation an open bracket.
struct Waiting<'a> {
    operation: Option<(Operation<'a>, Power)>,
    /// Where its expression starts.
    start: Span,
    /// Where the code of that operand starts.
    operand: usize,
}

pub struct Parser<'a> {
    pub tokens: Tokens<'a>,
    /// The names declared so far. They win over the past operators, which TLSF 1.1 does not have.
    pub declared: FxHashSet<&'a str>,
    /// One warning of each kind, at its first occurrence.
    pub warnings: Vec<Diagnostic>,
    /// The number of recursive calls, and of waiting operators that will hold code of their own.
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: Tokens<'a>) -> Self {
        Parser { tokens, declared: FxHashSet::default(), warnings: Vec::new(), depth: 0 }
    }

    pub fn expression(&mut self) -> Result<Code<'a>> {
        self.depth = 0;
        self.code(Power::Match)
    }

    fn code(&mut self, floor: Power) -> Result<Code<'a>> {
        let mut code = Vec::new();
        self.append(&mut code, floor).map(|()| code)
    }

    /// Warns at the next token, unless an earlier one has drawn this warning.
    fn warn(&mut self, message: &str, help: &str) {
        if !self.warnings.iter().any(|earlier| earlier.message == message) {
            self.warnings.push(Diagnostic::warning(message).at(self.tokens.span(), "").help(help));
        }
    }

    /// Warns if the next operator, of this `power`, groups with those that are `waiting` before it
    /// in a way that other languages do not.
    fn check_grouping(&mut self, waiting: &[Waiting], power: Power) {
        use Power::*;
        for (_, earlier) in waiting.iter().rev().map_while(|it| it.operation.as_ref()) {
            match (*earlier, power) {
                (Quotient, Quotient | Product) => self.warn(
                    "in TLSF, this operator belongs to the divisor",
                    "`a / b * c` is `a / (b * c)`; add brackets to say what you mean",
                ),
                (Implication | Or | And, Release | Until | WeakUntil)
                | (Release | Until | WeakUntil, Implication | Or | And) => self.warn(
                    "in TLSF, `U`, `W` and `R` bind more loosely than `&&`, `||` and `->`",
                    "`a -> b U c` is `(a -> b) U c`; add brackets to say what you mean",
                ),
                _ => {}
            }
            // The operators further out do not take the operand that ends here.
            if *earlier <= power {
                break;
            }
        }
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth <= limits::TLSF_NESTING {
            return Ok(());
        }
        let message = format!(
            "indices, arguments, sets and big operators nest more than {} deep",
            limits::TLSF_NESTING
        );
        Err(Diagnostic::error(message).at(self.tokens.span(), ""))
    }

    /// Parses up to an operator, outside of brackets, that binds less tightly than `floor`.
    fn append(&mut self, code: &mut Code<'a>, floor: Power) -> Result<()> {
        self.descend()?;
        let (mut waiting, mut brackets) = (Vec::new(), 0);
        loop {
            // Opening brackets and prefix operators, then an operand.
            let mut span = self.tokens.span();
            if waiting.len() > limits::NESTING {
                let message = format!("an expression nests more than {} deep", limits::NESTING);
                return Err(Diagnostic::error(message).at(span, ""));
            }
            let is_bracket = self.tokens.skip("(");
            let operation = if is_bracket { None } else { self.prefix_operator(code)? };
            if is_bracket || operation.is_some() {
                brackets += usize::from(is_bracket);
                waiting.push(Waiting { operation, start: span, operand: code.len() });
                continue;
            }
            let operation = self.operand(code)?;
            span = self.tokens.since(span);
            code.push((operation, span));

            // Closing brackets.
            while brackets > 0 && self.tokens.skip(")") {
                self.complete(&mut waiting, code, span, |_| true);
                span = self.tokens.since(waiting.pop().expect("a bracket is open").start);
                brackets -= 1;
            }

            // An infix operator, or the end.
            let next = match self.tokens.peek() {
                _ if self.tokens.peek_second() == "[" => None,
                "~" => Some((Operation::Match(Vec::new()), Power::Match)),
                token => infix(token).map(|(operator, power)| (Operation::Infix(operator), power)),
            };
            let Some((operation, power)) = next.filter(|next| brackets > 0 || next.1 >= floor)
            else {
                self.complete(&mut waiting, code, span, |_| true);
                self.depth -= 1;
                return waiting.last().map_or(Ok(()), |open| {
                    Err(self.tokens.unexpected("an operator or `)`").at(open.start, "opened here"))
                });
            };
            self.check_grouping(&waiting, power);
            let is_done = |other| other > power || (other == power && !power.groups_to_the_right());
            let start = self.complete(&mut waiting, code, span, is_done);
            if power == Power::Match {
                self.descend()?;
            }
            self.tokens.take();
            waiting.push(Waiting {
                operation: Some((operation, power)),
                start,
                operand: code.len(),
            });
        }
    }

    /// Gives the operand at `span` to the innermost operators that are done, and returns the span
    /// of the result.
    fn complete(
        &mut self,
        waiting: &mut Vec<Waiting<'a>>,
        code: &mut Code<'a>,
        mut span: Span,
        is_done: impl Fn(Power) -> bool,
    ) -> Span {
        while let Some(Waiting { operation: Some((mut operation, _)), start, operand }) =
            waiting.pop_if(|last| last.operation.as_ref().is_some_and(|(_, power)| is_done(*power)))
        {
            let body = match &mut operation {
                Operation::Big(big) => Some(&mut big.body),
                Operation::Match(pattern) => Some(pattern),
                _ => None,
            };
            if let Some(body) = body {
                *body = code.split_off(operand);
                self.depth -= 1;
            }
            if let Operation::Within(operator) = operation {
                code[operand - 1].0 =
                    Operation::Skip(Skip::NoStep(operator), code.len() + 1 - operand);
            }
            span = start.to(span);
            code.push((operation, span));
        }
        span
    }

    /// Takes a prefix operator, if one is next. Its bounds go into `code`.
    fn prefix_operator(&mut self, code: &mut Code<'a>) -> Result<Option<(Operation<'a>, Power)>> {
        let (token, second) = (self.tokens.peek(), self.tokens.peek_second());
        if second == "["
            && let Some((operator, power)) = big(token)
        {
            return Ok(Some((self.big_operator(operator)?, power)));
        }
        let Some((operation, power)) = prefix(token) else { return Ok(None) };

        // No word is reserved, so one that has no operand is a name.
        let is_past = matches!(operation, Operation::Unary(operator) if operator.is_past());
        let is_last = [";", ")", "]", "}", ",", ":", ""].contains(&second);
        if is_name(token) && (is_last || (is_past && self.declared.contains(token))) {
            return Ok(None);
        }
        self.tokens.take();
        let operator = match operation {
            Operation::Unary(operator) if operator != Unary::Not && self.tokens.skip("[") => {
                operator
            }
            _ => return Ok(Some((operation, power))),
        };

        // A `!` among the bounds asks for a next step to exist, which it always does.
        let is_repeated = matches!(operator, Unary::Next | Unary::Previously);
        if self.tokens.skip("!") && operator == Unary::Next && self.tokens.skip("]") {
            return Ok(Some((operation, power)));
        }
        self.append(code, Power::Match)?;
        if !is_repeated {
            self.tokens.expect(":")?;
            self.append(code, Power::Match)?;
        }
        self.tokens.skip("!");
        self.tokens.expect("]")?;
        if is_repeated {
            return Ok(Some((Operation::Repeated(operator), power)));
        }
        // Its length is filled in once the operand is complete.
        code.push((Operation::Skip(Skip::NoStep(operator), 0), span_of(code)));
        Ok(Some((Operation::Within(operator), power)))
    }

    fn big_operator(&mut self, operator: Infix) -> Result<Operation<'a>> {
        self.descend()?;
        if self.tokens.peek() == "CUP" {
            self.warn(
                "this is a union, but syfco takes the intersection",
                "both read `(+)[...]` alike",
            );
        }
        self.tokens.take();
        self.tokens.expect("[")?;
        let mut binders = vec![self.binder()?];
        while self.tokens.skip(",") {
            binders.push(self.binder()?);
        }
        self.tokens.expect("]")?;
        Ok(Operation::Big(Box::new(Big { operator, binders, body: Vec::new(), is_guard: false })))
    }

    /// `i <- set`, or `low <= i < high` with either comparison on either side.
    fn binder(&mut self) -> Result<(&'a str, Values<'a>)> {
        if matches!(infix(self.tokens.peek_second()), Some((Infix::Member, _))) {
            let name = self.tokens.name()?;
            self.tokens.take();
            return Ok((name, Values::Of(self.code(Power::Comparison)?)));
        }
        let low = End { code: self.code(Power::Union)?, is_excluded: self.excludes()? };
        let (name, is_excluded) = (self.tokens.name()?, self.excludes()?);
        Ok((name, Values::Between([low, End { code: self.code(Power::Union)?, is_excluded }])))
    }

    /// Takes `<` or `<=`, and tells whether it was `<`.
    fn excludes(&mut self) -> Result<bool> {
        let excludes = match infix(self.tokens.peek()) {
            Some((Infix::Binary(Binary::LessOrEqual), _)) => false,
            Some((Infix::Binary(Binary::Less), _)) => true,
            _ => {
                let help = "bind a name as in `0 <= i < n` or `i <- {1, 2}`";
                return Err(self.tokens.unexpected("`<` or `<=`").help(help));
            }
        };
        self.tokens.take();
        Ok(excludes)
    }

    /// The last operation of an operand. The others go into `code`.
    fn operand(&mut self, code: &mut Code<'a>) -> Result<Operation<'a>> {
        let (token, span) = (self.tokens.peek(), self.tokens.span());
        if !is_name(token) && !is_number(token) && token != "{" && token != "|" {
            return Err(self.tokens.unexpected("an expression"));
        }
        Ok(match self.tokens.take() {
            "true" => Operation::Truth(true),
            "false" => Operation::Truth(false),
            "|" => {
                self.append(code, Power::Match)?;
                self.tokens.expect("|")?;
                Operation::Measure(Measure::Size)
            }
            "{" => {
                let mut set = Operation::Set(self.list(code, "}")?);
                if matches!(set, Operation::Set(2)) && self.tokens.skip("..") {
                    self.append(code, Power::Match)?;
                    set = Operation::Range;
                }
                self.tokens.expect("}").map_err(|error| match self.tokens.peek() {
                    ".." => error.help("a range gives its first two elements: `{0, 1 .. n}`"),
                    _ => error,
                })?;
                set
            }
            _ if is_number(token) => Operation::Number(token.parse().map_err(|_| too_wide(span))?),
            _ if self.tokens.skip("[") => {
                self.append(code, Power::Match)?;
                self.tokens.expect("]")?;
                Operation::Element(token)
            }
            _ if self.tokens.skip("(") => {
                let count = self.list(code, ")")?;
                self.tokens.expect(")")?;
                Operation::Call(token, count)
            }
            _ => Operation::Name(token),
        })
    }

    /// Parses expressions between commas, none if `end` is next, and returns their number.
    fn list(&mut self, code: &mut Code<'a>, end: &str) -> Result<usize> {
        let mut count = 0;
        while if count == 0 { self.tokens.peek() != end } else { self.tokens.skip(",") } {
            self.append(code, Power::Match)?;
            count += 1;
        }
        Ok(count)
    }
}
