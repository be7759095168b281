//! Knows which moves the rules allow, and which requirements forbid the others.

use crate::circuit::{Circuit, Encoding, Import, State, functions};
use crate::model::{Player, RequirementId, Role, Section};
use crate::source::Result;
use rustc_hash::FxHashMap;
use specc_runtime::Init;
use specc_runtime::internal::{Bdd, Bit, BitRange, Bits, Budget, Lit, Strategy, Time, Var};

/// A moment at which a player is to move.
#[derive(Clone, Copy)]
pub struct Turn<'a> {
    pub player: Player,
    /// `None` at the start.
    pub previous: Option<&'a [bool]>,
    /// The inputs of this step, if the system is to move.
    pub inputs: &'a [bool],
}

pub struct MoveValidator<'a> {
    encoding: &'a Encoding,
    requirements: Vec<RequirementId>,
    init: Init,
    pub bits: Bits,
    /// The conjuncts of each INIT and TRANS section.
    rules: FxHashMap<(Player, Role), Vec<Bdd>>,
    /// A counter-strategy that picks its inputs after the outputs. The system's moves are checked
    /// together with its replies.
    responder: Option<&'a Strategy>,
}

impl Turn<'_> {
    fn role(&self) -> Role {
        if self.previous.is_some() { Role::Trans } else { Role::Init }
    }

    /// The state of the step that is being chosen.
    fn time(&self) -> Time {
        if self.previous.is_some() { Time::Next } else { Time::Now }
    }
}

impl<'a> MoveValidator<'a> {
    /// Checks moves against these `requirements` of the model. `order` may hold a strategy's own
    /// bits too.
    pub fn new(
        encoding: &'a Encoding,
        requirements: &[RequirementId],
        init: Init,
        order: &[Bit],
        budget: &Budget,
    ) -> Result<Self> {
        let bits = Bits::with_sifting(&encoding.visible(order), budget)?;
        let mut rules = FxHashMap::default();
        for Section { player, role } in
            Section::all().filter(|section| !section.role.is_objective())
        {
            rules.insert(
                (player, role),
                encoding.circuit.clustered(&bits, &encoding.rule(requirements, player, role))?,
            );
        }
        if init == Init::Robotics {
            // Plays start only in initial states, so first inputs that SYS_INIT cannot answer are
            // no move.
            let initial = [Player::Environment, Player::System]
                .map(|player| &rules[&(player, Role::Init)][..]);
            let outputs = bits.cube(encoding.layout.bits_of(Player::System), Time::Now)?;
            let answerable = bits.manager.all(initial.concat())?.exists(&outputs)?;
            rules.insert((Player::Environment, Role::Init), vec![answerable]);
        }
        Ok(MoveValidator {
            encoding,
            requirements: requirements.to_vec(),
            init,
            rules,
            bits,
            responder: None,
        })
    }

    /// Like [`MoveValidator::new`], for plays against `strategy`.
    pub fn against(
        strategy: &'a Strategy,
        encoding: &'a Encoding,
        requirements: &[RequirementId],
        init: Init,
        budget: &Budget,
    ) -> Result<Self> {
        let responder = strategy.responds_to_outputs().then_some(strategy);
        Ok(MoveValidator {
            responder,
            ..MoveValidator::new(encoding, requirements, init, &strategy.order, budget)?
        })
    }

    /// The bits of the state at hand that are chosen before this turn.
    pub fn earlier_bits(&self, turn: Turn) -> BitRange {
        BitRange::first(self.picked_bits(turn).start.index())
    }

    fn picked_bits(&self, turn: Turn) -> BitRange {
        self.encoding.layout.bits_of(turn.player)
    }

    /// The moves that each of `rules` allows on this turn.
    fn allowed(&self, turn: Turn, rules: &[Bdd]) -> Result<Vec<Bdd>> {
        self.bits.manager.check()?;
        let previous = match turn.previous {
            Some(previous) => self.bits.assignment(self.encoding.bits(), Time::Now, previous)?,
            None => self.bits.manager.constant(true),
        };
        let inputs = self.earlier_bits(turn);
        if let Some(strategy) = self.responder.filter(|_| turn.player == Player::System) {
            let (reply, inputs) =
                (self.reply(strategy, turn)?, self.bits.cube(inputs, turn.time())?);
            return rules
                .iter()
                .map(|rule| Ok(rule.constrain(&previous)?.and_exists(&reply, &inputs)?))
                .collect();
        }
        let settled = previous.and(&self.bits.assignment(inputs, turn.time(), turn.inputs)?)?;
        rules.iter().map(|rule| Ok(rule.constrain(&settled)?)).collect()
    }

