//! The thread on which a reusable solver's manager lives. A manager cannot move between threads,
//! and needs a deeper stack than a caller may have.

use crate::arena::Arena;
use crate::budget::Budget;
use crate::portfolio::{PROGRESS_INTERVAL, Resident, STACK_BYTES};
use crate::{Cancel, Error, Options, Result};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Instant;

type Task = Box<dyn FnOnce(&Resident) + Send>;

#[derive(Debug)]
pub struct Worker {
    family: &'static Arena,
    /// Absent until the first task, and after one that panicked.
    thread: Option<(Sender<Task>, JoinHandle<()>)>,
}

/// Stops a task that nobody waits for any more, as when an observer has panicked.
struct Waiting(Cancel);

impl Drop for Waiting {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Worker {
    pub fn new(family: &'static Arena) -> Worker {
        Worker { family, thread: None }
    }

    /// Runs `task` within the limits of `options`, and tells their observer of its progress.
    pub fn run<T: Send + 'static>(
        &mut self,
        options: &Options,
        task: impl FnOnce(&Resident, &Budget) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (started, waiting) = (Instant::now(), Waiting(Cancel::new()));
        let budget = Budget::start(options).share(0..1, &waiting.0).remove(0);
        let (counters, (answer, answers)) = (budget.counters.clone(), mpsc::channel());
        let task = move |resident: &Resident| drop(answer.send(task(resident, &budget)));
        self.tasks()?.send(Box::new(task)).ok();
        loop {
            match answers.recv_timeout(PROGRESS_INTERVAL) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {
                    if let Some(observer) = &options.observer {
                        observer(&counters.progress(started));
                    }
                }
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(self.stop().expect_err("only a panic ends it"))
                }
            }
        }
    }

    fn tasks(&mut self) -> Result<&Sender<Task>> {
        if let Some((ref tasks, _)) = self.thread {
            return Ok(tasks);
        }
        let (family, (tasks, queue)) = (self.family, mpsc::channel::<Task>());
        let serve = move || {
            let resident = Resident::new(family);
            for task in queue {
                task(&resident);
            }
        };
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(serve);
        Ok(&self.thread.insert((tasks, thread.map_err(|_| Error::OutOfMemory)?)).0)
    }

    /// Returns once the manager's memory is free.
    fn stop(&mut self) -> thread::Result<()> {
        let Some((tasks, thread)) = self.thread.take() else { return Ok(()) };
        drop(tasks);
        thread.join()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop().ok();
    }
}
