//! What `specc build --tune` has chosen, and the file that holds it.
//!
//! It names bits rather than numbers them, so it still fits a specification that has changed since.
//! Whatever it says, a table gets each of its bits once and a tuning, so no verdict changes.

use super::reduce::WHOLE_NAME;
use crate::circuit::{Encoding, Latch, Signal};
use crate::model::Type;
use crate::plan::Solver;
use crate::source::graph::IndexSet;
use crate::source::text::{quote, visible, wrap};
use crate::source::{Diagnostic, Result};
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bit, Table, Tuning};

const FORMAT: &str = "specc tuning 1";
/// Settings that files of this format may hold, for shortcuts that no longer exist.
const RETIRED: [&str; 3] = ["prunes-dead-ends", "helpers-from", "rivals-from"];
const NOTICE: &str = "\
# How to solve one specification, as `specc build --tune` has measured. Pass it as `--tuning`.
# It can change the time of a solve, and never its verdict. The order lists the topmost bit first.";
/// With the word `order`, a line then fits into 100 columns.
const NAMES_WIDTH: usize = 94;

#[derive(Clone, Debug)]
pub struct SavedTuning {
    /// The name of the game that decides, and that the rest is for.
    pub game: String,
    /// Whether the plan closes each variable under `cpre` before it runs inner loops.
    pub attractors: bool,
    pub tuning: Tuning,
    /// The names of the bits, the topmost first.
    pub order: Vec<String>,
    /// The settings of its file that this version does not have.
    pub unknown: Vec<String>,
    /// The text of its file, if it has been read from one.
    pub original: Option<String>,
    /// The files that it comes from, which a build must not replace.
    pub read_files: Vec<std::path::PathBuf>,
}

/// The bits of the variables and of `latches`, each with its name in a tuning.
pub fn named_bits(encoding: &Encoding, latches: &[Latch], table: &Table) -> Vec<(Bit, String)> {
    let mut named = Vec::new();
    for Signal { variable, field } in encoding.signals() {
        let name = visible(&variable.name).replace(char::is_whitespace, "_");
        for (k, bit) in field.bits.iter().enumerate() {
            let digit =
                if variable.kind == Type::Boolean { String::new() } else { format!(".{k}") };
            named.push((bit, format!("{name}{digit}")));
        }
    }
    // A latch is named after its line, whose number a new comment changes. Its rank stays.
    let mut lines = IndexSet::default();
    let names = latches.iter().map(|latch| {
        match latch.name.strip_prefix("line_").and_then(|rest| rest.split_once('_')) {
            Some((line, rest)) => format!("monitor_{}_{rest}", lines.insert_full(line).0),
            None => latch.name.clone(),
        }
    });
    named.extend(table.arena.latch_bits().iter().zip(names));
    named
}

impl SavedTuning {
    /// Reads the `text` of the file called `name`.
    pub fn parse(name: &str, text: &str) -> Result<SavedTuning> {
        let fault = |line: usize, cause: String| {
            Diagnostic::error(format!("{}:{line}: {cause}", visible(name)))
                .help("`specc build --tune --tuning FILE` writes a tuning")
        };
        let mut lines = (1..).zip(text.lines());
        if lines.next().is_none_or(|(_, line)| line.trim() != FORMAT) {
            return Err(fault(1, format!("a tuning starts with `{FORMAT}`")).into());
        }

        let (tuning, order, unknown, read_files) = Default::default();
        let (game, original) = (WHOLE_NAME.to_owned(), Some(text.to_owned()));
        let mut saved_tuning =
            SavedTuning { game, attractors: true, tuning, order, unknown, original, read_files };
        for (number, line) in lines.filter(|(_, line)| !line.trim_start().starts_with('#')) {
            let mut words = line.split_whitespace();
            match words.next() {
                None => {}
                Some("order") => saved_tuning.order.extend(words.map(str::to_owned)),
                Some("set") => words.for_each(|change| saved_tuning.set(change)),
                Some(other) => {
                    let cause = format!("expected `set` or `order`, not `{}`", quote(other));
                    return Err(fault(number, cause).into());
                }
            }
        }
        Ok(saved_tuning)
    }

    fn set(&mut self, change: &str) {
        match change.split_once('=') {
            Some(("attractors", value @ ("true" | "false"))) => self.attractors = value == "true",
            Some(("game", name)) => self.game = name.to_owned(),
            Some((name, _)) if RETIRED.contains(&name) => {}
            _ if self.tuning.set(change).is_ok() => {}
            _ => self.unknown.push(change.to_owned()),
        }
    }

    /// The text that [`SavedTuning::parse`] reads.
    pub fn text(&self) -> String {
        if let Some(original) = &self.original {
            return original.clone();
        }
        let mut text = format!("{FORMAT}\n{NOTICE}\n\nset attractors={}\n", self.attractors);
        if self.game != WHOLE_NAME {
            text += &format!("set game={}\n", self.game);
        }
        text.extend(self.tuning.changes().iter().map(|change| format!("set {change}\n")));
        text.push('\n');
        for line in wrap(&self.order.join(" "), NAMES_WIDTH) {
            text += &format!("order {line}\n");
        }
        text
    }

    /// Gives `table` this order alone. A bit that it does not name follows the same bit as in the
    /// table's own first order.
    pub fn apply(&self, named: &[(Bit, String)], table: &mut Table) {
        let mut unplaced: FxHashMap<&str, Bit> =
            named.iter().map(|(bit, name)| (&name[..], *bit)).collect();
        let mut levels = vec![None; table.arena.bits().len()];
        for (level, name) in self.order.iter().enumerate() {
            if let Some(bit) = unplaced.remove(&name[..]) {
                levels[bit.index()] = Some(level);
            }
        }

        let (mut order, mut last) = (table.orders.swap_remove(0), None);
        for bit in &order {
            last = levels[bit.index()].or(last);
            levels[bit.index()] = last;
        }
        // The sort is stable, and a named bit came before those that share its level.
        order.sort_by_key(|bit| levels[bit.index()]);
        (table.orders, table.is_tuned) = (vec![order], true);
    }

    /// The warning, if it was made for other bits or by another version.
    pub fn outdated(&self, encoding: &Encoding, solver: &Solver) -> Option<Diagnostic> {
        let named = named_bits(encoding, &solver.latches, &solver.table);
        let mut names = [named.iter().map(|(_, name)| name).collect(), Vec::from_iter(&self.order)];
        names.iter_mut().for_each(|names: &mut Vec<&String>| names.sort_unstable());
        let cause = match self.unknown.first() {
            Some(change) => format!("`{}` is no setting of this version", quote(change)),
            None if names[0] != names[1] => "it orders other bits than the game has".to_owned(),
            None => return None,
        };
        Some(outdated(&cause))
    }
}

pub fn outdated(cause: &str) -> Diagnostic {
    Diagnostic::warning(format!("the tuning is outdated: {cause}"))
        .help("that can cost time, but no verdict; `specc build --tune` renews it")
}
