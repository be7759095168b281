//! `specc sweep`: finds the values of the parameters for which a controller exists.

use crate::arguments::{Input, Solving};
use crate::failure::Answer;
use crate::session::Session;
use clap::Args;
use serde_json::json;
use specc::Sweep;
use specc_runtime::internal::{json_line, report};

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

pub fn main(Arguments { over, json, stats, solving, input }: &Arguments) -> u8 {
    let session = Session::new(input, solving, Answer::Verdict.unless_json(*json));
    session.with_stats(*stats).run(|session, spec| {
        let sweep =
            spec.sweep(&Vec::from_iter(over.iter().map(String::as_str)), &session.options)?;
        let ((report, figures), status) = (session.report(), report::status(sweep.verdict));
        if !json {
            let status = report::print(text(sweep), status);
            report.tell_stats(&figures);
            return Ok(status);
        }
        let mut answer = json!({
            "verdict": sweep.verdict.to_string().to_lowercase(),
            "parameters": sweep.parameters,
            "realizable": sweep.realizable,
            "total": sweep.total,
            "condition": sweep.condition,
        });
        if let Some(stats) = report.tell_stats(&figures) {
            answer["stats"] = stats;
        }
        Ok(report::print(json_line(&answer), status))
    })
}

fn text(
    Sweep { verdict, parameters, realizable, total, condition, illustration, .. }: Sweep,
) -> String {
    let share = if verdict.is_realizable() { &realizable } else { "each" };
    let noun = if total == "1" { "value" } else { "values" };
    let condition = condition.as_deref().unwrap_or("too long to print; sweep fewer values");
    let illustration = match (illustration, parameters.len()) {
        (Some(text), _) => format!("\n{text}"),
        (None, 1) => "The table is too long to print.\n".to_owned(),
        (None, 2) => "The picture is too large to print.\n".to_owned(),
        _ => String::new(),
    };
    format!("{verdict} for {share} of {total} {noun}\ncondition: {condition}\n{illustration}")
}
