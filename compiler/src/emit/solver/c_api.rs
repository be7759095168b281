//! A solver's interface for C: the header, and the Rust module that exports its functions.

use crate::emit::records::{Element, Member, Records, Target, c};
use crate::model::{Model, Player};
use specc_templates::{C_API, C_API_HEADER, fill};

/// The texts of the header and of the module. Every name in C starts with `prefix`.
pub fn c_api(model: &Model, prefix: &str, origin: &str) -> [String; 2] {
    let (variables, arrays) = model.with_parameters();
    let records = Records::new(&variables, &arrays, Target::C { prefix });
    let (inputs, all) = (model.variables_of(Player::Environment).count(), model.variables.len());
    let structs = [
        (
            "Parameters",
            "What is fixed during a play, and given when solving.",
            all..variables.len(),
        ),
        ("State", "A value for every variable.", 0..all),
        ("Inputs", "What the environment picks in a step.", 0..inputs),
        ("Outputs", "What the system picks in a step.", inputs..all),
    ];
    let (mut c_types, mut rust_types) = (c::enumerations(&records), String::new());
    for (name, purpose, range) in structs {
        let members = records.over(range);
        let c_name = format!("{prefix}_{}", name.to_lowercase());
        c_types += &c::structure(&records, &c_name, purpose, members);
        rust_types += &mirror(name, members);
    }

    let parts = [
        ("header", &c::commented(origin)[..]),
        ("p", prefix),
        ("P", &prefix.to_uppercase()),
        ("guard", &c::include_guard(prefix)),
        ("c_types", &c_types),
        ("rust_types", &rust_types),
        ("inputs", &inputs.to_string()),
    ];
    [C_API_HEADER, C_API].map(|template| fill(template, &parts))
}

/// A struct with the layout of C's. Each member is a flat array of integers, for which any bytes
/// that a caller may pass are valid.
fn mirror(name: &str, members: &[Member]) -> String {
    let mut text = format!("record!({name} {{\n");
    for (index, member) in members.iter().enumerate() {
        let kind = match member.element {
            Element::Boolean => "u8",
            Element::Integer(_) => "i64",
            Element::Enumeration(_) => "c_int",
        };
        text +=
            &format!("    m{index}: [{kind}; {}], // {}\n", member.variables.len(), member.field);
    }
    text + "});\n"
}
