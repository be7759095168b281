//! BDDs copied out of their manager as plain data, which any thread can keep and evaluate.

use super::{Lit, Var};
use crate::bdd::Bdd;
use num_bigint::BigUint;
use std::collections::HashMap;
use std::ops::Not;

/// A function of a [`Diagram`]: a constant, a node, or the negation of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge(Lit);

impl Edge {
    /// The constant function `value`.
    pub const fn constant(value: bool) -> Edge {
        Edge(Lit::constant(value))
    }

    /// The index of its node, unless it is a constant.
    pub const fn node(self) -> Option<usize> {
        self.0.index().checked_sub(1)
    }

    /// Whether it negates its node. A negated constant is true.
    pub const fn is_negated(self) -> bool {
        self.0.is_negated()
    }
}

impl Not for Edge {
    type Output = Edge;

    fn not(self) -> Edge {
        Edge(!self.0)
    }
}

/// The test at a node of a [`Diagram`].
#[derive(Clone, Copy, Debug)]
pub enum Test {
    /// Whether a variable is true.
    Var(Var),
    /// Whether a whole function holds, which may itself test functions.
    Function(Edge),
}

/// One node of a [`Diagram`].
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    /// The test.
    pub test: Test,
    /// The function where the test holds.
    pub high: Edge,
    /// The function where the test fails.
    pub low: Edge,
}

/// A decision diagram with many roots.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// Children come first.
    pub nodes: Vec<Decision>,
}

impl Diagram {
    /// Copies `roots`, where `var` tells what each index of their manager stands for, and returns
    /// their edges too.
    pub fn copy(roots: &[Bdd], var: impl Fn(u32) -> Var) -> (Diagram, Vec<Edge>) {
        let mut diagram = Diagram::default();
        let mut copied = HashMap::new();
        let edges = roots.iter().map(|root| diagram.add(root, &var, &mut copied)).collect();
        (diagram, edges)
    }

    fn add(
        &mut self,
        f: &Bdd,
        var: &impl Fn(u32) -> Var,
        copied: &mut HashMap<usize, Edge>,
    ) -> Edge {
        if f.is_negated() {
            return !self.add(&f.not(), var, copied);
        }
        let Some((index, high, low)) = f.branches() else { return Edge::constant(true) };
        if let Some(&edge) = copied.get(&f.address()) {
            return edge;
        }
        let (high, low) = (self.add(&high, var, copied), self.add(&low, var, copied));
        let edge = self.push(Decision { test: Test::Var(var(index)), high, low });
        copied.insert(f.address(), edge);
        edge
    }

    fn push(&mut self, decision: Decision) -> Edge {
        self.nodes.push(decision);
        Edge(Lit::of_node(self.nodes.len()))
    }

    /// Adds the nodes of `other`, with each variable as `rename` makes it. The result tells what
    /// each of its functions has become.
    pub(crate) fn append<F: Fn(Var) -> Var>(
        &mut self,
        other: &Diagram,
        rename: F,
    ) -> impl Fn(Edge) -> Edge + use<F> {
        let offset = self.nodes.len();
        let moved = move |edge: Edge| match edge.node() {
            Some(node) => Edge(Lit::of_node(offset + node + 1).negated_if(edge.is_negated())),
            None => edge,
        };
        self.nodes.extend(other.nodes.iter().map(|&Decision { test, high, low }| {
            let test = match test {
                Test::Var(var) => Test::Var(rename(var)),
                Test::Function(function) => Test::Function(moved(function)),
            };
            Decision { test, high: moved(high), low: moved(low) }
        }));
        moved
    }

    /// Adds to `read` the variables that `root` tests, but for those under the nodes that are
    /// `seen` already.
    pub(crate) fn collect_support(&self, root: Edge, seen: &mut [bool], read: &mut Vec<Var>) {
        let mut pending = vec![root];
        while let Some(edge) = pending.pop() {
            if let Some(node) =
                edge.node().filter(|&node| !std::mem::replace(&mut seen[node], true))
            {
                let Decision { test, high, low } = self.nodes[node];
                pending.extend([high, low]);
                match test {
                    Test::Var(var) => read.push(var),
                    Test::Function(function) => pending.push(function),
                }
            }
        }
    }

    /// The function that is `high` where `condition` holds, and `low` elsewhere.
    pub(crate) fn choice(&mut self, condition: Edge, high: Edge, low: Edge) -> Edge {
        if high == low {
            high
        } else {
            self.push(Decision { test: Test::Function(condition), high, low })
        }
    }

    /// The value of `edge` where each variable has the given value.
    pub fn evaluate(&self, mut edge: Edge, value: impl Fn(Var) -> bool + Copy) -> bool {
        while let Some(node) = edge.node() {
            let Decision { test, high, low } = self.nodes[node];
            let holds = match test {
                Test::Var(var) => value(var),
                Test::Function(function) => self.evaluate(function, value),
            };
            let taken = if holds { high } else { low };
            edge = if edge.is_negated() { !taken } else { taken };
        }
        edge.is_negated()
    }

    /// The number of assignments to `variables` variables, among them all that it reads, that
    /// satisfy `edge`. The diagram must test only variables.
    pub fn count(&self, edge: Edge, variables: usize) -> BigUint {
        let all = BigUint::from(1u8) << variables;
        let count_of = |counts: &[BigUint], edge: Edge| {
            let count = &counts[edge.0.index()];
            if edge.is_negated() { &all - count } else { count.clone() }
        };
        let mut counts = vec![BigUint::ZERO];
        for node in &self.nodes {
            counts.push((count_of(&counts, node.high) + count_of(&counts, node.low)) >> 1);
        }
        count_of(&counts, edge)
    }
}
