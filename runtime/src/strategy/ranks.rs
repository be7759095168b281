//! Solves the game along the arena's tree for one player, and records why each state wins.

use super::{Player, Wanted, is_good};
use crate::Result;
use crate::bdd::Bdd;
use crate::game::{Game, Round};

/// Why the states of a region win in one node of the tree.
pub struct Proof {
    pub node: usize,
    /// For a node that the player wins: the steps that keep the region.
    pub keeping: Option<Bdd>,
    /// Then one for each child. Otherwise by rank: a state belongs to the first whose region has it.
    pub reasons: Vec<(Bdd, Reason)>,
}

pub enum Reason {
    /// The player can force one of these steps.
    Forces(Bdd),
    Child(Proof),
}

/// The steps of a node, and the states that have such a step.
pub struct Stay {
    pub steps: Bdd,
    pub states: Bdd,
}

pub struct Ranks<'a> {
    pub game: &'a Game<'a>,
    pub stays: Vec<Stay>,
    pub region: Bdd,
    /// The states from which the environment forces a dead end come first, by rank.
    pub reasons: Vec<(Bdd, Reason)>,
    wanted: Wanted,
}

impl<'a> Ranks<'a> {
    /// `None` if the player does not win.
    pub fn new(game: &'a Game<'a>, wanted: Wanted) -> Result<Option<Self>> {
        let bits = game.bits();
        let primed = bits.manager.cube(bits.next(bits.all()))?;
        let stays = bits.build(&bits.arena.tree.iter().map(|node| node.stay).collect::<Vec<_>>())?;
        let stays =
            stays.into_iter().map(|steps| Ok(Stay { states: steps.exists(&primed)?, steps })).collect::<Result<_>>()?;
        let mut ranks = Ranks { game, stays, region: game.no_states(), reasons: Vec::new(), wanted };
        let (root, nothing) = (bits.arena.tree.len() - 1, game.no_states());
        let mut reasons = Vec::new();
        if wanted.player == Player::Environment {
            ranks.region = ranks.attract(root, nothing.clone(), &game.states(), &nothing, &mut reasons)?;
        }
        if !ranks.wins(&ranks.region)? || wanted.player == Player::System {
            let (region, proof) = ranks.solve(root, &ranks.region, &game.states(), &nothing)?;
            reasons.push((region.clone(), Reason::Child(proof)));
            ranks.region = region;
        }
        Ok(ranks.wins(&ranks.region)?.then_some(Ranks { reasons, ..ranks }))
    }

    fn wins(&self, region: &Bdd) -> Result<bool> {
        Ok(match self.wanted.player {
            _ if self.wanted.partial => !region.is_false(),
            Player::System => self.game.verdict(region)?.is_realizable(),
            Player::Environment => !self.game.verdict(&region.not())?.is_realizable(),
        })
    }

    /// The steps that win in `node` if the states in `region` do.
    fn steps(&self, node: usize, region: &Bdd, exits: &Bdd) -> Result<Bdd> {
        let Stay { steps, states } = &self.stays[node];
        let next = self.game.next(region)?;
        if steps == states { Ok(next) } else { steps.ite(&next, exits) }
    }

    fn forces(&self, steps: &Bdd) -> Result<Bdd> {
        match self.wanted.player {
            Player::System => self.game.cpre_steps(steps),
            Player::Environment => Ok(self.game.cpre_steps(&steps.not())?.not()),
        }
    }

    fn attract(
        &self,
        node: usize,
        mut region: Bdd,
        open: &Bdd,
        exits: &Bdd,
        reasons: &mut Vec<(Bdd, Reason)>,
    ) -> Result<Bdd> {
        loop {
            let steps = self.steps(node, &region, exits)?;
            let grown = region.or(&open.and(&self.forces(&steps)?)?)?;
            if grown == region {
                return Ok(region);
            }
            reasons.push((grown.clone(), Reason::Forces(steps)));
            region = grown;
        }
    }

    /// The states that win in `node`, given those that are `won`, those that are `open` and the steps that win by leaving.
    fn solve(&self, node: usize, won: &Bdd, open: &Bdd, exits: &Bdd) -> Result<(Bdd, Proof)> {
        if is_good(&self.game.bits().arena.tree[node], self.wanted.player) {
            self.greatest(node, won, open, exits)
        } else {
            self.least(node, won, open, exits)
        }
    }

    fn children(&self, node: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.game.bits().arena.tree[node].children.iter().map(|&child| child as usize)
    }

    fn least(&self, node: usize, won: &Bdd, open: &Bdd, exits: &Bdd) -> Result<(Bdd, Proof)> {
        let mut reasons = Vec::new();
        let mut region = self.attract(node, won.clone(), open, exits, &mut reasons)?;
        let mut round = Round::new(self.children(node).len(), &[&region]);
        for child in self.children(node).cycle() {
            let leaving = self.steps(node, &region, exits)?;
            let (grown, proof) = self.solve(child, &region, &open.and(&self.stays[child].states)?, &leaving)?;
            let mut settles = self.stays[child].steps == self.stays[child].states;
            if grown != region {
                reasons.push((grown.clone(), Reason::Child(proof)));
                region = self.attract(node, grown.clone(), open, exits, &mut reasons)?;
                settles &= region == grown;
            }
            if if settles { round.is_settled(&[&region]) } else { round.is_stable(&[&region]) } {
                break;
            }
        }
        Ok((region, Proof { node, keeping: None, reasons }))
    }

    fn greatest(&self, node: usize, won: &Bdd, open: &Bdd, exits: &Bdd) -> Result<(Bdd, Proof)> {
        let is_root = node == self.stays.len() - 1;
        let mut region = won.or(open)?;
        let mut reasons: Vec<(Bdd, Reason)> = Vec::new();
        // Each child's proof must be for the final region, so any loss starts the count anew.
        for child in self.children(node).map(Some).cycle().chain([None]) {
            while reasons.is_empty() {
                let kept = won.or(&region.and(&self.forces(&self.steps(node, &region, exits)?)?)?)?;
                if std::mem::replace(&mut region, kept) == region {
                    break;
                }
            }
            let is_lost = is_root && !self.wins(&region)?;
            let Some(child) = child.filter(|_| !is_lost && reasons.len() < self.children(node).len()) else { break };
            let staying = &self.stays[child].states;
            let reached = won.or(&region.without(staying)?)?;
            let (kept, proof) =
                self.solve(child, &reached, &region.and(staying)?, &self.steps(node, &region, exits)?)?;
            if kept == region {
                reasons.push((kept, Reason::Child(proof)));
            } else {
                (region, reasons) = (kept, Vec::new());
            }
        }
        let place = |reason: &Reason| {
            self.children(node).position(|child| matches!(reason, Reason::Child(proof) if proof.node == child))
        };
        reasons.sort_by_cached_key(|(_, reason)| place(reason));
        Ok((region.clone(), Proof { node, keeping: Some(self.steps(node, &region, exits)?), reasons }))
    }
}
