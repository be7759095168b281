//! What a player aims for in each state, and the one move that it picks for that aim.
//!
//! One BDD for "the move of the state's rank" would pair every test on the state with every target.
//! So the aims stay in a tree, and only its leaves become BDDs.

use super::TieBreak;
use crate::Result;
use crate::arena::{Bit, Lit, Player, Time, Timing};
use crate::bdd::Bdd;
use crate::game::{Bits, Game, Schedule};

/// The steps that a move must force, or for the environment rule out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Target {
    pub steps: Bdd,
    /// Those of them that the system must leave the environment a way to take.
    pub chance: Option<Bdd>,
    /// Steps that the system forces too wherever it can, the most wanted first.
    pub wishes: Vec<Bdd>,
}

/// How to move.
pub enum Moves {
    Into(Target),
    /// As in the first case whose condition holds, or else as in the last.
    Cases(Vec<(Bdd, Moves)>),
    /// The same for these states, where each condition implies the next. There may be millions, so
    /// they are searched by halving.
    Ranked(Bdd, Vec<(Bdd, Moves)>),
    /// As in the first of these that leaves the system a move. All later ones then do too.
    ///
    /// That needs no test of the state's own rank, so ranks that agree on the move cost nothing.
    Earliest(Vec<Moves>),
}

impl Moves {
    pub fn forcing(steps: Bdd) -> Moves {
        Moves::Into(Target { steps, chance: None, wishes: Vec::new() })
    }
}

pub struct Picker<'a> {
    game: &'a Game<'a>,
    player: Player,
    /// The bits in which the player has a choice.
    pub free: Vec<Bit>,
    /// What quantifies their next values.
    pub choice: Bdd,
    /// Joins the system's rule to a set of steps, and drops the latches that depend on its choice.
    legal: Schedule,
    /// If the system is to be steady, that each of its variables keeps its value.
    unchanged: Vec<Bdd>,
}

