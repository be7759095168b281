//! Regular expressions over conditions on a state, and their derivatives (Brzozowski, 1964).
//!
//! Unions and intersections are sorted sets, so an expression has finitely many derivatives.

use crate::source::index_type;
use crate::syntax::terms::TermId;
use rustc_hash::{FxHashMap, FxHashSet};

index_type! {
    RegexId
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Nothing,
    EmptyWord,
    AnyLetter,
    /// A state in which the condition has this value.
    Letter(TermId, bool),
    Sequence(RegexId, RegexId),
    Either(Vec<RegexId>),
    Both(Vec<RegexId>),
    Complement(RegexId),
    /// With the least count, and the greatest if there is one.
    Repeat(RegexId, u64, Option<u64>),
}

struct Entry {
    shape: Shape,
    matches_empty_word: bool,
    depth: usize,
}

/// The value of some conditions in one state.
pub type Letter = FxHashMap<TermId, bool>;

#[derive(Default)]
pub struct Regexes {
    entries: Vec<Entry>,
    ids: FxHashMap<Shape, RegexId>,
    /// The work since this was last taken.
    pub steps: usize,
}

impl Regexes {
    pub fn matches_empty_word(&self, id: RegexId) -> bool {
        self.entries[id.index()].matches_empty_word
    }

    /// How deeply taking its derivative recurses.
    pub fn depth(&self, id: RegexId) -> usize {
        self.entries[id.index()].depth
    }

    fn shape(&self, id: RegexId) -> &Shape {
        &self.entries[id.index()].shape
    }

    fn add(&mut self, shape: Shape) -> RegexId {
        self.steps += 1;
        if let Some(&known) = self.ids.get(&shape) {
            return known;
        }
        let empty = |id: &RegexId| self.matches_empty_word(*id);
        let (matches_empty_word, operands) = match &shape {
            Shape::Nothing | Shape::AnyLetter | Shape::Letter(..) => (false, Vec::new()),
            Shape::EmptyWord => (true, Vec::new()),
            Shape::Sequence(a, b) => (empty(a) && empty(b), vec![*a, *b]),
            Shape::Either(all) => (all.iter().any(empty), all.clone()),
            Shape::Both(all) => (all.iter().all(empty), all.clone()),
            Shape::Complement(a) => (!empty(a), vec![*a]),
            Shape::Repeat(a, least, _) => (*least == 0, vec![*a]),
        };
        let depth = operands.into_iter().map(|id| self.depth(id) + 1).max().unwrap_or(0);
        let id = RegexId::new(self.entries.len());
        self.entries.push(Entry { shape: shape.clone(), matches_empty_word, depth });
        self.ids.insert(shape, id);
        id
    }

    pub fn nothing(&mut self) -> RegexId {
        self.add(Shape::Nothing)
    }

    pub fn empty_word(&mut self) -> RegexId {
        self.add(Shape::EmptyWord)
    }

    pub fn any_letter(&mut self) -> RegexId {
        self.add(Shape::AnyLetter)
    }

    pub fn any_word(&mut self) -> RegexId {
        let letter = self.any_letter();
        self.repeat(letter, 0, None)
    }

    pub fn letter(&mut self, condition: TermId, value: bool) -> RegexId {
        self.add(Shape::Letter(condition, value))
    }

    pub fn sequence(&mut self, a: RegexId, b: RegexId) -> RegexId {
        match (self.shape(a), self.shape(b)) {
            (Shape::Nothing, _) | (_, Shape::EmptyWord) => a,
            (_, Shape::Nothing) | (Shape::EmptyWord, _) => b,
            _ => self.add(Shape::Sequence(a, b)),
        }
    }

    pub fn either(&mut self, operands: &[RegexId]) -> RegexId {
        let mut all = Vec::new();
        for &operand in operands {
            match self.shape(operand) {
                Shape::Nothing => {}
                Shape::Either(inner) => all.extend(inner),
                _ => all.push(operand),
            }
        }
        self.set(all, Shape::Either)
    }

