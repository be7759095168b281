//! What a race knows of the thread that runs one configuration.

use super::Configuration;
use super::turns::Progress;
use crate::budget::Budget;
use crate::game::{SAFETY_STAGE, SEARCH_STAGE};
use std::sync::atomic::Ordering::Relaxed;
use std::thread::Thread;
use std::time::Duration;

pub enum Status {
    Waiting,
    Started(Thread),
    /// The worker ran out of memory that it had to share, and may fit alone.
    Evicted,
    Ended,
}

pub struct Worker<'a> {
    pub configuration: &'a Configuration<'a>,
    pub budget: Budget,
    pub status: Status,
    pub used: Duration,
    /// The time used when the worker was last seen restricting its game.
    restricted_until: Duration,
}

impl<'a> Worker<'a> {
    pub fn new(configuration: &'a Configuration<'a>, budget: Budget) -> Self {
        let (used, restricted_until) = Default::default();
        Worker { configuration, budget, status: Status::Waiting, used, restricted_until }
    }

    pub fn is_in_the_race(&self) -> bool {
        matches!(self.status, Status::Waiting | Status::Started(_))
    }

    pub fn charge(&mut self, turn: Duration) {
        self.used += turn;
        if self.is_restricting() {
            self.restricted_until = self.used;
        }
    }

    fn is_restricting(&self) -> bool {
        [SAFETY_STAGE, SEARCH_STAGE].iter().any(|stage| self.budget.counters.is_in(stage))
    }

    pub fn progress(&self) -> Progress {
        Progress {
            cpre_steps: self.budget.counters.cpre_steps.load(Relaxed),
            inherited: self.budget.counters.inherited.load(Relaxed),
            used: self.used,
            since_restricting: (!self.is_restricting()).then(|| self.used - self.restricted_until),
            is_searching: self.budget.counters.is_in(SEARCH_STAGE),
        }
    }

    pub fn resume(&self) {
        if let Status::Started(thread) = &self.status {
            thread.unpark();
        }
    }
}
