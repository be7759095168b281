//! What the referee of a race knows of each thread.

use super::Contender;
use super::turns::Runner;
use crate::budget::Budget;
use crate::game::{SAFETY_STAGE, SEARCH_STAGE, Seat};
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

/// A contender, or one of its helpers.
pub struct Entrant<'a> {
    pub contender: &'a Contender<'a>,
    /// The place of that contender. Helpers come after all contenders.
    pub team: usize,
    pub seat: Seat,
    pub budget: Budget,
    pub status: Status,
    pub used: Duration,
    /// What it had used when it was last seen narrowing its game.
    narrowed_until: Duration,
}

/// The helpers of the contender at the place `team`, with their own places.
pub fn helpers_of<'e, 'a>(
    entrants: &'e [Entrant<'a>],
    team: usize,
) -> impl Iterator<Item = (usize, &'e Entrant<'a>)> {
    entrants.iter().enumerate().filter(move |(_, own)| own.is_helper() && own.team == team)
}

impl<'a> Entrant<'a> {
    pub fn new(contender: &'a Contender<'a>, team: usize, seat: Seat, budget: Budget) -> Self {
        let (used, narrowed_until) = Default::default();
        Entrant { contender, team, seat, budget, status: Status::Waiting, used, narrowed_until }
    }

    pub fn is_helper(&self) -> bool {
        self.seat.member > 0
    }

    pub fn is_in_the_race(&self) -> bool {
        !self.is_helper() && matches!(self.status, Status::Waiting | Status::Started(_))
    }

    pub fn has_work_to_share(&self) -> bool {
        self.used >= Duration::from_millis(self.contender.tuning.helpers_from)
            && self.seat.team.invite()
    }

    pub fn charge(&mut self, turn: Duration) {
        self.used += turn;
        if self.is_narrowing() {
            self.narrowed_until = self.used;
        }
    }

    fn is_narrowing(&self) -> bool {
        [SAFETY_STAGE, SEARCH_STAGE].iter().any(|stage| self.budget.gauges.is_in(stage))
    }

    pub fn runner(&self) -> Runner {
        Runner {
            distance: self.budget.gauges.distance.load(Relaxed),
            inherited: self.budget.gauges.inherited.load(Relaxed),
            used: self.used,
            since_narrowing: (!self.is_narrowing()).then(|| self.used - self.narrowed_until),
            is_searching: self.budget.gauges.is_in(SEARCH_STAGE),
        }
    }

    pub fn resume(&self) {
        if let Status::Started(thread) = &self.status {
            thread.unpark();
        }
    }
}
