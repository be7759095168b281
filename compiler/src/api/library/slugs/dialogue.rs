//! `--interactiveStrategy`: the loop, and the commands that programs send.
//!
//! Those begin with `X`, and their replies with a line break that ends the prompt.

use super::console::{Console, Interruption, Reply};
use crate::api::options::Job;
use crate::controller::Gr1;
use crate::model::Player;
use crate::source::text::visible;
use crate::source::{Diagnostic, Result};
use specc_runtime::internal::{Bdd, BitRange, Time};

pub struct Dialogue<'a> {
    pub(super) game: &'a Gr1,
    pub(super) console: Console<'a>,
    /// One for each bit.
    pub(super) names: Vec<String>,
    /// The states that the winner wins, and its moves for each of its goals.
    pub(super) region: Bdd,
    pub(super) moves: Vec<Bdd>,
    pub(super) position: Option<Vec<bool>>,
    /// The goal that `XMAKETRANS` pursues.
    goal: usize,
    random: fastrand::Rng,
}

/// Which of the best moves to make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Least,
    Random,
}

/// A state as far as it is known: a letter for each bit that something forces, a capital if true.
struct Marks {
    letters: Vec<Option<char>>,
    time: Time,
    /// What is still possible.
    set: Bdd,
}

/// The reason for which nothing is possible.
enum Obstacle {
    Assumptions,
    Guarantees,
    Strategy,
}

