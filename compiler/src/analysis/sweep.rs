//! Says for which values of its parameters a specification is realizable: as a condition in its own
//! words, and as a table or a picture.

use crate::model::{Domain, Type, Variable};
use crate::objective::letters::{Run, Spelling, Vocabulary, WholeVariable, Words};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Bits, Budget, Edge, Sweep, Test, Time};

/// A table with more rows, or a picture with more rows or columns, would not be read.
const MOST_ROWS: u64 = 64;
const MOST_COLUMNS: u64 = 128;
/// The bounds on a sum and a difference are found value by value.
const MOST_VALUES_RELATED: u64 = 1024;
/// Each pair of integers adds two comparisons, and each of those costs every term a few operations.
const MOST_COMPARED: usize = 4;

pub struct Findings<'a> {
    sweep: &'a Sweep,
    /// The parameters that were swept.
    parameters: Vec<&'a Variable>,
    wholes: Vec<WholeVariable>,
    realizable: Bdd,
}

impl<'a> Findings<'a> {
    pub fn new(sweep: &'a Sweep, parameters: Vec<&'a Variable>, budget: &Budget) -> Result<Self> {
        let bits = Bits::new(&sweep.order, budget)?;
        let mut wholes = Vec::new();
        for (Variable { name, kind, .. }, field) in parameters.iter().zip(sweep.layout.fields()) {
            let indices = bits.indices(field.bits, Time::Now);
            wholes.push(WholeVariable::new(name.clone(), kind, indices));
        }

        // Rebuild the diagram as BDDs, children first.
        let mut nodes: Vec<Bdd> = Vec::new();
        let get = |nodes: &[Bdd], edge: Edge| {
            let node = edge.node().map_or(bits.manager.constant(false), |node| nodes[node].clone());
            node.negated_if(edge.is_negated())
        };
        for decision in &sweep.diagram.nodes {
            let test = match decision.test {
                Test::Var(var) => bits.var(var)?,
                Test::Function(function) => get(&nodes, function),
            };
            nodes.push(test.ite(&get(&nodes, decision.high), &get(&nodes, decision.low))?);
        }
        Ok(Findings { sweep, parameters, wholes, realizable: get(&nodes, sweep.realizable) })
    }

    /// A formula that holds for exactly the realizable values, unless all that were found are too
    /// long.
    pub fn condition(&self) -> Result<Option<String>> {
        // Leave out the parameters that do not matter, however many there are.
        let manager = self.realizable.manager();
        let (mut set, mut matter) = (self.realizable.clone(), Vec::new());
        for (index, whole) in self.wholes.iter().enumerate() {
            let without = set.exists(&manager.cube(whole.bits.iter().copied())?)?;
            if without.and(&whole.in_range(manager)?)? == set {
                set = without;
            } else {
                matter.push(index);
            }
        }
        if set.is_constant() {
            return Ok(Some(Words::constant(set.is_true()).text().to_owned()));
        }

        let variables = matter.iter().map(|&index| self.wholes[index].clone()).collect();
        matter.retain(|&index| matches!(self.parameters[index].kind, Type::Integer(_)));
        let mut comparisons = Vec::new();
        for (k, &first) in matter.iter().enumerate().filter(|_| matter.len() <= MOST_COMPARED) {
            for &second in &matter[k + 1..] {
                comparisons.extend(self.linear_bounds(&set, [first, second])?);
            }
        }
        let spelling = Vocabulary { variables, comparisons, ..Vocabulary::default() }
            .spell(&set, &manager.constant(true))?;
        Ok(spelling.map(|spelling| spelling.words.text().to_owned()))
    }

    /// The tightest bounds that `set` keeps on the sum and the difference of two integers, such as
    /// `buffer >= burst + 1`. A cover by ranges would spell those as a staircase.
    fn linear_bounds(&self, set: &Bdd, pair: [usize; 2]) -> Result<Vec<Spelling>> {
        let manager = set.manager();
        let [a, b] = pair.map(|index| &self.wholes[index]);
        let [a_name, b_name] = pair.map(|index| &self.parameters[index].name);
        let [a_low, b_low] = pair.map(|index| i128::from(self.domain(index).low));
        if b.last_code >= MOST_VALUES_RELATED {
            return Ok(Vec::new());
        }
        let mut rows = Vec::new();
        for code in 0..=b.last_code {
            let is_this = b.within(manager, Run::only(code))?;
            rows.push((i128::from(code), a.hull(&set.and(&is_this)?)?, is_this));
        }

        let mut bounds = Vec::new();
        for (sign, symbol) in [(-1, ">="), (-1, "<="), (1, ">="), (1, "<=")] {
            // The bound on the code of `a`, plus or minus that of `b`.
            let ends = rows.iter().filter_map(|(code, hull, _)| Some((code, (*hull)?)));
            let bound = match symbol {
                ">=" => ends.map(|(code, run)| i128::from(run.first) + sign * code).min(),
                _ => ends.map(|(code, run)| i128::from(run.last) + sign * code).max(),
            };
            let bound = bound.expect("the set is not empty");
            let mut holds = manager.constant(false);
            for (code, _, is_this) in &rows {
                let last = bound - sign * code - i128::from(symbol == ">=");
                let at_most = match u64::try_from(last.min(a.last_code.into())) {
                    Ok(last) => a.at_most(manager, last)?,
                    Err(_) => manager.constant(false),
                };
                holds = holds.or(&is_this.and(&at_most.negated_if(symbol == ">="))?)?;
            }
            let words = match (sign, bound + a_low + sign * b_low) {
                (1, sum) => {
                    Words::comparison(&format!("{a_name} + {b_name}"), symbol, &sum.to_string())
                }
                (_, 0) => Words::comparison(a_name, symbol, b_name),
                (_, lead @ 1..) => Words::comparison(a_name, symbol, &format!("{b_name} + {lead}")),
                (_, lead) => Words::comparison(a_name, symbol, &format!("{b_name} - {}", -lead)),
            };
            bounds.push(Spelling { set: holds, words });
        }
        Ok(bounds)
    }

