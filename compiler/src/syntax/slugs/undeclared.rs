//! The errors for names that nothing declares.

use super::lexer::{quantifier, reserved};
use super::scope::{Scope, Symbol};
use super::spelling::digit_name;
use crate::source::text::{did_you_mean, quote};
use crate::source::{Diagnostic, Span};
use crate::syntax::characters::is_blank;
use crate::syntax::numbers::{WHOLE_NUMBERS, is_decimal};
use crate::syntax::{Declaration, Type};
use rustc_hash::FxHashSet;

/// A refused line may be a whole formula. Its first words are enough to guess what it meant to
/// declare.
const WORDS_OF_BROKEN_LINE: usize = 100;

/// The names that have already caused an error, in a use or in a declaration. Further uses are not
/// reported.
#[derive(Default)]
pub struct Excused<'a>(FxHashSet<&'a str>);

impl<'a> Excused<'a> {
    pub fn add_broken_line(&mut self, line: &'a str) {
        let words = line.split(|c| is_blank(c) || ":,;{}".contains(c));
        for word in words.take(WORDS_OF_BROKEN_LINE) {
            self.0.extend([word, word.split(['[', '(']).next().unwrap_or(word)]);
        }
    }

    /// The error for a use of `name`, unless it is excused.
    pub fn error(
        &mut self,
        name: &'a str,
        span: Span,
        scope: &Scope,
        variables: &[Declaration],
    ) -> Option<Diagnostic> {
        let is_element = name.split_once('[').is_some_and(|(array, _)| self.0.contains(array));
        if !self.0.insert(name) || is_element {
            return None;
        }
        let error = match scope.symbol(name) {
            None => Diagnostic::error(format!("`{}` is not declared", quote(name)))
                .help(advice(name, scope, variables)),
            Some(_) => Diagnostic::error(format!("a prefix line cannot read `{}`", quote(name)))
                .help("it reads only variables; write the line in infix form"),
        };
        Some(error.at(span, ""))
    }
}

/// The likeliest reason why `name` is not declared.
fn advice(name: &str, scope: &Scope, variables: &[Declaration]) -> String {
    let names = scope.names();
    let names = || scope.meter.watch(&names).copied();
    let operand = name.trim_start_matches(['G', 'F', 'X']);
    let goes_on_oddly = |other: &&str| {
        other
            .strip_prefix(name)
            .is_some_and(|rest| rest.starts_with(|c: char| !c.is_alphanumeric() && c != '_'))
    };
    let stem = name.rsplit_once('@').and_then(|(stem, _)| scope.variable(stem)?.variable());
    let integer = stem
        .map(|variable| &variables[variable.index()])
        .filter(|variable| variable.kind != Type::Boolean);
    let integer = integer.map(|variable| (&variable.name, variable.kind.domain()));
    let array = name.split_once('[').map(|(array, _)| array);
    let array = array.filter(|array| matches!(scope.symbol(array), Some(Symbol::Array(_))));
    // Only a prefix line leaves these words unresolved.
    if reserved(name).is_some() || ["true", "false"].contains(&name) {
        "this is a prefix line, which has only names, `0`, `1`, `!`, `&`, `|`, `^` and buffers"
            .to_owned()
    } else if is_decimal(&format!("0{name}")) {
        WHOLE_NUMBERS.to_owned()
    } else if scope.symbol(operand).is_some() {
        let operator = &name[..name.len() - operand.len()];
        format!(
            "if `{}` is an operator here, put a blank before `{}`",
            quote(operator),
            quote(operand)
        )
    } else if let Some((integer, range)) = integer {
        let bit = |k: usize| quote(&digit_name(integer, range, k as u32));
        match range.width() {
            0 => format!("`{}` has one value, and so no bits", quote(integer)),
            1 => format!("its one bit is `{}`", bit(0)),
            width => format!("the bits run from `{}` to `{}`", bit(0), bit(width - 1)),
        }
    } else if let Some(array) = array {
        format!("the array `{}` has no such element", quote(array))
    } else if let Some(other) = names().find(goes_on_oddly) {
        if other[name.len()..].starts_with('[') && other.ends_with(']') {
            return format!(
                "`{}` declares one variable of that very name; an array is declared with a range, as in `{}[0..3]`",
                quote(other),
                quote(name)
            );
        }
        format!("`{}` is declared as one name, which only a prefix line can use", quote(other))
    } else if let Some(other) = names().find(|other| differ_in_composition(name, other)) {
        format!(
            "`{}` encodes its accents in another way; copy the name from its declaration",
            quote(other)
        )
    } else if let Some(help) = did_you_mean(name, names().chain(["TRUE", "FALSE"])) {
        help
    } else if quantifier(name).is_some() {
        format!("declare it, or write a quantifier as in `{name} i in 0..3: a[i]`")
    } else {
        "declare it under [INPUT] or [OUTPUT]".to_owned()
    }
}

/// Whether one name has a letter and a combining accent wherever the other has a single accented
/// letter.
fn differ_in_composition(a: &str, b: &str) -> bool {
    let is_accent = |c: char| matches!(c, '\u{300}'..='\u{36f}');
    let outline = |name: &str| {
        let mut letters = Vec::new();
        for c in name.chars() {
            if is_accent(c) {
                letters.pop();
            }
            letters.push(if c.is_ascii() { Some(c) } else { None });
        }
        letters
    };
    a.len() <= 2 * b.len()
        && a.contains(is_accent) != b.contains(is_accent)
        && outline(a) == outline(b)
}