impl<'a> Picker<'a> {
    pub fn new(game: &'a Game<'a>, player: Player, tie_break: TieBreak) -> Result<Picker<'a>> {
        let (bits, layout) = (game.bits, &game.arena.layout);
        let is_free = |bit: &Bit| game.rules.fixed.binary_search(bit).is_err();
        // A controller sets the fixed bits before its choice, which may read them. A
        // counter-strategy sets none.
        let is_unset = |bit: &Bit| player == Player::Environment || is_free(bit);
        let latches = bits.indices(game.arena.latch_bits().iter().filter(is_unset), Time::Next);
        let parts = if game.arena.timing == Timing::Moore {
            &game.rules.sys
        } else {
            game.rules.free_parts()
        };
        let mut unchanged = Vec::new();
        for field in layout.fields().iter().filter(|_| tie_break == TieBreak::Steady) {
            if layout.bits_of(player).contains(field.bits.start) {
                let keeps = |bit: Bit| Ok(bits.var(bit.now())?.xor(&bits.var(bit.next())?)?.not());
                let keeps = field.bits.iter().map(keeps).collect::<Result<Vec<_>>>()?;
                unchanged.push(bits.manager.all(keeps)?);
            }
        }
        let free: Vec<Bit> = layout.bits_of(player).iter().filter(is_free).collect();
        Ok(Picker {
            choice: bits.manager.cube(bits.indices(free.iter().copied(), Time::Next))?,
            legal: Schedule::new(&bits.manager, parts, &latches)?,
            game,
            player,
            free,
            unchanged,
        })
    }

    /// Takes the bits out of the choice that the system's rule defines, given those before them,
    /// and returns them with their functions. Those serve all targets.
    pub fn set_defined_aside(&mut self) -> Result<Vec<(Bit, Bdd)>> {
        let (bits, mut defined) = (self.game.bits, Vec::new());
        let is_mealy_system =
            self.player == Player::System && self.game.arena.timing == Timing::Mealy;
        if !is_mealy_system || !self.unchanged.is_empty() {
            return Ok(defined);
        }
        let mut spelt = self.game.arena.definitions();
        spelt.retain(|(bit, _)| self.free.binary_search(bit).is_ok());
        let (spelt, values): (Vec<Bit>, Vec<Lit>) = spelt.into_iter().unzip();
        defined.extend(spelt.into_iter().zip(bits.build(&self.game.arena.gates, &values)?));
        self.drop_from_choice(&defined)?;

        let mut legal = self.legal.apply(&bits.manager.constant(true))?;
        for &bit in self.free.iter().rev() {
            let is_set = bits.var(bit.next())?;
            if !legal.for_all(&is_set)?.meets(&self.game.states())? {
                defined.push((bit, legal.least_value(bits.index(bit.next()))?));
            }
            legal = legal.exists(&is_set)?;
        }
        defined.sort_by_key(|&(bit, _)| bit);
        self.drop_from_choice(&defined)?;
        Ok(defined)
    }

    /// `defined` must ascend.
    fn drop_from_choice(&mut self, defined: &[(Bit, Bdd)]) -> Result<()> {
        let (bits, rules) = (self.game.bits, &self.game.rules);
        self.free.retain(|bit| defined.binary_search_by_key(bit, |&(other, _)| other).is_err());
        self.choice = bits.manager.cube(bits.indices(self.free.iter().copied(), Time::Next))?;
        let latches = self.game.arena.latch_bits().iter().filter(|bit| !rules.fixed.contains(bit));
        let dropped = bits.indices(latches.chain(defined.iter().map(|&(bit, _)| bit)), Time::Next);
        self.legal = Schedule::new(&bits.manager, rules.free_parts(), &dropped)?;
        Ok(())
    }

    /// The player's best moves for `target`.
    fn best(&self, target: &Target) -> Result<Bdd> {
        let rules = &self.game.rules;
        self.game.bits.manager.check()?;
        let legal_inputs =
            |moves: Bdd| rules.env.iter().try_fold(moves, |moves, rule| moves.and(rule));
        let timing = self.game.arena.timing;
        if self.player == Player::Environment {
            let answered = match timing {
                Timing::Mealy => rules.answerable(&target.steps)?,
                Timing::Moore => self.legal.apply(&target.steps)?,
            };
            return legal_inputs(answered.not());
        }

        let mut moves = self.forcing(&self.game.bits.manager.constant(true), &target.steps)?;
        if let Some(chance) = &target.chance {
            let mut taking = self.legal.apply(&moves.and(chance)?)?;
            if timing == Timing::Moore {
                taking = moves.without(&rules.for_all_inputs(&taking.not())?)?;
            }
            moves = preferring(&moves, &taking, &self.choice)?;
        }
        for wish in &target.wishes {
            moves = preferring(&moves, &self.forcing(&moves, wish)?, &self.choice)?;
        }
        for unchanged in &self.unchanged {
            moves = preferring(&moves, &moves.and(unchanged)?, &self.choice)?;
        }
        Ok(moves)
    }

    /// The best moves of all states, as one relation.
    pub fn relation(&self, moves: &Moves) -> Result<Bdd> {
        let manager = &self.game.bits.manager;
        match moves {
            Moves::Into(target) => self.best(target),
            Moves::Cases(cases) | Moves::Ranked(_, cases) => {
                let Some(((_, last), earlier)) = cases.split_last() else {
                    return Ok(manager.constant(false));
                };
                let case = |later: Bdd, (condition, moves): &(Bdd, Moves)| {
                    condition.ite(&self.relation(moves)?, &later)
                };
                earlier.iter().try_rfold(self.relation(last)?, case)
            }
            Moves::Earliest(ranks) => {
                let rank = |earlier: Bdd, moves| {
                    earlier.exists(&self.choice)?.ite(&earlier, &self.relation(moves)?)
                };
                ranks.iter().try_fold(manager.constant(false), rank)
            }
        }
    }

    /// Those of the system's `moves` that force one of `steps`.
    fn forcing(&self, moves: &Bdd, steps: &Bdd) -> Result<Bdd> {
        let legal = self.legal.apply(&moves.and(steps)?)?;
        match self.game.arena.timing {
            Timing::Mealy => Ok(legal),
            Timing::Moore => moves.and(&self.game.rules.for_all_inputs(&legal)?),
        }
    }
}

/// The `better` of some `moves` wherever there is one, and all of them elsewhere. `choice`
/// quantifies what tells moves apart.
pub fn preferring(moves: &Bdd, better: &Bdd, choice: &Bdd) -> Result<Bdd> {
    if better == moves || better.is_false() {
        return Ok(moves.clone());
    }
    better.exists(choice)?.ite(better, moves)
}

pub struct Choice {
    pub functions: Vec<Bdd>,
    /// The relation with ever fewer of the variables.
    pub projections: Vec<Bdd>,
}

/// For each of `picked` at `time`, its least value that `relation` allows after those before it.
pub fn choose(bits: &Bits, mut relation: Bdd, picked: &[Bit], time: Time) -> Result<Choice> {
    let (mut functions, mut projections) = (Vec::new(), Vec::new());
    for var in picked.iter().rev().map(|bit| bit.at(time)) {
        functions.push(relation.least_value(bits.index(var))?);
        projections.push(relation.clone());
        relation = relation.exists(&bits.var(var)?)?;
    }
    functions.reverse();
    Ok(Choice { functions, projections })
}

/// That each of `picked` at `time` has the value of its function.
pub fn equations(
    bits: &Bits,
    picked: impl IntoIterator<Item = Bit>,
    functions: &[Bdd],
    time: Time,
) -> Result<Vec<Bdd>> {
    let equation = |(bit, function): (Bit, &Bdd)| Ok(bits.var(bit.at(time))?.xor(function)?.not());
    picked.into_iter().zip(functions).map(equation).collect()
}
