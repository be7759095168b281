//! Reads a bare formula of LTL, with the syntax and precedence of Spot, as ltlsynt and Strix take
//! it. Brackets and operators wait on a stack, so depth costs no recursion.

mod lexer;
mod lists;
mod signals;

pub use lists::Signals;

use super::ltl::{Conjunct, Problem, new_terms};
use super::{Binary, Bounds, Reading, Tree, Unary};
use crate::source::text::quote;
use crate::source::{Diagnostic, Meter, SourceFile, Span, limits};
use crate::syntax::terms::{TermId, Terms};
use lexer::{Infix, Lexer, Token, Vocabulary};
use signals::Scope;
use specc_runtime::internal::Domain;

type Result<T> = std::result::Result<T, Diagnostic>;

const BOOLEAN_SIGNALS: &str =
    "a bare formula has only Boolean signals; a specification file has whole numbers too";

/// Whether `source` reads as one formula that has an operator.
pub fn is_formula(source: &SourceFile, meter: &Meter) -> bool {
    let (mut lexer, vocabulary) = (Lexer::new(&source.text, meter), Vocabulary::default());
    let (mut follows_name, mut has_operator) = (false, false);
    loop {
        let token = lexer.take(&vocabulary).0;
        let is_name = matches!(token, Token::Name(_) | Token::Ambiguous(_));
        match token {
            Token::End => return has_operator,
            Token::Unknown => return false,
            _ if is_name && follows_name => return false,
            Token::Prefix(..) | Token::Infix(_) => has_operator = true,
            _ => {}
        }
        follows_name = is_name;
    }
}

pub fn parse(source: &SourceFile, signals: &Signals, reading: &Reading, meter: &Meter) -> Tree {
    let mut tree = Tree::default();
    tree.wording.env_init = "the initial assumptions";
    tree.wording.sys_init = "the initial guarantees";
    tree.wording.is_native = false;
    tree.errors.extend(reading.unknown_values(&[], meter));
    let scope = Scope::new(source, signals, &mut tree, meter);
    let mut parser = Parser { source, scope, terms: new_terms(meter), waiting: Vec::new() };
    match parser.formula() {
        Err(error) => tree.errors.push(error),
        Ok(root) if tree.errors.is_empty() => {
            let terms = &mut parser.terms;
            let guarantee = Conjunct::new(root, terms.span(root)).split(terms);
            let written = Problem { guarantee, ..Problem::default() }.write(terms, &mut tree);
            tree.errors.extend(written.err());
        }
        Ok(_) => {}
    }
    tree
}

/// How tightly operators bind, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Power {
    Implication,
    Or,
    Xor,
    And,
    Temporal,
}

impl Infix {
    fn power(self) -> Power {
        match self {
            Infix::Binary(Binary::Implies | Binary::Iff) => Power::Implication,
            Infix::Binary(Binary::Xor) => Power::Xor,
            Infix::Binary(Binary::Or) => Power::Or,
            Infix::Binary(Binary::And) => Power::And,
            _ => Power::Temporal,
        }
    }

    /// Whether it takes the operand that stands between it and the `next` operator.
    fn precedes(self, next: Infix) -> bool {
        let groups_to_the_right = matches!(self.power(), Power::Implication | Power::Temporal);
        self.power() > next.power() || (self.power() == next.power() && !groups_to_the_right)
    }
}

/// What waits for the end of an operand.
#[derive(Clone, Copy)]
enum Waiting {
    Bracket,
    Prefix(Unary),
    Bounded(Unary, Bounds),
    Infix(Infix, TermId),
}

struct Parser<'a> {
    source: &'a SourceFile,
    scope: Scope<'a>,
    terms: Terms,
    /// The pending operators, each with the span at which its expression starts.
    waiting: Vec<(Waiting, Span)>,
}

