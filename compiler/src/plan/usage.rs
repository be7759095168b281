//! What a function reads and writes, so that its Rust declares no more than it needs.

use super::{Binding, Function, Set, Statement};

pub struct Usage {
    pub is_read: Vec<bool>,
    /// Whether each local is written after it is bound.
    pub is_assigned: Vec<bool>,
    pub needs_guards: bool,
}

impl Function {
    pub fn usage(&self) -> Usage {
        let unused = vec![false; self.locals.len()];
        let mut usage = Usage { is_read: unused.clone(), is_assigned: unused, needs_guards: false };
        for &local in self.results.iter().chain(&self.variables) {
            usage.is_read[local.index()] = true;
        }
        for statement in self.statements() {
            if matches!(
                statement,
                Statement::Assign(..) | Statement::Call { binding: Binding::Assign, .. }
            ) {
                statement
                    .written()
                    .into_iter()
                    .for_each(|local| usage.is_assigned[local.index()] = true);
            }
            usage.needs_guards |= matches!(statement, Statement::Call { .. });
            for set in statement.sets() {
                set.visit(&mut |part| match part {
                    Set::Local(local) => usage.is_read[local.index()] = true,
                    Set::Guard(..) => usage.needs_guards = true,
                    _ => {}
                });
            }
        }
        usage
    }
}
