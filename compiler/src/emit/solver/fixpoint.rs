//! The module with the loops: the objective, its guards, and each function under its formula.

use super::function;
use super::notes::{WIDTH, citation, latch_note, latches_first_read};
use super::rust::comment;
use crate::cocoa::formula::Equations;
use crate::model::{Model, Player, RequirementId, Role};
use crate::plan::{Plan, Solver};
use crate::source::text::{indented, wrap};

/// A longer objective is not quoted, since a tool has written it and nobody reads it.
const MOST_QUOTED_BYTES: usize = 64_000;

const PREAMBLE: &str = "\
// See \"Reading the loops\" in the crate's README.md or, in an included module, above `mod interface`.

use ::specc_runtime::Result;
use ::specc_runtime::internal::{Bdd, Evaluator, Game, Set};
";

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
pub fn module(
    model: &Model,
    requirements: &[RequirementId],
    solver: &Solver,
    equations: Option<&Equations>,
) -> String {
    let plan = &solver.plan;
    let Some(equations) = equations else { return compact(plan) };
    let mut items = vec![
        PREAMBLE.to_owned(),
        entry(model, requirements, plan),
        guards(model, solver, equations),
    ];
    for index in plan.reading_order() {
        let function = &plan.functions[index];
        let note = function.merged_blocks.map_or(String::new(), |count| {
            format!(
                "/// Solves {count} blocks that differ only in their arguments, such as:\n///\n"
            )
        });
        let code = function::function(plan, function);
        items.push(note + &verbatim_doc(&equations.definitions[index]) + &code);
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
fn entry(model: &Model, requirements: &[RequirementId], plan: &Plan) -> String {
    let mut objective = Vec::new();
    for (player, heading) in [(Player::Environment, "Assumptions"), (Player::System, "Guarantees")]
    {
        for (role, kind) in [(Role::Liveness, ", each to hold again and again"), (Role::Ltl, "")] {
            let lines: Vec<String> = model
                .requirements_of(player, &[role])
                .into_iter()
                .filter(|id| requirements.binary_search(id).is_ok())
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
    let objective = objective.join("\n");
    if (1..=MOST_QUOTED_BYTES).contains(&objective.len()) {
        text += &format!("///\n{}", verbatim_doc(&objective));
    }

    let mut fields = String::new();
    for (index, guard) in plan.guards.iter().enumerate() {
        fields += &format!("\n        {}: &game.guard({index}),", guard.name);
    }
    let fields = if fields.is_empty() { fields } else { fields + "\n    " };
    let root = &plan.functions[plan.functions.len() - 1].name;
    text += "pub fn solve(game: &Game) -> Result<Bdd> {\n    let game = &Evaluator(game);\n";
    text + &format!(
        "    let guards = Guards {{{fields}}};\n    {root}(game, &guards)?.into_bdd()\n}}\n"
    )
}

fn guards(model: &Model, solver: &Solver, equations: &Equations) -> String {
    let mut fields = Vec::new();
    let guards = solver.plan.guards.iter().zip(&equations.sources);
    for ((guard, requirements), latches) in guards.zip(latches_first_read(&solver.table.arena)) {
        let mut sources = wrap(&model.places_with_files(requirements), WIDTH);
        sources.extend(latches.into_iter().map(|latch| latch_note(model, &solver.latches[latch])));
        let mut note = wrap(&guard.words, WIDTH).join("\n");
        if !sources.is_empty() {
            note += &format!("\n{}", indented(&sources.join("\n")));
        }
        fields.push(indented(&format!("{}{}: &'a Set,", comment("//", &note), guard.name)) + "\n");
    }
    let mut doc =
        "The predicates of the objective, each with the lines that it comes from.".to_owned();
    if !solver.latches.is_empty() {
        doc += "\n\nA latch is a hidden bit of a monitor: it starts as false, and no player picks it. Each is defined at\n\
                the first guard that depends on it.";
    }
    let start = if fields.is_empty() { " {" } else { "<'a> {\n" };
    format!(
        "{}#[allow(dead_code)]\nstruct Guards{start}{}}}\n",
        comment("///", &doc),
        fields.concat()
    )
}
