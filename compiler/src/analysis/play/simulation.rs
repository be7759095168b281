//! A play between a user and the winner's strategy.

use super::{BadPrefixMonitor, MoveValidator, Turn, table};
use crate::circuit::{Encoding, Meaning, Signal, State};
use crate::model::{Domain, Player, RequirementId, Type};
use crate::objective::letters::Predicate;
use crate::source::text::{nearest, quote};
use crate::source::{Diagnostic, Result, Severity};
use specc_runtime::Init;
use specc_runtime::internal::{Bdd, Bit, Block, Extremum, Strategy};
use std::cmp::Reverse;

/// The steps that fit beside the names in 80 columns.
const RECENT_STEPS: usize = 8;
/// The marked requirements that fit on a screen below the table.
const MARKS: usize = 8;
/// The random moves that are tried before one into a dead end is accepted. Each is cheap, and this
/// many seldom miss a safe move that is one in fifty.
const ATTEMPTS: usize = 256;

pub struct Simulation<'a> {
    pub encoding: &'a Encoding,
    pub validator: MoveValidator<'a>,
    pub strategy: &'a Strategy,
    /// The blocks of the product, and the system's goal in each.
    pub blocks: &'a [Block],
    pub aims: &'a [Option<Predicate>],
    /// One for each of the user's SPEC requirements.
    pub monitors: Vec<BadPrefixMonitor>,
    pub init: Init,
    pub states: Vec<State>,
}

