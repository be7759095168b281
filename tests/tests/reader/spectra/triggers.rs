//! Triggers on fixed plays, against a matcher that tries every split of a word.

use super::{is_realizable, verdict, with_variables};
use fastrand::Rng;
use std::collections::{BTreeSet, HashMap};

/// No shortest match of the expressions below is longer.
const HORIZON: usize = 60;
/// Conditions on `letter`, with the values that satisfy them as bits.
const LETTERS: [(&str, u8); 6] = [
    ("[letter = 0]", 0b001),
    ("[letter = 1]", 0b010),
    ("[letter != 0]", 0b110),
    ("[!(letter > 1)]", 0b011),
    ("true", 0b111),
    ("[true]", 0b111),
];

/// A word that ends in a loop back to `cycle`.
struct Lasso {
    letters: Vec<u8>,
    cycle: usize,
}

impl Lasso {
    fn wrapped(&self, at: usize) -> usize {
        let period = self.letters.len() - self.cycle;
        if at < self.cycle { at } else { self.cycle + (at - self.cycle) % period }
    }
}

/// A regular expression, with the lengths of its matches from each position of a lasso.
struct Matches {
    text: String,
    lengths: Vec<BTreeSet<usize>>,
}

type Lengths = [BTreeSet<usize>];

fn sequence(lasso: &Lasso, a: &Lengths, b: &Lengths) -> Vec<BTreeSet<usize>> {
    let from = |at: usize| {
        let both = a[at].iter().flat_map(|&k| b[lasso.wrapped(at + k)].iter().map(move |l| k + l));
        both.filter(|&length| length <= HORIZON).collect()
    };
    (0..a.len()).map(from).collect()
}

fn repeat(lasso: &Lasso, body: &Lengths, least: usize, most: usize) -> Vec<BTreeSet<usize>> {
    let mut power = vec![BTreeSet::from([0]); body.len()];
    let mut all = vec![BTreeSet::new(); body.len()];
    for count in 0..=most {
        if count >= least {
            let before = all.clone();
            all.iter_mut().zip(&power).for_each(|(all, lengths)| all.extend(lengths));
            if all == before {
                break;
            }
        }
        power = sequence(lasso, &power, body);
    }
    all
}

fn random(rng: &mut Rng, lasso: &Lasso, depth: u32) -> Matches {
    let positions = 0..lasso.letters.len();
    if depth == 0 || rng.u32(..6) == 0 {
        let (text, values) = rng.choice(LETTERS).unwrap();
        let lengths = |at: usize| (values >> lasso.letters[at] & 1 == 1).then_some(1);
        let lengths = positions.map(|at| BTreeSet::from_iter(lengths(at))).collect();
        return Matches { text: text.to_owned(), lengths };
    }
    let (a, b) = (random(rng, lasso, depth - 1), random(rng, lasso, depth - 1));
    let (x, y) = (&a.lengths, &b.lengths);
    let (text, lengths) = match rng.u32(..10) {
        0..=3 => (format!("({} {})", a.text, b.text), sequence(lasso, x, y)),
        4 => (format!("({} | {})", a.text, b.text), positions.map(|at| &x[at] | &y[at]).collect()),
        5 => (format!("({} & {})", a.text, b.text), positions.map(|at| &x[at] & &y[at]).collect()),
        6 => {
            let all = BTreeSet::from_iter(0..=HORIZON);
            (format!("~{}", a.text), positions.map(|at| &all - &x[at]).collect())
        }
        _ => {
            let counts = [("*", 0, HORIZON), ("+", 1, HORIZON), ("?", 0, 1), ("{2}", 2, 2)];
            let counts = counts.into_iter().chain([("{2,}", 2, HORIZON), ("{1,3}", 1, 3)]);
            let (sign, least, most) = rng.choice(counts.collect::<Vec<_>>()).unwrap();
            (format!("({}{sign})", a.text), repeat(lasso, x, least, most))
        }
    };
    Matches { text, lengths }
}

/// Whether every shortest match of `cause` is followed by one of `effect`.
fn holds(lasso: &Lasso, cause: &Matches, effect: &Matches) -> bool {
    let (mut at, mut seen) = (0, BTreeSet::new());
    while seen.insert(at) {
        let Some(length) = cause.lengths[at].first() else { return true };
        at = lasso.wrapped(at + length);
        let Some(length) = effect.lengths[at].first() else { return false };
        at = lasso.wrapped(at + length);
    }
    true
}

#[test]
fn random_triggers_hold_as_the_matcher_says() {
    let mut counts = HashMap::new();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let letters: Vec<u8> = (0..rng.usize(2..6)).map(|_| rng.u8(..3)).collect();
        let lasso = Lasso { cycle: rng.usize(..letters.len()), letters };
        let (cause, effect) = (random(rng, &lasso, 2), random(rng, &lasso, 3));
        let (size, last, cycle) = (lasso.letters.len(), lasso.letters.len() - 1, lasso.cycle);
        let word = format!("{:?}", lasso.letters).replace('[', "{").replace(']', "}");
        let spec = format!(
            "module Lasso env Int(0..{last}) at; define word[{size}] := {word}; letter := word[at];
             asm at = 0; asm G at < {last} & next(at) = at + 1 | at = {last} & next(at) = {cycle};
             gar trig {} |=> {};",
            cause.text, effect.text
        );
        let expected = holds(&lasso, &cause, &effect);
        assert_eq!(verdict(&spec), expected, "seed {seed}: {spec}");
        *counts.entry(expected).or_insert(0) += 1;
    }
    assert!(counts[&true] > 30 && counts[&false] > 30, "{counts:?}");
}

#[test]
fn triggers_of_both_players_and_their_short_forms() {
    let cases = [
        ("asm trig [true]*[x] |=> [true]*[a]; gar GF a;", true),
        ("asm trig [x] |=> [a]; gar GF a; gar !x;", false),
        ("gar G regexp([x][!x]); gar GF x;", true),
        ("gar G regexp([x][!x]); gar GF x & next(x);", false),
        ("regexp twice := [x]{K,K}; define K := 2; gar GF regexp(twice); gar !x;", true),
        ("regexp twice := [x]{2}; gar GF regexp(twice); gar G x -> next(!x);", false),
        ("gar trig [true]* |=> [a] | [!a][false];", false),
        ("gar trig [true]* |=> [a] | ([!a] ()); regtest none: [false];", true),
    ];
    for (text, expected) in cases {
        assert_eq!(is_realizable(&with_variables(text)), expected, "{text}");
    }
}

#[test]
fn exclusive_letters_need_few_states() {
    let letters: String = (0..16).map(|k| format!("[k = {k}]")).collect();
    let spec = format!("module M env Int(0..15) k; gar trig [true]*{letters} |=> [true];");
    assert!(crate::printed(spec).contains("trigger_line_1_state:0...16\n"));
}
