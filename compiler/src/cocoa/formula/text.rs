//! The formula as text: the paper's ν and μ over the specification's operators, with one term on
//! each line.
//!
//! Each operand of a long conjunction or disjunction follows its own `&` or `|`, and indentation
//! stands for brackets.

use super::terms::{Disjunction, Terms};
use super::{Child, Formula};
use crate::cocoa::product::BlockId;
use crate::model::RequirementId;
use crate::objective::letters::Letters;
use crate::source::Result;
use crate::source::text::{indented, wrap};
use specc_runtime::internal::Extremum;

/// A term is wrapped at this width, which leaves room for a comment mark and a few levels of
/// indentation.
const TERM_WIDTH: usize = 96;
/// A longer definition is left out of a solver's comments.
const MOST_DEFINITION_BYTES: usize = 16_000;

/// The text of a formula in parts, for the comments of a solver.
pub struct Equations {
    /// The definition of each block that was asked for, which gives its children by name. If there
    /// are several roots, a last one gives each residual its block.
    pub definitions: Vec<String>,
    /// The requirements that each guard comes from.
    pub sources: Vec<Vec<RequirementId>>,
}

/// How much of its children a block shows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Children {
    Nested,
    /// Only a chain of only children is nested, as in `μY. νX. cpre(..)`.
    Named,
}

struct Writer<'a> {
    formula: &'a Formula,
    terms: Terms,
}

impl Formula {
    /// The equations of the plan's `functions`. No other block is spelt, as that takes time.
    pub fn equations(&self, functions: &[usize], letters: &mut Letters) -> Result<Equations> {
        let mut is_shown = vec![false; self.blocks.len() + 1];
        functions.iter().for_each(|&function| is_shown[function] = true);
        for id in self.block_ids().rev().filter(|&id| self.is_chain(id)) {
            for child in &self[id].children {
                is_shown[child.block.index()] |= is_shown[id.index()];
            }
        }
        let writer = Writer { formula: self, terms: Terms::new(self, &is_shown, letters)? };
        let definition = |id: BlockId| {
            is_shown[id.index()].then(|| writer.definition(id, Children::Named, &mut Vec::new()))
        };
        let mut definitions: Vec<String> =
            self.block_ids().map(|id| definition(id).unwrap_or_default()).collect();
        definitions.extend(self.only_root().is_none().then(|| writer.residuals()));
        if let Some(notes) = self.residual_notes(letters)? {
            *definitions.last_mut().expect("there is a root") += &format!("\n\n{notes}");
        }
        for definition in definitions.iter_mut().filter(|it| it.len() > MOST_DEFINITION_BYTES) {
            *definition = "This formula fills pages. `specc show formula` prints it.".to_owned();
        }
        let guards: Vec<_> = self.guards.iter().map(|guard| &guard.predicate).collect();
        Ok(Equations { definitions, sources: letters.sources(&guards)? })
    }

    /// The whole formula, with blocks nested as far as they can be.
    pub fn text(&self, letters: &mut Letters) -> Result<String> {
        let terms = Terms::new(self, &vec![true; self.blocks.len()], letters)?;
        let writer = Writer { formula: self, terms };

        // Each block that is given by name is defined further down, once.
        let mut paragraphs = Vec::from_iter(self.only_root().is_none().then(|| writer.residuals()));
        let mut pending: Vec<BlockId> = self.roots.iter().map(|root| root.block).collect();
        let mut is_defined = vec![false; self.blocks.len()];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_defined[id.index()], true) {
                let mut named = Vec::new();
                paragraphs.push(writer.definition(id, Children::Nested, &mut named));
                pending.extend(named.into_iter().rev());
            }
        }

        // The residuals are explained where they first appear.
        if let Some(notes) = self.residual_notes(letters)? {
            paragraphs.insert(1, notes);
        }
        Ok(paragraphs.join("\n\n") + "\n")
    }

    /// Whether a block and all within it have one node, and at most one child.
    fn is_chain(&self, id: BlockId) -> bool {
        let block = &self[id];
        block.nodes.len() == 1
            && block.children.len() <= 1
            && block.children.iter().all(|it| self.is_chain(it.block))
    }
}

/// `operands` as what follows a `=` or a binder: on the same line if there is one, and else below,
/// each after `operator`.
fn junction(operator: char, operands: &[String]) -> String {
    match operands {
        [] => " FALSE".to_owned(),
        [only] => format!(" {only}"),
        _ => operands
            .iter()
            .map(|operand| format!("\n{}", indented(&format!("{operator} {operand}"))))
            .collect(),
    }
}

