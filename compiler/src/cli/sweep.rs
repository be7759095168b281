//! `specc sweep`: finds the values of the parameters for which a controller exists.

use super::arguments::{Input, Solving};
use super::support::session::{Answer, Session};
use crate::analysis::sweep::Findings;
use crate::driver::route;
use crate::emit::json;
use crate::model::Binding;
use crate::source::{Diagnostic, Result};
use clap::Args;
use serde::Serialize;
use specc_runtime::Verdict;
use specc_runtime::internal::{Game, Sweep, report};

#[derive(Args)]
pub struct Arguments {
    /// Sweep only these parameters or elements, and give the others their defaults [default: all
    /// that are not set]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    over: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Say where the time went
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

#[derive(Serialize)]
struct Summary<'a> {
    /// Whether some value is realizable.
    verdict: String,
    parameters: Vec<&'a str>,
    realizable: &'a str,
    total: &'a str,
    condition: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<serde_json::Value>,
}

pub fn main(arguments: &Arguments) -> u8 {
    let answer = if arguments.json { Answer::Json } else { Answer::Verdict };
    Session::run(&arguments.input, &arguments.solving, answer, |session| sweep(session, arguments))
}

fn sweep(session: &Session, arguments: &Arguments) -> Result<u8> {
    let encoding = session.read_with(Binding::Swept(&arguments.over))?;
    let parameters = &encoding.model.parameters;
    if parameters.variables.is_empty() {
        let error = Diagnostic::error("the specification has no parameters to sweep");
        let help = "declare them under [PARAMETERS], as in `spare:0...3`. Constants, which TLSF \
                    calls parameters, change the game's shape, and take one `check` for each value";
        return Err(error.help(help).into());
    }
    session.watchdog.report_stats(arguments.stats);
    session.warn_of_likely_mistakes(&encoding)?;
    let solver = route::solver(&encoding, &session.settings, &session.budget)?;
    let plan = |game: &Game| solver.plan.winning_states(game);
    let sweep = Sweep::new(&solver.table, &plan, &session.options, &session.budget)?;
    let (report, stats) = session.report(arguments.stats);

    let swept: Vec<_> = parameters.open().map(|place| &parameters.variables[place]).collect();
    let findings = Findings::new(&sweep, swept.clone(), &session.budget)?;
    let [realizable, total] = &[sweep.realizable, sweep.all].map(|set| sweep.count(set));
    let verdict = if realizable == "0" { Verdict::Unrealizable } else { Verdict::Realizable };
    let condition = findings.condition()?;
    let text = if arguments.json {
        json::line(&Summary {
            verdict: verdict.to_string().to_lowercase(),
            parameters: swept.iter().map(|parameter| &parameter.name[..]).collect(),
            condition: condition.as_deref(),
            realizable,
            total,
            stats: arguments.stats.then(|| report.stats_json(&stats)),
        })
    } else {
        let share = if verdict.is_realizable() { realizable } else { "each" };
        let noun = if total == "1" { "value" } else { "values" };
        let condition = condition.as_deref().unwrap_or("too long to print; sweep fewer values");
        let illustration = findings.illustration()?.map(|text| format!("\n{text}"));
        let illustration = illustration.unwrap_or_else(|| match swept.len() {
            1 => "The table is too long to print.\n".to_owned(),
            2 => "The picture is too large to print.\n".to_owned(),
            _ => String::new(),
        });
        format!("{verdict} for {share} of {total} {noun}\ncondition: {condition}\n{illustration}")
    };
    let status = session.print(text, report::status(verdict))?;
    if arguments.stats && !arguments.json {
        report::note(report.stats_text(&stats));
    }
    Ok(status)
}
