//! Why each state wins, as the plan's loops find it out.
//!
//! The plan computes the system's states. The same run serves either player: where a player must
//! leave a block, each change of the variables is a rank, whether it adds states for the system or
//! takes them away for the environment. Where it may stay, only the children's last calls count,
//! which saw the final values.

use crate::arena::{Extremum, Player};
use crate::bdd::Bdd;
use std::cell::RefCell;

/// One run of a block's function. Values are the system's, one for each node.
pub struct Ranks {
    /// The values at the start.
    pub start: Vec<Bdd>,
    /// The final values.
    pub end: Vec<Bdd>,
    /// If the player must leave the block: the values after each change, and the call that made it
    /// if `cpre` did not.
    pub changes: Vec<(Vec<Bdd>, Option<Call>)>,
    /// If the player may stay: the calls that ended at the final values.
    pub last_calls: Vec<Call>,
}

/// One run of a child's function.
pub struct Call {
    /// The number of earlier calls by the parent. Children take turns, so this gives the child.
    pub number: usize,
    pub ranks: Ranks,
}

/// Hands the ranks of a function that returns to its caller.
pub struct Recorder {
    pub player: Player,
    /// The runs that no caller has taken yet. Those of the roots stay here.
    pub finished: RefCell<Vec<Ranks>>,
}

impl Recorder {
    pub fn new(player: Player) -> Recorder {
        Recorder { player, finished: RefCell::default() }
    }
}

/// The ranks of a function that is running.
pub struct Recording<'a> {
    recorder: &'a Recorder,
    must_leave: bool,
    /// The finished runs that are not this function's to take.
    earlier_runs: usize,
    calls: usize,
    ranks: Ranks,
}

impl<'a> Recording<'a> {
    pub fn new(recorder: &'a Recorder, extremum: Extremum, start: Vec<Bdd>) -> Recording<'a> {
        Recording {
            recorder,
            must_leave: extremum.winner() != recorder.player,
            earlier_runs: recorder.finished.borrow().len(),
            calls: 0,
            ranks: Ranks { end: start.clone(), start, changes: Vec::new(), last_calls: Vec::new() },
        }
    }

    /// Takes the `values` after one application of `cpre` to each, or after one call.
    pub fn record(&mut self, values: &[Bdd]) {
        let call = self.take_call();
        let has_changed = self.ranks.end != values;
        if has_changed {
            self.ranks.end = values.to_vec();
            self.ranks.last_calls.clear();
        }
        if !self.must_leave {
            self.ranks.last_calls.extend(call);
        } else if has_changed {
            self.ranks.changes.push((values.to_vec(), call));
        }
    }

    fn take_call(&mut self) -> Option<Call> {
        let mut finished = self.recorder.finished.borrow_mut();
        assert!(
            finished.len() <= self.earlier_runs + 1,
            "the plan reports each call before it makes the next"
        );
        let ranks = finished.drain(self.earlier_runs..).next()?;
        self.calls += 1;
        Some(Call { number: self.calls - 1, ranks })
    }

    pub fn finish(self) {
        self.recorder.finished.borrow_mut().push(self.ranks);
    }
}
