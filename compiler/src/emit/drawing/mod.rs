//! Automata, chains and products as graphs for people and other tools.

mod dot;
mod hoa;
mod legend;
mod text;

use crate::cocoa::chain::{Levels, safe_letters};
use crate::cocoa::formula::Formula;
use crate::cocoa::product::{BlockId, Product};
use crate::model::Player;
use crate::objective::automaton::{Acceptance, Automaton, Edge, Size};
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::internal::{Bdd, Manager};

pub use dot::{Direction, LABEL_WIDTH, LONGEST_LABEL, digraph, dot, labelled_edge};
pub use hoa::{Labels, hoa};
pub use legend::{Glossary, Legend, wrap};
pub use text::text;

/// Which runs a drawn automaton accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    /// The least colour that recurs is even.
    Parity,
    /// Colour 0 does not recur. Other edges have no colour.
    CoBuchi,
}

/// Where an edge leads.
#[derive(Clone)]
pub struct Choice {
    /// `None` if nothing but history decides.
    pub chooser: Option<Player>,
    pub states: Vec<usize>,
}

#[derive(Clone)]
pub struct Arrow {
    pub letters: Bdd,
    pub colour: Option<usize>,
    /// An index into [`Drawing::choices`].
    pub choice: usize,
}

pub struct State {
    pub name: String,
    /// For a state of the product, the variables of the formula around its own, outermost first.
    pub within: Vec<String>,
    pub arrows: Vec<Arrow>,
}

pub struct Drawing {
    pub title: String,
    pub condition: Condition,
    pub states: Vec<State>,
    pub choices: Vec<Choice>,
    pub initial: usize,
}

fn only(state: usize) -> Choice {
    Choice { chooser: None, states: vec![state] }
}

impl Drawing {
    pub fn of_automaton(automaton: &Automaton) -> Drawing {
        let arrow = |edge: &Edge| Arrow {
            letters: edge.letters.clone(),
            colour: Some(edge.colour),
            choice: edge.target,
        };
        let mut states = Vec::new();
        for (number, edges) in automaton.states.iter().enumerate() {
            states.push(State {
                name: format!("q{number}"),
                within: Vec::new(),
                arrows: edges.iter().map(arrow).collect(),
            });
        }
        let choices = (0..automaton.states.len()).map(only).collect();
        Drawing {
            title: "parity automaton".to_owned(),
            condition: Condition::Parity,
            states,
            choices,
            initial: 0,
        }
    }

    /// One drawing for each level.
    pub fn of_chain(chain: &Levels, manager: &Manager) -> Result<Vec<Drawing>> {
        let mut drawings = Vec::new();
        for (level, components) in (1..).zip(&chain.levels) {
            // A choice for each residual comes first, and then one for each state.
            let mut choices =
                vec![Choice { chooser: None, states: Vec::new() }; chain.residuals.states.len()];
            let (residuals, mut states) = (choices.len(), Vec::new());
            for component in components {
                let first = states.len();
                for (edges, &residual) in component.states.iter().zip(&component.classes) {
                    let safe = |edge: &Edge| Arrow {
                        letters: edge.letters.clone(),
                        colour: None,
                        choice: residuals + first + edge.target,
                    };
                    let mut arrows: Vec<Arrow> = edges.iter().map(safe).collect();
                    // An unsafe letter may lead to any state of the next residual.
                    for edge in &chain.residuals.states[residual] {
                        let letters = edge.letters.without(&safe_letters(manager, edges)?)?;
                        if !letters.is_false() {
                            arrows.push(Arrow { letters, colour: Some(0), choice: edge.target });
                        }
                    }
                    choices[residual].states.push(states.len());
                    choices.push(only(states.len()));
                    let suffix = if residuals > 1 {
                        format!(" of residual {residual}")
                    } else {
                        String::new()
                    };
                    states.push(State {
                        name: format!("s{}{suffix}", states.len()),
                        within: Vec::new(),
                        arrows,
                    });
                }
            }
            let initial = choices[0].states[0];
            drawings.push(Drawing {
                title: format!("level {level}"),
                condition: Condition::CoBuchi,
                states,
                choices,
                initial,
            });
        }
        Ok(drawings)
    }

