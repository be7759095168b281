//! How one configuration goes about a game. No tuning changes a verdict or a count.

use std::fmt::Display;
use std::str::FromStr;

/// How hard to look for the safe and the reachable states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Restriction {
    /// Solve all states in range.
    Never,
    /// Find only the safe states.
    Safe,
    /// Do without the reachable states if they are expensive to find, or to use once.
    Brief,
    /// Find them at any cost.
    Complete,
}

/// When to reorder the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sifting {
    /// Keep the order.
    Never,
    /// Only if the order has plainly failed.
    InNeed,
    /// Also when the work since the last sifting exceeds the cost of another.
    WhenItPays,
}

/// Switches and thresholds. *Work* counts the recursive steps of BDD operations, whatever the
/// machine's load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    /// How hard to restrict the game.
    pub search: Restriction,
    /// When to reorder.
    pub sifting: Sifting,
    /// Whether to keep the rules in parts, and quantify each variable as early as possible.
    pub partitions: bool,
    /// Whether to treat the checks of safety monitors as rules, where no strategy is wanted.
    pub monitors_are_rules: bool,
    /// Whether to remember the latest results of `cpre`.
    pub memoises: bool,
    /// Whether a loop that records no ranks solves its last goal first.
    pub starts_with_last_goal: bool,
    /// The fewest exclusive Booleans that one configuration packs into a number, or 0 for no packing.
    pub packed_from: usize,
    /// The fewest bits in a condition that one configuration gives a name, or 0 for no names.
    pub named_from: usize,
    /// The most nodes in one part of a rule.
    pub part_nodes: usize,
    /// The work after which the symmetries of the game are looked for.
    pub symmetry_from: u64,
    /// The least work that finding them, or applying them, may take.
    pub symmetry_work: u64,
    /// The plain steps in a row after which the goals get a turn. In a race, that holds for the
    /// second configuration alone.
    pub sweeps: u64,
    /// A try before restricting the game is skipped unless this much work has been done.
    pub first_try_from: u64,
    /// The work of the first try, in percent of what building the rules took.
    pub first_try_percent: u64,
    /// The work of the try on the safe states, in percent of all work before it.
    pub second_try_percent: u64,
    /// The least work of a [`Restriction::Brief`].
    pub brief_work: u64,
    /// The further work of a [`Restriction::Brief`], in percent of all work before it.
    pub brief_percent: u64,
    /// Safe states that took this much work are offered to the other configurations.
    pub sharing_work: u64,
    /// The live nodes at which [`Sifting::WhenItPays`] interrupts an operation.
    pub sift_nodes: usize,
    /// The live nodes at which [`Sifting::InNeed`] does.
    pub sift_nodes_in_need: usize,
    /// The least work between two siftings.
    pub sift_work: u64,
    /// The further work between the first two, as a multiple of what sifting costs.
    pub sift_interval: u64,
    /// A sifting ends once variables have moved past this many nodes without a gain, or with 0
    /// never.
    pub futile_sifting: usize,
    /// The milliseconds for which the first configuration runs before this one starts.
    pub head_start: u64,
    /// The one configuration that is to run, from 1, or 0 for a race.
    pub only_configuration: usize,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            search: Restriction::Complete,
            sifting: Sifting::WhenItPays,
            partitions: true,
            monitors_are_rules: true,
            memoises: true,
            starts_with_last_goal: true,
            // Packing fewer Booleans would save one bit at most.
            packed_from: 5,
            // A condition on fewer bits is cheap for a BDD to remember.
            named_from: 12,
            // Each part costs a pass over the target, and a larger one makes that pass expensive.
            part_nodes: 5000,
            // About thirty milliseconds. A search that finds no symmetry mostly takes one.
            symmetry_from: 500_000,
            symmetry_work: 0,
            // Only counters need more steps.
            sweeps: 1000,
            // With smaller rules, restricting the game is too quick for a try to save any time.
            first_try_from: 10_000,
            // A try that fails then at most doubles the work so far.
            first_try_percent: 100,
            // Where safety was the hard part, the goals take far less.
            second_try_percent: 20,
            // About ten milliseconds, in which most small games find their reachable states.
            brief_work: 100_000,
            // A search that fails then wastes a constant factor.
            brief_percent: 300,
            // With less work, finding the safe states again is quicker than copying them.
            sharing_work: 100_000,
            // Below this, even a poor order fits the processor's cache.
            sift_nodes: 100_000,
            // The paper's benchmarks never come near it under a good order.
            sift_nodes_in_need: 2_000_000,
            // Counting the live nodes is not worth doing more often.
            sift_work: 50_000,
            // Sifting then takes at most a fifth of the time.
            sift_interval: 4,
            // A whole sifting of millions of nodes can take longer than the solve.
            futile_sifting: 6_000_000,
            // Jobs that end sooner never pay for a second manager.
            head_start: 10,
            only_configuration: 0,
        }
    }
}