fn disjunction(terms: &Disjunction) -> String {
    let terms: Vec<String> =
        terms.iter().map(|term| wrap(term, TERM_WIDTH).join("\n    ")).collect();
    junction('|', &terms)
}

fn cpre(terms: &Disjunction) -> String {
    let operand = disjunction(terms);
    if terms.len() > 1 {
        format!("cpre({operand}\n)")
    } else {
        format!("cpre({})", operand.trim_start())
    }
}

/// `names` in brackets, unless there is only one.
fn tuple(names: Vec<String>) -> String {
    if let [only] = &names[..] { only.clone() } else { list(names) }
}

fn list(names: Vec<String>) -> String {
    wrap(&format!("({})", names.join(", ")), TERM_WIDTH).join("\n        ")
}

impl Writer<'_> {
    fn residuals(&self) -> String {
        let mut text = format!("winning_states = {}, where", self.formula.residual_variable(0));
        for (root, arguments) in self.formula.roots.iter().zip(&self.terms.of_roots).rev() {
            let results = tuple(
                root.entries
                    .iter()
                    .map(|entry| self.formula.residual_variable(entry.parent))
                    .collect(),
            );
            text +=
                &format!("\n{}", indented(&format!("{results} = {}", self.call(root, arguments))));
        }
        text
    }

    /// A block's name and fixpoint. The blocks that it gives by name are added to `named`.
    fn definition(&self, id: BlockId, children: Children, named: &mut Vec<BlockId>) -> String {
        let block = &self.formula[id];
        let mut name = block.name.clone();
        if self.terms.takes_exits[id.index()] {
            name += &list((0..block.nodes.len()).map(|node| block.indexed("exit", node)).collect());
        }
        format!("{name} = {}", self.fixpoint(id, children, named))
    }

    fn call(&self, child: &Child, arguments: &[Disjunction]) -> String {
        let block = &self.formula[child.block];
        if arguments.is_empty() {
            return block.name.clone();
        }
        let mut text = format!("{}(\n", block.name);
        for (node, terms) in arguments.iter().enumerate() {
            text += &indented(&format!("{} ={}", block.indexed("exit", node), disjunction(terms)));
            text.push('\n');
        }
        text + ")"
    }

    fn fixpoint(&self, id: BlockId, children: Children, named: &mut Vec<BlockId>) -> String {
        let block = &self.formula[id];
        let (sign, operator) =
            if block.extremum == Extremum::Greatest { ('ν', '&') } else { ('μ', '|') };
        let may_nest =
            block.nodes.len() == 1 && (children == Children::Nested || self.formula.is_chain(id));

        // A node is the junction of the children's nodes that refine it. A vector of those is
        // solved once, and named.
        let (mut operands, mut vectors) = (vec![Vec::new(); block.nodes.len()], Vec::new());
        for (child, arguments) in block.children.iter().zip(&self.terms.of_children[id.index()]) {
            let inner = &self.formula[child.block];
            if let [entry] = &child.entries[..] {
                if may_nest && arguments.is_empty() {
                    operands[entry.parent].push(self.fixpoint(child.block, children, named));
                    continue;
                }
                operands[entry.parent].push(self.call(child, arguments));
            } else {
                let mut vector = inner.name.clone();
                if !arguments.is_empty() {
                    vector = format!("call_{}", vectors.len() + 1);
                    vectors.push(format!("where {vector} = {}", self.call(child, arguments)));
                }
                for (node, entry) in child.entries.iter().enumerate() {
                    operands[entry.parent].push(format!("{vector}.{}", inner.variable(node)));
                }
            }
            named.push(child.block);
        }

        // A node that none refines is a `cpre`.
        let mut text = format!(
            "{sign}{}.",
            tuple((0..block.nodes.len()).map(|node| block.variable(node)).collect())
        );
        for (node, operands) in operands.iter_mut().enumerate() {
            if operands.is_empty() {
                operands.push(cpre(&self.terms.of_nodes[id.index()][node]));
            }
            let body = junction(operator, operands);
            if block.nodes.len() == 1 {
                text += &body;
            } else {
                text += &format!("\n{}", indented(&format!("{} ={body}", block.variable(node))));
            }
        }
        for vector in vectors {
            text += &format!("\n{}", indented(&vector));
        }
        text
    }
}
