//! Random games in which parameters take the place of some reads of variables.

use super::{Game, Kind, State, Variable, completions};
use fastrand::Rng;
use std::fmt;

/// A specification with parameters. It prints as its text.
#[derive(Clone, Debug)]
pub struct Family {
    /// Inputs first.
    pub variables: Vec<Variable>,
    /// How many of those are inputs.
    pub inputs: usize,
    /// One or two, without defaults.
    pub parameters: Vec<Variable>,
    /// All sections but that of the parameters.
    body: String,
}

impl Family {
    /// The family of this `seed`. Its parameters stand in any section, with primes too.
    pub fn random(seed: u64) -> Family {
        let kind = [Kind::Gr1, Kind::Fairness, Kind::Ltl, Kind::ManyPatterns][seed as usize % 4];
        let (mut game, mut random) = (Game::random(kind, seed), Rng::with_seed(!seed));
        game = match random.u8(..3) {
            0 => game.with_late_assumption(),
            1 => game.with_reaction(),
            _ => game,
        };
        let mut twins = game.variables.clone();
        random.shuffle(&mut twins);
        twins.truncate(2);

        // The declarations come first, and stay as they are.
        let text = game.to_string();
        let (declarations, formulas) =
            text.split_at(text.match_indices("\n[").nth(1).expect("it has a formula").0);
        let mut formulas = formulas.to_owned();
        for Variable { name, .. } in &twins {
            let mut pieces = formulas.split(name);
            let mut mixed = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                mixed.extend([if random.u8(..3) == 0 { "p" } else { "" }, name, piece]);
            }
            formulas = mixed;
        }
        let twin = |own: Variable| Variable { name: format!("p{}", own.name), ..own };
        let parameters: Vec<Variable> = twins.into_iter().map(twin).collect();

        // The bits of the history follow those of the parameters.
        if random.u8(..3) == 0 {
            let [own, last] = [&parameters[0], game.variables.last().expect("it has one")];
            let (own, last) = (own.has(own.bounds().0), last.has(last.bounds().1));
            formulas += &format!("[SYS_LIVENESS]\nO ({own} & {last}) -> !Y ({own} <-> {last})\n");
        }
        Family {
            inputs: game.inputs,
            variables: game.variables,
            parameters,
            body: format!("{declarations}{formulas}"),
        }
    }

    /// Each choice of values for the parameters.
    pub fn values(&self) -> Vec<State> {
        completions(&[], &self.parameters)
    }

    /// Each choice of values for the variables.
    pub fn states(&self) -> Vec<State> {
        completions(&[], &self.variables)
    }

    /// The specification without parameters that has these `values` in their place.
    pub fn written_in(&self, values: &[i64]) -> String {
        let mut text = "[DEFINITIONS]\n".to_owned();
        for (parameter, &value) in self.parameters.iter().zip(values) {
            text += &format!("{} := {}\n", parameter.name, parameter.spell(value).to_uppercase());
        }
        text + &self.body
    }

    /// A line for each parameter.
    pub fn declarations(&self) -> String {
        let range = |(low, high)| format!(":{low}...{high}");
        let line =
            |own: &Variable| format!("{}{}\n", own.name, own.range.map(range).unwrap_or_default());
        self.parameters.iter().map(line).collect()
    }
}

impl Variable {
    /// `value` as Rust and `--set` take it.
    pub fn spell(&self, value: i64) -> String {
        if self.range.is_some() { value.to_string() } else { (value == 1).to_string() }
    }

    /// The formula that says that it has `value`.
    pub fn has(&self, value: i64) -> String {
        match self.range {
            Some(_) => format!("({} = {value})", self.name),
            None => format!("{}{}", if value == 1 { "" } else { "!" }, self.name),
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[PARAMETERS]\n{}{}", self.declarations(), self.body)
    }
}
