//! The choices that shape a solver. Only those of the reading change a verdict.

use super::choice::Memory;
use super::saved_tuning::SavedTuning;
use crate::circuit::TableOptions;
use crate::cocoa::formula;
use crate::plan;
use specc_runtime::internal::{Restriction, Sifting, Tuning};

/// Whether parts of the objective may move into the game as hidden bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Monitors {
    /// When the objective's automaton would be large
    #[default]
    Auto,
    /// Build one automaton for the whole objective
    Never,
}

/// How an objective becomes a fixpoint formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Through a chain of co-Büchi automata
    #[default]
    Cocoa,
    /// The classical fixpoint over a parity automaton
    Parity,
}

/// Which of the winning moves a controller takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Preference {
    /// Get closer to the goal, and set the earliest declared bits to 0
    #[default]
    Progress,
    /// Get closer to the goal, and leave the outputs as they are
    Steady,
    /// Whatever gives the smallest circuit; takes longer, and gives its best so far at a timeout
    Small,
}

/// A shortcut that can be switched off, to measure it. None changes a verdict or a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Optimisation {
    /// Every one of them
    All,
    /// Derive the variable order from the rules
    Order,
    /// Reorder the variables while solving
    Sift,
    /// Solve within the safe states that play can reach
    Reachable,
    /// Treat the safety formulas of the objective as rules, as far as that is exact
    SafetyRules,
    /// Look for a conflict among a few of many guarantees first
    Conflicts,
    /// Try a stronger and a weaker objective first, if its Zielonka tree is large
    Bounds,
    /// Solve the parts that share no output one by one
    Split,
    /// Solve one of the goals that a symmetry of the game takes into each other
    Symmetry,
    /// Solve the last goal before the others
    GoalOrder,
    /// Let one configuration pack Booleans that exclude each other into numbers
    Packing,
    /// Let one configuration name the wide conditions of rules
    Conditions,
    /// Keep the rules in parts, and quantify early
    Partition,
    /// Remember the latest results of cpre
    Memo,
    /// Test guards on the current state outside cpre
    Guards,
    /// Close each variable under cpre before solving inner loops
    Attractors,
    /// Leave a loop as soon as its result is known
    EarlyExit,
}

/// The sizes at which the compiler or the solver changes its way. Tests lower them, so that small
/// games take every path.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// With more states in the product of the objective's parts, `--monitors auto` moves parts into
    /// the arena.
    pub combined_states: usize,
    /// It does so too with more states in the parity automaton.
    pub parity_states: usize,
    /// With more parts that have states, their product is not even tried.
    pub parts_with_states: usize,
    /// A controller's steps are simplified together if their BDD nodes, times the square of its bits, are at most this.
    pub explored_nodes: usize,
    /// A controller whose simplification takes more live BDD nodes is written as it was found.
    pub simplified_nodes: usize,
    /// What `--prefer small` may spend on each of its searches, in BDD nodes that it looks at.
    pub search_effort: usize,
    /// With this many guarantees, a few of them are tried alone first.
    pub probed_guarantees: usize,
    /// With this many Streett and Rabin pairs, objectives without them are tried first.
    pub bounded_pairs: usize,
    /// A Zielonka tree with more nodes is first tried without its lower levels.
    pub uncut_cycles: usize,
    /// Such a cut must make it more than this many times as small.
    pub cut_gain: usize,
    /// A smaller specification is not split into parts. Its size is its operators and operands,
    /// and four for each bit.
    pub split_from: usize,
    /// For a verdict, the whole game gets so many milliseconds before its parts are tried.
    pub unsplit_millis: usize,
    /// A plan of greater weight is generated as data for the interpreter, and not as Rust.
    pub plan_weight: usize,
    /// If building all games takes more milliseconds, `run` compiles only those that decide.
    pub generation_millis: usize,
    /// Those of the runtime.
    pub tuning: Tuning,
}

impl Default for Thresholds {
    fn default() -> Thresholds {
        // Each state costs a fixpoint variable in every loop, and beyond these a few latches are
        // cheaper.
        Thresholds {
            combined_states: 16,
            parity_states: 32,
            parts_with_states: 16,
            // Fewer are solved about as soon as their probe.
            probed_guarantees: 8,
            // Their 24 orders cost more than the four bounds.
            bounded_pairs: 4,
            // Below this the whole game is easy, and its solver is one to read.
            split_from: 100,
            // Most end sooner, and never pay for several solves.
            unsplit_millis: 60,
            // About three pairs.
            uncut_cycles: 100,
            // A wide and shallow tree is solved about as soon as each of its cuts.
            cut_gain: 3,
            // Simplifying then takes under a second.
            explored_nodes: 8_000_000,
            // Some 100 MiB.
            simplified_nodes: 1_500_000,
            search_effort: 5_000_000,
            // Some 2,000 lines of Rust.
            plan_weight: 4000,
            // Less than rustc takes.
            generation_millis: 300,
            tuning: Tuning::default(),
        }
    }
}