    /// Each state goes by its variable in `formula`, which must be that of `product`.
    pub fn of_product(product: &Product, formula: &Formula, manager: &Manager) -> Result<Drawing> {
        let drawing = Drawing {
            title: "product".to_owned(),
            condition: Condition::Parity,
            states: Vec::new(),
            choices: Vec::new(),
            initial: 0,
        };
        let mut unrolling = Unrolling {
            product,
            formula,
            manager,
            colours: product.colours(),
            copies: FxHashMap::default(),
            drawing,
        };
        // The choices of the residuals come first, since edges between blocks lead to them.
        unrolling.drawing.choices =
            vec![
                Choice { chooser: Some(Player::Environment), states: Vec::new() };
                product.residuals.len()
            ];
        for root in &product.roots {
            let outside = |&residual: &usize| {
                let arrow = |edge: &Edge| Arrow {
                    letters: edge.letters.clone(),
                    colour: Some(0),
                    choice: edge.target,
                };
                Path {
                    variables: Vec::from_iter(
                        formula.only_root().is_none().then(|| formula.residual_variable(residual)),
                    ),
                    choices: vec![residual],
                    arrows: product.residuals[residual].iter().map(arrow).collect(),
                }
            };
            unrolling.unroll(root.block, root.parents.iter().map(outside).collect())?;
        }
        let mut drawing = unrolling.drawing;
        drawing.initial = drawing.choices[0].states[0];
        Ok(drawing)
    }
}

/// The way down to a node: the choices that may pick it, and the edges of the blocks around it.
#[derive(Clone)]
struct Path {
    variables: Vec<String>,
    choices: Vec<usize>,
    arrows: Vec<Arrow>,
}

/// Gives each occurrence of a shared block its own states.
struct Unrolling<'a> {
    product: &'a Product,
    formula: &'a Formula,
    manager: &'a Manager,
    colours: Vec<usize>,
    /// How often each block has occurred.
    copies: FxHashMap<BlockId, usize>,
    drawing: Drawing,
}

impl Unrolling<'_> {
    fn unroll(&mut self, index: BlockId, mut paths: Vec<Path>) -> Result<()> {
        let (block, first) = (&self.product.blocks[index.index()], self.drawing.choices.len());
        let chooser = Some(match block.acceptance {
            Acceptance::Accepting => Player::Environment,
            Acceptance::Rejecting => Player::System,
        });

        // The moves that stay in this block take over their letters from the blocks around it.
        let named = &self.formula[index];
        for (node, (edges, path)) in block.nodes.iter().zip(&mut paths).enumerate() {
            path.variables.push(named.variable(node));
            let safe = safe_letters(self.manager, edges)?;
            for arrow in &mut path.arrows {
                arrow.letters = arrow.letters.without(&safe)?;
            }
            path.arrows.retain(|arrow| !arrow.letters.is_false());
            let arrow = |edge: &Edge| Arrow {
                letters: edge.letters.clone(),
                colour: Some(self.colours[index.index()]),
                choice: first + edge.target,
            };
            path.arrows.extend(edges.iter().map(arrow));
            path.choices.push(self.drawing.choices.len());
            self.drawing.choices.push(Choice { chooser, states: Vec::new() });
        }

        // A node that no child refines is a state.
        let mut is_refined = vec![false; paths.len()];
        for child in &block.children {
            let refine = |&parent: &usize| {
                is_refined[parent] = true;
                paths[parent].clone()
            };
            self.unroll(child.block, child.parents.iter().map(refine).collect())?;
        }
        let copies = self.copies.entry(index).or_default();
        *copies += 1;
        let copy = if *copies > 1 { format!(" (copy {copies})") } else { String::new() };
        for (mut path, _) in
            paths.into_iter().zip(is_refined).filter(|&(_, is_refined)| !is_refined)
        {
            for &choice in &path.choices {
                self.drawing.choices[choice].states.push(self.drawing.states.len());
            }
            let innermost = path.variables.pop().expect("its block added one");
            let name = format!("{}.{innermost}{copy}", named.name);
            self.drawing.states.push(State { name, within: path.variables, arrows: path.arrows });
            Size::default().check(self.manager, self.drawing.states.len(), 0)?;
        }
        Ok(())
    }
}
