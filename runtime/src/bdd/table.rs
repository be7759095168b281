//! BDDs copied out of their manager as plain data, which any thread can keep and evaluate.

use super::Bdd;
use num_bigint::BigUint;
use std::collections::HashMap;

/// One node of a [`Table`]: `high` if `variable` is true, else `low`.
#[derive(Clone, Copy, Debug)]
pub struct Decision {
    /// The variable that is tested, or [`Decision::NESTED`] plus a literal of the table.
    pub variable: u32,
    /// The literal for a true variable.
    pub high: u32,
    /// The literal for a false variable.
    pub low: u32,
}

impl Decision {
    /// Marks a test of a whole function.
    pub const NESTED: u32 = 1 << 31;
}

/// Decision nodes, children first. The literal 0 is false, `2k + 2` is node `k`, and one more is the negation.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The nodes.
    pub nodes: Vec<Decision>,
}

impl Table {
    /// Copies `roots`, passing each variable through `rename`, and returns their literals too.
    pub fn copy(roots: &[Bdd], rename: impl Fn(u32) -> u32) -> (Table, Vec<u32>) {
        let mut table = Table::default();
        let mut copied = HashMap::new();
        let literals = roots.iter().map(|root| table.add(root, &rename, &mut copied)).collect();
        (table, literals)
    }

    fn add(&mut self, f: &Bdd, rename: &impl Fn(u32) -> u32, copied: &mut HashMap<usize, u32>) -> u32 {
        if f.is_negated() {
            return self.add(&f.not(), rename, copied) ^ 1;
        }
        let Some((variable, high, low)) = f.branches() else { return 1 };
        if let Some(&literal) = copied.get(&(f.node() as usize)) {
            return literal;
        }
        let (high, low) = (self.add(&high, rename, copied), self.add(&low, rename, copied));
        self.nodes.push(Decision { variable: rename(variable), high, low });
        let literal = 2 * self.nodes.len() as u32;
        copied.insert(f.node() as usize, literal);
        literal
    }

    /// The literal for `high` where `condition` holds, and for `low` elsewhere.
    pub(crate) fn choice(&mut self, condition: u32, high: u32, low: u32) -> u32 {
        if high == low {
            return high;
        }
        self.nodes.push(Decision { variable: Decision::NESTED + condition, high, low });
        2 * self.nodes.len() as u32
    }

    /// The value of `literal` where each variable has the given value.
    pub fn evaluate(&self, mut literal: u32, value: impl Fn(u32) -> bool + Copy) -> bool {
        while literal > 1 {
            let node = self.nodes[literal as usize / 2 - 1];
            let nested = node.variable.checked_sub(Decision::NESTED);
            literal = if nested.map_or_else(|| value(node.variable), |test| self.evaluate(test, value)) {
                node.high
            } else {
                node.low
            } ^ (literal & 1);
        }
        literal == 1
    }

    /// The number of assignments to `variables` variables, among them all that it reads, that satisfy `literal`.
    /// The table must have no nested test.
    pub(crate) fn count(&self, literal: u32, variables: u32) -> BigUint {
        let all = BigUint::from(1u8) << variables;
        let of = |counts: &[BigUint], literal: u32| {
            let count = &counts[literal as usize / 2];
            if literal & 1 == 1 { &all - count } else { count.clone() }
        };
        let mut counts = vec![BigUint::ZERO];
        for node in &self.nodes {
            counts.push((of(&counts, node.high) + of(&counts, node.low)) >> 1);
        }
        of(&counts, literal)
    }
}
