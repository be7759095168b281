//! Parses the prefix lines of slugs' own format. It uses an explicit stack, so deep nesting cannot
//! overflow the call stack.

use super::scope::Scope;
use crate::source::text::{counted, quote};
use crate::source::{Diagnostic, SourceFile, Span, limits};
use crate::syntax::characters::{is_blank, is_prime};
use crate::syntax::{Binary, Expr, ExprId, Expressions, Unary};

pub const NOT_A_CONTINUATION: &str = "this is read as a prefix line; to continue an infix formula, put the operator at the end of the line before";

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_blank).filter(|word| !word.is_empty())
}

fn binary(word: &str) -> Option<Binary> {
    match word {
        "&" => Some(Binary::And),
        "|" => Some(Binary::Or),
        "^" => Some(Binary::Xor),
        _ => None,
    }
}

/// Whether `line` is a prefix formula, or can only be meant as one. A line such as `! a` means the
/// same in both notations, and counts as infix if the next line continues it.
pub fn is_prefix(line: &str, scope: &Scope, is_continued: impl FnOnce() -> bool) -> bool {
    let mut rest = scope.meter.watch(words(line)).skip_while(|&word| word == "!");
    rest.next().is_some_and(|first| {
        let is_atom = ["0", "1"].contains(&first)
            || scope.variable(first.trim_end_matches(is_prime)).is_some();
        binary(first).is_some()
            || ["$", "?"].contains(&first)
            || (is_atom && rest.next().is_none() && !is_continued())
    })
}

/// An operator that waits for operands.
enum Waiting {
    Not,
    Left(Binary),
    Right(Binary, ExprId),
    /// A buffer of this length; its entries so far are the last list in `buffers`.
    Buffer(usize),
}

/// Parses `line` and returns its root. Names that are not declared go to `undeclared`.
pub fn parse(
    source: &SourceFile,
    expressions: &mut Expressions,
    scope: &Scope,
    line: &str,
    undeclared: &mut Vec<Span>,
) -> Result<ExprId, Diagnostic> {
    let mut waiting: Vec<(Waiting, Span)> = Vec::new();
    let mut buffers: Vec<Vec<ExprId>> = Vec::new();
    let mut words = words(line).map(|word| (word, source.span_of(word)));
    while let Some((word, span)) = words.next() {
        scope.meter.step()?;
        if waiting.len() == limits::PREFIX_NESTING {
            let message =
                format!("the formula nests more than {} levels deep", limits::PREFIX_NESTING);
            return Err(Diagnostic::error(message)
                .at(span, "")
                .help("split it into several lines"));
        }
        // An operator waits for what follows.
        let operator = match word {
            "!" => Some(Waiting::Not),
            "$" => {
                buffers.push(Vec::new());
                Some(Waiting::Buffer(buffer_length(span, words.next())?))
            }
            _ => binary(word).map(Waiting::Left),
        };
        if let Some(operator) = operator {
            waiting.push((operator, span));
            continue;
        }
        // An operand completes the operators that waited only for it.
        let mut value = match word {
            "?" => recall(span, words.next(), buffers.last())?,
            _ => atom(source, expressions, scope, word, undeclared)?,
        };
        loop {
            scope.meter.step()?;
            let Some((operator, start)) = waiting.pop() else {
                let Some((extra, span)) = words.next() else { return Ok(value) };
                return Err(Diagnostic::error(format!(
                    "`{}` follows a complete prefix formula",
                    quote(extra)
                ))
                .at(span, "")
                .help(NOT_A_CONTINUATION));
            };
            let unfinished = match operator {
                Waiting::Not => {
                    value = expressions.push(Expr::Unary(Unary::Not, value), start.to(span))?;
                    None
                }
                Waiting::Left(operator) => Some(Waiting::Right(operator, value)),
                Waiting::Right(operator, left) => {
                    value =
                        expressions.push(Expr::Binary(operator, left, value), start.to(span))?;
                    None
                }
                Waiting::Buffer(length) => {
                    let entries = buffers.last_mut().expect("each waiting buffer has its list");
                    entries.push(value);
                    if entries.len() < length {
                        Some(operator)
                    } else {
                        buffers.pop();
                        None
                    }
                }
            };
            if let Some(operator) = unfinished {
                waiting.push((operator, start));
                break;
            }
        }
    }
    Err(match waiting.pop().expect("a complete formula has returned") {
        (Waiting::Buffer(length), span) => {
            let found = buffers.last().map_or(0, Vec::len);
            Diagnostic::error(format!(
                "the buffer announces {} but holds {found}",
                counted(length, "formula")
            ))
            .at(span, "")
            .help("correct the length, or add the missing formulas")
        }
        (_, span) => Diagnostic::error("a prefix operator lacks an operand")
            .at(span, "")
            .help(NOT_A_CONTINUATION),
    })
}

fn atom(
    source: &SourceFile,
    expressions: &mut Expressions,
    scope: &Scope,
    word: &str,
    undeclared: &mut Vec<Span>,
) -> Result<ExprId, Diagnostic> {
    let name = word.trim_end_matches(is_prime);
    let span = source.span_of(name);
    let expr = scope.variable(name).unwrap_or_else(|| {
        if !["0", "1"].contains(&name) {
            undeclared.push(span);
        }
        Expr::Constant(name == "1")
    });
    let mut id = expressions.push(expr, span)?;
    for _prime in word[name.len()..].chars() {
        id = expressions.push(Expr::Unary(Unary::Prime, id), source.span_of(word))?;
    }
    Ok(id)
}

fn buffer_length(span: Span, word: Option<(&str, Span)>) -> Result<usize, Diagnostic> {
    let length = word
        .and_then(|(word, _)| word.parse().ok())
        .filter(|length| (1..=limits::BUFFER_LENGTH).contains(length));
    length.ok_or_else(|| {
        Diagnostic::error(format!(
            "a buffer's length must be a number from 1 to {}",
            limits::BUFFER_LENGTH
        ))
        .at(word.map_or(span, |(_, span)| span), "")
        .help("write `$ N` and then N formulas; the last one is the buffer's value")
    })
}

fn recall(
    span: Span,
    word: Option<(&str, Span)>,
    entries: Option<&Vec<ExprId>>,
) -> Result<ExprId, Diagnostic> {
    let span = word.map_or(span, |(_, end)| span.to(end));
    let refuse = |message: String| {
        Diagnostic::error(message)
            .at(span, "")
            .help("`? i` recalls an earlier formula of the innermost buffer, counting from 0")
    };
    let entries = entries.ok_or_else(|| refuse("a recall stands outside any buffer".into()))?;
    let entry = word.and_then(|(word, _)| entries.get(word.parse::<usize>().ok()?));
    entry.copied().ok_or_else(|| {
        refuse(format!(
            "no such entry: the buffer has {} so far",
            counted(entries.len(), "formula")
        ))
    })
}
