//! An explanation for people: marked lines, plays as tables, and repairs.

use super::findings::parts;
use crate::analysis::explain::{Ending, Explanation, Repair, Repairs, Witness};
use crate::analysis::play::table;
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId, Role};
use crate::source::text::{counted, visible};
use crate::source::{Diagnostic, Failure, Severity, Style};
use specc_runtime::{Error, Init, Verdict};
use std::collections::BTreeMap;

/// The most requirements marked for a finding. A core is the answer itself, so it is cut only where
/// it is absurdly long.
const MARKS: usize = 12;
const CORE_MARKS: usize = 200;
/// A longer play shows this many steps from each of its ends, so that its table fits a terminal.
const STEPS_AT_EACH_END: usize = 8;
/// With more variables, a play shows only those that matter or change, so that it fits on a screen.
const FEW_VARIABLES: usize = 12;

pub struct Printer<'a> {
    pub encoding: &'a Encoding,
    pub init: Init,
    pub verdict: Verdict,
    pub explanation: &'a Explanation,
    pub style: Style,
}

impl Printer<'_> {
    fn repairs(&self) -> String {
        let (words, repairs) = match &self.explanation.repairs {
            Repairs::NotSought => return String::new(),
            Repairs::Impossible => (
                "No further assumption can repair it: no play meets both the assumptions and the guarantees.",
                &[][..],
            ),
            Repairs::Found(repairs) => {
                let words = match repairs.len() {
                    0 if self.explanation.stopped.is_some() => return String::new(),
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
        format!("\n{}\n", diagnostic.render(&self.encoding.model.sources, self.style))
    }

    pub fn text(&self) -> String {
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
            text += "\nNothing looks vacuous: the assumptions can be met, each is needed, the system cannot force one to break,\n\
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
}
