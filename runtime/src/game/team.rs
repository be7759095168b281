//! Lets copies of one contender share out the goals of the outermost loop, νZ. ⋀ goal(Z).
//!
//! The Z of each member holds all winning states, and so does their meet, which each takes over. A
//! part of the loop is *quiet* if it leaves a Z as it is. Members tell each other so only while
//! they hold the same Z, and only copies may: under other rules or states, other parts are quiet.
//!
//! No member waits for another, which may be paused or out of memory. It solves that one's goal
//! itself, once no other is left.

use super::{Bits, Conjuncts, Game};
use crate::Result;
use crate::arena::{Bit, Diagram, Edge};
use crate::bdd::Bdd;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// The part of a loop that takes its own steps. The others are its goals.
const OWN_STEPS: usize = 0;
/// With fewer goals left to solve, the contender is done before a helper has solved one.
const FEWEST_OPEN_GOALS: usize = 3;

/// A contender, which is member 0, and its helpers.
#[derive(Default)]
pub struct Team {
    /// Whether the contender is to leave a snapshot of its game for helpers.
    is_wanted: AtomicBool,
    snapshot: OnceLock<Snapshot>,
    board: Mutex<Board>,
}

/// What a helper needs to play the same game.
struct Snapshot {
    order: Vec<Bit>,
    diagram: Diagram,
    states: Edge,
    /// Those from which the rules must be right.
    care: Edge,
    pruned_inputs: Edge,
}

#[derive(Default)]
struct Board {
    /// The latest Z of each member that has told one, the newest last.
    bounds: Vec<Arc<Bound>>,
    /// The parts that are quiet at their meet.
    quiet: Vec<bool>,
    /// The members that are solving a goal, each with its part.
    claims: Vec<(usize, usize)>,
    latest_goal: usize,
}

struct Bound {
    member: usize,
    /// The number of bounds that have been told, with this one.
    version: u64,
    diagram: Diagram,
    root: Edge,
}

impl Board {
    fn version(&self) -> u64 {
        self.bounds.last().map_or(0, |bound| bound.version)
    }
}

impl Team {
    /// Asks the contender for a snapshot of its game, and says whether a helper can start from one.
    pub(crate) fn invite(&self) -> bool {
        self.is_wanted.store(true, Relaxed);
        self.snapshot.get().is_some()
    }

    /// The order of the bits in that snapshot.
    pub(crate) fn order(&self) -> Option<&[Bit]> {
        self.snapshot.get().map(|snapshot| &snapshot.order[..])
    }

    /// Never held during a BDD operation, in which a member may be paused.
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A place in a team.
#[derive(Clone)]
pub struct Seat {
    pub team: Arc<Team>,
    pub member: usize,
}

/// What one member knows of the loop.
pub struct Member {
    seat: Seat,
    /// Its Z at the start of the part that is running, if the loop has begun.
    z: Option<Bdd>,
    /// Whether that lacks states that the bounds on the board hold.
    has_news: bool,
    /// The version of the board that it has taken over.
    seen: u64,
    /// The parts that are quiet at its Z.
    quiet: Vec<bool>,
    part: usize,
    has_solved_a_goal: bool,
}

impl Member {
    fn new(seat: Seat) -> Member {
        Member {
            seat,
            z: None,
            has_news: false,
            seen: 0,
            quiet: Vec::new(),
            part: OWN_STEPS,
            has_solved_a_goal: false,
        }
    }

    /// Tells the others of `z`, and takes from it the states that they have lost. Says whether
    /// there were any.
    pub fn exchange(&mut self, bits: &Bits, z: &mut Bdd, parts: usize) -> Result<bool> {
        self.quiet.resize(parts, false);
        if self.seat.team.snapshot.get().is_some() {
            self.tell(bits, z)?;
        }
        let (own, bounds) = (z.clone(), self.seat.team.board().bounds.clone());
        for bound in bounds {
            if bound.version > self.seen && bound.member != self.seat.member {
                *z = z.and(&bits.import(&bound.diagram, bound.root)?)?;
            }
            self.seen = self.seen.max(bound.version);
        }
        if *z != own {
            self.quiet.fill(false);
        }
        self.z = Some(z.clone());
        Ok(*z != own)
    }

