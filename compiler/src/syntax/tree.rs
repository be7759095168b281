//! What every language is parsed into: declarations, and formulas over one flat list of
//! expressions.
//!
//! Ensures: names are resolved, and operands come before their operators, so no pass needs to
//! recurse. An expression may have any number of readers, in any formulas. Types are not checked
//! yet.

use super::errors::too_many_bits;
use super::{Array, Type, Wording};
use crate::source::{Diagnostic, Meter, Span, index_type, limits};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Player, Timing};
use std::collections::BinaryHeap;

index_type! {
    /// The index of a variable among the declarations.
    VariableId
}

index_type! {
    /// The index of a parameter among those of a model.
    ParameterId
}

index_type! {
    /// The index of an expression among the [`Expressions`].
    ExprId
}

/// All that could be parsed. A formula or declaration with an error is left out.
#[derive(Debug, Default)]
pub struct Tree {
    /// Inputs first, and parameters last.
    pub declarations: Vec<Declaration>,
    /// One for each parameter.
    pub defaults: Vec<Option<i64>>,
    /// In the order of their variables.
    pub arrays: Vec<Array>,
    pub timing: Timing,
    /// Whether the language says how play starts, so that [`Init::Robotics`] has no meaning.
    ///
    /// [`Init::Robotics`]: specc_runtime::Init::Robotics
    pub fixes_start: bool,
    pub wording: Wording,
    pub formulas: Vec<Formula>,
    pub expressions: Expressions,
    /// The comments inside formulas.
    pub comments: Vec<Span>,
    /// The spans inside formulas that read a name of their [`Title::bindings`]. Citations show the
    /// value there.
    pub bound_names: Vec<Span>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// What the declarations count towards [`limits::BITS`].
    size: usize,
    /// What the parameters count towards [`limits::PARAMETER_BITS`], once they are being declared.
    pub parameter_size: Option<usize>,
}

impl Tree {
    pub fn declare(&mut self, declaration: Declaration) -> Result<VariableId, Diagnostic> {
        *self.parameter_size.as_mut().unwrap_or(&mut self.size) +=
            declaration.kind.domain().width().max(1);
        if self.parameter_size > Some(limits::PARAMETER_BITS) {
            let message = format!("the parameters need more than {} bits", limits::PARAMETER_BITS);
            return Err(Diagnostic::error(message).at(declaration.span, "this one no longer fits"));
        } else if self.has_too_many_variables() {
            let help = "an integer encodes many exclusive Booleans in few bits";
            return Err(too_many_bits(declaration.span).help(help));
        }
        self.declarations.push(declaration);
        Ok(VariableId::new(self.declarations.len() - 1))
    }

    /// Removes the expressions that no formula reads. No section would check them.
    pub fn remove_unread(&mut self, meter: &Meter) {
        let nodes = &mut self.expressions.nodes;
        let mut is_read = vec![false; nodes.len()];
        for formula in &self.formulas {
            is_read[formula.root.index()] = true;
        }
        for index in meter.watch((0..nodes.len()).rev()) {
            if is_read[index] {
                nodes[index].0.operands().for_each(|operand| is_read[operand.index()] = true);
            }
        }

        let (mut moved, mut kept) = (vec![ExprId::new(0); nodes.len()], 0);
        for index in meter.watch(0..nodes.len()).filter(|&index| is_read[index]) {
            let (expr, span) = nodes[index];
            nodes[kept] = (expr.with_operands(|operand| moved[operand.index()]), span);
            moved[index] = ExprId::new(kept);
            kept += 1;
        }
        nodes.truncate(kept);
        for formula in &mut self.formulas {
            formula.root = moved[formula.root.index()];
        }
    }

    pub fn has_too_many_variables(&self) -> bool {
        self.size > limits::BITS || self.parameter_size > Some(limits::PARAMETER_BITS)
    }

    /// Whether an earlier error marks the same text as `error`.
    pub fn has_error_at(&self, error: &Diagnostic) -> bool {
        let span = |error: &Diagnostic| error.labels.first().map(|&(span, _)| span);
        self.errors.iter().any(|earlier| span(earlier) == span(error))
    }

    pub fn has_too_many_errors(&self) -> bool {
        self.errors.len() >= limits::ERRORS
    }
}

