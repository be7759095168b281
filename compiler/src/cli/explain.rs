//! `specc explain`: prints a core or findings, with plays and repairs.

use super::arguments::{Input, Solving};
use super::support::json::Place;
use super::support::session::{Answer, Session, style, tell};
use crate::analysis::explain::{
    Ending, Explainer, Explanation, Finding, Repair, Repairer, Repairs, Solves, Witness, lints,
};
use crate::analysis::play::table;
use crate::circuit::{Encoding, Signal, State};
use crate::emit::json;
use crate::model::{Model, Player, RequirementId, Role};
use crate::source::text::{counted, visible};
use crate::source::{Diagnostic, Failure, Result, Severity};
use clap::Args;
use indexmap::IndexMap;
use serde::Serialize;
use specc_runtime::internal::report;
use specc_runtime::{Error, Init, Verdict};
use std::collections::BTreeMap;

/// The most requirements marked for a finding. A core is the answer itself, so it is cut only where
/// it is absurdly long.
const MARKS: usize = 12;
const CORE_MARKS: usize = 200;
/// A finding names so many of the parameters that it may depend on.
const NAMED_PARAMETERS: usize = 4;
/// A longer play shows this many steps from each of its ends, so that its table fits a terminal.
const STEPS_AT_EACH_END: usize = 8;
/// With more variables, a play shows only those that matter or change, so that it fits on a screen.
const FEW_VARIABLES: usize = 12;
/// What shells report for a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

#[derive(Args)]
pub struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    input: Input,
}

pub fn main(arguments: &Arguments) -> u8 {
    let answer = if arguments.json { Answer::Json } else { Answer::Verdict };
    Session::run(&arguments.input, &arguments.solving, answer, explain)
}

fn explain(session: &Session) -> Result<u8> {
    let mut encoding = session.read()?;
    session.warn(&lints(&encoding));
    let requirements = encoding.model.requirements();
    let impossible = encoding.add_impossible_goal();
    let (Session { init, budget, .. }, engine) = (session, &session.engine());
    let decision = engine.decision(&encoding, &requirements, budget)?;
    let (verdict, cancel) = (decision.verdict, session.cancel.clone());

    // The verdict stands now, and what follows stops by itself at a limit or at Ctrl-C.
    session.watchdog.stand_down();
    let interrupt = move || {
        if cancel.is_cancelled() {
            std::process::exit(INTERRUPTED);
        }
        cancel.cancel();
    };
    ctrlc::set_handler(interrupt).ok();
    let mut explanation = Explainer { encoding: &encoding, engine, init: *init, budget }
        .explain(&decision, impossible);
    if !verdict.is_realizable() && explanation.stopped.is_none() {
        let (encoding, budget) = (&mut encoding, budget.clone());
        Repairer { encoding, engine, order: decision.order, impossible, init: *init, budget }
            .repair(&mut explanation, session.started.elapsed());
    }
    let printer = Printer { encoding: &encoding, init: *init, verdict, explanation: &explanation };
    let text =
        if session.answer == Answer::Json { json::line(&printer.json()) } else { printer.text() };
    let status = session.print(text, report::status(verdict));
    if let Some(reason) = printer.reason() {
        let message = format!("the explanation is incomplete: {reason} while {}", explanation.task);
        tell(&Diagnostic::warning(message), session.sources);
    }
    status
}

#[derive(Serialize)]
struct ExplanationJson<'a> {
    verdict: String,
    core: Vec<RequirementJson<'a>>,
    minimal: Option<bool>,
    play: Option<PlayJson<'a>>,
    findings: Vec<FindingJson<'a>>,
    repairs: Vec<RepairJson<'a>>,
    incomplete: Option<String>,
    #[serde(flatten)]
    types: json::Types<'a>,
}

#[derive(Serialize)]
struct RepairJson<'a> {
    section: &'static str,
    formula: &'a str,
}

#[derive(Serialize)]
struct FindingJson<'a> {
    kind: &'static str,
    message: String,
    #[serde(rename = "lines")]
    requirements: Vec<RequirementJson<'a>>,
    play: Option<PlayJson<'a>>,
}

#[derive(Serialize)]
struct RequirementJson<'a> {
    #[serde(flatten)]
    place: Place<'a>,
    section: &'static str,
    text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    bindings: IndexMap<&'a str, &'a str>,
    /// The step of a play that breaks it.
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
}

