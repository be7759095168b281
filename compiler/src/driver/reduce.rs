//! Reduce: arranges the easier games of a specification in a tree, and builds each when its turn
//! comes.
//!
//! A game has some of the requirements (`reductions.rs`), and their objective or a bound on it. The
//! tree follows from the specification and the settings alone.

use super::reductions::{few_guarantees, parts};
use super::route::{Draft, Translation};
use super::settings::{Optimisation, Settings};
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId};
use crate::objective::automaton::{Bound, Replacement, Side};
use crate::source::text::counted;
use crate::source::{Failure, Result};
use specc_runtime::internal::{Bit, Budget, Reduction};
use std::cell::RefCell;
use std::rc::Rc;
use textwrap::indent;

/// The number of the game that has all requirements and their exact objective.
pub const WHOLE: usize = 0;
pub const WHOLE_NAME: &str = "whole";
/// A few guarantees are worth no more milliseconds. That costs a realizable game at most about what
/// it takes itself.
const CONFLICT_MILLIS: u64 = 1000;
/// A bound whose tree has more nodes, and is not that of GR(1), is no easy game.
const LARGEST_BOUND: usize = 1000;
/// Each level multiplies the time, and a deeper cut is about as hard as the whole tree.
const DEEPEST_CUT: usize = 8;

/// Some of the requirements.
pub struct Subset {
    name: String,
    /// What it has, in words.
    summary: String,
    pub requirements: Vec<RequirementId>,
    /// If it is a part: the bits that its controller sets.
    pub controls: Option<Vec<Bit>>,
}

/// What a game makes of the objective of its requirements.
#[derive(Clone, Copy)]
enum Objective {
    Exact,
    /// One limit stands for each Streett or Rabin pair.
    Bounded(Bound),
    /// The Zielonka tree ends at this depth.
    Cut(usize),
}

struct Game<'a> {
    subset: Rc<Subset>,
    objective: Objective,
    /// What finding out about the game has left, or why that failed.
    draft: Option<Result<Draft<'a>>>,
}

/// What a [`Reduction::Later`] stands for.
#[derive(Clone)]
enum Later {
    /// The bounds on the objective of this game, and then the game.
    Bounds {
        game: usize,
        tries_cuts: bool,
    },
    /// The cuts of that objective from this depth on.
    Cuts(usize, usize),
    Expanded(Reduction),
}

pub struct Reducer<'a> {
    pub encoding: &'a Encoding,
    pub settings: &'a Settings,
    /// The requirements whose rules judge the plays of a counter-strategy.
    played: Vec<RequirementId>,
    games: RefCell<Vec<Game<'a>>>,
    later: RefCell<Vec<Later>>,
    pub reduction: Reduction,
}

fn on_side(side: Side, reduction: Reduction) -> Reduction {
    match side {
        Side::Stronger => Reduction::Stronger(reduction.into()),
        Side::Weaker => Reduction::Weaker(reduction.into()),
    }
}

impl<'a> Reducer<'a> {
    /// The reductions of `requirements`, which are some of those that are `played`. Both ascend.
    pub fn new(
        encoding: &'a Encoding,
        [requirements, played]: [&[RequirementId]; 2],
        settings: &'a Settings,
        may_be_robotics: bool,
    ) -> Reducer<'a> {
        let (games, later, played) = (RefCell::default(), RefCell::default(), played.to_vec());
        let reduction = Reduction::Game(WHOLE);
        let mut reducer = Reducer { encoding, settings, played, games, later, reduction };
        let model = &encoding.model;
        let game = |name: String, requirements: Vec<RequirementId>, controls| {
            let is_assumption = |id: &&RequirementId| model[**id].section.player != Player::System;
            let assumptions = requirements.iter().filter(is_assumption).count();
            let guarantees = counted(requirements.len() - assumptions, "guarantee");
            let summary = format!("{guarantees} and {}", counted(assumptions, "assumption"));
            let subset = Subset { name, summary, requirements, controls };
            reducer.add_game(subset.into(), Objective::Exact, None)
        };
        let with_bounds = |game| reducer.add_later(Later::Bounds { game, tries_cuts: true });

