//! What the referee of a race knows of each thread.

use super::Contender;
use super::turns::Runner;
use crate::budget::Budget;
use crate::game::{SAFETY_STAGE, SEARCH_STAGE};
use std::sync::atomic::Ordering::Relaxed;
use std::thread::Thread;
use std::time::Duration;

pub enum Status {
    Waiting,
    Started(Thread),
    /// It ran out of memory that it had to share, and may fit alone.
    GaveWay,
    Ended,
}

pub struct Entrant<'a> {
    pub contender: &'a Contender<'a>,
    pub budget: Budget,
    pub status: Status,
    pub used: Duration,
    /// What it had used when it was last seen narrowing its game.
    narrowed_until: Duration,
}

impl<'a> Entrant<'a> {
    pub fn new(contender: &'a Contender<'a>, budget: Budget) -> Self {
        let (used, narrowed_until) = Default::default();
        Entrant { contender, budget, status: Status::Waiting, used, narrowed_until }
    }

    pub fn is_in_the_race(&self) -> bool {
        matches!(self.status, Status::Waiting | Status::Started(_))
    }

    pub fn charge(&mut self, turn: Duration) {
        self.used += turn;
        if self.is_narrowing() {
            self.narrowed_until = self.used;
        }
    }

    fn is_narrowing(&self) -> bool {
        [SAFETY_STAGE, SEARCH_STAGE].iter().any(|stage| self.budget.counters.is_in(stage))
    }

    pub fn runner(&self) -> Runner {
        Runner {
            distance: self.budget.counters.distance.load(Relaxed),
            inherited: self.budget.counters.inherited.load(Relaxed),
            used: self.used,
            since_narrowing: (!self.is_narrowing()).then(|| self.used - self.narrowed_until),
            is_searching: self.budget.counters.is_in(SEARCH_STAGE),
        }
    }

    pub fn resume(&self) {
        if let Status::Started(thread) = &self.status {
            thread.unpark();
        }
    }
}
