//! Parses one file by recursive descent. After an error it goes on at the next declaration, so that
//! one run reports several.

mod declarations;
mod expressions;
mod regexes;

use super::ast::{Module, Name};
use super::lexer::{Lexer, Token};
use super::{MARKS, Result};
use crate::source::text::quote;
use crate::source::{Diagnostic, Meter, SourceFile, Span, limits};
use crate::syntax::errors::name_too_long;
use crate::syntax::numbers::decimal;
use crate::syntax::{Reference, Tree};
use rustc_hash::FxHashSet;

/// The keywords at which parsing can start afresh. `in` and `regexp` also stand inside formulas.
const OPENINGS: [&str; 13] = [
    "env",
    "sys",
    "aux",
    "asm",
    "gar",
    "type",
    "define",
    "predicate",
    "pattern",
    "monitor",
    "counter",
    "weight",
    "regtest",
];

pub fn imports(file: &SourceFile, meter: &Meter) -> Vec<Reference> {
    Parser::new(file, meter).imports()
}

/// All of `file` that parses. Its errors, warnings and comments go to `tree`.
pub fn parse<'a>(file: &'a SourceFile, tree: &mut Tree, meter: &Meter) -> Module<'a> {
    let mut parser = Parser::new(file, meter);
    parser.module.imports = parser.imports().into_iter().map(|import| import.span).collect();
    let mut outcome = parser.header();
    loop {
        if let Err(error) = outcome {
            if tree.has_too_many_errors() {
                break;
            }
            tree.errors.push(error);
            parser.skip_to_declaration();
        }
        if parser.token() == Token::End {
            break;
        }
        outcome = parser.declaration();
    }

    if !parser.loose_remainders.is_empty() {
        let warning = Diagnostic::warning("`mod` binds more loosely than arithmetic in Spectra");
        let help = "`x mod 2 + 1` is `x mod 3`; add brackets to say what you mean";
        tree.warnings.push(warning.at_each(&parser.loose_remainders, MARKS).help(help));
    }
    tree.bound_names.append(&mut parser.bound_uses);
    tree.comments.append(&mut parser.lexer.comments);
    parser.module
}

