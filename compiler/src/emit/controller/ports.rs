//! The specification's variables as the ports of a Verilog module.

use crate::emit::records::{groups, heading};
use crate::model::{Domain, Model, Player, Type};
use crate::source::graph::IndexSet;
use crate::source::text::{Symbols, counted, visible};

/// The number of bits in a port, which is signed if its range has a negative value.
pub fn port_width(Domain { low, high }: Domain) -> u32 {
    let magnitude =
        |value: i64| i64::BITS - (if value < 0 { !value } else { value }).leading_zeros();
    (magnitude(low).max(magnitude(high)) + u32::from(low < 0)).max(1)
}

/// An escaped name equals the plain one, and can be no keyword of any dialect.
pub fn escaped(name: String) -> String {
    format!("\\{name} ")
}

#[derive(Default)]
pub struct Ports {
    pub declarations: Vec<String>,
    /// Comments on the ports whose declarations do not say all.
    pub remarks: Vec<String>,
    /// A `localparam` for each value of an enumeration.
    pub constants: Vec<String>,
    /// For each variable, its port or its part of one, followed by a blank.
    pub variables: Vec<String>,
}

impl Ports {
    pub fn new(model: &Model, symbols: &mut Symbols) -> Ports {
        let (mut ports, mut enumerations) = (Ports::default(), IndexSet::default());
        for (name, dimensions, variables) in groups(&model.variables, &model.arrays) {
            let (first, symbol) = (&model.variables[variables.start], symbols.fresh(name));
            let (port, width) = (escaped(symbol.clone()), port_width(first.kind.domain()) as usize);
            let is_index = |index: i64| i32::try_from(index).is_ok();
            let range = match (&first.kind, dimensions) {
                (kind, []) => {
                    ports.variables.push(port.clone());
                    let sign = if kind.domain().low < 0 { "signed " } else { "" };
                    if *kind == Type::Boolean {
                        String::new()
                    } else {
                        format!("{sign}[{}:0] ", width - 1)
                    }
                }
                (Type::Boolean, &[Domain { low, high }]) if is_index(low) && is_index(high) => {
                    ports.variables.extend((low..=high).map(|index| format!("{port}[{index}] ")));
                    format!("[{high}:{low}] ")
                }
                // Verilog has no port of several dimensions.
                _ => {
                    let part = |k: usize| format!("{port}[{}:{}] ", width * (k + 1) - 1, width * k);
                    ports.variables.extend((0..variables.len()).map(part));
                    ports.remarks.push(format!(
                        "// `{symbol}` holds `{}` from its lowest bit up, in {} for each element.",
                        visible(&heading(name, dimensions)),
                        counted(width, "bit")
                    ));
                    format!("[{}:0] ", width * variables.len() - 1)
                }
            };
            let direction = if first.owner == Player::Environment { "input" } else { "output" };
            ports.declarations.push(format!("  {direction} wire {range}{port}"));

            if let Type::Enumeration(enumeration) = &first.kind {
                let values = enumeration.values.iter().enumerate();
                let values: Vec<String> =
                    values.map(|(code, name)| format!("{code} for {name}")).collect();
                ports.remarks.push(format!("// `{symbol}` has {}.", visible(&values.join(", "))));
                enumerations.insert((&**enumeration, width));
            }
        }

        // The ports keep their names, so any clash renames the constant.
        for (enumeration, width) in enumerations {
            for (code, value) in enumeration.values.iter().enumerate() {
                let name = escaped(symbols.fresh(&format!("{}_{value}", enumeration.name)));
                ports
                    .constants
                    .push(format!("  localparam [{}:0] {name}= {width}'d{code};", width - 1));
            }
        }
        ports
    }
}
