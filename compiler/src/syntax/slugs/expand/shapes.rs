//! Tells when the arguments of a definition are the same, though written in different places.
//!
//! Each expression keeps its span for messages, so equal expressions are not shared as they are
//! built. Without a structural comparison, `e(x) := d(!x) & d(!x)` would double at each level.

use super::enumerations::Form;
use super::values::{Part, Value};
use super::{Expander, Result};
use crate::source::Span;
use crate::source::graph::IndexSet;
use crate::syntax::{Expr, ExprId};
use rustc_hash::FxHashMap;

/// A number that is equal for structurally equal values.
pub type Shape = u32;

/// A value that may have parts. Which of the three kinds an expression is does not matter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Expression(ExprId),
    Choice(usize),
    List(usize),
}

#[derive(PartialEq, Eq, Hash)]
enum Outline {
    /// An expression whose operands are replaced by their shapes.
    Expression(Expr),
    Choice(Vec<Shape>),
    List(Vec<Shape>),
    /// A value whose list is replaced by its shape.
    Value(Value),
}

#[derive(Default)]
pub struct Shapes {
    of_nodes: FxHashMap<Node, Shape>,
    outlines: IndexSet<Outline>,
}

fn node(value: Value) -> Option<Node> {
    match value {
        Value::Formula(id) | Value::Term(id, _) | Value::Enumerated(id, _) => {
            Some(Node::Expression(id))
        }
        Value::Choice(index) => Some(Node::Choice(index)),
        Value::Set(list) | Value::Range(list) => Some(Node::List(list)),
        Value::Array(part) => part.indices.map(Node::List),
        Value::Boolean(_) | Value::Integer(_) | Value::Name(_) => None,
    }
}

impl Shapes {
    fn intern(&mut self, outline: Outline) -> Shape {
        self.outlines.insert_full(outline).0 as Shape
    }

    /// The shape of `value`, whose node has one already.
    fn of(&mut self, value: Value) -> Shape {
        let inner = node(value).map(|node| self.of_nodes[&node]);
        let outline = match (value, inner) {
            (Value::Set(_), Some(list)) => Value::Set(list as usize),
            (Value::Range(_), Some(list)) => Value::Range(list as usize),
            (Value::Array(part), Some(list)) => {
                Value::Array(Part { indices: Some(list as usize), ..part })
            }
            (_, Some(shape)) => return shape,
            (_, None) => value,
        };
        self.intern(Outline::Value(outline))
    }
}

impl Expander<'_> {
    pub(super) fn shape(&mut self, value: Value, span: Span) -> Result<Shape> {
        let mut pending = Vec::from_iter(node(value));
        while let Some(&current) = pending.last() {
            if self.memory.shapes.of_nodes.contains_key(&current) {
                pending.pop();
                continue;
            }
            let (parts, length) = (self.parts(current), pending.len());
            let known = &self.memory.shapes.of_nodes;
            let nodes = parts.iter().filter_map(|&part| node(part));
            pending.extend(nodes.filter(|node| !known.contains_key(node)));
            if pending.len() > length {
                continue;
            }

            self.spend_bytes(size_of::<(Node, Outline)>(), span)?;
            let shapes = &mut self.memory.shapes;
            let parts: Vec<Shape> = parts.into_iter().map(|part| shapes.of(part)).collect();
            let outline = match current {
                Node::Choice(_) => Outline::Choice(parts),
                Node::List(_) => Outline::List(parts),
                Node::Expression(id) => {
                    let mut parts = parts.into_iter().map(|shape| ExprId::new(shape as usize));
                    let next = |_| parts.next().expect("each operand is a part");
                    Outline::Expression(self.tree.expressions.get(id).with_operands(next))
                }
            };
            let shape = shapes.intern(outline);
            shapes.of_nodes.insert(current, shape);
        }
        Ok(self.memory.shapes.of(value))
    }

    fn parts(&self, node: Node) -> Vec<Value> {
        match node {
            Node::Expression(id) => {
                self.tree.expressions.get(id).operands().map(Value::Formula).collect()
            }
            Node::List(list) => self.memory.lists[list].iter().map(|member| member.value).collect(),
            Node::Choice(index) => match self.memory.choices[index].form {
                Form::Primed(operand) => vec![operand.value],
                Form::Conditional(condition, [then, otherwise]) => {
                    vec![Value::Formula(condition), then.value, otherwise.value]
                }
            },
        }
    }
}
