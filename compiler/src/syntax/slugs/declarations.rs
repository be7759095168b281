//! Parses one declaration: a name, the ranges of its indices, and its type.

use super::lexer::{is_identifier, is_value_name, reserved};
use crate::source::text::quote;
use crate::source::{Diagnostic, SourceFile, limits};
use crate::syntax::Type;
use crate::syntax::characters::{is_blank, is_minus, is_prime};
use crate::syntax::errors::name_too_long;
use crate::syntax::ranges::{End, Provenance, check_range};
use rustc_hash::FxHashSet;
use specc_runtime::internal::Domain;
use std::num::IntErrorKind;

/// Its texts are slices of the source.
pub struct Declared<'a> {
    pub name: &'a str,
    /// Empty unless it is an array. A dimension may have no index.
    pub dimensions: Vec<Domain>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Boolean,
    Integer(Domain),
    Enumeration(Vec<&'a str>),
}

/// Gives the value of a bound that is not a plain number.
pub type Evaluate<'a, 'e> = &'e mut dyn FnMut(&'a str) -> Result<End, Diagnostic>;

pub fn parse<'a>(
    source: &SourceFile,
    line: &'a str,
    evaluate: Evaluate<'a, '_>,
) -> Result<Declared<'a>, Diagnostic> {
    let (whole, annotation) = split_annotation(line);
    let array = split_indices(whole);
    let name = array.map_or(whole, |(name, _)| name);
    let refuse = |message: &str, help: &str| {
        Err(Diagnostic::error(message).at(source.span_of(line), "").help(help))
    };
    if name.is_empty() || name.contains(is_blank) {
        return refuse(
            "expected one declaration",
            "write `name` or `name:0...9`, one to a line; formulas need a section such as [SYS_TRANS]",
        );
    }
    if whole.len() > limits::NAME_BYTES {
        return Err(name_too_long(source.span_of(line)).help("shorten it"));
    }
    if is_no_name(name) {
        return refuse(
            &format!("`{}` cannot be a name", quote(name)),
            "formulas would read it as an operator, a constant or a next value",
        );
    }

    let mut dimensions = Vec::new();
    if let Some((name, ranges)) = array {
        check_new_name(source, name)?;
        for range in ranges.split(']') {
            let range = range.trim_matches(is_blank);
            let range = range.strip_prefix('[').unwrap_or(range);
            let Some(bounds) = split_range(range) else {
                return refuse("an index of an array needs a range", "write `a[0..1][0..3]`");
            };
            let [low, high] = evaluate_range(source, range, bounds, evaluate)?;
            check_range(low, high, source.span_of(range))?;
            dimensions.push(Domain { low: low.value, high: high.value });
        }
    }
    let kind = match annotation {
        None => Kind::Boolean,
        Some(text) if text.starts_with('{') => Kind::Enumeration(values(source, text)?),
        Some(text) => Kind::Integer(range(source, text, evaluate)?),
    };
    Ok(Declared { name, dimensions, kind })
}

fn is_no_name(name: &str) -> bool {
    name.ends_with(is_prime) || ["!", "&", "|", "^", "$", "?", "0", "1"].contains(&name)
}

/// Whether a variable of this type can have this `name`, if only for prefix lines.
pub fn can_declare(name: &str, kind: &Type) -> bool {
    !name.is_empty()
        && !name.contains(|c| is_blank(c) || c == '#')
        && !is_no_name(name)
        && array_name(name).is_none()
        && (*kind != Type::Boolean || split_annotation(name).1.is_none())
}

/// The name of the array that `line` declares, if it declares one.
pub fn array_name(line: &str) -> Option<&str> {
    split_indices(split_annotation(line).0).map(|(name, _)| name)
}

/// Refuses a `name` for a constant, an array or a definition that no infix formula could use.
pub fn check_new_name(source: &SourceFile, name: &str) -> Result<(), Diagnostic> {
    let help = if !is_identifier(name) {
        "a name has letters, digits and `_`, and does not start with a digit".to_owned()
    } else if reserved(name).is_some() {
        "it is a reserved word in infix formulas".to_owned()
    } else if name.len() > limits::NAME_BYTES {
        format!("it is longer than {} bytes", limits::NAME_BYTES)
    } else {
        return Ok(());
    };
    let error = Diagnostic::error(format!("`{}` cannot be a name", quote(name)));
    Err(error.at(source.span_of(name), "").help(help))
}

