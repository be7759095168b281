//! A shield as source code in Rust, C or Python. All three walk the same table of nodes.

use super::{python, rows};
use crate::circuit::Encoding;
use crate::controller::{Branch, Shield};
use crate::emit::records::{Records, Report, Target, c};
use crate::emit::solver::{header, shield_types, stem};
use crate::model::{Domain, Player};
use crate::source::graph::IndexSet;
use specc_runtime::internal::Field;
use specc_templates::{C_SHIELD, C_SHIELD_HEADER, PYTHON_SHIELD, REQUIREMENT, RUST_SHIELD};

pub struct ShieldSource<'a> {
    encoding: &'a Encoding,
    shield: &'a Shield,
}

/// How a language writes the entries of the tables.
struct Spelling {
    /// The brackets around numbers of different types, and around those of one type.
    tuple: [char; 2],
    array: [char; 2],
    bound: fn(i64) -> String,
    report: fn(&Report) -> String,
}

impl<'a> ShieldSource<'a> {
    pub fn new(encoding: &'a Encoding, shield: &'a Shield) -> Self {
        ShieldSource { encoding, shield }
    }

    pub fn rust(&self) -> String {
        let (bound, report) = (|it: i64| it.to_string(), Report::in_rust);
        let spelling = Spelling { tuple: ['(', ')'], array: ['[', ']'], bound, report };
        let parts = [
            ("header", &header(&self.encoding.model)[..]),
            ("types", &shield_types(&self.encoding.model)),
            ("requirement", REQUIREMENT),
        ];
        self.fill(RUST_SHIELD, &spelling, &parts)
    }

    pub fn python(&self) -> String {
        let model = &self.encoding.model;
        let records = Records::new(&model.variables, &model.arrays, Target::Python);
        let (inputs, outputs) = (
            records.over(0..self.input_count()),
            records.over(self.input_count()..model.variables.len()),
        );
        let mut types: Vec<String> = records.enumerations.iter().map(python::enumeration).collect();
        for (name, purpose, members) in [("Inputs", INPUTS, inputs), ("Outputs", OUTPUTS, outputs)]
        {
            types.push(python::class(&records, name, purpose, members) + &python::values(members));
        }
        let argument = |member| format!("            {},\n", python::argument(&records, member));
        let (bound, report) = (|it: i64| it.to_string(), python::report);
        let spelling = Spelling { tuple: ['(', ')'], array: ['(', ')'], bound, report };
        let parts = [
            ("header", &header(model)[..]),
            ("types", &types.join("\n\n")),
            ("outputs", &outputs.iter().map(argument).collect::<String>()),
        ];
        self.fill(PYTHON_SHIELD, &spelling, &parts)
    }

    /// A header that holds all, in static functions.
    pub fn c_alone(&self) -> String {
        let definitions = self.c_part(C_SHIELD, "static inline ", "");
        self.c_part(C_SHIELD_HEADER, "static inline ", &format!("\n{definitions}"))
    }

    /// The header of [`ShieldSource::c_source`].
    pub fn c_header(&self) -> String {
        self.c_part(C_SHIELD_HEADER, "", "")
    }

    /// The source that includes the header as `header_name`, which must need no escape.
    pub fn c_source(&self, header_name: &str) -> String {
        let header = c::commented(&header(&self.encoding.model));
        format!("/* {header} */\n\n#include \"{header_name}\"\n\n{}", self.c_part(C_SHIELD, "", ""))
    }

