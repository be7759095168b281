//! Formulas as text in the specification's own notation, which the parser reads back.

use crate::circuit::Connective;
use crate::source::graph::IndexSet;
use crate::source::text::{snake_case, visible};
use specc_runtime::internal::Bit;
use std::sync::Arc;

/// Two names of this length fit in one line of generated code.
const LONGEST_NAME: usize = 36;

/// Each comparison beside its negation.
const OPPOSITES: [[&str; 2]; 3] = [["=", "!="], ["<", ">="], [">", "<="]];

/// The outermost operator of a formula, which decides where it needs brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outermost {
    /// A name, a constant or a negation.
    Operand,
    Comparison,
    And,
    Or,
    /// An operator that binds less tightly, or a temporal one.
    Other,
}

/// Where an operand stands in a junction, so that all formulas list their variables in one order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// It reads only current values, of which this bit is the first.
    Current(Bit),
    /// It reads a next value too.
    Primed(Bit),
    Last,
}

impl Rank {
    /// The rank of a formula with operands of these ranks.
    pub fn with(self, other: Rank) -> Rank {
        match (self, other) {
            (Rank::Last, rank) | (rank, Rank::Last) => rank,
            (Rank::Current(a), Rank::Current(b)) => Rank::Current(a.min(b)),
            (Rank::Current(a) | Rank::Primed(a), Rank::Current(b) | Rank::Primed(b)) => {
                Rank::Primed(a.min(b))
            }
        }
    }
}

#[derive(Clone, Debug)]
struct Phrase {
    text: Arc<str>,
    outermost: Outermost,
    rank: Rank,
    /// The operands of a junction that specc made. What a user wrote is never taken apart.
    operands: Option<Arc<[Phrase]>>,
}

impl Phrase {
    fn new(text: &str, outermost: Outermost) -> Phrase {
        Phrase { text: text.into(), outermost, rank: Rank::Last, operands: None }
    }

    fn operand(&self) -> String {
        if self.outermost == Outermost::Operand {
            self.text.to_string()
        } else {
            format!("({})", self.text)
        }
    }

    fn length(&self) -> usize {
        self.text.len() - self.text.matches('=').count()
    }

    fn under_not(&self) -> Phrase {
        Phrase::new(&format!("!{}", self.operand()), Outermost::Operand)
    }

    fn junction<'a>(connective: Connective, parts: impl Iterator<Item = &'a Phrase>) -> Phrase {
        let (symbol, outermost) = match connective {
            Connective::And => (" & ", Outermost::And),
            Connective::Or => (" | ", Outermost::Or),
        };
        let mut flat: Vec<Phrase> = Vec::new();
        for part in parts {
            match &part.operands {
                Some(operands) if part.outermost == outermost => flat.extend_from_slice(operands),
                _ => flat.push(part.clone()),
            }
        }
        flat.sort_by_key(|part| part.rank);

        let (mut texts, mut rank) = (Vec::new(), Rank::Last);
        for part in &flat {
            // `a & b | c` needs no brackets, but is read faster with them.
            let is_bare = part.outermost <= Outermost::Comparison || part.outermost == outermost;
            texts.push(if is_bare { part.text.to_string() } else { part.operand() });
            rank = rank.with(part.rank);
        }
        Phrase { text: texts.join(symbol).into(), outermost, rank, operands: Some(flat.into()) }
    }
}

/// A formula and its negation, each in its plainest form: `x = 1` and `x != 1`, or `a & !b` and
/// `!a | b`.
#[derive(Clone, Debug)]
pub struct Words {
    positive: Phrase,
    negation: Phrase,
}

impl Words {
    pub fn constant(value: bool) -> Words {
        let [positive, negation] =
            ["TRUE", "FALSE"].map(|text| Phrase::new(text, Outermost::Operand));
        Words { positive, negation }.negated_if(!value)
    }

    /// A Boolean variable, or anything else that goes by a name.
    pub fn name(name: &str) -> Words {
        let positive = Phrase::new(&visible(name), Outermost::Operand);
        Words { negation: positive.under_not(), positive }
    }

    /// `symbol` is one of the six comparisons.
    pub fn comparison(left: &str, symbol: &str, right: &str) -> Words {
        let opposite = opposite(symbol).expect("the symbol is a comparison");
        let phrase = |symbol: &str| {
            Phrase::new(&visible(&format!("{left} {symbol} {right}")), Outermost::Comparison)
        };
        Words { positive: phrase(symbol), negation: phrase(opposite) }
    }

    /// A formula as the model prints it, with one blank on each side of a binary operator.
    pub fn printed(text: &str) -> Words {
        // Find the loosest operator outside all brackets.
        let tokens: Vec<&str> = text.split(' ').collect();
        let (mut depth, mut outermost, mut comparison) = (0, Outermost::Operand, None);
        for (at, &token) in tokens.iter().enumerate() {
            if depth == 0 {
                outermost = outermost.max(match token.trim_start_matches('!') {
                    "&" => Outermost::And,
                    "|" => Outermost::Or,
                    "->" | "<->" | "^" | "X" | "F" | "G" | "U" | "W" | "R" => Outermost::Other,
                    _ => Outermost::Operand,
                });
                if opposite(token).is_some() {
                    comparison = Some(at);
                }
            }
            depth += token.matches('(').count() as isize - token.matches(')').count() as isize;
        }

        if let (Outermost::Operand, Some(at)) = (outermost, comparison) {
            return Words::comparison(
                &tokens[..at].join(" "),
                tokens[at],
                &tokens[at + 1..].join(" "),
            );
        }
        let positive = Phrase::new(&visible(text), outermost);
        Words { negation: positive.under_not(), positive }
    }