impl std::str::FromStr for Thresholds {
    type Err = String;

    /// Reads changes to the default, of the form `name=value,name=value`.
    fn from_str(changes: &str) -> Result<Thresholds, String> {
        let mut thresholds = Thresholds::default();
        for change in changes.split(',') {
            let (name, value) = change.split_once('=').ok_or("expected NAME=VALUE")?;
            let threshold = match name {
                "combined-states" => &mut thresholds.combined_states,
                "parts-with-states" => &mut thresholds.parts_with_states,
                "explored-nodes" => &mut thresholds.explored_nodes,
                "simplified-nodes" => &mut thresholds.simplified_nodes,
                "search-effort" => &mut thresholds.search_effort,
                "probed-guarantees" => &mut thresholds.probed_guarantees,
                "bounded-pairs" => &mut thresholds.bounded_pairs,
                "uncut-cycles" => &mut thresholds.uncut_cycles,
                "plan-weight" => &mut thresholds.plan_weight,
                "generation-millis" => &mut thresholds.generation_millis,
                "cut-gain" => &mut thresholds.cut_gain,
                "split-from" => &mut thresholds.split_from,
                "unsplit-millis" => &mut thresholds.unsplit_millis,
                "parity-states" => &mut thresholds.parity_states,
                _ => {
                    thresholds.tuning.set(change)?;
                    continue;
                }
            };
            *threshold = value.parse().map_err(|_| format!("`{name}` cannot be `{value}`"))?;
        }
        Ok(thresholds)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Where the memory of the objective may go.
    pub memory: Memory,
    pub method: Method,
    pub preference: Preference,
    pub disabled: Vec<Optimisation>,
    pub thresholds: Thresholds,
    /// A tuning, which takes the place of the race.
    pub saved_tuning: Option<SavedTuning>,
}

impl Settings {
    /// The same with all states of the objective in latches. A state of the game then tells all
    /// that is owed.
    pub fn with_latches(&self) -> Settings {
        Settings { memory: Memory::Latches, method: Method::Cocoa, ..self.clone() }
    }

    pub fn set_monitors(&mut self, monitors: Monitors) {
        self.memory = match monitors {
            Monitors::Auto => Memory::Either,
            Monitors::Never => Memory::Automaton,
        };
    }

    pub fn uses(&self, optimisation: Optimisation) -> bool {
        !self.disabled.contains(&optimisation) && !self.disabled.contains(&Optimisation::All)
    }

    pub fn for_formula(&self) -> formula::Options {
        formula::Options { hoists_guards: self.uses(Optimisation::Guards) }
    }

    pub fn for_plan(&self) -> plan::Options {
        plan::Options {
            attractors: self.uses(Optimisation::Attractors)
                && self.saved_tuning.as_ref().is_none_or(|saved_tuning| saved_tuning.attractors),
            early_exit: self.uses(Optimisation::EarlyExit),
            symmetry: self.uses(Optimisation::Symmetry),
        }
    }

    pub fn for_table(&self) -> TableOptions {
        let mut tuning = self
            .saved_tuning
            .as_ref()
            .map_or(self.thresholds.tuning, |saved_tuning| saved_tuning.tuning);
        if !self.uses(Optimisation::Reachable) {
            tuning.search = Restriction::Never;
        }
        if !self.uses(Optimisation::Sift) {
            tuning.sifting = Sifting::Never;
        }
        if !self.uses(Optimisation::Packing) {
            tuning.packed_from = 0;
        }
        if !self.uses(Optimisation::Conditions) {
            tuning.named_from = 0;
        }
        if !self.uses(Optimisation::Symmetry) {
            tuning.symmetry_from = u64::MAX;
        }
        tuning.monitors_are_rules &= self.uses(Optimisation::SafetyRules);
        tuning.partitions &= self.uses(Optimisation::Partition);
        tuning.starts_with_last_goal &= self.uses(Optimisation::GoalOrder);
        tuning.memoises &= self.uses(Optimisation::Memo);
        TableOptions { derives_orders: self.uses(Optimisation::Order), tuning }
    }
}
