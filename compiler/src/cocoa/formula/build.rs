//! Turns the product's sets of letters into guards.

use super::spoken::guard_name;
use super::{Block, Child, Entry, Formula, Guard, Move, Node, Options, Test};
use crate::cocoa::chain::safe_letters;
use crate::cocoa::product::{BlockId, Product};
use crate::objective::automaton::{Acceptance, Edge};
use crate::objective::letters::Letters;
use crate::source::Result;
use crate::source::graph::IndexSet;
use crate::source::text::Names;
use specc_runtime::internal::{Bdd, Extremum, Lit};

/// The variables of each colour, starting as in the paper's νZ. μY. νX.
const LETTERS: [char; 6] = ['z', 'y', 'x', 'w', 'v', 'u'];

struct Builder<'a, 'b> {
    product: &'a Product,
    colours: Vec<usize>,
    letters: &'a mut Letters<'b>,
    options: Options,
    guards: Vec<Guard>,
    guard_names: Names,
    /// The node of the circuit that each guard is, or is the negation of.
    literals: IndexSet<Lit>,
}

/// The steps in which a node's play stays in its block.
struct Staying {
    steps: Bdd,
    /// The least set around them that the current state decides.
    states: Bdd,
}

impl Formula {
    pub fn new(product: &Product, letters: &mut Letters, options: Options) -> Result<Formula> {
        let (guards, guard_names, literals) = Default::default();
        let mut builder = Builder {
            product,
            colours: product.colours(),
            letters,
            options,
            guards,
            guard_names,
            literals,
        };

        // Outer blocks first, so that guards are listed as a reader meets them.
        let mut blocks = (0..product.blocks.len())
            .rev()
            .map(|id| builder.block(BlockId::new(id)))
            .collect::<Result<Vec<_>>>()?;
        blocks.reverse();

        // The roots refine the residuals, and are left by the moves between those.
        let everything = builder.letters.manager.constant(true);
        let (mut roots, mut leaving) = (Vec::new(), vec![Vec::new(); product.residuals.len()]);
        for root in &product.roots {
            let mut entries = Vec::new();
            for (node, &residual) in root.parents.iter().enumerate() {
                let edges = &product.residuals[residual];
                let may_stay =
                    builder.staying(&product.blocks[root.block.index()].nodes[node])?.states;
                let may_stay = builder.test(&may_stay, &everything)?;
                entries.push(Entry {
                    parent: residual,
                    may_stay,
                    stays: Test::ALWAYS,
                    leaving: Vec::new(),
                });
                let outward =
                    edges.iter().filter(|edge| root.parents.binary_search(&edge.target).is_err());
                leaving[residual] = builder.moves(outward, &everything)?;
            }
            roots.push(Child { block: root.block, entries });
        }
        let residuals = product.residuals.clone();
        let mut formula = Formula {
            guards: builder.guards,
            blocks,
            roots,
            leaving,
            residual_names: Vec::new(),
            residuals,
        };
        formula.residual_names = formula.name_residuals(letters)?;
        formula.name_nodes();
        formula.name_blocks();
        Ok(formula)
    }
}

impl Builder<'_, '_> {
    fn letter(&self, id: BlockId) -> String {
        LETTERS
            .get(self.colours[id.index()])
            .map_or(format!("t{}", self.colours[id.index()]), char::to_string)
    }

    fn block(&mut self, id: BlockId) -> Result<Block> {
        let (product, letter) = (self.product, self.letter(id));
        let block = &product.blocks[id.index()];
        let mut children = Vec::new();
        for child in &block.children {
            let mut entries = Vec::new();
            for (node, &parent) in child.parents.iter().enumerate() {
                entries.push(self.entry(child.block, node, parent, &block.nodes[parent])?);
            }
            children.push(Child { block: child.block, entries });
        }

        let mut nodes = Vec::new();
        for edges in &block.nodes {
            let Staying { steps, states } = self.staying(edges)?;
            let moves = self.moves(edges, &states)?;
            nodes.push(Node { name: nodes.len().to_string(), moves, has_exits: steps != states });
        }

        // A move that always stays in a child would be an empty term of its exits.
        for child in &mut children {
            for (entry, edges) in
                child.entries.iter_mut().zip(&product.blocks[child.block.index()].nodes)
            {
                let Staying { steps, states } = self.staying(edges)?;
                let leaving = states.without(&steps)?;
                for outer in &nodes[entry.parent].moves {
                    if outer.letters.meets(&leaving)? {
                        entry.leaving.push(outer.clone());
                    }
                }
            }
        }

        let extremum = match block.acceptance {
            Acceptance::Accepting => Extremum::Greatest,
            Acceptance::Rejecting => Extremum::Least,
        };
        Ok(Block { name: String::new(), letter, extremum, nodes, children })
    }

    /// A test that agrees with `set` within `care`.
    fn test(&mut self, set: &Bdd, care: &Bdd) -> Result<Test> {
        let predicate = self.letters.describe(set, care)?;
        let lit = predicate.lit;
        if lit.is_constant() {
            return Ok(Test::Constant(lit == Lit::TRUE));
        }
        let (index, is_new) = self.literals.insert_full(lit.positive());
        if is_new {
            let plain = predicate.clone().negated_if(predicate.is_negated);
            let predicate = if plain.own_name().is_some() || plain.fold().is_some() {
                plain
            } else {
                predicate
            };
            let is_primed = !self.options.hoists_guards || self.letters.circuit.reads_next(lit);
            self.guards.push(Guard {
                name: self.guard_names.fresh(&guard_name(&predicate)),
                predicate,
                is_primed,
            });
        }
        Ok(Test::Guard(index, lit == self.guards[index].predicate.lit))
    }

    fn staying(&self, edges: &[Edge]) -> Result<Staying> {
        let steps = safe_letters(&self.letters.manager, edges)?;
        let states = if self.options.hoists_guards {
            self.letters.project(&steps)?
        } else {
            self.letters.manager.constant(!steps.is_false())
        };
        Ok(Staying { steps, states })
    }

    /// The moves along `edges`, with tests that are right within `care`.
    fn moves<'e>(
        &mut self,
        edges: impl IntoIterator<Item = &'e Edge>,
        care: &Bdd,
    ) -> Result<Vec<Move>> {
        let mut moves = Vec::new();
        for &Edge { ref letters, target, .. } in edges {
            if !letters.is_false() {
                let test = self.test(letters, care)?;
                moves.push(Move { test, target, letters: letters.clone() });
            }
        }
        Ok(moves)
    }

    /// How `node` of the block `id` refines `parent`.
    fn entry(
        &mut self,
        id: BlockId,
        node: usize,
        parent: usize,
        parent_edges: &[Edge],
    ) -> Result<Entry> {
        let nodes = &self.product.blocks[id.index()].nodes;
        let (inner, outer) = (self.staying(&nodes[node])?, self.staying(parent_edges)?);
        Ok(Entry {
            parent,
            may_stay: self.test(&inner.states, &outer.states)?,
            stays: self.test(&inner.steps, &outer.steps.and(&inner.states)?)?,
            leaving: Vec::new(),
        })
    }
}