    pub fn junction(connective: Connective, parts: &[Words]) -> Words {
        match parts {
            [] => Words::constant(connective.neutral()),
            [only] => only.clone(),
            _ => {
                let positive =
                    Phrase::junction(connective, parts.iter().map(|part| &part.positive));
                let negations = parts.iter().map(|part| &part.negation);
                Words { positive, negation: Phrase::junction(connective.dual(), negations) }
            }
        }
    }

    /// That `a` and `b` have the same value, if each is a name or a negated one.
    pub fn equivalence(a: &Words, b: &Words) -> Option<Words> {
        if [a, b].iter().any(|side| side.positive.outermost != Outermost::Operand) {
            return None;
        }
        let mut names = [a, b].map(|side| side.clone().negated_if(side.is_negative()).positive);
        names.sort_by_key(|name| name.rank);
        let [first, second] = &names;
        let [positive, negation] = ["<->", "^"].map(|symbol| {
            Phrase::new(
                &format!("{} {symbol} {}", first.operand(), second.operand()),
                Outermost::Other,
            )
        });
        let words = Words { positive, negation }.ranked(first.rank.with(second.rank));
        Some(words.negated_if(a.is_negative() != b.is_negative()))
    }

    /// This formula under a temporal `operator`.
    pub fn under(&self, operator: &str) -> Words {
        let positive =
            Phrase::new(&format!("{operator} {}", self.positive.operand()), Outermost::Other);
        Words { negation: positive.under_not(), positive }
    }

    /// These words with a rank, which sorts the operands of junctions. Words without a rank come
    /// last.
    pub fn ranked(mut self, rank: Rank) -> Words {
        (self.positive.rank, self.negation.rank) = (rank, rank);
        self
    }

    pub fn negated_if(self, negate: bool) -> Words {
        if negate { Words { positive: self.negation, negation: self.positive } } else { self }
    }

    /// The shorter of two formulas that mean the same, and `self` if they are as long.
    pub fn or_shorter(self, other: Words) -> Words {
        if other.length() < self.length() { other } else { self }
    }

    /// The length for a reader: `x >= 2` counts as no longer than `x > 1`.
    pub fn length(&self) -> usize {
        self.positive.length()
    }

    pub fn text(&self) -> &str {
        &self.positive.text
    }

    /// Whether the negation is the shorter, as for `!a` or `x != 1`.
    pub fn is_negative(&self) -> bool {
        self.negation.length() < self.positive.length()
    }

    /// An identifier that lists the names in the formula or, if they are many, the arrays that they are in.
    pub fn subjects(&self) -> Option<String> {
        let list = |part: fn(&str) -> &str| {
            let names = self.text().split(' ').map(part).map(snake_case);
            let names: IndexSet<String> =
                names.filter(|name| name.starts_with(char::is_alphabetic)).collect();
            Some(Vec::from_iter(names).join("_"))
                .filter(|list| (1..=LONGEST_NAME).contains(&list.len()))
        };
        list(|name| name)
            .or_else(|| list(|name| name.split_once('[').map_or(name, |(array, _)| array)))
    }

    /// An identifier that reads like the formula, if a short one says all of it.
    pub fn identifier(&self) -> Option<String> {
        const SPOKEN: [(&str, &str); 16] = [
            ("<->", "iff"),
            ("->", "implies"),
            ("!=", "ne"),
            ("<=", "le"),
            (">=", "ge"),
            ("=", "is"),
            ("<", "lt"),
            (">", "gt"),
            ("!", "not"),
            ("&", "and"),
            ("|", "or"),
            ("^", "xor"),
            ("+", "plus"),
            ("-", "minus"),
            ("*", "times"),
            ("'", "next"),
        ];
        // An identifier has no brackets, and `not_a_and_b` would read as if only `a` were negated.
        let mut spoken =
            match self.text().strip_prefix("!(").and_then(|rest| rest.strip_suffix(')')) {
                Some(inner) => format!("other than {inner}"),
                None => self.text().to_owned(),
            };
        if spoken.contains('(') && spoken.contains(' ') {
            return None;
        }
        for (symbol, word) in SPOKEN {
            spoken = spoken.replace(symbol, &format!(" {word} "));
        }
        Some(snake_case(&spoken)).filter(|name| (1..=LONGEST_NAME).contains(&name.len()))
    }
}

fn opposite(symbol: &str) -> Option<&'static str> {
    let pair = OPPOSITES.iter().find(|pair| pair.contains(&symbol))?;
    Some(if pair[0] == symbol { pair[1] } else { pair[0] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_negation_takes_its_plainest_form() {
        let cases = [
            ("a", "!a"),
            ("x' = x + 1", "x' != x + 1"),
            ("(x + 1) * y < 3", "(x + 1) * y >= 3"),
            ("a -> x = 1", "!(a -> x = 1)"),
            ("X x = 1", "!(X x = 1)"),
            ("(x = 1)'", "!(x = 1)'"),
        ];
        for (text, negation) in cases {
            assert_eq!(Words::printed(text).negated_if(true).text(), negation);
        }
        let parts = [Words::name("a").negated_if(true), Words::printed("x > 1")];
        assert_eq!(Words::junction(Connective::And, &parts).negated_if(true).text(), "a | x <= 1");
    }

    #[test]
    fn an_identifier_says_all_or_nothing() {
        let cases = [
            ("!a & x' <= 2", Some("not_a_and_x_next_le_2")),
            ("!(a & b)", Some("other_than_a_and_b")),
            ("a & (b | c)", None),
            ("!(a & b) & !(c & d)", None),
            ("!link_down & request | !link_down & reply", None),
        ];
        for (text, identifier) in cases {
            assert_eq!(Words::printed(text).identifier().as_deref(), identifier, "{text}");
        }
    }
}
