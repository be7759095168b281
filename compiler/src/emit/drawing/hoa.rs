//! Drawings in the Hanoi Omega-Automata format. The environment's choices are universal branches.

use super::{Condition, Drawing};
use crate::model::Player;
use crate::objective::letters::{Letters, Propositional, cubes};
use crate::source::Result;
use crate::source::graph::IndexSet;
use crate::source::text::quoted;
use rustc_hash::FxHashSet;
use specc_runtime::internal::Bdd;

/// A longer label is given by aliases, one for each node of its BDD.
/// Aliases stay linear in the BDD, where cubes may be exponential.
const MOST_CUBES: usize = 32;

pub fn hoa(drawings: &[Drawing], letters: &mut Letters) -> Result<String> {
    drawings.iter().map(|drawing| automaton(drawing, letters)).collect()
}

fn automaton(drawing: &Drawing, letters: &mut Letters) -> Result<String> {
    // The edges, over propositions that a reader knows.
    let arrows = || drawing.states.iter().flat_map(|state| &state.arrows);
    let distinct: IndexSet<Bdd> = arrows().map(|arrow| arrow.letters.clone()).collect();
    let Propositional { sets, propositions } =
        letters.over_propositions(distinct.iter().cloned().collect())?;
    let (mut labels, mut body) = (Labels::default(), Vec::new());
    for (number, state) in drawing.states.iter().enumerate() {
        body.push(format!("State: {number} {}", quoted(&state.name)));
        for arrow in &state.arrows {
            let set =
                &sets[distinct.get_index_of(&arrow.letters).expect("all sets were collected")];
            let (label, choice) = (labels.label(set)?, &drawing.choices[arrow.choice]);
            let mark = arrow.colour.map(|colour| format!(" {{{colour}}}")).unwrap_or_default();
            let targets: Vec<String> = choice.states.iter().map(usize::to_string).collect();
            let targets = if choice.chooser == Some(Player::Environment) {
                vec![targets.join("&")]
            } else {
                targets
            };
            body.extend(targets.iter().map(|target| format!("[{label}] {target}{mark}")));
        }
    }

    // The header.
    let condition = match drawing.condition {
        Condition::CoBuchi => "acc-name: co-Buchi\nAcceptance: 1 Fin(0)".to_owned(),
        Condition::Parity => {
            let colours = arrows().filter_map(|arrow| arrow.colour).max().unwrap_or(0) + 1;
            format!(
                "acc-name: parity min even {colours}\nAcceptance: {colours} {}",
                parity(0, colours)
            )
        }
    };
    // Names must differ, though hidden characters all look alike.
    let (mut names, mut taken) = (String::new(), FxHashSet::default());
    for index in &labels.propositions {
        let words = propositions[index].text();
        let name = if taken.insert(words) { words.to_owned() } else { format!("{words} #{index}") };
        names += &format!(" {}", quoted(&name));
    }
    Ok(format!(
        "HOA: v1\nname: {}\ntool: \"specc\" \"{}\"\nStates: {}\nStart: {}\nAP: {}{names}\n{}{condition}\n\
         properties: trans-labels explicit-labels trans-acc\n--BODY--\n{}\n--END--\n",
        quoted(&drawing.title),
        crate::emit::solver::VERSION,
        drawing.states.len(),
        drawing.initial,
        labels.propositions.len(),
        labels.definitions,
        body.join("\n"),
    ))
}

fn parity(colour: usize, colours: usize) -> String {
    let (atom, connective) = if colour.is_multiple_of(2) {
        (format!("Inf({colour})"), '|')
    } else {
        (format!("Fin({colour})"), '&')
    };
    match colours - colour {
        1 => atom,
        2 => format!("{atom} {connective} {}", parity(colour + 1, colours)),
        _ => format!("{atom} {connective} ({})", parity(colour + 1, colours)),
    }
}

/// Writes sets as the labels of edges.
#[derive(Default)]
pub struct Labels {
    /// The variable of the manager that each proposition stands for.
    propositions: IndexSet<u32>,
    aliases: IndexSet<Bdd>,
    /// The lines of the header that the labels so far need.
    pub definitions: String,
}

impl Labels {
    /// Labels whose first propositions are these variables of the manager.
    pub fn over(variables: impl Iterator<Item = u32>) -> Labels {
        Labels { propositions: variables.collect(), ..Labels::default() }
    }

    pub fn label(&mut self, letters: &Bdd) -> Result<String> {
        let Some(cubes) = cubes(letters, letters, MOST_CUBES)?.filter(|_| !letters.is_constant())
        else {
            return Ok(self.alias(letters));
        };
        let mut terms = Vec::new();
        for cube in cubes {
            let mut literals = Vec::new();
            for (index, value) in cube {
                literals.push(format!(
                    "{}{}",
                    if value { "" } else { "!" },
                    self.propositions.insert_full(index).0
                ));
            }
            terms.push(literals.join("&"));
        }
        Ok(terms.join(" | "))
    }

    fn alias(&mut self, letters: &Bdd) -> String {
        let Some((index, high, low)) = letters.branches() else {
            return if letters.is_true() { "t" } else { "f" }.to_owned();
        };
        if !self.aliases.contains(letters) {
            let (proposition, high, low) =
                (self.propositions.insert_full(index).0, self.alias(&high), self.alias(&low));
            self.definitions += &format!(
                "Alias: @n{} {proposition}&{high} | !{proposition}&{low}\n",
                self.aliases.len()
            );
        }
        format!("@n{}", self.aliases.insert_full(letters.clone()).0)
    }
}
