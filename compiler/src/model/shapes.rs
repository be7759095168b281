//! Tells which requirements are alike, such as one line that is repeated for each client.

use super::{Expr, ExprId, Model, RequirementId, Unary};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::mem::discriminant;

/// For each expression, a hash that ignores its variables, its numbers and its negations.
pub struct Shapes<'a> {
    model: &'a Model,
    hashes: Vec<u64>,
}

impl<'a> Shapes<'a> {
    pub fn new(model: &'a Model) -> Shapes<'a> {
        let mut hashes: Vec<u64> = Vec::with_capacity(model.expressions.len());
        for (_, expr) in model.expressions.iter() {
            let shape = |operand: ExprId| hashes[operand.index()];
            let operands: Vec<u64> = expr.operands().map(shape).collect();
            hashes.push(match expr {
                Expr::Unary(Unary::Not, _) => operands[0],
                Expr::Unary(operator, _) | Expr::Bounded(operator, ..) => {
                    FxBuildHasher.hash_one((operator, operands))
                }
                Expr::Binary(operator, ..) => FxBuildHasher.hash_one((operator, operands)),
                _ => FxBuildHasher.hash_one((discriminant(&expr), operands)),
            });
        }
        Shapes { model, hashes }
    }

    pub fn of(&self, requirement: RequirementId) -> u64 {
        self.hashes[self.model[requirement].root.index()]
    }
}
