//! Cuts a formula into tokens, by the rules of Spot.
//!
//! Departure: Spot reads `Fault` as `F ault`. Here a word is split only if the rest is clearly a
//! name.

use crate::source::{Meter, limits};
use crate::syntax::characters::is_blank;
use crate::syntax::{Binary, Unary};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Binary(Binary),
    /// `M`, the dual of `W`.
    StrongRelease,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(Cow<'a, str>),
    /// A word such as `Fault`: a name, or this many operators before a shorter one.
    Ambiguous(usize),
    Constant(bool),
    /// With the text between the square brackets after it.
    Prefix(Unary, Option<&'a str>),
    Infix(Infix),
    /// `=0`, `=1`, or a bar over a name
    Is(bool),
    Open,
    Close,
    Unknown,
    End,
}

const fn binary(operator: Binary) -> Token<'static> {
    Token::Infix(Infix::Binary(operator))
}

/// The spellings of each token. None comes after one that it starts with.
const SYMBOLS: [(&[&str], Token); 13] = [
    (&["<->", "<-->", "<=>", "↔", "⇔"], binary(Binary::Iff)),
    (&["->", "-->", "=>", "→", "⟶", "⇒", "⟹"], binary(Binary::Implies)),
    (&["&&", "&", "/\\", "*", "∧", "∩"], binary(Binary::And)),
    (&["||", "|", "\\/", "+", "∨", "∪"], binary(Binary::Or)),
    (&["^", "⊕"], binary(Binary::Xor)),
    (&["!", "~", "¬"], Token::Prefix(Unary::Not, None)),
    (&["()", "○", "◯", "Ⓧ"], Token::Prefix(Unary::Next, None)),
    (&["<>", "◇", "⋄", "♢"], Token::Prefix(Unary::Finally, None)),
    (&["[]", "□", "⬜", "◻"], Token::Prefix(Unary::Globally, None)),
    (&["=0", "= 0", "\u{305}", "\u{304}"], Token::Is(false)),
    (&["=1", "= 1"], Token::Is(true)),
    (&["("], Token::Open),
    (&[")"], Token::Close),
];

/// No name starts with more of `X`, `F` and `G`. The bound keeps the lexer linear.
const LONGEST_RUN_IN_NAME: usize = 16;
/// Each round bracket is searched this far for a listed name. The bound keeps the lexer linear.
const LONGEST_BRACKETED_NAME: usize = 256;

/// The names that decide where a word is split.
#[derive(Default)]
pub struct Vocabulary<'a> {
    /// The names that the user has listed as inputs or outputs.
    pub listed: FxHashSet<Cow<'a, str>>,
    /// The names that stand alone as a word somewhere in the formula.
    standalone: FxHashSet<Cow<'a, str>>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(formula: &'a str, listed: FxHashSet<Cow<'a, str>>, meter: &Meter) -> Vocabulary<'a> {
        let (mut vocabulary, mut standalone) =
            (Vocabulary { listed, ..Vocabulary::default() }, FxHashSet::default());
        let mut lexer = Lexer::new(formula, meter);
        while standalone.len() <= limits::BITS {
            let is_rest_of_word = lexer.is_inside_word;
            match lexer.take(&vocabulary).0 {
                Token::End | Token::Unknown => break,
                Token::Name(name) if !is_rest_of_word => drop(standalone.insert(name)),
                _ => {}
            }
        }
        vocabulary.standalone = standalone;
        vocabulary
    }

    /// How many of the `run` of operator letters at the start of `name` are operators, if that is
    /// clear.
    fn operators_in(&self, name: &str, run: usize) -> Option<usize> {
        let rest = &name[run..];
        let is_listed = |count: &usize| self.listed.contains(&name[*count..]);
        let partly = (run.saturating_sub(LONGEST_RUN_IN_NAME)..run).filter(|&count| {
            // One letter alone is always an operator.
            name.len() - count > 1
        });
        let stands_alone = |count: &usize| *count > 0 && self.standalone.contains(&name[*count..]);
        let mut digits = rest.chars().skip(1);
        let is_plain = digits.all(|c| c.is_ascii_digit() || "[]".contains(c))
            || ["true", "false"].iter().any(|constant| rest.eq_ignore_ascii_case(constant));
        (Some(run).filter(is_listed))
            .or_else(|| partly.clone().find(is_listed))
            .or_else(|| Some(run).filter(|run| is_plain || stands_alone(run)))
            .or_else(|| partly.clone().find(stands_alone))
    }
}

