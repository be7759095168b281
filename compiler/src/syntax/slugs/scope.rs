//! What each name stands for.

use super::declarations::{Declared, Kind};
use super::spelling::digit_name;
use crate::source::graph::IndexSet;
use crate::source::{Diagnostic, Meter, SourceFile, Span, index_type};
use crate::syntax::errors::declared_twice;
use crate::syntax::{Array, Declaration, Enumeration, Expr, Tree, Type, VariableId};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Domain, Player};
use std::sync::Arc;

index_type! {
    /// The index of an array among those of the [`Scope`], which include the empty ones.
    ArrayId
}

index_type! {
    /// The index of a definition, in the order of the files.
    DefinitionId
}

index_type! {
    /// A list of values. Variables that list the same values in the same order share it.
    EnumerationId
}

index_type! {
    /// The spelling of a value, whichever enumerations have it.
    ValueId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// What needs no expanding: a Boolean or integer variable, a digit or a literal.
    Atom(Expr),
    /// A variable whose type is an enumeration.
    Enumerated(VariableId),
    Constant(i64),
    Value(ValueId),
    Array(ArrayId),
    Definition(DefinitionId),
    /// The name of a parameter or a quantifier, counted from the outermost.
    Bound(usize),
}

#[derive(Default)]
pub struct Scope {
    /// Advanced by all that reads names, such as the lexer and the search for a misspelling.
    pub meter: Meter,
    /// Once this is set, each further declaration is a parameter.
    pub has_all_variables: bool,
    names: FxHashMap<String, (Symbol, Span)>,
    /// The first Boolean whose name has this stem before an `@`, as slugs names the digits of an
    /// integer.
    words: FxHashMap<String, VariableId>,
    arrays: Vec<Array>,
    values: IndexSet<String>,
    enumerations: Vec<(Arc<Enumeration>, Vec<ValueId>)>,
    enumerations_by_values: FxHashMap<Vec<ValueId>, EnumerationId>,
    enumerations_by_variable: FxHashMap<VariableId, EnumerationId>,
    ordinals: FxHashMap<(EnumerationId, ValueId), usize>,
}

impl Scope {
    pub fn new(meter: &Meter) -> Scope {
        Scope { meter: meter.clone(), ..Scope::default() }
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.get(name).map(|&(symbol, _)| symbol)
    }

    /// The variable or digit of this name, which is all that a prefix line can read.
    pub fn variable(&self, name: &str) -> Option<Expr> {
        match self.symbol(name)? {
            Symbol::Atom(expr) => Some(expr),
            Symbol::Enumerated(variable) => Some(Expr::Variable(variable)),
            _ => None,
        }
    }