    /// A table of one parameter or a picture of two, unless it would be too large.
    pub fn illustration(&self) -> Result<Option<String>> {
        match self.wholes[..] {
            [_] => self.table(),
            [_, _] => Ok(self.picture()),
            _ => Ok(None),
        }
    }

    fn domain(&self, index: usize) -> Domain {
        self.parameters[index].kind.domain()
    }

    fn value(&self, index: usize, code: u64) -> i64 {
        self.domain(index).low.wrapping_add_unsigned(code)
    }

    fn label(&self, index: usize, code: u64) -> String {
        match &self.parameters[index].kind {
            Type::Boolean => (code == 1).to_string(),
            kind => kind.spell(self.value(index, code)),
        }
    }

    /// One row for each name, or for each run of integers with the same verdict.
    fn table(&self) -> Result<Option<String>> {
        let (whole, manager) = (&self.wholes[0], self.realizable.manager());
        let (mut rows, mut next) = (vec![(self.parameters[0].name.clone(), "")], Some(0));
        while let Some(first) = next {
            if rows.len() as u64 > MOST_ROWS {
                return Ok(None);
            }
            let is_realizable = self.sweep.is_realizable(&[self.value(0, first)]);
            let mut last = first;
            if matches!(self.parameters[0].kind, Type::Integer(_)) {
                let later = whole.within(manager, Run { first, last: whole.last_code })?;
                let others = self.realizable.clone().negated_if(is_realizable).and(&later)?;
                last = whole.hull(&others)?.map_or(whole.last_code, |other| other.first - 1);
            }
            let end =
                if last == first { String::new() } else { format!("..{}", self.label(0, last)) };
            let verdict = if is_realizable { "realizable" } else { "unrealizable" };
            rows.push((self.label(0, first) + &end, verdict));
            next = (last < whole.last_code).then(|| last + 1);
        }
        let width = rows.iter().map(|(values, _)| values.chars().count()).max().unwrap_or(0);
        let line =
            |(values, verdict)| format!("{values:width$}  {verdict}").trim_end().to_owned() + "\n";
        Ok(Some(rows.into_iter().map(line).collect()))
    }

    /// The parameter with fewer values has the rows.
    fn picture(&self) -> Option<String> {
        let (down, across) =
            if self.wholes[0].last_code <= self.wholes[1].last_code { (0, 1) } else { (1, 0) };
        if self.wholes[down].last_code >= MOST_ROWS || self.wholes[across].last_code >= MOST_COLUMNS
        {
            return None;
        }
        let labels = |index: usize| -> Vec<String> {
            (0..=self.wholes[index].last_code).map(|code| self.label(index, code)).collect()
        };
        let widest =
            |labels: &[String]| labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
        let (rows, columns) = (labels(down), labels(across));
        let [row_name, column_name] = [down, across].map(|index| &self.parameters[index].name);
        let margin = widest(&rows).max(row_name.chars().count());

        // If the labels would not fit side by side, only every tenth column has one.
        let is_dense = matches!(self.parameters[across].kind, Type::Integer(_))
            && columns.len() * (widest(&columns) + 1) > MOST_COLUMNS as usize * 3 / 4;
        let (cell, step) = if is_dense {
            (1, 10 * widest(&columns).div_ceil(9))
        } else {
            (widest(&columns) + 1, 1)
        };
        let mut header = format!("{row_name:margin$}  ");
        for label in columns.iter().step_by(step) {
            header += &format!("{label:width$}", width = cell * step);
        }

        let mut text = format!("{:margin$}  {column_name}\n{}\n", "", header.trim_end());
        for (row, label) in (0..).zip(&rows) {
            let mut line = format!("{label:margin$}  ");
            for column in 0..=self.wholes[across].last_code {
                let mut values = [0; 2];
                (values[down], values[across]) =
                    (self.value(down, row), self.value(across, column));
                line +=
                    &format!("{:cell$}", if self.sweep.is_realizable(&values) { '#' } else { '.' });
            }
            text.extend([line.trim_end(), "\n"]);
        }
        Some(text + "(# is realizable)\n")
    }
}
