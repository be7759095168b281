//! Expressions as text.

use super::lexicon::Lexicon;
use super::{Binary, Bounds, Expr, ExprId, Model, Type, Unary, VariableId};
use crate::source::text::visible;
use crate::syntax::slugs::{COMPARISON_POWER, UNARY_POWER, digit_name};

/// The most bytes of a formula that is shown in full: about two pages. Shared operands can make it
/// exponential.
pub const LONGEST_WORDS: usize = 8_000;

/// Whether an expression is printed as it is, as it would be a step earlier, or as it would be a
/// step later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primes {
    Kept,
    Dropped,
    Added,
}

/// What an expression is printed for.
#[derive(Clone, Copy)]
enum Purpose<'a> {
    /// A message or a comment, which is short: `X (a & x = 1)` is `a' & x' = 1`.
    Words,
    /// A file, which shows how each formula is grouped, and reads back.
    File(&'a Lexicon),
}

enum Piece {
    Text(&'static str),
    /// An expression, to be bracketed if it binds less tightly than this.
    Expr(ExprId, u8),
    /// How the pieces after it are printed.
    Primes(Primes),
}

impl Model {
    /// An expression in infix notation. A result longer than [`LONGEST_WORDS`] may be only its
    /// start.
    pub fn words(&self, id: ExprId, primes: Primes) -> String {
        visible(&self.infix(id, LONGEST_WORDS + 1, primes, Purpose::Words))
    }

    /// An infix formula of a file. What `root` shares is named, but `root` itself is written out.
    pub(super) fn infix_line(&self, root: ExprId, lexicon: &Lexicon) -> String {
        self.infix(root, usize::MAX, Primes::Kept, Purpose::File(lexicon))
    }

    fn atom(&self, expr: Expr, purpose: Purpose) -> String {
        let name = |variable: VariableId| match purpose {
            Purpose::Words => &self[variable].name[..],
            Purpose::File(lexicon) => lexicon.variable(variable),
        };
        match expr {
            Expr::Constant(value) => if value { "TRUE" } else { "FALSE" }.to_owned(),
            Expr::Number(key) => {
                let value = self.expressions.value_name(key).and_then(|value| match purpose {
                    Purpose::Words => Some(value),
                    Purpose::File(lexicon) => lexicon.value(value),
                });
                value.map_or_else(|| self.expressions.number(key).to_string(), str::to_owned)
            }
            Expr::Digit(variable, k) if self[variable].kind != Type::Boolean => {
                digit_name(name(variable), self[variable].kind.domain(), k)
            }
            Expr::Variable(variable) | Expr::Digit(variable, _) => name(variable).to_owned(),
            Expr::Parameter(parameter) => match purpose {
                Purpose::Words => self[parameter].name.clone(),
                Purpose::File(_) => {
                    name(VariableId::new(self.variables.len() + parameter.index())).to_owned()
                }
            },
            _ => unreachable!("operators are not atoms"),
        }
    }

    /// Whether `operand` gets brackets that precedence does not need, to show the grouping.
    fn is_set_off(&self, operand: ExprId, parent: Binary) -> bool {
        parent.power() < UNARY_POWER
            && match self.expressions.get(operand) {
                Expr::Binary(operator, ..) => operator.power() < UNARY_POWER && operator != parent,
                Expr::Unary(operator, _) => !matches!(operator, Unary::Not | Unary::Prime),
                Expr::Bounded(..) => true,
                _ => false,
            }
    }

    /// Whether `root` has no prime and no temporal operator. One too large to print is not searched
    /// to its end.
    fn is_on_one_state(&self, root: ExprId) -> bool {
        for (count, (id, _)) in self.expressions.descendants([root]).enumerate() {
            let is_propositional = match self.expressions.get(id) {
                Expr::Unary(operator, _) => matches!(operator, Unary::Not | Unary::Negate),
                Expr::Binary(operator, ..) => !operator.is_temporal() && operator != Binary::Since,
                Expr::Bounded(..) => false,
                _ => true,
            };
            if !is_propositional || count > LONGEST_WORDS {
                return false;
            }
        }
        true
    }

