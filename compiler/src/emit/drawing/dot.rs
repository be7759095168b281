//! Drawings for Graphviz.

use super::legend::{Glossary, Legend, wrap};
use super::{Arrow, Condition, Drawing};
use crate::model::Player;
use crate::objective::letters::Letters;
use crate::source::Result;
use crate::source::graph::IndexSet;
use crate::source::text::quoted;
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// Cool for the even colours, which the system wants, and warm for the odd ones.
const PALETTE: [&str; 6] = ["#1b7837", "#d7301f", "#2166ac", "#d9730d", "#018571", "#ae017e"];

const LABEL_SHAPE: &str =
    "shape=box, style=rounded, fontsize=11, width=0, height=0, margin=\"0.08,0.04\"";

/// The characters in a line of a label: about three states wide.
pub const LABEL_WIDTH: usize = 32;
/// Words of more than three lines go to the legend.
pub const LONGEST_LABEL: usize = 3 * LABEL_WIDTH;
/// About as wide as a small automaton.
const LEGEND_WIDTH: usize = 80;

pub fn dot(drawings: &[Drawing], letters: &mut Letters, glossary: Glossary) -> Result<String> {
    let legend = Legend::new(LONGEST_LABEL).wrapped_at(LABEL_WIDTH).with_glossary(glossary);
    let mut picture = Picture { letters, legend, lines: Vec::new() };
    // Graphviz stacks clusters from the bottom.
    for (index, drawing) in drawings.iter().enumerate().rev() {
        picture.cluster(index, drawing)?;
    }
    Ok(digraph(picture.lines, &picture.legend))
}

/// A graph of these statements, laid out from left to right, with `legend` below it.
pub fn digraph(statements: Vec<String>, legend: &Legend) -> String {
    let mut lines = vec![
        "digraph {".to_owned(),
        "  rankdir=LR; fontname=Helvetica".to_owned(),
        "  node [shape=ellipse, fontname=Helvetica]; edge [arrowsize=0.8]".to_owned(),
    ];
    lines.extend(statements);
    // Set last, so that the clusters do not inherit it.
    let legend = legend.lines(LEGEND_WIDTH);
    if !legend.is_empty() {
        lines.push(format!(
            "  label={}; labeljust=l; fontname=Courier; fontsize=11",
            flush_left(&legend)
        ));
    }
    lines.join("\n") + "\n}\n"
}

/// Which way an edge points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Right,
    Left,
    Loop,
}

impl Direction {
    /// The direction of an edge, given when a search from the start visits its two ends.
    pub fn between<T: Ord>(source: T, target: T) -> Direction {
        match source.cmp(&target) {
            Ordering::Less => Direction::Right,
            Ordering::Equal => Direction::Loop,
            Ordering::Greater => Direction::Left,
        }
    }
}

/// The statements for an edge with a quoted `label`.
///
/// Graphviz lets other text and edges run over the label of an edge, but not over a node. So the
/// edge runs through a node in the middle. Declared from left to right, its halves keep that node
/// between its ends.
pub fn labelled_edge(
    [source, middle, target]: &[String; 3],
    label: &str,
    ink: &str,
    direction: Direction,
) -> [String; 3] {
    let ink = format!("color=\"{ink}\", fontcolor=\"{ink}\"");
    [
        format!("{middle} [label={label}, {ink}, {LABEL_SHAPE}]"),
        if direction == Direction::Left {
            format!("{middle} -> {source} [{ink}, dir=none]")
        } else {
            format!("{source} -> {middle} [{ink}, dir=none]")
        },
        if direction == Direction::Right {
            format!("{middle} -> {target} [{ink}]")
        } else {
            format!("{target} -> {middle} [{ink}, dir=back]")
        },
    ]
}

struct Picture<'a, 'b> {
    letters: &'a mut Letters<'b>,
    legend: Legend,
    lines: Vec<String>,
}