pub struct Lexer<'a> {
    rest: &'a str,
    /// How many letters of a word such as `GFa` are still to be read as operators.
    operators: usize,
    /// Whether the last token was an operator that touches the rest of its word.
    is_inside_word: bool,
    follows_operand: bool,
    meter: Meter,
}

impl<'a> Lexer<'a> {
    pub fn new(formula: &'a str, meter: &Meter) -> Lexer<'a> {
        let meter = meter.clone();
        Lexer { rest: formula, operators: 0, is_inside_word: false, follows_operand: false, meter }
    }

    /// The next token and its text. The formula ends where the meter stops.
    pub fn take(&mut self, vocabulary: &Vocabulary) -> (Token<'a>, &'a str) {
        let text = skip_blanks(self.rest);
        let Some(first) = text.chars().next().filter(|_| self.meter.advance(1)) else {
            return (Token::End, &self.rest[..0]);
        };
        let (token, length) = match first {
            _ if self.operators > 0 => self.operator(text),
            '"' => match unquote(text) {
                Some((name, length)) if !name.is_empty() => (Token::Name(name), length),
                _ => (Token::Unknown, 1),
            },
            _ if is_in_word(first) => self.word(text, vocabulary),
            _ => bracketed_name(text, vocabulary)
                .or_else(|| symbol(text))
                .unwrap_or((Token::Unknown, first.len_utf8())),
        };
        let (text, rest) = text.split_at(length);
        self.rest = rest;
        self.is_inside_word = text.ends_with(is_in_word) && rest.starts_with(is_in_word);
        self.follows_operand = matches!(
            token,
            Token::Name(_) | Token::Ambiguous(_) | Token::Constant(_) | Token::Is(_) | Token::Close
        );
        (token, text)
    }

    /// The operator that the first letter of `text` stands for, with its bounds.
    fn operator(&mut self, text: &'a str) -> (Token<'a>, usize) {
        self.operators -= 1;
        let operator = match text.as_bytes()[0] {
            b'X' => Unary::Next,
            b'F' => Unary::Finally,
            b'G' => Unary::Globally,
            b'U' => return (binary(Binary::Until), 1),
            b'W' => return (binary(Binary::WeakUntil), 1),
            b'M' => return (Token::Infix(Infix::StrongRelease), 1),
            _ => return (binary(Binary::Release), 1),
        };
        let after = text[1..].trim_start_matches(is_blank);
        match bracketed(after) {
            Some(bounds) => {
                (Token::Prefix(operator, Some(bounds)), text.len() - after.len() + bounds.len() + 2)
            }
            None => (Token::Prefix(operator, None), 1),
        }
    }

    fn word(&mut self, text: &'a str, vocabulary: &Vocabulary) -> (Token<'a>, usize) {
        let word = &text[..text.find(|c| !is_in_word(c)).unwrap_or(text.len())];
        let mut name = word;
        while let Some(index) = bracketed(&text[name.len()..])
            && index.bytes().all(|byte| byte.is_ascii_digit())
        {
            name = &text[..name.len() + index.len() + 2];
        }

        let run = operator_letters(word, self.follows_operand);
        let touches_operand = text[word.len()..].starts_with(['(', '!', '"', '[']);
        let operators = match run {
            0 => Some(0),
            _ if run < word.len() => vocabulary.operators_in(name, run),
            // A name such as `GF` or `XX[0]` must be listed, and no operand may touch it.
            _ if run > 1
                && vocabulary.listed.contains(name)
                && (name != word || !touches_operand) =>
            {
                Some(0)
            }
            _ => Some(run),
        };
        let token = match (operators, word) {
            (None, _) => return (Token::Ambiguous(run), name.len()),
            (Some(count @ 1..), _) => {
                self.operators = count;
                return self.operator(text);
            }
            (_, "xor") if self.follows_operand || !vocabulary.listed.contains(word) => {
                binary(Binary::Xor)
            }
            _ if word == "1" || word.eq_ignore_ascii_case("true") => Token::Constant(true),
            _ if word == "0" || word.eq_ignore_ascii_case("false") => Token::Constant(false),
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => Token::Unknown,
            _ => return (Token::Name(name.into()), name.len()),
        };
        (token, word.len())
    }
}

/// How many letters at the start of `word` Spot reads as operators. `F1` and `FALSE` have none.
fn operator_letters(word: &str, follows_operand: bool) -> usize {
    let is_infix =
        word.starts_with(['U', 'W', 'R', 'V', 'M']) && (follows_operand || word.len() == 1);
    let infix = usize::from(is_infix);
    let run = infix + word.bytes().skip(infix).take_while(|byte| b"XFG".contains(byte)).count();
    let last_is_in_name = run > infix
        && (word[run..].starts_with(|c: char| c.is_ascii_digit())
            || word[run - 1..].eq_ignore_ascii_case("false"));
    run - usize::from(last_is_in_name)
}

/// Unicode counts circled letters, such as Spot's `Ⓧ`, as alphabetic.
fn is_in_word(c: char) -> bool {
    (c.is_alphanumeric() && !('Ⓐ'..='ⓩ').contains(&c)) || c == '_' || c == '.'
}

/// `text` without the blanks and comments at its start. Comments nest.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        let Some(mut rest) = text.strip_prefix("/*") else { return text };
        let mut depth = 1;
        while depth > 0 {
            let Some((inside, after)) = rest.split_once("*/") else { return text };
            depth = depth + inside.matches("/*").count() - 1;
            rest = after;
        }
        text = rest;
    }
}

