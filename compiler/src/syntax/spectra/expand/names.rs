//! Finds the declaration that a name means, and evaluates each declaration once.

use super::super::ast::{Declaration, Item, Kind, Module, Name, Node};
use super::super::regex::RegexId;
use super::value::{FullType, Shape, Value};
use super::{Expander, Result, Scope};
use crate::source::text::{counted, did_you_mean, quote};
use crate::source::{Diagnostic, Meter, Sources, Span};
use crate::syntax::Tree;
use crate::syntax::errors::declared_twice;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::Player;
use std::ops::Range;

/// Names of different kinds never stand in the same position, and so do not clash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Values,
    Types,
    Calls,
    Regexes,
}

impl Namespace {
    fn of(item: &Item) -> Namespace {
        match item {
            Item::Type(_) => Namespace::Types,
            Item::Predicate(..) | Item::Pattern(_) => Namespace::Calls,
            Item::Regex(_) => Namespace::Regexes,
            _ => Namespace::Values,
        }
    }
}

#[derive(Clone)]
pub enum Meaning<'a> {
    Value(Value<'a>),
    Type(FullType<'a>),
    Regex(RegexId),
}

pub enum Progress<'a> {
    Unused,
    /// It is being evaluated, so another use is recursion.
    Open,
    Done(Result<Meaning<'a>>),
}

/// The declarations of all files. An entity is the index of one among them.
pub struct Names<'a> {
    /// Each declaration with its module, starting with the main file's.
    entities: Vec<(usize, &'a Declaration<'a>)>,
    pub progress: Vec<Progress<'a>>,
    declared: FxHashMap<(usize, Namespace, &'a str), usize>,
    /// For each module, itself and then all that it imports, nearest first.
    visible: Vec<Vec<usize>>,
    symbols: FxHashSet<&'a str>,
    meter: Meter,
}

impl<'a> Names<'a> {
    pub fn new(
        sources: &Sources,
        modules: &'a [Module<'a>],
        tree: &mut Tree,
        meter: &Meter,
    ) -> Self {
        let mut entities: Vec<(usize, &Declaration)> = Vec::new();
        let mut declared = FxHashMap::default();
        for (index, module) in modules.iter().enumerate() {
            for declaration in meter.watch(&module.declarations) {
                let Declaration { name, item } = declaration;
                let key = (index, Namespace::of(item), name.text);
                let first = *declared.entry(key).or_insert(entities.len());
                if first == entities.len() {
                    entities.push((index, declaration));
                } else if !tree.has_too_many_errors()
                    && !repeats_type(sources, entities[first].1, item)
                {
                    tree.errors.push(declared_twice(
                        name.text,
                        entities[first].1.name.span,
                        name.span,
                    ));
                }
            }
        }
        Names {
            progress: entities.iter().map(|_| Progress::Unused).collect(),
            entities,
            declared,
            visible: visible_modules(sources, modules),
            symbols: meter
                .watch(modules.iter().flat_map(|module| &module.symbols))
                .copied()
                .collect(),
            meter: meter.clone(),
        }
    }

    pub fn of_main_file(&self) -> Range<usize> {
        0..self.entities.partition_point(|&(module, _)| module == 0)
    }

    pub fn declaration(&self, entity: usize) -> &'a Declaration<'a> {
        self.entities[entity].1
    }

    /// What the text of `entity` sees.
    pub fn scope(&self, entity: usize) -> Scope<'a> {
        Scope::of(self.entities[entity].0)
    }

    pub fn is_symbol(&self, name: &str) -> bool {
        self.symbols.contains(name)
    }

    pub fn spellings(&self) -> impl Iterator<Item = &'a str> {
        let declared = self.entities.iter().map(|(_, declaration)| declaration.name.text);
        declared.chain(self.symbols.iter().copied())
    }

    /// The defines that `--set` can change.
    pub fn settable(&self) -> Vec<&'a str> {
        let defines = self.of_main_file().filter(|&entity| self.is_settable(entity));
        defines.map(|entity| self.declaration(entity).name.text).collect()
    }

    fn is_settable(&self, entity: usize) -> bool {
        let (module, Declaration { item, .. }) = self.entities[entity];
        module == 0 && matches!(item, Item::Define(Node { kind: Kind::Number(_), .. }))
    }

    /// The modules to search in `namespace`. An import provides only types, predicates and
    /// patterns.
    fn searched_modules(&self, namespace: Namespace, scope: &Scope) -> &[usize] {
        match namespace {
            Namespace::Types | Namespace::Calls => &self.visible[scope.module],
            Namespace::Values | Namespace::Regexes => &self.visible[scope.module][..1],
        }
    }

    pub fn find(&self, namespace: Namespace, name: &'a str, scope: &Scope) -> Option<usize> {
        let mut searched_modules = self.searched_modules(namespace, scope).iter();
        let entity =
            *searched_modules.find_map(|&module| self.declared.get(&(module, namespace, name)))?;
        let is_variable = matches!(
            self.declaration(entity).item,
            Item::Variable(..) | Item::Monitor(..) | Item::Counter(_)
        );
        (!is_variable || (scope.module == 0 && !scope.is_pattern)).then_some(entity)
    }

    pub fn require(&self, namespace: Namespace, name: Name<'a>, scope: &Scope) -> Result<usize> {
        self.find(namespace, name.text, scope)
            .ok_or_else(|| self.undeclared(namespace, name, scope))
    }

    fn undeclared(&self, namespace: Namespace, name: Name, scope: &Scope) -> Diagnostic {
        let noun = match namespace {
            Namespace::Values => "variable, define or value",
            Namespace::Types => "type",
            Namespace::Calls => "predicate or pattern",
            Namespace::Regexes => "regular expression",
        };
        let message = format!("no {noun} is called `{}` here", quote(name.text));
        let error = Diagnostic::error(message).at(name.span, "");
        let declarations = self.entities.iter().map(|&(_, declaration)| declaration);
        if let Some(other) = declarations.clone().find(|other| other.name.text == name.text) {
            let help = match Namespace::of(&other.item) {
                Namespace::Calls => "a call has brackets, as in `p()`",
                found if found != namespace => "that is the name of something else",
                _ if scope.is_pattern => "a pattern sees only its parameters and its own variables",
                _ => "an import lends only its types, predicates and patterns",
            };
            return error.at(other.name.span, "declared here").help(help);
        }

        let peers = declarations.filter(|other| Namespace::of(&other.item) == namespace);
        let mut candidates: Vec<&str> =
            self.meter.watch(peers).map(|other| other.name.text).collect();
        if namespace == Namespace::Values {
            candidates.extend(scope.locals.iter().map(|&(name, _)| name));
            candidates.extend(&self.symbols);
        }
        candidates.sort_unstable();
        let no_library = "no pattern is built in: import the file that declares it";
        let fallback = (namespace == Namespace::Calls).then(|| no_library.to_owned());
        Diagnostic {
            help: did_you_mean(name.text, self.meter.watch(candidates)).or(fallback),
            ..error
        }
    }
}