        let (whole, mut alternatives) =
            (game(WHOLE_NAME.to_owned(), requirements.to_vec(), None), Vec::new());
        let parts = parts(encoding, requirements, settings, may_be_robotics);
        // Cuts cost a generated solver much, and parts that decide either way leave them nothing.
        let tries_cuts =
            parts.is_empty() || parts.iter().any(|part| part.helped != part.requirements);
        let mut reduction = reducer.add_later(Later::Bounds { game: whole, tries_cuts });
        for (number, part) in (1..).zip(parts) {
            let (name, is_helped) = (format!("part_{number}"), part.helped == part.requirements);
            let alone = with_bounds(game(name.clone(), part.requirements, Some(part.controls)));
            let mut alternative = vec![on_side(Side::Stronger, alone.clone())];
            if !is_helped && part.helped != requirements {
                let helped = with_bounds(game(name + "_helped", part.helped, None));
                alternative.push(on_side(Side::Weaker, helped));
            }
            alternatives.push(if is_helped { alone } else { Reduction::FirstOf(alternative) });
        }
        if !alternatives.is_empty() {
            let (whole, head_start) = (reduction.into(), settings.thresholds.unsplit_millis as u64);
            reduction = Reduction::Parts { parts: alternatives, whole, head_start };
        }
        if let Some(few) = few_guarantees(model, requirements, settings) {
            let few = on_side(Side::Weaker, Reduction::Game(game("conflict".into(), few, None)));
            let briefly = Reduction::Briefly(CONFLICT_MILLIS, few.into());
            reduction = Reduction::FirstOf(vec![briefly, reduction]);
        }
        reducer.reduction = reduction;
        reducer
    }

    fn add_game(
        &self,
        subset: Rc<Subset>,
        objective: Objective,
        draft: Option<Draft<'a>>,
    ) -> usize {
        let mut games = self.games.borrow_mut();
        games.push(Game { subset, objective, draft: draft.map(Ok) });
        games.len() - 1
    }

    fn add_later(&self, later: Later) -> Reduction {
        self.later.borrow_mut().push(later);
        Reduction::Later(self.later.borrow().len() - 1)
    }

    pub fn subset(&self, game: usize) -> Rc<Subset> {
        self.games.borrow()[game].subset.clone()
    }

    /// An identifier that no other game has.
    pub fn name(&self, game: usize) -> String {
        let Game { subset, objective, .. } = &self.games.borrow()[game];
        let objective = match *objective {
            Objective::Exact => return subset.name.clone(),
            Objective::Cut(depth) => format!("cut_{depth}"),
            Objective::Bounded(Bound { side, replacement }) => {
                format!("{side:?}_{replacement:?}").to_lowercase()
            }
        };
        if subset.name == WHOLE_NAME { objective } else { format!("{}_{objective}", subset.name) }
    }

    /// What a game asks, in words.
    pub fn summary(&self, game: usize) -> String {
        let Game { subset, objective, .. } = &self.games.borrow()[game];
        let change = match *objective {
            Objective::Exact => String::new(),
            Objective::Cut(depth) => format!(", with the Zielonka tree cut at depth {depth}"),
            Objective::Bounded(Bound { replacement: Replacement::Half, .. }) => {
                ", with one half of each Streett or Rabin pair".to_owned()
            }
            Objective::Bounded(_) => {
                ", with each Streett or Rabin pair merged into one `G F` or `F G`".to_owned()
            }
        };
        subset.summary.clone() + &change
    }

    fn fresh_draft(&self, game: usize, budget: &Budget) -> Result<Draft<'a>> {
        Draft::new(self.encoding, &self.subset(game).requirements, self.settings, budget)
    }

    fn cut(&self, game: usize, depth: usize, budget: &Budget) -> Result<Option<(Draft<'a>, Side)>> {
        self.fresh_draft(game, budget)?.cut(depth, self.settings.thresholds.cut_gain)
    }

    /// The reduction that [`Reduction::Later`] stands for.
    pub fn expand(&self, later: usize, budget: &Budget) -> Result<Reduction> {
        let pending = self.later.borrow()[later].clone();
        let alternatives = match pending {
            Later::Expanded(reduction) => return Ok(reduction),
            Later::Bounds { game, tries_cuts } => self.bounds(game, tries_cuts, budget)?,
            Later::Cuts(game, depth) => self.cuts(game, depth, budget)?,
        };
        let reduction = Reduction::FirstOf(alternatives);
        self.later.borrow_mut()[later] = Later::Expanded(reduction.clone());
        Ok(reduction)
    }

    /// Gives up the bounds and cuts that have not had their turn yet.
    pub fn stop_expanding(&self) {
        for later in self.later.borrow_mut().iter_mut() {
            match *later {
                Later::Bounds { game, .. } => *later = Later::Expanded(Reduction::Game(game)),
                Later::Cuts(..) => *later = Later::Expanded(Reduction::FirstOf(Vec::new())),
                Later::Expanded(_) => {}
            }
        }
    }

    fn bounds(&self, game: usize, tries_cuts: bool, budget: &Budget) -> Result<Vec<Reduction>> {
        let (thresholds, mut alternatives) = (&self.settings.thresholds, Vec::new());
        let draft = match self.fresh_draft(game, budget) {
            Err(Failure::Stopped(error)) => return Err(error.into()),
            draft => draft,
        };
        if let Some(draft) =
            draft.as_ref().ok().filter(|_| self.settings.uses(Optimisation::Bounds))
        {
            let has_cuts = tries_cuts && draft.has_large_tree(thresholds.uncut_cycles)?;
            for bound in draft.bounds(thresholds.bounded_pairs) {
                let bounded = self.add_game(self.subset(game), Objective::Bounded(bound), None);
                alternatives.push(on_side(bound.side, Reduction::Game(bounded)));
            }
            alternatives.extend(has_cuts.then(|| self.add_later(Later::Cuts(game, 1))));
        }
        self.games.borrow_mut()[game].draft = Some(draft);
        alternatives.push(Reduction::Game(game));
        Ok(alternatives)
    }

    fn cuts(&self, game: usize, depth: usize, budget: &Budget) -> Result<Vec<Reduction>> {
        let Some((draft, side)) = self.cut(game, depth, budget)? else { return Ok(Vec::new()) };
        let cut = self.add_game(self.subset(game), Objective::Cut(depth), Some(draft));
        let deeper = (depth < DEEPEST_CUT).then(|| self.add_later(Later::Cuts(game, depth + 1)));
        Ok([on_side(side, Reduction::Game(cut))].into_iter().chain(deeper).collect())
    }

    /// The objective of `game` as one automaton.
    pub fn translation(&self, game: usize, budget: &Budget) -> Result<Translation<'a>> {
        let (objective, draft) = {
            let game = &mut self.games.borrow_mut()[game];
            (game.objective, game.draft.take())
        };
        let draft = draft.unwrap_or_else(|| match objective {
            Objective::Exact => self.fresh_draft(game, budget),
            Objective::Cut(depth) => {
                Ok(self.cut(game, depth, budget)?.expect("it was cut before").0)
            }
            Objective::Bounded(bound) => {
                let bounded = self.fresh_draft(game, budget)?.bounded(bound)?;
                match bounded.has_large_tree(LARGEST_BOUND)? {
                    true => Err(Failure::too_large("a bound", LARGEST_BOUND, "cycles")),
                    false => Ok(bounded),
                }
            }
        });
        let mut translation = draft?.finish(budget)?;
        translation.controls.clone_from(&self.subset(game).controls);
        if translation.controls.is_none() {
            translation.ordered_for.clone_from(&self.played);
        }
        Ok(translation)
    }

    /// `reduction` with nothing left for later, and with only the games that `keep` accepts.
    /// Absent if that leaves none.
    pub fn complete(
        &self,
        reduction: &Reduction,
        keep: &mut dyn FnMut(usize) -> Result<bool>,
        budget: &Budget,
    ) -> Result<Option<Reduction>> {
        let mut inner = |inner: &Reduction| self.complete(inner, keep, budget);
        Ok(match reduction {
            &Reduction::Game(game) => keep(game)?.then_some(Reduction::Game(game)),
            &Reduction::Later(later) => match self.expand(later, budget) {
                Err(Failure::TooLarge(_)) => None,
                expanded => inner(&expanded?)?,
            },
            Reduction::Stronger(of) => inner(of)?.map(|of| on_side(Side::Stronger, of)),
            Reduction::Weaker(of) => inner(of)?.map(|of| on_side(Side::Weaker, of)),
            Reduction::Briefly(time, of) => {
                inner(of)?.map(|of| Reduction::Briefly(*time, of.into()))
            }
            Reduction::FirstOf(alternatives) => {
                let mut kept = Vec::new();
                for alternative in alternatives {
                    match inner(alternative)? {
                        Some(Reduction::FirstOf(nested)) => kept.extend(nested),
                        other => kept.extend(other),
                    }
                }
                if kept.len() > 1 { Some(Reduction::FirstOf(kept)) } else { kept.pop() }
            }
            Reduction::Parts { parts, whole, head_start } => {
                let mut or_nothing = |of| Ok(inner(of)?.unwrap_or(Reduction::FirstOf(Vec::new())));
                let parts = parts.iter().map(&mut or_nothing).collect::<Result<_>>()?;
                let (whole, head_start) = (or_nothing(whole)?.into(), *head_start);
                Some(Reduction::Parts { parts, whole, head_start })
            }
        })
    }

    /// A complete `reduction` as indented lines.
    pub fn text(&self, reduction: &Reduction) -> String {
        let (heading, members): (String, Vec<&Reduction>) = match reduction {
            &Reduction::Game(game) => {
                return format!("{}: {}\n", self.name(game), self.summary(game));
            }
            Reduction::Later(_) => unreachable!("the reduction is complete"),
            Reduction::Stronger(of) => ("realizable if this is".into(), vec![of]),
            Reduction::Weaker(of) => ("unrealizable if this is".into(), vec![of]),
            Reduction::Briefly(time, of) => (format!("for a verdict, at most {time} ms"), vec![of]),
            Reduction::FirstOf(of) => ("the first that decides".into(), of.iter().collect()),
            Reduction::Parts { parts, whole, .. } => {
                let parts: String = parts.iter().map(|part| self.text(part)).collect();
                let [parts, whole] = [parts, self.text(whole)].map(|text| indent(&text, "  "));
                return format!(
                    "realizable if all these parts are, and unrealizable if one is\n{parts}\
                     otherwise\n{whole}"
                );
            }
        };
        format!(
            "{heading}\n{}",
            indent(&String::from_iter(members.iter().map(|of| self.text(of))), "  ")
        )
    }
}