impl Parser<'_> {
    fn formula(&mut self) -> Result<TermId> {
        let mut lexer = Lexer::new(&self.source.text, &self.terms.steps.meter);
        // With its brackets, in the span.
        let mut operand: Option<(TermId, Span)> = None;
        loop {
            let (token, text) = lexer.take(&self.scope.vocabulary);
            let span = self.source.span_of(text);
            self.terms.spend(0, span)?;
            if self.waiting.len() > limits::NESTING {
                let message = format!("the formula nests more than {} deep", limits::NESTING);
                return Err(Diagnostic::error(message).at(span, ""));
            }
            let is_end = token == Token::End;
            match (operand.take(), token) {
                (_, Token::Ambiguous(operators)) => return Err(ambiguous(text, operators, span)),
                (None, Token::Open) => self.waiting.push((Waiting::Bracket, span)),
                (None, Token::Prefix(operator, bounds)) => self.prefix(operator, bounds, span)?,
                (None, Token::Constant(value)) => {
                    operand = Some((self.terms.at(span).constant(value), span));
                }
                (None, Token::Name(name)) => {
                    let id = match self.scope.variables.get(&name) {
                        Some(&(variable, owner)) => {
                            self.terms.at(span).variable(variable, owner, Domain::BOOLEAN)
                        }
                        // The name has already caused an error. Go on, to find others.
                        None => self.terms.at(span).constant(true),
                    };
                    operand = Some((id, span));
                }
                (None, _) => return Err(unexpected("a formula", text, span)),
                (Some((id, start)), Token::Is(value)) => {
                    let span = start.to(span);
                    let id = if value { id } else { self.terms.at(span).not(id) };
                    operand = Some((id, span));
                }
                (Some(right), Token::Infix(operator)) => {
                    let (left, start) = self.complete(right, Some(operator));
                    self.waiting.push((Waiting::Infix(operator, left), start));
                }
                (Some(last), Token::Close | Token::End) => {
                    let (id, _) = self.complete(last, None);
                    match (self.waiting.pop(), is_end) {
                        (None, true) => return Ok(id),
                        (None, _) => return Err(unexpected("an operator", text, span)),
                        (Some((_, open)), true) => {
                            return Err(unexpected("`)`", text, span).at(open, "opened here"));
                        }
                        (Some((_, open)), _) => operand = Some((id, open.to(span))),
                    }
                }
                (Some((_, before)), _) => {
                    let error = unexpected("an operator", text, span);
                    let is_on_new_line = self.source.line(span) > self.source.line(before);
                    return Err(match error.help {
                        None if is_on_new_line => error.help("join several formulas with `&`"),
                        _ => error,
                    });
                }
            }
        }
    }

    fn prefix(&mut self, operator: Unary, bounds: Option<&str>, span: Span) -> Result<()> {
        // A `!` asks for a next step to exist, which it always does.
        let bounds = bounds.map(|text| text.trim().trim_end_matches('!'));
        let Some(text) = bounds.filter(|text| !text.is_empty()) else {
            self.waiting.push((Waiting::Prefix(operator), span));
            return Ok(());
        };
        let faulty = || {
            Diagnostic::error("these are no bounds")
                .at(span, "")
                .help("write `X[2]`, `F[1:3]` or `G[1:3]`, with whole numbers")
        };
        let number = |text: &str| text.trim().parse::<u32>().map_err(|_| faulty());
        let range = ["..", ":", ",", "to"].iter().find_map(|mark| text.split_once(mark));
        let (low, high) = range.filter(|_| operator != Unary::Next).unwrap_or((text, text));
        let low = if low.trim().is_empty() { 0 } else { number(low)? };
        if matches!(high.trim(), "" | "$" | "inf") {
            let delay = Waiting::Bounded(Unary::Next, Bounds { low, high: low });
            self.waiting.extend([(delay, span), (Waiting::Prefix(operator), span)]);
            return Ok(());
        }
        // Spot takes the bounds in either order.
        let high = number(high)?;
        let bounds = Bounds { low: low.min(high), high: low.max(high) };
        self.waiting.push((Waiting::Bounded(operator, bounds), span));
        Ok(())
    }

    /// Gives `operand` to the waiting operators that precede the `next`, or to all up to a bracket.
    fn complete(&mut self, operand: (TermId, Span), next: Option<Infix>) -> (TermId, Span) {
        let (mut id, mut span) = operand;
        while let Some(&(waiting, start)) = self.waiting.last() {
            let (terms, whole) = (&mut self.terms, start.to(span));
            id = match waiting {
                Waiting::Bracket => break,
                Waiting::Infix(operator, _) if next.is_some_and(|it| !operator.precedes(it)) => {
                    break;
                }
                Waiting::Prefix(operator) => terms.at(whole).unary(operator, id),
                Waiting::Bounded(operator, bounds) => terms.at(whole).bounded(operator, bounds, id),
                Waiting::Infix(Infix::Binary(operator), left) => {
                    terms.at(whole).binary(operator, left, id)
                }
                Waiting::Infix(Infix::StrongRelease, left) => {
                    let [left, right] = [left, id].map(|id| terms.at(whole).not(id));
                    let dual = terms.at(whole).binary(Binary::WeakUntil, left, right);
                    terms.at(whole).not(dual)
                }
            };
            span = whole;
            self.waiting.pop();
        }
        (id, span)
    }
}

fn unexpected(wanted: &str, text: &str, span: Span) -> Diagnostic {
    let found = if text.is_empty() { "the end".to_owned() } else { format!("`{}`", quote(text)) };
    let error = Diagnostic::error(format!("expected {wanted}, found {found}")).at(span, "");
    match text {
        "{" => error.help("specc reads LTL, without the regular expressions of PSL"),
        "\"" => error.help("a quoted name needs a second `\"`, and something between the two"),
        "/" => error.help("a comment stands between `/*` and `*/`"),
        "<" | ">" | "=" => error.help(BOOLEAN_SIGNALS),
        _ if text.starts_with(|c: char| c.is_ascii_digit()) => error.help(BOOLEAN_SIGNALS),
        _ => error,
    }
}

/// The error for a `word` whose first `operators` letters may be operators.
fn ambiguous(word: &str, operators: usize, span: Span) -> Diagnostic {
    let (letters, rest) = word.split_at(operators);
    let split = quote(&format!("{} {rest}", quote(letters)));
    let word = quote(word);
    Diagnostic::error(format!("`{word}` may be one name, or mean `{split}`"))
        .at(span, "")
        .help(format!("write `\"{word}\"` or `{split}`, or list the name in `--ins` or `--outs`"))
}
