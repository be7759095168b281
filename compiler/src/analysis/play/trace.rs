//! A play as a file for spreadsheets or for waveform viewers.

use crate::circuit::{Encoding, Signal, State};
use crate::emit::records::groups;
use crate::model::{Domain, Model, Player, Type};
use crate::source::text::Symbols;

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Csv,
    Vcd,
}

impl Format {
    /// The file of a play without steps. Each [step](Format::step) is added to its end.
    pub fn header(self, encoding: &Encoding) -> String {
        match self {
            Format::Csv => csv_header(&encoding.model),
            Format::Vcd => vcd_header(&encoding.model),
        }
    }

    /// The text for the last of `states`.
    pub fn step(self, encoding: &Encoding, states: &[State]) -> String {
        match self {
            Format::Csv => csv_row(encoding, states),
            Format::Vcd => vcd_changes(encoding, states),
        }
    }
}

fn csv_header(model: &Model) -> String {
    let names = model.variables.iter().map(|variable| format!(",{}", text_cell(&variable.name)));
    format!("step{}\n", names.collect::<String>())
}

fn csv_row(encoding: &Encoding, states: &[State]) -> String {
    let step = states.len() - 1;
    let mut text = step.to_string();
    for signal in encoding.signals() {
        let value = signal.value(&states[step]);
        let cell = signal.variable.kind.name_of(value).map_or(value.to_string(), text_cell);
        text += &format!(",{cell}");
    }
    text + "\n"
}

fn text_cell(text: &str) -> String {
    // A spreadsheet would run a cell that starts like a formula.
    let mark = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', '"']) {
        format!("\"{mark}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{mark}{text}")
    }
}

fn vcd_header(model: &Model) -> String {
    let mut lines = vec![
        format!("$version specc {} $end", crate::emit::solver::VERSION),
        "$timescale 1 ns $end".to_owned(),
    ];
    let references = references(model);
    for (player, scope) in [(Player::Environment, "inputs"), (Player::System, "outputs")] {
        lines.push(format!("$scope module {scope} $end"));
        for (index, variable) in model.variables.iter().enumerate() {
            let kind = match variable.kind {
                _ if variable.owner != player => continue,
                Type::Boolean => "wire 1".to_owned(),
                Type::Integer(domain) => format!("integer {}", width(domain)),
                Type::Enumeration(_) => "string 1".to_owned(),
            };
            lines.push(format!("$var {kind} v{index} {} $end", references[index]));
        }
        lines.push("$upscope $end".to_owned());
    }
    lines.join("\n") + "\n$enddefinitions $end\n#0\n"
}

/// The values that the last of `states` changes, and the time until which they hold.
fn vcd_changes(encoding: &Encoding, states: &[State]) -> String {
    let (step, mut lines) = (states.len() - 1, Vec::new());
    for (index, Signal { variable, field }) in encoding.signals().enumerate() {
        let value = field.value(&states[step]);
        lines.push(match &variable.kind {
            _ if step > 0 && value == field.value(&states[step - 1]) => continue,
            Type::Boolean => format!("{value}v{index}"),
            Type::Integer(domain) => {
                format!("b{:b} v{index}", value as u64 & (u64::MAX >> (64 - width(*domain))))
            }
            kind => format!("s{} v{index}", word(&mut Symbols::default(), &kind.spell(value))),
        });
    }
    lines.push(format!("#{}\n", states.len()));
    lines.join("\n")
}

/// What VCD calls each variable. Only the elements of an array keep their brackets.
fn references(model: &Model) -> Vec<String> {
    let (mut symbols, mut references) = (Symbols::default(), Vec::new());
    for (name, _, variables) in groups(&model.variables, &model.arrays) {
        let symbol = word(&mut symbols, name);
        for variable in &model.variables[variables] {
            let indices = variable.name.strip_prefix(name).unwrap_or_default();
            references.push(format!("{symbol}{indices}"));
        }
    }
    references
}

fn word(symbols: &mut Symbols, name: &str) -> String {
    symbols.fresh(&name.replace(['$', '[', ']'], "_"))
}

/// Waveform viewers know integers of the usual two widths.
fn width(Domain { low, high }: Domain) -> u32 {
    if i32::try_from(low).is_ok() && i32::try_from(high).is_ok() { 32 } else { 64 }
}
