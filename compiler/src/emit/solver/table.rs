//! The arena as the text that the runtime's `Table::decode` reads.

use super::notes::{citation, latch_note};
use super::rust::{comment, wrapped};
use super::types::field_names;
use crate::circuit::{Encoding, Latch};
use crate::model::{Domain, Model, Player, RequirementId, Role, Section, Timing, Type};
use crate::plan::Plan;
use crate::source::text::{Names, visible, wrap};
use rustc_hash::{FxHashMap, FxHashSet};
use specc_runtime::internal::{
    Child, Extremum, Gate, Kind, Lit, Parameter, SafetyMonitor, Table, Time,
};

const DOC: &str = "\
The game as a table of gates, with one record on each line.

`$7` is a gate, `name.0` the lowest bit of an integer less its least value, and `name'` a next value.";

/// The constant that holds `table`, which has these `requirements`. The `plan` names its guards and
/// blocks, if it has any.
pub fn module(
    encoding: &Encoding,
    requirements: &[RequirementId],
    table: &Table,
    latches: &[Latch],
    plan: Option<&Plan>,
) -> String {
    let (text, bits, gates) = Default::default();
    let mut writer = Writer { table, latches, text, bits, gates };
    writer.declarations(&encoding.model);
    writer.rules(encoding, requirements);
    writer.latches();
    if let Some(plan) = plan {
        writer.guards(plan);
        writer.product(plan);
    }
    writer.orders();
    // Only comments hold these two, and may hold any run of them.
    let text = writer.text.replace('\\', "\\\\").replace('"', "\\\"");
    format!("{}pub const TABLE: &str = \"{text}\";\n", comment("///", DOC))
}

struct Writer<'a> {
    table: &'a Table,
    latches: &'a [Latch],
    text: String,
    /// The name of each bit.
    bits: Vec<String>,
    /// The number of each gate that has been written.
    gates: FxHashMap<Lit, usize>,
}

