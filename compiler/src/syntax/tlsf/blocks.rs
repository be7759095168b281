//! Parses the blocks of a file: INFO, GLOBAL and MAIN, with their sections and statements.
//!
//! After a faulty statement it goes on with the next, so that one run reports several errors.

use super::code::{Code, Definition, Enumeration, File, Guard, Operation, Part, Shape};
use super::expression::Parser;
use super::guards::short_circuited;
use super::lexer::{Tokens, is_name};
use crate::source::text::{counted, did_you_mean, quote};
use crate::source::{Diagnostic, Meter, SourceFile, Span, limits};
use crate::syntax::Tree;
use crate::syntax::ltl::Implication;
use specc_runtime::internal::Timing;

type Result<T> = std::result::Result<T, Diagnostic>;

#[derive(Clone, Copy)]
enum Section {
    Parameters,
    Definitions,
    Inputs,
    Outputs,
    Formulas(Part),
}

const GLOBAL: [(&str, Section); 2] =
    [("PARAMETERS", Section::Parameters), ("DEFINITIONS", Section::Definitions)];

const MAIN: [(&str, Section); 12] = [
    ("INPUTS", Section::Inputs),
    ("OUTPUTS", Section::Outputs),
    ("INITIALLY", Section::Formulas(Part::Initially)),
    ("PRESET", Section::Formulas(Part::Preset)),
    ("REQUIRE", Section::Formulas(Part::Require)),
    ("ASSERT", Section::Formulas(Part::Assert)),
    ("ASSUME", Section::Formulas(Part::Assume)),
    ("GUARANTEE", Section::Formulas(Part::Guarantee)),
    ("REQUIREMENTS", Section::Formulas(Part::Require)),
    ("INVARIANTS", Section::Formulas(Part::Assert)),
    ("ASSUMPTIONS", Section::Formulas(Part::Assume)),
    ("GUARANTEES", Section::Formulas(Part::Guarantee)),
];

/// `None` if an error may hide a declaration, every use of which would be another error.
pub fn parse<'a>(source: &'a SourceFile, tree: &mut Tree, meter: &Meter) -> Option<File<'a>> {
    let tokens =
        Tokens::new(source, &mut tree.comments, meter).map_err(|e| tree.errors.push(e)).ok()?;
    let (parser, file) = (Parser::new(tokens), File::default());
    let mut blocks = Blocks { parser, file, errors: &mut tree.errors, is_whole: true };
    if let Err(error) = blocks.file() {
        blocks.errors.push(error);
        return None;
    }
    tree.warnings.extend(blocks.parser.warnings);
    blocks.is_whole.then_some(blocks.file)
}

struct Blocks<'a, 'e> {
    parser: Parser<'a>,
    file: File<'a>,
    errors: &'e mut Vec<Diagnostic>,
    /// Whether every declaration and definition has been parsed.
    is_whole: bool,
}

