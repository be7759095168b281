//! The tokens of infix formulas.

use super::scope::{DefinitionId, Scope, Symbol};
use super::template::Quantifier;
use crate::source::{SourceFile, Span};
use crate::syntax::characters::{is_blank, is_minus, is_prime};
use crate::syntax::numbers::{first_number, is_decimal};
use crate::syntax::{Binary, Expr, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Symbol(Symbol),
    Digits,
    Undeclared,
    /// A name and the bracket after it. Without a definition, the name is not declared.
    Call(Option<DefinitionId>),
    /// All of `forall i in`.
    Quantifier(Quantifier),
    Unary(Unary),
    Binary(Binary),
    Open,
    Close,
    If,
    Then,
    Else,
    In,
    Dots,
    Comma,
    Colon,
    Unknown,
}

impl Token {
    const fn constant(value: bool) -> Token {
        Token::Symbol(Symbol::Atom(Expr::Constant(value)))
    }
}

/// An operator of slugs that specc refuses.
pub const OVERWRITES: &str = "LEASTSIGNIFICANTBITOVERWRITES";

/// Room for any 64-bit number in a name such as `req[4]`. The bound keeps the lexer linear.
const LONGEST_INDEX: usize = 24;

/// Longer spellings come before their prefixes.
const SYMBOLS: &[(&str, Token)] = &[
    ("()", Token::Unary(Unary::Next)),
    ("(", Token::Open),
    (")", Token::Close),
    ("&&", Token::Binary(Binary::And)),
    ("&", Token::Binary(Binary::And)),
    ("||", Token::Binary(Binary::Or)),
    ("|", Token::Binary(Binary::Or)),
    ("!=", Token::Binary(Binary::NotEqual)),
    ("!", Token::Unary(Unary::Not)),
    ("<-->", Token::Binary(Binary::Iff)),
    ("<->", Token::Binary(Binary::Iff)),
    ("-->", Token::Binary(Binary::Implies)),
    ("->", Token::Binary(Binary::Implies)),
    ("<=>", Token::Unknown),
    ("=>", Token::Unknown),
    ("<>", Token::Unary(Unary::Finally)),
    ("<=", Token::Binary(Binary::LessOrEqual)),
    (">=", Token::Binary(Binary::GreaterOrEqual)),
    ("==", Token::Binary(Binary::Equal)),
    ("=", Token::Binary(Binary::Equal)),
    ("<", Token::Binary(Binary::Less)),
    (">", Token::Binary(Binary::Greater)),
    ("[]", Token::Unary(Unary::Globally)),
    ("[", Token::Open),
    ("]", Token::Close),
    ("/\\", Token::Binary(Binary::And)),
    ("//", Token::Unknown),
    ("/", Token::Binary(Binary::Divide)),
    ("%", Token::Binary(Binary::Remainder)),
    ("\\/", Token::Binary(Binary::Or)),
    ("^", Token::Binary(Binary::Xor)),
    ("~", Token::Unary(Unary::Not)),
    ("+", Token::Binary(Binary::Add)),
    ("-", Token::Binary(Binary::Subtract)),
    ("*", Token::Binary(Binary::Multiply)),
    ("{", Token::Open),
    ("}", Token::Close),
    (",", Token::Comma),
    (":=", Token::Unknown),
    (":", Token::Colon),
];

fn typeset(c: char) -> Token {
    match c {
        '¬' => Token::Unary(Unary::Not),
        '○' | '◯' => Token::Unary(Unary::Next),
        '◇' | '◊' | '♢' => Token::Unary(Unary::Finally),
        '□' | '◻' => Token::Unary(Unary::Globally),
        '∧' => Token::Binary(Binary::And),
        '∨' => Token::Binary(Binary::Or),
        '⊕' => Token::Binary(Binary::Xor),
        '→' | '⇒' | '⟶' | '⟹' => Token::Binary(Binary::Implies),
        '↔' | '⇔' | '⟷' | '⟺' => Token::Binary(Binary::Iff),
        '≤' | '⩽' => Token::Binary(Binary::LessOrEqual),
        '≥' | '⩾' => Token::Binary(Binary::GreaterOrEqual),
        '≠' => Token::Binary(Binary::NotEqual),
        '×' => Token::Binary(Binary::Multiply),
        '…' => Token::Dots,
        '∈' => Token::In,
        '⊤' => Token::constant(true),
        '⊥' => Token::constant(false),
        _ if is_prime(c) => Token::Unary(Unary::Prime),
        _ => Token::Unknown,
    }
}

