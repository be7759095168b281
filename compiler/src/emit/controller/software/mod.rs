//! A controller as source code in Rust, C or Python, which checks its inputs before it answers.
//!
//! All three run the same four routines of gates. Rust and C loop over them as tables, since their
//! optimisers take minutes over long straight-line code. Python gets straight-line code, since it
//! pays for every instruction of a loop.

mod c;
mod python;
mod routine;
mod rust;
mod shield;

pub use shield::ShieldSource;

use crate::circuit::{Circuit, Encoding};
use crate::controller::Controller;
use crate::emit::records::Report;
use crate::model::{Model, Player, Role};
use routine::{Frame, Routine};
use specc_runtime::internal::Lit;

pub struct Software<'a> {
    model: &'a Model,
    frame: Frame,
    /// The range of each variable, then the lines of ENV_INIT, of SYS_INIT and of ENV_TRANS.
    reports: Vec<Report>,
    /// Where those of SYS_INIT and those of ENV_TRANS begin.
    first_guarantee: usize,
    first_step_assumption: usize,
    /// From the inputs to the first state.
    first: Routine,
    /// From a state to whether it keeps each initial condition, and lastly whether it wins.
    initial: Routine,
    /// From a state and the inputs to whether they keep each line of ENV_TRANS.
    assumed: Routine,
    /// From a state and the inputs to the next state.
    next: Routine,
}

impl<'a> Software<'a> {
    pub fn new(encoding: &'a Encoding, controller: &Controller) -> Software<'a> {
        let model = &encoding.model;
        let [env_init, sys_init, env_trans] = [
            (Player::Environment, Role::Init),
            (Player::System, Role::Init),
            (Player::Environment, Role::Trans),
        ]
        .map(|(player, role)| model.requirements_of(player, &[role]));
        let mut reports: Vec<Report> =
            model.variables.iter().map(|variable| Report::of_range(model, variable)).collect();
        let first_guarantee = reports.len() + env_init.len();
        let first_step_assumption = first_guarantee + sys_init.len();
        let conditions = [env_init, sys_init].concat();
        for &id in conditions.iter().chain(&env_trans) {
            reports.push(Report::of_requirement(model, id));
        }

        // The requirements are checked with the gates they were lowered to, not with the solver's
        // simplified rules.
        let mut checks = Circuit::default();
        let [mut initial, assumed] = [conditions, env_trans].map(|ids| {
            let roots: Vec<Lit> = ids.iter().map(|&id| encoding.predicate(id)).collect();
            routine::copy(&encoding.circuit, &roots, &mut checks)
        });
        initial.extend(routine::copy(&controller.circuit, &[controller.initial], &mut checks));

        let frame = Frame {
            // C has no empty array.
            state: controller.bits().len().max(1),
            inputs: encoding.layout.bits_of(Player::Environment).len(),
        };
        let whole_state = |bits: &[Lit]| {
            let mut bits = bits[..controller.stored].to_vec();
            bits.resize(frame.state, Lit::FALSE);
            Routine::new(&controller.circuit, &bits, frame)
        };
        Software {
            model,
            frame,
            reports,
            first_guarantee,
            first_step_assumption,
            first: whole_state(&controller.start),
            initial: Routine::new(&checks, &initial, frame),
            assumed: Routine::new(&checks, &assumed, frame),
            next: whole_state(&controller.step),
        }
    }

    /// Each routine with its name and what it computes.
    fn routines(&self) -> [(&'static str, &'static str, &Routine); 4] {
        [
            ("first", "The first state, from the inputs.", &self.first),
            (
                "initial",
                "Whether a state keeps each initial condition, and then whether it wins.",
                &self.initial,
            ),
            ("assumed", "Whether a step keeps each line of `[ENV_TRANS]`.", &self.assumed),
            ("next", "The next state, from the state and the inputs.", &self.next),
        ]
    }

    /// The most wires that a routine needs.
    fn wires(&self) -> usize {
        self.routines().iter().map(|(.., routine)| routine.wires).fold(0, usize::max)
    }

    /// The width of an unsigned integer that holds every operand.
    fn operand_bits(&self) -> u32 {
        narrowest(|bits| 2 * self.wires() as u128 <= 1 << bits)
    }

    /// The width of an integer that holds, if signed, both ends of each range and, if not, its length.
    fn field_bits(&self) -> u32 {
        let ends = self
            .model
            .variables
            .iter()
            .map(|variable| variable.kind.domain())
            .flat_map(|domain| [domain.low, domain.high]);
        narrowest(|bits| ends.clone().all(|end| matches!(end >> (bits - 1), 0 | -1)))
    }

    fn input_count(&self) -> usize {
        self.model.variables_of(Player::Environment).count()
    }

    /// The numbers that the templates of all three languages take.
    fn numbers(&self) -> Vec<(&'static str, String)> {
        let numbers = [
            ("bits", self.frame.state),
            ("first_input_wire", self.frame.first_input()),
            ("wires", self.wires()),
            ("operand_bits", self.operand_bits() as usize),
            ("field_bits", self.field_bits() as usize),
            ("input_count", self.input_count()),
            ("variable_count", self.model.variables.len()),
            ("first_guarantee", self.first_guarantee),
            ("first_step_assumption", self.first_step_assumption),
        ];
        numbers.map(|(name, number)| (name, number.to_string())).into()
    }

    /// `template` with these `parts` and the [numbers](Software::numbers) filled in.
    fn fill(&self, template: &str, parts: &[(&str, &str)]) -> String {
        let numbers = self.numbers();
        let numbers = numbers.iter().map(|(name, number)| (*name, &number[..]));
        specc_templates::fill(template, &numbers.chain(parts.iter().copied()).collect::<Vec<_>>())
    }
}

/// The least width of an integer type that `fits`.
fn narrowest(fits: impl Fn(u32) -> bool) -> u32 {
    [8, 16, 32].into_iter().find(|&bits| fits(bits)).unwrap_or(64)
}

/// `entries` as the indented lines of a table, several on each.
fn rows(entries: impl Iterator<Item = String>) -> String {
    let entries: Vec<String> = entries.map(|entry| entry + ",").collect();
    let rows = crate::emit::solver::wrapped(entries.iter().map(String::as_str), "    ");
    rows.into_iter().map(|row| row + "\n").collect()
}