#[derive(Debug)]
pub struct Declaration {
    pub name: String,
    pub owner: Player,
    pub kind: Type,
    pub span: Span,
    /// For a Boolean that seems to be one digit of a number, the first Boolean of that number.
    pub word: Option<VariableId>,
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub section: Section,
    pub span: Span,
    pub root: ExprId,
    pub notation: Notation,
    pub title: Option<Box<Title>>,
}

/// The name and the quantified values by which a formula is cited, besides its span.
#[derive(Clone, Debug, Default)]
pub struct Title {
    /// The name that the user gave it.
    pub name: Option<String>,
    /// If a quantifier made several formulas of one text: each bound name, outermost first, with
    /// its value here.
    pub bindings: Vec<(String, String)>,
}

/// How a formula is best printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Infix,
    /// Has only `!`, `&`, `|`, `^` and primed names, but takes any name and any depth, and shows
    /// what is shared.
    Prefix,
}

/// What the formulas of a section say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// They hold in the first state.
    Init,
    /// They hold in every step.
    Trans,
    /// They hold again and again.
    Liveness,
    /// They hold of the whole play.
    Ltl,
}

impl Role {
    pub const OBJECTIVE: [Role; 2] = [Role::Liveness, Role::Ltl];
    pub const ALL: [Role; 4] = [Role::Init, Role::Trans, Role::Liveness, Role::Ltl];

    /// Whether its formulas belong to the objective, rather than to the rules of the arena.
    pub fn is_objective(self) -> bool {
        Role::OBJECTIVE.contains(&self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Section {
    pub player: Player,
    pub role: Role,
}

impl Section {
    /// All sections, in the usual order.
    pub fn all() -> impl Iterator<Item = Section> {
        let both = |role: Role| {
            [Player::Environment, Player::System].map(|player| Section { player, role })
        };
        Role::ALL.into_iter().flat_map(both)
    }

    pub fn name(self) -> &'static str {
        match (self.player, self.role) {
            (Player::Environment, Role::Init) => "ENV_INIT",
            (Player::System, Role::Init) => "SYS_INIT",
            (Player::Environment, Role::Trans) => "ENV_TRANS",
            (Player::System, Role::Trans) => "SYS_TRANS",
            (Player::Environment, Role::Liveness) => "ENV_LIVENESS",
            (Player::System, Role::Liveness) => "SYS_LIVENESS",
            (Player::Environment, Role::Ltl) => "ENV_SPEC",
            (Player::System, Role::Ltl) => "SYS_SPEC",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    /// The postfix `'`.
    Prime,
    Next,
    Finally,
    Globally,
    /// `Y`, which is false in the first state.
    Previously,
    Once,
    Historically,
    Negate,
}

impl Unary {
    pub fn is_past(self) -> bool {
        matches!(self, Unary::Previously | Unary::Once | Unary::Historically)
    }
}

/// From `low` to `high` steps on or back, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub low: u32,
    pub high: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Iff,
    Implies,
    Xor,
    Or,
    And,
    Until,
    WeakUntil,
    Release,
    Since,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    /// Rounds down. The divisor must be positive by its range.
    Divide,
    /// What [`Binary::Divide`] leaves, which is never negative.
    Remainder,
}

impl Binary {
    /// Whether it speaks of the future.
    pub fn is_temporal(self) -> bool {
        matches!(self, Binary::Until | Binary::WeakUntil | Binary::Release)
    }

    pub fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide | Binary::Remainder
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(bool),
    /// The key of an [`Expressions::number`]. The number itself would make every expression a third
    /// larger.
    Number(u32),
    Variable(VariableId),
    /// Readers write a parameter as a variable, and the model turns it into this.
    Parameter(ParameterId),
    /// One binary digit of an integer's value less its least, counted from the least significant.
    Digit(VariableId, u32),
    Unary(Unary, ExprId),
    Binary(Binary, ExprId, ExprId),
    /// `F`, `G`, `O` or `H` within bounds, or `X` with both bounds the same.
    Bounded(Unary, Bounds, ExprId),
    /// `if`, `then` and `else`. The last two are both integers or both Booleans.
    Conditional(ExprId, ExprId, ExprId),
}

impl Expr {
    pub fn operands(self) -> impl DoubleEndedIterator<Item = ExprId> {
        let operands = match self {
            Expr::Unary(_, operand) | Expr::Bounded(_, _, operand) => [Some(operand), None, None],
            Expr::Binary(_, left, right) => [Some(left), Some(right), None],
            Expr::Conditional(condition, then, otherwise) => {
                [Some(condition), Some(then), Some(otherwise)]
            }
            _ => [None, None, None],
        };
        operands.into_iter().flatten()
    }

    /// The expression with each operand replaced, from the first to the last.
    pub fn with_operands(self, mut replace: impl FnMut(ExprId) -> ExprId) -> Expr {
        match self {
            Expr::Unary(operator, operand) => Expr::Unary(operator, replace(operand)),
            Expr::Bounded(operator, bounds, operand) => {
                Expr::Bounded(operator, bounds, replace(operand))
            }
            Expr::Binary(operator, left, right) => {
                Expr::Binary(operator, replace(left), replace(right))
            }
            Expr::Conditional(condition, then, otherwise) => {
                Expr::Conditional(replace(condition), replace(then), replace(otherwise))
            }
            atom => atom,
        }
    }

    /// The variable, if the expression is a variable or a digit of one.
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Expr::Variable(variable) | Expr::Digit(variable, _) => Some(variable),
            _ => None,
        }
    }
}

/// A directed acyclic graph of expressions, operands first.
#[derive(Debug, Default)]
pub struct Expressions {
    nodes: Vec<(Expr, Span)>,
    numbers: Vec<u64>,
    /// The names of the numbers that are values of enumerations, by key.
    value_names: FxHashMap<u32, String>,
}

impl Expressions {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= limits::EXPRESSIONS
    }