    fn tell(&mut self, bits: &Bits, z: &Bdd) -> Result<()> {
        if std::mem::take(&mut self.has_news) {
            let (diagram, roots) = bits.export(std::slice::from_ref(z))?;
            let (member, mut board) = (self.seat.member, self.seat.team.board());
            let version = board.version() + 1;
            board.bounds.retain(|bound| bound.member != member);
            board.bounds.push(Arc::new(Bound { member, version, diagram, root: roots[0] }));
            board.quiet.fill(false);
        }
        Ok(())
    }

    /// The part to run next: the own steps if they are due, and else the goals in a round.
    pub fn claim(&mut self, are_own_steps_due: bool) -> usize {
        let mut board = self.seat.team.board();
        board.quiet.resize(self.quiet.len(), false);
        if !self.has_news && self.seen == board.version() {
            for (own, told) in self.quiet.iter_mut().zip(&mut board.quiet) {
                (*own, *told) = (*own || *told, *own || *told);
            }
        }

        board.claims.retain(|&(member, _)| member != self.seat.member);
        let (latest, parts) = (board.latest_goal, self.quiet.len());
        let mut open = (latest + 1..parts).chain(1..=latest).filter(|&goal| !self.quiet[goal]);
        let free = open.clone().find(|&goal| board.claims.iter().all(|&(_, part)| part != goal));
        self.part = if !self.quiet[OWN_STEPS] && (are_own_steps_due || free.is_none()) {
            OWN_STEPS
        } else {
            free.or(open.next()).unwrap_or(OWN_STEPS)
        };
        if self.part != OWN_STEPS {
            board.latest_goal = self.part;
            board.claims.push((self.seat.member, self.part));
        }
        self.part
    }

    /// Notes how its part has ended, and says whether all parts are quiet now.
    pub fn report(&mut self, has_changed: bool, is_idempotent: bool) -> bool {
        if has_changed {
            self.has_news = true;
            self.quiet.fill(false);
        }
        self.has_solved_a_goal |= self.part != OWN_STEPS;
        self.quiet[self.part] = !has_changed || is_idempotent;
        self.quiet.iter().all(|&is_quiet| is_quiet)
    }

    /// One that has yet to solve a goal may be a leader by mistake, whose helpers would take the
    /// thread of the contender that wins.
    fn has_goals_to_share(&self) -> bool {
        let open = self.quiet.iter().skip(OWN_STEPS + 1).filter(|&&is_quiet| !is_quiet);
        self.has_solved_a_goal && open.count() >= FEWEST_OPEN_GOALS
    }
}

impl<'a> Game<'a> {
    /// The game, with a `seat` in a team for the one plan that is to run on it. A helper gives up
    /// its states and rules for those of the snapshot.
    pub(crate) fn seated(self, seat: &Seat, conjuncts: &Conjuncts) -> Result<Game<'a>> {
        let game = match seat.team.snapshot.get() {
            None => self,
            Some(Snapshot { diagram, states, care, pruned_inputs, .. }) => {
                let import = |root: &Edge| self.bits.import(diagram, *root);
                let (states, care) = (import(states)?, import(care)?);
                let pruned_inputs = import(pruned_inputs)?;
                if care == self.rules.care && pruned_inputs == self.rules.pruned_inputs {
                    Game { states, ..self }
                } else {
                    Game { states, ..self.within(care, pruned_inputs, conjuncts)? }
                }
            }
        };
        Ok(Game { member: Some(Rc::new(RefCell::new(Member::new(seat.clone())))), ..game })
    }

    /// Leaves a snapshot for helpers, if one is wanted and the loop has goals to share.
    pub(super) fn answer_invitation(&self) -> Result<()> {
        let Some(member) = &self.member else { return Ok(()) };
        let mut member = member.borrow_mut();
        let team = member.seat.team.clone();
        let is_due = team.is_wanted.load(Relaxed)
            && team.snapshot.get().is_none()
            && member.has_goals_to_share();
        let Some(z) = member.z.clone().filter(|_| is_due) else { return Ok(()) };
        member.tell(self.bits, &z)?;
        let sets = [self.states(), self.rules.care.clone(), self.rules.pruned_inputs.clone()];
        let (diagram, roots) = self.bits.export(&sets)?;
        let (order, [states, care, pruned_inputs]) =
            (self.bits.current_order(), [0, 1, 2].map(|place| roots[place]));
        team.snapshot.set(Snapshot { order, diagram, states, care, pruned_inputs }).ok();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arena::Time;
    use crate::budget::Budget;
    use fastrand::Rng;

    const BITS: usize = 4;
    const STATES: usize = 1 << BITS;
    const PARTS: usize = 5;

    /// A set of states, with one bit for each.
    type States = u16;
    /// Pairs of states: once the first is lost, a run of the part loses the second too.
    type Part = Vec<(usize, usize)>;

    fn apply(part: &Part, z: States) -> States {
        let lost = part.iter().filter(|&&(cause, _)| z >> cause & 1 == 0);
        lost.fold(z, |z, &(_, effect)| z & !(1 << effect))
    }

    /// A member with its own manager, which exchanges, claims and reports in separate moves.
    struct Player<'a> {
        member: Member,
        bits: &'a Bits,
        z: States,
        has_exchanged: bool,
        running: Option<usize>,
    }