pub fn split_annotation(line: &str) -> (&str, Option<&str>) {
    match line.rsplit_once(':') {
        Some((name, rest)) if !continues_name(rest) => {
            (name.trim_matches(is_blank), Some(rest.trim_matches(is_blank)))
        }
        _ => (line, None),
    }
}

/// The name in `a[0..1][0..3]`, and all between its first and last bracket.
fn split_indices(text: &str) -> Option<(&str, &str)> {
    let (name, ranges) = text.strip_suffix(']')?.split_once('[')?;
    split_range(ranges).map(|_| (name.trim_end_matches(is_blank), ranges))
}

fn split_range(text: &str) -> Option<(&str, &str)> {
    ["...", "..", "…"].iter().find_map(|dots| text.split_once(dots))
}

/// Prefix files may have colons in names, as in `arm:ready`. A type or a range is no such thing.
fn continues_name(rest: &str) -> bool {
    let is_type = ["bool", "boolean", "int", "integer"].contains(&&rest.to_lowercase()[..]);
    rest.starts_with(|c: char| c.is_alphabetic() || c == '_') && !rest.contains("..") && !is_type
}

fn values<'a>(source: &SourceFile, text: &'a str) -> Result<Vec<&'a str>, Diagnostic> {
    let malformed = || {
        Diagnostic::error("malformed enumeration")
            .at(source.span_of(text), "")
            .help("list names on one line, as in `light:{red, amber, green}`")
    };
    let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
    for value in text[1..].strip_suffix('}').ok_or_else(malformed)?.split(',') {
        let value = value.trim_matches(is_blank);
        if value.is_empty() {
            return Err(malformed());
        }
        if !is_value_name(value) {
            check_new_name(source, value)?;
        }
        if !seen.insert(value) {
            return Err(Diagnostic::error(format!("`{}` is listed twice", quote(value)))
                .at(source.span_of(value), "")
                .help("remove or rename one of them"));
        }
        if values.len() == limits::VALUES {
            let message = format!("an enumeration has more than {} values", limits::VALUES);
            return Err(Diagnostic::error(message)
                .at(source.span_of(value), "this is one too many")
                .help("use an integer"));
        }
        values.push(value);
    }
    Ok(values)
}

fn malformed_range(source: &SourceFile, text: &str) -> Diagnostic {
    Diagnostic::error("malformed range").at(source.span_of(text), "").help(
        "write two whole numbers, as in `floor:0...9`; a Boolean is declared by its name alone",
    )
}

/// The values of an integer.
fn range<'a>(
    source: &SourceFile,
    text: &'a str,
    evaluate: Evaluate<'a, '_>,
) -> Result<Domain, Diagnostic> {
    let bounds = split_range(text).ok_or_else(|| malformed_range(source, text))?;
    let [low, high] = evaluate_range(source, text, bounds, evaluate)?.map(|end| end.value);
    if low > high {
        return Err(Diagnostic::error("the range is empty")
            .at(source.span_of(text), "")
            .help(format!("put the least value first: `{high}...{low}`")));
    }
    Ok(Domain { low, high })
}

fn evaluate_range<'a>(
    source: &SourceFile,
    text: &str,
    (low, high): (&'a str, &'a str),
    evaluate: Evaluate<'a, '_>,
) -> Result<[End; 2], Diagnostic> {
    let mut bound = |bound: &'a str| {
        let number = bound.replace(is_blank, " ").replace(is_minus, "-").trim().parse::<i64>();
        let literal = number.map(|value| End { value, provenance: Provenance::Literal });
        literal.or_else(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => {
                Err(Diagnostic::error("a bound does not fit in 64 bits")
                    .at(source.span_of(text), "")
                    .help("use a smaller range"))
            }
            IntErrorKind::Empty => Err(malformed_range(source, text)),
            _ => evaluate(bound),
        })
    };
    Ok([bound(low)?, bound(high)?])
}
