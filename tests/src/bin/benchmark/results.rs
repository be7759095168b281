//! What was measured, and what follows from it.

use crate::instances::Instance;
use crate::process::Clock;

#[derive(Clone, Default, PartialEq, Eq)]
pub enum Answer {
    Realizable,
    Unrealizable,
    /// The benchmark ended the run, so its figures are lower bounds.
    Capped,
    /// specc reached a limit of its own.
    TooLarge,
    /// The contender found fault with the file.
    Refused,
    Failed(String),
    /// The contender does not take such files.
    #[default]
    Skipped,
}

impl Answer {
    pub fn word(&self) -> &'static str {
        match self {
            Answer::Realizable => "realizable",
            Answer::Unrealizable => "unrealizable",
            Answer::Capped => "capped",
            Answer::TooLarge => "too large",
            Answer::Refused => "refused",
            Answer::Failed(_) => "failed",
            Answer::Skipped => "skipped",
        }
    }

    pub fn explained(&self) -> String {
        if let Answer::Failed(cause) = self { cause.clone() } else { self.word().to_owned() }
    }

    pub fn is_verdict(&self) -> bool {
        matches!(self, Answer::Realizable | Answer::Unrealizable)
    }

    pub fn is_fault(&self) -> bool {
        matches!(self, Answer::Failed(_))
    }

    pub fn contradicts(&self, other: &Answer) -> bool {
        self.is_verdict() && other.is_verdict() && self != other
    }
}

/// One contender on one instance. Times are in seconds.
#[derive(Default)]
pub struct Run {
    pub answer: Answer,
    /// The time of the whole process, once its solver is compiled.
    pub time: f64,
    pub front_end: Option<f64>,
    pub compiling: Option<f64>,
    pub solver: Option<f64>,
    pub cpre_calls: Option<u64>,
    pub cpu: f64,
    pub peak_mib: f64,
}

impl Run {
    pub fn is_capped(&self) -> bool {
        self.answer == Answer::Capped
    }

    /// Whether its time says anything about solving.
    pub fn is_timed(&self) -> bool {
        self.answer.is_verdict() || self.is_capped()
    }
}

pub struct Row {
    pub instance: Instance,
    /// One for each contender.
    pub runs: Vec<Run>,
}

impl Row {
    pub fn disagrees(&self) -> bool {
        let known = self.instance.is_generated.then_some(&Answer::Realizable);
        let answers = || self.runs.iter().map(|run| &run.answer).chain(known);
        answers().any(|a| answers().any(|b| a.contradicts(b)))
    }
}

pub struct Results {
    pub contenders: Vec<String>,
    pub clock: Clock,
    pub cap: f64,
    pub rows: Vec<Row>,
}

impl Results {
    pub fn faults(&self) -> Vec<String> {
        let faulty = self
            .rows
            .iter()
            .filter(|row| row.disagrees() || row.runs.iter().any(|run| run.answer.is_fault()));
        let describe = |row: &Row| {
            let known = row.instance.is_generated.then(|| "by construction: realizable".to_owned());
            let runs = self.contenders.iter().zip(&row.runs);
            let answers =
                runs.map(|(contender, run)| format!("{contender}: {}", run.answer.explained()));
            format!(
                "{}: {}",
                row.instance.name,
                answers.chain(known).collect::<Vec<_>>().join("; ")
            )
        };
        faulty.map(describe).collect()
    }

    /// The times in which `contender` gave a verdict, in ascending order.
    pub fn decided(&self, contender: usize) -> Vec<f64> {
        let runs = self.rows.iter().map(|row| &row.runs[contender]);
        let mut times: Vec<f64> =
            runs.filter(|run| run.answer.is_verdict()).map(|run| run.time).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    /// The ratios of `contender` to the first one, on the instances where it needs at least
    /// `seconds`.
    pub fn ratios(&self, contender: usize, seconds: f64) -> Vec<Ratio> {
        let rows = self.rows.iter().filter(|row| row.runs[contender].time >= seconds);
        rows.filter_map(|row| Ratio::of(&row.runs[contender], &row.runs[0])).collect()
    }
}

/// One time divided by another. A capped run makes it a bound.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub value: f64,
    pub may_be_more: bool,
    pub may_be_less: bool,
}

impl Ratio {
    pub fn of(run: &Run, reference: &Run) -> Option<Ratio> {
        let (may_be_more, may_be_less) = (run.is_capped(), reference.is_capped());
        let is_known = run.is_timed() && reference.is_timed() && !(may_be_more && may_be_less);
        is_known.then(|| Ratio { value: run.time / reference.time, may_be_more, may_be_less })
    }

    pub fn geometric_mean(ratios: &[Ratio]) -> Ratio {
        Ratio {
            value: (ratios.iter().map(|ratio| ratio.value.ln()).sum::<f64>() / ratios.len() as f64)
                .exp(),
            may_be_more: ratios.iter().any(|ratio| ratio.may_be_more),
            may_be_less: ratios.iter().any(|ratio| ratio.may_be_less),
        }
    }
}
