//! The thread on which a reusable solver's managers live. A manager cannot move between threads,
//! and needs a deeper stack than a caller may have.

use crate::arena::Arena;
use crate::budget::Budget;
use crate::portfolio::ReusedManager;
use crate::supervisor::{STACK_BYTES, wait};
use crate::{Error, Options, Result};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

type Task = Box<dyn FnOnce(&ReusedManagers) + Send>;

/// A manager for each game of a family that has been solved.
#[derive(Default)]
pub struct ReusedManagers(RefCell<HashMap<usize, Rc<ReusedManager>>>);

impl ReusedManagers {
    /// The one for the instances of this `game`, which has this `arena`.
    pub fn of(&self, game: usize, arena: &Arena) -> Rc<ReusedManager> {
        self.0.borrow_mut().entry(game).or_insert_with(|| ReusedManager::new(arena).into()).clone()
    }
}

#[derive(Debug, Default)]
pub struct SolverThread {
    /// Absent until the first task, and after one that panicked.
    thread: Option<(Sender<Task>, JoinHandle<()>)>,
}

impl SolverThread {
    /// Runs `task`, which works under `budget`. The observer of `options` hears of it.
    pub fn run<T: Send + 'static>(
        &mut self,
        options: &Options,
        budget: &Budget,
        task: impl FnOnce(&ReusedManagers) -> T + Send + 'static,
    ) -> Result<T> {
        let (answer, answers) = mpsc::channel();
        self.tasks()?.send(Box::new(move |managers| drop(answer.send(task(managers))))).ok();
        Ok(wait(&answers, options, budget).unwrap_or_else(|| {
            std::panic::resume_unwind(self.stop().expect_err("only a panic ends it"))
        }))
    }

    fn tasks(&mut self) -> Result<&Sender<Task>> {
        if let Some((ref tasks, _)) = self.thread {
            return Ok(tasks);
        }
        let (tasks, queue) = mpsc::channel::<Task>();
        let serve = move || {
            let managers = ReusedManagers::default();
            for task in queue {
                task(&managers);
            }
        };
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(serve);
        Ok(&self.thread.insert((tasks, thread.map_err(|_| Error::OutOfMemory)?)).0)
    }

    /// Returns once the managers' memory is free.
    fn stop(&mut self) -> thread::Result<()> {
        let Some((tasks, thread)) = self.thread.take() else { return Ok(()) };
        drop(tasks);
        thread.join()
    }
}

impl Drop for SolverThread {
    fn drop(&mut self) {
        self.stop().ok();
    }
}
