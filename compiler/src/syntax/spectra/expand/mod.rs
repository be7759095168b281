//! Expands the constraints of the main file, and all that they reach, into a [`Game`].
//!
//! A declaration is looked at when it is first used. So use may precede declaration, and a monitor
//! or counter that nothing reaches stays out of the game, as in Spectra.
//!
//! Ensures: every term is well typed. Initial rules may still read the past, and initial
//! assumptions anything.

mod arithmetic;
mod auxiliary;
mod compare;
mod constraints;
mod evaluate;
mod names;
mod surprises;
mod triggers;
mod value;
mod variables;

use super::Result;
use super::ast::{Item, Module};
use super::game::Game;
use super::regex::Regexes;
use crate::source::{Diagnostic, Meter, Sources, Span, limits};
use crate::syntax::terms::TermId;
use crate::syntax::{Reading, Tree};
use names::Names;
use rustc_hash::{FxHashMap, FxHashSet};
use surprises::Surprise;
use value::Value;

/// Errors and warnings go to `tree`. There is a module for each of the `sources`.
pub fn expand<'a>(
    sources: &'a Sources,
    modules: &'a [Module<'a>],
    reading: &'a Reading,
    tree: &mut Tree,
    meter: &Meter,
) -> Game {
    let names = Names::new(sources, modules, tree, meter);
    tree.errors.extend(reading.unknown_values(&names.settable(), meter));
    tree.errors.extend(modules[0].refusals.iter().take(limits::ERRORS).cloned());
    let mut expander = Expander {
        sources,
        reading,
        taken: meter.watch(names.spellings()).map(str::to_owned).collect(),
        names,
        game: Game::new(meter),
        regexes: Regexes::default(),
        reached: Vec::new(),
        delays: FxHashMap::default(),
        bounds: FxHashMap::default(),
        declared: 0,
        bits: 0,
        depth: 0,
        surprises: Vec::new(),
    };

    // Variables belong to the game whether or not they are used.
    for entity in expander.names.of_main_file() {
        let declaration = expander.names.declaration(entity);
        if let Item::Variable(..) = declaration.item {
            expander.attempt(tree, declaration.name.span, |expander| {
                expander.resolve(entity, declaration.name.span).map(drop)
            });
        }
    }
    expander.declared = expander.game.variables.len();
    for constraint in &modules[0].constraints {
        expander.attempt(tree, constraint.span, |expander| expander.constraint(constraint));
    }
    while let Some((entity, variable)) = expander.reached.pop() {
        expander.monitor_or_counter(entity, &variable, tree);
    }

    if expander.game.variables.is_empty() && tree.errors.is_empty() {
        let message = format!("`{}` declares no variable", sources.main().name);
        let help = "a library of patterns is imported by a specification, not solved itself";
        tree.errors.push(Diagnostic::error(message).help(help));
    }
    expander.warn(tree);
    expander.game
}

struct Expander<'a> {
    sources: &'a Sources,
    reading: &'a Reading,
    names: Names<'a>,
    /// The names that no auxiliary variable may get.
    taken: FxHashSet<String>,
    game: Game,
    regexes: Regexes,
    /// The monitors and counters that have a variable, and no rules yet.
    reached: Vec<(usize, Value<'a>)>,
    /// The variable that holds each condition on the last step.
    delays: FxHashMap<TermId, TermId>,
    /// The value that each define has in a bound, which may differ from that in a constraint.
    bounds: FxHashMap<usize, i64>,
    /// How many variables the file declares. The auxiliary ones follow them.
    declared: usize,
    /// What the variables count towards [`limits::BITS`].
    bits: usize,
    depth: usize,
    surprises: Vec<(Surprise, Span)>,
}

/// The names that a piece of text sees.
#[derive(Clone)]
struct Scope<'a> {
    module: usize,
    /// Parameters and bound names, innermost last.
    locals: Vec<(&'a str, Value<'a>)>,
    /// A pattern does not see the variables of its file.
    is_pattern: bool,
}

impl Scope<'_> {
    fn of(module: usize) -> Self {
        Scope { module, locals: Vec::new(), is_pattern: false }
    }
}

impl Expander<'_> {
    /// Expands the text at `span`, and reports an error unless an earlier use has reported it.
    fn attempt(&mut self, tree: &mut Tree, span: Span, job: impl FnOnce(&mut Self) -> Result<()>) {
        if tree.has_too_many_errors() || self.game.terms.is_exhausted() || self.bits > limits::BITS
        {
            return;
        }
        let Err(mut error) = job(self) else { return };
        if tree.has_error_at(&error) {
            return;
        }
        let is_marked = |&(other, _): &(Span, String)| {
            let line = |span| (self.sources.file(span), self.sources.line(span));
            span.contains(other) || line(span) == line(other)
        };
        if !error.labels.iter().any(is_marked) {
            error = error.at(span, "used here");
        }
        tree.errors.push(error);
    }

    fn nested<T>(&mut self, span: Span, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.game.terms.spend(1, span)?;
        if self.depth == limits::SPECTRA_NESTING {
            let message = format!(
                "this nests more than {} deep, with the names that lead to it",
                limits::SPECTRA_NESTING
            );
            return Err(Diagnostic::error(message).at(span, ""));
        }
        self.depth += 1;
        let outcome = job(self);
        self.depth -= 1;
        outcome
    }
}
