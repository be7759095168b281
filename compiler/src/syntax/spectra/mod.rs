//! Reads Spectra (Maoz and Ringert, 2021): parses each file, expands the main one into rules over
//! shared terms, and writes those into a [`Tree`].
//!
//! Departure: a past operator is a hidden latch, not an auxiliary variable, unless it holds a
//! `next`. `docs/reference/spectra.md` lists what is refused.

mod ast;
mod automaton;
mod expand;
mod game;
mod initial;
mod lexer;
mod parser;
mod regex;
mod values;

use super::{Reading, Tree, Wording};
use crate::source::{Diagnostic, Meter, Sources};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The most spans that one warning marks: enough to show the pattern.
const MARKS: usize = 3;

const WORDING: Wording = Wording {
    env_init: "`asm ini`",
    sys_init: "`gar ini`",
    env_trans: "`asm G`",
    prime: "`next`",
    invariant_advice: "use `next`, or `alw` on inputs alone",
    is_native: false,
};

pub use parser::imports as references;

pub fn parse(sources: &Sources, reading: &Reading, meter: &Meter) -> Tree {
    let mut tree = Tree::default();
    tree.wording = WORDING;
    let modules: Vec<_> =
        sources.files().iter().map(|file| parser::parse(file, &mut tree, meter)).collect();
    // A broken declaration is missing, and every use of it would be another error.
    if !tree.errors.is_empty() || meter.is_stopped() {
        return tree;
    }
    let mut game = expand::expand(sources, &modules, reading, &mut tree, meter);
    if tree.errors.is_empty() && !meter.is_stopped() {
        let written = initial::restrict_to_first_state(&mut game, &mut tree)
            .and_then(|()| game.write(&mut tree));
        tree.errors.extend(written.err());
    }
    tree
}
