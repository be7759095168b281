//! Why a specification is unrealizable, or only vacuously realizable.

mod findings;
mod text;

use crate::analysis::explain::{self, Explainer, Repairer, Repairs, Solves, Witness, lints};
use crate::api::{Diagnostic, Options, Range, Result, Spec};
use crate::circuit::{Encoding, Signal, State};
use crate::emit::json;
use crate::model::{Binding, Model, RequirementId};
use crate::source::{self, Failure, Style};
use indexmap::IndexMap;
use serde::Serialize;
use specc_runtime::{Init, Verdict};
use std::time::Instant;

/// What [`Spec::explain`] has found.
#[derive(Serialize)]
pub struct Explanation {
    /// Whether a controller exists.
    #[serde(skip)]
    pub verdict: Verdict,
    /// Guarantees that no controller meets together.
    pub core: Vec<Line>,
    /// Whether each line of the core is needed. Absent if the specification is realizable.
    pub minimal: Option<bool>,
    /// A play in which the environment beats the core.
    pub play: Option<Play>,
    /// What is doubtful about a realizable specification.
    pub findings: Vec<Finding>,
    /// Assumptions of which each makes the specification realizable, the weakest first.
    pub repairs: Vec<Repair>,
    /// The limit that cut the work short after the verdict.
    pub incomplete: Option<String>,
    #[serde(skip)]
    origin: (Encoding, Init, explain::Explanation),
}

/// One requirement of a specification.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// The included file that it is in. Absent for the main file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Where it is written.
    #[serde(flatten)]
    pub range: Range,
    /// Such as `SYS_TRANS`.
    pub section: &'static str,
    /// What is written there.
    pub text: String,
    /// Its name, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The value of each name that a `forall` around it binds.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub bindings: IndexMap<String, String>,
    /// The step of a play that breaks it, if one step does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<usize>,
}

/// A play that one player loses.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Play {
    /// The value of each variable in each step. The last step of a dead end lacks some.
    pub steps: Vec<IndexMap<String, i64>>,
    /// How it goes on.
    pub ending: Ending,
    /// The first of the steps that repeat forever.
    pub loop_start: Option<usize>,
    /// What the loser breaks.
    pub broken: Vec<Line>,
}

/// How a [`Play`] goes on after its last step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// The loser has no move.
    DeadEnd,
    /// Its last steps repeat forever.
    Loop,
    /// It is too long to follow.
    Cut,
}

/// Something that the author of a realizable specification has probably not meant.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Such as `unneeded_assumptions`.
    pub kind: &'static str,
    /// The finding in words.
    pub message: String,
    /// The requirements that it is about.
    pub lines: Vec<Line>,
    /// A play that shows it.
    pub play: Option<Play>,
}

/// An assumption to add, in specc's own language.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// Such as `ENV_LIVENESS`.
    pub section: &'static str,
    /// The line for that section.
    pub formula: String,
}

impl Spec {
    /// Finds a core, a play and repairs, or else what is doubtful. Once the verdict is known, a
    /// limit is no error, and leaves the explanation [`incomplete`](Explanation::incomplete).
    pub fn explain(&self, options: &Options) -> Result<Explanation> {
        let (started, init) = (Instant::now(), options.init);
        options.run(&self.sources, |job| {
            let mut encoding = self.encode(Binding::Constants, job)?;
            job.warn(|| Ok(lints(&encoding)))?;
            let requirements = encoding.model.requirements();
            let impossible = encoding.add_impossible_goal();
            let (engine, budget) = (&job.engine(), job.budget);
            let decision = engine.decision(&encoding, &requirements, budget)?;
            let explainer = Explainer { encoding: &encoding, engine, init, budget };
            let mut found = explainer.explain(&decision, impossible);
            if !decision.verdict.is_realizable() && found.stopped.is_none() {
                let (encoding, budget) = (&mut encoding, budget.clone());
                Repairer { encoding, engine, order: decision.order, impossible, init, budget }
                    .repair(&mut found, started.elapsed());
            }
            Ok(Explanation::new(decision.verdict, encoding, init, found))
        })
    }
}

