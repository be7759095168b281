//! Tells when a finite play has broken a requirement of a SPEC section for good: when it is a
//! *bad prefix*, in the words of Kupferman and Vardi (2001).

use crate::analysis::checker::{Constraints, Paths, Tableau};
use crate::circuit::{Encoding, State, TransitionSystem};
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use specc_runtime::internal::{Bdd, Bit, BitRange, Bits, Budget, Time};

/// Tableaux that take more work are not followed: a user is waiting, and the play does not depend
/// on them.
const WORK: u64 = 500_000;

/// Follows one requirement along a play.
pub struct BadPrefixMonitor {
    pub requirement: RequirementId,
    pub bits: Bits,
    /// The specification's bits, which the tableau's follow.
    visible: BitRange,
    start: Bdd,
    system: TransitionSystem,
    /// The states of the requirement's tableau from which the requirement can hold.
    fair: Bdd,
    /// For each step so far, those of them that the play may be in.
    possible: Vec<Bdd>,
}

impl BadPrefixMonitor {
    /// A monitor for each such requirement of `player` that is small enough. `order` may hold a
    /// strategy's own bits too.
    pub fn of(
        encoding: &Encoding,
        player: Player,
        order: &[Bit],
        budget: &Budget,
    ) -> Vec<BadPrefixMonitor> {
        let order = encoding.visible(order);
        let requirements = encoding.model.requirements_of(player, &[Role::Ltl]).into_iter();
        requirements
            .filter_map(|requirement| {
                BadPrefixMonitor::new(encoding, requirement, order.clone(), budget).ok().flatten()
            })
            .collect()
    }

    fn new(
        encoding: &Encoding,
        requirement: RequirementId,
        order: Vec<Bit>,
        budget: &Budget,
    ) -> Result<Option<BadPrefixMonitor>> {
        let mut tableau = Tableau::new(encoding, order);
        let ranges = [Player::Environment, Player::System]
            .map(|player| encoding.rule(&[], player, Role::Trans));
        let constraints = tableau
            .holds(requirement)
            .and(&Constraints { step: ranges.concat(), ..Constraints::default() })
            .and(&tableau.history());
        let bits = Bits::with_sifting(&tableau.order, budget)?;
        let build = || -> Result<_> {
            let paths = Paths::new(&bits, &tableau.circuit, &constraints)?;
            Ok((paths.start()?, paths.system().clone(), paths.fair_states()?))
        };
        let built = bits.manager.try_within(WORK, || Ok(build()))?.transpose()?;
        Ok(built.map(|(start, system, fair)| BadPrefixMonitor {
            requirement,
            bits,
            visible: encoding.bits(),
            start,
            system,
            fair,
            possible: Vec::new(),
        }))
    }

    /// Forgets all but the first `steps` of the play.
    pub fn rewind(&mut self, steps: usize) {
        self.possible.truncate(steps);
    }

    /// Whether no sequel of `states`, which continue the play so far, satisfies the requirement.
    pub fn is_broken(&mut self, states: &[State]) -> Result<bool> {
        for state in &states[self.possible.len()..] {
            let possible = match self.possible.last() {
                Some(before) => self.system.image(before)?,
                None => self.start.clone(),
            };
            let values = self.bits.assignment(self.visible, Time::Now, state)?;
            self.possible.push(possible.and(&values)?.and(&self.fair)?);
        }
        Ok(self.possible.last().is_some_and(Bdd::is_false))
    }
}
