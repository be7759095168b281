//! The games of a solver, and the module that says which of them is solved when.

use super::rust::comment;
use super::{fixpoint, table};
use crate::circuit::Encoding;
use crate::cocoa::formula::Equations;
use crate::model::RequirementId;
use crate::plan::Solver;
use indexmap::IndexMap;
use specc_runtime::internal::{Reduction, Table};
use textwrap::indent;

const TOO_LARGE: &str = "\
// The objective of the whole specification is too large for loops. `reduction` has easier games.
";

/// The code of one game.
pub struct GameCode {
    pub(super) name: String,
    summary: String,
    /// The module with the loops, unless they are too large.
    loops: Option<String>,
    /// The constants that hold the game.
    pub(super) arena: String,
}

impl GameCode {
    /// The game of these `requirements`. Without `equations` its loops are data.
    pub fn new(
        encoding: &Encoding,
        name: String,
        summary: String,
        requirements: &[RequirementId],
        solver: &Solver,
        equations: Option<&Equations>,
    ) -> GameCode {
        let loops = Some(fixpoint::module(&encoding.model, requirements, solver, equations));
        let Solver { table, latches, plan, .. } = solver;
        let arena = table::module(encoding, requirements, table, latches, Some(plan));
        GameCode { name, summary, loops, arena }
    }

    /// The whole game without its objective.
    pub fn of_rules(encoding: &Encoding, name: String, summary: String, table: &Table) -> GameCode {
        let all = encoding.model.requirements();
        let arena = table::module(encoding, &all, table, &encoding.history, None);
        GameCode { name, summary, loops: None, arena }
    }

    pub(super) fn loops(&self) -> &str {
        self.loops.as_deref().unwrap_or(TOO_LARGE)
    }

    /// The module of a game that is not the whole.
    pub(super) fn module(&self) -> String {
        format!("{}\n{}", self.loops(), self.arena)
    }

    /// The item that declares that module, with its `body` or in a file of its own.
    pub(super) fn declaration(&self, body: Option<&str>) -> String {
        let body = body.map_or(";".to_owned(), |body| format!(" {{\n{body}}}"));
        format!("\n{}mod {}{body}\n", comment("///", &format!("{}.", self.summary)), self.name)
    }
}

/// The function that lists `games`, of which the whole is the first, and gives their `reduction`.
pub fn family(games: &IndexMap<usize, GameCode>, reduction: &Reduction) -> String {
    let mut members = String::new();
    for (index, GameCode { name, loops, .. }) in games.values().enumerate() {
        let (arena, fixpoint) = match index {
            0 => ("super::arena", "super::fixpoint"),
            _ => (&name[..], &name[..]),
        };
        members += &match loops {
            Some(_) => {
                format!("        Member::new({name:?}, {arena}::TABLE, {fixpoint}::solve),\n")
            }
            None => format!("        Member::too_large({name:?}, {arena}::TABLE),\n"),
        };
    }
    format!(
        "use ::specc_runtime::internal::{{Family, Member, Reduction}};\n\n\
         /// The games that can decide the specification, and when each is solved. A `Stronger` game\n\
         /// decides if the system wins it, and a `Weaker` one if the environment does.\n\
         pub fn family() -> Family {{\n    let games = vec![\n{members}    ];\n{}    \
         Family::new(games, reduction)\n}}\n",
        indent(&format!("let reduction = {};\n", expression(games, reduction)), "    ")
    )
}

fn expression(games: &IndexMap<usize, GameCode>, reduction: &Reduction) -> String {
    let boxed = |inner: &Reduction| format!("Box::new({})", expression(games, inner));
    let list = |members: &[Reduction]| {
        let lines = members.iter().map(|member| expression(games, member) + ",\n");
        format!("vec![\n{}]", indent(&lines.collect::<String>(), "    "))
    };
    match reduction {
        Reduction::Game(game) => {
            let (index, _, code) = games.get_full(game).expect("each game has been built");
            format!("Reduction::Game({index} /* {} */)", code.name)
        }
        Reduction::Later(_) => unreachable!("the reduction is complete"),
        Reduction::Stronger(of) => format!("Reduction::Stronger({})", boxed(of)),
        Reduction::Weaker(of) => format!("Reduction::Weaker({})", boxed(of)),
        Reduction::Briefly(millis, of) => format!("Reduction::Briefly({millis}, {})", boxed(of)),
        Reduction::FirstOf(alternatives) => format!("Reduction::FirstOf({})", list(alternatives)),
        Reduction::Parts { parts, whole, head_start } => {
            let (parts, whole) = (list(parts), boxed(whole));
            let fields = format!("parts: {parts},\nwhole: {whole},\nhead_start: {head_start},\n");
            format!("Reduction::Parts {{\n{}}}", indent(&fields, "    "))
        }
    }
}
