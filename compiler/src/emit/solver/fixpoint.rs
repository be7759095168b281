//! The module with the loops: a guide, the objective, its guards, and each function under its
//! formula.

use super::function::function;
use super::guide::guide;
use super::notes::{WIDTH, citation, latch_note, latches_first_read};
use super::rust::comment;
use crate::cocoa::formula::Equations;
use crate::model::{Model, Player, Role};
use crate::plan::{Plan, Solver};
use crate::source::text::{indented, wrap};

const IMPORTS: &str = "use ::specc_runtime::Result;\nuse ::specc_runtime::internal::{Bdd, Game};\n";

const COMPACT: &str = "\
use ::specc_runtime::Result;
use ::specc_runtime::internal::{Bdd, Game, Program};

/// The states from which the system wins. To keep compiling short, the loops are instructions that
/// the runtime interprets. `specc show formula` and `specc show plan` print them for a reader.
pub fn solve(game: &Game) -> Result<Bdd> {
    Program::decode(PLAN).winning_states(game)
}

";

/// The module with `solve`. Without `equations` it holds the plan as data, which takes rustc no
/// time however large it is.
pub fn module(model: &Model, solver: &Solver, equations: Option<&Equations>) -> String {
    let plan = &solver.plan;
    let Some(equations) = equations else { return compact(plan) };
    let mut items =
        vec![guide(plan), IMPORTS.to_owned(), entry(model, plan), guards(model, solver, equations)];
    for index in plan.reading_order() {
        items.push(
            verbatim_doc(&equations.definitions[index]) + &function(plan, &plan.functions[index]),
        );
    }
    items.join("\n")
}

fn compact(plan: &Plan) -> String {
    let text = plan.program.to_string();
    let lines: Vec<String> = text.lines().flat_map(|function| wrap(function, WIDTH)).collect();
    format!("{COMPACT}const PLAN: &str = \"\n{}\n\";\n", lines.join("\n"))
}

/// A doc comment that shows `text` as it is.
fn verbatim_doc(text: &str) -> String {
    // The fence is longer than any run of backticks in a name, so no name can start a doctest.
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    comment("///", &format!("{fence}text\n{text}\n{fence}"))
}

/// The function that the runtime calls, under the objective that it solves.
fn entry(model: &Model, plan: &Plan) -> String {
    let mut objective = Vec::new();
    for (player, heading) in [(Player::Environment, "Assumptions"), (Player::System, "Guarantees")]
    {
        for (role, kind) in [(Role::Liveness, ", each to hold again and again"), (Role::Ltl, "")] {
            let lines: Vec<String> = model
                .requirements_of(player, &[role])
                .into_iter()
                .map(|id| citation(model, id))
                .collect();
            if !lines.is_empty() {
                objective.push(format!("{heading}{kind}:\n{}", indented(&lines.join("\n"))));
            }
        }
    }
    let mut text = comment(
        "///",
        "The states from which the system wins. The rules of the game are in `arena`.",
    );
    if !objective.is_empty() {
        text += &format!("///\n{}", verbatim_doc(&objective.join("\n")));
    }

    let mut fields = String::new();
    for (index, guard) in plan.guards.iter().enumerate() {
        fields += &format!("\n        {}: game.guard({index}),", guard.name);
    }
    let fields = if fields.is_empty() { fields } else { fields + "\n    " };
    let root = &plan.functions[plan.functions.len() - 1].name;
    text += "pub fn solve(game: &Game) -> Result<Bdd> {\n";
    text + &format!("    let guards = Guards {{{fields}}};\n    {root}(game, &guards)\n}}\n")
}

fn guards(model: &Model, solver: &Solver, equations: &Equations) -> String {
    let mut fields = Vec::new();
    let guards = solver.plan.guards.iter().zip(&equations.sources);
    for ((guard, requirements), latches) in guards.zip(latches_first_read(&solver.table.arena)) {
        let mut sources: Vec<String> = requirements.iter().map(|&id| citation(model, id)).collect();
        sources.extend(latches.into_iter().map(|latch| latch_note(model, &solver.latches[latch])));
        let mut note = wrap(&guard.words, WIDTH).join("\n");
        if !sources.is_empty() {
            note += &format!("\n{}", indented(&sources.join("\n")));
        }
        fields.push(indented(&format!("{}{}: Bdd,", comment("//", &note), guard.name)) + "\n");
    }
    let mut doc =
        "The predicates of the objective as BDDs, each with the requirements that it comes from."
            .to_owned();
    if !solver.latches.is_empty() {
        doc += "\n\nA latch is a hidden bit of a monitor: it starts as false, and no player picks it. Each is defined at\n\
                the first guard that depends on it.";
    }
    let start = if fields.is_empty() { "" } else { "\n" };
    format!(
        "{}#[allow(dead_code)]\nstruct Guards {{{start}{}}}\n",
        comment("///", &doc),
        fields.join("\n")
    )
}