    fn c_part(&self, template: &str, linkage: &str, definitions: &str) -> String {
        // The prefix differs from the controller's, so one program can include both.
        let model = &self.encoding.model;
        let prefix = &format!("{}_shield", stem(&model.sources));
        let records = Records::new(&model.variables, &model.arrays, Target::C { prefix });
        let (inputs, outputs) = (
            records.over(0..self.input_count()),
            records.over(self.input_count()..model.variables.len()),
        );
        let types = c::enumerations(&records)
            + &c::structure(&records, &format!("{prefix}_inputs"), INPUTS, inputs)
            + &c::structure(&records, &format!("{prefix}_outputs"), OUTPUTS, outputs);
        let spelling =
            Spelling { tuple: ['{', '}'], array: ['{', '}'], bound: c::integer, report: c::report };
        let parts = [
            ("header", &c::commented(&header(model))[..]),
            ("guard", &c::include_guard(prefix)),
            ("p", prefix),
            ("P", &prefix.to_uppercase()),
            ("linkage", linkage),
            ("types", &types),
            ("definitions", definitions),
            ("read_inputs", &c::to_values(inputs, "inputs")),
            ("read_outputs", &c::to_values(outputs, "outputs")),
            ("write_outputs", &c::from_values(&records, outputs, "outputs")),
        ];
        self.fill(template, &spelling, &parts)
    }

    fn input_count(&self) -> usize {
        self.encoding.model.variables_of(Player::Environment).count()
    }

    /// `template` with these `parts`, the numbers and the tables filled in.
    fn fill(&self, template: &str, spelling: &Spelling, parts: &[(&str, &str)]) -> String {
        let mut values = self.tables(spelling);
        values.extend(self.numbers().map(|(name, number)| (name, number.to_string())));
        let values = values.iter().map(|(name, text)| (*name, &text[..]));
        specc_templates::fill(template, &values.chain(parts.iter().copied()).collect::<Vec<_>>())
    }

    fn numbers(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let (shield, layout) = (self.shield, &self.encoding.layout);
        let (outputs, output_count) =
            (layout.bits_of(Player::System), layout.fields().len() - self.input_count());
        let first_proposal = shield.state_bits + outputs.end.index();
        let first_flag = first_proposal + outputs.len();
        let (wires, nodes) = (first_flag + output_count, shield.branches.len() + 2);
        let node_bits = if wires.max(nodes) <= u16::MAX.into() { u16::BITS } else { u32::BITS };
        let numbers = [
            ("state_bits", shield.state_bits),
            ("first_output_wire", shield.state_bits + outputs.start.index()),
            ("first_proposal_wire", first_proposal),
            ("first_flag_wire", first_flag),
            ("wires", wires),
            ("node_count", nodes),
            ("node_bits", node_bits as usize),
            ("allowed", shield.allowed),
            ("input_count", self.input_count()),
            ("output_count", output_count),
            ("variable_count", layout.fields().len()),
            ("assumption_count", shield.assumptions.len()),
            ("hidden_count", shield.hidden.len()),
        ];
        numbers.into_iter()
    }

    fn tables(&self, spelling: &Spelling) -> Vec<(&'static str, String)> {
        let (shield, model, [open, close]) = (self.shield, &self.encoding.model, spelling.tuple);
        let field = |&Field { domain: Domain { low, high }, bits }: &Field| {
            let [low, high] = [low, high].map(spelling.bound);
            let first = shield.state_bits + bits.start.index();
            format!("{open}{low}, {high}, {first}, {}{close}", bits.len())
        };

        let (mut lines, mut assumptions) = (IndexSet::default(), Vec::new());
        for &(line, node) in &shield.assumptions {
            let index = self.input_count() + lines.insert_full(line).0;
            assumptions.push(format!("{open}{node}, {index}{close}"));
        }
        let ranges = model.variables_of(Player::Environment).map(|it| Report::of_range(model, it));
        let reports = ranges.chain(lines.iter().map(|&line| Report::of_requirement(model, line)));

        let constants = [0, 1].map(|node| Branch { wire: 0, low: node, high: node });
        let [open, close] = spelling.array;
        let node =
            |Branch { wire, low, high }: &Branch| format!("{open}{wire}, {low}, {high}{close}");
        vec![
            ("fields", rows(self.encoding.layout.fields().iter().map(field))),
            ("requirements", rows(reports.map(|report| (spelling.report)(&report)))),
            ("assumptions", rows(assumptions.into_iter())),
            ("hidden", rows(shield.hidden.iter().map(usize::to_string))),
            ("nodes", rows(constants.iter().chain(&shield.branches).map(node))),
        ]
    }
}

const INPUTS: &str = "What the environment picks in a step.";
const OUTPUTS: &str = "What the system picks in a step.";