impl Writer<'_> {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    /// A comment, after a blank line.
    fn heading(&mut self, text: &str) {
        self.text.push('\n');
        self.text += &comment("#", text);
    }

    /// Records that start with `head` and together list `words`.
    fn list(&mut self, head: &str, words: &[String]) {
        for line in wrapped(words.iter().map(String::as_str), &format!("{head} ")) {
            self.line(line);
        }
    }

    /// The word for `root`, after the gates that it needs.
    fn literal(&mut self, root: Lit) -> String {
        let gates = &self.table.arena.gates;
        let mut pending = vec![root.positive()];
        while let Some(&lit) = pending.last() {
            let (gate @ (Gate::And(a, b) | Gate::Xor(a, b)), None) =
                (gates[lit.index()], self.gates.get(&lit))
            else {
                pending.pop();
                continue;
            };
            match (self.word(a), self.word(b)) {
                (None, _) => pending.push(a.positive()),
                (_, None) => pending.push(b.positive()),
                (Some(a), Some(b)) => {
                    let (number, operator) = (
                        self.gates.len() + 1,
                        if matches!(gate, Gate::And(..)) { '&' } else { '^' },
                    );
                    self.gates.insert(lit, number);
                    self.line(format!("${number} = {a} {operator} {b}"));
                }
            }
        }
        self.word(root).expect("its gates have been written")
    }

    /// The word for `lit`, unless it is a gate that has not been written.
    fn word(&self, lit: Lit) -> Option<String> {
        let sign = if lit.is_negated() { "!" } else { "" };
        Some(match self.table.arena.gates[lit.index()] {
            Gate::False => u8::from(lit.is_negated()).to_string(),
            Gate::Var(var) => {
                format!(
                    "{sign}{}{}",
                    self.bits[var.bit().index()],
                    if var.time() == Time::Next { "'" } else { "" }
                )
            }
            Gate::And(..) | Gate::Xor(..) => format!("{sign}${}", self.gates.get(&lit.positive())?),
        })
    }

    fn declarations(&mut self, model: &Model) {
        self.heading("Variables. An integer has its least and its greatest value.");
        let mut names = Names::default();
        for (variable, name) in model.variables.iter().zip(field_names(model)) {
            // The field of `req[0]` is `req_0_`, but latches and guards say `req_0`.
            let name =
                if variable.name.ends_with('_') { &name } else { name.trim_end_matches('_') };
            let (side, name) = (
                if variable.owner == Player::System { "output" } else { "input" },
                names.fresh(name),
            );
            let original = if name == variable.name {
                String::new()
            } else {
                format!(" # {}", visible(&variable.name))
            };
            match variable.kind {
                Type::Boolean => {
                    self.line(format!("{side} {name}{original}"));
                    self.bits.push(name);
                }
                _ => {
                    let domain @ Domain { low, high } = variable.kind.domain();
                    self.line(format!("{side} {name} {low} {high}{original}"));
                    self.bits.extend((0..domain.width()).map(|k| format!("{name}.{k}")));
                }
            }
        }
        self.parameters();
        if model.timing == Timing::Moore {
            self.heading(
                "The system picks its outputs before it sees the inputs of the same step.",
            );
            self.line("moore");
        }
        if self.table.fixes_start {
            self.line("fixed_start");
        }
        for latch in self.latches {
            let name = names.fresh(&latch.name);
            self.heading(&latch_note(model, latch));
            self.line(format!("latch {name}"));
            self.bits.push(name);
        }
    }

    fn parameters(&mut self) {
        let parameters = &self.table.arena.parameters;
        if !parameters.is_empty() {
            self.heading("Parameters, each with its default. Their bits have `@` in front.");
        }
        for parameter @ Parameter { name, kind, default } in parameters {
            let default = default.map_or("none".to_owned(), |value| value.to_string());
            let values = match kind {
                Kind::Boolean => String::new(),
                Kind::Integer(Domain { low, high }) => format!(" {low} {high}"),
                Kind::Enumeration(names) => format!(" of {}", names.join(" ")),
            };
            self.line(format!("parameter {name} {default}{values}"));
            if *kind == Kind::Boolean {
                self.bits.push(format!("@{name}"));
            } else {
                self.bits.extend((0..parameter.domain().width()).map(|k| format!("@{name}.{k}")));
            }
        }
    }

    fn rules(&mut self, encoding: &Encoding, requirements: &[RequirementId]) {
        let (model, arena) = (&encoding.model, &self.table.arena);
        self.conjuncts("Every variable is in its range.", "in_range", &arena.in_range);
        let rules = [
            ("env_init", Player::Environment, Role::Init, &arena.env_init),
            ("sys_init", Player::System, Role::Init, &arena.sys_init),
            ("env_trans", Player::Environment, Role::Trans, &arena.env_trans),
            ("sys_trans", Player::System, Role::Trans, &arena.sys_trans),
        ];
        for (rule, player, role, conjuncts) in rules {
            // A rule lists the conjuncts of the ranges and then those of each requirement, without
            // repeats.
            let mut rest = &conjuncts[..];
            let mut take = |roots: &[Lit]| {
                let wanted = FxHashSet::from_iter(encoding.circuit.conjuncts(roots));
                let count = rest.iter().take_while(|conjunct| wanted.contains(conjunct)).count();
                rest.split_off(..count).expect("it counted within the slice")
            };
            let side = if player == Player::System { "outputs" } else { "inputs" };
            let time = if role == Role::Init { "first" } else { "next" };
            let ranges = take(&encoding.rule(&[], player, role));
            self.conjuncts(&format!("The {time} {side} are in their ranges."), rule, ranges);
            let section = Section { player, role };
            for &id in requirements.iter().filter(|&&id| model[id].section == section) {
                let taken = take(&[encoding.predicate(id)]);
                if taken.is_empty() {
                    self.heading(&format!("{}\nThis adds nothing to {rule}.", citation(model, id)));
                }
                self.conjuncts(&citation(model, id), rule, taken);
            }
            self.conjuncts("What the objective adds.", rule, rest);
        }
    }

    /// Writes nothing if there are no `conjuncts`.
    fn conjuncts(&mut self, source: &str, rule: &str, conjuncts: &[Lit]) {
        if !conjuncts.is_empty() {
            self.heading(source);
            let words: Vec<String> =
                conjuncts.iter().map(|&conjunct| self.literal(conjunct)).collect();
            self.list(rule, &words);
        }
    }

    fn latches(&mut self) {
        let arena = &self.table.arena;
        if !arena.latches.is_empty() {
            self.heading("The next value of each latch.");
        }
        for (bit, &next) in arena.latch_bits().iter().zip(&arena.latches) {
            let next = self.literal(next);
            self.line(format!("next {} {next}", self.bits[bit.index()]));
        }
        for &SafetyMonitor { latch, culprit } in &arena.monitors {
            let (name, culprit) = (
                &self.bits[arena.latch_bits().start.index() + latch],
                if culprit == Player::System { "system" } else { "environment" },
            );
            let record = format!("monitor {name} {culprit}");
            self.heading(&format!("Once this latch is true, the {culprit} has failed for good."));
            self.line(record);
        }
    }

    fn guards(&mut self, plan: &Plan) {
        for (guard, &lit) in plan.guards.iter().zip(&self.table.arena.guards) {
            self.heading(&wrap(&guard.words, super::notes::WIDTH).join("\n"));
            let lit = self.literal(lit);
            self.line(format!("guard {} {lit}", guard.name));
        }
    }

    fn product(&mut self, plan: &Plan) {
        let (product, functions) = (&self.table.arena.product, &plan.functions);

        // All gates come first, so that each block reads as one piece.
        self.heading(
            "The blocks of the product, by which a strategy reads the ranks of the loops. A node gives the states in\n\
             which play may stay, a move its steps and its target, and a child the outer node of each of its own.",
        );
        for node in product.blocks.iter().flat_map(|block| &block.nodes) {
            self.literal(node.may_stay);
            for staying in &node.moves {
                self.literal(staying.steps);
            }
        }

        let child = |record: &str, child: &Child| {
            let parents: Vec<String> = child.parents.iter().map(usize::to_string).collect();
            format!("{record} {} {}", functions[child.block].name, parents.join(" "))
        };
        for (block, function) in product.blocks.iter().zip(functions) {
            let extremum = if block.extremum == Extremum::Least { "least" } else { "greatest" };
            self.line(format!("block {extremum} {}", function.name));
            for node in &block.nodes {
                let may_stay = self.literal(node.may_stay);
                self.line(format!(
                    "  node {may_stay} {}",
                    if node.has_exits { "exits" } else { "closed" }
                ));
                for staying in &node.moves {
                    let steps = self.literal(staying.steps);
                    self.line(format!("    move {steps} {}", staying.target));
                }
            }
            block.children.iter().for_each(|inner| self.line(child("  child", inner)));
        }
        product.roots.iter().for_each(|root| self.line(child("root", root)));
        for (residual, moves) in product.leaving.iter().enumerate() {
            for leaving in moves {
                let steps = self.literal(leaving.steps);
                self.line(format!("leave {residual} {steps} {}", leaving.target));
            }
        }
    }

    fn orders(&mut self) {
        if let Some(controls) = &self.table.controls {
            self.heading("The bits that the controller of this part sets.");
            self.line("controls");
            self.list(
                "controls",
                &Vec::from_iter(controls.iter().map(|bit| self.bits[bit.index()].clone())),
            );
        }
        if self.table.is_tuned {
            self.heading("The order of the bits and the switches that tuning has chosen.");
            self.line("tuned");
        } else {
            self.heading("Orders of the bits, the most promising first.");
        }
        for (number, order) in (1..).zip(&self.table.orders) {
            let names: Vec<String> =
                order.iter().map(|bit| self.bits[bit.index()].clone()).collect();
            self.list(&format!("order {number}"), &names);
        }
        self.list("tuning", &self.table.tuning.changes());
    }
}