/// Whether `item` only says again what the type `first` is, as published files do.
fn repeats_type(sources: &Sources, first: &Declaration, item: &Item) -> bool {
    let (Item::Type(a), Item::Type(b)) = (&first.item, item) else { return false };
    let signs = |span| sources.slice(span).chars().filter(|c| !c.is_whitespace());
    signs(a.span).eq(signs(b.span))
}

fn visible_modules(sources: &Sources, modules: &[Module]) -> Vec<Vec<usize>> {
    let module_of = |&import: &Span| {
        let file = sources.linked(import)?;
        sources.files().iter().position(|other| other == file)
    };
    let imports: Vec<Vec<usize>> = modules
        .iter()
        .map(|module| module.imports.iter().filter_map(module_of).collect())
        .collect();
    let closure = |start: usize| {
        let (mut visible, mut seen, mut done) = (vec![start], FxHashSet::from_iter([start]), 0);
        while let Some(&module) = visible.get(done) {
            visible.extend(imports[module].iter().filter(|&&import| seen.insert(import)));
            done += 1;
        }
        visible
    };
    (0..modules.len()).map(closure).collect()
}

pub fn check_arguments(call: Name, given: usize, declared: Name, wanted: usize) -> Result<()> {
    if given == wanted {
        return Ok(());
    }
    let (name, wanted) = (quote(call.text), counted(wanted, "argument"));
    Err(Diagnostic::error(format!("`{name}` takes {wanted}, not {given}"))
        .at(call.span, "")
        .at(declared.span, "declared here"))
}

