//! Weighs a set: the sum, over its members, of the product of their literals' weights.
//!
//! That sum, and each literal's share in it, do not depend on the order of the variables or on the
//! codes of their values. So they can tell literals apart, which the shape of a BDD cannot.

use super::permutation::Variables;
use crate::Result;
use crate::arena::Time;
use crate::bdd::Bdd;
use std::collections::HashMap;

/// The prime that all sums and products are taken modulo.
pub const MODULUS: u64 = (1 << 61) - 1;

/// A set as a decision diagram over whole variables, in which every path reads all of them.
pub struct Layers {
    /// The literals that it reads, and when.
    pub literals: Vec<(usize, Time)>,
    /// From the first node towards the last.
    edges: Vec<Edge>,
    nodes: usize,
}

struct Edge {
    from: usize,
    to: usize,
    /// An index into [`Layers::literals`].
    literal: usize,
}

/// `sum + a * b`
fn multiply_add(sum: u64, a: u64, b: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(sum);
    let folded = (wide as u64 & MODULUS) + (wide >> 61) as u64;
    if folded >= MODULUS { folded - MODULUS } else { folded }
}

impl Layers {
    pub fn new(variables: &Variables, set: &Bdd) -> Result<Layers> {
        let mut layers = Layers { literals: Vec::new(), edges: Vec::new(), nodes: 1 };
        let mut layer = HashMap::from([(set.clone(), 0)]);
        for (variable, time) in variables.support(set)? {
            let (values, first) = (variables.values(variable, time)?, layers.literals.len());
            layers
                .literals
                .extend(variables.list[variable].literals.clone().map(|literal| (literal, time)));
            let mut nodes = Vec::from_iter(layer.drain());
            nodes.sort_unstable_by_key(|&(_, node)| node);
            for (rest, from) in nodes {
                set.manager().check()?;
                for (literal, value) in (first..).zip(&values) {
                    let rest = rest.constrain(value)?;
                    if !rest.is_false() {
                        let fresh = layers.nodes + layer.len();
                        layers.edges.push(Edge {
                            from,
                            to: *layer.entry(rest).or_insert(fresh),
                            literal,
                        });
                    }
                }
            }
            layers.nodes += layer.len();
        }
        Ok(layers)
    }

    /// What weighing it costs.
    pub fn size(&self) -> usize {
        self.edges.len() + self.literals.len()
    }

    /// Its weight if its literals have these `weights`, and the derivative by each of them.
    pub fn weigh(&self, weights: &[u64]) -> (u64, Vec<u64>) {
        let (mut above, mut below) = (vec![0; self.nodes], vec![0; self.nodes]);
        (above[0], below[self.nodes - 1]) = (1, 1);
        for &Edge { from, to, literal } in &self.edges {
            above[to] = multiply_add(above[to], above[from], weights[literal]);
        }
        let mut shares = vec![0; weights.len()];
        for &Edge { from, to, literal } in self.edges.iter().rev() {
            below[from] = multiply_add(below[from], below[to], weights[literal]);
            shares[literal] = multiply_add(shares[literal], above[from], below[to]);
        }
        (below[0], shares)
    }
}