    /// That the inputs are those with which `strategy` answers the outputs of this turn.
    fn reply(&self, strategy: &Strategy, turn: Turn) -> Result<Bdd> {
        let (mut circuit, mut import) = (Circuit::default(), Import::new(&strategy.diagram));
        let wire = |circuit: &mut Circuit, var: Var| match turn.previous {
            Some(previous) if var.time() == Time::Now => Lit::constant(previous[var.bit().index()]),
            _ => circuit.var(var),
        };
        let mut equations = Vec::new();
        for (bit, function) in functions(strategy, turn.time())
            .filter(|&(bit, _)| self.earlier_bits(turn).contains(bit))
        {
            let (input, value) =
                (circuit.var(bit.at(turn.time())), import.gates(&mut circuit, function, &wire));
            equations.push(!circuit.xor(input, value));
        }
        Ok(self.bits.conjoin(circuit.gates(), &equations)?)
    }

    /// The legal moves.
    pub fn moves(&self, turn: Turn) -> Result<Bdd> {
        Ok(self.bits.manager.all(self.allowed(turn, &self.rules[&(turn.player, turn.role())])?)?)
    }

    /// The moves that give `bit` this `value`.
    pub fn setting(&self, turn: Turn, bit: Bit, value: bool) -> Result<Bdd> {
        Ok(self.bits.literal(bit.at(turn.time()), value)?)
    }

    /// The inputs and, on the system's turn, outputs after one of `moves`, with each bit at its
    /// `preference` if it can be.
    pub fn pick(
        &self,
        turn: Turn,
        moves: &Bdd,
        mut preference: impl FnMut(Bit) -> bool,
    ) -> Result<Option<State>> {
        let (mut moves, mut state) =
            (moves.clone(), turn.inputs[self.earlier_bits(turn).indices()].to_vec());
        for bit in self.picked_bits(turn) {
            let preferred = preference(bit);
            let value = preferred == moves.meets(&self.setting(turn, bit, preferred)?)?;
            moves = moves.constrain(&self.setting(turn, bit, value)?)?;
            state.push(value);
        }
        Ok(moves.is_true().then_some(state))
    }

    /// About how many `moves` there are.
    pub fn count(&self, turn: Turn, moves: &Bdd) -> f64 {
        fn share(moves: &Bdd, known: &mut FxHashMap<Bdd, f64>) -> f64 {
            let Some((_, high, low)) = moves.branches() else { return f64::from(moves.is_true()) };
            known.get(moves).copied().unwrap_or_else(|| {
                let mean = (share(&high, known) + share(&low, known)) / 2.0;
                *known.entry(moves.clone()).or_insert(mean)
            })
        }
        (share(moves, &mut FxHashMap::default()).log2() + self.picked_bits(turn).len() as f64)
            .exp2()
            .round()
    }

    /// Like [`MoveValidator::pick`] for each of `moves` in ascending order, but for at most `most`.
    pub fn list(&self, turn: Turn, moves: &Bdd, most: usize) -> Result<Vec<State>> {
        let bits = self.picked_bits(turn);
        let (mut states, mut pending) = (
            Vec::new(),
            vec![(turn.inputs[self.earlier_bits(turn).indices()].to_vec(), moves.clone())],
        );
        while let Some((state, moves)) = pending.pop().filter(|_| states.len() < most) {
            match Bit::new(state.len()) {
                _ if moves.is_false() => {}
                bit if bit == bits.end => states.push(state),
                bit => {
                    for value in [true, false] {
                        pending.push((
                            [&state[..], &[value]].concat(),
                            moves.constrain(&self.setting(turn, bit, value)?)?,
                        ));
                    }
                }
            }
        }
        Ok(states)
    }

    /// A least set of requirements that leaves no move in range among those that are `wanted`.
    /// There must be none.
    pub fn conflict(&self, turn: Turn, wanted: Option<&Bdd>) -> Result<Vec<RequirementId>> {
        let (encoding, manager) = (self.encoding, &self.bits.manager);

        // Under robotics, the first inputs are bound by both initial conditions.
        let is_shared = self.init == Init::Robotics
            && turn.previous.is_none()
            && turn.player == Player::Environment;
        let players = if is_shared { vec![turn.player, Player::System] } else { vec![turn.player] };
        let lines = players
            .iter()
            .flat_map(|&player| encoding.model.requirements_of(player, &[turn.role()]));
        let lines: Vec<RequirementId> =
            lines.filter(|requirement| self.requirements.contains(requirement)).collect();

        // What the ranges allow here, and what each of those requirements does.
        let ranges = players.iter().flat_map(|&player| encoding.rule(&[], player, turn.role()));
        let rule: Vec<_> = ranges
            .chain(lines.iter().map(|&requirement| encoding.predicate(requirement)))
            .collect();
        let rule = self.bits.build(encoding.circuit.gates(), &rule)?;
        let mut rule = self.allowed(turn, &rule)?;
        let allowed = rule.split_off(rule.len() - lines.len());
        let mut left = manager.all(rule.into_iter().chain(wanted.cloned()))?;
        let mut conflict = Vec::new();
        // The requirement at which the moves first run out is needed; the search then goes on
        // before it.
        while !left.is_false() {
            let (mut moves, mut needed) = (left.clone(), 0);
            while moves.meets(&allowed[needed])? {
                moves = moves.and(&allowed[needed])?;
                needed += 1;
            }
            left = left.and(&allowed[needed])?;
            conflict.insert(0, lines[needed]);
        }
        Ok(conflict)
    }
}
