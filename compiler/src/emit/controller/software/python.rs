//! A controller as one typed Python module.

use super::routine::{Instruction, Operand, Routine};
use super::{Software, rows};
use crate::emit::records::{Element, Member, NamedEnumeration, Records, Report, Target};
use crate::emit::solver::header;
use crate::model::Domain;
use crate::source::text::{indented, visible};
use specc_templates::PYTHON_CONTROLLER;

impl Software<'_> {
    pub fn python(&self) -> String {
        let model = self.model;
        let records = Records::new(&model.variables, &model.arrays, Target::Python);
        let (all, inputs, outputs) = (
            &records.members[..],
            records.over(0..self.input_count()),
            records.over(self.input_count()..model.variables.len()),
        );
        let mut types: Vec<String> = records.enumerations.iter().map(enumeration).collect();
        types.extend([
            class(&records, "State", "A value for every variable.", all) + &values(all),
            class(&records, "Inputs", "What the environment picks in a step.", inputs)
                + &values(inputs),
            class(&records, "Outputs", "What the system picks in a step.", outputs),
        ]);
        let arguments: String = outputs
            .iter()
            .map(|member| format!("            {},\n", argument(&records, member)))
            .collect();

        let field = |Domain { low, high }: Domain| format!("({low}, {high})");
        let routines =
            self.routines().map(|(name, purpose, routine)| self.function(name, purpose, routine));
        let parts = [
            ("header", &header(model)[..]),
            ("types", &types.join("\n\n")),
            ("outputs", &arguments),
            ("fields", &rows(model.variables.iter().map(|variable| field(variable.kind.domain())))),
            ("requirements", &rows(self.reports.iter().map(report))),
            ("routines", &routines.join("\n\n\n")),
        ];
        self.fill(PYTHON_CONTROLLER, &parts)
    }

    /// `routine` with a local variable for each wire.
    fn function(&self, name: &str, purpose: &str, routine: &Routine) -> String {
        let mut body = format!("\"\"\"{purpose}\"\"\"\n");
        let mut is_read = vec![false; routine.wires];
        let operands = routine.instructions.iter().flat_map(|instruction| &instruction.operands);
        for operand in operands.chain(&routine.results) {
            is_read[operand.wire] = true;
        }
        let first_input = self.frame.first_input();
        for wire in (1..self.frame.end()).filter(|&wire| is_read[wire]) {
            body += &match wire.checked_sub(first_input) {
                None => format!("w{wire} = state[{}]\n", wire - 1),
                Some(bit) => format!("w{wire} = inputs[{bit}]\n"),
            };
        }
        for &Instruction { target, operands: [a, b] } in &routine.instructions {
            body += &format!("w{target} = {} and {}\n", expression(a), expression(b));
        }
        let results = rows(routine.results.iter().map(|&result| expression(result)));
        body += &format!("return (\n{results})");
        format!("def _{name}(state: _Bits, inputs: _Bits) -> _Bits:\n{}", indented(&body))
    }
}

fn expression(Operand { wire, is_negated }: Operand) -> String {
    match (wire, is_negated) {
        (0, false) => "False".to_owned(),
        (0, true) => "True".to_owned(),
        (_, false) => format!("w{wire}"),
        (_, true) => format!("not w{wire}"),
    }
}

pub(super) fn report(Report { name, place, text }: &Report) -> String {
    let name = name.as_deref().map_or("None".to_owned(), string);
    format!("Requirement({name}, {}, {})", string(place), string(text))
}

/// A string literal in ASCII.
fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\U{:08x}", c as u32),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

pub(super) fn enumeration(NamedEnumeration { source, name, values }: &NamedEnumeration) -> String {
    let purpose = string(&format!("The values of `{}`.", source.name));
    let mut text = format!("class {name}(IntEnum):\n    \"\"{purpose}\"\"\n\n");
    for (code, (value, original)) in values.iter().zip(&source.values).enumerate() {
        text += &format!("    {value} = {code}  # `{}`\n", visible(original));
    }
    text
}

fn element_type<'a>(records: &'a Records, member: &Member) -> &'a str {
    match member.element {
        Element::Boolean => "bool",
        Element::Integer(_) => "int",
        Element::Enumeration(index) => &records.enumerations[index].name,
    }
}

pub(super) fn class(records: &Records, name: &str, purpose: &str, members: &[Member]) -> String {
    let mut text = format!("@dataclass(frozen=True)\nclass {name}:\n    \"\"\"{purpose}\"\"\"\n");
    if !members.is_empty() {
        text.push('\n');
    }
    for member in members {
        let depth = member.dimensions.len();
        let kind = "Sequence[".repeat(depth) + element_type(records, member) + &"]".repeat(depth);
        let show = |words: &str| format!("`{}`", visible(words));
        let comment = show(&member.heading()) + &member.remarks(show);
        text += &format!("    {}: {kind}  # {comment}\n", member.field);
    }
    text
}

/// The method that lists the value of each variable.
pub(super) fn values(members: &[Member]) -> String {
    let value = |member: &Member| {
        let lengths: String = member.lengths().iter().map(|length| format!(", {length}")).collect();
        match lengths.is_empty() {
            true => format!("self.{}", member.field),
            false => {
                format!("*_elements(self.{}, {}{lengths})", member.field, string(&member.field))
            }
        }
    };
    let body = format!("return (\n{})\n", rows(members.iter().map(value)));
    format!("\n    def _values(self) -> Sequence[int]:\n{}", indented(&indented(&body)))
}

/// The keyword argument that takes `member` from the `values` of all variables.
pub(super) fn argument(records: &Records, member: &Member) -> String {
    let mut value = format!("values[{}]", member.position(0));
    value = match member.element {
        Element::Integer(_) => value,
        _ => format!("{}({value})", element_type(records, member)),
    };
    for (depth, length) in member.lengths().into_iter().enumerate().rev() {
        value = format!("tuple({value} for i{depth} in range({length}))");
    }
    format!("{}={value}", member.field)
}
