//! A Mealy machine as text, as a picture and in the Hanoi Omega-Automata format.

mod phrases;

use crate::circuit::Encoding;
use crate::controller::{Mealy, Transition};
use crate::emit::drawing::{self, Direction, Labels, wrap};
use crate::emit::solver::{VERSION, header, stem};
use crate::model::Player;
use crate::source::Result;
use crate::source::text::{Symbols, counted, quoted};
use phrases::Phrases;
use std::collections::BTreeMap;

/// A guard of more characters goes to the legend of a listing, whose lines are as wide.
const LONGEST_LISTED_GUARD: usize = 160;
const LEGEND_WIDTH: usize = 100;

const DEAD_END: &str = "dead end: no input is legal";

pub fn text(encoding: &Encoding, machine: &Mealy) -> Result<String> {
    let mut phrases = Phrases::new(encoding, machine, LONGEST_LISTED_GUARD)?;
    let mut text = format!(
        "# {}\n#\n\
         # A Mealy machine of {} and {}, which starts in state 0.\n\
         # An edge reads `inputs / outputs -> next state`. \
         Boolean outputs that it leaves out are false.\n",
        header(&encoding.model),
        counted(machine.states.len(), "state"),
        counted(machine.states.iter().map(Vec::len).sum(), "edge"),
    );
    for (number, transitions) in machine.states.iter().enumerate() {
        let (remark, guards) = phrases.of_state(transitions)?;
        text += &format!("\nstate {number}");
        text.extend(remark.map(|remark| format!(", {remark}")));
        text.push('\n');
        for (guard, Transition { answer, target, .. }) in guards.iter().zip(transitions) {
            text += &format!("  {guard} / {} -> {target}\n", phrases.outputs(*answer).join(", "));
        }
    }
    let legend = phrases.legend.lines(LEGEND_WIDTH);
    if !legend.is_empty() {
        text += &format!("\nwhere\n  {}\n", legend.join("\n  "));
    }
    Ok(text)
}

pub fn dot(encoding: &Encoding, machine: &Mealy) -> Result<String> {
    let mut phrases = Phrases::new(encoding, machine, drawing::LONGEST_LABEL)?;
    let mut lines =
        vec!["  start [shape=none, label=\"\", width=0]".to_owned(), "  start -> s0".to_owned()];
    for (number, transitions) in machine.states.iter().enumerate() {
        let (remark, guards) = phrases.of_state(transitions)?;
        let mut label = vec![number.to_string()];
        label.extend(remark.iter().flat_map(|remark| wrap(remark, drawing::LABEL_WIDTH)));
        let style = if transitions.is_empty() { ", shape=octagon, color=red" } else { "" };
        lines.push(format!("  s{number} [label={}{style}]", quoted(&label.join("\n"))));

        // The edges into one state share a label.
        let mut labels: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (guard, Transition { answer, target, .. }) in guards.iter().zip(transitions) {
            let rows = edge_label(guard, &phrases.outputs(*answer));
            labels.entry(*target).or_default().push(rows.join("\n"));
        }
        for (target, parts) in labels {
            let ends = [format!("s{number}"), format!("e{number}_{target}"), format!("s{target}")];
            let (label, direction) =
                (quoted(&parts.join("\n\n")), Direction::between(number, target));
            let edge = drawing::labelled_edge(&ends, &label, "black", direction);
            lines.extend(edge.map(|line| format!("  {line}")));
        }
    }
    Ok(drawing::digraph(lines, &phrases.legend))
}

/// The lines of `guard / outputs`.
fn edge_label(guard: &str, outputs: &[String]) -> Vec<String> {
    let mut rows = wrap(guard, drawing::LABEL_WIDTH);
    let outputs = format!("/ {}", outputs.join(", "));
    match &mut rows[..] {
        [only] if only.chars().count() + outputs.chars().count() < drawing::LABEL_WIDTH => {
            *only += &format!(" {outputs}")
        }
        _ => rows.extend(crate::source::text::wrap(&outputs, drawing::LABEL_WIDTH)),
    }
    rows
}

/// As Spot writes Mealy machines: every run is accepted, and the outputs are the controllable
/// propositions. Integers appear as slugs' bits.
pub fn hoa(encoding: &Encoding, machine: &Mealy) -> Result<String> {
    let (bits, outputs) = (encoding.layout.bits(), encoding.layout.bits_of(Player::System));
    let mut labels = Labels::over(bits.iter().map(|bit| machine.bits.index(bit.now())));
    let mut body = String::new();
    for (number, transitions) in machine.states.iter().enumerate() {
        let name =
            if transitions.is_empty() { format!(" {}", quoted(DEAD_END)) } else { String::new() };
        body += &format!("State: {number}{name}\n");
        for Transition { guard, answer, target } in transitions {
            let mut label = format!("({})", labels.label(guard)?);
            for index in outputs.indices() {
                let sign = if machine.answers[*answer][index] { "" } else { "!" };
                label += &format!(" & {sign}{index}");
            }
            body += &format!("[{label}] {target}\n");
        }
    }

    let mut symbols = Symbols::default();
    let names = bits.iter().filter_map(|bit| encoding.bit_name(bit));
    let names: String =
        names.map(|name| format!(" {}", quoted(&symbols.verbatim(&name)))).collect();
    let controllable: String = outputs.indices().map(|index| format!(" {index}")).collect();
    Ok(format!(
        "HOA: v1\nname: {}\ntool: \"specc\" \"{VERSION}\"\nStates: {}\nStart: 0\nAP: {}{names}\n{}\
         acc-name: all\nAcceptance: 0 t\nproperties: trans-labels explicit-labels deterministic\n\
         controllable-AP:{controllable}\n--BODY--\n{body}--END--\n",
        quoted(&stem(&encoding.model.sources)),
        machine.states.len(),
        bits.len(),
        labels.definitions,
    ))
}
