//! The text from which the runtime's `Family::blame` names what refused values break.
//!
//! It is one string, since rustc is slow over long arrays of structs.

use crate::circuit::Encoding;
use crate::emit::records::Report;
use crate::model::{Player, Role, Type};
use rustc_hash::FxHashMap;
use specc_runtime::internal::Lit;

/// The constant `REQUIREMENTS`.
pub fn constant(encoding: &Encoding) -> String {
    let (model, mut lines) = (&encoding.model, String::new());
    let mut add = |rule: &str, number: usize, Report { name, place, text }: Report| {
        let line = format!("{rule}\t{number}\t{}\t{place}\t{text}\n", name.unwrap_or_default());
        let literal = format!("{line:?}");
        lines += &format!("    {}\\\n", &literal[1..literal.len() - 1]);
    };

    // Rust's types keep the other variables in range.
    for (index, variable) in model.variables.iter().enumerate() {
        if matches!(variable.kind, Type::Integer(_)) {
            add("range", index, Report::of_range(model, variable));
        }
    }

    // A rule lists the conjuncts of each requirement in turn, without repeats.
    for (rule, player, role) in [
        ("env_init", Player::Environment, Role::Init),
        ("sys_init", Player::System, Role::Init),
        ("env_trans", Player::Environment, Role::Trans),
    ] {
        let conjuncts =
            encoding.circuit.conjuncts(&encoding.rule(&model.requirements(), player, role));
        let positions: FxHashMap<Lit, usize> = conjuncts.iter().copied().zip(0..).collect();
        for id in model.requirements_of(player, &[role]) {
            let required = encoding.circuit.conjuncts(&[encoding.predicate(id)]);
            if let Some(&last) = required.iter().filter_map(|lit| positions.get(lit)).max() {
                add(rule, last, Report::of_requirement(model, id));
            }
        }
    }
    format!(
        "/// Each range, and each requirement that a controller checks, \
         with its last conjunct in the table.\n\
         pub const REQUIREMENTS: &str = \"\\\n{lines}\";\n"
    )
}
