//! The words on edges. Long ones are given once, under a key such as `#1`, and so is the meaning of
//! each latch that they name.

use crate::circuit::Latch;
use crate::emit::solver::latch_note;
use crate::model::Model;
use crate::objective::letters::Letters;
use crate::source::Result;
use crate::source::graph::IndexSet;
use crate::source::text;
use rustc_hash::FxHashSet;
use specc_runtime::internal::Bdd;

/// What labels may name besides the variables.
#[derive(Clone, Copy)]
pub struct Glossary<'a> {
    pub model: &'a Model,
    pub latches: &'a [Latch],
}

pub struct Legend {
    /// The most characters that stand on an edge itself.
    longest_label: usize,
    /// The most characters of one outermost operand there.
    longest_operand: usize,
    entries: IndexSet<String>,
    /// The name of each latch, and what is said about it.
    latches: Vec<(String, String)>,
    /// All names in the labels so far.
    names: FxHashSet<String>,
}

impl Legend {
    pub fn new(longest_label: usize) -> Legend {
        let (entries, latches, names) = Default::default();
        Legend { longest_label, longest_operand: longest_label, entries, latches, names }
    }

    /// For labels that are [wrapped](wrap) at `width`. Those that would break within brackets get
    /// a key.
    pub fn wrapped_at(self, width: usize) -> Legend {
        Legend { longest_operand: widest(width), ..self }
    }

    pub fn with_glossary(self, Glossary { model, latches }: Glossary) -> Legend {
        let entry = |latch: &Latch| (latch.name.clone(), latch_note(model, latch));
        Legend { latches: latches.iter().map(entry).collect(), ..self }
    }

    /// The words of `set`, or their key. No variable's name starts with `#`, which starts a
    /// comment.
    pub fn label(&mut self, letters: &mut Letters, set: &Bdd) -> Result<String> {
        let predicate = letters.predicate(set)?;
        let words = predicate.words();
        self.names.extend(words.split([' ', '!', '(', ')']).map(str::to_owned));
        if self.fits(&words) {
            return Ok(words);
        }
        // A set and its complement share an entry.
        let is_negated = predicate.is_negated;
        let key = self.key(&predicate.negated_if(is_negated).words());
        Ok(format!("{}{key}", if is_negated { "!" } else { "" }))
    }

    /// `words`, or their key if they are long.
    pub fn shortened(&mut self, words: &str) -> String {
        if self.fits(words) { words.to_owned() } else { self.key(words) }
    }

    fn fits(&self, words: &str) -> bool {
        length(words) <= self.longest_label
            && operands(words).iter().all(|operand| length(operand) <= self.longest_operand)
    }

    /// Enters `words`, and returns their key.
    pub fn key(&mut self, words: &str) -> String {
        format!("#{}", self.entries.insert_full(words.to_owned()).0 + 1)
    }

    /// Each key with its words and each latch with its meaning, in lines of about `width`
    /// characters.
    pub fn lines(&self, width: usize) -> Vec<String> {
        let mut lines = Vec::new();
        for (number, words) in (1..).zip(&self.entries) {
            let key = format!("#{number}: ");
            for (row, line) in lines_of(words, width, width).into_iter().enumerate() {
                lines.push(format!(
                    "{:indent$}{line}",
                    if row == 0 { &key } else { "" },
                    indent = key.len()
                ));
            }
        }
        for (_, note) in self.latches.iter().filter(|(name, _)| self.names.contains(name)) {
            for (row, line) in text::wrap(note, width).into_iter().enumerate() {
                lines.push(if row == 0 { line } else { text::indented(&line) });
            }
        }
        lines
    }
}

fn length(piece: &str) -> usize {
    piece.trim_end().chars().count()
}

/// A line that is half as long again reads better than a bracket that is broken.
fn widest(width: usize) -> usize {
    width + width / 2
}

/// `formula` in lines of about `width` characters. A line ends in a connective, so that the formula
/// still reads back.
pub fn wrap(formula: &str, width: usize) -> Vec<String> {
    lines_of(formula, width, widest(width))
}

/// Only an operand that is longer than `widest` is broken, and then has its lines to itself.
fn lines_of(formula: &str, width: usize, widest: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    let pieces = if length(formula) > widest { cuts(formula).1 } else { operands(formula) };
    for operand in pieces {
        if !line.is_empty() && line.chars().count() + length(operand) > width {
            lines.push(std::mem::take(&mut line).trim_end().to_owned());
        }
        if length(operand) > widest && operand.len() < formula.len() {
            lines.extend(lines_of(operand, width, widest));
        } else {
            line += operand;
        }
    }
    lines.extend((!line.is_empty()).then(|| line.trim_end().to_owned()));
    lines
}

/// `formula` cut after each of the connectives within it that stand in the fewest brackets, and
/// the number of those brackets.
fn cuts(formula: &str) -> (isize, Vec<&str>) {
    let (mut cuts, mut depth, mut end) = (Vec::new(), 0, 0);
    for token in formula.split_inclusive(' ') {
        end += token.len();
        depth += token.matches('(').count() as isize - token.matches(')').count() as isize;
        if end < formula.len() && ["& ", "| ", "^ ", "-> ", "<-> "].contains(&token) {
            cuts.push((depth, end));
        }
    }
    let least = cuts.iter().map(|&(depth, _)| depth).min().unwrap_or(0);
    let (mut pieces, mut start) = (Vec::new(), 0);
    for (_, end) in cuts.into_iter().filter(|&(depth, _)| depth == least) {
        pieces.push(&formula[start..end]);
        start = end;
    }
    pieces.push(&formula[start..]);
    (least, pieces)
}

/// The outermost operands of `formula`, each with the connective after it.
fn operands(formula: &str) -> Vec<&str> {
    match cuts(formula) {
        (0, pieces) => pieces,
        _ => vec![formula],
    }
}

#[cfg(test)]
mod tests {
    use super::wrap;

    #[test]
    fn a_line_breaks_outside_brackets_where_it_can() {
        assert_eq!(wrap("open & (a -> x = 1) & b", 16), ["open &", "(a -> x = 1) & b"]);
        assert_eq!(wrap("!(alarm | reply)", 12), ["!(alarm | reply)"]);
        assert_eq!(wrap("(a -> long_name = 1) | b", 8), ["(a ->", "long_name = 1) |", "b"]);
    }
}