impl<'a> Dialogue<'a> {
    pub fn new(game: &'a Gr1, names: Vec<String>, console: Console<'a>) -> Result<Dialogue<'a>> {
        let is_realizable = game.verdict.is_realizable();
        Ok(Dialogue {
            game,
            console,
            names,
            region: game.winners_states()?,
            moves: if is_realizable { game.best_moves()? } else { game.counter_moves()? },
            position: None,
            goal: 0,
            random: fastrand::Rng::with_seed(0),
        })
    }

    pub fn run(mut self, job: &Job) -> Result<()> {
        loop {
            let outcome = match self.answer() {
                Err(Interruption::Malformed(cause)) => {
                    job.warn(|| Ok([Diagnostic::warning(cause)]))?;
                    self.console.say("ERROR\n")
                }
                outcome => outcome,
            };
            match outcome {
                Err(Interruption::End) => return Ok(()),
                Err(Interruption::Failure(failure)) => return Err(failure),
                _ => {}
            }
        }
    }

    fn answer(&mut self) -> Reply {
        self.console.say("> ")?;
        let command = self.console.line()?.to_uppercase();
        let for_programs: fn(&mut Self) -> Reply = match &command[..] {
            "QUIT" | "EXIT" => return Err(Interruption::End),
            "STARTPOS" => return self.show_start(),
            "SETPOS" => return self.set_position(),
            "CHECKTRANS" => return self.check_step(),
            "MOVE" => return self.ask_for_move(),
            "XPRINTINPUTS" => |dialogue| dialogue.list(Player::Environment),
            "XPRINTOUTPUTS" => |dialogue| dialogue.list(Player::System),
            "XGETNOFLIVENESSPROPERTIES" => |dialogue| dialogue.count_goals(),
            "XGETINIT" => Self::begin,
            "XMAKETRANS" => |dialogue| dialogue.step(Choice::Least),
            "XMAKETRANSRANDOM" => |dialogue| dialogue.step(Choice::Random),
            "XCOMPLETEINIT" => Self::complete_start,
            "XSTRATEGYTRANSITION" => Self::complete_step,
            _ => {
                let command = visible(&command);
                return self.console.say(format!("Error: There is no command '{command}'\n"));
            }
        };
        self.console.say("\n")?;
        for_programs(self)
    }

    fn list(&self, player: Player) -> Reply {
        let names = &self.names[self.game.layout.bits_of(player).indices()];
        self.console.say(names.iter().map(|name| format!("{name}\n")).collect::<String>() + "\n")
    }

    fn count_goals(&self) -> Reply {
        self.console.say(format!("{}\n{}\n", self.game.env.goals.len(), self.game.sys.goals.len()))
    }

    /// Moves to the least initial state that the winner wins.
    pub(super) fn go_to_start(&mut self) -> Reply<Vec<bool>> {
        let starts = self.region.and(&self.game.env.init)?.and(&self.game.sys.init)?;
        if starts.is_false() {
            return Err(Interruption::Malformed("the winner has no initial state"));
        }
        self.goal = 0;
        Ok(self.position.insert(self.game.pick(&starts, Time::Now, || false)?).clone())
    }

    fn begin(&mut self) -> Reply {
        let state = self.go_to_start()?;
        self.console.say(format!("{},0\n", digits(&state)))
    }

    /// Answers `inputs` for `goal`, if they are legal. Returns the new position and the step.
    pub(super) fn advance(
        &mut self,
        inputs: &Bdd,
        goal: usize,
        choice: Choice,
    ) -> Reply<Option<(Vec<bool>, Bdd)>> {
        let game = self.game;
        if !game.verdict.is_realizable() {
            return Err(Interruption::Malformed("there is no controller to make a move"));
        }
        let Some(position) = &self.position else {
            return Err(Interruption::Malformed("there is no position yet"));
        };
        let here = game.point(position, Time::Now)?;
        let steps = here.and(inputs)?.and(&game.env.trans)?.and(&self.moves[goal])?;
        if steps.is_false() {
            return Ok(None);
        }
        let wish = || choice == Choice::Random && self.random.bool();
        let next = game.pick(&steps, Time::Next, wish)?;
        let step = here.and(&game.point(&next, Time::Next)?)?;
        self.position = Some(next.clone());
        Ok(Some((next, step)))
    }

    fn step(&mut self, choice: Choice) -> Reply {
        let inputs = self.game.layout.bits_of(Player::Environment);
        let inputs = self.read(inputs, Time::Next, b"01")?.ok_or(BAD_SYMBOL)?;
        let Some((next, step)) = self.advance(&inputs, self.goal, choice)? else {
            return self.console.say("ERROR\n");
        };
        self.goal = self.game.goal_after(self.goal, &step)?;
        self.console.say(format!("{},{}\n", digits(&next), self.goal))
    }

    /// Reads a symbol for each of `bits`, where `.` leaves it open. Gives nothing unless all are
    /// `allowed`.
    fn read(&mut self, bits: BitRange, time: Time, allowed: &[u8]) -> Reply<Option<Bdd>> {
        let (mut values, mut is_sound) = (Vec::new(), true);
        for bit in bits {
            let symbol = self.console.symbol()?;
            is_sound &= allowed.contains(&symbol);
            values.extend((symbol != b'.').then_some((bit, symbol == b'1')));
        }
        Ok(is_sound.then_some(self.game.bits.point(values, time)?))
    }

    fn complete_start(&mut self) -> Reply {
        let game = self.game;
        let forced = self.read(game.layout.bits(), Time::Now, b"01.")?.ok_or(BAD_SYMBOL)?;
        let mut marks = self.marks(&forced, Time::Now);
        let rules = [&game.env.init, &game.sys.init, &self.region];
        let verdict = match self.restrict(&mut marks, rules)? {
            Some(Obstacle::Assumptions) => return self.console.say("FAILASSUMPTIONS\n"),
            Some(Obstacle::Strategy) if !forced.is_true() || game.verdict.is_realizable() => {
                return self.console.say("FORCEDNONWINNING\n");
            }
            // If the environment wins from no initial state, the system cannot start.
            Some(_) => "FAILGUARANTEES\n",
            None => "",
        };
        self.console.say(format!("{verdict}{}\n", self.complete(&mut marks)?))
    }

    fn complete_step(&mut self) -> Reply {
        let (game, all) = (self.game, self.game.layout.bits());
        let (here, forced) =
            (self.read(all, Time::Now, b"01")?, self.read(all, Time::Next, b"01.")?);
        let (assumption, guarantee) = (
            self.console.number_below(game.env.goals.len())?,
            self.console.number_below(game.sys.goals.len())?,
        );
        let (here, forced) = here.zip(forced).ok_or(BAD_SYMBOL)?;
        let (mut assumption, mut guarantee) = assumption.zip(guarantee).ok_or(BAD_GOAL)?;

        let mut marks = self.marks(&here.and(&forced)?, Time::Next);
        let moves = &self.moves[if game.verdict.is_realizable() { guarantee } else { assumption }];
        let reply = match self.restrict(&mut marks, [&game.env.trans, &game.sys.trans, moves])? {
            Some(Obstacle::Assumptions) => return self.console.say("FAILASSUMPTIONS\n"),
            Some(Obstacle::Strategy) => return self.console.say("FORCEDNONWINNING\n"),
            Some(Obstacle::Guarantees) => format!("FAILGUARANTEES\n{}", self.complete(&mut marks)?),
            None => {
                // Suggest a state from which play can go on, if there is one.
                let next = game.bits.cube(all, Time::Next)?;
                let lively = game.env.trans.and_exists(&game.sys.trans, &next)?.swap_pairs()?;
                if marks.set.meets(&lively)? {
                    marks.set = marks.set.and(&lively)?;
                }
                let state = self.complete(&mut marks)?;
                for (goal, side) in [(&mut assumption, &game.env), (&mut guarantee, &game.sys)] {
                    let is_met = marks.set.implies(&side.goals[*goal])?;
                    *goal = (*goal + usize::from(is_met)) % side.goals.len();
                }
                state
            }
        };
        self.console.say(format!("{reply}\n{assumption}\n{guarantee}\n"))
    }

    fn marks(&self, set: &Bdd, time: Time) -> Marks {
        Marks { letters: vec![None; self.names.len()], time, set: set.clone() }
    }

    /// Applies the assumptions, the guarantees and the winner's strategy, until one leaves nothing.
    fn restrict(
        &self,
        marks: &mut Marks,
        [env, sys, strategy]: [&Bdd; 3],
    ) -> Reply<Option<Obstacle>> {
        let mut stages = [
            (env, 'a', Obstacle::Assumptions),
            (sys, 'g', Obstacle::Guarantees),
            (strategy, 's', Obstacle::Strategy),
        ];
        // The environment moves first, and may leave the system without an answer.
        if !self.game.verdict.is_realizable() {
            stages.swap(1, 2);
        }
        for (rule, letter, obstacle) in stages {
            if !marks.set.meets(rule)? {
                return Ok(Some(obstacle));
            }
            marks.set = marks.set.and(rule)?;
            for (bit, mark) in self.game.layout.bits().iter().zip(&mut marks.letters) {
                for (value, letter) in [(false, letter), (true, letter.to_ascii_uppercase())] {
                    if marks.set.implies(&self.game.bits.literal(bit.at(marks.time), value)?)? {
                        mark.get_or_insert(letter);
                    }
                }
            }
        }
        Ok(None)
    }

    /// Picks the least state that is left, and spells it with a digit for each bit that is free.
    fn complete(&self, marks: &mut Marks) -> Reply<String> {
        let state = self.game.pick(&marks.set, marks.time, || false)?;
        marks.set = marks.set.and(&self.game.point(&state, marks.time)?)?;
        let spell = |(digit, letter): (char, &Option<char>)| letter.unwrap_or(digit);
        Ok(digits(&state).chars().zip(&marks.letters).map(spell).collect())
    }
}

const BAD_SYMBOL: Interruption = Interruption::Malformed("a bit has a symbol that it cannot have");
pub(super) const BAD_GOAL: Interruption = Interruption::Malformed("no goal has that number");

fn digits(state: &[bool]) -> String {
    state.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}