impl<'a> Expander<'a> {
    pub(super) fn value_of(&mut self, name: Name<'a>, scope: &Scope<'a>) -> Result<Value<'a>> {
        if let Some((_, value)) = scope.locals.iter().rfind(|(local, _)| *local == name.text) {
            return Ok(value.clone());
        }
        if self.names.find(Namespace::Values, name.text, scope).is_none()
            && self.names.is_symbol(name.text)
        {
            return Ok(Shape::Symbol(name.text).constant());
        }
        match self.meaning_of(Namespace::Values, name, scope)? {
            Meaning::Value(value) => Ok(value),
            _ => unreachable!("only values are in this namespace"),
        }
    }

    pub(super) fn meaning_of(
        &mut self,
        namespace: Namespace,
        name: Name<'a>,
        scope: &Scope<'a>,
    ) -> Result<Meaning<'a>> {
        let entity = self.names.require(namespace, name, scope)?;
        self.resolve(entity, name.span)
    }

    /// The meaning of `entity`, which is used at `span`.
    pub(super) fn resolve(&mut self, entity: usize, span: Span) -> Result<Meaning<'a>> {
        if let Progress::Done(outcome) = &self.names.progress[entity] {
            return outcome.clone();
        }
        let outcome = self.inside(entity, span, |expander| expander.meaning(entity));
        self.names.progress[entity] = Progress::Done(outcome.clone());
        outcome
    }

    /// Runs `job` on the text of `entity`, which is used at `span`, unless that is recursion.
    pub(super) fn inside<T>(
        &mut self,
        entity: usize,
        span: Span,
        job: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if let Progress::Open = self.names.progress[entity] {
            let name = self.names.declaration(entity).name;
            let message = format!("`{}` is defined in terms of itself", quote(name.text));
            return Err(Diagnostic::error(message).at(span, "").at(name.span, "declared here"));
        }
        let before = std::mem::replace(&mut self.names.progress[entity], Progress::Open);
        let outcome = self.nested(span, job);
        self.names.progress[entity] = before;
        outcome
    }

    fn meaning(&mut self, entity: usize) -> Result<Meaning<'a>> {
        let Declaration { name, item } = self.names.declaration(entity);
        let scope = &mut self.names.scope(entity);
        let (owner, syntax) = match item {
            Item::Variable(owner, syntax) => (*owner, syntax),
            Item::Monitor(syntax, _) => (Player::System, syntax),
            Item::Counter(counter) => (Player::System, &counter.range),
            Item::Type(syntax) => {
                return self.full_type(syntax, name.text, scope).map(Meaning::Type);
            }
            Item::Define(body) => return self.define(entity, body, scope).map(Meaning::Value),
            Item::Table(sizes, rows) => {
                let sizes = self.sizes(sizes, scope)?;
                return self.table(&sizes, rows, scope).map(Meaning::Value);
            }
            Item::Regex(regex) => return self.regex(regex, scope).map(Meaning::Regex),
            Item::Predicate(..) | Item::Pattern(_) => unreachable!("each call is expanded anew"),
        };
        let kind = self.full_type(syntax, name.text, scope)?;
        let variable = self.declare(name.text, owner, &kind, name.span)?;
        if !matches!(item, Item::Variable(..)) {
            self.reached.push((entity, variable.clone()));
        }
        Ok(Meaning::Value(variable))
    }

    fn define(
        &mut self,
        entity: usize,
        body: &Node<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        let name = self.names.declaration(entity).name;
        if self.names.is_settable(entity)
            && let Some(number) = self.reading.integer(name.text, name.span)?
        {
            self.game.terms.at(body.span);
            return Ok(Shape::Integer(self.game.terms.number(number)).constant());
        }
        let mut value = self.evaluate(body, scope)?;
        if matches!(value.shape, Shape::Integer(term) if self.game.terms.as_number(term).is_some())
        {
            value.reads.division = None;
        }
        Ok(value)
    }

    fn table(
        &mut self,
        sizes: &[usize],
        node: &Node<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Value<'a>> {
        match (sizes, &node.kind) {
            ([size, inner @ ..], Kind::Row(entries)) if entries.len() == *size => {
                let entries = entries.iter().map(|entry| {
                    self.nested(entry.span, |expander| expander.table(inner, entry, scope))
                });
                Ok(Shape::Array(entries.collect::<Result<_>>()?).constant())
            }
            ([size, ..], _) => {
                let message = format!("the table needs {} in braces here", counted(*size, "value"));
                Err(Diagnostic::error(message).at(node.span, ""))
            }
            ([], _) => self.evaluate(node, scope),
        }
    }
}