/// A field of [`Tuning`], as text.
trait Setting {
    fn text(&self) -> String;
    /// Takes the value that `text` spells, if it spells one.
    fn read(&mut self, text: &str) -> Option<()>;
}

impl<T: Display + FromStr> Setting for T {
    fn text(&self) -> String {
        self.to_string()
    }

    fn read(&mut self, text: &str) -> Option<()> {
        *self = text.parse().ok()?;
        Some(())
    }
}

/// Spells each variant of an enumeration as a word.
macro_rules! words {
    ($kind:ident: $($variant:ident = $word:literal),*) => {
        impl Display for $kind {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $($kind::$variant => $word),* })
            }
        }

        impl FromStr for $kind {
            type Err = ();

            fn from_str(text: &str) -> Result<$kind, ()> {
                match text { $($word => Ok($kind::$variant),)* _ => Err(()) }
            }
        }
    };
}

words!(Restriction: Never = "never", Safe = "safe", Brief = "brief", Complete = "complete");
words!(Sifting: Never = "never", InNeed = "in-need", WhenItPays = "when-it-pays");

impl Tuning {
    fn settings(&mut self) -> [(&'static str, &mut dyn Setting); 25] {
        [
            ("search", &mut self.search),
            ("sifting", &mut self.sifting),
            ("partitions", &mut self.partitions),
            ("alarms-as-rules", &mut self.monitors_are_rules),
            ("memoises", &mut self.memoises),
            ("starts-with-last-goal", &mut self.starts_with_last_goal),
            ("packed-from", &mut self.packed_from),
            ("named-from", &mut self.named_from),
            ("part-nodes", &mut self.part_nodes),
            ("symmetry-from", &mut self.symmetry_from),
            ("symmetry-work", &mut self.symmetry_work),
            ("sweeps", &mut self.sweeps),
            ("first-try-from", &mut self.first_try_from),
            ("first-try-percent", &mut self.first_try_percent),
            ("second-try-percent", &mut self.second_try_percent),
            ("brief-work", &mut self.brief_work),
            ("brief-percent", &mut self.brief_percent),
            ("sharing-work", &mut self.sharing_work),
            ("sift-nodes", &mut self.sift_nodes),
            ("sift-nodes-in-need", &mut self.sift_nodes_in_need),
            ("sift-work", &mut self.sift_work),
            ("sift-patience", &mut self.sift_interval),
            ("futile-sifting", &mut self.futile_sifting),
            ("head-start", &mut self.head_start),
            ("only-contender", &mut self.only_configuration),
        ]
    }

    /// Applies a `change` of the form `name=value`.
    ///
    /// # Errors
    /// If there is no such setting, or it takes no such value.
    pub fn set(&mut self, change: &str) -> Result<(), String> {
        let (name, value) = change.split_once('=').ok_or("expected NAME=VALUE")?;
        let mut settings = self.settings().into_iter();
        let (_, setting) =
            settings.find(|(key, _)| *key == name).ok_or(format!("`{name}` is no setting"))?;
        setting.read(value).ok_or(format!("`{name}` cannot be `{value}`"))
    }

    /// The changes that make this tuning from the default one.
    pub fn changes(mut self) -> Vec<String> {
        let mut changes = Vec::new();
        for ((name, setting), (_, default)) in
            self.settings().into_iter().zip(Tuning::default().settings())
        {
            if setting.text() != default.text() {
                changes.push(format!("{name}={}", setting.text()));
            }
        }
        changes
    }
}