impl Picture<'_, '_> {
    fn cluster(&mut self, index: usize, drawing: &Drawing) -> Result<()> {
        let acceptance = match drawing.condition {
            Condition::Parity => "accepts if the least\n(colour) that\nrecurs is even",
            Condition::CoBuchi => "accepts if red edges\ndo not recur",
        };

        // Edges may cross a cluster's border and its label, so it has neither. The title is the
        // node at which play starts.
        let title = quoted(&format!("{}:\n{acceptance}", drawing.title));
        self.lines.push(format!("  subgraph cluster_{index} {{\n    peripheries=0"));
        self.lines.push(format!("    start_{index} [shape=none, label={title}]"));
        self.lines.push(format!("    start_{index} -> s{index}_{}", drawing.initial));
        for (number, state) in drawing.states.iter().enumerate() {
            let label = match &state.within[..] {
                [] => quoted(&state.name),
                outer => quoted(&format!("{}\nwithin {}", state.name, outer.join(", "))),
            };
            self.lines.push(format!("    s{index}_{number} [label={label}]"));
        }

        // The edges.
        let order = breadth_first(drawing);
        let name = |vertex: Vertex| match vertex {
            Vertex::State(state) => format!("s{index}_{state}"),
            Vertex::Choice(choice) => format!("c{index}_{choice}"),
        };
        let points_right =
            |from: Vertex, to: Vertex| order.get_index_of(&from) < order.get_index_of(&to);
        let mut choices = BTreeSet::new();
        for (number, state) in drawing.states.iter().enumerate() {
            for (position, arrow) in state.arrows.iter().enumerate() {
                let (from, to) = (Vertex::State(number), Vertex::after(drawing, arrow));
                let vertices = [name(from), format!("e{index}_{number}_{position}"), name(to)];
                let (label, ink) = self.label(drawing.condition, arrow)?;
                let direction =
                    Direction::between(order.get_index_of(&from), order.get_index_of(&to));
                let edge = labelled_edge(&vertices, &label, ink, direction);
                self.lines.extend(edge.map(|line| format!("    {line}")));
                if let Vertex::Choice(choice) = to {
                    choices.insert(choice);
                }
            }
        }

        // The choices between several states.
        for choice in choices {
            let (label, shape) = match drawing.choices[choice].chooser {
                Some(Player::Environment) => ("environment\\npicks", "box"),
                Some(Player::System) => ("system\\npicks", "diamond"),
                None => ("any", "diamond"),
            };
            let style = format!("shape={shape}, fontsize=10, style=filled, fillcolor=whitesmoke");
            self.lines.push(format!("    c{index}_{choice} [label=\"{label}\", {style}]"));
            for &state in &drawing.choices[choice].states {
                let (from, to) = (Vertex::Choice(choice), Vertex::State(state));
                self.lines.push(if points_right(from, to) {
                    format!("    {} -> {} [style=dashed]", name(from), name(to))
                } else {
                    format!("    {} -> {} [style=dashed, dir=back]", name(to), name(from))
                });
            }
        }
        self.lines.push("  }".to_owned());
        Ok(())
    }

    /// The quoted label of `arrow`, and its ink.
    fn label(&mut self, condition: Condition, arrow: &Arrow) -> Result<(String, &'static str)> {
        let words = self.legend.label(self.letters, &arrow.letters)?;
        let words = wrap(&words, LABEL_WIDTH).join("\n");
        let (label, ink) = match (condition, arrow.colour) {
            (_, None) => (words, "black"),
            (Condition::CoBuchi, Some(_)) => (words, PALETTE[1]),
            (Condition::Parity, Some(colour)) => {
                (format!("{words}  ({colour})"), PALETTE[colour % PALETTE.len()])
            }
        };
        Ok((quoted(&label), ink))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    State(usize),
    /// A choice between several states.
    Choice(usize),
}

impl Vertex {
    fn after(drawing: &Drawing, arrow: &Arrow) -> Vertex {
        match drawing.choices[arrow.choice].states[..] {
            [only] => Vertex::State(only),
            _ => Vertex::Choice(arrow.choice),
        }
    }
}

/// The vertices as a search from the initial state meets them, and then those that it misses.
fn breadth_first(drawing: &Drawing) -> IndexSet<Vertex> {
    let (mut order, mut done) = (IndexSet::default(), 0);
    for start in std::iter::once(drawing.initial).chain(0..drawing.states.len()) {
        order.insert(Vertex::State(start));
        while let Some(&vertex) = order.get_index(done) {
            match vertex {
                Vertex::State(state) => {
                    order.extend(
                        drawing.states[state]
                            .arrows
                            .iter()
                            .map(|arrow| Vertex::after(drawing, arrow)),
                    );
                }
                Vertex::Choice(choice) => {
                    order.extend(drawing.choices[choice].states.iter().copied().map(Vertex::State))
                }
            }
            done += 1;
        }
    }
    order
}

/// A quoted label whose lines start at the left.
fn flush_left(lines: &[String]) -> String {
    let mut label = String::new();
    for line in lines {
        let line = quoted(line);
        label += &line[1..line.len() - 1];
        label += "\\l";
    }
    format!("\"{label}\"")
}