    impl Player<'_> {
        fn state(&self, state: usize) -> Bdd {
            let values = (0..BITS).map(|place| (Bit::new(place), state >> place & 1 == 1));
            self.bits.point(values, Time::Now).unwrap()
        }

        /// Says whether its loop has ended.
        fn advance(&mut self, parts: &[Part], random: &mut Rng) -> bool {
            if let Some(part) = self.running.take() {
                let before = self.z;
                self.z = apply(&parts[part], before);
                let is_idempotent = apply(&parts[part], self.z) == self.z && random.bool();
                return self.member.report(self.z != before, is_idempotent);
            }
            if std::mem::take(&mut self.has_exchanged) {
                self.running = Some(self.member.claim(random.bool()));
                return false;
            }
            let own = (0..STATES).filter(|state| self.z >> state & 1 == 1);
            let none = self.bits.manager.constant(false);
            let mut z = own.fold(none, |z, state| z.or(&self.state(state)).unwrap());
            self.member.exchange(self.bits, &mut z, PARTS).unwrap();
            let kept = (0..STATES).filter(|&state| !z.and(&self.state(state)).unwrap().is_false());
            self.z = kept.map(|state| 1 << state).sum();
            self.has_exchanged = true;
            false
        }
    }

    /// A team whose members tell each other their bounds from the start.
    fn team(bits: &Bits) -> Arc<Team> {
        let (diagram, roots) = bits.export(&[bits.manager.constant(true)]).unwrap();
        let (states, care, pruned_inputs) = (roots[0], roots[0], roots[0]);
        let snapshot = Snapshot { order: Vec::new(), diagram, states, care, pruned_inputs };
        Arc::new(Team { snapshot: snapshot.into(), ..Team::default() })
    }

    #[test]
    fn members_find_the_fixpoint_however_their_moves_interleave() {
        let order: Vec<Bit> = (0..BITS).map(Bit::new).collect();
        let managers = [(); 3].map(|()| Bits::new(&order, &Budget::default()).unwrap());
        for seed in 0..2000 {
            let random = &mut Rng::with_seed(seed);
            let mut pair = |_| (random.usize(..STATES), random.usize(..STATES));
            let parts: Vec<Part> = (0..PARTS).map(|_| (0..5).map(&mut pair).collect()).collect();
            let start: States = !0b111;
            let fixpoint =
                parts.iter().cycle().take(PARTS * STATES).fold(start, |z, part| apply(part, z));

            let team = team(&managers[0]);
            let mut players = [0, 1, 2].map(|member| Player {
                member: Member::new(Seat { team: team.clone(), member }),
                bits: &managers[member],
                z: start,
                has_exchanged: false,
                running: None,
            });
            // From some move on, one of them is paused for good.
            let paused_from = random.usize(..200);
            let winner = (0..10_000).find_map(|moves| {
                let player = &mut players[random.usize(usize::from(moves >= paused_from)..3)];
                player.advance(&parts, random).then_some(player.z)
            });
            assert_eq!(winner, Some(fixpoint), "seed {seed}");
        }
    }

    #[test]
    fn members_solve_each_goal_once_if_nothing_changes() {
        let bits = Bits::new(&[Bit::new(0)], &Budget::default()).unwrap();
        let (team, mut z) = (team(&bits), bits.manager.constant(true));
        let mut members = [0, 1].map(|member| Member::new(Seat { team: team.clone(), member }));
        let mut claimed = Vec::new();
        for _ in 0..2 {
            for member in &mut members {
                member.exchange(&bits, &mut z, PARTS).unwrap();
                claimed.push(member.claim(false));
            }
            members.iter_mut().for_each(|member| assert!(!member.report(false, true)));
        }
        assert_eq!(claimed, [1, 2, 3, 4]);
    }
}
