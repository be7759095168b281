//! One short play of a winning strategy, against an opponent that looks one step ahead.

use super::best_response::{BestResponse, LONGEST_PLAY, best_response};
use super::{Explainer, sorted};
use crate::analysis::checker::Lasso;
use crate::analysis::play::{MoveValidator, Turn, breaking_step};
use crate::circuit::State;
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use crate::source::graph::IndexSet;
use specc_runtime::Init;
use specc_runtime::internal::{Strategy, StrategyRequest};

/// The most moves that the loser considers in a step. Beyond five bits, they are a sample.
const CANDIDATES: usize = 32;

pub enum Ending {
    /// The loser has no move in the last step, which holds only the inputs or nothing.
    DeadEnd,
    /// The last step is followed by this one.
    Loop(usize),
    /// The play is too long to follow.
    Cut,
}

pub struct Witness {
    pub loser: Player,
    pub states: Vec<State>,
    pub ending: Ending,
    /// The loser's requirements that leave it no move, or that the loop breaks.
    pub broken: Vec<RequirementId>,
    /// For each of those, the step that breaks it, if a play that loops has one.
    pub breaking_steps: Vec<Option<usize>>,
    /// The first step in which the loser goes on only by breaking a rule that this play leaves out.
    pub strays_at: Option<usize>,
}

impl Explainer<'_> {
    /// A play under the `rules` among these requirements, by a strategy that wins the game of
    /// `requirements`, if there is one.
    pub(super) fn witness(
        &self,
        requirements: &[RequirementId],
        rules: &[RequirementId],
        request: StrategyRequest,
    ) -> Result<Option<Witness>> {
        let strategy =
            self.engine.strategy(self.encoding, &sorted(requirements), request, self.budget)?;
        let Some(strategy) = strategy else { return Ok(None) };
        let validator_for = |rules: &[RequirementId]| {
            MoveValidator::against(&strategy, self.encoding, rules, self.init, self.budget)
        };
        let (validator, full_validator) =
            (validator_for(rules)?, validator_for(&self.encoding.model.requirements())?);
        let loser = strategy.player.opponent();
        let opponent = Opponent {
            validator: &validator,
            full_validator: &full_validator,
            strategy: &strategy,
        };

        let response = match loser {
            Player::System => best_response(self.encoding, &strategy, rules, self.budget)?,
            Player::Environment => None,
        };
        let (mut states, mut ending) = match response {
            Some(BestResponse { states, repeats_from }) => {
                (states, repeats_from.map_or(Ending::DeadEnd, Ending::Loop))
            }
            None => opponent.play(self.init)?,
        };

        // Find where the loser breaks the other rules. It has no choice in the first few states.
        let is_given = loser == Player::System && self.init == Init::Robotics;
        let given = strategy.approach.len().max(usize::from(is_given));
        let mut strays_at = None;
        for step in given..states.len() + usize::from(matches!(ending, Ending::Loop(_))) {
            let previous = step.checked_sub(1).map(|before| &states[before][..]);
            let turn = Turn { player: loser, previous, inputs: &opponent.opening(previous) };
            if full_validator.moves(turn)?.is_false() {
                strays_at = Some(step);
                break;
            }
        }

        // Judge the ending by the requirements themselves.
        let (mut broken, mut breaking_steps) = (Vec::new(), Vec::new());
        if let Ending::DeadEnd = ending {
            let previous = states.last().map(|state| &state[..]);
            let opening = opponent.opening(previous);
            let turn = Turn { player: loser, previous, inputs: &opening };
            let known =
                if strategy.responds_to_outputs() { 0 } else { validator.earlier_bits(turn).len() };
            broken = validator.conflict(turn, None)?;
            states.push(opening[..known].to_vec());
        }
        if let Ending::Loop(repeats_from) = &mut ending {
            let lasso = Lasso { states: &states, repeats_from: *repeats_from };
            broken = self.encoding.model.requirements_of(loser, &Role::OBJECTIVE);
            broken.retain(|&requirement| {
                requirements.contains(&requirement) && !lasso.satisfies(self.encoding, requirement)
            });
            breaking_steps
                .extend(broken.iter().map(|&line| breaking_step(self.encoding, &lasso, line)));
            // Unroll the loop, so that the play shows those steps.
            let last = breaking_steps.iter().flatten().filter(|&&step| step < LONGEST_PLAY).max();
            while last.is_some_and(|&last| states.len() <= last) {
                states.push(states[*repeats_from].clone());
                *repeats_from += 1;
            }
        }
        breaking_steps.resize(broken.len(), None);
        Ok(Some(Witness { loser, states, ending, broken, breaking_steps, strays_at }))
    }
}

/// Plays the loser's side against `strategy`, looking one step ahead.
struct Opponent<'a> {
    validator: &'a MoveValidator<'a>,
    /// Checks the requirements outside a core too, since breaking them needlessly would puzzle a
    /// reader.
    full_validator: &'a MoveValidator<'a>,
    strategy: &'a Strategy,
}

impl Opponent<'_> {
    /// Plays until the loser is stuck or a state repeats.
    fn play(&self, init: Init) -> Result<(Vec<State>, Ending)> {
        // Begin with the states in which the loser has no choice.
        let (strategy, player) = (self.strategy, self.strategy.player.opponent());
        let mut lead: Vec<State> =
            strategy.approach.iter().map(|state| strategy.fresh(state)).collect();
        let mut states = IndexSet::from_iter(lead.pop());
        if player == Player::System && init == Init::Robotics {
            states.insert(strategy.first(&[]));
        }
        let ending = loop {
            let previous = states.last().map(|state| &state[..]);
            let turn = Turn { player, previous, inputs: &self.opening(previous) };
            let Some(reply) = self.best_reply(turn, &states)? else { break Ending::DeadEnd };
            match states.insert_full(reply) {
                (step, false) => break Ending::Loop(lead.len() + step),
                (LONGEST_PLAY, true) => break Ending::Cut,
                _ => {}
            }
        };
        lead.extend(states);
        Ok((lead, ending))
    }

    /// A state with the inputs that the winner picks, if it is the environment.
    fn opening(&self, previous: Option<&[bool]>) -> State {
        self.completed(previous, &[])
    }

    fn completed(&self, previous: Option<&[bool]>, reply: &[bool]) -> State {
        previous.map_or_else(
            || self.strategy.first(reply),
            |previous| self.strategy.after(previous, reply),
        )
    }

    /// The state after the loser's move. It avoids a dead end in the next step, and otherwise
    /// closes a loop if it can.
    fn best_reply(&self, turn: Turn, seen: &IndexSet<State>) -> Result<Option<State>> {
        let validator = if self.full_validator.moves(turn)?.is_false() {
            self.validator
        } else {
            self.full_validator
        };
        let moves = validator.moves(turn)?;
        let unchanged = validator.pick(turn, &moves, |bit| {
            turn.previous.is_some_and(|previous| previous[bit.index()])
        })?;
        let mut weighed = Vec::new();
        for reply in unchanged.into_iter().chain(validator.list(turn, &moves, CANDIDATES)?) {
            let state = self.completed(turn.previous, &reply);
            let next = Turn {
                player: turn.player,
                previous: Some(&state),
                inputs: &self.opening(Some(&state)),
            };
            weighed.push(((self.validator.moves(next)?.is_false(), !seen.contains(&state)), state));
        }
        Ok(weighed.into_iter().min_by_key(|&(weight, _)| weight).map(|(_, state)| state))
    }
}
