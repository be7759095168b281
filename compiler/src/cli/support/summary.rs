//! What `specc synth` says beside the controller: the verdict, the sizes and where the time went.

use super::session::Session;
use crate::emit::json;
use serde_json::{Map, Value, json};
use specc_runtime::Verdict;
use specc_runtime::internal::report;

pub struct Summary<'a> {
    session: &'a Session<'a>,
    stats: bool,
    /// What people are told after the verdict, and what programs are.
    notes: Vec<String>,
    fields: Map<String, Value>,
    sizes: Vec<(&'static str, usize)>,
}

impl<'a> Summary<'a> {
    pub fn new(session: &'a Session<'a>, stats: bool) -> Summary<'a> {
        let (notes, fields, sizes) = Default::default();
        Summary { session, stats, notes, fields, sizes }
    }

    pub fn note(&mut self, text: String) {
        self.notes.push(text);
    }

    pub fn set(&mut self, field: &str, value: bool) {
        self.fields.insert(field.to_owned(), value.into());
    }

    pub fn sizes(&mut self, sizes: impl IntoIterator<Item = (&'static str, usize)>) {
        self.sizes.extend(sizes);
    }

    /// Prints it all, and returns `status` unless that fails.
    pub fn tell(self, verdict: Verdict, status: u8) -> u8 {
        self.session.watchdog.stop();
        let (report, stats) = self.session.report(self.stats);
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
            return report::print(json::line(&answer), status);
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