/// The name in double quotes that `text` starts with, and its length there. A backslash takes the
/// next character as it is.
pub fn unquote(text: &str) -> Option<(Cow<'_, str>, usize)> {
    let (mut name, mut characters) = (String::new(), text.strip_prefix('"')?.chars());
    loop {
        match characters.next()? {
            '"' => return Some((name.into(), text.len() - characters.as_str().len())),
            '\\' => name.push(characters.next()?),
            other => name.push(other),
        }
    }
}

/// For Spin, Spot writes an unusual name in round brackets: `(door open)`.
fn bracketed_name<'a>(text: &'a str, vocabulary: &Vocabulary) -> Option<(Token<'a>, usize)> {
    let inside = text.strip_prefix('(')?;
    let length = inside.bytes().take(LONGEST_BRACKETED_NAME).position(|byte| byte == b')')?;
    let name = &inside[..length];
    let is_unusual = !name.chars().all(is_in_word)
        || name.starts_with(|c: char| c.is_ascii_digit()) && name.len() > 1
        || operator_letters(name, false) > 0;
    (is_unusual && vocabulary.listed.contains(name)).then(|| (Token::Name(name.into()), length + 2))
}

fn symbol(text: &str) -> Option<(Token<'static>, usize)> {
    SYMBOLS.into_iter().find_map(|(spellings, token)| {
        Some((token, spellings.iter().find(|&spelling| text.starts_with(spelling))?.len()))
    })
}

/// What stands between the square brackets that `text` starts with.
fn bracketed(text: &str) -> Option<&str> {
    Some(text.strip_prefix('[')?.split_once(']')?.0).filter(|inside| !inside.is_empty())
}