impl Explanation {
    fn new(verdict: Verdict, encoding: Encoding, init: Init, found: explain::Explanation) -> Self {
        let (model, play) = (&encoding.model, |witness: &Witness| Play::new(&encoding, witness));
        let finding = |finding| {
            let (kind, message, requirements, witness) = findings::parts(model, finding);
            Finding { kind, message, lines: lines(model, requirements), play: witness.map(play) }
        };
        let repairs = if let Repairs::Found(repairs) = &found.repairs { &repairs[..] } else { &[] };
        let repair = |explain::Repair { section, formula }: &_| Repair {
            section: section.name(),
            formula: formula.clone(),
        };
        Explanation {
            verdict,
            core: lines(model, &found.core),
            minimal: (!verdict.is_realizable()).then_some(found.is_minimal),
            play: found.witness.as_ref().map(play),
            findings: found.findings.iter().map(finding).collect(),
            repairs: repairs.iter().map(repair).collect(),
            incomplete: found.stopped.as_ref().map(|failure| match failure {
                Failure::Stopped(specc_runtime::Error::Cancelled) => {
                    "the work was interrupted".into()
                }
                _ => failure.diagnostics().swap_remove(0).message,
            }),
            origin: (encoding, init, found),
        }
    }

    /// A warning that says what an incomplete explanation lacks.
    pub fn warning(&self) -> Option<Diagnostic> {
        let ((encoding, _, found), reason) = (&self.origin, self.incomplete.as_ref()?);
        let message = format!("the explanation is incomplete: {reason} while {}", found.task);
        Some(Diagnostic::new(source::Diagnostic::warning(message), &encoding.model.sources))
    }

    /// All of it for people, as `specc explain` prints it.
    pub fn render(&self, style: Style) -> String {
        let (encoding, init, explanation) = &self.origin;
        text::Printer { encoding, init: *init, verdict: self.verdict, explanation, style }.text()
    }

    /// All of it on one line, as `specc explain --json` prints it.
    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Json<'a> {
            verdict: String,
            #[serde(flatten)]
            explanation: &'a Explanation,
            #[serde(flatten)]
            types: json::Types<'a>,
        }
        let verdict = self.verdict.to_string().to_lowercase();
        json::line(&Json {
            verdict,
            explanation: self,
            types: json::Types::of(&self.origin.0.model),
        })
    }
}

fn lines(model: &Model, requirements: &[RequirementId]) -> Vec<Line> {
    let line = |&id: &RequirementId| Line {
        file: model.sources.included_file(model[id].origin).map(|file| file.name.clone()),
        range: Range::new(&model.sources, model[id].origin),
        section: model[id].section.name(),
        text: model.sources.slice(model[id].origin).to_owned(),
        name: model.title(id).and_then(|title| title.name.clone()),
        bindings: model.title(id).iter().flat_map(|title| title.bindings.iter().cloned()).collect(),
        step: None,
    };
    requirements.iter().map(line).collect()
}

impl Play {
    fn new(encoding: &Encoding, witness: &Witness) -> Play {
        let step = |state: &State| {
            let value = |it: Signal| Some((it.variable.name.clone(), it.value_if_set(state)?));
            encoding.signals().filter_map(value).collect()
        };
        let (ending, loop_start) = match witness.ending {
            explain::Ending::DeadEnd => (Ending::DeadEnd, None),
            explain::Ending::Loop(first) => (Ending::Loop, Some(first)),
            explain::Ending::Cut => (Ending::Cut, None),
        };
        let mut broken = lines(&encoding.model, &witness.broken);
        broken.iter_mut().zip(&witness.breaking_steps).for_each(|(line, &step)| line.step = step);
        Play { steps: witness.states.iter().map(step).collect(), ending, loop_start, broken }
    }
}
