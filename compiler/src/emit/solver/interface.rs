//! A solver's public functions and types, and what parameters add to them.

use super::rust::print;
use super::types::{Defaults, declaration, from_values, values, variable_types};
use crate::emit::records::{Records, Target};
use crate::model::Model;
use proc_macro2::TokenStream;
use quote::quote;
use specc_templates::{INTERFACE, REQUIREMENT, SOLVER, fill};

/// The functions of a specification without parameters take none.
pub fn interface(model: &Model, version: &str) -> String {
    let (variables, arrays) = model.with_parameters();
    let records = Records::new(&variables, &arrays, Target::Rust);
    let mut types = variable_types(model, &records);
    let (mut parameters, mut values, mut errors, mut solver) = ("", "&[]", "If", "");
    if !model.parameters.variables.is_empty() {
        types.extend(parameter_types(model, &records));
        (parameters, values) = ("parameters: &Parameters, ", "&parameters.values()");
        (errors, solver) = ("If a parameter is out of range,", SOLVER);
    }
    let parts = [
        ("version", version),
        ("types", &print(types)),
        ("requirement", REQUIREMENT),
        ("parameters", parameters),
        ("values", values),
        ("if", errors),
    ];
    fill(INTERFACE, &parts) + solver
}

fn parameter_types(model: &Model, records: &Records) -> Vec<TokenStream> {
    let state = records.over(0..model.variables.len());
    let declared = &records.members[state.len()..];
    let purpose = "What is fixed during a play, and given when solving.";
    let mut items = declaration(records, "Parameters", purpose, declared, Defaults::None);
    items.extend([values("Parameters", declared), from_values(records, "State", state)]);

    // Without a `Default`, a program that leaves a value out does not compile.
    if model.parameters.defaults.iter().all(Option::is_some) {
        items.push(from_values(records, "Parameters", declared));
        items.push(quote! {
            impl Default for Parameters {
                #[doc = " The defaults of the specification."]
                fn default() -> Self {
                    let defaults: Vec<i64> = FAMILY.parameters().iter().filter_map(|parameter| parameter.default).collect();
                    Parameters::from_values(&defaults)
                }
            }
        });
    }
    items
}
