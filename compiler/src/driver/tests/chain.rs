//! On random formulas and lasso words, the parity automaton, the chain and direct evaluation agree.

use crate::analysis::checker::Lasso;
use crate::circuit::State;
use crate::cocoa::chain::{Levels, Safety};
use crate::driver::route::Translation;
use crate::driver::settings::Settings;
use crate::objective::automaton::{Automaton, Edge};
use crate::objective::letters::Letters;
use crate::source::Sources;
use fastrand::Rng;
use specc_runtime::internal::{Bdd, Budget};
use std::collections::BTreeSet;

const FORMULAS: u64 = 400;
const WORDS: usize = 40;

/// A formula with `size` operators, whose leaves are among `atoms`.
pub fn formula(size: usize, atoms: &[&str], random: &mut Rng) -> String {
    let Some(rest) = size.checked_sub(1) else {
        return atoms[random.usize(..atoms.len())].to_owned();
    };
    if random.u8(..5) < 2 {
        let operator = random.choice(["!", "X", "F", "G", "G F", "F G"]).unwrap();
        return format!("({operator} {})", formula(rest, atoms, random));
    }
    let (left, operator) = (
        random.usize(..=rest),
        random.choice(["&", "|", "->", "<->", "^", "U", "W", "R"]).unwrap(),
    );
    format!("({} {operator} {})", formula(left, atoms, random), formula(rest - left, atoms, random))
}

/// A state of the bits of `a`, `b` and `n`, in range.
pub fn state(random: &mut Rng) -> State {
    let n = random.u8(..3);
    vec![random.bool(), random.bool(), n == 1, n == 2]
}

pub struct Word<'a> {
    pub lasso: Lasso<'a>,
    pub letters: &'a Letters<'a>,
}

impl Word<'_> {
    fn is_in(&self, set: &Bdd, position: usize) -> bool {
        let Some((atom, high, low)) = set.branches() else { return set.is_true() };
        let holds =
            self.lasso.steps(&self.letters.circuit, self.letters.meaning(atom).lit)[position];
        self.is_in(if holds { &high } else { &low }, position)
    }

    /// The loop in which a run ends: its positions, each with the state and the edge taken. `None`
    /// if it gets stuck.
    fn run<'e>(
        &self,
        states: &'e [Vec<Edge>],
        mut at: (usize, usize),
    ) -> Option<Vec<((usize, usize), &'e Edge)>> {
        let mut run: Vec<((usize, usize), &Edge)> = Vec::new();
        loop {
            if let Some(start) = run.iter().position(|&(earlier, _)| earlier == at) {
                return Some(run.split_off(start));
            }
            let mut edges = states[at.1].iter().filter(|edge| self.is_in(&edge.letters, at.0));
            let edge = edges.next()?;
            assert!(edges.next().is_none(), "a letter has two edges");
            run.push((at, edge));
            at = (self.lasso.after(at.0), edge.target);
        }
    }

    pub fn least_recurring_colour(&self, automaton: &Automaton) -> usize {
        let run = self.run(&automaton.states, (0, 0)).expect("the automaton is complete");
        run.iter().map(|(_, edge)| edge.colour).min().expect("a loop has an edge")
    }

    /// A level accepts if, at some time, a state of the current residual stays safe forever.
    fn natural_colour(&self, chain: &Levels) -> usize {
        let residuals =
            self.run(&chain.residuals.states, (0, 0)).expect("every word has residuals");
        let accepts = |component: &Safety| {
            residuals.iter().any(|&((position, residual), _)| {
                let mut starts = (0..component.states.len())
                    .filter(|&state| component.classes[state] == residual);
                starts.any(|state| self.run(&component.states, (position, state)).is_some())
            })
        };
        let accepting: Vec<bool> =
            chain.levels.iter().map(|level| level.iter().any(accepts)).collect();
        assert!(
            accepting.is_sorted_by(|outer, inner| outer >= inner),
            "the levels do not shrink: {accepting:?}"
        );
        accepting.into_iter().filter(|&accepts| accepts).count()
    }
}

/// Returns the natural colours that were seen.
fn compare(atoms: &[&str], most_operators: usize) -> BTreeSet<usize> {
    let job = || {
        let (mut colours, budget) = (BTreeSet::new(), Budget::default());
        for mut random in (0..FORMULAS).map(Rng::with_seed) {
            let formula = formula(random.usize(1..=most_operators), atoms, &mut random);
            let text = format!("[INPUT]\na\nb\n[OUTPUT]\nn:0...2\n[SYS_SPEC]\n{formula}\n");
            let mut sources = Sources::default();
            sources.add("random", text.as_bytes())?;
            let encoding = super::read(&sources, &budget)?;
            let requirements = encoding.model.requirements();
            let settings = Settings {
                memory: crate::driver::choice::Memory::Automaton,
                ..Settings::default()
            };
            let translation = Translation::new(&encoding, &requirements, &settings, &budget)?;
            let (automaton, chain, letters) =
                (translation.automaton()?, translation.chain()?, &translation.letters);
            let levels = chain.levels(&letters.manager)?;
            for _ in 0..WORDS {
                let states: Vec<State> =
                    (0..random.usize(1..=6)).map(|_| state(&mut random)).collect();
                let repeats_from = random.usize(..states.len());
                let word = Word { lasso: Lasso { states: &states, repeats_from }, letters };
                let found = [word.least_recurring_colour(&automaton), word.natural_colour(&levels)];
                let holds = word.lasso.satisfies(&encoding, requirements[0]);
                assert_eq!(
                    found.map(|colour| colour % 2 == 0),
                    [holds; 2],
                    "{formula} on {states:?} from {repeats_from}"
                );
                colours.insert(found[1]);
            }
        }
        Ok(colours)
    };
    super::on_deep_stack(job).expect("small formulas translate")
}

#[test]
fn formulas_on_states() {
    assert!(compare(&["a", "b", "!a", "(n = 1)"], 7).len() > 3);
}

#[test]
fn formulas_on_steps() {
    assert!(compare(&["a", "a'", "b", "(n' > n)", "(n != 2)", "TRUE"], 6).len() > 2);
}

#[test]
fn combinations_of_fairness() {
    assert!(
        compare(&["(G F a)", "(F G b)", "(G F n = 0)", "(F G n < 2)", "(G F (a ^ b'))"], 5).len()
            > 4
    );
}
