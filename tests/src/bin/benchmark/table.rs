//! The results as Markdown for people, and as tab-separated values for programs.

use crate::results::{Answer, Ratio, Results, Run};

/// Below this many seconds, a ratio mostly compares how fast processes start.
const SLOW: f64 = 1.0;
const COLUMNS: [&str; 10] = [
    "instance",
    "contender",
    "answer",
    "time",
    "front_end",
    "compiling",
    "solver",
    "cpre_calls",
    "cpu",
    "peak_mib",
];

/// `value` to about three digits.
fn number(value: f64) -> String {
    let decimals = [100.0, 10.0, 1.0].iter().take_while(|&&limit| value < limit).count();
    format!("{value:.decimals$}")
}

/// The time of `run`, or why it has none.
pub fn time(run: &Run) -> String {
    match run.answer {
        Answer::Realizable | Answer::Unrealizable => number(run.time),
        Answer::Capped => format!("> {}", number(run.time)),
        _ => run.answer.word().to_owned(),
    }
}

fn ratio(ratio: Ratio) -> String {
    let mark = match (ratio.may_be_more, ratio.may_be_less) {
        (false, false) => "",
        (true, false) => "≥ ",
        (false, true) => "≤ ",
        (true, true) => "? ",
    };
    format!("{mark}{}×", number(ratio.value))
}

/// A table whose first `words` columns hold text, and the others numbers.
fn grid(header: &[&str], words: usize, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule: String =
        (0..header.len()).map(|column| if column < words { "---|" } else { "--:|" }).collect();
    let rows: String =
        rows.into_iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    format!("| {} |\n|{rule}\n{rows}", header.join(" | "))
}

pub fn markdown(results: &Results) -> String {
    let mut text = format!(
        "## Time\n\n{} seconds without compiling, capped at {} s, and the ratio to `{}`.\n\n{}",
        results.clock.name(),
        results.cap,
        results.contenders[0],
        times(results)
    );
    text.push('\n');
    for (index, contender) in results.contenders.iter().enumerate() {
        let tried = results.rows.iter().filter(|row| row.runs[index].answer != Answer::Skipped);
        let (decided, tried) = (results.decided(index).len(), tried.count());
        text += &format!("- `{contender}` decides {decided} of {tried}.\n");
    }
    if results.contenders.len() > 1 {
        text += "\n## Ratios\n\n≥ and ≤ mark a bound that a capped run gives, and ? a mean of both kinds. ";
        text += &format!(
            "Instances on which both runs were capped are left out.\n\n{}",
            ratios(results)
        );
    }
    text + "\n## Where it goes\n\nTimes are in seconds.\n\n" + &details(results)
}

fn times(results: &Results) -> String {
    let header: Vec<&str> = ["Instance", "Verdict"]
        .into_iter()
        .chain(results.contenders.iter().map(|c| &c[..]))
        .collect();
    let rows = results.rows.iter().map(|row| {
        let verdict = row
            .runs
            .iter()
            .find(|run| run.answer.is_verdict())
            .map_or("unknown", |run| run.answer.word());
        let verdict = if row.disagrees() { "**disputed**" } else { verdict };
        let cells =
            row.runs.iter().enumerate().map(|(index, run)| match Ratio::of(run, &row.runs[0]) {
                Some(known) if index > 0 => format!("{} ({})", time(run), ratio(known)),
                _ => time(run),
            });
        [row.instance.name.clone(), verdict.to_owned()].into_iter().chain(cells).collect()
    });
    grid(&header, 2, rows)
}

fn ratios(results: &Results) -> String {
    let mut rows = Vec::new();
    for (index, contender) in results.contenders.iter().enumerate().skip(1) {
        for (scope, seconds) in [("all".to_owned(), 0.0), (format!("it needs over {SLOW} s"), SLOW)]
        {
            let mut ratios = results.ratios(index, seconds);
            ratios.sort_by(|a, b| a.value.total_cmp(&b.value));
            if let (Some(&least), Some(&most)) = (ratios.first(), ratios.last()) {
                let mean = Ratio::geometric_mean(&ratios);
                // Any bound that points outwards may hide the true extreme.
                let least = Ratio { may_be_less: mean.may_be_less, ..least };
                let most = Ratio { may_be_more: mean.may_be_more, ..most };
                let figures = [mean, least, most].map(ratio);
                rows.push(
                    [contender.clone(), scope, ratios.len().to_string()]
                        .into_iter()
                        .chain(figures)
                        .collect(),
                );
            }
        }
    }
    grid(&["Contender", "Instances", "Count", "Geometric mean", "Least", "Most"], 2, rows)
}

/// Each run that took place, in the order of [`COLUMNS`].
fn records(results: &Results, number: fn(f64) -> String) -> Vec<Vec<String>> {
    let mut records = Vec::new();
    for row in &results.rows {
        for (contender, run) in results.contenders.iter().zip(&row.runs) {
            let figure = |value: Option<f64>| {
                value.filter(|_| run.is_timed()).map_or("-".to_owned(), number)
            };
            records.extend((run.answer != Answer::Skipped).then(|| {
                vec![
                    row.instance.name.clone(),
                    contender.clone(),
                    run.answer.word().to_owned(),
                    figure(Some(run.time)),
                    figure(run.front_end),
                    figure(run.compiling),
                    figure(run.solver),
                    run.cpre_calls.map_or("-".to_owned(), |calls| calls.to_string()),
                    figure(Some(run.cpu)),
                    figure(Some(run.peak_mib)),
                ]
            }));
        }
    }
    records
}

fn details(results: &Results) -> String {
    let header = [
        "Instance",
        "Contender",
        "Answer",
        "Time",
        "Front end",
        "Compiling, CPU",
        "Solver",
        "`cpre` calls",
        "CPU",
        "Peak MiB",
    ];
    grid(&header, 3, records(results, number))
}

pub fn tsv(results: &Results) -> String {
    let rows =
        records(results, |value| format!("{value:.6}")).into_iter().map(|cells| cells.join("\t"));
    [COLUMNS.join("\t")].into_iter().chain(rows).map(|row| row + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instances::Instance;
    use crate::results::Row;

    #[test]
    fn a_capped_run_makes_the_mean_a_bound_and_two_cancel_out() {
        let run = |time| Run {
            answer: if time < 64.0 { Answer::Realizable } else { Answer::Capped },
            time,
            ..Run::default()
        };
        let row =
            |times: [f64; 2]| Row { instance: Instance::default(), runs: times.map(run).into() };
        let rows = [[0.25, 0.5], [2.0, 64.0], [64.0, 64.0]].map(row).into();
        let table = ratios(&Results {
            contenders: vec!["a".into(), "b".into()],
            clock: Default::default(),
            cap: 64.0,
            rows,
        });
        assert_eq!(
            table.lines().skip(2).collect::<Vec<_>>(),
            [
                "| b | all | 2 | ≥ 8.00× | 2.00× | ≥ 32.0× |",
                "| b | it needs over 1 s | 1 | ≥ 32.0× | ≥ 32.0× | ≥ 32.0× |"
            ]
        );
    }
}