    fn infix(
        &self,
        root: ExprId,
        most_bytes: usize,
        mut primes: Primes,
        purpose: Purpose,
    ) -> String {
        let mut text = String::new();
        let mut pending = vec![Piece::Expr(root, 0)];
        while let Some(piece) = pending.pop().filter(|_| text.len() < most_bytes) {
            if matches!(purpose, Purpose::File(lexicon) if !lexicon.meter.advance(1)) {
                break;
            }
            let (expr, floor) = match piece {
                Piece::Expr(id, floor) => {
                    if let Purpose::File(lexicon) = purpose
                        && let Some(name) = lexicon.definition(id).filter(|_| id != root)
                    {
                        text += name;
                        continue;
                    }
                    (self.expressions.get(id), floor)
                }
                Piece::Primes(restored) => {
                    primes = restored;
                    continue;
                }
                Piece::Text(piece) => {
                    text += piece;
                    continue;
                }
            };
            let (symbol, power) = match expr {
                Expr::Unary(Unary::Prime | Unary::Next, operand) if primes == Primes::Dropped => {
                    pending.push(Piece::Expr(operand, floor));
                    continue;
                }
                Expr::Unary(Unary::Prime | Unary::Next, operand)
                    if matches!(purpose, Purpose::Words)
                        && primes == Primes::Kept
                        && self.is_on_one_state(operand) =>
                {
                    pending.extend([Piece::Primes(primes), Piece::Expr(operand, floor)]);
                    primes = Primes::Added;
                    continue;
                }
                Expr::Unary(operator, _) | Expr::Bounded(operator, ..) => {
                    operator.symbol_and_power()
                }
                Expr::Conditional(..) => ("if ", 0),
                Expr::Binary(operator, ..) => operator.symbol_and_power(),
                atom => {
                    text += &self.atom(atom, purpose);
                    if primes == Primes::Added && atom.variable().is_some() {
                        text.push('\'');
                    }
                    continue;
                }
            };
            // `!x = 0` is right, but few would read it so.
            if power < floor || (power == COMPARISON_POWER && floor == UNARY_POWER) {
                text.push('(');
                pending.push(Piece::Text(")"));
            }
            match expr {
                Expr::Unary(Unary::Prime, operand) => {
                    pending.extend([Piece::Text(symbol), Piece::Expr(operand, power)])
                }
                Expr::Unary(_, operand) => {
                    pending.extend([Piece::Expr(operand, power), Piece::Text(symbol)])
                }
                Expr::Bounded(operator, Bounds { low, high }, operand) => {
                    let bounds = if operator == Unary::Next {
                        low.to_string()
                    } else {
                        format!("{low}:{high}")
                    };
                    text += &format!("{}[{bounds}] ", symbol.trim_end());
                    pending.push(Piece::Expr(operand, power));
                }
                Expr::Conditional(condition, then, otherwise) => {
                    pending.extend([
                        Piece::Expr(otherwise, 0),
                        Piece::Text(" else "),
                        Piece::Expr(then, 1),
                    ]);
                    pending.extend([
                        Piece::Text(" then "),
                        Piece::Expr(condition, 1),
                        Piece::Text(symbol),
                    ]);
                }
                Expr::Binary(operator, left, right) => {
                    let chains = !matches!(operator, Binary::Implies | Binary::Since)
                        && !operator.is_temporal();
                    // An associative chain reads back alike, and stays flat however it was nested.
                    let is_flat = matches!(operator, Binary::And | Binary::Or)
                        && matches!(self.expressions.get(right), Expr::Binary(inner, ..) if inner == operator);
                    let operand = |id: ExprId, floor: u8| match purpose {
                        Purpose::File(_) if self.is_set_off(id, operator) => {
                            Piece::Expr(id, u8::MAX)
                        }
                        _ => Piece::Expr(id, floor),
                    };
                    pending.push(operand(right, power + u8::from(!is_flat)));
                    pending.extend([" ", symbol, " "].map(Piece::Text));
                    pending.push(operand(left, power + u8::from(!chains)));
                }
                _ => unreachable!("atoms were printed above"),
            }
        }
        text
    }

    /// A prefix line, with one buffer for all that it shares.
    pub(super) fn prefix_line(&self, root: ExprId, lexicon: &Lexicon) -> String {
        let mut entries = Vec::new();
        for (id, readers) in lexicon.meter.watch(self.expressions.descendants([root])) {
            if readers > 1 || id == root {
                entries.push(id);
            }
        }
        entries.reverse();

        let mut text =
            if entries.len() > 1 { format!("$ {} ", entries.len()) } else { String::new() };
        for &entry in &entries {
            let mut pending = vec![entry];
            while let Some(id) = pending.pop()
                && lexicon.meter.advance(1)
            {
                let (mut expr, mut primes) = (self.expressions.get(id), 0);
                while let Expr::Unary(Unary::Prime, operand) = expr {
                    (expr, primes) = (self.expressions.get(operand), primes + 1);
                }
                if id != entry
                    && let Ok(index) = entries.binary_search(&id)
                {
                    text += &format!("? {index} ");
                    continue;
                }
                match expr {
                    Expr::Unary(..) => text.push('!'),
                    Expr::Binary(operator, ..) => text += operator.symbol_and_power().0,
                    Expr::Constant(value) => text.push(if value { '1' } else { '0' }),
                    atom => {
                        text += &(self.atom(atom, Purpose::File(lexicon)) + &"'".repeat(primes))
                    }
                }
                text.push(' ');
                pending.extend(expr.operands().rev());
            }
        }
        text.pop();
        text
    }
}
