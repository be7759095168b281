//! The names under which a model is written as a file.
//!
//! A model may come from a language with other keywords, or other rules for enumerations. A name
//! changes only where it would not read back.

use super::{Binary, Enumeration, Expr, ExprId, Model, Type, Unary, Variable, VariableId};
use crate::source::{Meter, Result};
use crate::syntax::Notation;
use crate::syntax::slugs::{can_declare, is_identifier, is_infix_name, is_value_name};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A shared expression with more operators and operands becomes a definition. One of this size is
/// read more easily in place, and still fits a line.
const LARGEST_COPY: u8 = 12;

/// Parameters count as the last variables.
pub struct Lexicon {
    /// Advanced by all that prints with these names.
    pub meter: Meter,
    variables: Vec<String>,
    arrays: Vec<String>,
    /// Empty if enumerations are written as integers.
    values: FxHashMap<String, String>,
    definitions: BTreeMap<ExprId, String>,
}

impl Lexicon {
    pub fn new(model: &Model, meter: &Meter) -> Result<Lexicon> {
        let readers = infix_readers(model, meter);
        let mut namer = Namer::new(model, &readers, meter);

        // Arrays and other variables keep their names before values do.
        let (all_variables, all_arrays) = model.with_parameters();
        let mut variables = vec![None; all_variables.len()];
        let mut arrays = Vec::new();
        for array in &all_arrays {
            let name = namer.claim(&array.name, is_plain(&array.name));
            let elements = all_variables.iter().zip(&mut variables).skip(array.first.index());
            for (element, printed) in elements.take(array.size()) {
                let indices = &element.name[array.name.len()..];
                namer.claimed.insert(format!("{name}{indices}"));
                *printed = Some(format!("{name}{indices}"));
            }
            arrays.push(name);
        }
        let mut is_read = vec![false; all_variables.len()];
        for (_, expr) in
            meter.watch(model.expressions.iter()).filter(|(id, _)| readers[id.index()] > 0)
        {
            if let Some(variable) = expr.variable() {
                is_read[variable.index()] = true;
            }
        }
        let variables = variables.into_iter().zip(&all_variables).zip(is_read);
        let variables = variables.map(|((element, variable), is_read)| {
            let name = &variable.name;
            let is_usable = can_declare(name, &variable.kind) && (!is_read || is_infix_name(name));
            element.unwrap_or_else(|| namer.claim(name, is_usable))
        });
        let variables = variables.collect();

        let mut values = FxHashMap::default();
        if enumerations_read_back(model, &readers, meter) {
            for value in
                meter.watch(enumerations(model).flat_map(|enumeration| &enumeration.values))
            {
                if !values.contains_key(value) {
                    let is_usable = is_plain(value) || is_value_name(value);
                    values.insert(value.clone(), namer.claim(value, is_usable));
                }
            }
        }

        let mut definitions = BTreeMap::new();
        let mut sizes: Vec<u8> = Vec::with_capacity(readers.len());
        for (id, expr) in meter.watch(model.expressions.iter()) {
            let size = expr.operands().fold(1u8, |size, id| size.saturating_add(sizes[id.index()]));
            let is_defined = readers[id.index()] > 1 && size > LARGEST_COPY;
            if is_defined {
                definitions.insert(id, namer.fresh(&format!("shared_{}", definitions.len() + 1)));
            }
            sizes.push(if is_defined { 1 } else { size });
        }
        meter.finish(Lexicon { meter: meter.clone(), variables, arrays, values, definitions })
    }

    pub fn variable(&self, id: VariableId) -> &str {
        &self.variables[id.index()]
    }

    pub fn array(&self, index: usize) -> &str {
        &self.arrays[index]
    }

    /// `None` if the value is written as its number.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }

    pub fn definition(&self, id: ExprId) -> Option<&str> {
        self.definitions.get(&id).map(String::as_str)
    }