    pub fn get(&self, id: ExprId) -> Expr {
        self.nodes[id.index()].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.nodes[id.index()].1
    }

    pub fn number(&self, key: u32) -> u64 {
        self.numbers[key as usize]
    }

    /// All expressions, operands first.
    pub fn iter(&self) -> impl Iterator<Item = (ExprId, Expr)> {
        self.nodes.iter().enumerate().map(|(index, &(expr, _))| (ExprId::new(index), expr))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.nodes.iter_mut().map(|(expr, _)| expr)
    }

    /// `roots` and what they depend on, operators first, each with the number of times that it is a
    /// root or an operand there.
    pub fn descendants(
        &self,
        roots: impl IntoIterator<Item = ExprId>,
    ) -> impl Iterator<Item = (ExprId, usize)> {
        // All reads of an expression are in the heap by the time that it is the greatest, so none
        // is seen twice.
        let mut pending = BinaryHeap::from_iter(roots);
        std::iter::from_fn(move || {
            let (id, mut readers) = (pending.pop()?, 1);
            while pending.peek() == Some(&id) {
                pending.pop();
                readers += 1;
            }
            pending.extend(self.get(id).operands());
            Some((id, readers))
        })
    }

    pub fn push(&mut self, expr: Expr, span: Span) -> Result<ExprId, Diagnostic> {
        if self.is_full() {
            let message =
                format!("the file has more than {} operators and operands", limits::EXPRESSIONS);
            return Err(Diagnostic::error(message)
                .at(span, "this is one too many")
                .help(limits::HOW_TO_SHRINK));
        }
        Ok(self.push_past_limit(expr, span))
    }

    /// For the few expressions that specc adds itself.
    pub fn push_past_limit(&mut self, expr: Expr, span: Span) -> ExprId {
        self.nodes.push((expr, span));
        ExprId::new(self.len() - 1)
    }

    /// An expression for `number`, still to be pushed.
    pub fn literal(&mut self, number: u64) -> Expr {
        self.numbers.push(number);
        Expr::Number(self.numbers.len() as u32 - 1)
    }

    /// Like [`Expressions::literal`], for the value of an enumeration.
    pub fn named_literal(&mut self, number: u64, name: &str) -> Expr {
        self.value_names.insert(self.numbers.len() as u32, name.to_owned());
        self.literal(number)
    }

    /// The name of a number, if it is the value of an enumeration.
    pub fn value_name(&self, key: u32) -> Option<&str> {
        self.value_names.get(&key).map(String::as_str)
    }

    /// Forgets all but the first `length`.
    pub fn truncate(&mut self, length: usize) {
        self.nodes.truncate(length);
    }
}
