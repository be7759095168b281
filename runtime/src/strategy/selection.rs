//! The moves of all states as functions. Each target gets small BDDs of its own, and the diagram
//! selects among them outside the BDDs.

use super::moves::{Moves, Picker, Target, choose};
use crate::Result;
use crate::arena::{Diagram, Edge, Time};
use crate::bdd::Bdd;
use crate::game::Bits;
use std::collections::HashMap;

/// Which functions a state takes. The numbers are places in [`Selector::exported`].
pub enum Selection {
    /// No play comes here.
    Unreached,
    /// The functions of the free bits start here.
    Functions(usize),
    /// As in the first case whose condition holds, or else as in the last.
    Cases(Vec<(usize, Selection)>),
}

impl Selection {
    /// The function of the `k`th free bit, given the `edges` of the exported BDDs.
    pub fn function(&self, k: usize, diagram: &mut Diagram, edges: &[Edge]) -> Option<Edge> {
        let cases = match self {
            Selection::Unreached => return None,
            Selection::Functions(first) => return Some(edges[first + k]),
            Selection::Cases(cases) => cases,
        };
        let mut function = None;
        for (condition, selection) in cases.iter().rev() {
            function = match (selection.function(k, diagram, edges), function) {
                (Some(function), Some(later)) => {
                    Some(diagram.choice(edges[*condition], function, later))
                }
                (function, later) => function.or(later),
            };
        }
        function
    }
}

pub struct Selector<'a> {
    bits: &'a Bits,
    picker: &'a Picker<'a>,
    pub exported: Vec<Bdd>,
    /// Where the functions for each target start.
    known: HashMap<Target, usize>,
    /// Kept alive, since neighbouring ranks share most of their nodes and so of their work.
    last_projections: Vec<Bdd>,
}

impl<'a> Selector<'a> {
    pub fn new(bits: &'a Bits, picker: &'a Picker<'a>) -> Selector<'a> {
        let (exported, known, last_projections) = Default::default();
        Selector { bits, picker, exported, known, last_projections }
    }

    /// Picks functions for every target of `moves`.
    pub fn select(&mut self, moves: &Moves) -> Result<Selection> {
        match moves {
            Moves::Into(target) => {
                if !self.known.contains_key(target) {
                    let first = self.functions(moves)?;
                    self.known.insert(target.clone(), first);
                }
                Ok(Selection::Functions(self.known[target]))
            }
            Moves::Earliest(_) => self.functions(moves).map(Selection::Functions),
            Moves::Ranked(states, ranks) => self.halve(states, ranks),
            Moves::Cases(cases) => {
                let mut selections = Vec::new();
                for (condition, moves) in cases {
                    selections.push((self.export(condition.clone()), self.select(moves)?));
                }
                Ok(Selection::Cases(selections))
            }
        }
    }

    fn halve(&mut self, states: &Bdd, ranks: &[(Bdd, Moves)]) -> Result<Selection> {
        let (lower, upper) = match ranks {
            [] => return Ok(Selection::Unreached),
            [(_, only)] => return self.select(only),
            _ => ranks.split_at(ranks.len() / 2),
        };
        let region = &lower[lower.len() - 1].0;
        let test = self.export(region.simplify(states)?);
        let lower = self.halve(&states.and(region)?, lower)?;
        let upper = self.halve(&states.without(region)?, upper)?;
        Ok(Selection::Cases(vec![(test, lower), (test, upper)]))
    }

    fn export(&mut self, function: Bdd) -> usize {
        self.exported.push(function);
        self.exported.len() - 1
    }

    fn functions(&mut self, moves: &Moves) -> Result<usize> {
        let choice =
            choose(self.bits, self.picker.relation(moves)?, &self.picker.free, Time::Next)?;
        let first = self.exported.len();
        self.exported.extend(choice.functions);
        self.last_projections = choice.projections;
        Ok(first)
    }
}