impl<'a> Blocks<'a, '_> {
    fn file(&mut self) -> Result<()> {
        self.info()?;
        if self.parser.tokens.skip("GLOBAL") {
            self.block(&GLOBAL)?;
        }
        self.parser.tokens.expect("MAIN")?;
        self.block(&MAIN)?;
        match self.parser.tokens.peek() {
            "" => Ok(()),
            _ => Err(self.parser.tokens.unexpected("the end of the file")),
        }
    }

    /// Takes one of `words`, and returns its index among them.
    fn one_of(&mut self, words: &[&str], wanted: &str) -> Result<usize> {
        let tokens = &mut self.parser.tokens;
        words.iter().position(|word| tokens.skip(word)).ok_or_else(|| {
            let help = did_you_mean(tokens.peek(), words.iter().copied());
            tokens
                .unexpected(wanted)
                .help(help.unwrap_or_else(|| format!("there are {}", words.join(", "))))
        })
    }

    fn info(&mut self) -> Result<()> {
        const ENTRIES: [&str; 5] = ["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS"];
        let start = self.parser.tokens.span();
        self.parser.tokens.expect("INFO")?;
        self.parser.tokens.expect("{")?;
        let mut seen: Vec<(&str, Span)> = Vec::new();
        while !self.parser.tokens.skip("}") {
            let span = self.parser.tokens.span();
            let entry = ENTRIES[self.one_of(&ENTRIES, "an entry of INFO or `}`")?];
            if let Some(&(_, earlier)) = seen.iter().find(|(other, _)| *other == entry) {
                let error = Diagnostic::error(format!("{entry} is given twice"));
                return Err(error.at(span, "").at(earlier, "first given here"));
            }
            seen.push((entry, span));
            let tokens = &mut self.parser.tokens;
            tokens.expect(":")?;
            match entry {
                "SEMANTICS" => self.semantics()?,
                "TARGET" => {
                    let index = self.one_of(&["Mealy", "Moore"], "a target")?;
                    let target = [Timing::Mealy, Timing::Moore][index];
                    self.file.target = Some((target, self.parser.tokens.since(span)));
                }
                "TAGS" => {
                    let is_tag = |token: &str| is_name(token) || token.starts_with(['"', ',']);
                    while is_tag(tokens.peek()) && tokens.peek_second() != ":" {
                        tokens.take();
                    }
                }
                _ if tokens.peek().starts_with('"') => drop(tokens.take()),
                _ => return Err(tokens.unexpected("a string in double quotes")),
            }
            self.parser.tokens.skip(";");
        }
        if !seen.iter().any(|&(entry, _)| entry == "SEMANTICS") {
            let error = Diagnostic::error("INFO gives no SEMANTICS").at(start, "");
            return Err(error.help("add `SEMANTICS: Mealy`, or `Moore`"));
        }
        Ok(())
    }

    fn semantics(&mut self) -> Result<()> {
        const WORDS: [&str; 4] = ["Mealy", "Moore", "Strict", "Finite"];
        let (start, mut words) = (self.parser.tokens.span(), Vec::new());
        while words.is_empty() || self.parser.tokens.skip(",") {
            words.push(WORDS[self.one_of(&WORDS, "a semantics")?]);
        }
        let error = |message| Diagnostic::error(message).at(self.parser.tokens.since(start), "");
        if words.contains(&"Finite") {
            return Err(error("specc does not solve for finite traces (LTLf)")
                .help("its plays are infinite, and the same formulas would mean something else"));
        }
        words.sort_unstable();
        (self.file.semantics, self.file.implication) = match words[..] {
            ["Mealy"] => (Timing::Mealy, Implication::Standard),
            ["Moore"] => (Timing::Moore, Implication::Standard),
            ["Mealy", "Strict"] => (Timing::Mealy, Implication::Strict),
            ["Moore", "Strict"] => (Timing::Moore, Implication::Strict),
            _ => return Err(error("the semantics is `Mealy` or `Moore`, perhaps with `,Strict`")),
        };
        Ok(())
    }

    fn block(&mut self, sections: &[(&str, Section)]) -> Result<()> {
        let names: Vec<&str> = sections.iter().map(|&(name, _)| name).collect();
        self.parser.tokens.expect("{")?;
        while !self.parser.tokens.skip("}") {
            let (_, section) = sections[self.one_of(&names, "a section or `}`")?];
            self.parser.tokens.expect("{")?;
            while !self.parser.tokens.skip("}") {
                let start = self.parser.tokens.position;
                if !self.parser.tokens.skip(";")
                    && let Err(error) = self.statement(section)
                {
                    if !self.skip_statement(start, &names) || self.errors.len() >= limits::ERRORS {
                        return Err(error);
                    }
                    self.errors.push(error);
                    self.is_whole &= matches!(section, Section::Formulas(_));
                }
            }
        }
        Ok(())
    }

    /// Goes to the end of the statement at `start`, and says whether it has one in its section.
    fn skip_statement(&mut self, start: usize, sections: &[&str]) -> bool {
        let (tokens, mut sets) = (&mut self.parser.tokens, 0usize);
        tokens.position = start;
        loop {
            match tokens.peek() {
                "" => return false,
                token if sections.contains(&token) && tokens.peek_second() == "{" => return false,
                ";" => return true,
                "}" if sets == 0 => return true,
                "}" => sets -= 1,
                "{" => sets += 1,
                _ => {}
            }
            tokens.take();
        }
    }

    fn is_at_end(&self) -> bool {
        matches!(self.parser.tokens.peek(), ";" | "}")
    }

    fn expect_end(&self) -> Result<()> {
        if self.is_at_end() { Ok(()) } else { Err(self.parser.tokens.unexpected("`;`")) }
    }

    fn statement(&mut self, section: Section) -> Result<()> {
        match section {
            Section::Definitions if self.parser.tokens.skip("enum") => {
                self.enumeration().map(|parsed| self.file.enumerations.push(parsed))
            }
            Section::Definitions => self.definition().map(|it| self.file.definitions.push(it)),
            Section::Parameters => self.definition().map(|it| self.file.parameters.push(it)),
            Section::Inputs => self.signal().map(|signal| self.file.inputs.push(signal)),
            Section::Outputs => self.signal().map(|signal| self.file.outputs.push(signal)),
            Section::Formulas(part) => {
                let code = self.parser.expression()?;
                self.expect_end().map(|()| self.file.formulas.push((part, code)))
            }
        }
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let span = self.parser.tokens.span();
        let name = self.parser.tokens.name()?;
        if name == "true" || name == "false" {
            return Err(Diagnostic::error(format!("`{name}` cannot be a name")).at(span, ""));
        }
        self.parser.declared.insert(name);
        Ok(name)
    }

    fn signal(&mut self) -> Result<(&'a str, Shape<'a>)> {
        let first = self.new_name()?;
        let signal = if self.parser.tokens.skip("[") {
            let code = self.parser.expression()?;
            let shape = match self.parser.tokens.skip("..") {
                true => Shape::Range([code, self.parser.expression()?]),
                false => Shape::Bus(code),
            };
            self.parser.tokens.expect("]")?;
            (first, shape)
        } else if is_name(self.parser.tokens.peek()) {
            (self.new_name()?, Shape::Typed(first))
        } else {
            (first, Shape::Single)
        };
        self.expect_end().map(|()| signal)
    }

    fn definition(&mut self) -> Result<Definition<'a>> {
        let (name, mut arguments) = (self.new_name()?, Vec::new());
        if self.parser.tokens.skip("(") && !self.parser.tokens.skip(")") {
            while arguments.is_empty() || self.parser.tokens.skip(",") {
                arguments.push(self.new_name()?);
            }
            self.parser.tokens.expect(")")?;
        }
        self.parser.tokens.expect("=")?;

        // Nothing stands between one case and the next.
        let mut cases = vec![self.case()?];
        while !self.is_at_end() {
            let missing_end = self.parser.tokens.unexpected("`;`");
            if matches!(cases[cases.len() - 1], (Guard::Always, _)) {
                return Err(missing_end);
            }
            cases.push(self.case()?);
            if self.parser.tokens.peek() == "=" {
                return Err(missing_end);
            }
        }
        Ok(Definition { name, arguments, cases })
    }

    fn case(&mut self) -> Result<(Guard<'a>, Code<'a>)> {
        let first = self.parser.expression()?;
        if !self.parser.tokens.skip(":") {
            return Ok((Guard::Always, first));
        }
        let guard = match first[..] {
            [(Operation::Name("otherwise"), _)] => Guard::Otherwise,
            _ => Guard::If(short_circuited(first)),
        };
        Ok((guard, self.parser.expression()?))
    }

    fn enumeration(&mut self) -> Result<Enumeration<'a>> {
        let (name, mut values, mut width) = (self.new_name()?, Vec::new(), None);
        self.parser.tokens.expect("=")?;
        while values.is_empty() || !self.is_at_end() {
            let (value, mut patterns) = (self.new_name()?, Vec::new());
            self.parser.tokens.expect(":")?;
            while patterns.is_empty() || self.parser.tokens.skip(",") {
                let span = self.bit_pattern()?;
                let pattern = self.parser.tokens.slice(span);
                let (width, first) = *width.get_or_insert((pattern.len(), span));
                if pattern.len() != width {
                    let message = format!("the values of `{}` differ in width", quote(name));
                    return Err(Diagnostic::error(message)
                        .at(span, counted(pattern.len(), "bit"))
                        .at(first, counted(width, "bit")));
                }
                patterns.push(pattern);
            }
            values.push((value, patterns));
        }
        Ok(Enumeration { name, values })
    }

    /// Takes a run of `0`, `1` and `*`, which is several tokens.
    fn bit_pattern(&mut self) -> Result<Span> {
        let tokens = &mut self.parser.tokens;
        let is_bits = |token: &str| !token.is_empty() && token.chars().all(|c| "01*".contains(c));
        let mut span = tokens.span();
        if !is_bits(tokens.peek()) {
            return Err(tokens.unexpected("a pattern of `0`, `1` and `*`"));
        }
        while is_bits(tokens.peek()) && tokens.span().start <= span.end {
            span = span.to(tokens.span());
            tokens.take();
        }
        Ok(span)
    }
}
