//! Decides whose turn it is, when there are more workers than threads.
//!
//! The worker that computes predecessors fastest gets most of the time, and the others get enough
//! to overtake it. A worker is paused, never restarted, so no work is lost.

use std::time::Duration;

/// The leader's time on one thread, as a multiple of a slow follower's: it then takes about twice
/// as long as alone. Of several threads it keeps one to itself.
const LEADERS_SHARE: u32 = 5;
/// The time of the fastest follower, and of one that is still warming up, as a multiple of another
/// follower's.
const PROMISING_SHARE: u32 = 3;
/// Another worker takes the lead from the first if it is this many times as fast.
const CLEAR_LEAD: f64 = 1.5;
/// A follower seems hopeless once the leader has come this many times as far for each second that
/// it has run. The longer it fails to finish, the less its lead means.
const HOPELESS_GAP: u64 = 16;
/// For this long after its start, and after it has restricted its game, the progress of a
/// worker says little.
const WARM_UP: Duration = Duration::from_millis(400);
/// A hopeless follower gets one part in this many of the leader's time, even if a thread is idle:
/// it would still compete for the processor's cache, and fill the memory.
const HOPELESS_PART: u32 = 6;

/// How far a worker that wants to run has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// The computations of predecessors that it has made.
    pub cpre_steps: u64,
    /// The part of `cpre_steps` that was taken over from another worker.
    pub inherited: u64,
    pub used: Duration,
    /// The time used since the worker restricted its game, or `None` while it is restricting.
    pub since_restricting: Option<Duration>,
    /// Whether it is looking for the reachable states.
    pub is_searching: bool,
}

impl Progress {
    fn is_warming_up(&self) -> bool {
        self.since_restricting.unwrap_or(self.used) < WARM_UP
    }

    /// The worker's own steps per second of solving, damped while it is warming up.
    fn speed(&self) -> f64 {
        let solving = self.since_restricting.unwrap_or(self.used) + WARM_UP;
        self.cpre_steps.saturating_sub(self.inherited) as f64 / solving.as_secs_f64()
    }

    /// Whether the most promising worker stays in the lead. Speeds are rough, since the others
    /// may need more steps.
    fn keeps_lead(&self, other: &Progress) -> bool {
        self.is_warming_up() || other.speed() < CLEAR_LEAD * self.speed()
    }

    /// A worker that searches for reachable states makes no such steps but may win, so it is exempt.
    fn is_far_behind(&self, leader: &Progress) -> bool {
        let has_had_its_chance = !self.is_searching && !self.is_warming_up();
        let gap = HOPELESS_GAP * leader.used.as_secs().max(1);
        has_had_its_chance && leader.cpre_steps / gap > self.cpre_steps
    }
}

/// The index of the one of the `workers` that leads.
fn leader(workers: &[Progress]) -> Option<usize> {
    let (index, fastest) =
        workers.iter().enumerate().rev().max_by(|a, b| a.1.speed().total_cmp(&b.1.speed()))?;
    Some(if workers[0].keeps_lead(fastest) { 0 } else { index })
}

/// The indices of the `workers` that get the next turn on the `threads`.
pub fn choose(workers: &[Progress], threads: usize) -> Vec<usize> {
    let Some(first) = leader(workers) else { return Vec::new() };
    let leader = &workers[first];
    let followers = (0..workers.len()).rev().filter(|&index| index != first);
    let second = followers.max_by(|&a, &b| workers[a].speed().total_cmp(&workers[b].speed()));
    let mut claims = Vec::new();
    for (index, worker) in workers.iter().enumerate() {
        let is_hopeless = worker.is_far_behind(leader);
        if first == index {
            let claim = if threads == 1 { worker.used / LEADERS_SHARE } else { Duration::ZERO };
            claims.push((claim, index));
        } else if !is_hopeless || worker.used * HOPELESS_PART < leader.used {
            // The first worker has already had its time as the leader.
            let is_unproven = index > 0 && (worker.is_searching || worker.is_warming_up());
            let share = if second == Some(index) || is_unproven { PROMISING_SHARE } else { 1 };
            claims.push((worker.used / share, index));
        }
    }
    claims.sort_unstable();
    claims.into_iter().take(threads).map(|(_, index)| index).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The turns that each gets out of 6,000, if it makes its own number of steps in each. One that
    /// covers none is searching.
    fn turns(speeds: [u64; 3], threads: usize) -> [u128; 3] {
        let mut workers = speeds.map(|speed| Progress {
            cpre_steps: 0,
            inherited: 0,
            used: Duration::ZERO,
            since_restricting: (speed > 0).then_some(Duration::ZERO),
            is_searching: speed == 0,
        });
        for _ in 0..6000 {
            for index in choose(&workers, threads) {
                let worker = &mut workers[index];
                worker.cpre_steps += speeds[index];
                worker.used += Duration::from_millis(10);
                worker.since_restricting = worker.since_restricting.and(Some(worker.used));
            }
        }
        workers.map(|worker| (worker.used.as_millis() + 500) / 1000 * 100)
    }

    #[test]
    fn the_leader_gets_most_and_the_hopeless_little() {
        assert_eq!(turns([5, 5, 5], 1), [3300, 2000, 700]);
        assert_eq!(turns([5, 5, 5], 2), [6000, 4500, 1500]);
        assert_eq!(turns([5, 5, 7], 2), [6000, 1500, 4500]);
        assert_eq!(turns([5, 5, 20], 2), [4500, 1500, 6000]);
        assert_eq!(turns([1, 1000, 1], 2), [1000, 6000, 1000]);
    }

    #[test]
    fn a_search_is_never_hopeless() {
        assert_eq!(turns([0, 1000, 1], 2), [5000, 6000, 1000]);
    }
}
