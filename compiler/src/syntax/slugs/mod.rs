//! Parses our own language, which extends that of slugs, with infix and prefix lines mixed: first
//! headers, then constants, declarations, definitions and formulas.
//!
//! It goes on past errors, so that one run reports several.

mod ambiguities;
mod declarations;
mod definitions;
mod expand;
mod formulas;
mod includes;
mod infix;
mod lexer;
mod parameters;
mod prefix;
mod scope;
mod sections;
mod spelling;
mod template;
mod undeclared;

pub use declarations::can_declare;
pub use includes::{directives, references};
pub use lexer::{is_identifier, is_infix_name, is_value_name};
pub use sections::has_section;
pub use spelling::{COMPARISON_POWER, UNARY_POWER, digit_name};

use crate::source::text::quote;
use crate::source::{Diagnostic, Meter, Severity, SourceFile, Sources, limits};
use crate::syntax::{Reading, Tree};
use ambiguities::Ambiguities;
use declarations::Kind;
use definitions::Head;
use expand::{Expander, Memory};
use includes::Passage;
use scope::Scope;
use sections::Header;
use specc_runtime::internal::{Player, Timing};
use template::Template;
use undeclared::Excused;

pub fn parse(sources: &Sources, reading: &Reading, meter: &Meter) -> Tree {
    let mut headers = Tree::default();
    let passages =
        includes::passages(sources, meter, &mut |diagnostic| match diagnostic.severity {
            Severity::Error if headers.has_too_many_errors() => {}
            Severity::Error => headers.errors.push(diagnostic),
            _ => headers.warnings.push(diagnostic),
        });
    // A bad header may hide declarations, and every use of those would be another error.
    if !headers.errors.is_empty() {
        return headers;
    }
    let mut tree = Reader::new(sources, meter).read(&passages, reading).tree;
    tree.warnings.splice(..0, headers.warnings);
    tree
}

/// The lines of all sections with this `header`.
fn lines_under<'a, 'p>(
    passages: &'p [Passage<'a>],
    header: Header,
    meter: &Meter,
) -> impl Iterator<Item = (&'a SourceFile, &'a str)> + use<'a, 'p> {
    let meter = meter.clone();
    passages.iter().filter(move |passage| passage.header == header).flat_map(
        move |&Passage { source, text, .. }| {
            sections::lines(text, &meter).map(move |line| (source, line))
        },
    )
}

struct Reader<'a> {
    sources: &'a Sources,
    tree: Tree,
    scope: Scope,
    heads: Vec<Head<'a>>,
    /// The bodies of all definitions, or of none if one is broken.
    definitions: Vec<Template>,
    memory: Memory,
    ambiguities: Ambiguities,
    excused: Excused<'a>,
    has_expanded: bool,
}

impl<'a> Reader<'a> {
    fn new(sources: &'a Sources, meter: &Meter) -> Self {
        let (tree, heads, definitions, ambiguities, excused, has_expanded) = Default::default();
        let (scope, memory) = (Scope::new(meter), Memory::new(meter));
        Reader {
            sources,
            tree,
            scope,
            heads,
            definitions,
            memory,
            ambiguities,
            excused,
            has_expanded,
        }
    }

    fn read(mut self, passages: &[Passage<'a>], reading: &Reading) -> Self {
        match self.read_constants(passages, reading) {
            Ok(constants) => self.tree.errors.extend(parameters::unknown_values(
                passages,
                reading,
                &constants,
                &self.scope.meter,
            )),
            Err(error) => {
                self.tree.errors.push(error);
                return self;
            }
        }
        if let Err(error) = self.read_timing(passages) {
            self.tree.errors.push(error);
        }
        for phase in [
            Self::read_declarations,
            Self::read_parameters,
            Self::read_definitions,
            Self::refuse_skipped_formulas,
            Self::read_formulas,
        ] {
            if !self.must_stop() {
                phase(&mut self, passages);
            }
        }
        // Folding constants leaves expressions behind, and so does an argument that is not used.
        if self.has_expanded {
            self.tree.remove_unread(&self.scope.meter);
        }
        let directives =
            self.sources.files().iter().flat_map(|file| directives(file, &self.scope.meter));
        self.ambiguities.includes = directives.map(|directive| directive.span).collect();
        self.tree.warnings.extend(self.ambiguities.warnings());
        self
    }

    /// Whether to stop reading. Past a limit, each further line would draw the same error.
    fn must_stop(&self) -> bool {
        let tree = &self.tree;
        tree.has_too_many_errors()
            || tree.has_too_many_variables()
            || (!tree.errors.is_empty() && tree.expressions.is_full())
            || self.memory.steps.is_exhausted()
    }

    fn expander(&mut self) -> Expander<'_> {
        self.has_expanded = true;
        let Reader { sources, scope, definitions, tree, memory, .. } = self;
        Expander { sources, scope, definitions, tree, memory }
    }

    fn read_timing(&mut self, passages: &[Passage<'a>]) -> Result<(), Diagnostic> {
        let mut earlier = None;
        for (source, line) in lines_under(passages, Header::Timing, &self.scope.meter) {
            let span = source.span_of(line);
            let timing = match &line.to_lowercase()[..] {
                "mealy" => Timing::Mealy,
                "moore" => Timing::Moore,
                _ => {
                    return Err(Diagnostic::error(format!("unknown timing `{}`", quote(line)))
                        .at(span, "")
                        .help("write `mealy` or `moore`"));
                }
            };
            if let Some(earlier) = earlier.replace(span).filter(|_| timing != self.tree.timing) {
                return Err(Diagnostic::error("the timing is both `mealy` and `moore`")
                    .at(span, "")
                    .at(earlier, "")
                    .help("remove one of them"));
            }
            self.tree.timing = timing;
        }
        Ok(())
    }

    fn read_declarations(&mut self, passages: &[Passage<'a>]) {
        for player in [Player::Environment, Player::System] {
            for (source, line) in
                lines_under(passages, Header::Declarations(player), &self.scope.meter)
            {
                if let Err(error) = self.declare(source, line, player) {
                    self.excused.add_broken_line(line);
                    self.tree.errors.push(error);
                }
                if self.must_stop() {
                    return;
                }
            }
        }
    }

    fn declare(
        &mut self,
        source: &'a SourceFile,
        line: &'a str,
        owner: Player,
    ) -> Result<(), Diagnostic> {
        let declared = declarations::parse(source, line, &mut |text| self.evaluate(source, text))?;
        // Bits do not bound the names of values, nor those of empty arrays.
        let values = if let Kind::Enumeration(values) = &declared.kind { values.len() } else { 0 };
        let names = values + declared.dimensions.len();
        self.memory.steps.spend(names * limits::STEPS_OF_NAME, source.span_of(line))?;
        self.scope.declare(source, declared, owner, &mut self.tree)
    }
}