/// The words that slugs reserves, which no declaration overrides in an infix formula.
pub fn reserved(word: &str) -> Option<Token> {
    Some(match word {
        "X" | "next" => Token::Unary(Unary::Next),
        "F" => Token::Unary(Unary::Finally),
        "G" => Token::Unary(Unary::Globally),
        "U" => Token::Binary(Binary::Until),
        "W" => Token::Binary(Binary::WeakUntil),
        "TRUE" => Token::constant(true),
        "FALSE" => Token::constant(false),
        _ => return None,
    })
}

/// The keywords that specc adds to slugs. A declaration overrides them.
pub fn keyword(word: &str) -> Option<Token> {
    Some(match word {
        "R" => Token::Binary(Binary::Release),
        "S" => Token::Binary(Binary::Since),
        "Y" => Token::Unary(Unary::Previously),
        "O" => Token::Unary(Unary::Once),
        "H" => Token::Unary(Unary::Historically),
        "if" => Token::If,
        "then" => Token::Then,
        "else" => Token::Else,
        "in" => Token::In,
        "true" | "false" => Token::constant(word == "true"),
        OVERWRITES => Token::Unknown,
        _ => return None,
    })
}

pub fn quantifier(word: &str) -> Option<Quantifier> {
    Some(match word {
        "forall" => Quantifier::Forall,
        "exists" => Quantifier::Exists,
        "count" => Quantifier::Count,
        "sum" => Quantifier::Sum,
        _ => return None,
    })
}

fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c) || matches!(c, '_' | '.' | '@')
}

fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || c.is_alphanumeric() || matches!(c, '.' | '@' | '\'')
}

/// The word that `text` starts with, without its primes. It may be empty.
pub fn first_word(text: &str) -> &str {
    if !text.starts_with(starts_name) {
        return &text[..0];
    }
    text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())].trim_end_matches('\'')
}

/// The length of an index such as `[4]` at the start of `text`, which may be part of a name.
fn index_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?.bytes().take(LONGEST_INDEX);
    inside.into_iter().position(|byte| byte == b']').map(|length| length + 2)
}

/// Whether `name` is one word wherever it stands, even beside the dots of a range.
pub fn is_identifier(name: &str) -> bool {
    !name.is_empty() && first_word(name) == name && !name.contains("..")
}

/// `W` and `U` are values where an operand is due, so that a compass has all four directions.
pub fn is_value_name(name: &str) -> bool {
    ["W", "U"].contains(&name)
}

/// Whether an infix formula can read a variable called `name`.
pub fn is_infix_name(name: &str) -> bool {
    let word = first_word(name);
    let rest = &name[word.len()..];
    !word.is_empty()
        && if rest.is_empty() {
            reserved(word).is_none()
        } else {
            index_length(rest) == Some(rest.len())
        }
}

