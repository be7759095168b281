//! The commands of `--interactiveStrategy` that ask for one bit after another.

use super::console::{Interruption, Reply};
use super::dialogue::{BAD_GOAL, Choice, Dialogue};
use crate::model::Player;
use specc_runtime::internal::{Bdd, BitRange, Time};

impl Dialogue<'_> {
    pub(super) fn show_start(&mut self) -> Reply {
        let state = self.go_to_start()?;
        let line = |(name, bit): (&String, bool)| format!(" - {name}: {}\n", u8::from(bit));
        self.console.say(self.names.iter().zip(state).map(line).collect::<String>())
    }

    pub(super) fn set_position(&mut self) -> Reply {
        self.position = Some(self.ask("Position", self.game.layout.bits(), Time::Now)?);
        Ok(())
    }

    pub(super) fn check_step(&mut self) -> Reply {
        let game = self.game;
        let here = game.point(&self.ask("From", game.layout.bits(), Time::Now)?, Time::Now)?;
        let next = game.point(&self.ask("To", game.layout.bits(), Time::Next)?, Time::Next)?;
        let step = here.and(&next)?;
        let winner = if game.verdict.is_realizable() { "system" } else { "environment" };
        let wins = if here.meets(&self.region)? { "wins" } else { "does not win" };
        let mut text = format!("Result: \n- The {winner} {wins} from the first state.\n");
        for (rule, section) in [(&game.env.trans, "ENV_TRANS"), (&game.sys.trans, "SYS_TRANS")] {
            let keeps = if step.meets(rule)? { "keeps" } else { "breaks" };
            text += &format!("- The step {keeps} [{section}].\n");
        }
        self.console.say(text + &self.goals_of(&step)?)
    }

    pub(super) fn ask_for_move(&mut self) -> Reply {
        let layout = &self.game.layout;
        self.console.say("Guarantee No.: ")?;
        let goal = self.console.number_below(self.game.sys.goals.len())?.ok_or(BAD_GOAL)?;
        let inputs = self.ask("To", layout.bits_of(Player::Environment), Time::Next)?;
        let inputs = self.game.point(&inputs, Time::Next)?;
        let Some((next, step)) = self.advance(&inputs, goal, Choice::Least)? else {
            return self.console.say("    -> Error: The controller has no answer to that here.\n");
        };
        let mut text = String::new();
        for bit in layout.bits_of(Player::System).indices() {
            text += &format!(" - {}' = {}\n", self.names[bit], u8::from(next[bit]));
        }
        self.console.say(text + &self.goals_of(&step)?)
    }

    fn ask(&mut self, heading: &str, bits: BitRange, time: Time) -> Reply<Vec<bool>> {
        self.console.say(format!("{heading}: \n"))?;
        let mut values = Vec::new();
        for bit in bits.indices() {
            let prime = if time == Time::Next { "'" } else { "" };
            self.console.say(format!(" - {}{prime}: ", self.names[bit]))?;
            values.push(self.console.number_below(2)?.map(|value| value == 1));
        }
        values.into_iter().collect::<Option<_>>().ok_or(Interruption::Malformed("a bit is 0 or 1"))
    }

    fn goals_of(&self, step: &Bdd) -> Reply<String> {
        let mut text = String::new();
        for (heading, sets) in [
            ("Lines of [ENV_LIVENESS] that it meets", &self.game.env.goals),
            ("Lines of [SYS_LIVENESS] that it meets", &self.game.sys.goals),
            ("Goals for which the winner may take it", &self.moves),
        ] {
            let mut numbers = Vec::new();
            for (number, set) in sets.iter().enumerate() {
                numbers.extend(step.meets(set)?.then(|| number.to_string()));
            }
            let numbers = if numbers.is_empty() { "none".to_owned() } else { numbers.join(", ") };
            text += &format!("- {heading}: {numbers}\n");
        }
        Ok(text)
    }
}
