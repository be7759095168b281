//! Collects the rules of a game, and what its objective adds, into the runtime's table.

use super::order::Orders;
use super::{Circuit, Encoding};
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use specc_runtime::internal::{Arena, Bit, Budget, Lit, Product, SafetyMonitor, Table, Tuning};

/// A hidden bit that starts as false, and that no player picks.
#[derive(Clone, Debug)]
pub struct Latch {
    /// An identifier that no other latch has.
    pub name: String,
    /// What the latch means when it is true.
    pub meaning: String,
    /// The next value, which reads the next value of no latch.
    pub next: Lit,
    /// The requirements that need the latch.
    pub requirements: Vec<RequirementId>,
    /// For a latch that stays true once set: the system if setting it can only harm the system, and
    /// the environment if setting it wins the objective.
    pub culprit: Option<Player>,
}

/// What the objective adds to the rules of a game.
#[derive(Default)]
pub struct Parts {
    pub latches: Vec<Latch>,
    pub guards: Vec<Lit>,
    pub product: Product,
}

impl Parts {
    /// What a game without any objective has.
    pub fn rules_only(encoding: &Encoding) -> Parts {
        Parts { latches: encoding.history.clone(), ..Parts::default() }
    }
}

pub struct TableOptions {
    /// Whether to derive the orders of the bits from the rules, rather than take that of the
    /// declarations.
    pub derives_orders: bool,
    pub tuning: Tuning,
}

impl Encoding {
    /// An order of the bits that suits the rules, whatever the objective.
    pub fn order_of_rules(&self, budget: &Budget) -> Result<Vec<Bit>> {
        let parts = Parts::rules_only(self);
        let arena = self.arena(&self.model.requirements(), &self.circuit, &parts);
        Ok(Orders::new(self, &self.circuit, &arena, budget)?.hubs_first())
    }

    /// The game of the given `requirements`, with orders that suit the rules among those that it is
    /// `ordered_for`. `circuit` extends this one's with the gates of `parts`, and the table has the
    /// same literals as both.
    pub fn table(
        &self,
        [requirements, ordered_for]: [&[RequirementId]; 2],
        circuit: &Circuit,
        parts: &Parts,
        options: TableOptions,
        budget: &Budget,
    ) -> Result<Table> {
        let arena = self.arena(requirements, circuit, parts);
        let orders = if !options.derives_orders {
            vec![arena.bits().iter().collect()]
        } else if ordered_for == requirements {
            Orders::new(self, circuit, &arena, budget)?.all()
        } else {
            Orders::new(self, circuit, &self.arena(ordered_for, circuit, parts), budget)?.all()
        };
        let (tuning, fixes_start) = (options.tuning, self.model.fixes_start);
        Ok(Table { arena, orders, controls: None, tuning, is_tuned: false, fixes_start })
    }

    fn arena(&self, requirements: &[RequirementId], circuit: &Circuit, parts: &Parts) -> Arena {
        let rule = |player, role| circuit.conjuncts(&self.rule(requirements, player, role));
        let ranges =
            [Player::Environment, Player::System].map(|player| self.rule(&[], player, Role::Init));

        // A broken assumption wins only if the system cannot be stuck afterwards.
        let is_free = self.rule(requirements, Player::System, Role::Trans)
            == self.rule(&[], Player::System, Role::Trans);
        let mut monitors = Vec::new();
        for (latch, Latch { culprit, .. }) in parts.latches.iter().enumerate() {
            let culprit = culprit.filter(|&culprit| culprit == Player::System || is_free);
            monitors.extend(culprit.map(|culprit| SafetyMonitor { latch, culprit }));
        }
        Arena {
            layout: self.layout.clone(),
            timing: self.model.timing,
            parameters: self.model.parameters.described(),
            latches: parts.latches.iter().map(|latch| latch.next).collect(),
            monitors,
            gates: circuit.gates().to_vec(),
            in_range: circuit.conjuncts(&ranges.concat()),
            env_init: rule(Player::Environment, Role::Init),
            sys_init: rule(Player::System, Role::Init),
            env_trans: rule(Player::Environment, Role::Trans),
            sys_trans: rule(Player::System, Role::Trans),
            guards: parts.guards.clone(),
            product: parts.product.clone(),
        }
    }
}
