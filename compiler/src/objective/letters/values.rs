//! Whole variables over the bits of a manager, and the one place that spells their values.

use super::{Rank, Words};
use crate::circuit::Connective;
use crate::model::{Enumeration, Type};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Manager};
use std::sync::Arc;

/// A formula with the set that it stands for.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub set: Bdd,
    pub words: Words,
}

impl Spelling {
    pub fn negated_if(self, negate: bool) -> Spelling {
        Spelling { set: self.set.negated_if(negate), words: self.words.negated_if(negate) }
    }
}

#[derive(Clone, Debug)]
enum Kind {
    Boolean(Words),
    Integer { name: String, low: i64 },
    Enumeration { name: String, enumeration: Arc<Enumeration> },
}

/// The codes from `first` to `last`. A code is a value less the variable's least, which is what its
/// bits hold.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub first: u64,
    pub last: u64,
}

impl Run {
    pub fn only(code: u64) -> Run {
        Run { first: code, last: code }
    }
}

/// A variable in one state of a step, or any other predicate that is one variable of the manager.
#[derive(Clone, Debug)]
pub struct WholeVariable {
    kind: Kind,
    /// Variables of the manager, least significant first.
    pub bits: Vec<u32>,
    /// Greater codes are out of range.
    pub last_code: u64,
    rank: Rank,
}

impl WholeVariable {
    pub fn boolean(words: Words, bit: u32) -> WholeVariable {
        WholeVariable {
            kind: Kind::Boolean(words),
            bits: vec![bit],
            last_code: 1,
            rank: Rank::Last,
        }
    }

    /// A variable of the type `kind`. `name` has its prime if `bits` hold the next value.
    pub fn new(name: String, kind: &Type, bits: Vec<u32>) -> WholeVariable {
        let (kind, last_code) = match kind {
            Type::Boolean => return WholeVariable::boolean(Words::name(&name), bits[0]),
            Type::Integer(domain) => {
                (Kind::Integer { name, low: domain.low }, domain.high.abs_diff(domain.low))
            }
            Type::Enumeration(enumeration) => {
                let last_code = enumeration.values.len() as u64 - 1;
                (Kind::Enumeration { name, enumeration: enumeration.clone() }, last_code)
            }
        };
        WholeVariable { kind, bits, last_code, rank: Rank::Last }
    }

    /// This variable with a rank, which sorts the operands of junctions. A Boolean's words may have
    /// a rank already.
    pub fn ranked(mut self, rank: Rank) -> WholeVariable {
        if let Kind::Boolean(words) = &mut self.kind {
            *words = words.clone().ranked(rank);
        }
        WholeVariable { rank, ..self }
    }

    pub fn in_range(&self, manager: &Manager) -> Result<Bdd> {
        self.at_most(manager, self.last_code)
    }

    /// That its code is in one of `runs`, which ascend and have gaps between them.
    pub fn among(&self, manager: &Manager, runs: &[Run]) -> Result<Spelling> {
        let (mut set, mut gaps, mut next_gap) = (manager.constant(false), Vec::new(), Some(0));
        for run in runs {
            set = set.or(&self.within(manager, *run)?)?;
            if let Some(first) = next_gap.filter(|&first| first < run.first) {
                gaps.push(Run { first, last: run.first - 1 });
            }
            next_gap = (run.last < self.last_code).then(|| run.last + 1);
        }
        gaps.extend(next_gap.map(|first| Run { first, last: self.last_code }));

        // Say what it is, or what it is not.
        let (inside, outside) = (self.any_of(runs), self.any_of(&gaps).negated_if(true));
        let words = match (runs, &gaps[..]) {
            ([run], _) if run.first == run.last => inside,
            (_, [gap]) if gap.first == gap.last => outside,
            ([_], [_]) if matches!(self.kind, Kind::Integer { .. }) => inside,
            _ => inside.or_shorter(outside),
        };
        Ok(Spelling { set, words })
    }

    fn any_of(&self, runs: &[Run]) -> Words {
        Words::junction(
            Connective::Or,
            &runs.iter().map(|&run| self.run_words(run)).collect::<Vec<_>>(),
        )
    }

    fn run_words(&self, Run { first, last }: Run) -> Words {
        if first == 0 && last == self.last_code {
            Words::constant(true)
        } else if first == last {
            self.compared("=", first)
        } else if matches!(self.kind, Kind::Enumeration { .. }) {
            Words::junction(
                Connective::Or,
                &(first..=last).map(|code| self.compared("=", code)).collect::<Vec<_>>(),
            )
        } else if first == 0 {
            self.compared("<=", last)
        } else if last == self.last_code {
            self.compared(">=", first)
        } else if last - first == 1 {
            Words::junction(Connective::Or, &[self.compared("=", first), self.compared("=", last)])
        } else {
            Words::junction(
                Connective::And,
                &[self.compared(">=", first), self.compared("<=", last)],
            )
        }
    }

    /// A comparison with the value that `code` stands for. A Boolean is only ever equal to one.
    fn compared(&self, symbol: &str, code: u64) -> Words {
        match &self.kind {
            Kind::Boolean(words) => words.clone().negated_if(code == 0),
            Kind::Enumeration { name, enumeration } => {
                Words::comparison(name, symbol, &enumeration.values[code as usize])
                    .ranked(self.rank)
            }
            Kind::Integer { name, low } => {
                Words::comparison(name, symbol, &low.wrapping_add_unsigned(code).to_string())
                    .ranked(self.rank)
            }
        }
    }

    pub fn within(&self, manager: &Manager, run: Run) -> Result<Bdd> {
        let set = self.at_most(manager, run.last)?;
        if run.first == 0 {
            Ok(set)
        } else {
            Ok(set.without(&self.at_most(manager, run.first - 1)?)?)
        }
    }

    pub fn at_most(&self, manager: &Manager, code: u64) -> Result<Bdd> {
        // A higher bit decides the comparison unless it equals that of the bound.
        let mut set = manager.constant(true);
        for (k, &bit) in self.bits.iter().enumerate() {
            let is_clear = manager.variable(bit)?.not();
            set = if code >> k & 1 == 1 { is_clear.or(&set)? } else { is_clear.and(&set)? };
        }
        Ok(set)
    }

    /// The least and the greatest code in `set`, unless it is empty.
    pub fn hull(&self, set: &Bdd) -> Result<Option<Run>> {
        if set.is_false() {
            return Ok(None);
        }
        let extreme = |preferred: bool| -> Result<u64> {
            let (mut rest, mut code) = (set.clone(), 0);
            for &bit in self.bits.iter().rev() {
                let restricted = rest.and(&set.manager().variable(bit)?.negated_if(!preferred))?;
                code = code << 1 | u64::from(preferred != restricted.is_false());
                if !restricted.is_false() {
                    rest = restricted;
                }
            }
            Ok(code)
        };
        Ok(Some(Run { first: extreme(false)?, last: extreme(true)? }))
    }
}
