//! What specc says about games: verdicts, stages, controllers and explanations.

mod aiger;
mod circuits;
mod controllers;
mod examples;
mod explain;
mod library;
mod mealy;
mod modelling;
mod monitors;
mod moore;
mod naming;
mod packing;
mod parameters;
mod paths;
mod pictures;
mod plays;
mod readable;
mod reductions;
mod relations;
mod repairs;
mod shields;
mod simulate;
mod slugs;
mod small;
mod software;
mod split;
mod stages;
mod symmetry;
mod tutorial;
mod typed;
mod verdicts;
mod warnings;

use specc_tests::command::{Outcome, root, run};
use specc_tests::specc;
use std::fmt::Display;
use std::num::NonZeroU64;
use std::ops::Range;

/// An arbiter that has nothing of the modelling language, so that slugs reads it too.
const TWO_CLIENTS: &str = include_str!("specs/two-clients.slugs");

/// Runs specc with `arguments` on the specification `text`.
fn ask(arguments: &[&str], text: impl Display) -> Outcome {
    run(specc!().args(arguments).arg("-"), text.to_string())
}

/// A specification whose lines are separated by `;`.
fn spec(lines: &str) -> String {
    lines.split(';').map(|line| format!("{}\n", line.trim())).collect()
}

/// `text` with an output that counts for ever, so that no search finds all reachable states.
fn with_clock(text: impl Display) -> String {
    let rules = "[SYS_INIT]; clock = 0; [SYS_TRANS]; clock' = clock + 1 | clock = 1099511627775 & clock' = 0";
    format!("{text}{}", spec(&format!("[OUTPUT]; clock:0...1099511627775; {rules}")))
}

fn example(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("examples/{name}.slugs")))
        .expect("the example exists")
}

/// Keeps snapshots the same across releases.
fn without_version(text: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    text.replace(&format!("specc {version}"), "specc VERSION")
        .replace(&format!("\"{version}\""), "\"VERSION\"")
}

fn status(is_realizable: bool) -> Option<i32> {
    Some(i32::from(!is_realizable))
}

/// The first `count` seeds, or `SPECC_TEST_SCALE` times as many for a longer hunt.
fn seeds(count: u64) -> Range<u64> {
    let scale =
        std::env::var("SPECC_TEST_SCALE").map_or(Ok(NonZeroU64::MIN), |scale| scale.parse());
    0..count * scale.expect("the scale is a positive number").get()
}
