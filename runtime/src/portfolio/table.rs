//! All that a solver knows but its loops, and the text in which generated crates hold it.
//!
//! The text has one record on each line, and `#` starts a comment. A literal is `0`, `1`, a gate
//! `$7` or a bit. A bit is a Boolean, a latch, or an integer's `name.0`, with `'` for its next
//! value. `!` negates any of them.
//!
//! | Record | Says |
//! |---|---|
//! | `input NAME`, `output NAME`, either with `LOW HIGH` | A Boolean, or an integer. These come first, inputs foremost. |
//! | `parameter NAME DEFAULT`, alone or with `LOW HIGH` or `of VALUE...` | A Boolean, an integer or an enumeration. The default is a number, or `none`. Its bits are named with `@` in front. |
//! | `moore` | The system moves first |
//! | `fixed_start` | The system picks its first outputs, and no option changes that |
//! | `latch NAME`, and later `next NAME LITERAL` | A latch, and its next value |
//! | `monitor NAME system`, `monitor NAME environment` | That latch is a [`SafetyMonitor`] |
//! | `$7 = A & B`, `$7 = A ^ B` | A gate |
//! | `in_range`, `env_init`, `sys_init`, `env_trans` or `sys_trans`, with literals | Further conjuncts |
//! | `guard NAME LITERAL` | The next guard |
//! | `block least NAME`, `block greatest NAME` | The next block of the product |
//! | `node MAY_STAY closed`, `node MAY_STAY exits`, then `move STEPS NODE` | Its next node, and that node's moves |
//! | `child BLOCK PARENT...`, `root BLOCK RESIDUAL...` | Its next child; the next root |
//! | `leave RESIDUAL STEPS RESIDUAL` | A move between roots |
//! | `order NUMBER BIT...` | Further bits of an order, which are numbered from 1 |
//! | `controls BIT...` | Further bits that this part sets for the whole specification |
//! | `tuning NAME=VALUE...` | Changes to the default tuning |
//! | `tuned` | The first order and the tuning have been measured, so nothing else is tried |

use crate::arena::{
    Arena, Bit, Block, Child, Domain, Extremum, Gate, Kind, Layout, Lit, Move, Node, Parameter,
    Player, SafetyMonitor, Time, Timing,
};
use crate::game::Tuning;
use std::collections::HashMap;

/// An arena, and how to go about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The game.
    pub arena: Arena,
    /// One or more orders of its bits, the most promising first.
    pub orders: Vec<Vec<Bit>>,
    /// If it is the game of one of several parts: the outputs and the history that this part sets.
    pub controls: Option<Vec<Bit>>,
    /// What its configurations may do.
    pub tuning: Tuning,
    /// Whether the first order is to be used alone, with exactly that tuning.
    pub is_tuned: bool,
    /// Whether the specification's language rules out [`Init::Robotics`](crate::Init::Robotics).
    pub fixes_start: bool,
}

impl Table {
    /// The table of the game in which the parameters have these `values`, which must be in range.
    pub fn instance(&self, values: &[i64]) -> Table {
        let orders = self.orders.iter().map(|order| self.arena.in_instance(order)).collect();
        let controls = self.controls.as_ref().map(|bits| self.arena.in_instance(bits));
        Table { arena: self.arena.instance(values), orders, controls, ..*self }
    }

    /// Reads the text form up to its first gate or rule, which is far quicker than all of it.
    pub(crate) fn decode_declarations(text: &str) -> Table {
        let starts = ["latch ", "$", "in_range ", "env_", "sys_", "guard ", "block ", "order "];
        let is_declaration = |line: &&str| !starts.iter().any(|start| line.starts_with(start));
        let length = text.split_inclusive('\n').take_while(is_declaration).map(str::len).sum();
        Table::decode(&text[..length])
    }

