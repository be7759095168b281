//! Splits a Spectra file into tokens. Of the spellings of a keyword, the parser sees only one.

use crate::source::{Meter, SourceFile, Span};
use crate::syntax::characters::is_blank;
use crate::syntax::numbers::{first_number, is_decimal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Name(&'a str),
    Number(&'a str),
    /// A number with a fraction.
    Decimal,
    /// Without its quotes.
    Text(&'a str),
    /// A keyword or a sign.
    Fixed(&'static str),
    Stray(char),
    UnclosedComment,
    End,
}

/// Where one starts another, the longer comes first. The parser explains `&&`, `||` and `==`.
const SIGNS: [&str; 34] = [
    "|=>", "<->", "->", "<=", ">=", "!=", ":=", "..", "&&", "||", "==", "(", ")", "[", "]", "{",
    "}", ";", ":", ",", ".", "=", "<", ">", "!", "&", "|", "+", "-", "*", "/", "%", "?", "~",
];

/// Words that have a meaning in one place only, such as `keep` and `exists`, stay names, as they
/// were in older files.
fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "import" => "import",
        "module" | "spec" => "module",
        "env" | "envvar" | "input" => "env",
        "in" => "in",
        "sys" | "sysvar" | "output" | "out" => "sys",
        "aux" | "auxvar" => "aux",
        "asm" | "assumption" => "asm",
        "gar" | "guarantee" => "gar",
        "type" => "type",
        "define" => "define",
        "predicate" => "predicate",
        "pattern" => "pattern",
        "monitor" => "monitor",
        "counter" => "counter",
        "weight" => "weight",
        "regexp" => "regexp",
        "regtest" => "regtest",
        "trig" => "trig",
        "boolean" => "boolean",
        "Int" => "Int",
        "ini" | "initially" => "ini",
        "G" | "trans" => "G",
        "alw" | "always" => "alw",
        "GF" | "alwEv" | "alwaysEventually" => "GF",
        "GE" | "GEF" => "GE",
        "next" => "next",
        "and" => "&",
        "or" => "|",
        "xor" => "xor",
        "implies" => "->",
        "iff" => "<->",
        "mod" => "%",
        "Y" | "PREV" => "Y",
        "H" | "HISTORICALLY" => "H",
        "O" | "ONCE" => "O",
        "S" | "SINCE" => "S",
        "T" | "TRIGGERED" => "T",
        "true" | "TRUE" => "true",
        "false" | "FALSE" => "false",
        _ => return None,
    })
}

pub struct Lexer<'a> {
    file: &'a SourceFile,
    rest: &'a str,
    /// The comments that have been skipped so far.
    pub comments: Vec<Span>,
    meter: Meter,
}

impl<'a> Lexer<'a> {
    pub fn new(file: &'a SourceFile, meter: &Meter) -> Self {
        Lexer { file, rest: &file.text, comments: Vec::new(), meter: meter.clone() }
    }

    pub fn next_token(&mut self) -> (Token<'a>, Span) {
        loop {
            // To the parser, a stopped meter is the end of the file.
            if !self.meter.advance(1) {
                self.take(self.rest.len());
            }
            self.rest = self.rest.trim_start_matches(is_blank);
            let length = match self.rest.get(..2) {
                Some("//" | "--") => self.rest.find('\n').unwrap_or(self.rest.len()),
                Some("/*") => match self.rest[2..].find("*/") {
                    Some(end) => end + 4,
                    None => {
                        let opening = self.take(2);
                        self.take(self.rest.len());
                        return (Token::UnclosedComment, opening);
                    }
                },
                _ => break,
            };
            let comment = self.take(length);
            self.comments.push(comment);
        }
        let (token, length) = first_token(self.rest);
        (token, self.take(length))
    }

    fn take(&mut self, length: usize) -> Span {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.file.span_of(taken)
    }
}

/// The token that `text` starts with, and its length.
fn first_token(text: &str) -> (Token<'_>, usize) {
    let Some(first) = text.chars().next() else { return (Token::End, 0) };
    let starts_name = |c: char| c.is_ascii_alphabetic() || c == '_';
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if first.is_ascii_digit() {
        let digits = first_number(text);
        (if is_decimal(digits) { Token::Decimal } else { Token::Number(digits) }, digits.len())
    } else if starts_name(first) {
        let word = prefix(text, is_in_name);
        (keyword(word).map_or(Token::Name(word), Token::Fixed), word.len())
    } else if first == '^' && text[1..].starts_with(starts_name) {
        let word = prefix(&text[1..], is_in_name);
        (Token::Name(word), word.len() + 1)
    } else if first == '"' || first == '\'' {
        let inside = prefix(&text[1..], |c| c != first && c != '\n');
        if text[1 + inside.len()..].starts_with(first) {
            (Token::Text(inside), inside.len() + 2)
        } else {
            (Token::Stray(first), 1)
        }
    } else {
        match SIGNS.into_iter().find(|sign| text.starts_with(sign)) {
            Some(sign) => (Token::Fixed(sign), sign.len()),
            None => (Token::Stray(first), first.len_utf8()),
        }
    }
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}
