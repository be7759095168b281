//! The formula as a program over sets: functions, locals and loops.
//!
//! The generator prints this program as Rust, and the runtime interprets its instructions, so both
//! compute the same sets.

mod assemble;
mod build;
mod merge;
mod product;
mod share;
mod solver;
mod text;
mod usage;

pub use build::{Options, build};
pub use merge::MANY_ALIKE;
pub use product::product;
pub use solver::Solver;
pub use usage::Usage;

use crate::source::index_type;
use specc_runtime::internal::{Bdd, Extremum, Game, Op, Program};

index_type! {
    /// An index into [`Function::locals`].
    Local
}

/// A set of states or of steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    Nothing,
    /// The states that are being solved.
    States,
    Local(Local),
    /// Where the guard with this index has this value.
    Guard(usize, bool),
    And(Box<[Set; 2]>),
    Or(Box<[Set; 2]>),
    /// Two or more terms of the formula.
    Union(Vec<Set>),
    /// The second set within the first, and the third outside it. Only the update of a variable,
    /// which is the second set and includes the third, has this form.
    Ite(Box<[Set; 3]>),
    /// The steps that end in these states.
    Next(Box<Set>),
    /// The states from which the system can force the next state into these.
    Cpre(Box<Set>),
    /// The states from which the system can force one of these steps.
    CpreSteps(Box<Set>),
}

impl Set {
    fn or(self, other: Set) -> Set {
        match (self, other) {
            (Set::Nothing, set) | (set, Set::Nothing) => set,
            (a, b) => Set::Or(Box::new([a, b])),
        }
    }

    fn and(self, other: Set) -> Set {
        if self == Set::Nothing || other == Set::Nothing {
            Set::Nothing
        } else {
            Set::And(Box::new([self, other]))
        }
    }

    fn union(terms: impl IntoIterator<Item = Set>) -> Set {
        let mut terms: Vec<Set> = terms.into_iter().filter(|term| *term != Set::Nothing).collect();
        if terms.len() > 1 { Set::Union(terms) } else { terms.pop().unwrap_or(Set::Nothing) }
    }

    pub fn operands(&self) -> &[Set] {
        match self {
            Set::And(operands) | Set::Or(operands) => &operands[..],
            Set::Union(terms) => terms,
            Set::Ite(operands) => &operands[..],
            Set::Next(operand) | Set::Cpre(operand) | Set::CpreSteps(operand) => {
                std::slice::from_ref(operand)
            }
            Set::Nothing | Set::States | Set::Local(_) | Set::Guard(..) => &[],
        }
    }

    fn operands_mut(&mut self) -> &mut [Set] {
        match self {
            Set::And(operands) | Set::Or(operands) => &mut operands[..],
            Set::Union(terms) => terms,
            Set::Ite(operands) => &mut operands[..],
            Set::Next(operand) | Set::Cpre(operand) | Set::CpreSteps(operand) => {
                std::slice::from_mut(operand)
            }
            Set::Nothing | Set::States | Set::Local(_) | Set::Guard(..) => &mut [],
        }
    }

    /// Shows `visitor` this set and all within it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Set)) {
        visitor(self);
        self.operands().iter().for_each(|operand| operand.visit(visitor));
    }
}

/// What a part of a loop would do if it ran again at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Idempotent,
    MayChange,
}

/// Whether the results of a call are new locals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    Let,
    Assign,
}

/// A reason to leave a loop. The first two also [report](Statement::Report).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// The last sweep changed no variable.
    Unchanged,
    /// All parts of the function's outer loop have run in a row without a change.
    Stable(Repeat),
    /// The start is lost even if all these states win, and only the verdict is wanted.
    Lost(Local),
    /// These states suffice to win the start, and only the verdict is wanted.
    Won(Local),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    Comment(String),
    Let(Local, Set),
    Assign(Local, Set),
    /// Takes one group of arguments for each group of parameters.
    Call {
        function: usize,
        arguments: Vec<Vec<Set>>,
        results: Vec<Local>,
        binding: Binding,
        /// Its index among the goals of the outermost loop, if it has the shape of an earlier goal.
        /// A symmetry may then give its result without the call.
        mirrored: Option<usize>,
    },
    /// Starts the one fixpoint of a block's function, at the values that its variables have.
    Start {
        extremum: Extremum,
        parts: usize,
    },
    /// Shows the fixpoint its variables. A strategy's ranks need that after each sweep and each
    /// call.
    Report,
    Loop(Vec<Statement>),
    /// Runs one of these parts, which the fixpoint picks. The first is the sweeps.
    Turn(Vec<Vec<Statement>>),
    /// Leaves the innermost loop if any of these holds.
    BreakIf(Vec<Condition>),
}