struct Parser<'a> {
    file: &'a SourceFile,
    lexer: Lexer<'a>,
    /// The token at hand, and the two after it.
    ahead: [(Token<'a>, Span); 3],
    /// The span of the token before those.
    previous: Span,
    depth: usize,
    module: Module<'a>,
    /// Each `mod` whose divisor is arithmetic without brackets.
    loose_remainders: Vec<Span>,
    /// The parameters of the label at hand that no quantifier hides.
    bound: FxHashSet<&'a str>,
    /// The spans that read one of the `bound` names.
    bound_uses: Vec<Span>,
}

impl<'a> Parser<'a> {
    fn new(file: &'a SourceFile, meter: &Meter) -> Self {
        let mut lexer = Lexer::new(file, meter);
        let ahead = [(); 3].map(|()| lexer.next_token());
        let (previous, depth, (module, loose_remainders, bound, bound_uses)) =
            (ahead[0].1, 0, Default::default());
        Parser { file, lexer, ahead, previous, depth, module, loose_remainders, bound, bound_uses }
    }

    fn imports(&mut self) -> Vec<Reference> {
        let mut imports = Vec::new();
        while let [(Token::Fixed("import"), _), (Token::Text(path), span), _] = self.ahead {
            imports.push(Reference { path: path.to_owned(), span });
            self.advance();
            self.advance();
        }
        imports
    }

    fn header(&mut self) -> Result<()> {
        if self.eat("import") {
            return Err(self.unexpected("a path in quotes"));
        }
        if !self.eat("module") {
            let help = "a file starts with its imports, which take no `;`, and then `module Name`";
            return Err(self.unexpected("`module`").help(help));
        }
        self.name().map(drop)
    }

    fn skip_to_declaration(&mut self) {
        loop {
            match self.ahead.map(|(token, _)| token) {
                [Token::End, ..] => return,
                // Here a keyword was mistaken for a name.
                [_, Token::Fixed(";" | ")" | "," | "=" | ":=" | "&" | "|" | "->"), _] => {}
                [Token::Fixed(word), ..] if OPENINGS.contains(&word) => return,
                _ => {}
            }
            self.advance();
        }
    }

    fn token(&self) -> Token<'a> {
        self.ahead[0].0
    }

    fn span(&self) -> Span {
        self.ahead[0].1
    }

    /// From `start` to the last token that was taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    fn advance(&mut self) {
        self.previous = self.span();
        self.ahead = [self.ahead[1], self.ahead[2], self.lexer.next_token()];
    }

    fn is_at(&self, fixed: &'static str) -> bool {
        self.token() == Token::Fixed(fixed)
    }

    fn eat(&mut self, fixed: &'static str) -> bool {
        let is_there = self.is_at(fixed);
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, fixed: &'static str) -> Result<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.unexpected(&format!("`{fixed}`"))) }
    }

    fn name(&mut self) -> Result<Name<'a>> {
        let (span, word) = (self.span(), self.file.slice(self.span()));
        match self.token() {
            Token::Name(text) if text.len() > limits::NAME_BYTES => Err(name_too_long(span)),
            Token::Name(text) => {
                self.advance();
                Ok(Name { text, span })
            }
            Token::Fixed(_) if word.starts_with(char::is_alphabetic) => {
                let help = format!("`{word}` is a keyword; to use it as a name, write `^{word}`");
                Err(self.unexpected("a name").help(help))
            }
            _ => Err(self.unexpected("a name")),
        }
    }

    fn number(&mut self) -> Result<i64> {
        let Token::Number(digits) = self.token() else { return Err(self.unexpected("a number")) };
        self.advance();
        digits.parse().map_err(|_| {
            Diagnostic::error(format!("a number is greater than {}", i64::MAX))
                .at(self.previous, "")
        })
    }

    /// One or more items between commas, and the sign that closes them.
    fn list<T>(
        &mut self,
        closing: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        if !self.eat(closing) {
            return Err(self.unexpected(&format!("`,` or `{closing}`")));
        }
        Ok(items)
    }

    /// What follows the `(` of a call or of a declaration's parameters.
    fn bracketed_list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if self.eat(")") { Ok(Vec::new()) } else { self.list(")", item) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::SPECTRA_NESTING {
            let message = format!("this nests more than {} deep", limits::SPECTRA_NESTING);
            let help = "a flat chain such as `a & b & c` does not nest";
            return Err(Diagnostic::error(message).at(self.span(), "").help(help));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.token() {
            Token::UnclosedComment => {
                return Diagnostic::error("a comment is never closed")
                    .at(self.span(), "needs `*/`");
            }
            Token::Decimal => return decimal(self.span()),
            Token::End => {
                let message = format!("expected {wanted}, but the file ends");
                return Diagnostic::error(message).at(self.previous, "after this");
            }
            Token::Stray(c) if !c.is_ascii_graphic() => {
                format!("the character U+{:04X}", u32::from(c))
            }
            _ => format!("`{}`", quote(self.file.slice(self.span()))),
        };
        let mut error = Diagnostic::error(format!("expected {wanted}, but found {found}"));
        error = error.at(self.span(), "");
        if wanted == "`;`" && self.file.line(self.previous) < self.file.line(self.span()) {
            error = error.at(self.previous, "it may be missing after this");
        }
        match self.token() {
            Token::Fixed(double @ ("&&" | "||" | "==")) => {
                error.help(format!("Spectra writes `{}`", &double[1..]))
            }
            Token::Stray('\'') => error.help("Spectra writes a next value as `next(x)`"),
            Token::Stray(c) if c.is_alphabetic() => {
                error.help("a name has only ASCII letters, digits and `_`")
            }
            Token::Fixed("ini" | "G" | "alw" | "GF") => {
                error.help("a temporal keyword stands once, at the start of an `asm` or a `gar`")
            }
            _ => error,
        }
    }
}