pub struct Lexer<'a> {
    source: &'a SourceFile,
    scope: &'a Scope,
    rest: &'a str,
    /// How many letters of a word such as `GF` are still to come.
    fused: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a SourceFile, scope: &'a Scope, line: &'a str) -> Self {
        Lexer { source, scope, rest: line, fused: 0 }
    }

    /// The next token, where the `bound` names hide the declared ones.
    pub fn token(&mut self, bound: &[&str]) -> Option<(Token, Span)> {
        self.rest = self.rest.trim_start_matches(is_blank);
        let first = self.rest.chars().next().filter(|_| self.scope.meter.advance(1))?;
        let (token, length) = if first.is_ascii_digit() {
            let number = first_number(self.rest);
            (if is_decimal(number) { Token::Unknown } else { Token::Digits }, number.len())
        } else if self.fused > 0 {
            self.fused -= 1;
            (reserved(&self.rest[..1]).expect("a fused word has only operators"), 1)
        } else if starts_name(first) {
            self.word(first_word(self.rest), bound)
        } else {
            let initial = if is_minus(first) { '-' } else { first };
            let mut symbols =
                SYMBOLS.iter().filter(|(symbol, _)| char::from(symbol.as_bytes()[0]) == initial);
            let symbol = symbols.find_map(|&(symbol, token)| Some((token, self.spelt(symbol)?)));
            symbol.unwrap_or((typeset(first), first.len_utf8()))
        };
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        Some((token, self.source.span_of(text)))
    }

    /// The token that starts with `word`, and its length.
    fn word(&mut self, word: &str, bound: &[&str]) -> (Token, usize) {
        // A name that is bound or declared wins over every word but the reserved ones.
        if let Some(index) = bound.iter().rposition(|&name| name == word) {
            return (Token::Symbol(Symbol::Bound(index)), word.len());
        }
        let after = &self.rest[word.len()..];
        if let Some(length) = index_length(after).map(|length| word.len() + length)
            && let Some(symbol) = self.scope.symbol(&self.rest[..length])
        {
            return (Token::Symbol(symbol), length);
        }
        if let Some(token) = reserved(word) {
            return (token, word.len());
        }
        let call = || {
            let inside = after.trim_start_matches(is_blank).strip_prefix('(')?;
            Some(self.rest.len() - inside.len())
        };
        if let Some(symbol) = self.scope.symbol(word) {
            if let Symbol::Definition(definition) = symbol
                && let Some(length) = call()
            {
                return (Token::Call(Some(definition)), length);
            }
            return (Token::Symbol(symbol), word.len());
        }

        // Names may hold dots, so a range such as `0..n` has come along with its ends.
        match word.find("..") {
            Some(0) => return (Token::Dots, if word.starts_with("...") { 3 } else { 2 }),
            Some(dots) => return self.word(word[..dots].trim_end_matches('\''), bound),
            None => {}
        }

        if let Some(token) = keyword(word) {
            (token, word.len())
        } else if let Some(quantifier) = quantifier(word)
            && let Some(body) = after_binder(after)
        {
            (Token::Quantifier(quantifier), self.rest.len() - body.len())
        } else if word.bytes().all(|letter| b"GFX".contains(&letter)) {
            self.fused = word.len() - 1;
            (reserved(&word[..1]).expect("these letters are operators"), 1)
        } else if let Some(length) = call().filter(|_| after.starts_with('(')) {
            (Token::Call(None), length)
        } else {
            (Token::Undeclared, word.len())
        }
    }

    /// The length of `symbol` at the front. As in slugs, it may have blanks inside.
    fn spelt(&self, symbol: &str) -> Option<usize> {
        let rest = symbol.chars().try_fold(self.rest, |rest, wanted| {
            rest.trim_start_matches(is_blank)
                .strip_prefix(|c| c == wanted || (wanted == '-' && is_minus(c)))
        })?;
        Some(self.rest.len() - rest.len())
    }
}

/// What follows the ` i in` that `text` starts with.
fn after_binder(text: &str) -> Option<&str> {
    let text = text.trim_start_matches(is_blank);
    let name = Some(first_word(text)).filter(|name| !name.is_empty())?;
    let rest = text[name.len()..].trim_start_matches(is_blank);
    rest.strip_prefix('∈').or_else(|| rest.strip_prefix("in").filter(|_| first_word(rest) == "in"))
}

impl Iterator for Lexer<'_> {
    type Item = (Token, Span);

    fn next(&mut self) -> Option<(Token, Span)> {
        self.token(&[])
    }
}
