//! Expands templates into expressions: runs quantifiers, substitutes definitions, folds constants.
//!
//! Ensures: enumerations, arrays and sets are used as their types allow, and are gone. A definition
//! is expanded once for each list of arguments. The work is at most [`limits::EXPANSION`] steps.

mod arrays;
mod enumerations;
mod machine;
mod operators;
mod shapes;
mod values;

use super::scope::{DefinitionId, Scope, ValueId};
use super::template::Template;
use crate::source::{Diagnostic, Meter, Sources, Span, limits};
use crate::syntax::ranges::{End, Provenance};
use crate::syntax::steps::{StepLimit, Steps};
use crate::syntax::{Expr, ExprId, Tree};
use enumerations::{Choice, Coding};
use machine::Machine;
use rustc_hash::FxHashMap;
use shapes::{Shape, Shapes};
use values::Operand;

type Result<T> = std::result::Result<T, Diagnostic>;

pub const STEP_LIMIT: StepLimit = StepLimit {
    steps: limits::EXPANSION,
    help: "use smaller ranges; `count` says in one pass what nested quantifiers say in pairs",
};

/// Other memory of an expansion counts as one step for this many bytes, which is about what an
/// expression takes.
const BYTES_OF_STEP: usize = 32;

/// A definition with its arguments.
type Use = (DefinitionId, Box<[(Shape, Provenance)]>);

/// One requirement of those that a line stands for.
pub struct Instance {
    pub root: ExprId,
    pub bindings: Vec<(String, String)>,
}

/// What the expansions of one specification share.
pub struct Memory {
    pub steps: Steps,
    results: FxHashMap<Use, Operand>,
    shapes: Shapes,
    /// The members of sets, the ends of ranges, and the indices of rows.
    lists: Vec<Vec<Operand>>,
    choices: Vec<Choice>,
    encoded: FxHashMap<(usize, Coding), ExprId>,
    numbers: FxHashMap<u64, Expr>,
    names: FxHashMap<(ValueId, usize), Expr>,
}

impl Memory {
    pub fn new(meter: &Meter) -> Memory {
        Memory::after(Steps::new(STEP_LIMIT, meter))
    }

    fn after(steps: Steps) -> Memory {
        let (results, shapes, lists, choices, encoded, numbers, names) = Default::default();
        Memory { steps, results, shapes, lists, choices, encoded, numbers, names }
    }

    pub fn spend_bytes(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.steps.spend(bytes.div_ceil(BYTES_OF_STEP), span)
    }

    /// Drops all that refers to expressions, some of which are about to be removed.
    pub fn forget(&mut self) {
        *self = Memory::after(self.steps.clone());
    }
}

pub struct Expander<'a> {
    pub sources: &'a Sources,
    pub scope: &'a Scope,
    /// The bodies of the definitions. None is recursive, and every use has the right arity.
    pub definitions: &'a [Template],
    pub tree: &'a mut Tree,
    pub memory: &'a mut Memory,
}

impl<'a> Expander<'a> {
    /// The requirements of a line. Those that a quantifier makes plainly true are left out.
    pub fn requirements(self, template: &'a Template) -> Result<Vec<Instance>> {
        let mut machine = Machine::new(self, template);
        machine.run()?;
        Ok(machine.instances)
    }

    /// The value of a constant.
    pub fn number(self, template: &'a Template) -> Result<End> {
        let mut machine = Machine::new(self, template);
        machine.run()?;
        let [result] = machine.pop();
        machine.expander.end(result)
    }

    fn spend(&mut self, steps: usize, span: Span) -> Result<()> {
        self.memory.steps.spend(steps, span)
    }

    fn spend_bytes(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.memory.spend_bytes(bytes, span)
    }

    fn push(&mut self, expr: Expr, span: Span) -> Result<ExprId> {
        self.spend(1, span)?;
        self.tree.expressions.push(expr, span)
    }

    fn add_list(&mut self, members: Vec<Operand>, span: Span) -> Result<usize> {
        self.spend_bytes(members.capacity() * size_of::<Operand>(), span)?;
        self.memory.lists.push(members);
        Ok(self.memory.lists.len() - 1)
    }
}
