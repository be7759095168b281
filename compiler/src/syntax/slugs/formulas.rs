//! Reads the sections of formulas: finds where each starts and ends, and its name and notation.

use super::expand::Instance;
use super::includes::Passage;
use super::infix::{Parsed, Parser, Purpose};
use super::lexer::{Lexer, Token, first_word};
use super::scope::Scope;
use super::sections::{self, Header};
use super::{Reader, prefix};
use crate::source::{Diagnostic, SourceFile, Span, limits};
use crate::syntax::characters::is_blank;
use crate::syntax::{Binary, Formula, Notation, Section, Title};

pub type Lines<I> = std::iter::Peekable<I>;

impl<'a> Reader<'a> {
    pub(super) fn read_formulas(&mut self, passages: &[Passage<'a>]) {
        for &Passage { header, source, text } in passages {
            let Header::Formulas(section) = header else { continue };
            let mut lines = sections::lines(text, &self.scope.meter).peekable();
            while let Some(line) = lines.next() {
                if self.tree.formulas.len() >= limits::FORMULAS {
                    let message = format!("the file has more than {} formulas", limits::FORMULAS);
                    let error = Diagnostic::error(message);
                    let error = error.at(source.span_of(line), "this is one too many");
                    return self.tree.errors.push(error.help("join formulas with `&`"));
                }
                let start = self.tree.expressions.len();
                let is_read = self.read_formula(source, section, line, &mut lines).is_some();
                let must_stop = self.must_stop();
                if !is_read {
                    self.tree.expressions.truncate(start);
                }
                if must_stop {
                    return;
                }
            }
        }
    }

    /// Text above the first header is skipped as a title, but a rule there must not be lost.
    pub(super) fn refuse_skipped_formulas(&mut self, _: &[Passage<'a>]) {
        for source in self.sources.files() {
            let is_formula = |line: &&str| {
                let line = split_name(line).map_or(*line, |(_, formula)| formula);
                let has = |wanted: fn(Token) -> bool| {
                    Lexer::new(source, &self.scope, line).any(|(token, _)| wanted(token))
                };
                has(|token| matches!(token, Token::Symbol(_)))
                    && has(|token| matches!(token, Token::Unary(_) | Token::Binary(_)))
                    && !has(|token| matches!(token, Token::Undeclared | Token::Unknown))
            };
            self.tree.errors.extend(
                sections::title(source, &self.scope.meter).find(is_formula).map(|line| {
                    Diagnostic::error("a formula stands above the first section")
                    .at(source.span_of(line), "")
                    .help(
                        "put it under a header such as [SYS_TRANS], or make it a comment with `#`",
                    )
                }),
            );
        }
    }

    /// Adds the requirements that start on the line `first`, or reports their errors.
    fn read_formula(
        &mut self,
        source: &'a SourceFile,
        section: Section,
        first: &'a str,
        rest: &mut Lines<impl Iterator<Item = &'a str>>,
    ) -> Option<()> {
        let mut is_prefix = |line: &str| {
            let is_continued =
                || rest.peek().is_some_and(|next| starts_with_arrow(source, &self.scope, next));
            prefix::is_prefix(line, &self.scope, is_continued)
        };
        // A prefix line may read a variable such as `arm:ready`, which is no name of a requirement.
        let (name, line, is_prefix) = match is_prefix(first) {
            true => (None, first, true),
            false => match split_name(first) {
                Some((name, line)) => (Some(name), line, is_prefix(line)),
                None => (None, first, false),
            },
        };
        let (notation, (parsed, span)) = match is_prefix {
            true => (Notation::Prefix, self.read_prefix(source, line)?),
            false => (Notation::Infix, self.read_infix(source, line, rest, Purpose::Requirement)?),
        };
        let comments = sections::comments(source.slice(span));
        self.tree.comments.extend(comments.map(|comment| source.span_of(comment)));

        let formula = |Instance { root, bindings }| {
            let has_title = name.is_some() || !bindings.is_empty();
            let title =
                has_title.then(|| Box::new(Title { name: name.map(str::to_owned), bindings }));
            Formula { section, span, root, notation, title }
        };
        match parsed {
            Parsed::Plain(root) => {
                self.tree.formulas.push(formula(Instance { root, bindings: Vec::new() }))
            }
            Parsed::Template(_) if self.definitions.len() < self.heads.len() => return None,
            Parsed::Template(template) => {
                let instances = self.expander().requirements(&template).and_then(|instances| {
                    // Each instance holds a copy of the name.
                    self.memory.spend_bytes(instances.len() * name.map_or(0, str::len), span)?;
                    Ok(instances)
                });
                match instances {
                    Ok(instances) => self.tree.formulas.extend(instances.into_iter().map(formula)),
                    Err(error) => {
                        self.tree.errors.push(error);
                        self.memory.forget();
                        return None;
                    }
                }
            }
        }
        Some(())
    }

    fn read_prefix(&mut self, source: &'a SourceFile, line: &'a str) -> Option<(Parsed, Span)> {
        let mut undeclared = Vec::new();
        let expressions = &mut self.tree.expressions;
        let mut root = prefix::parse(source, expressions, &self.scope, line, &mut undeclared);

        // In `| !a & b`, the word `!a` is no misspelt name, but a sign of infix notation.
        let is_compound = |&span: &Span| first_word(source.slice(span)) != source.slice(span);
        let is_known =
            |(token, _)| !matches!(token, Token::Undeclared | Token::Unknown | Token::Call(None));
        if line.starts_with(['&', '|', '^'])
            && undeclared.iter().any(is_compound)
            && Lexer::new(source, &self.scope, line).all(is_known)
        {
            undeclared.clear();
            root = Err(Diagnostic::error(format!("a formula starts with `{}`", &line[..1]))
                .at(source.span_of(&line[..1]), "")
                .help(prefix::NOT_A_CONTINUATION));
        }
        self.report(root.map(|root| (Parsed::Plain(root), source.span_of(line))), &undeclared)
    }

    /// The formula that starts with `line`, or `None` after reporting its errors.
    pub(super) fn read_infix(
        &mut self,
        source: &'a SourceFile,
        mut line: &'a str,
        rest: &mut Lines<impl Iterator<Item = &'a str>>,
        purpose: Purpose,
    ) -> Option<(Parsed, Span)> {
        let starts_with_arrow = |line| starts_with_arrow(source, &self.scope, line);
        let expressions = &mut self.tree.expressions;
        let mut parser =
            Parser::new(source, expressions, &self.scope, &mut self.ambiguities, purpose);
        let is_definition =
            |line: &str| matches!(purpose, Purpose::Value(_)) && line.contains(":=");
        let parsed = loop {
            if let Err(error) = parser.take_line(line) {
                break Err(error);
            }
            let goes_on = |&next: &&'a str| parser.is_open() || starts_with_arrow(next);
            match rest.next_if(|next| goes_on(next) && !is_definition(next)) {
                Some(next) => line = next,
                None => break parser.finish(),
            }
        };
        let Parser { undeclared, bound_names, .. } = parser;
        self.tree.bound_names.extend(bound_names);

        // The rest of a broken formula would draw errors of its own.
        if parsed.is_err() {
            let tokens = |line| Lexer::new(source, &self.scope, line).map(|(token, _)| token);
            let goes_on = |line, next| {
                use Token::{Binary, Colon, Comma, Else, Open, Then};
                matches!(tokens(line).last(), Some(Binary(_) | Open | Colon | Comma | Then | Else))
                    || matches!(tokens(next).next(), Some(Then | Else))
                    || starts_with_arrow(next)
            };
            while let Some(next) = rest.next_if(|&next| goes_on(line, next) && !is_definition(next))
            {
                line = next;
            }
        }
        let parsed = parsed.and_then(|parsed| match &parsed.0 {
            Parsed::Template(template) => self.check_arguments(template).map(|()| parsed),
            Parsed::Plain(_) => Ok(parsed),
        });
        self.report(parsed, &undeclared)
    }

    /// What was `parsed`, unless there is something to report.
    fn report<T>(&mut self, parsed: Result<T, Diagnostic>, undeclared: &[Span]) -> Option<T> {
        for &span in self.scope.meter.watch(undeclared) {
            if !self.tree.has_too_many_errors() {
                let name = self.sources.slice(span);
                let error = self.excused.error(name, span, &self.scope, &self.tree.declarations);
                self.tree.errors.extend(error);
            }
        }
        parsed.map_err(|error| self.tree.errors.push(error)).ok().filter(|_| undeclared.is_empty())
    }
}

/// The name in `name: formula`, and the rest of the line.
fn split_name(line: &str) -> Option<(&str, &str)> {
    let name = first_word(line);
    let rest = line[name.len()..].trim_start_matches(is_blank).strip_prefix(':')?;
    // `n:0...3` is a declaration in the wrong section.
    let is_declaration = rest.starts_with('{') || (rest.contains("..") && !rest.contains(is_blank));
    let is_name = (1..=limits::NAME_BYTES).contains(&name.len()) && !rest.starts_with('=');
    (is_name && !is_declaration).then(|| (name, rest.trim_start_matches(is_blank)))
}

/// Whether `line` continues the formula before it. A declared name such as `->x` stands for itself.
fn starts_with_arrow(source: &SourceFile, scope: &Scope, line: &str) -> bool {
    matches!(
        Lexer::new(source, scope, line).next(),
        Some((Token::Binary(Binary::Implies | Binary::Iff), _))
    ) && !prefix::is_prefix(line, scope, || false)
}
