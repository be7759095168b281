//! What generated text says about requirements and latches. Nothing here is cut short, or holds a
//! hidden character.

use crate::circuit::Latch;
use crate::model::{Model, RequirementId};
use crate::source::text::{indented, wrap};
use specc_runtime::internal::{Arena, Gate};

/// Leaves room in a line of code for a comment mark and three levels of indentation.
pub const WIDTH: usize = 100;

/// `text`, with its further lines indented.
fn hanging(text: &str) -> String {
    wrap(text, WIDTH).join("\n    ")
}

/// A requirement's file and line, and all of its text.
pub fn citation(model: &Model, id: RequirementId) -> String {
    hanging(&format!("{}: {}", model.places_with_files(&[id]), model.text(id)))
}

/// A latch's name, the lines that it serves, and what it means.
pub fn latch_note(model: &Model, latch: &Latch) -> String {
    let places = model.places_with_files(&latch.requirements);
    let places = if places.is_empty() { places } else { format!(" ({places})") };
    hanging(&format!("latch {}{places}: {}", latch.name, latch.meaning))
}

/// The definitions of `latches`, to follow a formula or a plan. Empty if there are none.
pub fn legend(model: &Model, latches: &[Latch]) -> String {
    if latches.is_empty() {
        return String::new();
    }
    let mut text = "\nThe latches of the monitors start as false.\n".to_owned();
    for group in latches.chunk_by(|a, b| a.requirements == b.requirements) {
        text.push('\n');
        for &id in &group[0].requirements {
            text += &format!("{}\n", citation(model, id));
        }
        for latch in group {
            text +=
                &format!("{}\n", indented(&hanging(&format!("{}: {}", latch.name, latch.meaning))));
        }
    }
    text
}

/// For each guard, the latches that it reads, itself or through their next values, and that no
/// guard before it does.
pub fn latches_first_read(arena: &Arena) -> Vec<Vec<usize>> {
    let (latch_bits, mut is_seen) = (arena.latch_bits(), vec![false; arena.gates.len()]);
    let mut by_guard = Vec::new();
    for &guard in &arena.guards {
        let (mut latches, mut pending) = (Vec::new(), vec![guard]);
        while let Some(lit) = pending.pop() {
            if std::mem::replace(&mut is_seen[lit.index()], true) {
                continue;
            }
            match arena.gates[lit.index()] {
                Gate::And(a, b) | Gate::Xor(a, b) => pending.extend([a, b]),
                Gate::Var(var) if latch_bits.contains(var.bit()) => {
                    let latch = var.bit().index() - latch_bits.start.index();
                    latches.push(latch);
                    pending.push(arena.latches[latch]);
                }
                Gate::Var(_) | Gate::False => {}
            }
        }
        latches.sort_unstable();
        by_guard.push(latches);
    }
    by_guard
}
