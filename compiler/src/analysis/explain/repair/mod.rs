//! Suggests assumptions that make a specification realizable.
//!
//! As in Alur, Moarref and Topcu (2013), the environment's strategy guides the search: literals
//! that rule out its play come first. Before them come the predicates that keep play where both
//! players together can still meet the specification, like the safety assumption of Chatterjee,
//! Henzinger and Jobstmann (2008). Each is tried on the core before the whole, and loses the parts
//! that it does not need.
//!
//! Ensures: with a repair the specification is realizable, and the environment has a strategy that
//! keeps all assumptions. The play of those two strategies meets them, so they are satisfiable.

mod candidates;
mod phrasebook;
mod search;

use super::{Explanation, Solves, plays_meeting};
use crate::analysis::checker::Tableau;
use crate::circuit::Encoding;
use crate::model::{Player, RequirementId, Role, Section};
use crate::source::Result;
use candidates::Literals;
use phrasebook::Phrasebook;
use search::RepairFinder;
use specc_runtime::Init;
use specc_runtime::internal::{Bit, Bits, Budget};
use std::time::Duration;

/// A reader will not compare more repairs than this.
const MOST_REPAIRS: usize = 3;
/// The search may take as long as the explanation has so far, and at least this long.
const LEAST_TIME: Duration = Duration::from_secs(10);
/// One solve gets the search's time divided by this, so a hard candidate leaves time for others.
const SOLVES_IN_TIME: u32 = 3;
/// The work for each set that suggests candidates: about a second. These sets are optional.
const WORK: u64 = 5_000_000;

/// A line to add to a specification.
pub struct Repair {
    pub section: Section,
    pub formula: String,
}

/// The outcome of the search for repairs.
#[derive(Default)]
pub enum Repairs {
    #[default]
    NotSought,
    /// No play meets the assumptions and the guarantees together.
    Impossible,
    /// The weakest first. Each suffices by itself.
    Found(Vec<Repair>),
}

pub struct Repairer<'a> {
    pub encoding: &'a mut Encoding,
    pub engine: &'a dyn Solves,
    /// The bits in an order that suits BDDs.
    pub order: Vec<Bit>,
    /// The guarantee that nothing meets.
    pub impossible: RequirementId,
    pub init: Init,
    pub budget: Budget,
}

impl Repairer<'_> {
    /// Adds repairs to the `explanation` of an unrealizable specification, which has `taken` so
    /// long.
    pub fn repair(mut self, explanation: &mut Explanation, taken: Duration) {
        explanation.task = "looking for repairs";
        let (budget, time) = (self.budget.clone(), taken.max(LEAST_TIME));
        self.budget = budget.with_time(time);
        explanation.repairs = Repairs::Found(Vec::new());
        // The search normally ends at its own limits, which leaves the explanation complete.
        if self.search(explanation, time / SOLVES_IN_TIME).is_err() {
            explanation.stopped = budget.check().err().map(Into::into);
        }
    }

    fn written(&self) -> Vec<RequirementId> {
        let mut requirements = self.encoding.model.requirements();
        requirements.retain(|&requirement| requirement != self.impossible);
        requirements
    }

    fn search(&mut self, explanation: &mut Explanation, timeout: Duration) -> Result<()> {
        let (encoding, core, written) = (&*self.encoding, &explanation.core, self.written());
        let model = &encoding.model;
        let mut tableau = Tableau::new(encoding, self.order.clone());
        let assumptions = model.requirements_of(Player::Environment, &Role::ALL);
        let plays = [&[&assumptions[..], core].concat(), &written]
            .map(|requirements| plays_meeting(encoding, requirements, &mut tableau));
        let bits = Bits::with_sifting(&tableau.order, &self.budget)?;
        let book = Phrasebook::new(encoding, &bits)?;

        // Gather the candidates.
        let mut goals = Vec::new();
        for &line in core.iter().filter(|&&line| model[line].section.role == Role::Liveness) {
            goals.push(encoding.predicate(line));
        }
        let mut likely = Vec::new();
        for plays in &plays {
            let find = || candidates::cooperative(encoding, &book, &tableau.circuit, plays, &goals);
            match bits.manager.try_within(WORK, || Ok(find()))?.transpose()? {
                Some(Some(sets)) => likely.extend(sets),
                Some(None) => {
                    explanation.repairs = Repairs::Impossible;
                    return Ok(());
                }
                None => {}
            }
        }
        likely.extend(candidates::borrowed(encoding, &book, core)?);
        let inputs = encoding.layout.bits_of(Player::Environment);
        let mut states = explanation.witness.iter().flat_map(|witness| &witness.states);
        let ending = states.rfind(|state| state.len() >= inputs.len());
        let literals = Literals::new(encoding, &book, core, ending.map(|state| &state[..]))?;

        // The steps that are legal already, or else those in range.
        let rule = |requirements: &[RequirementId]| -> Result<_> {
            let mut lits = encoding.rule(requirements, Player::Environment, Role::Trans);
            lits.extend(encoding.rule(&[], Player::Environment, Role::Init));
            lits.extend(encoding.rule(&[], Player::System, Role::Init));
            Ok(bits.manager.all(encoding.circuit.clustered(&bits, &lits)?)?)
        };
        let legal = bits.manager.try_within(WORK, || Ok(rule(&assumptions)))?;
        let legal = legal.unwrap_or_else(|| rule(&[]))?;

        let mut search = RepairFinder::new(self, &book, &literals, core, legal, timeout);
        let outcome = search.run(&likely);
        let found = search.found.into_iter().take(MOST_REPAIRS);
        explanation.repairs = Repairs::Found(found.map(|found| found.repair).collect());
        outcome
    }
}