impl Statement {
    pub fn is_comment(&self) -> bool {
        matches!(self, Statement::Comment(_))
    }

    /// The sets that it computes itself. A loop has none.
    pub fn sets(&self) -> Vec<&Set> {
        match self {
            Statement::Let(_, set) | Statement::Assign(_, set) => vec![set],
            Statement::Call { arguments, .. } => arguments.iter().flatten().collect(),
            _ => Vec::new(),
        }
    }

    fn sets_mut(&mut self) -> Vec<&mut Set> {
        match self {
            Statement::Let(_, set) | Statement::Assign(_, set) => vec![set],
            Statement::Call { arguments, .. } => arguments.iter_mut().flatten().collect(),
            _ => Vec::new(),
        }
    }

    /// The lists of statements within it.
    fn bodies(&self) -> &[Vec<Statement>] {
        match self {
            Statement::Loop(body) => std::slice::from_ref(body),
            Statement::Turn(parts) => parts,
            _ => &[],
        }
    }

    fn bodies_mut(&mut self) -> &mut [Vec<Statement>] {
        match self {
            Statement::Loop(body) => std::slice::from_mut(body),
            Statement::Turn(parts) => parts,
            _ => &mut [],
        }
    }

    /// The locals that it, or a statement within it, gives a value.
    fn written(&self) -> Vec<Local> {
        match self {
            Statement::Let(local, _) | Statement::Assign(local, _) => vec![*local],
            Statement::Call { results, .. } => results.clone(),
            _ => self.bodies().iter().flatten().flat_map(Statement::written).collect(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: String,
    /// The name of each local. One may shadow another that is no longer needed.
    pub locals: Vec<String>,
    pub parameters: Vec<Vec<Local>>,
    /// The name of its fixpoint, if it is a block's.
    pub fixpoint: String,
    /// The variables of that fixpoint, one for each node of its block.
    pub variables: Vec<Local>,
    pub body: Vec<Statement>,
    pub results: Vec<Local>,
    /// The number of blocks that it solves, if it stands for many.
    pub merged_blocks: Option<usize>,
}

impl Function {
    /// All its statements, those within loops too, in order.
    pub fn statements(&self) -> Vec<&Statement> {
        let (mut statements, mut pending) = (Vec::new(), Vec::from_iter(self.body.iter().rev()));
        while let Some(statement) = pending.pop() {
            statements.push(statement);
            pending.extend(statement.bodies().iter().flatten().rev());
        }
        statements
    }
}

#[derive(Clone, Debug)]
pub struct Guard {
    pub name: String,
    pub words: String,
    /// Whether its words may be shown wherever it is used. Otherwise its name is.
    pub is_short: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub guards: Vec<Guard>,
    /// One for each block, so callees come first, and one more if there are several roots.
    /// The last has no parameters, and returns the winning states.
    pub functions: Vec<Function>,
    /// The same functions as instructions.
    pub program: Program,
}

impl Plan {
    /// Interprets the plan.
    pub fn winning_states(&self, game: &Game) -> specc_runtime::Result<Bdd> {
        self.program.winning_states(game)
    }

    /// Its size as Rust, to which the time that rustc takes is proportional: its guards and its
    /// instructions, of which a test of stability counts once for each variable that it lists.
    pub fn weight(&self) -> usize {
        let weigh = |code: &Vec<(Op, usize)>| {
            let count = |ops: &[Op]| code.iter().filter(|(op, _)| ops.contains(op)).count();
            code.len() + count(&[Op::Variable]) * count(&[Op::IsStable, Op::IsSettled])
        };
        self.guards.len() + self.program.0.iter().map(weigh).sum::<usize>()
    }

    /// The indices of the functions in use, each before those that it calls, as a formula is read.
    pub fn reading_order(&self) -> Vec<usize> {
        let (mut order, mut pending) = (Vec::new(), vec![self.functions.len() - 1]);
        let mut is_listed = vec![false; self.functions.len()];
        while let Some(caller) = pending.pop() {
            if std::mem::replace(&mut is_listed[caller], true) {
                continue;
            }
            order.push(caller);
            for statement in self.functions[caller].statements().into_iter().rev() {
                if let Statement::Call { function, .. } = statement {
                    pending.push(*function);
                }
            }
        }
        order
    }
}