    /// Each comes after those that it uses.
    pub fn definitions(&self) -> impl Iterator<Item = (ExprId, &str)> {
        self.definitions.iter().map(|(&id, name)| (id, &name[..]))
    }
}

impl Variable {
    /// Whether an infix formula can name it and its values as they are.
    pub fn is_writable(&self) -> bool {
        let values = if let Type::Enumeration(kind) = &self.kind { &kind.values[..] } else { &[] };
        is_infix_name(&self.name) && values.iter().all(|name| is_plain(name) || is_value_name(name))
    }
}

/// `name`, or else a word that is like it.
pub fn identifier(name: &str) -> String {
    if is_identifier(name) {
        return name.to_owned();
    }
    let word = name.replace(|c| !unicode_ident::is_xid_continue(c), "_");
    if is_identifier(&word) { word } else { format!("_{word}") }
}

fn is_plain(name: &str) -> bool {
    is_identifier(name) && is_infix_name(name)
}

fn enumerations(model: &Model) -> impl Iterator<Item = &Enumeration> {
    let mut seen = FxHashSet::default();
    model.variables.iter().chain(&model.parameters.variables).filter_map(move |variable| {
        match &variable.kind {
            Type::Enumeration(enumeration) if seen.insert(std::sync::Arc::as_ptr(enumeration)) => {
                Some(&**enumeration)
            }
            _ => None,
        }
    })
}

/// How often the infix formulas read each expression.
fn infix_readers(model: &Model, meter: &Meter) -> Vec<u8> {
    let mut readers = vec![0u8; model.expressions.len()];
    for requirement in
        model.requirements.iter().filter(|requirement| requirement.notation == Notation::Infix)
    {
        readers[requirement.root.index()] = readers[requirement.root.index()].saturating_add(1);
    }
    for index in meter.watch((0..readers.len()).rev()) {
        if readers[index] > 0 {
            for operand in model.expressions.get(ExprId::new(index)).operands() {
                readers[operand.index()] = readers[operand.index()].saturating_add(1);
            }
        }
    }
    readers
}

/// Hands out names that differ from each other and from the keywords in use.
struct Namer<'a> {
    /// Declaring one of these would hide it from the formulas that need it.
    keywords: FxHashSet<&'static str>,
    has_bounds: bool,
    /// All names of the model, which no new name may take.
    originals: FxHashSet<&'a str>,
    claimed: FxHashSet<String>,
}

