//! A GR(1) game with one relation for each goal, which is how slugs hands out its strategies.
//!
//! The solver says who wins. Within the system's states, this ranks the steps towards each goal as
//! Bloem et al. (2012) do, with goals on steps rather than states.

use crate::circuit::Encoding;
use crate::model::{Player, Role};
use crate::plan::Solver;
use specc_runtime::internal::{Bdd, BitRange, Bits, Budget, Layout, Lit, Scope, Time};
use specc_runtime::{Options, Result, Verdict};

/// What the system does where it could either force its way on, or wait for the environment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Bias {
    #[default]
    None,
    /// The system never waits if it can force progress.
    Action,
}

/// What one player owes.
pub struct Side {
    pub init: Bdd,
    pub trans: Bdd,
    /// At least one.
    pub goals: Vec<Bdd>,
}

pub struct Gr1 {
    pub bits: Bits,
    pub layout: Layout,
    pub env: Side,
    pub sys: Side,
    pub verdict: Verdict,
    /// The states that the system wins, reachable or not.
    pub winning: Bdd,
    /// Bits that hold the number of a goal. Like `marker`, nothing here reads them.
    pub counter: BitRange,
    /// One more bit, for formats that mark some steps.
    pub marker: BitRange,
    in_range: Bdd,
    next_inputs: Bdd,
    next_outputs: Bdd,
    bias: Bias,
}

impl Gr1 {
    /// The specification must be Mealy, and have no SPEC section and no past operator.
    pub fn new(
        encoding: &Encoding,
        solver: &Solver,
        bias: Bias,
        options: &Options,
        budget: &Budget,
    ) -> crate::source::Result<Gr1> {
        let (arena, layout) = (&solver.table.arena, encoding.layout.clone());
        assert!(arena.latches.is_empty(), "a state is all that there is to remember");
        let solved = solver.with_portfolio(|games| games.solve(Scope::All, options, budget))?;
        let goals = |player| {
            let lines = encoding.model.requirements_of(player, &[Role::Liveness]);
            let goals: Vec<Lit> = lines.into_iter().map(|it| encoding.predicate(it)).collect();
            if goals.is_empty() { vec![Lit::TRUE] } else { goals }
        };

        // As in slugs, the counter is wide enough for the number of goals itself.
        let counter = layout.bits().followed_by(goals(Player::System).len().ilog2() as usize + 1);
        let marker = counter.followed_by(1);
        let order: Vec<_> = counter.to(marker).iter().chain(solved.order.clone()).collect();
        let bits = Bits::new(&order, budget)?;
        let side = |player, init, trans| -> Result<Side> {
            Ok(Side {
                init: bits.conjoin(&arena.gates, init)?,
                trans: bits.conjoin(&arena.gates, trans)?,
                goals: bits.build(encoding.circuit.gates(), &goals(player))?,
            })
        };
        Ok(Gr1 {
            env: side(Player::Environment, &arena.env_init, &arena.env_trans)?,
            sys: side(Player::System, &arena.sys_init, &arena.sys_trans)?,
            verdict: solved.verdict,
            winning: solved.winning.expect("all states are solved").states(&bits)?,
            in_range: bits.conjoin(&arena.gates, &arena.in_range)?,
            next_inputs: bits.cube(layout.bits_of(Player::Environment), Time::Next)?,
            next_outputs: bits.cube(layout.bits_of(Player::System), Time::Next)?,
            bits,
            layout,
            counter,
            marker,
            bias,
        })
    }

    /// The states that the winner of the game wins.
    pub fn winners_states(&self) -> Result<Bdd> {
        if self.verdict.is_realizable() {
            Ok(self.winning.clone())
        } else {
            self.in_range.without(&self.winning)
        }
    }

    /// The goal to pursue after `step`: the first from `goal` on that it does not meet.
    pub fn goal_after(&self, goal: usize, step: &Bdd) -> Result<usize> {
        let goals = &self.sys.goals;
        for next in (goal..goals.len()).chain(0..goal) {
            if !step.implies(&goals[next])? {
                return Ok(next);
            }
        }
        Ok(goal)
    }

    /// For each of the system's goals, its best answers. These cover every input that has a legal
    /// answer into a winning state, whether or not the assumptions allow that input.
    pub fn best_moves(&self) -> Result<Vec<Bdd>> {
        let best = |goal| {
            let (mut moves, mut answered) = (self.nothing(), self.nothing());
            self.rank(goal, |steps| {
                let legal = self.sys.trans.and(steps)?;
                moves = moves.or(&legal.without(&answered)?)?;
                answered = answered.or(&legal.exists(&self.next_outputs)?)?;
                Ok(())
            })?;
            Ok(moves)
        };
        self.sys.goals.iter().map(best).collect()
    }

