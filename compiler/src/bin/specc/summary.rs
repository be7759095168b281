//! What `specc synth` says beside the controller: the verdict, the sizes and where the time went.

use crate::session::Session;
use serde_json::{Map, Value, json};
use specc::Verdict;
use specc_runtime::internal::{json_line, report};

#[derive(Default)]
pub struct Summary {
    /// What people are told after the verdict, and what programs are.
    notes: Vec<String>,
    fields: Map<String, Value>,
    pub sizes: Vec<(&'static str, usize)>,
}

impl Summary {
    pub fn note(&mut self, text: &str) {
        self.notes.push(text.to_owned());
    }

    pub fn set(&mut self, field: &str, value: bool) {
        self.fields.insert(field.to_owned(), value.into());
    }

    /// Prints it all, and returns `status` unless that fails.
    pub fn tell(self, session: &Session, verdict: Verdict, status: u8) -> u8 {
        let (report, stats) = session.report();
        if report.json {
            let mut answer = Map::new();
            answer.insert("verdict".to_owned(), json!(verdict.to_string().to_lowercase()));
            answer.extend(self.fields);
            if !self.sizes.is_empty() {
                let size = |&(name, count): &(&str, usize)| (name.replace(' ', "_"), json!(count));
                answer.insert("size".to_owned(), self.sizes.iter().map(size).collect());
            }
            if report.stats {
                answer.insert("stats".to_owned(), report.stats_json(&stats));
            }
            return report::print(json_line(&answer), status);
        }
        let mut lines = [vec![verdict.to_string()], self.notes].concat();
        if report.stats {
            lines.push(report.stats_text(&stats));
            lines.extend(self.sizes.iter().map(|(name, count)| format!("{name:<18}{count:>10}")));
        }
        report::note(lines.join("\n"));
        status
    }
}