#[derive(Serialize)]
struct PlayJson<'a> {
    steps: Vec<IndexMap<&'a str, i64>>,
    ending: &'static str,
    loop_start: Option<usize>,
    broken: Vec<RequirementJson<'a>>,
}

struct Printer<'a> {
    encoding: &'a Encoding,
    init: Init,
    verdict: Verdict,
    explanation: &'a Explanation,
}

/// Whether a chain of assumptions that share variables leads from the `broken` ones to an output.
fn outputs_bear_on(model: &Model, broken: &[RequirementId]) -> bool {
    let mut others = model.requirements_of(Player::Environment, &Role::ALL);
    let mut linked = broken.to_vec();
    loop {
        let is_read = model.reads(&linked);
        let mut read = model.variables.iter().zip(&is_read).filter(|(_, is_read)| **is_read);
        if read.any(|(variable, _)| variable.owner == Player::System) {
            return true;
        }
        let before = linked.len();
        linked.extend(others.extract_if(.., |other| {
            model.reads(&[*other]).into_iter().zip(&is_read).any(|(own, &linked)| own && linked)
        }));
        if linked.len() == before {
            return false;
        }
    }
}

/// A finding's name in JSON, its words, its requirements and its play.
fn parts<'a>(
    model: &Model,
    finding: &'a Finding,
) -> (&'static str, String, &'a [RequirementId], Option<&'a Witness>) {
    let (kind, requirements, witness) = match finding {
        Finding::Unsatisfiable(requirements) => ("unsatisfiable_assumptions", requirements, None),
        Finding::NoStart(requirements) => ("no_initial_state", requirements, None),
        Finding::Forced { requirements, from_start: true, witness } => {
            ("forced_violation", requirements, witness.as_ref())
        }
        Finding::Forced { requirements, from_start: false, witness } => {
            ("reachable_forced_violation", requirements, witness.as_ref())
        }
        Finding::Unneeded(requirements) => ("unneeded_assumptions", requirements, None),
        Finding::Trivial(requirements) => ("trivial_guarantees", requirements, None),
        Finding::DeadCondition(requirements) => ("dead_conditions", requirements, None),
    };
    let words = match (finding, requirements.len()) {
        (Finding::Unsatisfiable(_), 1) => {
            "this assumption cannot be met, so any guarantee would do"
        }
        (Finding::Unsatisfiable(_), _) => {
            "these assumptions cannot be met, so any guarantee would do"
        }
        (Finding::NoStart(_), 1) => {
            "no state satisfies this line, so under `--init robotics` any guarantee would do"
        }
        (Finding::NoStart(_), _) => {
            "no state satisfies these lines, so under `--init robotics` any guarantee would do"
        }
        (Finding::Forced { from_start: true, .. }, 1) => {
            "the system can win by forcing the environment to break this assumption"
        }
        (Finding::Forced { from_start: true, .. }, _) => {
            "the system can win by forcing the environment to break one of these assumptions"
        }
        (Finding::Forced { .. }, _) if !outputs_bear_on(model, requirements) => {
            "the environment can, by itself, reach a state from which it cannot keep its assumptions"
        }
        (Finding::Forced { .. }, _) => {
            "play can reach a state from which the system wins by forcing the environment to break an assumption"
        }
        (Finding::Unneeded(_), 1) => {
            "this assumption is not needed: a controller exists without it"
        }
        (Finding::Unneeded(_), _) => {
            "these assumptions are not needed: a controller exists without them all"
        }
        (Finding::DeadCondition(_), 1) => {
            "this line never applies: its condition holds in no play that meets the specification"
        }
        (Finding::DeadCondition(_), _) => {
            "these lines never apply: their conditions hold in no play that meets the specification"
        }
        (Finding::Trivial(_), 1) => {
            "this guarantee is trivially true: it holds in every play that meets the assumptions"
        }
        (Finding::Trivial(_), _) => {
            "these guarantees are trivially true: they hold in every play that meets the assumptions"
        }
    };
    let parameters = finding.parameters(model, requirements);
    let named = parameters.iter().take(NAMED_PARAMETERS);
    let mut values: Vec<String> = named.filter_map(|&id| model.parameters.equation(id)).collect();
    if parameters.len() > NAMED_PARAMETERS {
        values.push(counted(parameters.len() - NAMED_PARAMETERS, "more value"));
    }
    let words = match values.is_empty() {
        true => words.to_owned(),
        false => format!("with {}, {words}", values.join(", ")),
    };
    (kind, words, requirements, witness)
}