    /// For each of the system's goals, all answers that are no worse than the state's rank.
    pub fn good_moves(&self) -> Result<Vec<Bdd>> {
        let good = |goal| {
            let (mut moves, mut ranked) = (self.nothing(), self.nothing());
            self.rank(goal, |steps| {
                moves = moves.or(&self.sys.trans.and(&steps.without(&ranked)?)?)?;
                ranked = self.forcing(&moves)?;
                Ok(())
            })?;
            Ok(moves)
        };
        self.sys.goals.iter().map(good).collect()
    }

    /// Calls `visit` with the steps of each rank towards `goal`, the best first.
    fn rank(&self, goal: &Bdd, mut visit: impl FnMut(&Bdd) -> Result<()>) -> Result<()> {
        let arrival = goal.and(&self.winning.swap_pairs()?)?;
        let progress = |closer: &Bdd| arrival.or(&closer.swap_pairs()?);
        let forcing = |steps: &Bdd| self.winning.and(&self.forcing(steps)?);
        self.nothing().fixpoint(|closer| {
            let mut ranked = closer.clone();
            if self.bias == Bias::Action {
                ranked = ranked.fixpoint(|closer| {
                    visit(&progress(closer)?)?;
                    closer.or(&forcing(&progress(closer)?)?)
                })?;
            }
            let progress = progress(&ranked)?;
            for assumption in &self.env.goals {
                let steps =
                    |staying: &Bdd| progress.or(&staying.swap_pairs()?.without(assumption)?);
                let waiting = self.winning.clone().fixpoint(|staying| forcing(&steps(staying)?))?;
                visit(&steps(&waiting)?)?;
                ranked = ranked.or(&waiting)?;
            }
            Ok(ranked)
        })?;
        Ok(())
    }

    /// For each of the environment's goals, the inputs by which it wins while it pursues that goal.
    pub fn counter_moves(&self) -> Result<Vec<Bdd>> {
        let mut moves = vec![self.nothing(); self.env.goals.len()];
        self.nothing().fixpoint(|lower| {
            let mut won = lower.clone();
            for starved in &self.sys.goals {
                // Only the moves of the last sweep, which stay within the states, are kept.
                let (avoiding, before) = (starved.not().or(&lower.swap_pairs()?)?, moves.clone());
                won = won.or(&self.in_range.without(&self.winning)?.fixpoint(|staying| {
                    moves.clone_from(&before);
                    let (steps, mut staying) =
                        (avoiding.and(&staying.swap_pairs()?)?, staying.clone());
                    for (goal, moves) in self.env.goals.iter().zip(&mut moves) {
                        staying = staying.and(&self.attract(goal, &steps, moves)?)?;
                    }
                    Ok(staying)
                })?)?;
            }
            Ok(won)
        })?;
        Ok(moves)
    }

    /// The states from which the environment can force `goal` by `steps`. Those that have no
    /// `moves` yet get them.
    fn attract(&self, goal: &Bdd, steps: &Bdd, moves: &mut Bdd) -> Result<Bdd> {
        self.nothing().fixpoint(|closer| {
            let escapes = steps.and(&goal.or(&closer.swap_pairs()?)?)?.not();
            let answered = self.sys.trans.and_exists(&escapes, &self.next_outputs)?;
            let inputs = self.env.trans.without(&answered)?;
            *moves = moves.or(&inputs.without(&moves.exists(&self.next_inputs)?)?)?;
            inputs.exists(&self.next_inputs)
        })
    }

    /// The states from which the system can force one of `steps`.
    fn forcing(&self, steps: &Bdd) -> Result<Bdd> {
        let answered = self.sys.trans.and_exists(steps, &self.next_outputs)?;
        Ok(self.env.trans.and_exists(&answered.not(), &self.next_inputs)?.not())
    }

    fn nothing(&self) -> Bdd {
        self.bits.manager.constant(false)
    }

    /// That the first bits have these `values` in one state of a step.
    pub fn point(&self, values: &[bool], time: Time) -> Result<Bdd> {
        self.bits.point(self.layout.bits().iter().zip(values.iter().copied()), time)
    }

    /// Values of the variables at `time` that the nonempty `set` allows. Each bit in turn follows
    /// the `hint` if it can.
    pub fn pick(&self, set: &Bdd, time: Time, mut hint: impl FnMut() -> bool) -> Result<Vec<bool>> {
        let (mut set, mut values) = (set.clone(), Vec::new());
        for bit in self.layout.bits() {
            let preferred = hint();
            let value = set.meets(&self.bits.literal(bit.at(time), preferred)?)? == preferred;
            set = set.constrain(&self.bits.literal(bit.at(time), value)?)?;
            values.push(value);
        }
        Ok(values)
    }
}
