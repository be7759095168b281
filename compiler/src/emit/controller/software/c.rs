//! A controller as freestanding C99: a header alone, or a header and its source.

use super::routine::Instruction;
use super::{Software, rows};
use crate::emit::records::{Records, Target, c};
use crate::emit::solver::{header, stem};
use crate::model::Domain;
use specc_templates::{C_DEFINITIONS, C_HEADER};

impl Software<'_> {
    /// A header that holds all, in static functions.
    pub fn c_alone(&self) -> String {
        let definitions = self.c_part(C_DEFINITIONS, "static inline ", "");
        self.c_part(C_HEADER, "static inline ", &format!("\n{definitions}"))
    }

    /// The header of [`Software::c_source`].
    pub fn c_header(&self) -> String {
        self.c_part(C_HEADER, "", "")
    }

    /// The source that includes the header as `header_name`, which must need no escape.
    pub fn c_source(&self, header_name: &str) -> String {
        format!(
            "/* {} */\n\n#include \"{header_name}\"\n\n{}",
            c::commented(&header(self.model)),
            self.c_part(C_DEFINITIONS, "", "")
        )
    }

    fn c_part(&self, template: &str, linkage: &str, definitions: &str) -> String {
        let (model, prefix) = (self.model, &stem(&self.model.sources));
        let records = Records::new(&model.variables, &model.arrays, Target::C { prefix });
        let (all, inputs, outputs) = (
            &records.members[..],
            records.over(0..self.input_count()),
            records.over(self.input_count()..model.variables.len()),
        );
        let mut types = c::enumerations(&records);
        for (name, purpose, members) in [
            ("state", "A value for every variable.", all),
            ("inputs", "What the environment picks in a step.", inputs),
            ("outputs", "What the system picks in a step.", outputs),
        ] {
            types += &c::structure(&records, &format!("{prefix}_{name}"), purpose, members);
        }
        let tables = if template == C_DEFINITIONS { self.c_tables(prefix) } else { String::new() };
        let parts = [
            ("header", &c::commented(&header(model))[..]),
            ("guard", &c::include_guard(prefix)),
            ("p", prefix),
            ("P", &prefix.to_uppercase()),
            ("linkage", linkage),
            ("types", &types),
            ("definitions", definitions),
            ("tables", &tables),
            ("read_inputs", &c::to_values(inputs, "inputs")),
            ("read_state", &c::to_values(all, "state")),
            ("write_outputs", &c::from_values(&records, outputs, "outputs")),
        ];
        self.fill(template, &parts)
    }

    fn c_tables(&self, prefix: &str) -> String {
        // C has no empty array.
        let or = |rows: String, filler: &str| match rows.is_empty() {
            true => format!("    {filler} /* Never read. */\n"),
            false => rows,
        };
        let field = |domain @ Domain { low, high }: Domain| {
            format!("{{{}, {}, {}}}", c::integer(low), c::integer(high), domain.width())
        };
        let fields =
            rows(self.model.variables.iter().map(|variable| field(variable.kind.domain())));
        let mut tables = format!(
            "/* One for each variable, inputs first. */\n\
             static const {prefix}_field {prefix}_fields[] = {{\n{}}};\n\n",
            or(fields, "{0, 0, 0}")
        );

        tables += &format!(
            "/* The ranges, and then the lines of [ENV_INIT], [SYS_INIT] and [ENV_TRANS]. */\n\
             static const {prefix}_requirement {prefix}_requirements[] = {{\n{}}};\n",
            or(rows(self.reports.iter().map(c::report)), "{NULL, NULL, NULL}")
        );

        for (name, purpose, routine) in self.routines() {
            let gate = |Instruction { target, operands: [a, b] }: &Instruction| {
                format!("{target}, {}, {}", a.number(), b.number())
            };
            let results = routine.results.iter().map(|result| result.number().to_string());
            let code = rows(routine.instructions.iter().map(gate)) + &rows(results);
            tables += &format!(
                "\n/* {purpose} */\n\
                 static const uint{}_t {prefix}_{name}_code[] = {{\n{}}};\n\
                 static const {prefix}_routine {prefix}_{name}_routine = \
                 {{{prefix}_{name}_code, {}, {}}};\n",
                self.operand_bits(),
                or(code, "0"),
                routine.instructions.len(),
                routine.results.len(),
            );
        }
        tables
    }
}
