//! What `specc check` and generated binaries print, so that the two always agree.

use super::json_line;
use crate::arena::Refusal;
use crate::counters::Stats;
use crate::{Error, Progress, Verdict};
use serde_json::{Map, Value, json};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The exit status for bad input or usage.
pub const BAD_INPUT: u8 = 2;
/// The exit status when a limit was hit.
pub const LIMIT: u8 = 3;
/// The exit status for any other failure.
pub const FAILURE: u8 = 4;

/// The variable through which `specc run` tells a solver the seconds that the front end and rustc
/// took.
pub const EARLIER_STAGES: &str = "SPECC_EARLIER_STAGES";

/// Shorter runs show no progress.
const PROGRESS_AFTER: Duration = Duration::from_millis(500);
static PROGRESS_SHOWN: AtomicBool = AtomicBool::new(false);

/// The exit status that tells `verdict`.
pub fn status(verdict: Verdict) -> u8 {
    u8::from(!verdict.is_realizable())
}

/// Redraws the progress line, if standard error is a terminal.
pub fn show_progress(progress: &Progress, elapsed: Duration) {
    let Progress { stage, iterations, nodes, .. } = *progress;
    if elapsed >= PROGRESS_AFTER && io::stderr().is_terminal() {
        PROGRESS_SHOWN.store(true, Ordering::Relaxed);
        let text = match (iterations, nodes) {
            _ if stage == "rustc" => "compiling".to_owned(),
            (0, 0) => stage.to_owned(),
            _ => format!("{stage}: iteration {iterations}, {nodes} BDD nodes"),
        };
        // With wrapping off, a narrow terminal cuts the line and can still redraw it.
        let line = format!("\r\x1b[?7l{text}, {:.1} s\x1b[K\x1b[?7h", elapsed.as_secs_f64());
        io::stderr().write_all(line.as_bytes()).ok();
    }
}

fn clear_progress() {
    if PROGRESS_SHOWN.swap(false, Ordering::Relaxed) {
        write!(io::stderr(), "\r\x1b[K").ok();
    }
}

/// Writes a line to standard error. Failing to do so is not worth ending for.
pub fn note(text: impl Display) {
    clear_progress();
    writeln!(io::stderr(), "{text}").ok();
}

/// Writes `text` to standard output and returns `status`, or [`FAILURE`] if the text was lost.
pub fn print(text: impl AsRef<[u8]>, status: u8) -> u8 {
    clear_progress();
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        // A reader that has seen enough, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            note(format_args!("error: cannot write to standard output: {error}"));
            FAILURE
        }
        _ => status,
    }
}

/// How to print an answer.
#[derive(Clone, Debug, Default)]
pub struct Report {
    /// One JSON object instead of text.
    pub json: bool,
    /// Whether to say where the time went.
    pub stats: bool,
    /// Whether the winner's strategy has been verified.
    pub is_verified: bool,
    /// Stages that came before the solve, with their times.
    pub earlier_stages: Vec<(&'static str, Duration)>,
}

impl Report {
    /// Prints `verdict`, with the `count` of the winning states, and returns the exit status.
    pub fn answer(&self, verdict: Verdict, count: Option<&str>, stats: &Stats) -> u8 {
        let text = if self.json {
            let mut answer = json!({"verdict": verdict.to_string().to_lowercase()});
            if let Some(count) = count {
                answer["winning_states"] = json!(count);
            }
            if self.is_verified {
                answer["verified"] = json!(true);
            }
            if self.stats {
                answer["stats"] = self.stats_json(stats);
            }
            json_line(&answer)
        } else {
            let count = count.map(|count| format!("winning states: {count}\n")).unwrap_or_default();
            format!("{}\n{count}", verdict)
        };
        let status = print(text, status(verdict));
        if self.is_verified && !self.json {
            note("The model checker confirms the winner's strategy.");
        }
        if self.stats && !self.json {
            note(self.stats_text(stats));
        }
        status
    }

    /// Prints that a limit left the answer open, and returns the exit status.
    pub fn unknown(&self, error: Error, stats: &Stats) -> u8 {
        note(format_args!("error: {}", stats.describe(error)));
        let mut answer = json!({"verdict": "unknown", "reason": error.to_string()});
        if let Some(stats) = self.tell_stats(stats) {
            answer["stats"] = stats;
        }
        print(if self.json { json_line(&answer) } else { "UNKNOWN\n".to_owned() }, LIMIT)
    }

    /// Prints `stats` if they are wanted as text, and returns them if they are wanted in JSON.
    pub fn tell_stats(&self, stats: &Stats) -> Option<Value> {
        if self.stats && !self.json {
            note(self.stats_text(stats));
        }
        (self.stats && self.json).then(|| self.stats_json(stats))
    }

    /// Prints why the arguments are refused, and returns the exit status.
    pub fn refusal(&self, Refusal { message, help, .. }: &Refusal) -> u8 {
        note(format_args!("error: {message}\nhelp: {help}"));
        let errors = json!({"errors": [{"message": message, "labels": [], "help": help}]});
        if self.json { print(json_line(&errors), BAD_INPUT) } else { BAD_INPUT }
    }

    /// The stages with their seconds. The passes before a solve count towards the first of them.
    fn stages(&self, stats: &Stats) -> impl Iterator<Item = (&'static str, f64)> {
        let mut stages = self.earlier_stages.clone();
        for &(stage, time) in &stats.stages {
            match stages.first_mut().filter(|_| matches!(stage, "reading" | "objective")) {
                Some((_, front_end)) => *front_end += time,
                None => stages.push((stage, time)),
            }
        }
        stages.into_iter().map(|(stage, time)| (stage, time.as_secs_f64()))
    }

    /// Where the time went, as a table.
    pub fn stats_text(&self, stats: &Stats) -> String {
        let stages: String = self
            .stages(stats)
            .map(|(stage, seconds)| format!("{stage:<18}{seconds:>10.3} s\n"))
            .collect();
        let counts = [
            ("iterations", stats.iterations),
            ("peak BDD nodes", stats.peak_nodes as u64),
            ("reorderings", stats.reorderings.into()),
            ("contender", stats.configuration as u64 + 1),
        ];
        let mut lines = counts.map(|(name, count)| format!("{name:<18}{count:>10}")).to_vec();
        if !stats.decided_by.is_empty() {
            lines.push(format!("{:<18}{:>10}", "decided by", stats.decided_by.join(", ")));
        }
        stages + &lines.join("\n")
    }

    /// Where the time went, as JSON.
    pub fn stats_json(&self, stats: &Stats) -> Value {
        let mut seconds = Map::new();
        for (stage, time) in self.stages(stats) {
            // Finer than a microsecond, the digits are noise.
            seconds.insert(stage.replace(' ', "_"), json!((time * 1e6).round() / 1e6));
        }
        json!({
            "seconds": seconds,
            "iterations": stats.iterations,
            "work": stats.work,
            "peak_nodes": stats.peak_nodes,
            "reorderings": stats.reorderings,
            "contender": stats.configuration + 1,
            "decided_by": stats.decided_by,
        })
    }
}
