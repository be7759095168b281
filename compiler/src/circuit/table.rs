//! Collects the rules of a game, and what its objective adds, into the runtime's table.

use super::{Circuit, Encoding, order};
use crate::model::{Player, RequirementId, Role};
use crate::source::Result;
use specc_runtime::internal::{Alarm, Arena, Bit, Budget, Lit, Product, Table, Tuning};

/// A hidden bit that starts as false, and that no player picks.
#[derive(Clone, Debug)]
pub struct Latch {
    /// An identifier that no other latch has.
    pub name: String,
    /// What it says when it is true.
    pub meaning: String,
    /// Its next value, which reads that of no latch.
    pub next: Lit,
    /// Those that it serves.
    pub requirements: Vec<RequirementId>,
    /// If it stays true once it is: the system if that can only harm it, and the environment if that
    /// wins the objective.
    pub culprit: Option<Player>,
}

/// What the objective adds to the rules of a game.
#[derive(Default)]
pub struct Parts {
    pub latches: Vec<Latch>,
    pub guards: Vec<Lit>,
    pub product: Product,
}

pub struct TableOptions {
    /// Whether to derive the orders of the bits from the rules, rather than take that of the
    /// declarations.
    pub derives_orders: bool,
    pub tuning: Tuning,
}

impl Encoding<'_> {
    /// An order of the bits that suits the rules, whatever the objective.
    pub fn order_of_rules(&self, budget: &Budget) -> Result<Vec<Bit>> {
        let parts = Parts { latches: self.history.clone(), ..Parts::default() };
        let options = TableOptions { derives_orders: true, tuning: Tuning::default() };
        let table = self.table(&self.model.requirements(), &self.circuit, &parts, options, budget);
        Ok(table?.orders.swap_remove(0))
    }

    /// The game of the given `requirements`. `circuit` extends this one's with the gates of
    /// `parts`, and the table has the same literals as both.
    pub fn table(
        &self,
        requirements: &[RequirementId],
        circuit: &Circuit,
        parts: &Parts,
        options: TableOptions,
        budget: &Budget,
    ) -> Result<Table> {
        let rule = |player, role| circuit.conjuncts(&self.rule(requirements, player, role));
        let ranges =
            [Player::Environment, Player::System].map(|player| self.rule(&[], player, Role::Init));

        // A broken assumption wins only if the system cannot be stuck afterwards.
        let is_free = self.rule(requirements, Player::System, Role::Trans)
            == self.rule(&[], Player::System, Role::Trans);
        let mut alarms = Vec::new();
        for (latch, Latch { culprit, .. }) in parts.latches.iter().enumerate() {
            let culprit = culprit.filter(|&culprit| culprit == Player::System || is_free);
            alarms.extend(culprit.map(|culprit| Alarm { latch, culprit }));
        }
        let arena = Arena {
            layout: self.layout.clone(),
            timing: self.model.timing,
            parameters: self.model.parameters.described(),
            latches: parts.latches.iter().map(|latch| latch.next).collect(),
            alarms,
            gates: circuit.gates().to_vec(),
            in_range: circuit.conjuncts(&ranges.concat()),
            env_init: rule(Player::Environment, Role::Init),
            sys_init: rule(Player::System, Role::Init),
            env_trans: rule(Player::Environment, Role::Trans),
            sys_trans: rule(Player::System, Role::Trans),
            guards: parts.guards.clone(),
            product: parts.product.clone(),
        };
        if !options.derives_orders {
            return Ok(Table {
                orders: vec![arena.bits().iter().collect()],
                arena,
                tuning: options.tuning,
                is_tuned: false,
            });
        }

        let orders = order::orders(self, circuit, &arena, budget)?;
        Ok(Table { arena, orders, tuning: options.tuning, is_tuned: false })
    }
}
