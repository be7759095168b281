//! Formulas in the specification's own notation.

use super::{FALSE, Formulas, Id, Limit, Ltl, Modality, Strength, TRUE};
use crate::circuit::Connective;
use crate::source::Result;

/// About two lines of a comment. Formulas share their operands, so their text can be exponentially
/// long.
const LONGEST_FORMULA: usize = 200;

impl Formulas<'_, '_> {
    /// The whole text of `id`, unless that is too long to read.
    pub fn words(&mut self, id: Id) -> Result<Option<String>> {
        let mut text = String::new();
        match self.set_of(id) {
            Some(set) => text = self.letters.predicate(&set)?.words(),
            None => self.write(id, &mut text)?,
        }
        Ok((text.len() <= LONGEST_FORMULA).then_some(text))
    }

    fn write(&mut self, id: Id, text: &mut String) -> Result<()> {
        let (prefix, infix, operands) = match self.node(id).clone() {
            _ if text.len() > LONGEST_FORMULA => return Ok(()),
            Ltl::Letter(set) => {
                let words = self.letters.predicate(&set)?.words();
                *text += &if words.contains(' ') { format!("({words})") } else { words };
                return Ok(());
            }
            Ltl::Until { strength: Strength::Weak, hold, release: FALSE } => ("G ", "", vec![hold]),
            Ltl::Until { strength: Strength::Strong, hold: TRUE, release } => {
                ("F ", "", vec![release])
            }
            Ltl::Within { modality, steps, operand } => {
                *text += &format!(
                    "{}[0:{steps}]",
                    if modality == Modality::Globally { 'G' } else { 'F' }
                );
                (" ", "", vec![operand])
            }
            Ltl::Next(operand) => ("X ", "", vec![operand]),
            Ltl::Limit(Limit::GF, operand) => ("G F ", "", vec![operand]),
            Ltl::Limit(Limit::FG, operand) => ("F G ", "", vec![operand]),
            Ltl::Junction(Connective::And, operands) => ("", " & ", operands),
            Ltl::Junction(Connective::Or, operands) => ("", " | ", operands),
            Ltl::Until { strength: Strength::Strong, hold, release } => {
                ("", " U ", vec![hold, release])
            }
            Ltl::Until { strength: Strength::Weak, hold, release } => {
                ("", " W ", vec![hold, release])
            }
        };
        *text += prefix;
        for (position, operand) in operands.into_iter().enumerate() {
            *text += if position > 0 { infix } else { "" };
            let (open, close) = if self.is_infix(operand) { ("(", ")") } else { ("", "") };
            *text += open;
            self.write(operand, text)?;
            *text += close;
        }
        Ok(())
    }

    fn is_infix(&self, id: Id) -> bool {
        let has_prefix = [Modality::Globally, Modality::Finally]
            .iter()
            .any(|&kind| self.operand_of(kind, id).is_some());
        matches!(self.node(id), Ltl::Junction(..) | Ltl::Until { .. }) && !has_prefix
    }
}