impl Simulation<'_> {
    pub fn user(&self) -> Player {
        self.strategy.player.opponent()
    }

    /// The number of steps in which the user had no choice.
    fn forced_steps(&self) -> usize {
        usize::from(self.user() == Player::System && self.init == Init::Robotics)
    }

    pub fn begin(&mut self) {
        self.states = vec![self.strategy.first(&[]); self.forced_steps()];
    }

    /// Takes back the user's latest move, if there is one.
    pub fn undo(&mut self) -> bool {
        let is_undone = self.states.len() > self.forced_steps() && self.states.pop().is_some();
        for monitor in &mut self.monitors {
            monitor.rewind(self.states.len());
        }
        is_undone
    }

    /// The next state, in which the user's bits have their values in `given`.
    fn completed(&self, given: &[bool]) -> State {
        self.states.last().map_or_else(
            || self.strategy.first(given),
            |previous| self.strategy.after(previous, given),
        )
    }

    fn with_turn<T>(&self, job: impl FnOnce(Turn, &Bdd) -> Result<T>) -> Result<T> {
        let turn = Turn {
            player: self.user(),
            previous: self.states.last().map(|state| &state[..]),
            inputs: &self.completed(&[]),
        };
        job(turn, &self.validator.moves(turn)?)
    }

    /// Why the user has no legal move, if that is so.
    pub fn dead_end(&self) -> Result<Option<Diagnostic>> {
        let conflict = self.with_turn(|turn, moves| {
            moves.is_false().then(|| self.validator.conflict(turn, None)).transpose()
        })?;
        let (Some(requirements), step) = (conflict, self.states.len()) else { return Ok(None) };
        let subject = if requirements.len() == 1 { "this line" } else { "these lines" };
        let message = format!(
            "step {step} is a dead end: no {} keeps {subject}, so you have lost",
            self.encoding.model.a_move(self.user())
        );
        let note = self.encoding.model.mark(
            Diagnostic::new(Severity::Note, message),
            &requirements,
            MARKS,
        );
        Ok(Some(match requirements[..] {
            [requirement]
                if step > self.forced_steps() && !self.encoding.model[requirement].looks_ahead =>
            {
                note.help(format!(
                    "it has no prime, so it judges step {}, which `undo` takes back",
                    step - 1
                ))
            }
            _ => note,
        }))
    }

    /// Makes a random legal move, preferably not into a dead end. Returns whether there was a legal
    /// move.
    pub fn play_randomly(&mut self, random: &mut fastrand::Rng) -> Result<bool> {
        for attempt in 1..=ATTEMPTS {
            let Some(chosen) =
                self.with_turn(|turn, moves| self.validator.pick(turn, moves, |_| random.bool()))?
            else {
                return Ok(false);
            };
            self.states.push(self.completed(&chosen));
            if attempt == ATTEMPTS || !self.with_turn(|_, moves| Ok(moves.is_false()))? {
                break;
            }
            self.states.pop();
        }
        Ok(true)
    }

    /// Makes the move that `words` spell, or says why not. Other variables keep their values where
    /// they may.
    pub fn play(&mut self, words: &str) -> Result<Option<Diagnostic>> {
        let settings = match self.parse(words) {
            Ok(settings) => settings,
            Err(refusal) => return Ok(Some(refusal)),
        };
        let outcome = self.with_turn(|turn, moves| {
            if moves.is_false() {
                return Ok(Err(
                    Diagnostic::error("no move is legal here").help("type `undo` or `quit`")
                ));
            }
            let mut wanted = moves.manager().constant(true);
            for &(bit, value) in &settings {
                wanted = wanted.and(&self.validator.setting(turn, bit, value)?)?;
            }
            let kept = |bit: Bit| turn.previous.is_some_and(|previous| previous[bit.index()]);
            let Some(chosen) = self.validator.pick(turn, &moves.and(&wanted)?, kept)? else {
                let requirements = self.validator.conflict(turn, Some(&wanted))?;
                let error = Diagnostic::error("that move is illegal");
                return Ok(Err(self.encoding.model.mark(error, &requirements, MARKS)));
            };
            Ok(Ok(self.completed(&chosen)))
        })?;
        Ok(outcome.map(|state| self.states.push(state)).err())
    }

    /// The bits that `name=value`, `name` and `!name` set.
    fn parse(&self, words: &str) -> std::result::Result<Vec<(Bit, bool)>, Diagnostic> {
        let find = |name: &str| self.encoding.signals().find(|signal| signal.variable.name == name);
        let words = words.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        let (mut settings, mut named) = (Vec::new(), Vec::new());
        for word in
            words.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty())
        {
            // A declared name may itself hold `=` or `!`.
            let (name, value) = match (word.rsplit_once('='), word.strip_prefix('!')) {
                (Some((name, value)), _) if find(word).is_none() => (name, Some(value)),
                (_, Some(name)) if find(word).is_none() => (name, Some("false")),
                _ => (word, None),
            };
            let refuse = |fault: &str| Diagnostic::error(format!("`{}` {fault}", quote(name)));
            let Some(Signal { variable, field }) = find(name) else {
                return Err(self.unknown(name));
            };
            if variable.owner != self.user() || named.contains(&name) {
                return Err(refuse(if variable.owner == self.user() {
                    "is set twice"
                } else {
                    "is not yours to set"
                }));
            }
            let bits = number(&variable.kind, value).and_then(|number| field.encode(number));
            settings.extend(bits.ok_or_else(|| refuse(&values_taken(&variable.kind)))?);
            named.push(name);
        }
        Ok(settings)
    }

    /// The refusal of a `name` that no variable has.
    fn unknown(&self, name: &str) -> Diagnostic {
        let model = &self.encoding.model;
        let refuse = |fault: &str| Diagnostic::error(format!("`{}` {fault}", quote(name)));
        let stem = name.split('[').next().unwrap_or(name);
        if let Some(array) = model.arrays.iter().find(|array| array.name == stem) {
            let ends = [0, array.size() - 1].map(|k| &model.variables[array.first.index() + k]);
            let [first, last] = ends.map(|element| quote(&element.name));
            return refuse(if stem == name { "is a whole array" } else { "is no element" })
                .help(format!("name one from `{first}` to `{last}`"));
        }
        let names = model.variables_of(self.user()).map(|variable| &variable.name[..]);
        let help = nearest(name, names).map(|near| format!("did you mean `{near}`?"));
        refuse("is no variable or command").help(help.unwrap_or("try `help`".to_owned()))
    }

    /// The table for at most `rows` variables: those that changed last, and among equals the user's
    /// own. It has as many steps as fit in `columns`.
    pub fn recent_steps(&self, columns: usize, rows: usize) -> String {
        let steps: Vec<usize> =
            (self.states.len().saturating_sub(RECENT_STEPS)..self.states.len()).collect();
        let all: Vec<Signal> = self.encoding.signals().collect();
        let mut shown: Vec<usize> = (0..all.len()).collect();
        shown.sort_by_cached_key(|&index| {
            let value = |step: usize| all[index].value(&self.states[step]);
            let changed = steps.iter().rfind(|&&step| step > 0 && value(step) != value(step - 1));
            Reverse((changed, all[index].variable.owner == self.user()))
        });
        let hidden = shown.split_off(rows.min(all.len())).len();
        shown.sort_unstable();
        let more = (hidden > 0).then(|| format!("  and {hidden} more, which `show` lists\n"));
        let signals: Vec<Signal> = shown.iter().map(|&index| all[index]).collect();
        let mut text = String::new();
        for first in 0..steps.len() {
            text = table(&signals, &self.states, &steps[first..]);
            if text.lines().all(|line| line.chars().count() <= columns) {
                break;
            }
        }
        text + &more.unwrap_or_default()
    }

    /// Describes what changed in the latest step, and the winner's current goal.
    pub fn summary(&mut self) -> Result<String> {
        // A monitor that has run out of time or memory is ignored.
        let broken = self.monitors.iter_mut().find_map(|monitor| {
            monitor.is_broken(&self.states).ok()?.then_some(monitor.requirement)
        });
        let [before @ .., state] = &self.states[..] else {
            return Ok("No step has been made.\n".to_owned());
        };
        let status = match broken {
            Some(requirement) => {
                format!(" You have broken {} for good, and so have lost.", self.cited(requirement))
            }
            None if self.with_turn(|_, moves| Ok(moves.is_false()))? => String::new(),
            None => format!(" {}", self.goal(state)),
        };
        let has_changed = |signal: &Signal| {
            before.last().is_none_or(|before| signal.value(before) != signal.value(state))
        };
        let changed = assignments(self.encoding.signals().filter(has_changed), state);
        let verb = if before.is_empty() { "starts with" } else { "changes" };
        Ok(format!(
            "Step {} {verb} {}.{status}\n",
            before.len(),
            if changed.is_empty() { "nothing" } else { &changed }
        ))
    }

    /// The inputs that the user, as the system, must answer next.
    pub fn inputs_to_answer(&self) -> Option<String> {
        let inputs =
            assignments(self.encoding.signals_of(Player::Environment), &self.completed(&[]));
        (self.user() == Player::System
            && !inputs.is_empty()
            && !self.strategy.responds_to_outputs())
        .then(|| format!("For step {} the environment picks {inputs}.\n", self.states.len()))
    }

    /// A goal in the user's own words, with its requirement.
    fn quoted(&self, aim: &Predicate) -> String {
        let (encoding, model) = (self.encoding, &self.encoding.model);
        let is_whole = |requirement: &&RequirementId| matches!(encoding.meaning(**requirement), Meaning::Predicate(lit) if lit == aim.lit);
        let requirements = aim
            .requirements
            .iter()
            .find(is_whole)
            .map_or(&aim.requirements[..], std::slice::from_ref);
        // The requirement says more than a long predicate or a monitor's label does.
        let is_readable = aim.is_short()
            && !aim
                .requirements
                .iter()
                .any(|&requirement| aim.words().contains(&model.label(requirement)));
        // A monitor's predicate is shared by the assumptions that excuse the guarantees.
        let is_guarantee =
            |requirement: RequirementId| model[requirement].section.player == Player::System;
        let has_guarantee = requirements.iter().copied().any(is_guarantee);
        let named = requirements
            .iter()
            .copied()
            .filter(|&requirement| is_guarantee(requirement) || !has_guarantee);
        match requirements {
            [] => format!("`{}`", aim.words()),
            &[requirement] if is_readable => {
                format!("`{}` ({})", aim.words(), model.place(requirement))
            }
            _ => named.map(|requirement| self.cited(requirement)).collect::<Vec<_>>().join(" and "),
        }
    }

    fn cited(&self, requirement: RequirementId) -> String {
        format!(
            "`{}` ({})",
            self.encoding.model.excerpt(requirement),
            self.encoding.model.place(requirement)
        )
    }

    fn goal(&self, state: &[bool]) -> String {
        // Outer blocks come last, and the system's goals are the blocks that it would lose by
        // staying in.
        let is_served = |&block: &usize| self.strategy.holds(self.strategy.aims[block], state, &[]);
        let mut served = (0..self.blocks.len()).rev().filter(is_served);
        let goal_of = |block: usize| {
            self.aims[block].as_ref().filter(|_| self.blocks[block].extremum == Extremum::Least)
        };
        let goal = served.clone().find_map(goal_of).map(|aim| self.quoted(aim));
        match (self.strategy.player, goal) {
            (Player::System, Some(goal)) => format!("The system's goal is {goal}."),
            (Player::System, None) => "The system has no goal to pursue.".to_owned(),
            (Player::Environment, Some(goal)) => {
                format!("The environment starves the goal {goal}.")
            }
            (Player::Environment, None) if served.next().is_none() => {
                "The environment heads for a dead end.".to_owned()
            }
            (Player::Environment, None) => {
                "The environment keeps the objective from being met.".to_owned()
            }
        }
    }
}

fn assignments<'a>(signals: impl Iterator<Item = Signal<'a>>, state: &[bool]) -> String {
    signals.map(|signal| signal.assignment(state)).collect::<Vec<_>>().join(" ")
}

/// The number that a typed `value` stands for. A Boolean that is only named is true.
fn number(kind: &Type, value: Option<&str>) -> Option<i64> {
    match (kind, value.map(str::to_lowercase).as_deref()) {
        (Type::Enumeration(enumeration), _) => enumeration
            .values
            .iter()
            .position(|value_name| Some(&value_name[..]) == value)
            .map(|code| code as i64),
        (Type::Boolean, None | Some("true")) => Some(1),
        (Type::Boolean, Some("false")) => Some(0),
        (_, text) => text?.parse().ok(),
    }
}

fn values_taken(kind: &Type) -> String {
    let Domain { low, high } = kind.domain();
    match kind {
        Type::Enumeration(enumeration) => {
            format!("takes one of {}", quote(&enumeration.values.join(", ")))
        }
        _ => format!("takes a value from {low} to {high}"),
    }
}