impl<'a> Printer<'a> {
    fn reason(&self) -> Option<String> {
        self.explanation.stopped.as_ref().map(|failure| match failure {
            Failure::Stopped(Error::Cancelled) => "the work was interrupted".to_owned(),
            _ => failure.diagnostics().swap_remove(0).message,
        })
    }

    fn repairs(&self) -> String {
        let (words, repairs) = match &self.explanation.repairs {
            Repairs::NotSought => return String::new(),
            Repairs::Impossible => (
                "No further assumption can repair it: no play meets both the assumptions and the guarantees.",
                &[][..],
            ),
            Repairs::Found(repairs) => {
                let words = match repairs.len() {
                    0 => "No short assumption was found that repairs it.",
                    1 => "This assumption makes it realizable, and the environment can keep it:",
                    _ => {
                        "Each of these assumptions makes it realizable, and the environment can keep it (weakest first):"
                    }
                };
                (words, &repairs[..])
            }
        };
        let lines = |repair: &Repair| {
            format!("\n  [{}]\n  {}\n", repair.section.name(), visible(&repair.formula))
        };
        let note = if repairs.is_empty() || self.encoding.model.wording.is_native {
            ""
        } else {
            "\nThat is specc's own language, in which `specc show spec` prints the whole.\n"
        };
        format!("\n{words}\n{}{note}", repairs.iter().map(lines).collect::<String>())
    }

    fn marked(&self, words: &str, requirements: &[RequirementId], most: usize) -> String {
        let diagnostic =
            self.encoding.model.mark(Diagnostic::new(Severity::Note, words), requirements, most);
        format!("\n{}\n", diagnostic.render(&self.encoding.model.sources, style(std::io::stdout())))
    }

    fn text(&self) -> String {
        let Explanation { core, is_minimal, witness, findings, stopped, .. } = self.explanation;
        let mut text = format!("{}\n", self.verdict);
        if !self.verdict.is_realizable() {
            let is_kept = |&requirement: &RequirementId| {
                self.init == Init::Robotics
                    && self.encoding.model[requirement].section.role == Role::Init
            };
            let words = match (core.len(), is_minimal) {
                (_, false) => format!(
                    "no controller meets these {}; {}, so this core may not be minimal",
                    counted(core.len(), "line"),
                    match stopped {
                        Some(Failure::Stopped(Error::Cancelled)) => "the work was interrupted",
                        _ => "a limit struck",
                    }
                ),
                (1, true) => "no controller meets this line".to_owned(),
                _ if core.iter().any(is_kept) => {
                    format!(
                        "no controller meets these lines together; each is needed, but for {}, \
                         which always stays",
                        self.encoding.model.wording.sys_init
                    )
                }
                (count, true) => {
                    format!(
                        "no controller meets these {count} lines together; without any one of them, one would"
                    )
                }
            };
            text += &self.marked(&words, core, CORE_MARKS);
            text.extend(witness.iter().map(|witness| self.witness(witness, core)));
            text += &self.repairs();
        } else if findings.is_empty() && stopped.is_none() {
            text += "\nNothing looks hollow: the assumptions can be met, each is needed, the system cannot force one to break,\n\
                     and no guarantee is trivially true.\n";
        }
        for finding in findings {
            let (_, words, requirements, witness) = parts(&self.encoding.model, finding);
            text += &self.marked(&words, requirements, MARKS);
            text.extend(witness.map(|witness| self.witness(witness, requirements)));
        }
        text
    }