    /// Reads the text form.
    ///
    /// # Panics
    /// On any other text: generated tables are not meant to be edited.
    pub fn decode(text: &str) -> Table {
        let mut reader = Reader::default();
        // A game without bits has one order, which is empty and so not written.
        reader.table.orders.push(Vec::new());
        reader.table.arena.gates.push(Gate::False);
        for line in text.lines() {
            let words: Vec<&str> =
                line.split('#').next().unwrap_or_default().split_whitespace().collect();
            reader
                .record(&words)
                .unwrap_or_else(|| panic!("the solver's table has the malformed line `{line}`"));
        }
        reader.table.arena.layout = Layout::new(&reader.inputs, &reader.outputs);
        reader.table
    }
}

#[derive(Default)]
struct Reader<'a> {
    table: Table,
    inputs: Vec<Domain>,
    outputs: Vec<Domain>,
    bits: HashMap<String, Bit>,
    /// The gates, and the variables that have been read.
    nodes: HashMap<&'a str, Lit>,
    blocks: HashMap<&'a str, usize>,
    latches: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn record(&mut self, words: &[&'a str]) -> Option<()> {
        match *words {
            [] => {}
            [side @ ("input" | "output"), name, ref bounds @ ..] => {
                self.variable(side, name, bounds)?
            }
            ["parameter", name, default, ref values @ ..] => {
                self.parameter(name, default, values)?
            }
            ["tuned"] => self.table.is_tuned = true,
            ["fixed_start"] => self.table.fixes_start = true,
            ["moore"] => self.table.arena.timing = Timing::Moore,
            ["latch", name] => {
                self.latches.push(name);
                self.add_bit(name.to_owned());
            }
            ["monitor", name, culprit] => {
                let latch = self.latches.iter().position(|&latch| latch == name)?;
                let culprit =
                    if culprit == "system" { Player::System } else { Player::Environment };
                self.table.arena.monitors.push(SafetyMonitor { latch, culprit });
            }
            ["next", _, value] => {
                let value = self.literal(value)?;
                self.table.arena.latches.push(value);
            }
            [name, "=", a, operator, b] => {
                let (a, b) = (self.literal(a)?, self.literal(b)?);
                self.add_gate(
                    name,
                    if operator == "&" { Gate::And(a, b) } else { Gate::Xor(a, b) },
                );
            }
            ["guard", _, literal] => {
                let literal = self.literal(literal)?;
                self.table.arena.guards.push(literal);
            }
            ["order", number, ref names @ ..] => {
                let number: usize = number.parse().ok()?;
                self.table.orders.resize(number, Vec::new());
                for &name in names {
                    self.table.orders.last_mut()?.push(*self.bits.get(name)?);
                }
            }
            ["controls", ref names @ ..] => {
                let controls = self.table.controls.get_or_insert_default();
                for &name in names {
                    controls.push(*self.bits.get(name)?);
                }
            }
            ["tuning", ref changes @ ..] => {
                changes.iter().try_for_each(|change| self.table.tuning.set(change).ok())?
            }
            ["block" | "node" | "move" | "child" | "root" | "leave", ..] => {
                self.product_record(words)?
            }
            [rule, ref literals @ ..] => self.conjuncts(rule, literals)?,
        }
        Some(())
    }

    fn variable(&mut self, side: &str, name: &str, bounds: &[&str]) -> Option<()> {
        let domain = match bounds {
            [low, high] => {
                let domain = Domain { low: low.parse().ok()?, high: high.parse().ok()? };
                (0..domain.width()).for_each(|k| self.add_bit(format!("{name}.{k}")));
                domain
            }
            _ => {
                self.add_bit(name.to_owned());
                Domain::BOOLEAN
            }
        };
        if side == "input" { &mut self.inputs } else { &mut self.outputs }.push(domain);
        Some(())
    }

    fn parameter(&mut self, name: &str, default: &str, values: &[&str]) -> Option<()> {
        let kind = match values {
            [] => Kind::Boolean,
            ["of", names @ ..] => {
                Kind::Enumeration(names.iter().map(|&name| name.into()).collect())
            }
            [low, high] => {
                Kind::Integer(Domain { low: low.parse().ok()?, high: high.parse().ok()? })
            }
            _ => return None,
        };
        let parameter = Parameter { name: name.to_owned(), kind, default: default.parse().ok() };
        if parameter.kind == Kind::Boolean {
            self.add_bit(format!("@{name}"));
        } else {
            (0..parameter.domain().width()).for_each(|k| self.add_bit(format!("@{name}.{k}")));
        }
        self.table.arena.parameters.push(parameter);
        Some(())
    }

    fn conjuncts(&mut self, rule: &str, literals: &[&'a str]) -> Option<()> {
        let literals: Vec<Lit> =
            literals.iter().map(|word| self.literal(word)).collect::<Option<_>>()?;
        let arena = &mut self.table.arena;
        let conjuncts = match rule {
            "in_range" => &mut arena.in_range,
            "env_init" => &mut arena.env_init,
            "sys_init" => &mut arena.sys_init,
            "env_trans" => &mut arena.env_trans,
            "sys_trans" => &mut arena.sys_trans,
            _ => return None,
        };
        conjuncts.extend(literals);
        Some(())
    }

    fn product_record(&mut self, words: &[&'a str]) -> Option<()> {
        match *words {
            ["block", extremum, name] => {
                let extremum =
                    if extremum == "least" { Extremum::Least } else { Extremum::Greatest };
                self.blocks.insert(name, self.blocks.len());
                self.table.arena.product.blocks.push(Block {
                    extremum,
                    nodes: Vec::new(),
                    children: Vec::new(),
                });
            }
            ["node", may_stay, kind] => {
                let node = Node {
                    may_stay: self.literal(may_stay)?,
                    has_exits: kind == "exits",
                    moves: Vec::new(),
                };
                self.last_block()?.nodes.push(node);
            }
            ["move", steps, target] => {
                let staying = Move { steps: self.literal(steps)?, target: target.parse().ok()? };
                self.last_block()?.nodes.last_mut()?.moves.push(staying);
            }
            ["child", block, ref parents @ ..] => {
                let child = self.child(block, parents)?;
                self.last_block()?.children.push(child);
            }
            ["root", block, ref residuals @ ..] => {
                let root = self.child(block, residuals)?;
                let product = &mut self.table.arena.product;
                product.leaving.resize(product.leaving.len() + root.parents.len(), Vec::new());
                product.roots.push(root);
            }
            ["leave", residual, steps, target] => {
                let leaving = Move { steps: self.literal(steps)?, target: target.parse().ok()? };
                self.table
                    .arena
                    .product
                    .leaving
                    .get_mut(residual.parse::<usize>().ok()?)?
                    .push(leaving);
            }
            _ => return None,
        }
        Some(())
    }

    fn last_block(&mut self) -> Option<&mut Block> {
        self.table.arena.product.blocks.last_mut()
    }

    fn child(&self, block: &str, parents: &[&str]) -> Option<Child> {
        let parents = parents.iter().map(|parent| parent.parse().ok()).collect::<Option<_>>()?;
        Some(Child { block: *self.blocks.get(block)?, parents })
    }

    fn add_bit(&mut self, name: String) {
        self.bits.insert(name, Bit::new(self.bits.len()));
    }

    fn add_gate(&mut self, name: &'a str, gate: Gate) -> Lit {
        let gates = &mut self.table.arena.gates;
        let lit = Lit::of_node(gates.len());
        gates.push(gate);
        self.nodes.insert(name, lit);
        lit
    }

    fn literal(&mut self, word: &'a str) -> Option<Lit> {
        if let Some(operand) = word.strip_prefix('!') {
            return Some(!self.literal(operand)?);
        }
        if let "0" | "1" = word {
            return Some(Lit::constant(word == "1"));
        }
        if let Some(&known) = self.nodes.get(word) {
            return Some(known);
        }
        let (name, time) =
            word.strip_suffix('\'').map_or((word, Time::Now), |name| (name, Time::Next));
        let var = self.bits.get(name)?.at(time);
        Some(self.add_gate(word, Gate::Var(var)))
    }
}
