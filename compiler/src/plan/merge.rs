//! Lets one function stand for many that have the same body.
//!
//! Guards on the current state reach a function as its arguments, so the loops of like goals do not
//! differ at all. A few are still kept apart, since each then has a name and a formula to be read.

use super::{Function, Statement};
use crate::source::text::Names;
use rustc_hash::FxHashMap;
use specc_runtime::internal::Extremum;

/// From this many on, functions with one body are merged, and their calls become a loop.
pub const MANY_ALIKE: usize = 8;

/// Redirects the calls of `functions`, in which callees come first. None is removed.
pub fn merge(functions: &mut [Function]) {
    // For each function, the first one that has its body.
    let (mut firsts, mut known) = (Vec::new(), FxHashMap::default());
    let mut counts = vec![0; functions.len()];
    for (index, function) in functions.iter().enumerate() {
        let mut shape = Function { name: String::new(), ..function.clone() };
        edit_each(&mut shape.body, &mut |statement| match statement {
            Statement::Comment(text) => text.clear(),
            Statement::Call { function, .. } => *function = firsts[*function],
            _ => {}
        });
        firsts.push(*known.entry(shape).or_insert(index));
        counts[firsts[index]] += 1;
    }

    let mut names = Names::reserving(&Vec::from_iter(functions.iter().map(|it| &it.name[..])));
    for (function, &count) in functions.iter_mut().zip(&counts) {
        let mut preferred = "stay_waiting";
        edit_each(&mut function.body, &mut |statement| match statement {
            Statement::Start { extremum: Extremum::Least, .. } => preferred = "reach_goal",
            Statement::Call { function, .. } if counts[firsts[*function]] >= MANY_ALIKE => {
                *function = firsts[*function]
            }
            _ => {}
        });
        if count >= MANY_ALIKE {
            (function.name, function.merged_blocks) = (names.fresh(preferred), Some(count));
        }
    }
}

fn edit_each(body: &mut [Statement], edit: &mut impl FnMut(&mut Statement)) {
    for statement in body {
        edit(statement);
        statement.bodies_mut().iter_mut().for_each(|inner| edit_each(inner, edit));
    }
}