    pub fn both(&mut self, operands: &[RegexId]) -> RegexId {
        let mut all = Vec::new();
        for &operand in operands {
            match self.shape(operand) {
                Shape::Nothing => return operand,
                Shape::Both(inner) => all.extend(inner),
                _ => all.push(operand),
            }
        }
        self.set(all, Shape::Both)
    }

    fn set(&mut self, mut all: Vec<RegexId>, shape: fn(Vec<RegexId>) -> Shape) -> RegexId {
        self.steps += all.len();
        all.sort_unstable();
        all.dedup();
        match all[..] {
            [] => self.nothing(),
            [only] => only,
            _ => self.add(shape(all)),
        }
    }

    pub fn complement(&mut self, a: RegexId) -> RegexId {
        match *self.shape(a) {
            Shape::Complement(inner) => inner,
            _ => self.add(Shape::Complement(a)),
        }
    }

    /// `least` must not exceed `most`.
    pub fn repeat(&mut self, body: RegexId, least: u64, most: Option<u64>) -> RegexId {
        // A body that matches the empty word makes up any count.
        let least = if self.matches_empty_word(body) { 0 } else { least };
        if most == Some(0) { self.empty_word() } else { self.add(Shape::Repeat(body, least, most)) }
    }

    /// The conditions that `root` tests in the first state of a word, in ascending order.
    pub fn first_conditions(&mut self, root: RegexId) -> Vec<TermId> {
        let (mut conditions, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), vec![root]);
        while let Some(id) = pending.pop() {
            match self.shape(id) {
                _ if !seen.insert(id) => {}
                Shape::Nothing | Shape::EmptyWord | Shape::AnyLetter => {}
                Shape::Letter(condition, _) => conditions.push(*condition),
                Shape::Sequence(a, b) if self.matches_empty_word(*a) => pending.extend([a, b]),
                Shape::Sequence(a, _) | Shape::Complement(a) | Shape::Repeat(a, ..) => {
                    pending.push(*a)
                }
                Shape::Either(all) | Shape::Both(all) => pending.extend(all),
            }
        }
        self.steps += seen.len();
        conditions.sort_unstable();
        conditions.dedup();
        conditions
    }

    /// What must follow `letter` for `id` to match. The letter gives a value to each of the
    /// [first conditions](Regexes::first_conditions), and `known` holds its derivatives so far.
    pub fn derivative(
        &mut self,
        id: RegexId,
        letter: &Letter,
        known: &mut FxHashMap<RegexId, RegexId>,
    ) -> RegexId {
        if let Some(&derivative) = known.get(&id) {
            return derivative;
        }
        self.steps += 1;
        let mut derive = |regexes: &mut Regexes, id| regexes.derivative(id, letter, known);
        let derivative = match self.shape(id).clone() {
            Shape::Letter(condition, value) if letter[&condition] == value => self.empty_word(),
            Shape::AnyLetter => self.empty_word(),
            Shape::Nothing | Shape::EmptyWord | Shape::Letter(..) => self.nothing(),
            Shape::Sequence(a, b) => {
                let rest = derive(self, a);
                let mut ways = vec![self.sequence(rest, b)];
                if self.matches_empty_word(a) {
                    ways.push(derive(self, b));
                }
                self.either(&ways)
            }
            Shape::Either(all) => {
                let rests: Vec<_> = all.into_iter().map(|id| derive(self, id)).collect();
                self.either(&rests)
            }
            Shape::Both(all) => {
                let rests: Vec<_> = all.into_iter().map(|id| derive(self, id)).collect();
                self.both(&rests)
            }
            Shape::Complement(a) => {
                let rest = derive(self, a);
                self.complement(rest)
            }
            Shape::Repeat(body, least, most) => {
                let rest = derive(self, body);
                let others = self.repeat(body, least.saturating_sub(1), most.map(|most| most - 1));
                self.sequence(rest, others)
            }
        };
        known.insert(id, derivative);
        derivative
    }
}
