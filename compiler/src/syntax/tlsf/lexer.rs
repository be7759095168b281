//! Cuts a text into tokens, and walks over them. A token is a slice of the text.

use crate::source::text::quote;
use crate::source::{Diagnostic, Meter, SourceFile, Span, limits};
use crate::syntax::characters::is_blank;
use crate::syntax::errors::name_too_long;
use crate::syntax::numbers::{decimal, first_number, is_decimal};

/// The tokens of several characters that are no words, each before those that it starts with.
const SYMBOLS: [&str; 15] = [
    "&&", "||", "->", "<->", "<-", "<=", ">=", "==", "!=", "/=", "..", "(+)", "(*)", "(-)", "(\\)",
];

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '@')
}

pub fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit())
}

pub fn is_comment(piece: &str) -> bool {
    piece.starts_with("//") || piece.starts_with("/*")
}

/// The tokens and comments of `source`, with an error for each piece that is neither.
pub fn pieces(source: &SourceFile) -> impl Iterator<Item = Result<&str, Diagnostic>> {
    let mut rest = &source.text[..];
    std::iter::from_fn(move || {
        let text = rest.trim_start_matches(is_blank);
        let first = text.chars().next()?;
        let until = |ends: fn(char) -> bool| Some(text.find(ends).unwrap_or(text.len()));
        let length = match text.as_bytes() {
            _ if is_name(text) => until(|c| !c.is_alphanumeric() && !matches!(c, '_' | '@' | '\'')),
            [b'0'..=b'9', ..] => Some(first_number(text).len()),
            [b'/', b'/', ..] | [b'#', ..] => until(|c| c == '\n'),
            [b'/', b'*', ..] => comment_length(text),
            [b'"', ..] => string_length(text),
            _ => {
                let symbol = SYMBOLS.iter().find(|&symbol| text.starts_with(symbol));
                Some(symbol.map_or(first.len_utf8(), |symbol| symbol.len()))
            }
        };
        let piece;
        (piece, rest) = text.split_at(length.unwrap_or(text.len()));
        Some(match length {
            None => Err(unending(source, piece)),
            Some(_) if first == '#' => Err(Diagnostic::error("TLSF has no comments with `#`")
                .at(source.span_of(&piece[..1]), "")
                .help("a comment starts with `//`, or stands between `/*` and `*/`")),
            Some(_) if is_decimal(piece) => Err(decimal(source.span_of(piece))),
            Some(_) => Ok(piece),
        })
    })
}

fn unending(source: &SourceFile, text: &str) -> Diagnostic {
    let (kind, opening, help) = match is_comment(text) {
        true => ("comment", &text[..2], "comments nest, so each `/*` needs a `*/` of its own"),
        false => ("string", &text[..1], "close it with `\"`"),
    };
    Diagnostic::error(format!("this {kind} does not end"))
        .at(source.span_of(opening), "")
        .help(help)
}

fn comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0usize, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

pub struct Tokens<'a> {
    source: &'a SourceFile,
    /// The last is empty, and stands for the end of the file.
    tokens: Vec<&'a str>,
    /// The index of the next one.
    pub position: usize,
    meter: Meter,
}

impl<'a> Tokens<'a> {
    pub fn new(
        source: &'a SourceFile,
        comments: &mut Vec<Span>,
        meter: &Meter,
    ) -> Result<Self, Diagnostic> {
        let mut tokens = Vec::new();
        for piece in pieces(source) {
            meter.step()?;
            let piece = piece?;
            if is_comment(piece) {
                comments.push(source.span_of(piece));
            } else if tokens.len() < limits::EXPRESSIONS {
                tokens.push(piece);
            } else {
                let message = format!("the file has more than {} tokens", limits::EXPRESSIONS);
                return Err(Diagnostic::error(message).at(source.span_of(piece), ""));
            }
        }
        let last = tokens.last().copied().unwrap_or(&source.text[..0]);
        tokens.push(&last[last.len()..]);
        Ok(Tokens { source, tokens, position: 0, meter: meter.clone() })
    }

    pub fn peek(&self) -> &'a str {
        self.tokens[self.position]
    }

    pub fn peek_second(&self) -> &'a str {
        self.tokens[(self.position + 1).min(self.tokens.len() - 1)]
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.source.span_of(self.peek())
    }

    /// From `start` to the latest token that was taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.source.span_of(self.tokens[self.position.saturating_sub(1)]))
    }

    pub fn slice(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        // To the parser, a stopped meter is the end of the file.
        let end = self.tokens.len() - 1;
        self.position = if self.meter.advance(1) { end.min(self.position + 1) } else { end };
        token
    }

    /// Takes the next token if it is `token`.
    pub fn skip(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.take();
        }
        is_next
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Diagnostic> {
        if self.skip(token) { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    pub fn name(&mut self) -> Result<&'a str, Diagnostic> {
        if !is_name(self.peek()) {
            return Err(self.unexpected("a name"));
        }
        if self.peek().len() > limits::NAME_BYTES {
            return Err(name_too_long(self.span()));
        }
        Ok(self.take())
    }

    /// The error that the next token is not what is `wanted`.
    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek() {
            "" => "the end of the file".to_owned(),
            token => format!("`{}`", quote(token)),
        };
        let error = Diagnostic::error(format!("expected {wanted}, found {found}"));
        let error = error.at(self.span(), "");
        let previous = self.tokens[self.position.saturating_sub(1)];
        match self.peek() {
            _ if previous.len() > 1 && previous.chars().all(|c| "GFX".contains(c)) => {
                error.help("put a blank after each temporal operator")
            }
            "&" | "∧" => error.help("TLSF writes `&&`"),
            "|" | "∨" => error.help("TLSF writes `||`"),
            "=" => error.help("TLSF compares with `==`, and writes `->` and `<->`"),
            _ => error,
        }
    }
}