    /// All names but those of digits, in the order of their declarations.
    pub fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for (name, &(symbol, span)) in self.meter.watch(&self.names) {
            if !matches!(symbol, Symbol::Atom(Expr::Digit(..))) {
                names.push((span, &name[..]));
            }
        }
        names.sort_unstable();
        names.into_iter().map(|(_, name)| name).collect()
    }

    pub fn span(&self, name: &str) -> Span {
        self.names[name].1
    }

    pub fn array(&self, id: ArrayId) -> &Array {
        &self.arrays[id.index()]
    }

    pub fn enumeration_of(&self, variable: VariableId) -> EnumerationId {
        self.enumerations_by_variable[&variable]
    }

    pub fn values(&self, id: EnumerationId) -> &[ValueId] {
        &self.enumerations[id.index()].1
    }

    pub fn enumeration(&self, id: EnumerationId) -> &Enumeration {
        &self.enumerations[id.index()].0
    }

    /// The number that stands for `value` in the enumeration, if that has it.
    pub fn ordinal(&self, enumeration: EnumerationId, value: ValueId) -> Option<usize> {
        self.ordinals.get(&(enumeration, value)).copied()
    }

    pub fn spelling(&self, value: ValueId) -> &str {
        &self.values[value.index()]
    }

    pub fn define(&mut self, name: String, symbol: Symbol, span: Span) -> Result<(), Diagnostic> {
        self.check_free(&name, span)?;
        self.names.insert(name, (symbol, span));
        Ok(())
    }

    fn check_free(&self, name: &str, span: Span) -> Result<(), Diagnostic> {
        let Some(&(_, earlier)) = self.names.get(name) else { return Ok(()) };
        Err(declared_twice(name, span, earlier))
    }

    /// Adds the variable that was `declared`, or each element of the array, to `tree`.
    pub fn declare(
        &mut self,
        source: &SourceFile,
        declared: Declared,
        owner: Player,
        tree: &mut Tree,
    ) -> Result<(), Diagnostic> {
        let Declared { name, dimensions, kind } = declared;
        let span = source.span_of(name);
        let (kind, enumeration) = match kind {
            Kind::Boolean => (Type::Boolean, None),
            Kind::Integer(range) => (Type::Integer(range), None),
            Kind::Enumeration(values) => {
                let id = self.add_enumeration(source, name, &values)?;
                (Type::Enumeration(self.enumerations[id.index()].0.clone()), Some(id))
            }
        };
        let variable =
            |name: String| Declaration { name, owner, kind: kind.clone(), span, word: None };
        if dimensions.is_empty() {
            return self.add_variable(variable(name.to_owned()), enumeration, tree);
        }

        let first = VariableId::new(tree.declarations.len());
        let array = Array { name: name.to_owned(), dimensions, first };
        self.check_free(name, span)?;
        if array.dimensions.iter().all(|Domain { low, high }| low <= high) {
            let mut indices: Vec<i64> = array.dimensions.iter().map(|range| range.low).collect();
            loop {
                let suffix: String = indices.iter().map(|index| format!("[{index}]")).collect();
                self.add_variable(variable(format!("{name}{suffix}")), enumeration, tree)?;
                if !advance(&mut indices, &array.dimensions) {
                    break;
                }
            }
            tree.arrays.push(array.clone());
        }
        self.arrays.push(array);
        self.define(name.to_owned(), Symbol::Array(ArrayId::new(self.arrays.len() - 1)), span)
    }

    fn add_variable(
        &mut self,
        mut declaration: Declaration,
        enumeration: Option<EnumerationId>,
        tree: &mut Tree,
    ) -> Result<(), Diagnostic> {
        let (name, span) = (&declaration.name, declaration.span);
        let id = VariableId::new(tree.declarations.len());
        let symbol =
            enumeration.map_or(Symbol::Atom(Expr::Variable(id)), |_| Symbol::Enumerated(id));

        // An integer also declares the names of its digits, unless it is a parameter.
        let mut entries = vec![(name.clone(), symbol)];
        if declaration.kind != Type::Boolean && !self.has_all_variables {
            let range = declaration.kind.domain();
            for k in 0..range.width() as u32 {
                entries.push((digit_name(name, range, k), Symbol::Atom(Expr::Digit(id, k))));
            }
        } else if let Some((stem, _)) = name.split_once('@') {
            declaration.word = Some(*self.words.entry(stem.to_owned()).or_insert(id));
        }
        entries.iter().try_for_each(|(name, _)| self.check_free(name, span))?;

        tree.declare(declaration)?;
        self.enumerations_by_variable.extend(enumeration.map(|enumeration| (id, enumeration)));
        self.names.extend(entries.into_iter().map(|(name, symbol)| (name, (symbol, span))));
        Ok(())
    }

    fn add_enumeration(
        &mut self,
        source: &SourceFile,
        name: &str,
        spellings: &[&str],
    ) -> Result<EnumerationId, Diagnostic> {
        let mut values = Vec::new();
        for &spelling in spellings {
            if !self.values.contains(spelling) {
                let symbol = Symbol::Value(ValueId::new(self.values.len()));
                self.define(spelling.to_owned(), symbol, source.span_of(spelling))?;
            }
            values.push(ValueId::new(self.values.insert_full(spelling.to_owned()).0));
        }
        let fresh = EnumerationId::new(self.enumerations.len());
        let id = *self.enumerations_by_values.entry(values.clone()).or_insert(fresh);
        if id == fresh {
            self.ordinals.extend(values.iter().enumerate().map(|(k, &value)| ((id, value), k)));
            let spellings = spellings.iter().map(|&spelling| spelling.to_owned()).collect();
            let enumeration = Enumeration { name: name.to_owned(), values: spellings };
            self.enumerations.push((Arc::new(enumeration), values));
        }
        Ok(id)
    }
}

/// Moves `indices` on to the next element, and says whether there is one.
fn advance(indices: &mut [i64], dimensions: &[Domain]) -> bool {
    for (index, range) in indices.iter_mut().zip(dimensions).rev() {
        if *index < range.high {
            *index += 1;
            return true;
        }
        *index = range.low;
    }
    false
}