    fn witness(&self, witness: &Witness, requirements: &[RequirementId]) -> String {
        let (model, states) = (&self.encoding.model, &witness.states);

        // Choose the rows and columns of the table.
        let mut signals = Vec::new();
        for (signal, is_read) in
            self.encoding.signals().zip(model.reads(&[requirements, &witness.broken].concat()))
        {
            let mut values = states.iter().filter_map(|state| signal.value_if_set(state));
            let changes = values.next().is_some_and(|first| values.any(|value| value != first));
            if model.variables.len() <= FEW_VARIABLES || is_read || changes {
                signals.push(signal);
            }
        }
        let is_shown = |&step: &usize| {
            step < STEPS_AT_EACH_END
                || step + STEPS_AT_EACH_END >= states.len()
                || witness.breaking_steps.contains(&Some(step))
        };
        let shown: Vec<usize> = (0..states.len()).filter(is_shown).collect();

        // Say how the play ends, and what that breaks.
        let (winner, loser) = if witness.loser == Player::System {
            ("environment", "system")
        } else {
            ("system", "environment")
        };
        let last = states.len() - 1;
        let quoted = |&requirement: &RequirementId| {
            format!("  {}: {}\n", model.place(requirement), model.excerpt(requirement))
        };
        let mut by_step: BTreeMap<Option<usize>, Vec<RequirementId>> = BTreeMap::new();
        for (&requirement, &step) in witness.broken.iter().zip(&witness.breaking_steps) {
            by_step.entry(step).or_default().push(requirement);
        }
        let at_the_end = by_step.remove(&None).unwrap_or_default();
        let mut breaches = String::new();
        for (step, requirements) in by_step {
            breaches.extend(step.map(|step| format!("Step {step} breaks\n")));
            breaches.extend(requirements.iter().map(quoted));
        }
        let is_goal =
            |&requirement: &RequirementId| model[requirement].section.role == Role::Liveness;
        let harm = match &at_the_end[..] {
            [] => ".",
            lines if lines.iter().all(is_goal) => ", which starves",
            _ => ", and the play breaks",
        };
        let ending = match witness.ending {
            Ending::DeadEnd => {
                format!(
                    "Step {last} is a dead end: the {loser} has no {} that keeps",
                    model.a_move(witness.loser)
                )
            }
            Ending::Loop(first) if first == last => format!("Step {last} repeats forever{harm}"),
            Ending::Loop(first) => format!("Steps {first} to {last} repeat forever{harm}"),
            Ending::Cut => "The play goes on; it is too long to follow.".to_owned(),
        };
        let broken: String = at_the_end.iter().map(quoted).collect();
        let aside = |step: usize| {
            format!(
                "Only the core binds this play. Under all its lines, the {loser} has no move in step {step}.\n"
            )
        };
        let aside = witness.strays_at.map(aside).unwrap_or_default();
        format!(
            "\nA play that the {winner} wins (* marks a change):\n\n{}\n{breaches}{ending}\n{broken}{aside}",
            table(&signals, states, &shown)
        )
    }

    fn json(&self) -> ExplanationJson<'a> {
        let Explanation { core, is_minimal, witness, findings, repairs, .. } = self.explanation;
        let repairs = if let Repairs::Found(repairs) = repairs { &repairs[..] } else { &[] };
        let repair =
            |own: &'a Repair| RepairJson { section: own.section.name(), formula: &own.formula };
        let finding = |finding: &Finding| {
            let (kind, message, requirements, witness) = parts(&self.encoding.model, finding);
            let play = witness.map(|witness| self.play_json(witness));
            FindingJson { kind, message, requirements: self.requirements_json(requirements), play }
        };
        ExplanationJson {
            verdict: self.verdict.to_string().to_lowercase(),
            core: self.requirements_json(core),
            minimal: if self.verdict.is_realizable() { None } else { Some(*is_minimal) },
            play: witness.as_ref().map(|witness| self.play_json(witness)),
            findings: findings.iter().map(finding).collect(),
            repairs: repairs.iter().map(repair).collect(),
            incomplete: self.reason(),
            types: json::Types::of(&self.encoding.model),
        }
    }

    fn requirements_json(&self, requirements: &[RequirementId]) -> Vec<RequirementJson<'a>> {
        let (model, sources) = (&self.encoding.model, &self.encoding.model.sources);
        let json = |&id: &RequirementId| RequirementJson {
            place: Place::new(sources, model[id].origin, Some(sources.main())),
            section: model[id].section.name(),
            text: sources.slice(model[id].origin),
            name: model.title(id).and_then(|title| title.name.as_deref()),
            bindings: (model.title(id).iter().flat_map(|title| &title.bindings))
                .map(|(name, value)| (&name[..], &value[..]))
                .collect(),
            step: None,
        };
        requirements.iter().map(json).collect()
    }

    fn play_json(&self, witness: &Witness) -> PlayJson<'a> {
        let step = |state: &State| {
            let value =
                |signal: Signal<'a>| Some((&signal.variable.name[..], signal.value_if_set(state)?));
            self.encoding.signals().filter_map(value).collect()
        };
        let (ending, loop_start) = match witness.ending {
            Ending::DeadEnd => ("dead_end", None),
            Ending::Loop(first) => ("loop", Some(first)),
            Ending::Cut => ("cut", None),
        };
        let steps = witness.states.iter().map(step).collect();
        let mut broken = self.requirements_json(&witness.broken);
        for (line, &step) in broken.iter_mut().zip(&witness.breaking_steps) {
            line.step = step;
        }
        PlayJson { steps, ending, loop_start, broken }
    }
}