impl<'a> Namer<'a> {
    fn new(model: &'a Model, readers: &[u8], meter: &Meter) -> Namer<'a> {
        let (mut keywords, mut has_bounds) = (FxHashSet::default(), false);
        for (_, expr) in
            meter.watch(model.expressions.iter()).filter(|(id, _)| readers[id.index()] > 0)
        {
            has_bounds |= matches!(expr, Expr::Bounded(..));
            match expr {
                Expr::Constant(value) => keywords.extend([if value { "TRUE" } else { "FALSE" }]),
                Expr::Conditional(..) => keywords.extend(["if", "then", "else"]),
                Expr::Unary(operator, _) | Expr::Bounded(operator, ..) if operator.is_past() => {
                    keywords.extend([operator.symbol_and_power().0.trim_end()]);
                }
                Expr::Binary(operator @ (Binary::Release | Binary::Since), ..) => {
                    keywords.extend([operator.symbol_and_power().0]);
                }
                _ => {}
            }
        }
        let names = model
            .variables
            .iter()
            .chain(&model.parameters.variables)
            .map(|variable| &variable.name);
        let names = names
            .chain(model.arrays.iter().chain(&model.parameters.arrays).map(|array| &array.name));
        let names = names.chain(enumerations(model).flat_map(|enumeration| &enumeration.values));
        let originals = meter.watch(names).map(String::as_str).collect();
        Namer { keywords, has_bounds, originals, claimed: FxHashSet::default() }
    }

    /// `name` itself if it `is_usable` and free.
    fn claim(&mut self, name: &str, is_usable: bool) -> String {
        let is_like_bound =
            ["X[", "F[", "G[", "O[", "H["].iter().any(|start| name.starts_with(start));
        if is_usable
            && !self.keywords.contains(name)
            && !(self.has_bounds && is_like_bound)
            && self.claimed.insert(name.to_owned())
        {
            return name.to_owned();
        }
        self.fresh(&identifier(name))
    }

    fn fresh(&mut self, preferred: &str) -> String {
        // Numbering starts at the count of names, so equal requests do not take quadratic time.
        let numbered = (self.claimed.len()..).map(|number| format!("{preferred}_{number}"));
        let name = [preferred.to_owned(), format!("{preferred}_")]
            .into_iter()
            .chain(numbered)
            .find(|name| !self.originals.contains(&name[..]) && !self.claimed.contains(name))
            .expect("the numbers do not run out");
        self.claimed.insert(name.clone());
        name
    }
}

/// Whether comparing by spelling, as our reader does, gives what comparing numbers gives here.
fn enumerations_read_back(model: &Model, readers: &[u8], meter: &Meter) -> bool {
    let declared: FxHashSet<&str> = enumerations(model)
        .flat_map(|enumeration| enumeration.values.iter().map(String::as_str))
        .collect();
    if declared.is_empty() {
        return false;
    }
    let expressions = &model.expressions;
    let literal = |id: ExprId| match expressions.get(id) {
        Expr::Number(key) => Some((expressions.value_name(key)?, expressions.number(key))),
        _ => None,
    };

    // Values may only be primed, chosen between and compared. The expressions that are connected in
    // these ways form a class.
    let (mut classes, mut is_value) = (UnionFind::new(readers.len()), vec![false; readers.len()]);
    let (mut literals, mut variables) = (Vec::new(), Vec::new());
    for (id, expr) in meter.watch(expressions.iter()).filter(|(id, _)| readers[id.index()] > 0) {
        let kind = match expr {
            Expr::Variable(variable) => Some(&model[variable].kind),
            Expr::Parameter(parameter) => Some(&model[parameter].kind),
            _ => None,
        };
        if let Some(Type::Enumeration(enumeration)) = kind {
            variables.push((id, enumeration));
            is_value[id.index()] = true;
        }
        is_value[id.index()] |= literal(id).is_some();
        if !expr.operands().any(|operand| is_value[operand.index()]) {
            continue;
        }
        let operands = match expr {
            Expr::Unary(Unary::Prime, operand) => [operand, operand],
            Expr::Conditional(_, left, right)
            | Expr::Binary(Binary::Equal | Binary::NotEqual, left, right) => [left, right],
            _ => return false,
        };
        for operand in operands {
            match literal(operand) {
                Some(literal) => literals.push((id, literal)),
                None if is_value[operand.index()] => {
                    classes.union(id.index(), operand.index());
                }
                None => return false,
            }
        }
        is_value[id.index()] = !matches!(expr, Expr::Binary(..));
    }

    // Within a class, names and numbers must match one to one.
    let mut types = FxHashMap::default();
    for (id, enumeration) in variables {
        let first = *types.entry(classes.find_mut(id.index())).or_insert(enumeration);
        if first != enumeration && first.values != enumeration.values {
            return false;
        }
    }
    let (mut numbers, mut names) = (FxHashMap::default(), FxHashMap::default());
    meter.watch(literals).all(|(id, (name, number))| {
        let class = classes.find_mut(id.index());
        let spelling = types.get(&class).map(|enumeration| enumeration.values.get(number as usize));
        declared.contains(name)
            && spelling.is_none_or(|spelling| spelling.is_some_and(|spelling| spelling == name))
            && *numbers.entry((class, name)).or_insert(number) == number
            && *names.entry((class, number)).or_insert(name) == name
    })
}
